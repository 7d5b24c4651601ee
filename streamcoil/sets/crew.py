"""Designing some coils of a set, in steps between which they hear of the others."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from streamcoil.geometry.arrangement import build_layout
from streamcoil.geometry.company import Company
from streamcoil.model.result import Result
from streamcoil.model.wire import ON_SURFACE
from streamcoil.sets.places import companies
from streamcoil.spec import SetSpec, spec_from_dict
from streamcoil.stages import pipeline
from streamcoil.stages.making_way import is_pierced, made_way
from streamcoil.stages.wanted import with_region
from streamcoil.storage import folder as storage
from streamcoil.support.errors import InputError
from streamcoil.support.kernels import single_threaded_blas
from streamcoil.support.processes import serve_requests
from streamcoil.support.progress import silent

Lines = list[list[list[float]]]  # polylines (n, 3) in m, as JSON holds them


class Crew:
    """Holds the drafts of the coils that it is asked for, until they are finished.

    Raises:
        InputError: If a coil's layout is faulty, or two have no room beside each other.
    """

    def __init__(self, request: SetSpec) -> None:
        self._specs = {
            name: with_region(each) for name, each in request.members().items()
        }
        self._layouts = {}
        for name, spec in self._specs.items():
            if not spec.classical:
                with named(name):
                    self._layouts[name] = build_layout(spec)
        self._companies = companies(self._specs, self._layouts)
        self._drafts: dict[str, pipeline.Draft] = {}
        self._classical: dict[str, Result] = {}

    def design(self, name: str, wires: Lines, diameter: float) -> dict[str, Any]:
        """Design a coil that keeps clear of others' wires, of up to `diameter` m.

        Returns:
            Its "wires" off the surfaces, and their "diameter" in m.
        """
        spec = self._specs[name]
        with named(name), single_threaded_blas():
            if spec.classical:
                self._classical[name] = pipeline.run(spec, silent)
                wire = self._classical[name].wire
            else:
                layout = self._layouts[name].among(self._company(name, wires, diameter))
                self._drafts[name] = pipeline.drafted(spec, layout, silent)
                wire = self._drafts[name].made.wire

        loose = [
            each.points for each in wire.stretches() if each.part not in ON_SURFACE
        ]
        return {"wires": [line.tolist() for line in loose], "diameter": wire.diameter}

    def must_start_again(self, name: str, wires: Lines, diameter: float) -> bool:
        """Whether those wires pass through turns that lie too deep to make way."""
        draft = self._drafts.get(name)
        if draft is None or not draft.made.wire.is_layered:
            return False
        return is_pierced(draft.made.wire, self._company(name, wires, diameter))

    def finish(self, name: str, wires: Lines, diameter: float) -> Result:
        """Make way for the others' wires, and verify the coil."""
        if name in self._classical:
            return self._classical.pop(name)
        with named(name), single_threaded_blas():
            draft = made_way(
                self._drafts.pop(name), self._company(name, wires, diameter)
            )
            return pipeline.verified(draft.result(), silent)

    def finish_into(
        self, name: str, wires: Lines, diameter: float, folder: str
    ) -> None:
        """As `finish`, and save the result with its pictures."""
        from streamcoil.view.report import illustrate

        storage.save(self.finish(name, wires, diameter), Path(folder), illustrate)

    def _company(self, name: str, wires: Lines, diameter: float) -> Company:
        company = self._companies[name]
        lines = tuple(np.array(line) for line in wires)
        return replace(company, wires=lines, diameter=diameter or company.diameter)


@contextmanager
def named(name: str) -> Iterator[None]:
    """Put a coil's name in front of any error in its request."""
    try:
        yield
    except InputError as error:
        raise InputError(f"coil {name}: {error}") from None


def serve() -> None:
    """Be a crew in a process of its own. The first request gives the set."""
    crews: list[Crew] = []

    def answer(job: str, **arguments: Any) -> dict[str, Any]:
        try:
            if job == "begin":
                request = spec_from_dict(**arguments)
                assert isinstance(request, SetSpec)
                crews.append(Crew(request))
                return {"answer": None}
            return {"answer": getattr(crews[0], job)(**arguments)}
        except InputError as error:
            return {"refusal": str(error)}

    serve_requests(answer)
