"""Meshing shields for the boundary-element method."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry.meshing.process import Mesher, native_mesher
from streamcoil.geometry.meshing.surface_mesh import (
    AREA_PER_VERTEX,
    MESHER_ALLOWANCE,
    mesh_surface,
)
from streamcoil.geometry.shields.rims import graded, rim_moves, with_holes
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surface import Surface
from streamcoil.geometry.triangles import area_vectors, bisect_long_edges, vertex_mitres
from streamcoil.magnetics.shields.quadrature import RULE_SITES, RULE_WEIGHTS
from streamcoil.magnetics.shields.walls import Walls
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.errors import InputError

# An edge is at most these shares of a shield's size and of its distance from the coil.
EDGE_PER_SIZE = 0.12
EDGE_PER_DISTANCE = 0.5
EDGE_PER_RADIUS = 0.7  # at a hole, whose rim then has about a dozen sides

# The shortest edges are lengthened until there are no more vertices than this for one
# shield, and than this more for each further one. That takes seconds to solve. Holes
# and rims come on top, and refinement multiplies them, up to the third figure.
USUAL_VERTICES = 2600
FURTHER_VERTICES = 700
MOST_REFINED_VERTICES = 7500
MOST_VERTICES = 11_000  # whose dense matrix takes 1 GB

# The shortest edge is sought among these shares of that of an even mesh.
FLOOR_SHARES = np.geomspace(0.01, 1, 100)
# If the mesher makes more than this many times the vertices expected, it tries again.
MOST_EXCESS = 1.2
MESHER_TRIES = 3
SLACK = 2  # an edge is halved if it is this many times as long as wanted
SIZE_SAMPLES = 1000  # enough to count a mesh's vertices beforehand

# From points (n, 3) m to the length (n,) m of the edges that is wanted there.
Sizes = Callable[[Array], Array]


def mesh_walls(shields: Sequence[Shield], coil: Array, refinement: float = 1) -> Walls:
    """One mesh of all the shields, which is finer near the coil and at holes and rims.

    Args:
        shields: At least one.
        coil: (k, 3) m, points all over the winding and the region.
        refinement: Divides the length of the edges, as far as can be afforded.

    Raises:
        InputError: If holes and details need too many vertices.
    """
    tree = KDTree(coil)

    def wanted(shield: Shield, points: Array) -> Array:
        distances, _ = tree.query(points)
        longest = EDGE_PER_SIZE * shield.surface.size
        return np.minimum(EDGE_PER_DISTANCE * distances, longest)

    samples = [wanted(each, each.surface.sample(SIZE_SAMPLES)[0]) for each in shields]
    shortest = _shortest_affordable(shields, samples)

    unrefined = _count(shields, samples, shortest)
    refinement = min(refinement, np.sqrt(MOST_REFINED_VERTICES / unrefined))

    def edge_lengths(shield: Shield, points: Array) -> Array:
        return np.maximum(wanted(shield, points), shortest) / refinement

    with native_mesher() as run:
        meshes = [_meshed(run, each, partial(edge_lengths, each)) for each in shields]

    counts = [len(vertices) for vertices, _ in meshes]
    _check_count(sum(counts))
    starts = np.cumsum([0, *counts])
    return Walls(
        vertices=np.vstack([vertices for vertices, _ in meshes]),
        triangles=np.vstack([mesh[1] + starts[k] for k, mesh in enumerate(meshes)]),
        shields=np.repeat(np.arange(len(meshes)), counts),
    )


def _vertex_count(surface: Surface, edges: Array) -> float:
    """About how many vertices it takes, from the edges (k,) m at even samples."""
    return float(surface.area * np.mean(edges**-2) / AREA_PER_VERTEX)


def _count(shields: Sequence[Shield], edges: list[Array], shortest: float) -> float:
    return sum(
        _vertex_count(shield.surface, np.maximum(its, shortest))
        for shield, its in zip(shields, edges, strict=True)
    )


def _shortest_affordable(shields: Sequence[Shield], edges: list[Array]) -> float:
    budget = USUAL_VERTICES + FURTHER_VERTICES * (len(shields) - 1)
    area = sum(shield.surface.area for shield in shields)
    if_even = np.sqrt(area / AREA_PER_VERTEX / budget)
    trials = if_even * FLOOR_SHARES
    return next(each for each in trials if _count(shields, edges, each) <= budget + 1)


def _check_count(count: int) -> None:
    if count > MOST_VERTICES:
        raise InputError(
            f"shield: these walls need {count} vertices, and the limit is "
            f"{MOST_VERTICES}; lower mesh.refinement, or leave out small holes, small "
            "details or the outermost shields"
        )


def _meshed(run: Mesher, shield: Shield, edge_lengths: Sizes) -> tuple[Array, Array]:
    surface = shield.surface
    vertices, triangles = _even_mesh(run, surface, edge_lengths)

    # The mesher knows the wanted lengths only at the vertices that it is given, which
    # may miss a small coil.
    def longest(points: Array) -> Array:
        return SLACK * edge_lengths(points)

    vertices, triangles = bisect_long_edges(vertices, triangles, longest)
    vertices, triangles = with_holes(shield, vertices, triangles, EDGE_PER_RADIUS)
    moves = _facet_moves(shield, vertices, triangles)
    moves += rim_moves(shield, vertices, triangles)
    return graded(vertices + moves, triangles)


def _even_mesh(
    run: Mesher, surface: Surface, edge_lengths: Sizes
) -> tuple[Array, Array]:
    """A mesh without holes, of hardly more vertices than those lengths imply."""
    samples, _ = surface.sample(SIZE_SAMPLES)
    expected = _vertex_count(surface, edge_lengths(samples))
    allowance = MESHER_ALLOWANCE

    def asked(points: Array) -> Array:
        return allowance * edge_lengths(points)

    for _ in range(MESHER_TRIES):
        vertices, triangles = mesh_surface(run, surface, asked)
        excess = len(vertices) / expected
        if excess < MOST_EXCESS:
            break
        allowance *= min(np.sqrt(excess), MOST_EXCESS)
    return vertices, triangles


def _facet_moves(shield: Shield, vertices: Array, triangles: Array) -> Array:
    """(n, 3) m, after which the flat triangles lie on a curved wall on average.

    With its vertices on the wall, a mesh would be too small by about 1e-3.
    """
    sites = (RULE_SITES @ vertices[triangles]).reshape(-1, 3)
    to_wall = (shield.surface.project(sites) - sites).reshape(len(triangles), -1, 3)
    areas = area_vectors(vertices, triangles)
    volumes = dot(RULE_WEIGHTS @ to_wall, areas)

    corners = triangles.ravel()
    vertex_volumes = np.bincount(corners, np.repeat(volumes, 3))
    heights = vertex_volumes / np.bincount(corners, np.repeat(norm(areas), 3))
    return heights[:, None] * vertex_mitres(vertices, triangles)
