"""The coil as users hold it, and the functions that design, open and compare coils.

The solvers, the pictures and the exporters are slow to load, so each is imported by
the function that needs it.
"""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from streamcoil.analysis import electrical
from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.sets import storing
from streamcoil.sets.coil_set import CoilSet
from streamcoil.spec import SetSpec, Spec, read_spec
from streamcoil.storage import folder as storage
from streamcoil.support.arrays import Array
from streamcoil.support.console import printable
from streamcoil.support.kernels import announcing_compilation
from streamcoil.support.progress import Progress, silent
from streamcoil.view.summary import summary

if TYPE_CHECKING:
    from streamcoil.analysis.compare import Comparison
    from streamcoil.export import Exported

PathLike = str | os.PathLike[str]


class Coil(Result):
    """A designed and verified winding: one wire, and the current to run through it.

    Get one from `design` or `load`. Print it for a summary of its figures.

    Attributes:
        wire: The conductor. `wire.points` (n, 3) in m is its centre line, from the +
            terminal to the − terminal, and `wire.parts` (n,) names what each point
            belongs to. `wire.diameter` and `wire.length` are in m.
        current: In A, positive, from the wire's first point to its last.
        report: The figures, as a dictionary with the keys of report.json.
        spec: The request that the coil answers.
        wanted: The field that was asked for; `wanted.field(points)` gives it in T.
        layout: The winding surfaces, the ports, and the `region` in which the field
            is judged.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
        >>> coil = streamcoil.design(Spec(classical=pair))
        >>> coil.current
        1.0
        >>> print(coil)
        Field       36 ...T at 1 A, or 36 ...T/A (the largest in the region)
        Error       ...
    """

    def save(self, folder: PathLike) -> None:
        """Write the result folder, which `load` and the commands can open.

        An earlier result there is replaced only once the new one is whole. Other
        files in the folder are kept.

        Args:
            folder: Where to write. It is made if it does not exist.

        Raises:
            InputError: If a file that streamcoil did not write is in the way.

        Example:
            >>> import streamcoil
            >>> from streamcoil.spec import Classical, Spec
            >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
            >>> streamcoil.design(Spec(classical=pair)).save("pair")
            >>> print(*sorted(os.listdir("pair")))
            design.json geometry.npz report.html report.json winding.png wire.csv
        """
        storage.save(self, Path(folder), _illustrate)

    def force_and_torque(
        self, field: electrical.OutsideField, pivot: ArrayLike = (0, 0, 0)
    ) -> tuple[Array, Array]:
        """The force and the torque that an outside field exerts on the wire.

        Args:
            field: Either a uniform field [Bx, By, Bz] in T, or a function from
                points (n, 3) in m to the field (n, 3) there in T.
            pivot: (3,) m, the point about which the torque is taken.

        Returns:
            The force (3,) in N and the torque (3,) in N m, at the coil's current.

        Example:
            Eight turns of radius 0.1 m at 1 A have a magnetic moment of 0.25 A m²
            along z. A field of 1 T along x turns them about y.

            >>> import streamcoil
            >>> from streamcoil.spec import Classical, Spec
            >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
            >>> coil = streamcoil.design(Spec(classical=pair))
            >>> force, torque = coil.force_and_torque([1, 0, 0])
            >>> print(f"{torque[1]:.2f} N m")
            0.25 N m
        """
        return electrical.force_and_torque(self, field, pivot)

    def export(
        self,
        path: PathLike,
        part: str | None = None,
        *,
        force: bool = False,
        progress: Progress | None = None,
        **options: Any,
    ) -> "Exported":
        """Write a file for the workshop: the wire's path, a former, a board...

        Args:
            path: The file. Its extension names the format.
            part: One of "wire", "steps", "target-former", "return-former",
                "supports", "former", "template", "board", "copper" and "kit". By
                default, the first of these that can be written in that format.
            force: Whether to replace a file that streamcoil did not write.
            progress: A function that is called with the name of each step.
            **options: Those of `streamcoil export --help`, with "_" in place of
                "-": `units`, `tolerance`, `piece`, `wall`, `groove_depth`,
                `clearance`, `split`, `trace_width`, `thickness`, `panel`, `tile`,
                `fill`, `bed`, `nozzle`, `door` and `paper`. A length is a number in m,
                or a string with its unit, such as "3 mm".

        Returns:
            A record with the file's `path`, and the `notes` and `warnings` about it.
            Print it to read them.

        Raises:
            InputError: If the coil has no such part, or an option does not suit it.

        Example:
            >>> import streamcoil
            >>> from streamcoil.spec import Classical, Spec
            >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
            >>> coil = streamcoil.design(Spec(classical=pair))
            >>> print(coil.export("path.csv", units="mm"))
            Wrote path.csv...
        """
        from streamcoil.export import export

        return export(self, Path(path), part, force, progress, options)

    def to_magpylib(self) -> Any:
        """The coil as a source for magpylib, which must be version 5 or later.

        magpylib gives the field of the bare wire, so for a coil in a shield this
        warns that the shield's response is left out.

        Returns:
            A `magpylib.current.Polyline`: the closed circuit in m, with its current
            in A.

        Raises:
            ImportError: If magpylib is not installed.

        Example:
            >>> import streamcoil
            >>> from streamcoil.spec import Classical, Spec
            >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
            >>> source = streamcoil.design(Spec(classical=pair)).to_magpylib()
            >>> print(f"{source.getB([0, 0, 0])[2] * 1e6:.1f} uT")
            36.0 uT
        """
        from streamcoil.export.paths.magpy import as_magpylib

        return as_magpylib(self)

    def plot(
        self,
        layers: Iterable[str] | None = None,
        *,
        cutaway: bool = True,
        slice_axis: str | None = None,
        slice_at: float | str | None = None,
        screenshot: PathLike | None = None,
    ) -> None:
        """Show the coil in 3-D, in a window or a notebook, or save a picture of it.

        Args:
            layers: Some of "wire", "arrows", "surfaces", "poles", "ports", "region",
                "field-lines" and "slice". By default all are shown. The slice is a
                map of the field error on a plane through the region.
            cutaway: Whether to leave out the front of the coil, to show its inside.
            slice_axis: "x", "y" or "z", the axis at right angles to the slice. By
                default the slice is parallel to the upright face of the cut-away.
            slice_at: The slice's coordinate on that axis: a number in m, or a string
                such as "10 mm". By default it is that of the region's centre.
            screenshot: A .png file to write instead of opening a window. This needs
                no display, and replaces no file but an earlier screenshot.

        Raises:
            InputError: If a layer is unknown, or the slice misses the region.
            OSError: If no OpenGL library works, or a window has no display.

        Example:
            >>> import streamcoil
            >>> from streamcoil.spec import Classical, Spec
            >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
            >>> coil = streamcoil.design(Spec(classical=pair))
            >>> coil.plot()  # doctest: +SKIP
            >>> coil.plot(["wire", "slice"], screenshot="pair.png")  # doctest: +SKIP
        """
        from streamcoil.view.viewer import plot

        plot(self, layers, cutaway, slice_axis, slice_at, screenshot)

    def __str__(self) -> str:
        """The summary, with any symbol that standard output lacks spelt out."""
        return printable(summary(self.report))

    def __repr__(self) -> str:
        criterion = Criterion.of(self.report)
        return (
            f"<Coil: {self.wire.length:.3g} m of wire at {self.current:.3g} A, "
            f"error {criterion.error:.2g}{criterion.qualifier}>"
        )


