"""Running the program `mesher` as a child process, and saying why it failed."""

import errno
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import IO, Any

from streamcoil.geometry.children import check_imports, scratch_folder
from streamcoil.geometry.meshing import mesher
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.reuse import Recent

# Seconds for one job. A usual one takes about a second, so this means that it hangs.
TIME_LIMIT = 90

# A message quotes this many of the child's last lines, cut to this many characters.
QUOTED_LINES = 5
QUOTED_CHARACTERS = 600

ADVICE = (
    "Look for very thin walls, narrow slits or a Target that nearly touches the "
    "Return, or try another mesh.refinement"
)

# Takes the name of one of `mesher.JOBS` and its arguments, and returns its result.
Mesher = Callable[..., dict[str, Array]]

# Jobs are scaled to their shape, so these serve it at any size. A design has a few.
MESHES: Recent[dict[str, Array]] = Recent(24)


class MesherError(InputError):
    """A mesher crashed or hung on these shapes."""


_STARTED: ContextVar["_Child | None"] = ContextVar("started", default=None)


@contextmanager
def mesher_started_early() -> Iterator[None]:
    """Start the child now for the first mesh within, so that it loads while we do."""
    with _running_child() as child:
        token = _STARTED.set(child)
        try:
            yield
        finally:
            _STARTED.reset(token)


@contextmanager
def native_mesher() -> Iterator[Mesher]:
    """A function that runs jobs in a child, with a time limit and a scratch folder.

    The child is started only for a job that was not done lately.
    The function raises ImportError if a mesher's package is missing or broken, and
    MesherError if the child crashes or takes too long.
    """
    with ExitStack() as stack:

        @cache
        def child() -> _Child:
            if started := _STARTED.get():
                _STARTED.set(None)
                stack.callback(started.stop)
                return started
            return stack.enter_context(_running_child())

        def run(job: str, **arrays: Any) -> dict[str, Array]:
            answer = MESHES.get((job, arrays), lambda: child().run(job, **arrays))
            return {name: array.copy() for name, array in answer.items()}

        yield run


@contextmanager
def _running_child() -> Iterator["_Child"]:
    # The child prints to a file, since a pipe that nobody reads would fill and stop it.
    with scratch_folder() as folder, tempfile.TemporaryFile() as log:
        child = _Child(folder, log)
        try:
            yield child
        finally:
            child.stop()


class _Child:
    """A running `mesher`, which works in a folder and prints to a log."""

    def __init__(self, folder: Path, log: IO[bytes]) -> None:
        self.log = log
        self.timed_out = False

        # -P keeps the program's folder off its search path, lest it hide a package.
        self.process = subprocess.Popen(
            [sys.executable, "-P", mesher.__file__],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
        )
        assert self.process.stdin and self.process.stdout
        self.requests = self.process.stdin
        self.answers = self.process.stdout

    def run(self, job: str, **arrays: Any) -> dict[str, Array]:
        """The result of one job."""
        watchdog = threading.Timer(TIME_LIMIT, self._time_out)
        watchdog.start()
        try:
            self._send({"job": job, **arrays})
            answer = mesher.receive(self.answers)
            if answer:
                return answer
            status = self.process.wait()
        finally:
            watchdog.cancel()
        raise self._failure(status)

    def stop(self) -> None:
        """End the child. Windows cannot delete its folder until it has really gone."""
        self.process.kill()
        self.process.wait()
        self.answers.close()
        with suppress(OSError):  # closing tries to send what a dead child left unread
            self.requests.close()

    def _send(self, request: dict[str, Any]) -> None:
        """A child that has died shows by its silence, so a broken pipe is no error."""
        try:
            mesher.send(self.requests, request)
        except OSError as error:
            # Windows reports a broken pipe as an invalid argument.
            if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
                raise

    def _time_out(self) -> None:
        self.timed_out = True
        self.process.kill()

    def _failure(self, status: int) -> MesherError:
        opening = "these shapes could not be meshed: the mesher"
        if self.timed_out:
            return MesherError(f"{opening} was stopped after {TIME_LIMIT} s. {ADVICE}")

        self.log.seek(0)
        output = self.log.read().decode(errors="replace")
        check_imports("the mesher", output)

        message = f"{opening} crashed ({_ending(status)}). {ADVICE}"
        if last_lines := output.strip().splitlines()[-QUOTED_LINES:]:
            quote = "\n".join(last_lines)[-QUOTED_CHARACTERS:]
            message += f". Its output ended with:\n{quote}"
        return MesherError(message)


def _ending(status: int) -> str:
    """A process's exit status in words. A negative one is the number of a signal."""
    if status < 0:
        return f"signal {-status}, {signal.strsignal(-status)}"
    return f"exit status {status}"
