"""Bounding how much is drawn, whatever the size of the coil."""

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.shields.rims import with_holes
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surfaces import Polyhedron, Surface
from streamcoil.model.wire import Wire
from streamcoil.support.arrays import Array

# These keep report.html to a few megabytes, which a browser can still turn smoothly.
MOST_POINTS = 100_000
MOST_TRIANGLES = 30_000

# A bend of more than this many radians is a corner, which thinning must not cut off.
CORNER_ANGLE = 1
# A merged mesh has two triangles to a vertex, and a surface that runs aslant passes
# through about one and a half cells of a grid for each cell face of its area.
TRIANGLES_PER_CELL_FACE = 3
EDGE_PER_RADIUS = 0.2  # at a hole in a shield, so that it looks round


def thinned(wire: Wire, most: int = MOST_POINTS) -> Wire:
    """The wire through about `most` of its points, with corners and ends of parts.

    The points are spaced so that all chords stray equally far from the true wire.
    """
    if len(wire.points) <= most:
        return wire

    # A chord strays by the square of its share of this running sum.
    angles, steps = polyline.turning(wire.points)
    straying = np.cumsum(np.r_[0, np.sqrt(angles * steps), 0])
    chord_numbers = np.floor(straying * most / straying[-1])
    keep = np.diff(chord_numbers, prepend=-1) > 0

    keep[1:-1] |= angles > CORNER_ANGLE
    for _, run in wire.runs():
        keep[run.start] = True
        keep[run.stop - 1] = True
    keep[1:] |= np.diff(wire.layer_indices) != 0
    return wire.keeping(keep)


def drawable_mesh(surface: Surface) -> tuple[Array, Array]:
    """Vertices (n, 3) in m, and not much more than MOST_TRIANGLES triangles (m, 3).

    A finer mesh is coarsened by merging the vertices in each cell of a cubic grid.
    """
    vertices, triangles = surface.triangulation()
    if len(triangles) <= MOST_TRIANGLES:
        return vertices, triangles

    side = np.sqrt(TRIANGLES_PER_CELL_FACE * surface.area / MOST_TRIANGLES)
    cells = np.floor((vertices - vertices.min(axis=0)) / side).astype(int)
    cell_numbers = np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)
    _, merged = np.unique(cell_numbers, return_inverse=True)

    counts = np.bincount(merged)
    means = [np.bincount(merged, column) / counts for column in vertices.T]

    triangles = merged[triangles]
    collapsed = (triangles == np.roll(triangles, 1, axis=1)).any(axis=1)
    return np.column_stack(means), triangles[~collapsed]


def drawable_shield(shield: Shield) -> Surface:
    """Its surface, with the holes cut out."""
    if not shield.holes:
        return shield.surface
    mesh = drawable_mesh(shield.surface)
    vertices, triangles = with_holes(shield, *mesh, EDGE_PER_RADIUS)
    return Polyhedron(vertices=vertices, triangles=triangles)


def drawable_corners(surface: Surface) -> Array:
    """(m, 3, 3) m, the corners of the triangles of `drawable_mesh`."""
    vertices, triangles = drawable_mesh(surface)
    return vertices[triangles]
