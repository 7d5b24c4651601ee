"""Meshes of surfaces, with well-shaped triangles of a wanted size."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry.meshing.process import Mesher, native_mesher
from streamcoil.geometry.surfaces import Polyhedron, Revolved, Surface
from streamcoil.geometry.triangles import SHARP, area_vectors, bisect_long_edges, folds
from streamcoil.support.arrays import Array, unit

__all__ = [
    "AREA_PER_VERTEX",
    "MESHER_ALLOWANCE",
    "SHARP",
    "distance_to_sharp_edges",
    "mesh_surface",
    "native_mesher",
]

AREA_PER_VERTEX = 0.866  # in squared edges, for equilateral triangles: √3 / 2
MESHER_ALLOWANCE = 1.4  # the mesher takes an edge as a bound, and stays well below it

# Points that stand for each sharp edge when the distance to it is measured.
POINTS_PER_EDGE = 65
# A vertex on the axis is the tip of a cone if the z component of a normal next to it is
# below this, which is a slope of 8°. The pole of a smooth shape is flatter.
CONE_TIP_COSINE = 0.99

# Mmg takes long facets for samples of a smooth surface, and would make them bulge. So
# they are first cut to the surface's size over this.
SIZE_PER_FACET = 5
# A mesh may stray from the surface by this share of its longest wanted edge.
STRAY_SHARE = 0.1
# To stay that close, edges may shrink to the shortest wanted one over this.
MOST_SHRINKING = 4

# What the meshers get is scaled to the shape's size and rounded to these decimals. A
# shape then gets the very same mesh, whatever its size and place.
COORDINATE_DECIMALS = 9
SIZE_DECIMALS = 6


def mesh_surface(
    run: Mesher,
    surface: Surface,
    size_at: Callable[[Array], Array],
    fidelity: float = 1,
) -> tuple[Array, Array]:
    """Cover a surface with nearly equilateral triangles.

    Args:
        run: From `native_mesher`.
        surface: Closed or open.
        size_at: From points (n, 3) m to the wanted length (n,) m of the edges there.
            They come out shorter where the surface curves tightly.
        fidelity: Small details are followed more closely by this factor.

    Returns:
        Vertices (n, 3) m, which lie on the surface, and triangles (m, 3).
    """
    vertices, triangles = surface.local_triangulation
    if isinstance(surface, Polyhedron):
        longest = surface.size / SIZE_PER_FACET
        vertices, triangles = bisect_long_edges(vertices, triangles, longest)

    origin = surface.to_local(surface.centre)
    sizes = size_at(surface.to_world(vertices)) / surface.size
    tolerance = STRAY_SHARE * sizes.max() / fidelity
    smallest = sizes.min() / MOST_SHRINKING / np.sqrt(fidelity)
    mesh = run(
        "remesh",
        vertices=rounded_coordinates((vertices - origin) / surface.size),
        triangles=triangles,
        sizes=sizes.round(SIZE_DECIMALS),
        corners=_cone_tips(surface),
        tolerance=np.round(tolerance, SIZE_DECIMALS),
        smallest=np.round(smallest, SIZE_DECIMALS),
    )

    new_vertices = surface.to_world(mesh["vertices"] * surface.size + origin)
    return surface.project(new_vertices), mesh["triangles"]


def rounded_coordinates(scaled: Array) -> Array:
    """Points (n, 3) in units of a shape's size, without their rounding noise."""
    return scaled.round(COORDINATE_DECIMALS) + 0.0  # adding zero turns −0 into 0


def _cone_tips(surface: Surface) -> Array:
    """Vertices at the tips of cones. Mmg looks only for edges, and would blunt them."""
    if not isinstance(surface, Revolved):
        return np.zeros(0, int)

    vertices, triangles = surface.local_triangulation
    normals = unit(area_vectors(vertices, triangles))
    cosines = abs(normals[:, 2])
    off_axis = vertices[:, :2].any(axis=1)

    tips = []
    for vertex in np.flatnonzero(~off_axis):
        around = (triangles == vertex).any(axis=1)
        if cosines[around].min() < CONE_TIP_COSINE:
            tips.append(vertex)
    return np.array(tips, int)


def distance_to_sharp_edges(surface: Surface, points: Array) -> Array:
    """(n,) m from points (n, 3) m to the nearest sharp convex edge, or infinity."""
    vertices, triangles = surface.triangulation()
    edges, angles = folds(vertices, triangles)
    starts, ends = vertices[edges[angles > SHARP].T]
    on_edges = np.linspace(starts, ends, POINTS_PER_EDGE).reshape(-1, 3)
    distances, _ = KDTree(on_edges).query(points)
    return distances
