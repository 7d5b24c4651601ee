"""Measures and connections of triangle meshes.

A mesh is given as `vertices` (n, 3) in m and `triangles` (m, 3), which index them.
Side i of a triangle runs from its corner i to the next. Two sides that coincide are
one edge.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from streamcoil.support.arrays import Array, dot, norm, unit
from streamcoil.support.graphs import graph_of

# Facets whose normals differ by more than this meet at an edge of the shape. Below it,
# they are taken to follow a curved face.
SHARP = np.radians(40)

# A weak pull towards the mean normal, for vertices that their facets leave free to
# slide, as on a flat face.
MITRE_REGULARISATION = 1e-3


def area_vectors(vertices: Array, triangles: Array) -> Array:
    """(m, 3) m²: each triangle's area times its unit normal."""
    a, b, c = vertices[triangles.T]
    return np.cross(b - a, c - a) / 2


def edges_of(triangles: Array) -> tuple[Array, Array]:
    """The edges (k, 2), lower vertex first, and (m, 3) the edge that each side is."""
    starts = triangles.astype(np.int64)
    ends = np.roll(triangles, -1, axis=1)

    # One number for each pair of vertices sorts much faster than the pairs.
    count = int(triangles.max(initial=0)) + 1
    keys = np.minimum(starts, ends) * count + np.maximum(starts, ends)
    distinct, sides = np.unique(keys, return_inverse=True)

    edges = np.column_stack(np.divmod(distinct, count))
    return edges, sides.reshape(-1, 3)


def rim_edges(triangles: Array) -> Array:
    """(k, 2) vertices of the edges that border one triangle only."""
    edges, sides = edges_of(triangles)
    uses = np.bincount(sides.ravel())
    return edges[uses == 1]


def folds(vertices: Array, triangles: Array) -> tuple[Array, Array]:
    """How sharply the surface bends between neighbouring triangles.

    Returns:
        The edges (k, 2) that two triangles share, and the angles (k,) in radians
        between their normals: positive where the surface is convex.
    """
    edges, sides = edges_of(triangles)
    edge_of_side = sides.ravel()

    # Sorting puts the two sides of an edge next to each other.
    order = np.argsort(edge_of_side, kind="stable")
    paired = np.flatnonzero(np.diff(edge_of_side[order]) == 0)
    shared = edge_of_side[order[paired]]
    one = order[paired] // 3
    other = order[paired + 1] // 3

    normals = unit(area_vectors(vertices, triangles))
    cosines = dot(normals[one], normals[other])
    angles = np.arccos(np.clip(cosines, -1, 1))

    # At a convex edge, each triangle lies behind the plane of the other.
    centres = vertices[triangles].mean(axis=1)
    behind = dot(centres[one] - centres[other], normals[one])
    return edges[shared], angles * np.sign(behind)


def corner_angles(vertices: Array, triangles: Array) -> Array:
    """(m, 3) the angle in radians at each corner of each triangle."""
    corners = vertices[triangles]
    leaving = unit(np.roll(corners, -1, axis=1) - corners)
    arriving = np.roll(leaving, 1, axis=1)
    return np.arccos(np.clip(-dot(leaving, arriving), -1, 1))


def vertex_mitres(vertices: Array, triangles: Array) -> Array:
    """(n, 3) the move of each vertex that lifts all its facets by one unit.

    The move m should have n · m = 1 for the normal n of each facet. That is solved by
    least squares, with each facet weighted by its angle at the vertex.
    """
    angles = corner_angles(vertices, triangles)
    normals = unit(area_vectors(vertices, triangles))
    weighted = angles[..., None] * normals[:, None]

    # The normal equations, one 3 × 3 system for each vertex.
    matrices = np.zeros((len(vertices), 3, 3))
    sums = np.zeros_like(vertices)
    np.add.at(matrices, triangles, weighted[..., None] * normals[:, None, None])
    np.add.at(sums, triangles, weighted)

    matrices += MITRE_REGULARISATION * np.eye(3)
    sums += MITRE_REGULARISATION * unit(sums)
    return np.linalg.solve(matrices, sums[..., None])[..., 0]


def components(edges: Array, count: int) -> Array:
    """(count,) labels from 0, equal for vertices that a chain of edges (k, 2) joins."""
    graph = graph_of(edges, np.ones(len(edges)), count)
    _, labels = connected_components(graph, directed=False)
    return labels


