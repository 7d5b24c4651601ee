"""Python programs in processes of their own, which answer requests in lines of JSON."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

# The variables that limit the threads of OpenMP, of each kind of BLAS, and of numba.
THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
# A crashed process's last line is cut to this many bytes, to fit a table's message.
LAST_WORDS_BYTES = 300

_STDOUT = 1
_STDERR = 2

# Where Linux states a container's share of CPU time, as "quota period".
CPU_QUOTA_FILE = Path("/sys/fs/cgroup/cpu.max")


class ChildCrashed(Exception):
    """A process ended without an answer. The message says how."""


class Child:
    """A process that runs a program on a given number of threads.

    It starts when it is first needed, and again after a crash.
    """

    def __init__(self, program: str, threads: int) -> None:
        self._program = program
        self._is_abandoned = False
        self._environment = os.environ | dict.fromkeys(THREAD_LIMITS, str(threads))
        # So that it finds the same streamcoil as this process did.
        self._environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
        self._process: subprocess.Popen[bytes] | None = None
        # It stays open until `close`.
        self._log: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115

    def ask(self, request: dict[str, Any]) -> Any:
        """The answer to the arguments of the function that the program serves.

        Raises:
            ChildCrashed: If there is none.
        """
        if self._is_abandoned:
            raise ChildCrashed("the process was stopped")
        process = self._started()
        assert process.stdin and process.stdout
        with suppress(OSError):  # if the process has died, there will be no answer
            process.stdin.write(json.dumps(request).encode() + b"\n")
            process.stdin.flush()

        answer = process.stdout.readline()
        if not answer.endswith(b"\n"):
            raise ChildCrashed(self._describe_crash())
        return json.loads(answer)

    def abandon(self) -> None:
        """As `interrupt`, and take no more requests."""
        self._is_abandoned = True
        self.interrupt()

    def interrupt(self) -> None:
        """End the work in hand. Any thread may call this."""
        if process := self._process:
            process.kill()

    def close(self) -> None:
        """Wait for the process to leave, and free its log."""
        self._finish()
        self._log.close()

    def _started(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            # With -P, a file in the working folder cannot stand in for a module.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", self._program],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=self._environment,
            )
        return self._process

    def _finish(self) -> int:
        """Wait for the process to leave, and return its exit status."""
        process = self._process
        self._process = None
        if process is None:
            return 0

        process.communicate()  # the end of its input tells it to leave
        return process.returncode

    def _describe_crash(self) -> str:
        status = self._finish()
        if status < 0:
            problem = f"the process was ended by signal {-status}"
        else:
            problem = f"the process ended with status {status}"

        lines = self._take_log_end().strip().splitlines()
        return f"{problem}: {lines[-1]}" if lines else problem

    def _take_log_end(self) -> str:
        """The last that the process printed. The log is emptied for the next one."""
        self._log.seek(0)
        end = self._log.read()[-LAST_WORDS_BYTES:]
        self._log.seek(0)
        self._log.truncate()
        return end.decode(errors="replace")


def serve_requests(answer: Callable[..., Any]) -> None:
    """Be a child's process: answer each request on the standard input."""
    # What libraries print goes to the log, so that it cannot mix with the answers.
    answers = os.fdopen(os.dup(_STDOUT), "w", buffering=1)
    os.dup2(_STDERR, _STDOUT)

    for line in sys.stdin.buffer:
        print(json.dumps(answer(**json.loads(line))), file=answers)


def usable_cores() -> int:
    """How many cores a batch system or a container leaves to this process."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1

    with suppress(OSError, ValueError):  # there is no such file, or no quota
        quota, period = map(int, CPU_QUOTA_FILE.read_text().split())
        cores = min(cores, max(1, quota // period))
    return cores


def allowed_cores() -> int:
    """As `usable_cores`, but no more than the threads that numba is limited to."""
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return (
        min(usable_cores(), int(limit))
        if limit.isdecimal() and int(limit)
        else usable_cores()
    )
