"""Whether points lie inside a closed surface.

A ray from a point inside crosses the surface an odd number of times. The normal of the
nearest facet would not tell: beyond a sharp corner, a point can lie behind the planes
of some of the facets that meet there. Counting needs no normals, so slivers and facets
without area do not disturb it either.

A ray may run exactly through an edge or a vertex. It is still counted once, because a
coordinate of zero always counts as negative, and because two facets compute the same
numbers for the edge that they share.
"""

import numpy as np

from streamcoil.geometry.box_tree import STACK_SIZE, TRIANGLES_PER_LEAF, BoxTree
from streamcoil.support.arrays import Array
from streamcoil.support.kernels import in_parallel, kernel
from streamcoil.support.vectors import Vector, minus, row

# Roughly the steps for one ray, from which the number of threads is chosen.
WORK_PER_RAY = 100


def inside_triangles(points: Array, corners: Array, tree: BoxTree) -> Array:
    """Which points lie inside a closed mesh.

    Args:
        points: (n, 3) m.
        corners: (m, 3, 3) m, of all its triangles, even those without area.
        tree: The tree over them.

    Returns:
        (n,) true or false.
    """
    inside = np.empty(len(points), bool)

    def job(share: slice) -> None:
        _fill_inside(points[share], corners, tree, inside[share])

    in_parallel(job, len(points), WORK_PER_RAY)
    return inside


@kernel
def inside_profile(points: Array, profile: Array) -> Array:
    """Which points lie inside a closed surface of revolution.

    Args:
        points: (n, 2) m, their r and z.
        profile: (k, 2) m, a ring or a polyline from the axis to the axis.

    Returns:
        (n,) true or false.
    """
    inside = np.zeros(len(points), np.bool_)
    for i in range(len(points)):
        r = points[i, 0]
        z = points[i, 1]
        for k in range(len(profile) - 1):
            # The ray runs away from the axis.
            start = (profile[k, 1] - z, profile[k, 0] - r)
            end = (profile[k + 1, 1] - z, profile[k + 1, 0] - r)
            if _passes_above(start, end):
                inside[i] = not inside[i]
    return inside


@kernel
def _fill_inside(points: Array, corners: Array, tree: BoxTree, inside: Array) -> None:
    low, high, order, repeated = tree
    stack = np.empty(STACK_SIZE, np.int64)
    for i in range(len(points)):
        count = _crossings(row(points, i), corners, low, high, order, repeated, stack)
        inside[i] = count % 2 == 1


@kernel
def _crossings(
    point: Vector,
    corners: Array,
    low: Array,
    high: Array,
    order: Array,
    repeated: Array,
    stack: Array,
) -> int:
    """How many triangles the ray from the point along +z passes through."""
    x, y, z = point
    first_leaf = len(low) // 2
    count = 0

    stack[0] = 1
    waiting = 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        within_x = low[node, 0] <= x <= high[node, 0]
        within_y = low[node, 1] <= y <= high[node, 1]
        if not (within_x and within_y and z <= high[node, 2]):
            continue

        if node < first_leaf:
            stack[waiting] = 2 * node
            stack[waiting + 1] = 2 * node + 1
            waiting += 2
            continue

        first_slot = (node - first_leaf) * TRIANGLES_PER_LEAF
        for slot in range(first_slot, first_slot + TRIANGLES_PER_LEAF):
            face = order[slot]
            if not repeated[slot] and _is_overhead(point, corners, face):
                count += 1
    return count


@kernel
def _is_overhead(point: Vector, corners: Array, face: int) -> bool:
    """Whether the ray from the point along +z passes through a triangle."""
    triangle = corners[face]
    a = minus(row(triangle, 0), point)
    b = minus(row(triangle, 1), point)
    c = minus(row(triangle, 2), point)

    # The plane y = 0 holds the ray. It cuts the two sides at the corner that is alone
    # on its side of the plane, and so cuts the triangle in a segment.
    a_ahead = a[1] > 0
    b_ahead = b[1] > 0
    c_ahead = c[1] > 0
    if a_ahead == b_ahead == c_ahead:
        return False
    if b_ahead == c_ahead:
        return _passes_above(_cut(a, b), _cut(a, c))
    if a_ahead == c_ahead:
        return _passes_above(_cut(b, a), _cut(b, c))
    return _passes_above(_cut(c, a), _cut(c, b))


@kernel
def _cut(one: Vector, other: Vector) -> tuple[float, float]:
    """The x and z at which an edge passes y = 0, whichever end is given first."""
    weight = abs(other[1])
    other_weight = abs(one[1])
    total = weight + other_weight
    x = (weight * one[0] + other_weight * other[0]) / total
    z = (weight * one[2] + other_weight * other[2]) / total
    return x, z


@kernel
def _passes_above(start: tuple[float, float], end: tuple[float, float]) -> bool:
    """Whether a segment in a plane crosses the positive half of the second axis."""
    start_across, start_up = start
    end_across, end_up = end
    if (start_across > 0) == (end_across > 0):
        return False
    return abs(end_across) * start_up + abs(start_across) * end_up > 0
