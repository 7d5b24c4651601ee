"""Where rays first meet a set of triangles."""

import numpy as np

from streamcoil.geometry.box_tree import (
    STACK_SIZE,
    TRIANGLES_PER_LEAF,
    BoxTree,
)
from streamcoil.support.arrays import Array
from streamcoil.support.kernels import kernel
from streamcoil.support.vectors import Vector, cross, inner, minus, row

# Triangles and boxes are widened by this share, so that no ray slips between two.
ROUNDING_MARGIN = 1e-9
# In place of a triangle's index: the ray meets none.
MISS = -1


def first_exits(
    starts: Array, directions: Array, corners: Array, tree: BoxTree, longest: float
) -> tuple[Array, Array]:
    """Where rays from inside a solid leave it.

    Only the backs of triangles stop a ray, so one may start on the solid's surface.

    Args:
        starts: (n, 3) m.
        directions: (n, 3) unit vectors.
        corners: (m, 3, 3) m, of triangles that face outwards.
        tree: The tree over them.
        longest: In m, the distance at which a ray is given up.

    Returns:
        The distance (n,) m along each ray, and the triangle (n,) that it meets there.
        For a ray that meets none, they are `longest` and MISS.
    """
    distances = np.full(len(starts), longest)
    triangles = np.full(len(starts), MISS)
    _cast(starts, directions, corners, tree, distances, triangles)
    return distances, triangles


@kernel
def _cast(
    starts: Array,
    directions: Array,
    corners: Array,
    tree: BoxTree,
    distances: Array,
    triangles: Array,
) -> None:
    low, high, order, _ = tree
    first_leaf = len(low) // 2
    stack = np.empty(STACK_SIZE, np.int64)
    for ray in range(len(starts)):
        start = row(starts, ray)
        direction = row(directions, ray)

        stack[0] = 1
        waiting = 1
        while waiting:
            waiting -= 1
            node = stack[waiting]
            box = (row(low, node), row(high, node))
            if not _meets_box(start, direction, distances[ray], box):
                continue

            if node < first_leaf:
                stack[waiting] = 2 * node
                stack[waiting + 1] = 2 * node + 1
                waiting += 2
                continue

            first_slot = (node - first_leaf) * TRIANGLES_PER_LEAF
            for slot in range(first_slot, first_slot + TRIANGLES_PER_LEAF):
                distance = _distance_to_back(start, direction, corners[order[slot]])
                if 0 < distance < distances[ray]:
                    distances[ray] = distance
                    triangles[ray] = order[slot]


@kernel
def _meets_box(
    start: Vector, direction: Vector, length: float, box: tuple[Vector, Vector]
) -> bool:
    low, high = box
    margin = ROUNDING_MARGIN * length
    enter = 0.0
    leave = length
    for k in range(3):
        to_low = low[k] - margin - start[k]
        to_high = high[k] + margin - start[k]
        if direction[k] != 0:
            at_low = to_low / direction[k]
            at_high = to_high / direction[k]
            enter = max(enter, min(at_low, at_high))
            leave = min(leave, max(at_low, at_high))
        elif to_low > 0 or to_high < 0:
            return False
    return enter <= leave


@kernel
def _distance_to_back(start: Vector, direction: Vector, corners: Array) -> float:
    """Along the ray to the back of a triangle (3, 3); infinite if it misses that."""
    a = minus(row(corners, 0), start)
    b = minus(row(corners, 1), start)
    c = minus(row(corners, 2), start)

    # These are in proportion to the weights of the corners where the ray passes.
    u = inner(direction, cross(b, c))
    v = inner(direction, cross(c, a))
    w = inner(direction, cross(a, b))
    total = u + v + w
    if total <= 0 or min(u, v, w) < -ROUNDING_MARGIN * total:
        return np.inf
    return inner(a, cross(b, c)) / total
