"""Designing in a process of its own, so that a crash loses one design only.

A request goes to the process as one line of JSON. The answer is another: the design's
*problem*, which is a sentence on what went wrong, or "" once its result is saved.
"""

from collections.abc import Generator
from dataclasses import replace
from pathlib import Path
from typing import Any

from streamcoil.spec import SetSpec, Spec, spec_from_dict
from streamcoil.support.errors import InputError
from streamcoil.support.processes import Child, ChildCrashed, serve_requests
from streamcoil.sweep.plan import Case, with_files

# The folder and the problem of each design, in the order in which they finish.
Finished = Generator[tuple[Path, str], None, None]

_PROGRAM = "from streamcoil.sweep.worker import serve; serve()"


class Worker(Child):
    """A process that designs one case after another, on a given number of threads."""

    def __init__(self, threads: int) -> None:
        super().__init__(_PROGRAM, threads)

    def design(
        self, case: Case, folder: Path, copies: dict[str, str] | None = None
    ) -> str:
        """Design a case, and return its problem or "".

        Args:
            case: What to design.
            folder: Where to save the result.
            copies: For each of the case's files, a copy to read in its place.
        """
        request = {
            "tables": case.tables,
            "source": case.source,
            "folder": str(folder),
            "copies": copies,
        }
        try:
            return self.ask(request)
        except ChildCrashed as crash:
            return str(crash)


def serve() -> None:
    """Be the worker's process."""
    serve_requests(_attempt)


def _attempt(
    tables: dict[str, Any], source: str, folder: str, copies: dict[str, str] | None
) -> str:
    # Imported here, since only the worker's own process needs the solvers.
    from streamcoil.coil import design

    try:
        readable = with_files(tables, copies) if copies else tables
        made = design(spec_from_dict(readable))
        # The saved request names the user's own files, not the copies.
        _answering(made, spec_from_dict(tables, source=source)).save(folder)
    except InputError as error:
        return str(error)
    except Exception as error:  # whatever it is, the other designs go on
        return f"{type(error).__name__}: {error}"
    return ""


def _answering(made: Any, request: Spec | SetSpec) -> Any:
    """A coil or a set, with another request in place of its own."""
    if isinstance(request, Spec):
        return replace(made, spec=request)
    coils = {
        name: _answering(made[name], each) for name, each in request.members().items()
    }
    return replace(made, spec=request, coils=coils)
