"""The set as users hold it."""

import dataclasses
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.magnetics.environment import Environment
from streamcoil.model.result import Result
from streamcoil.sets import storing
from streamcoil.sets.figures import SetReport, common_environment, field_per_ampere
from streamcoil.sets.summary import page, summary
from streamcoil.spec import SetSpec
from streamcoil.support.arrays import Array
from streamcoil.support.console import printable
from streamcoil.support.errors import InputError
from streamcoil.support.progress import Progress

if TYPE_CHECKING:
    from streamcoil.export import Exported

PathLike = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class CoilSet(Mapping[str, Any]):
    """Coils that are built together. `coils["x"]` is the `Coil` of that name.

    Get one from `design` or `load`, for a file with `[[coil]]` tables or a `SetSpec`.
    Print it for a summary.

    Attributes:
        spec: The request.
        coils: Each `Coil`, by its name.
        report: The set's own figures, as a dictionary with the keys of set.json.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, SetSpec, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> both = streamcoil.design(SetSpec(coils={"a": pair, "b": pair}, stack=0.05))
        >>> list(both), both["b"].spec.classical.radius > 0.14
        (['a', 'b'], True)
    """

    spec: SetSpec
    coils: Mapping[str, Result]
    report: SetReport
    _pictures: dict[Result, dict[str, bytes]] = dataclasses.field(
        default_factory=dict, init=False
    )

    def field(self, points: ArrayLike, currents: Mapping[str, float]) -> Array:
        """The field of some of the coils together, with the shields' response.

        Args:
            points: (..., 3) x, y and z in m.
            currents: In A, with their signs, by the coils' names. The others are off.

        Returns:
            (..., 3) B in tesla.
        """
        places = np.asarray(points, float)
        total = np.zeros_like(places)
        for name, current in currents.items():
            if name not in self.coils:
                raise InputError(
                    f"currents: expected names among {', '.join(self)}, got {name!r}"
                )
            total += current * field_per_ampere(
                self.coils[name], self._environment, places
            )
        return total

    def save(self, folder: PathLike) -> None:
        """Write set.json and report.html, and each coil's result under its name.

        Args:
            folder: Where to write. It is made if it does not exist.

        Raises:
            InputError: If a file that streamcoil did not write is in the way.
        """
        text = page(self.coils, self.report, self.spec.source)
        storing.save(
            self.spec, self.coils, self.report, Path(folder), self._illustrate, text
        )

    def export(
        self,
        path: PathLike,
        part: str | None = None,
        *,
        force: bool = False,
        progress: Progress | None = None,
        **options: Any,
    ) -> list["Exported"]:
        """As `Coil.export`, with a file for each coil: "a.stl" gives "a-x.stl".

        Formers get holes for the wires of the other coils, and fit between theirs. A
        kit is one file for the whole set.
        """
        from streamcoil.export.formats import export_all

        return export_all(self.coils, Path(path), part, force, progress, options)

    def plot(
        self,
        layers: Iterable[str] | None = None,
        *,
        cutaway: bool = True,
        screenshot: PathLike | None = None,
    ) -> None:
        """As `Coil.plot`, with a colour for each coil, and only wire and region."""
        from streamcoil.view.viewer import plot_set

        plot_set(self.coils, layers, cutaway, screenshot)

    def __getitem__(self, name: str) -> Any:
        return self.coils[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.coils)

    def __len__(self) -> int:
        return len(self.coils)

    def __str__(self) -> str:
        return printable(summary(self.coils, self.report))

    def __repr__(self) -> str:
        return f"<CoilSet: {', '.join(self)}>"

    @cached_property
    def _environment(self) -> Environment:
        return common_environment(self.coils)

    def _illustrate(self, result: Result, folder: Path) -> None:
        """With the pictures that were drawn while it was designed, if any were."""
        if result not in self._pictures:
            from streamcoil.view.report import illustrate

            illustrate(result, folder)
        for name, contents in self._pictures.get(result, {}).items():
            (folder / name).write_bytes(contents)
