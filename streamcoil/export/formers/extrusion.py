"""Wires and grooves as solids: a convex section, extruded along a polyline.

A tube that runs into itself makes a wrong solid without any error. So the path is cut
into pieces that cannot: each turns by less than half a circle and has no fold. Convex
hulls join them. A "ring" is the section, placed in space at one point of the path.
"""

from itertools import pairwise

import numpy as np
from manifold3d import Manifold

from streamcoil.geometry.polygons import regular_polygon
from streamcoil.geometry.solids import hull, solid_of, union
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import (
    Array,
    dot,
    norm,
    perpendicular,
    sphere_points,
    unit,
)

WIRE_SIDES = 12  # within 3.5 % of round, for 24 triangles to a segment
# A step shorter than this many wire radii has no reliable direction, and is dropped.
SHORTEST_STEP = 1e-3
# A wire's "up" is carried from each segment to the next. If less than this is left of
# its squared length, it points nearly along the wire, and is chosen afresh.
LEAST_CARRIED = 0.01

# The path is cut where it bends or twists by more than this at one point,
KINK = np.radians(25)
# whenever it has turned by this much in all,
MOST_TURNING = np.radians(150)
# and where a ring leans over this share of a segment, and so might meet the next.
MOST_LEAN = 0.45

# A joint is a little stouter than its pieces, and reaches into each by the radius over
# this, so that their faces cross and do not graze.
JOINT_WIDENING = 1.02
OVERLAPS_PER_RADIUS = 10
BALL_POINTS = 40  # of the ball that rounds a kink; about as fine as the wire's sides


def tube(points: Array, radius: float) -> Manifold:
    """A round wire with flat ends, along points (n, 3). Lengths are in m."""
    points = _distinct(points, radius)
    tangents = unit(np.diff(points, axis=0))

    ups = [perpendicular(points[1] - points[0])]
    for tangent in tangents[1:]:
        carried = ups[-1] - (ups[-1] @ tangent) * tangent
        if carried @ carried > LEAST_CARRIED:
            ups.append(unit(carried))
        else:
            ups.append(perpendicular(tangent))

    section = radius * regular_polygon(WIRE_SIDES)
    return extruded(points, np.array(ups), section, radius)


def groove(
    points: Array, surface: Surface, radius: float, width: float, lip: float
) -> Manifold:
    """A channel that is open outward, in which a wire centres itself on its path.

    The wire touches the flat floor and the two flanks, which rise at 45°.

    Args:
        points: (n, 3) m, the path.
        surface: The winding surface on which that lies.
        radius: Of the wire, in m.
        width: Between the channel's upright sides, in m.
        lip: The height of the former's face above the surface, in m.
    """
    points = _distinct(points, radius)
    middles = (points[1:] + points[:-1]) / 2
    nearest, normals = surface.closest(middles)

    # High enough to clear the face's corner where the path crosses an edge.
    top = 2 * lip + width + norm(nearest - middles).max()
    section = _groove_section(radius, width, top)

    # The channel runs on past both ends, where the wire bends out of it.
    onward = unit(points[[0, -1]] - points[[1, -2]])
    points[[0, -1]] += width / 2 * onward
    return extruded(points, normals, section, radius)


def _groove_section(radius: float, width: float, top: float) -> Array:
    """(6, 2) corners round the wire's centre. Floor and flanks touch the wire."""
    half_floor = radius * np.tan(np.pi / 8)  # as in a regular octagon
    half_width = width / 2
    flank_top = half_width - half_floor - radius
    right = np.array(
        [(half_floor, -radius), (half_width, flank_top), (half_width, top)]
    )
    left = right[::-1] * [-1, 1]
    return np.vstack([right, left])


def _distinct(points: Array, radius: float) -> Array:
    """A copy of the points, without steps that are too short to have a direction."""
    long_enough = norm(np.diff(points, axis=0)) > SHORTEST_STEP * radius
    return points[np.r_[True, long_enough]]


