"""One export: what is asked for, and what has to be said about the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from streamcoil.export.options import UNITS, Options
from streamcoil.model.conductor import Conductor
from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.model.wire import Wire
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction
from streamcoil.support.progress import Progress

# Near the start of a file, or as a zip archive's comment, this marks it as ours.
STAMP = "streamcoil export"
MM = UNITS["mm"]

# Formats for further calculation are in SI by default; those for workshops are in mm.
SI_FORMATS = (".csv", ".vtk", ".vtp")
UNIT_NAMES = {"m": "metres", "in": "inches"}

# An error or leakage that grows by more than this factor deserves a warning.
NOTICEABLE_GROWTH = 2

Piece = TypeVar("Piece")


@dataclass(frozen=True, eq=False)
class Job:
    """What every writer is given. It adds to the notes, warnings and figures.

    Attributes:
        result: The coil.
        part: What to write of it, such as "wire" or "board".
        suffix: The file's extension, in lower case.
        options: The user's choices, checked.
        say: Is told the name of each stage.
        others: The other coils of its set, which its formers must make room for.
        members: For the kit of a set, all its coils by name.
        notes: See `Exported`, as for `warnings` and `figures`.
    """

    result: Result
    part: str
    suffix: str
    options: Options
    say: Progress
    others: tuple[Result, ...] = ()
    members: Mapping[str, Result] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)

    @property
    def conductor(self) -> Conductor:
        """What the coil's wire is made of."""
        return self.result.wire.conductor

    @property
    def units(self) -> str:
        """The file's unit of length, as a key of UNITS."""
        default = "m" if self.suffix in SI_FORMATS else "mm"
        return self.options.units or default

    @property
    def unit(self) -> float:
        """The file's unit of length, in m."""
        return UNITS[self.units]

    @property
    def unit_name(self) -> str:
        """The file's unit of length, as it is written in a sentence."""
        return UNIT_NAMES.get(self.units, self.units)

    def chosen(self, pieces: dict[str, Piece]) -> dict[str, Piece]:
        """All the named pieces, or only the one that the `piece` option asks for."""
        names = list(pieces)
        listing = ", ".join(f"{k} ({name})" for k, name in enumerate(names, 1))

        number = self.options.piece
        if number is None:
            if len(names) > 1:
                self.notes.append(f"Pieces: {listing}.")
            return pieces
        if number > len(names):
            raise InputError(f"piece: expected one of {listing}, got {number}")

        name = names[number - 1]
        self.notes.append(f"Piece {number} of {len(names)}: {name}.")
        return {name: pieces[name]}

    def recheck(self, wire: Wire, subject: str, share: float = 1.0) -> None:
        """Measure and state the field of a path that is not quite the design's.

        Args:
            wire: The path that the file describes.
            subject: Its name at the start of a sentence.
            share: Of the coil's current, that the path carries.
        """
        from streamcoil.analysis.verification import field_figures

        self.say("checking the field")
        current = share * self.result.current
        measured = field_figures(replace(self.result, wire=wire, current=current))
        report = self.result.report
        self.figures["field_error"] = measured["field_error"]

        criterion = Criterion.of(report)
        comparisons = {"field_error": (measured["field_error"], criterion.error)}
        if criterion.is_weighted:
            error = measured["weighted_error"]
            comparisons = {"weighted_error": (error, criterion.error)}
        if measured["leakage"] is not None and report["leakage"] is not None:
            # A folder of the first release has its leakage on the unweighted scale.
            rescaling = Criterion.of(measured).scale / criterion.scale
            leakage = rescaling * measured["leakage"]
            comparisons["leakage"] = (leakage, report["leakage"])

        winding = self.result.spec.winding
        statements = []
        for key, (found, designed) in comparisons.items():
            self.figures[key] = found

            name = key.replace("_", " ")
            statements.append(f"{name} {fraction(found)} (design {fraction(designed)})")
            goal = winding.leakage_goal if key == "leakage" else winding.goal
            if found > NOTICEABLE_GROWTH * designed:
                self.warnings.append(
                    f"{subject} has {found / designed:,.0f} times the design's {name}."
                )
            elif goal and designed <= goal < found:
                self.warnings.append(
                    f"{subject} misses the goal of {fraction(goal)} for its {name}; "
                    "design it again with a little more to spare."
                )
        self.notes.append(f"{subject}: {', '.join(statements)}.")
