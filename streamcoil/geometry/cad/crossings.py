"""Finding a place where a triangulated surface passes through itself.

Edges are tested against a tree of boxes. Each box is turned to fit one of its
triangles, because boxes along the axes would all overlap on the long slivers that CAD
programs draw on a tilted cylinder.
"""

from typing import NamedTuple

import numpy as np

from streamcoil.geometry.box_tree import STACK_SIZE
from streamcoil.support.arrays import Array, dot, norm, unit
from streamcoil.support.kernels import kernel
from streamcoil.support.vectors import Vector, along, cross, inner, minus, row

# A turned box costs more to build and to test than a plain one, so leaves hold more.
TRIANGLES_PER_LEAF = 8
# Boxes and triangles are widened by this share, so that rounding cannot hide a crossing
# that lies exactly on their border.
ROUNDING_MARGIN = 1e-9
# In place of an edge's index or a fraction of its length: there is no crossing.
MISS = -1


class _Tree(NamedTuple):
    """Turned boxes. Node 0 is the root, and node k has the children 2k + 1 and 2k + 2.

    Attributes:
        triangles: (m, 3), in the order of the leaves.
        frames: (nodes, 3, 3), whose rows are the axes of each box.
        bounds: (nodes, 3, 2), its least and greatest coordinate along each axis.
        leaf_starts: (leaves + 1,) the first triangle of each leaf, and then m.
    """

    triangles: Array
    frames: Array
    bounds: Array
    leaf_starts: Array


def find_crossing(vertices: Array, triangles: Array, edges: Array) -> Array | None:
    """A place where an edge meets a triangle with which it shares no vertex.

    Args:
        vertices: (n, 3), in any unit.
        triangles: (m, 3) indices of vertices.
        edges: (e, 2) indices of vertices.

    Returns:
        The point (3,), or None if there is no such place.
    """
    margin = ROUNDING_MARGIN * np.ptp(vertices, axis=0).max()
    tree = _build_tree(vertices, triangles, margin)
    edge, fraction = _first_hit(vertices, np.ascontiguousarray(edges), tree, margin)
    if edge == MISS:
        return None
    return np.array([1 - fraction, fraction]) @ vertices[edges[edge]]


def _build_tree(vertices: Array, triangles: Array, margin: float) -> _Tree:
    corners = vertices[triangles]
    own_frames = _frames(corners)
    count = len(triangles)
    depth = max(0, int(np.ceil(np.log2(count / TRIANGLES_PER_LEAF))))

    order = np.arange(count)
    frames = []
    bounds = []
    for level in range(depth + 1):
        nodes = 2**level
        cuts = np.arange(nodes + 1) * count // nodes
        starts = cuts[:-1]
        node_of = np.repeat(np.arange(nodes), np.diff(cuts))

        # Each box takes the frame of its middle triangle.
        middles = (starts + cuts[1:]) // 2
        level_frames = own_frames[order[middles]]
        local = corners[order] @ level_frames[node_of].transpose(0, 2, 1)
        frames.append(level_frames)
        bounds.append(_ranges(local.reshape(-1, 3), 3 * starts))

        # Sorting a node's triangles along its widest axis parts them in two.
        centres = local[:, 0] + local[:, 1] + local[:, 2]
        widest = np.ptp(_ranges(centres, starts), axis=-1).argmax(axis=1)
        positions = centres[np.arange(count), widest[node_of]]
        order = order[np.lexsort((positions, node_of))]

    return _Tree(
        triangles=triangles[order],
        frames=np.concatenate(frames),
        bounds=np.concatenate(bounds) + np.array([-margin, margin]),
        leaf_starts=cuts,
    )


