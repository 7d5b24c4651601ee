"""Spacers: square bars that stand on a former, and reach another or a shield.

Each end is flat, and lies on the face that it meets. Where the turns leave room, a
loose pin goes through the former into the bar. It is pushed in last, so a bar never
keeps a former from closing. Lengths are in m.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from streamcoil.export.job import MM
from streamcoil.export.kit.dowels import Dowel, frame, thickest_within
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.walls import BACK, FRONT, RIM, Sites, Wall
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.solids import hull
from streamcoil.support.arrays import Array, norm, perpendicular, unit

Holder = Former | Shield

SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
# An end may miss its curved face by this share of the bar's width.
MOST_GAP = 0.1
END_PLAY = 0.25  # of the printer's play
ROUNDING = 1e-9
THINNEST = 0.3 * MM

PIN_DEPTH = 2  # into a bar or a rim, in diameters
LEAST_PIN_DEPTH = 0.4
PIN_RECESS = 0.3 * MM  # under the far face of its former
# Lengths go in the first of these steps that leaves enough, so that pins are alike.
PIN_STEPS = (2 * MM, 0.5 * MM)
ASLANT = 0.01  # the sine from which two directions differ
PARALLEL_COSINE = 0.999


@dataclass(frozen=True, eq=False)
class End:
    """Where a bar stands: one site, on a former or a shield."""

    holder: Holder
    site: Sites


@dataclass(frozen=True, eq=False)
class Spacer:
    """A bar, as it stands in the coil.

    Attributes:
        ends: Two, or one for a post.
        place: (4, 4) from its own frame, in which it runs up the z axis.
        corners: (2, 4, 3) of its two end faces, in that frame.
        pins: Each with the formers that it enters.
    """

    ends: tuple[End, ...]
    place: Array
    corners: Array
    pins: tuple[tuple[Dowel, tuple[Former, ...]], ...] = ()

    @property
    def width(self) -> float:
        """Of its square."""
        return float(np.ptp(self.corners[..., 0]))

    @property
    def length(self) -> float:
        """Between the middles of its end faces."""
        return float(np.diff(self.corners[..., 2].mean(axis=1))[0])

    @cached_property
    def outline(self) -> Array:
        """(2, 4, 3) the `corners` in the coil's frame."""
        return self.corners @ self.place[:3, :3].T + self.place[:3, 3]

    @cached_property
    def solid(self) -> Manifold:
        """Without sockets, in the coil's frame."""
        return hull(self.outline.reshape(-1, 3))

    def holders(self) -> list[Holder]:
        """What it stands on."""
        return [end.holder for end in self.ends]


def wall_of(holder: Holder) -> Wall:
    """A shield's surface is its inner face."""
    if isinstance(holder, Former):
        return holder.wall
    return Wall(holder.surface, front=holder.thickness or 0.0)


def pin_room(holder: Holder, sites: Sites, printer: Printer) -> Array:
    """(n,) the diameter of the thickest pin that each of the sites takes."""
    if isinstance(holder, Shield):
        return np.zeros(len(sites.points))

    blank = holder.blank
    feet = holder.surface.project(sites.points)
    radii = holder.grooves.distance(feet) - blank.groove_width / 2
    radii = np.minimum(radii, blank.distance_to_openings(feet))
    if not holder.surface.closed:
        to_rim = holder.segments(list(holder.surface.rim)).distance(feet)
        radii = np.minimum(radii, to_rim + holder.wall.margin)
    through = 2 * (radii - printer.skin) - printer.play
    return np.where(sites.sides == RIM, thickest_within(blank.wall, printer), through)


def bar_between(
    ends: tuple[End, ...], tip: Array, width: float, printer: Printer
) -> Spacer | None:
    """From the first end to a point (3,), where any second one is; None if it rocks."""
    start = ends[0].site.points
    axis = unit(tip - start)
    own_z = wall_of(ends[0].holder).surface.rotation[:, 2]
    # So turned, bars that stand alike round an axis are the same piece.
    options = np.cross([ends[0].site.normals, own_z], axis)
    usable = (unit(each) for each in options if norm(each) > ASLANT)
    x_axis = next(usable, perpendicular(axis))
    place = frame(start, axis, x_axis)
    edges = start + width * SQUARE @ place[:3, :2].T

    heights = [_end_heights(end, edges, axis, printer) for end in ends]
    if len(ends) == 1:
        heights.append(np.full(len(SQUARE), norm(tip - start)))
    bottom, top = heights
    if bottom is None or top is None or (top - bottom).min() < THINNEST:
        return None
    corners = np.array([np.column_stack([width * SQUARE, z]) for z in (bottom, top)])
    return Spacer(ends, place, corners)


