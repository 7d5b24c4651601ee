"""Which part can be written in which format, with which options."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from streamcoil.export.destination import check_destination, check_replacing, write
from streamcoil.export.job import Job
from streamcoil.export.options import read_options
from streamcoil.model.result import Result
from streamcoil.support.console import printable
from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown, suggestion
from streamcoil.support.progress import Progress, silent


@dataclass(frozen=True)
class Format:
    """One kind of file.

    Attributes:
        parts: The parts of a coil that it can hold; the first is the default.
        suffixes: Its extensions, in lower case.
        writer: The module and function, in this package, that make its contents.
        options: The names of the `Options` that apply.
    """

    parts: tuple[str, ...]
    suffixes: tuple[str, ...]
    writer: str
    options: tuple[str, ...] = ()

    def load_writer(self) -> Callable[[Job], bytes]:
        """The writer is imported only when needed, since some are slow to load."""
        module_name, function_name = self.writer.rsplit(".", 1)
        module = import_module(f"streamcoil.export.{module_name}")
        return getattr(module, function_name)


_CLOSED_FORMERS = ("target-former", "return-former")

_SOLID = (".stl", ".3mf")
_DRAWING = (".dxf", ".svg")

_PATH_OPTIONS = ("units", "tolerance")
_PANEL_OPTIONS = ("wall", "groove_depth", "clearance", "piece")
_OPEN_OPTIONS = (*_PANEL_OPTIONS, "units")
_CLOSED_OPTIONS = (*_PANEL_OPTIONS, "split", "units")
_COPPER_OPTIONS = ("trace_width", "clearance", "thickness")
_BOARD_OPTIONS = (*_COPPER_OPTIONS, "piece", "panel", "tile", "fill")
_FORMER_OPTIONS = ("wall", "groove_depth", "clearance")
_KIT_OPTIONS = (*_FORMER_OPTIONS, "bed", "nozzle", "panel", "door", "paper")

# The first entry with an extension gives that extension's default part.
FORMATS = (
    Format(("wire",), (".csv",), "paths.tables.as_csv", _PATH_OPTIONS),
    Format(("wire",), (".xyz", ".txt"), "paths.tables.as_xyz", _PATH_OPTIONS),
    Format(("wire",), (".dxf",), "paths.tables.as_dxf", _PATH_OPTIONS),
    Format(("wire",), (".step", ".stp"), "paths.step.as_step", _PATH_OPTIONS),
    Format(("wire",), (".vtk",), "paths.vtk.as_vtk", _PATH_OPTIONS),
    Format(("wire",), (".vtp",), "paths.vtk.as_vtp", _PATH_OPTIONS),
    Format(("wire",), _SOLID, "formers.printing.wire_file", _PATH_OPTIONS),
    Format(("steps",), (".csv",), "paths.tables.winding_steps"),
    Format(
        _CLOSED_FORMERS, _SOLID, "formers.printing.closed_former_file", _CLOSED_OPTIONS
    ),
    Format(("supports",), _SOLID, "formers.printing.supports_file", _CLOSED_OPTIONS),
    Format(("former",), _SOLID, "formers.printing.open_former_file", _OPEN_OPTIONS),
    Format(("template",), _DRAWING, "template.template_file", ("piece",)),
    Format(("template",), (".pdf",), "template.template_file", ("piece", "paper")),
    Format(_CLOSED_FORMERS, _DRAWING, "formers.panels.panels_file", _PANEL_OPTIONS),
    Format(("board",), (".kicad_pcb",), "boards.kicad.as_kicad", _BOARD_OPTIONS),
    Format(("board",), (".zip",), "boards.gerber.as_gerber", _BOARD_OPTIONS),
    Format(("copper",), _DRAWING, "boards.cutting.copper_file", _BOARD_OPTIONS),
    Format(("kit",), (".zip",), "kit.archive.kit_file", _KIT_OPTIONS),
)
PARTS = tuple(dict.fromkeys(part for each in FORMATS for part in each.parts))


@dataclass(frozen=True)
class Exported:
    """What `Coil.export` wrote. Print it to read the notes and warnings.

    Attributes:
        path: The file.
        notes: What its user has to know, such as its units and dimensions.
        warnings: What may go wrong when it is built.
        figures: Empty, unless the file's path for the current is not quite the
            design's, as in a thinned wire or a board. Then "field_error" and, where
            the coil has one, "leakage" are those of the file's path. Like the
            report's, they are fractions of the largest wanted field. With `fill`,
            "resistance_ohm" is that of the whole coil with its traces widened.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
        >>> coil = streamcoil.design(Spec(classical=pair))
        >>> print(coil.export("wire.step"))
        Wrote wire.step.
        The path has ... points from the + to the − terminal, in mm.
        >>> thinned = coil.export("thinned.xyz", tolerance="10 um")
        >>> thinned.path.name, thinned.warnings
        ('thinned.xyz', ())
        >>> thinned.figures["field_error"] < 2 * coil.report["field_error"]
        True
    """

    path: Path
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    figures: dict[str, Any]

    def __str__(self) -> str:
        lines = [f"Wrote {self.path}.", *self.notes]
        lines += [f"WARNING: {warning}" for warning in self.warnings]
        return printable("\n".join(lines))


def export(
    result: Result,
    path: Path,
    part: str | None,
    force: bool,
    progress: Progress | None,
    options: dict[str, Any],
) -> Exported:
    """Write one part of a result. Users call this through `Coil.export`.

    Args:
        result: The coil.
        path: The file, whose extension names the format.
        part: One of PARTS, or None for the first that has this extension.
        force: Whether to replace a file that streamcoil did not write.
        progress: Is told the name of each stage, unless it is None.
        options: The attributes of `Options` by name, as the user gave them.

    Returns:
        The path, with the notes and warnings on the file.

    Raises:
        InputError: If the request cannot be met. Nothing has then been written.
    """
    job, writer = _prepared(result, path, part, force, progress, options)
    return _written(path, job, writer, force)


def export_all(
    coils: Mapping[str, Result],
    path: Path,
    part: str | None,
    force: bool,
    progress: Progress | None,
    options: dict[str, Any],
) -> list[Exported]:
    """As `export`, with a file for each coil of a set: all are written, or none.

    A kit is one file for the whole set.
    """
    if part == "kit":
        first = next(iter(coils.values()))
        job, writer = _prepared(first, path, part, force, progress, options)
        return [_written(path, replace(job, members=coils), writer, force)]

    made = {}
    for name, coil in coils.items():
        own_path = path.with_stem(f"{path.stem}-{name}")
        job, writer = _prepared(coil, own_path, part, force, progress, options)
        job = replace(
            job, others=tuple(each for each in coils.values() if each is not coil)
        )
        try:
            made[own_path] = job, writer(job)
        except InputError as error:
            raise InputError(f"{error} (in the coil {name})") from None

    for own_path, (_, data) in made.items():
        check_replacing(own_path, data, force)
    for own_path, (_, data) in made.items():
        write(own_path, data, force)
    return [
        Exported(own_path, tuple(job.notes), tuple(job.warnings), job.figures)
        for own_path, (job, _) in made.items()
    ]


def _written(
    path: Path, job: Job, writer: Callable[[Job], bytes], force: bool
) -> Exported:
    write(path, writer(job), force)
    return Exported(path, tuple(job.notes), tuple(job.warnings), job.figures)


def _prepared(
    result: Result,
    path: Path,
    part: str | None,
    force: bool,
    progress: Progress | None,
    options: dict[str, Any],
) -> tuple[Job, Callable[[Job], bytes]]:
    """The checked request, and the function that makes its file."""
    suffix = path.suffix.lower()
    file_format = _format_for(path, part)
    part = part or file_format.parts[0]
    checked = read_options(options, file_format.options, f"{part} as {suffix}")
    if part == "former" and result.spec.board:
        raise InputError(
            "part: a coil of printed boards has no former; export its board"
        )
    check_destination(path, force)

    job = Job(result, part, suffix, checked, progress or silent)
    return job, file_format.load_writer()


def _format_for(path: Path, part: str | None) -> Format:
    if part is not None and part not in PARTS:
        raise InputError(
            f"part: expected one of {', '.join(PARTS)}, "
            f"got {shown(part)}{suggestion(part, PARTS)}"
        )

    offered = [each for each in FORMATS if part is None or part in each.parts]
    for file_format in offered:
        if path.suffix.lower() in file_format.suffixes:
            return file_format

    suffixes = dict.fromkeys(suffix for each in offered for suffix in each.suffixes)
    purpose = f" for the {part}" if part else ""
    raise InputError(
        f"{path}: expected one of the extensions {', '.join(suffixes)}{purpose}, "
        f"got {path.suffix!r}"
    )