def _frames(corners: Array) -> Array:
    """For each triangle, rows along its longest side, across it, and normal to it."""
    sides = np.roll(corners, -1, axis=1) - corners
    longest = norm(sides).argmax(axis=1)
    lengthwise = unit(sides[np.arange(len(sides)), longest])

    # A sliver's normal is inexact, so it is set at right angles to the side again.
    normal = np.cross(sides[:, 0], sides[:, 1])
    normal = unit(normal - dot(normal, lengthwise)[:, None] * lengthwise)
    across = np.cross(normal, lengthwise)
    return np.stack([lengthwise, across, normal], axis=1)


def _ranges(values: Array, starts: Array) -> Array:
    """(k, 3, 2) the least and greatest of values (n, 3), in runs from `starts` (k,)."""
    least = np.minimum.reduceat(values, starts)
    greatest = np.maximum.reduceat(values, starts)
    return np.stack([least, greatest], axis=-1)


@kernel
def _first_hit(
    vertices: Array, edges: Array, tree: _Tree, margin: float
) -> tuple[int, float]:
    """The first edge that meets a triangle, and the fraction of it at which it does."""
    triangles, frames, bounds, leaf_starts = tree
    first_leaf = len(frames) // 2
    stack = np.zeros(STACK_SIZE, np.int64)
    for edge in range(len(edges)):
        i = edges[edge, 0]
        j = edges[edge, 1]
        start = row(vertices, i)
        end = row(vertices, j)

        stack[0] = 0
        waiting = 1
        while waiting:
            waiting -= 1
            node = stack[waiting]
            if not _meets_box(start, end, frames, bounds, node):
                continue

            if node < first_leaf:
                stack[waiting] = 2 * node + 1
                stack[waiting + 1] = 2 * node + 2
                waiting += 2
                continue

            leaf = node - first_leaf
            for face in range(leaf_starts[leaf], leaf_starts[leaf + 1]):
                a = triangles[face, 0]
                b = triangles[face, 1]
                c = triangles[face, 2]
                if i in (a, b, c) or j in (a, b, c):
                    continue
                corners = (row(vertices, a), row(vertices, b), row(vertices, c))
                fraction = _piercing(start, end, corners, margin)
                if fraction >= 0:
                    return edge, fraction
    return MISS, 0.0


@kernel
def _meets_box(
    start: Vector, end: Vector, frames: Array, bounds: Array, node: int
) -> bool:
    """Whether some part of the segment is within the box's bounds on all three axes."""
    enter = 0.0
    leave = 1.0
    for k in range(3):
        axis = (frames[node, k, 0], frames[node, k, 1], frames[node, k, 2])
        first = inner(axis, start)
        last = inner(axis, end)
        low = bounds[node, k, 0]
        high = bounds[node, k, 1]
        if max(first, last) < low or min(first, last) > high:
            return False

        if first != last:
            at_low = (low - first) / (last - first)
            at_high = (high - first) / (last - first)
            enter = max(enter, min(at_low, at_high))
            leave = min(leave, max(at_low, at_high))
    return enter <= leave


@kernel
def _piercing(
    start: Vector, end: Vector, corners: tuple[Vector, Vector, Vector], margin: float
) -> float:
    """The fraction of a segment at which it passes through a triangle, or MISS.

    A segment that lies in the triangle's plane does not pass through it.
    """
    a, b, c = corners
    ab = minus(b, a)
    ac = minus(c, a)
    normal = cross(ab, ac)
    square = inner(normal, normal)

    start_height = inner(normal, minus(start, a))
    end_height = inner(normal, minus(end, a))
    descent = start_height - end_height
    on_one_side = start_height * end_height > 0
    if on_one_side or descent**2 <= margin**2 * square:
        return MISS

    # The segment meets the plane at a + u ab + v ac.
    fraction = start_height / descent
    hit = minus(along(start, minus(end, start), fraction), a)
    u = inner(cross(hit, ac), normal) / square
    v = inner(cross(ab, hit), normal) / square
    is_within = min(u, v, 1 - u - v) >= -ROUNDING_MARGIN
    return fraction if is_within else MISS
