"""Compiled searches for nearest points, and for points far from each other.

The *foot* of a point is the point of a surface that is nearest to it.
"""

import numpy as np

from streamcoil.geometry.box_tree import STACK_SIZE, TRIANGLES_PER_LEAF, BoxTree
from streamcoil.support.arrays import TINY, Array
from streamcoil.support.kernels import in_parallel, kernel
from streamcoil.support.vectors import Vector, along, clamped, cross, inner, minus, row

# Squared distances within this share of each other are a tie: the foot lies on an edge
# or a corner that several facets share. The facet that faces the point most squarely
# then gives the normal.
TIE = 1e-9
# Roughly the steps of one search, from which the number of threads is chosen.
WORK_PER_SEARCH = 300


def nearest_on_triangles(
    points: Array, corners: Array, normals: Array, tree: BoxTree
) -> tuple[Array, Array]:
    """The feet of points on a set of triangles.

    Args:
        points: (n, 3) m.
        corners: (m, 3, 3) m, of the triangles.
        normals: (m, 3) their unit normals.
        tree: The tree over them.

    Returns:
        The feet (n, 3) m, and the index (n,) of the triangle that holds each.
    """
    feet = np.empty_like(points)
    faces = np.empty(len(points), np.int64)

    def job(share: slice) -> None:
        _search_all(points[share], corners, normals, tree, feet[share], faces[share])

    in_parallel(job, len(points), WORK_PER_SEARCH)
    return feet, faces


@kernel
def _search_all(
    points: Array,
    corners: Array,
    normals: Array,
    tree: BoxTree,
    feet: Array,
    faces: Array,
) -> None:
    low, high, order, _ = tree
    for i in range(len(points)):
        point = row(points, i)
        faces[i] = _search(point, corners, normals, low, high, order, feet[i])


@kernel
def _search(
    point: Vector,
    corners: Array,
    normals: Array,
    low: Array,
    high: Array,
    order: Array,
    best_foot: Array,
) -> int:
    """The nearest triangle. The foot on it is written to `best_foot` (3,)."""
    best_square = np.inf
    best_height = -1.0
    best_face = 0

    first_leaf = len(low) // 2
    stack = np.ones(STACK_SIZE, np.int64)
    waiting = 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        if _square_to_box(point, low, high, node) > best_square * (1 + TIE):
            continue

        if node < first_leaf:
            # The nearer child goes on top, since it may rule out the other.
            nearer = 2 * node
            farther = nearer + 1
            to_second = _square_to_box(point, low, high, farther)
            if to_second < _square_to_box(point, low, high, nearer):
                nearer, farther = farther, nearer
            stack[waiting] = farther
            stack[waiting + 1] = nearer
            waiting += 2
            continue

        first_slot = (node - first_leaf) * TRIANGLES_PER_LEAF
        for slot in range(first_slot, first_slot + TRIANGLES_PER_LEAF):
            face = order[slot]
            normal = row(normals, face)
            foot = _foot_on_triangle(point, corners[face], normal)
            offset = minus(point, foot)
            square = inner(offset, offset)
            height = abs(inner(offset, normal))
            if _is_better(square, height, best_square, best_height):
                best_square = square
                best_height = height
                best_face = face
                best_foot[0], best_foot[1], best_foot[2] = foot
    return best_face


@kernel
def _is_better(
    square: float, height: float, best_square: float, best_height: float
) -> bool:
    """Whether a facet is nearer than the best, or as near and more squarely faced."""
    if square < best_square * (1 - TIE):
        return True
    return square <= best_square * (1 + TIE) and height > best_height


@kernel
def _foot_on_triangle(point: Vector, corners: Array, normal: Vector) -> Vector:
    """The foot on the triangle's plane or, if that lies beyond a side, on a side."""
    height = inner(minus(point, row(corners, 0)), normal)
    foot = along(point, normal, -height)

    best_square = np.inf
    for k in range(3):
        start = row(corners, k)
        side = minus(row(corners, (k + 1) % 3), start)
        offset = minus(point, start)
        if inner(cross(side, offset), normal) <= 0:
            fraction = inner(offset, side) / (inner(side, side) + TINY)
            on_side = along(start, side, clamped(fraction))
            gap = minus(point, on_side)
            square = inner(gap, gap)
            if square < best_square:
                best_square = square
                foot = on_side
    return foot


@kernel
def _square_to_box(point: Vector, low: Array, high: Array, node: int) -> float:
    """The squared distance to a node's box, which is zero inside it."""
    total = 0.0
    for axis in range(3):
        below = low[node, axis] - point[axis]
        above = point[axis] - high[node, axis]
        total += max(below, above, 0.0) ** 2
    return total


@kernel
def nearest_on_profile(points: Array, profile: Array) -> tuple[Array, Array]:
    """The feet of points on a polyline, all in the plane of r and z.

    Args:
        points: (n, 2) m.
        profile: (k, 2) m, the polyline.

    Returns:
        The feet (n, 2) m, and the unit normals (n, 2) to the polyline's right there.
    """
    feet = np.empty_like(points)
    normals = np.empty_like(points)
    for i in range(len(points)):
        best_square = np.inf
        best_height = -1.0
        for k in range(len(profile) - 1):
            # The segment and the point, both measured from the segment's start.
            start_r = profile[k, 0]
            start_z = profile[k, 1]
            dr = profile[k + 1, 0] - start_r
            dz = profile[k + 1, 1] - start_z
            r = points[i, 0] - start_r
            z = points[i, 1] - start_z

            t = clamped((r * dr + z * dz) / (dr * dr + dz * dz))
            square = (r - t * dr) ** 2 + (z - t * dz) ** 2
            if square > best_square * (1 + TIE):
                continue

            length = np.hypot(dr, dz)
            height = abs(r * dz - z * dr) / length
            if _is_better(square, height, best_square, best_height):
                best_square = square
                best_height = height
                feet[i, 0] = start_r + t * dr
                feet[i, 1] = start_z + t * dz
                normals[i, 0] = dz / length
                normals[i, 1] = -dr / length
    return feet, normals


@kernel
def farthest_points(
    candidates: Array, count: int, density: Array | None = None
) -> Array:
    """Pick evenly spread points: each is as far as can be from those before it.

    Args:
        candidates: (n, 3), in any unit.
        count: How many to pick.
        density: (n,) the wanted points per area at each candidate, on any scale.

    Returns:
        (count,) indices of candidates, starting with 0.
    """
    scale = np.ones(len(candidates)) if density is None else density
    chosen = np.zeros(count, np.int64)
    to_chosen = np.full(len(candidates), np.inf)  # scaled squares of distances

    # Separate columns let the inner loop vectorise.
    x = candidates[:, 0].copy()
    y = candidates[:, 1].copy()
    z = candidates[:, 2].copy()
    for k in range(1, count):
        last_x, last_y, last_z = row(candidates, chosen[k - 1])
        for i in range(len(x)):
            dx = x[i] - last_x
            dy = y[i] - last_y
            dz = z[i] - last_z
            square = dx**2 + dy**2 + dz**2
            to_chosen[i] = min(to_chosen[i], scale[i] * square)
        chosen[k] = to_chosen.argmax()
    return chosen
