"""Ring-shaped surfaces, and the line that runs round inside one."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from streamcoil.geometry import polyline
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import edges_of
from streamcoil.support.arrays import Array, norm, sphere_points
from streamcoil.support.graphs import graph_of

CORE_POINTS = 96
# The line sinks from the surface in rounds. In each, its points try some directions and
# go this share of their depth, which cannot take them out again.
SINKING_SHARES = np.geomspace(0.9, 0.1, 30)
SINKING_DIRECTIONS = 30
FIRST_DEPTH = 2e-3  # of the surface's size


def has_holes(surface: Surface) -> bool:
    """Whether a closed surface is a ring, or has even more holes (Euler's formula)."""
    vertices, triangles = surface.local_triangulation
    edges, _ = edges_of(triangles)
    return len(vertices) - len(edges) + len(triangles) < 2


def core_line(surface: Surface, vertices: Array, edges: Array, laps: Array) -> Array:
    """A closed line (n, 3) m that goes once round a ring, deep inside it.

    Args:
        surface: The ring.
        vertices: (v, 3) m, of a mesh on it.
        edges: (k, 2) of that mesh.
        laps: (k,) whole numbers, whose sum along a closed way over the edges is how
            often that goes round.
    """
    line = _lap(vertices, edges, laps)
    moves = np.vstack([np.zeros(3), sphere_points(SINKING_DIRECTIONS)])
    for share in SINKING_SHARES:
        line = polyline.resample(line, np.inf, CORE_POINTS)[:-1]
        depths = np.maximum(-surface.signed_distance(line), FIRST_DEPTH * surface.size)
        trials = line[:, None] + share * depths[:, None, None] * moves
        heights = surface.signed_distance(trials.reshape(-1, 3)).reshape(len(line), -1)
        line = trials[np.arange(len(line)), heights.argmin(axis=1)]
        line = np.vstack([line, line[:1]])
    return line


def _lap(vertices: Array, edges: Array, laps: Array) -> Array:
    """A short closed way (n, 3) m over the edges, which goes round once."""
    lengths = norm(np.subtract(*vertices[edges.T]))
    uncut = graph_of(edges[laps == 0], lengths[laps == 0], len(vertices))
    # One edge crosses the cut, and the rest of the way keeps off it.
    start, end = edges[np.flatnonzero(abs(laps) == 1)[0]]
    _, towards_end = dijkstra(
        uncut, directed=False, indices=end, return_predecessors=True
    )
    way = [start]
    while way[-1] != end:
        way.append(towards_end[way[-1]])
    return vertices[[*way, start]]
