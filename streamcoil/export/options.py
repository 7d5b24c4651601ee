"""The options of an export.

As in a design file, a bare length is in metres and a string carries its unit.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from streamcoil.spec.base import BadKey, expected, listed, one_of
from streamcoil.spec.units import Quantity, whole
from streamcoil.support.errors import InputError
from streamcoil.support.messages import suggestion
from streamcoil.support.units import LENGTH

UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}  # in m
PAPERS = {"a4": (0.210, 0.297), "letter": (0.2159, 0.2794)}  # in m


class Door(NamedTuple):
    """It stands on the floor of a box. Lengths are in m."""

    side: str  # such as "+x"
    width: float
    height: float
    shift: float  # of its middle from that of its side, to the right as seen outside


@dataclass(frozen=True)
class Options:
    """The user's choices. Lengths are in m, and None leaves the choice to the format.

    Attributes:
        units: The file's unit of length, a key of UNITS.
        tolerance: How far a path may move when points are left out of it.
        piece: The only half, panel, spoke or surface to write, counted from 1.
        wall: The thickness of a former under its grooves.
        groove_depth: From a former's face to the floor of its grooves.
        clearance: The play in grooves and sockets; on a board, the least copper gap.
        split: "x", "y" or "z", the axis across which a former comes apart.
        trace_width: Of a board's traces.
        thickness: Between a board's two layers.
        panel: The largest width and height of a board, beyond which it is tiled; in a
            kit, of a sheet.
        tile: The only tile to write, counted from 1.
        fill: Whether to widen each trace until it fills its share of the board.
        bed: The width, depth and height that a printer has for a piece.
        nozzle: The diameter of that printer's nozzle.
        door: A panel of a room that opens.
        paper: A key of PAPERS, for a PDF file.
    """

    units: str | None = None
    tolerance: float | None = None
    piece: int | None = None
    wall: float | None = None
    groove_depth: float | None = None
    clearance: float | None = None
    split: str | None = None
    trace_width: float | None = None
    thickness: float | None = None
    panel: tuple[float, ...] | None = None
    tile: int | None = None
    fill: bool = False
    bed: tuple[float, ...] | None = None
    nozzle: float | None = None
    door: Door | None = None
    paper: str | None = None


# The upper limits catch millimetres that were given without their unit.
_DIMENSION = Quantity(
    'a length from 1 µm to 0.1 m with its unit, such as "0.5 mm"',
    LENGTH,
    least=1e-6,
    most=0.1,
)
_TOLERANCE = Quantity(
    'a length from 1 nm to 5 mm with its unit, such as "10 um"',
    LENGTH,
    least=1e-9,
    most=5e-3,
)
_PANEL = 'a width and a height from 10 mm to 10 m, such as "400x500mm"'
_PANEL_SIDE = Quantity(_PANEL, LENGTH, least=0.01, most=10)
_BED = 'a width, a depth and a height from 5 mm to 10 m, such as "250x210x210mm"'
_BED_SIDE = Quantity(_BED, LENGTH, least=0.005, most=10)
_NOZZLE = Quantity(
    'a diameter from 0.01 mm to 5 mm with its unit, such as "0.4 mm"',
    LENGTH,
    least=1e-5,
    most=5e-3,
)
_DOOR = 'a side, a size and any shift, such as "+x,900x2000mm" or "-y,0.9x2m,-0.3m"'
_DOOR_SIDE = Quantity(_DOOR, LENGTH, least=0.01, most=10)
_DOOR_SHIFT = Quantity(_DOOR, LENGTH, least=-50, most=50)
_UNIT_AT_END = re.compile(r"[^\d.\s]*\s*$")


def _sides(value: object, side: Quantity, count: int) -> tuple[float, ...]:
    """From lengths, or from text in which the last one's unit may serve for all."""
    if isinstance(value, str):
        sides = re.split("[x×]", value, flags=re.IGNORECASE)
        if len(sides) != count:
            raise expected(side.what, value)
        units = [_UNIT_AT_END.findall(each)[0].strip() for each in sides]
        value = [
            each + ("" if unit else units[-1])
            for each, unit in zip(sides, units, strict=True)
        ]
    return tuple(map(side.read, listed(value, side.what, count, count)))


def _door(value: object) -> Door:
    side, *rest = (each.strip() for each in str(value).split(","))
    if side not in ("+x", "-x", "+y", "-y") or len(rest) not in (1, 2):
        raise expected(_DOOR, value)
    width, height = _sides(rest[0], _DOOR_SIDE, count=2)
    return Door(side, width, height, _DOOR_SHIFT.read(rest[1]) if rest[1:] else 0.0)


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise expected("True or False", value)
    return value


_READERS: dict[str, Callable[[Any], Any]] = {
    "units": one_of(list(UNITS)),
    "tolerance": _TOLERANCE.read,
    "piece": whole(1, 1000),
    "split": one_of(["x", "y", "z"]),
    "wall": _DIMENSION.read,
    "groove_depth": _DIMENSION.read,
    "clearance": _DIMENSION.read,
    "trace_width": _DIMENSION.read,
    "thickness": _DIMENSION.read,
    "panel": partial(_sides, side=_PANEL_SIDE, count=2),
    "bed": partial(_sides, side=_BED_SIDE, count=3),
    "nozzle": _NOZZLE.read,
    "door": _door,
    "paper": lambda value: one_of(list(PAPERS))(str(value).lower()),
    "tile": whole(1, 1000),
    "fill": _switch,
}


def read_options(given: dict[str, Any], allowed: Sequence[str], what: str) -> Options:
    """Check options and convert them to SI.

    Args:
        given: The user's values by name. None counts as not given.
        allowed: The names of those that apply to this export.
        what: The export, for messages, as in "wire as .csv".
    """
    values = {}
    for name, value in given.items():
        if name not in _READERS:
            raise InputError(f"{name}: no such option{suggestion(name, _READERS)}")
        if value is None:
            continue
        if name not in allowed:
            listing = ", ".join(allowed) or "no options"
            raise InputError(f"{name}: does not apply to {what}, which takes {listing}")

        try:
            values[name] = _READERS[name](value)
        except (BadKey, ValueError) as error:
            raise InputError(f"{name}: {error}") from None
    return Options(**values)
