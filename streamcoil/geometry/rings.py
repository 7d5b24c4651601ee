"""Ring-shaped surfaces, and the line that runs round inside one."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from streamcoil.geometry import polyline
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import edges_of
from streamcoil.support.arrays import Array, norm
from streamcoil.support.graphs import graph_of

CORE_POINTS = 96
# The line sinks from the surface in this many rounds. Its points move by this share of
# their depth in each, which cannot take them out again.
SINKING_ROUNDS = 60
SINKING_SHARE = 0.3
KEPT_DEPTH = 0.9  # when it is then smoothed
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
    lap = polyline.resample(_lap(vertices, edges, laps), np.inf, CORE_POINTS)
    feet, normals = surface.closest(lap[:-1])
    line = feet - FIRST_DEPTH * surface.size * normals

    for _ in range(SINKING_ROUNDS):
        deeper = line + SINKING_SHARE * (line - surface.project(line))
        line = _moved_if_deep(surface, line, deeper, 1.0)
        middles = (np.roll(line, 1, axis=0) + np.roll(line, -1, axis=0)) / 2
        line = _moved_if_deep(surface, line, (line + middles) / 2, KEPT_DEPTH)
    return np.vstack([line, line[:1]])


def _moved_if_deep(
    surface: Surface, points: Array, moved: Array, share: float
) -> Array:
    """The `moved` points (n, 3) m that keep this share of their depth, else the old."""
    is_deep = surface.signed_distance(moved) < share * surface.signed_distance(points)
    return np.where(is_deep[:, None], moved, points)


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