def _end_heights(end: End, edges: Array, axis: Array, printer: Printer) -> Array | None:
    """(4,) along the axis, at which the bar's edges from points (4, 3) meet its end."""
    point, normal, side = end.site
    slope = axis @ normal
    along = (point - edges) @ normal / slope
    corners = edges + along[:, None] * axis

    lift = END_PLAY * printer.play
    wall = wall_of(end.holder)
    if side != RIM:
        probes = np.vstack(
            [point, corners, (corners + np.roll(corners, 1, axis=0)) / 2]
        )
        heights = wall.offsets(probes).heights
        gaps = heights - wall.front if side == FRONT else -wall.back - heights
        if np.ptp(gaps) > MOST_GAP * norm(edges[1] - edges[0]):
            return None
        lift -= gaps.min()
    if isinstance(end.holder, Former) and side == BACK:
        lift += end.holder.blank.sag
    if isinstance(end.holder, Former) and side == FRONT:
        lift += _proud_wire(end.holder, point, float(norm(corners - point).max()))
    return along + lift / slope


def _proud_wire(former: Former, point: Array, reach: float) -> float:
    """How far turns or flanges within reach of a point (3,) stand above the face."""
    blank = former.blank
    feet, tops = former.upper_points[:, :3], former.upper_points[:, 3]
    near = norm(feet - point) < reach + 2 * blank.groove_width + blank.lip
    return max(tops[near].max(initial=blank.radius) - blank.lip, 0)


def with_pins(spacer: Spacer, diameter: float, printer: Printer) -> Spacer:
    """With a pin of this diameter at each end that has room for one."""
    ends = [end for end in spacer.ends if _takes_pin(spacer, end, diameter, printer)]
    formers = tuple(end.holder for end in ends if isinstance(end.holder, Former))
    if not ends:
        return spacer

    first, last = ends[0].site, ends[-1].site
    share = spacer.length / len(ends) - printer.play
    are_in_line = -first.normals @ last.normals > PARALLEL_COSINE
    if are_in_line and share < PIN_DEPTH * diameter:  # one pin goes right through
        reach = float(norm(last.points - first.points)) + _depth(ends[1], diameter)
        return replace(spacer, pins=((_pin(ends[0], reach, diameter), formers),))

    pins = []
    for end, former in zip(ends, formers, strict=True):
        sine = float(norm(np.cross(end.site.normals, spacer.place[:3, 2])))
        to_side = ((spacer.width - diameter) / 2 - printer.skin) / max(sine, ASLANT)
        reach = min(PIN_DEPTH * diameter, share, to_side)
        if reach > LEAST_PIN_DEPTH * diameter:
            pins.append((_pin(end, reach, diameter), (former,)))
    return replace(spacer, pins=tuple(pins))


def _takes_pin(spacer: Spacer, end: End, diameter: float, printer: Printer) -> bool:
    one = Sites(*(np.array([column]) for column in end.site))
    if not diameter or pin_room(end.holder, one, printer)[0] < diameter:
        return False
    assert isinstance(end.holder, Former)
    upper = end.holder.upper_points[:, :3]
    return end.site.sides == RIM or not (norm(upper - one.points) < spacer.width).any()


def _depth(end: End, diameter: float) -> float:
    """Of a pin in its former."""
    if end.site.sides == RIM:
        return PIN_DEPTH * diameter
    thickness = wall_of(end.holder).thickness
    return max(thickness - PIN_RECESS, thickness / 2)


def _pin(end: End, reach: float, diameter: float) -> Dowel:
    """It stands out of its former by up to `reach`."""
    depth = _depth(end, diameter)
    shortest = depth + max(reach - diameter, reach / 2)
    lengths = (step * ((depth + reach + ROUNDING) // step) for step in PIN_STEPS)
    length = next((each for each in lengths if each > shortest), depth + reach)
    point, normal, _ = end.site
    return Dowel(point + (length / 2 - depth) * normal, normal, diameter, length)