def extruded(points: Array, ups: Array, section: Array, radius: float) -> Manifold:
    """A section carried along a path.

    Args:
        points: (n, 3) the path.
        ups: (n − 1, 3) the direction of the section's y on each segment.
        section: (k, 2) its corners, counter-clockwise.
        radius: That of the ball which must fit in at a kink.
    """
    steps = np.diff(points, axis=0)
    tangents = unit(steps)
    bends = np.arccos(np.clip(dot(tangents[:-1], tangents[1:]), -1, 1))

    square = _rings(section, tangents, ups)  # for each segment
    mitred = _mitred_rings(section, tangents, ups, bends)  # for each inner point
    cuts = _cuts(steps, ups, bends, mitred)

    pieces = []
    for first, last in pairwise([0, *cuts, len(steps)]):
        inner = mitred[first : last - 1]
        rings = np.vstack([square[first][None], inner, square[last - 1][None]])
        pieces.append(_skinned(points[first : last + 1, None] + rings))

    ball = radius * sphere_points(BALL_POINTS)
    overlaps = radius / OVERLAPS_PER_RADIUS * tangents
    for after in cuts:
        before = after - 1
        corners = [
            square[before] - overlaps[before],
            square[before],
            square[after],
            square[after] + overlaps[after],
        ]
        if bends[before] > KINK:
            corners.append(ball)
        pieces.append(hull(points[after] + JOINT_WIDENING * np.vstack(corners)))
    return union(pieces)


def _rings(section: Array, tangents: Array, ups: Array) -> Array:
    """(n, k, 3) the section round the origin, at right angles to each tangent."""
    x_axes = unit(np.cross(ups, tangents))
    y_axes = np.cross(tangents, x_axes)
    return section @ np.stack([x_axes, y_axes], axis=1)


def _mitred_rings(section: Array, tangents: Array, ups: Array, bends: Array) -> Array:
    """(n − 2, k, 3) the rings where segments meet, as at a picture frame's corner.

    Each lies in the plane that halves the bend. It is stretched towards the inside and
    outside of the bend, so that both segments keep their full section.
    """
    before = tangents[:-1]
    after = tangents[1:]
    rings = _rings(section, unit(before + after), ups[:-1] + ups[1:])

    inward = unit(after - before)[:, None]
    stretch = 1 / np.cos(np.minimum(bends, KINK) / 2) - 1
    shifts = dot(rings, inward) * stretch[:, None]
    return rings + inward * shifts[..., None]


def _cuts(steps: Array, ups: Array, bends: Array, mitred: Array) -> Array:
    """The indices of the points at which one piece ends and the next begins."""
    lengths = norm(steps)
    shorter = np.minimum(lengths[:-1], lengths[1:])
    arriving = unit(steps)[:-1, None]
    leans = abs(dot(mitred, arriving)).max(axis=1)

    folded = leans > MOST_LEAN * shorter
    kinked = bends > KINK
    twisted = dot(ups[:-1], ups[1:]) < np.cos(KINK)
    laps = np.cumsum(bends) // MOST_TURNING
    turned_far = np.diff(laps, prepend=0) > 0
    return 1 + np.flatnonzero(folded | kinked | twisted | turned_far)


def _skinned(rings: Array) -> Manifold:
    """The solid through rings (n, k, 3), with flat ends."""
    count, sides, _ = rings.shape
    here = np.arange(count * sides).reshape(count, sides)
    beside = np.roll(here, -1, axis=1)

    # Two triangles for each side between two rings, and a fan of them on each end.
    lower = np.stack([here[:-1], beside[:-1], beside[1:]], axis=-1)
    upper = np.stack([here[:-1], beside[1:], here[1:]], axis=-1)
    fan = np.array([(0, k, k + 1) for k in range(1, sides - 1)])
    triangles = [
        lower.reshape(-1, 3),
        upper.reshape(-1, 3),
        here[0][fan[:, ::-1]],
        here[-1][fan],
    ]
    return solid_of(rings.reshape(-1, 3), np.vstack(triangles))