def curl_matrices(vertices: Array, triangles: Array) -> list[sparse.csr_array]:
    """From a stream function to its surface current K = ∇ψ × n.

    Returns:
        Three matrices (m, n) in 1/m. Applied to ψ in A at the vertices, they give Kx,
        Ky and Kz in A/m on the triangles.
    """
    corners = vertices[triangles]
    opposite_sides = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
    areas = norm(area_vectors(vertices, triangles))
    weights = opposite_sides / (2 * areas)[:, None, None]

    rows = np.repeat(np.arange(len(triangles)), 3)
    columns = triangles.ravel()
    shape = (len(triangles), len(vertices))
    return [
        sparse.csr_array((weights[..., axis].ravel(), (rows, columns)), shape=shape)
        for axis in range(3)
    ]


def bisect_long_edges(
    vertices: Array, triangles: Array, longest: float | Callable[[Array], Array]
) -> tuple[Array, Array]:
    """A mesh of the same surface, without cracks, with no edge over `longest` m.

    That may also be a function from the edges' middles (k, 3) m to lengths (k,) m.
    """
    while True:
        edges, sides = edges_of(triangles)
        starts, ends = vertices[edges.T]
        lengths = norm(starts - ends)
        limits = longest((starts + ends) / 2) if callable(longest) else longest
        too_long = lengths > limits
        if not too_long.any():
            return vertices, triangles

        # Ranks are compared, so that neighbours agree on which of two equals is longer.
        ranks = np.argsort(np.argsort(lengths))
        longest_side = ranks[sides].argmax(axis=1)
        longest_edge = sides[np.arange(len(sides)), longest_side]

        # An edge that is too long may have to wait for a longer one beside it.
        waiting = 0
        while waiting < too_long.sum():
            waiting = too_long.sum()
            too_long[longest_edge[too_long[sides].any(axis=1)]] = True

        # Split an edge only if it is the longest of all its triangles. No triangle is
        # then cut twice at once.
        votes = np.bincount(longest_edge, minlength=len(edges))
        uses = np.bincount(sides.ravel())
        split = (votes == uses) & too_long
        midpoints = vertices[edges[split]].mean(axis=1)
        new_vertex = len(vertices) + np.cumsum(split) - 1

        cut = np.flatnonzero(split[longest_edge])
        middle = new_vertex[longest_edge[cut]]
        halves = _halves(triangles[cut], longest_side[cut], middle)
        uncut = np.delete(triangles, cut, axis=0)
        triangles = np.vstack([uncut, halves])
        vertices = np.vstack([vertices, midpoints])


def _halves(triangles: Array, side: Array, middle: Array) -> Array:
    """Each triangle as two, parted at the vertex `middle` on that `side`."""
    each = np.arange(len(triangles))
    start = triangles[each, side]
    end = triangles[each, (side + 1) % 3]
    apex = triangles[each, (side + 2) % 3]

    first = np.column_stack([start, middle, apex])
    second = np.column_stack([middle, end, apex])
    return np.vstack([first, second])


def rim_crossings(edges: Array, clearance: Array) -> tuple[Array, Array, Array]:
    """Where edges cross a rim, on which the vertices' `clearance` (n,) would be zero.

    Returns:
        For each such edge, its end (k,) nearer to the rim, its other end (k,), and the
        share (k,) of the way between them at which the rim lies. The smallest shares
        come last. A vertex on several edges so takes its shortest move, because the
        last of several assignments to one place is the one that stays.
    """
    crossing = edges[clearance[edges].prod(axis=1) < 0]
    nearer_first = abs(clearance[crossing]).argsort(axis=1)
    near, far = np.take_along_axis(crossing, nearer_first, axis=1).T

    share = clearance[near] / (clearance[near] - clearance[far])
    order = np.argsort(-share)
    return near[order], far[order], share[order]


def without_collapsed(triangles: Array) -> Array:
    """The triangles (k, 3) whose three corners are different vertices."""
    differs = triangles != np.roll(triangles, 1, axis=1)
    return triangles[differs.all(axis=1)]


def without_unused_vertices(vertices: Array, triangles: Array) -> tuple[Array, Array]:
    """The vertices (k, 3) that triangles use, and the triangles (m, 3) renumbered."""
    used, renumbered = np.unique(triangles, return_inverse=True)
    return vertices[used], renumbered.reshape(-1, 3)
