"""How thick each former may be, beside the other formers and the shields."""

from dataclasses import dataclass

import numpy as np

from streamcoil.export.job import MM
from streamcoil.export.kit.bobbins import FLANGE_ABOVE_WIRE
from streamcoil.export.kit.walls import Wall
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.result import Result
from streamcoil.model.wire import NO_SURFACE
from streamcoil.support.arrays import Array, norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place

# A printed wall holds its dowels, and grows with the former to stay stiff.
PRINTED_WALL = 4 * MM
PRINTED_WALLS_PER_SIZE = 60
# A bobbin is a narrow ring, whose stiffness is all in its core.
BOBBIN_CORE = 8 * MM
CORES_PER_RADIUS = 20
SHEETS = tuple(each * MM for each in (1, 1.5, 2, 3, 4, 6, 9, 12, 18))
THINNEST_STIFF_SHEET = 6 * MM
SHEETS_PER_SIZE = 40
LEAST_WALLS_PER_RADIUS = 8
WALLS_PER_THICKNESS = 4  # of a closed former, whose two walls must not meet
WALL_STEP = 0.1 * MM

# Between one former's back and the next one's wire: the thinnest spacer.
LEAST_GAP = 0.5 * MM
THINNEST_WALL = 0.6 * MM
GAP_POINTS = 600


@dataclass(frozen=True, eq=False)
class Seat:
    """A wound surface that is to get a former. Lengths are in m.

    Attributes:
        name: That of its former.
        surface: Where its first layer lies.
        radius: Of its wire.
        height: Of the top of its highest wire or groove, above the surface.
    """

    name: str
    surface: Surface
    radius: float
    height: float

    @classmethod
    def of(cls, name: str, result: Result, index: int) -> "Seat":
        """That of one of a coil's wound surfaces."""
        wire = result.wire
        _, surface = result.layout.wound[index]
        is_raised = (wire.parts == "bridge") | (wire.layer_indices > 0)
        raised = wire.points[is_raised & (wire.surface_indices == index)]
        highest = abs(surface.signed_distance(raised)).max() if len(raised) else 0
        radius = wire.conductor.radius
        flange = FLANGE_ABOVE_WIRE if result.spec.classical else 0
        return cls(name, surface, radius, max(highest + radius + flange, wire.diameter))


def wound_indices(result: Result) -> list[int]:
    """Those of a coil's surfaces that its wire visits."""
    return sorted(set(result.wire.surface_indices.tolist()) - {NO_SURFACE})


def wall_for(
    seat: Seat, others: list[Seat], region: Surface, wanted: float, is_stated: bool
) -> float:
    """As much of a wall in m as there is room for, or all of one that is stated.

    Raises:
        InputError: If the former would run into another.
    """
    points, normals = seat.surface.sample(GAP_POINTS)
    most = np.inf
    for other in others:
        room, where = _room_behind(seat, points, normals, other)
        least = wanted if is_stated else min(wanted, THINNEST_WALL)
        if room < least:
            raise _collision(seat, other, least - room, where, room)
        most = min(most, room)
    if is_stated:
        return wanted

    to_region = region.signed_distance(points).min() - seat.radius
    most = min(most, max(to_region, wanted / 2))
    wall = min(wanted, most)
    return WALL_STEP * np.floor(wall / WALL_STEP + 1e-6) or wall


def usual_wall(surface: Surface, is_bobbin: bool) -> float:
    """In m, of a printed former with ample room."""
    radius = surface.bounding_radius
    wall = max(PRINTED_WALL, surface.size / PRINTED_WALLS_PER_SIZE)
    if is_bobbin:
        radius = float(norm(surface.rim[0, 0, :2]))
        wall = max(BOBBIN_CORE, radius / CORES_PER_RADIUS)
    if surface.closed:
        wall = min(wall, 2 * surface.largest_ball[1] / WALLS_PER_THICKNESS)
    return min(wall, radius / LEAST_WALLS_PER_RADIUS)


def usual_sheet(surface: Surface) -> float:
    """In m, how thick the panels of a former with ample room should be."""
    return max(THINNEST_STIFF_SHEET, surface.size / SHEETS_PER_SIZE)


def stock_sheet(most: float) -> float:
    """The thickest that is commonly sold, up to `most` m."""
    return max((each for each in SHEETS if each <= most), default=most)


def _room_behind(
    seat: Seat, points: Array, normals: Array, other: Seat
) -> tuple[float, Array]:
    """The thickest wall in m that stays clear of another seat, and where (3,) m."""
    feet, _, heights, beside = Wall(other.surface).offsets(points)
    is_behind = np.sum((feet - points) * normals, axis=1) < -norm(beside)
    # Two formers that stand back to back share the gap.
    rooms = np.where(
        heights > 0, heights - other.height, -heights / 2 - other.radius / 2
    )
    rooms = np.where(is_behind, rooms - seat.radius - LEAST_GAP, np.inf)
    return float(rooms.min()), points[rooms.argmin()]


def _collision(
    seat: Seat, other: Seat, lack: float, where: Array, room: float
) -> InputError:
    remedy = f"set them at least {millimetres(lack)} farther apart"
    if room >= THINNEST_WALL:
        remedy += f", or give a wall of at most {millimetres(room - WALL_STEP / 2)}"
    return InputError(
        f"kit: the former of {seat.name} would collide with {other.name} near "
        f"{place(where)}; {remedy}"
    )