def design(spec: Spec | SetSpec | PathLike, progress: Progress | None = None) -> Any:
    """Design the coil that a request asks for, and verify its wire.

    Args:
        spec: The request: the path of a design file, or a `Spec` or a `SetSpec`.
        progress: A function, such as `print`, that is called with the name of each
            stage as it begins.

    Returns:
        The `Coil`, or the `CoilSet` of a set. One that misses a goal is returned too,
        with a sentence about that in `report["warnings"]`.

    Raises:
        InputError: If the request cannot be met as written. The message says why.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Classical(kind="helmholtz", radius="100 mm", turns=4, current=1)
        >>> coil = streamcoil.design(Spec(classical=pair))
        >>> print(f"{coil.report['field_per_ampere_T_per_A']:.2e} T/A")
        3.60e-05 T/A
    """
    if not isinstance(spec, Spec | SetSpec):
        spec = read_spec(Path(spec))

    for each in spec.members().values() if isinstance(spec, SetSpec) else [spec]:
        if each.board:
            from streamcoil.export.boards.surfaces import check_surfaces

            check_surfaces(each)

    say = progress or silent
    with announcing_compilation(say):
        if isinstance(spec, SetSpec):
            from streamcoil.sets.designing import design_set

            return design_set(spec, as_coil, say)

        from streamcoil.stages.pipeline import run

        return as_coil(run(spec, say))


def load(folder: PathLike) -> Any:
    """Open a result folder, saved by this release or by an earlier one.

    Args:
        folder: A folder that `Coil.save` or `streamcoil design` wrote.

    Returns:
        The `Coil` or the `CoilSet`, with the same wire, current and figures as when it
        was saved.

    Raises:
        InputError: If the folder holds no result, or one that was damaged or edited.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
        >>> streamcoil.design(Spec(classical=pair)).save("pair")
        >>> streamcoil.load("pair")
        <Coil: 5... m of wire at 1 A, error ...>
    """
    if not storing.is_set(Path(folder)):
        return as_coil(storage.read(Path(folder)))
    request, results, report = storing.read(Path(folder))
    coils = {name: as_coil(result) for name, result in results.items()}
    return CoilSet(request, coils, report)


def compare(coils: Mapping[str, Coil], figure: PathLike | None = None) -> "Comparison":
    """Set coils side by side, all measured in the same way from their own wires.

    Args:
        coils: One to twelve coils, each under the name that heads its column.
        figure: A .png, .svg or .pdf file in which to draw the comparison as well.

    Returns:
        The comparison. Print it for a table of each coil's uniformity, leakage,
        efficiency and wire. Its `coils` hold the same figures as numbers in SI units.

    Raises:
        InputError: If there are too few or too many coils, or the figure's file has
            another extension.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> coils = {}
        >>> for name, radius in [("small", 0.1), ("large", 0.2)]:
        ...     pair = Classical(kind="helmholtz", radius=radius, turns=4, current=1)
        ...     coils[name] = streamcoil.design(Spec(classical=pair))
        >>> for each in streamcoil.compare(coils).coils:
        ...     print(f"{each.name}: {each.field_per_ampere * 1e6:.0f} uT/A")
        small: 36 uT/A
        large: 18 uT/A
    """
    from streamcoil.analysis import compare as analysis
    from streamcoil.view.comparison import check_figure_path, save_comparison

    if figure is None:
        return analysis.compare(coils)

    check_figure_path(figure)  # before the measuring, which takes a while
    comparison = analysis.compare(coils)
    save_comparison(comparison, figure)
    return comparison


def as_coil(result: Result) -> Coil:
    """The same data, with the methods of a Coil."""
    names = [field.name for field in dataclasses.fields(Result)]
    return Coil(**{name: getattr(result, name) for name in names})


def _illustrate(result: Result, folder: Path) -> None:
    from streamcoil.view.report import illustrate

    illustrate(result, folder)
