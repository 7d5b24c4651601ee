"""Sharing the coils of a set among crews: one in this process, or several in others."""

import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from streamcoil.model.result import Result
from streamcoil.sets.crew import Crew
from streamcoil.spec import SetSpec
from streamcoil.storage import folder as storage
from streamcoil.support.errors import InputError
from streamcoil.support.processes import Child, ChildCrashed, allowed_cores

_PROGRAM = "from streamcoil.sets.crew import serve; serve()"
PICTURES = ("winding.png", "report.html")

Arguments = dict[str, dict[str, Any]]  # for each coil's name, those of one job
Done = Callable[[str], None]  # is told each coil's name as its job ends


class Team:
    """Does the jobs of a `Crew` in this process, one after another.

    Attributes:
        pictures: For each finished coil that has been drawn, its PICTURES by name.
    """

    def __init__(self, crew: Crew) -> None:
        self._crew = crew
        self.pictures: dict[str, dict[str, bytes]] = {}

    def do(self, job: str, arguments: Arguments, done: Done) -> dict[str, Any]:
        """The answers for some coils, by name."""
        answers = {}
        for name, own in arguments.items():
            answers[name] = getattr(self._crew, job)(name, **own)
            done(name)
        return answers

    def finish(self, arguments: Arguments, done: Done) -> dict[str, Result]:
        """The verified coils, by name."""
        return self.do("finish", arguments, done)


class ParallelTeam(Team):
    """Does them in child processes. A coil stays with the one that first takes it."""

    def __init__(self, request: SetSpec, children: list[Child], scratch: Path) -> None:
        self._children = children
        self._scratch = scratch
        self._owners: dict[str, Child] = {}
        self._beginning = {"data": request.to_dict(), "source": request.source}
        self._begun: set[Child] = set()
        self.pictures = {}

    def do(self, job: str, arguments: Arguments, done: Done) -> dict[str, Any]:
        unowned: SimpleQueue[str] = SimpleQueue()
        for name in arguments:
            if name not in self._owners:
                unowned.put(name)
        answers = {}

        def names_for(child: Child) -> Iterator[str]:
            yield from [name for name in arguments if self._owners.get(name) is child]
            while True:
                try:
                    name = unowned.get_nowait()
                except Empty:
                    return
                self._owners[name] = child
                yield name

        def work(child: Child) -> None:
            if child not in self._begun:
                self._begun.add(child)
                _asked(child, "begin", self._beginning)
            for name in names_for(child):
                answers[name] = _asked(child, job, {"name": name, **arguments[name]})
                done(name)

        # The threads do no work themselves: each waits for a child.
        with ThreadPoolExecutor(len(self._children)) as pool:
            try:
                for future in as_completed(
                    pool.submit(work, each) for each in self._children
                ):
                    future.result()
            except BaseException:
                for child in self._children:
                    child.abandon()
                raise
        return {name: answers[name] for name in arguments}

    def finish(self, arguments: Arguments, done: Done) -> dict[str, Result]:
        folders = {name: self._scratch / name for name in arguments}
        into = {
            name: own | {"folder": str(folders[name])}
            for name, own in arguments.items()
        }
        self.do("finish_into", into, done)
        for name, folder in folders.items():
            self.pictures[name] = {
                each: (folder / each).read_bytes() for each in PICTURES
            }
        return {name: storage.read(folder) for name, folder in folders.items()}


def _asked(child: Child, job: str, arguments: dict[str, Any]) -> Any:
    try:
        reply = child.ask({"job": job, **arguments})
    except ChildCrashed as crash:
        raise OSError(f"coil {arguments.get('name', 'set')}: {crash}") from None
    if "refusal" in reply:
        raise InputError(reply["refusal"])
    return reply["answer"]


@contextmanager
def team_for(request: SetSpec) -> Iterator[Team]:
    """One that uses all the cores, unless a Python function ties it to one."""
    specs = request.coils.values()
    cores = allowed_cores()
    # One coil too many is better shared among the cores than left to the end.
    count = len(specs) if len(specs) == cores + 1 else min(cores, len(specs))
    has_function = any(spec.field and spec.field.has_function for spec in specs)
    if min(count, cores) == 1 or has_function:
        yield Team(Crew(request))
        return

    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        threads = max(1, cores // count)
        children = [
            stack.enter_context(closing(Child(_PROGRAM, threads))) for _ in range(count)
        ]
        yield ParallelTeam(request, children, scratch)
