"""The coil as users hold it."""

import os
from pathlib import Path

from numpy.typing import ArrayLike

from streamcoil.analysis import electrical
from streamcoil.arrays import Array
from streamcoil.progress import Progress, Stages
from streamcoil.result import Result
from streamcoil.spec import Spec, read_spec
from streamcoil.storage import folder as storage
from streamcoil.summary import summary

PathLike = str | os.PathLike[str]


class Coil(Result):
    """A verified winding: `wire`, `current` in A, the figures in `report`, and `field(points)`."""

    def save(self, folder: PathLike) -> None:
        """Write the result folder. An earlier result there is replaced only once the new one is whole."""
        storage.save(self, Path(folder), _illustrate)

    def force_and_torque(self, field: electrical.OutsideField, pivot: ArrayLike = (0, 0, 0)) -> tuple[Array, Array]:
        """The force (3,) in N on the wire, and its torque (3,) in N m about `pivot`, in an outside field.

        `field` is a uniform [Bx, By, Bz] in tesla, or a function from points (n, 3) in metres to B (n, 3).
        """
        return electrical.force_and_torque(self, field, pivot)

    def __str__(self) -> str:
        return summary(self.report)

    def __repr__(self) -> str:
        return (
            f"<Coil: {self.wire.length:.3g} m of wire at {self.current:.3g} A, error {self.report['field_error']:.2g}>"
        )


def design(spec: Spec | PathLike, progress: Progress | None = None) -> Coil:
    """Design and verify the coil that a design file or a Spec asks for. `progress` is told the name of each stage."""
    spec = spec if isinstance(spec, Spec) else read_spec(Path(spec))
    from streamcoil.pipeline import run  # opening a saved coil does without the solvers

    return _as_coil(run(spec, Stages(progress)))


def load(folder: PathLike) -> Coil:
    """Open a result folder."""
    return _as_coil(storage.read(Path(folder)))


def _as_coil(result: Result) -> Coil:
    return Coil(**{name: getattr(result, name) for name in Result.__dataclass_fields__})


def _illustrate(result: Result, folder: Path) -> None:
    (folder / "winding.png").touch()
    (folder / "report.html").touch()
