"""Paths of a few straight legs, which can be marked out with a tape measure."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.routing import End, Space, keeps_clear
from streamcoil.geometry.surface import Surface
from streamcoil.geometry.triangles import edges_of
from streamcoil.support.arrays import Array, norm, unit

# A frame turns from one end's direction to the other's in one of these many bends.
BENDS = (1, 2, 3, 4, 6, 8, 12, 16, 24)
# No bend is sharper than a right angle, give or take the ends' own tilt.
SHARPEST_BEND = np.radians(100)
# A frame's plane is turned about the line between its ends in this many steps.
PLANES = 16
# An end's direction may lean out of that plane, but must keep this much within it.
LEAST_IN_PLANE = 0.7
# Frames whose lengths differ by less than this share of the standoff count as equal.
EQUAL_LENGTH = 0.5

# A leg's clearance is tested at steps of the margin over this, up to so many.
STEPS_PER_MARGIN = 3
MOST_STEPS = 400
# Legs that meet at less than this angle count as one, and bends are rounded in steps
# of it.
SLIGHT_BEND = np.radians(15)
# A rounded corner takes at most this share of each leg.
MOST_ROUNDED_SHARE = 0.45


def frame(
    start: End,
    end: End,
    body: Surface,
    space: Space,
    standoff: float,
    highest: float = np.inf,
) -> Array | None:
    """The corners (n, 3) m of a plane frame round a body, from end to end on it.

    Its legs pass `standoff` m from the body, and there are as few as fit in the space.
    So on a box they follow the walls. No corner stands more than `highest` m off. It is
    None if no such frame keeps clear.
    """
    planes = list(_planes(start, end, body))
    for bends in BENDS:
        frames = [_frame(start, end, *plane, bends, standoff) for plane in planes]
        possible = [corners for corners in frames if corners is not None]
        grain = EQUAL_LENGTH * standoff
        possible.sort(key=lambda each: round(polyline.length(each) / grain))
        for corners in possible:
            is_low = body.signed_distance(corners).max() <= highest
            if is_low and _is_clear(corners, start, end, space, standoff):
                return corners
    return None


def _planes(start: End, end: End, body: Surface) -> Iterator[tuple[Array, Array]]:
    """Half-planes that are bounded by the line between the ends.

    Yields:
        The axes (2, 3) along that line and into the half-plane, and on those the
        coordinates (k, 2) m, from the start, of the section and then of the ends.
    """
    along = unit(end.point - start.point)
    # The first ones lie along the body's own axes.
    axes = body.rotation.T
    axis = axes[abs(axes @ along).argmin()]
    first = unit(axis - (axis @ along) * along)
    second = np.cross(along, first)

    vertices, triangles = body.triangulation()
    edges, _ = edges_of(triangles)
    offsets = vertices - start.point
    steps = sorted(range(PLANES), key=lambda step: step % (PLANES // 4) > 0)
    for angle in 2 * np.pi * np.array(steps) / PLANES:
        outward = np.cos(angle) * first + np.sin(angle) * second
        heights = (offsets @ np.cross(along, outward))[edges]
        crossing = (heights > 0).sum(axis=1) == 1
        one, other = heights[crossing].T
        shares = np.column_stack([-other, one]) / (one - other)[:, None]
        points = np.einsum("ke,kei->ki", shares, offsets[edges[crossing]])

        plane = np.array([along, outward])
        in_half = points[points @ outward > 0]
        ends = [np.zeros(3), end.point - start.point]
        yield plane, np.vstack([in_half, *ends]) @ plane.T


def _frame(
    start: End, end: End, plane: Array, section: Array, bends: int, standoff: float
) -> Array | None:
    """The legs lie on lines that pass the section at `standoff`, evenly turned."""
    leaving, arriving = plane @ start.direction, plane @ end.direction
    if min(norm(leaving), norm(arriving)) < LEAST_IN_PLANE:
        return None

    # Angles count from straight out of the line between the ends, towards the end.
    first, last = np.arctan2(*leaving), np.arctan2(*arriving)
    if not SLIGHT_BEND < last - first < bends * SHARPEST_BEND:
        return None
    angles = np.linspace(first, last, bends + 1)
    normals = np.column_stack([np.sin(angles), np.cos(angles)])
    offsets = (section @ normals.T).max(axis=0) + standoff

    feet = section[-2:]
    post_heights = offsets[[0, -1]] - (feet * normals[[0, -1]]).sum(axis=1)
    posts = feet + post_heights[:, None] * normals[[0, -1]]
    meetings = [
        np.linalg.solve(normals[k : k + 2], offsets[k : k + 2]) for k in range(bends)
    ]
    corners = np.vstack([feet[0], posts[0], *meetings, posts[1], feet[1]])
    return start.point + corners @ plane


def straightened(
    path: Array, start: End, end: End, space: Space, margin: float
) -> Array:
    """The corners (k, 3) m of few legs that keep clear as a smooth path (n, 3) does.

    The first and the last leg still stand nearly upright on their surfaces.
    """

    def is_allowed(first: int, last: int) -> bool:
        leg = path[[first, last]]
        way = unit(leg[1] - leg[0])
        leans_at_start = first == 0 and way @ start.direction < np.cos(SLIGHT_BEND)
        leans_at_end = last == final and -way @ end.direction < np.cos(SLIGHT_BEND)
        if leans_at_start or leans_at_end:
            return False
        return _is_clear(leg, start, end, space, margin)

    final = len(path) - 1
    kept = [0]
    while kept[-1] < final:
        here = kept[-1]
        ahead = (last for last in range(final, here + 1, -1) if is_allowed(here, last))
        kept.append(next(ahead, here + 1))
    return path[kept]


def _is_clear(
    corners: Array, start: End, end: End, space: Space, margin: float
) -> bool:
    step = max(margin / STEPS_PER_MARGIN, polyline.length(corners) / MOST_STEPS)
    return keeps_clear(polyline.subdivided(corners, step), start, end, space, margin)


def rounded(corners: Array, radius: float) -> Array:
    """A path (n, 3) m along legs, with bends of about `radius` m where they fit."""
    parts = [corners[:1]]
    legs = np.diff(corners, axis=0)
    for corner, (before, after) in zip(corners[1:-1], pairwise(legs), strict=True):
        angle = np.arccos(np.clip(unit(before) @ unit(after), -1, 1))
        room = MOST_ROUNDED_SHARE * min(norm(before), norm(after))
        reach = min(radius * np.tan(angle / 2), room)

        # A parabola that touches both legs is near enough to a circle.
        t = np.linspace(0, 1, int(angle / SLIGHT_BEND) + 2)[:, None]
        parts.append(
            corner + reach * (t**2 * unit(after) - (1 - t) ** 2 * unit(before))
        )
    return polyline.distinct(np.vstack([*parts, corners[-1]]))
