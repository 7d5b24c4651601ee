"""Recognising the walls that a Target shares with its Return."""

from typing import NamedTuple

import numpy as np

from streamcoil.geometry.approach import LEAST_GAP
from streamcoil.geometry.surfaces import Surface
from streamcoil.spec import Shape
from streamcoil.support.arrays import Array, dot
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place

# Walls within this share of the Target's size are one wall. That forgives the rounding
# in a CAD file, and is finer than any workshop.
FLUSH = 1e-4
# Walls face the same way if their normals agree this well. It allows for the facets of
# a mesh that stands for a round wall.
PARALLEL_COSINE = np.cos(np.radians(5))

WALL_SAMPLES = 3000
# A wall is at least this share of the Target's surface. Less is a touch at a point.
LEAST_WALL = 0.02
# Beside the shared walls, this share of their area may lie almost in them, as the start
# of a fillet does.
NEAR_PER_SHARED = 0.1

# The keys of a shape that say where its walls are.
PLACING_KEYS = ("length", "radius", "size", "radii", "position")


class _Comparison(NamedTuple):
    heights: Array  # (n,) m of the Target's points above the Return's surface
    is_shared: Array  # (n,) in a wall of the Return
    is_near: Array  # (n,) too near such a wall for a gap, but not in it


def shared_points(target: Surface, outer: Surface, count: int) -> tuple[Array, Array]:
    """Those of `count` even points of the Target that lie in the Return's walls.

    Returns:
        The points (k, 3) m, and the outward normals (k, 3) there.
    """
    points, normals = target.sample(count)
    is_shared = _compared(target, outer, points, normals).is_shared
    return points[is_shared], normals[is_shared]


def shares_walls(target: Surface, outer: Surface, shapes: tuple[Shape, Shape]) -> bool:
    """Whether the Target lies in a wound Return's surface over some area.

    Args:
        target: The Target's surface.
        outer: The Return's.
        shapes: The tables that describe the two, for advice.

    Raises:
        InputError: If some of their walls nearly coincide.
    """
    points, normals = target.sample(WALL_SAMPLES)
    heights, is_shared, is_near = _compared(target, outer, points, normals)
    if heights.max() > LEAST_GAP * target.size:
        return False  # it is not even inside

    if is_near.mean() > max(LEAST_WALL, NEAR_PER_SHARED * is_shared.mean()):
        near = np.flatnonzero(is_near)
        typical = near[np.argsort(abs(heights[near]))[len(near) // 2]]
        raise _not_flush(target, points[typical], heights[typical], shapes)
    return bool(is_shared.mean() > LEAST_WALL and heights.max() <= FLUSH * target.size)


def _compared(
    target: Surface, outer: Surface, points: Array, normals: Array
) -> _Comparison:
    _, outer_normals = outer.closest(points)
    heights = outer.signed_distance(points)
    is_parallel = dot(normals, outer_normals) > PARALLEL_COSINE
    is_flush = abs(heights) <= FLUSH * target.size
    is_close = abs(heights) < LEAST_GAP * target.size
    return _Comparison(
        heights=heights,
        is_shared=is_parallel & is_flush,
        is_near=is_parallel & is_close & ~is_flush,
    )


def _not_flush(
    target: Surface, point: Array, height: float, shapes: tuple[Shape, Shape]
) -> InputError:
    side = "outside" if height > 0 else "inside"
    how = f"make the two flush to within {millimetres(FLUSH * target.size)}"
    if keys := _nearly_equal_keys(*shapes, 2 * LEAST_GAP * target.size):
        how += f" by giving both the same {' and '.join(keys)}"
    return InputError(
        "target: its wall nearly coincides with the Return's, but lies "
        f"{millimetres(abs(height))} {side} it near {place(point)}. To share that "
        f"wall, {how}; otherwise leave a gap of at least "
        f"{millimetres(LEAST_GAP * target.size)}"
    )


def _nearly_equal_keys(one: Shape, other: Shape, within: float) -> list[str]:
    """The keys of two shapes in which some length differs, by less than `within` m."""
    keys = []
    for key in PLACING_KEYS:
        if hasattr(one, key) and hasattr(other, key):
            differences = abs(np.subtract(getattr(one, key), getattr(other, key)))
            if np.any((differences > 0) & (differences < within)):
                keys.append(key)
    return keys
