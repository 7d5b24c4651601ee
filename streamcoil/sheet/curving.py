"""Bending the Return's tetrahedra to fit its surfaces.

A quadratic tetrahedron has a node in the middle of each edge, besides its corners.
Moving such a node onto the true surface bends the edge. That move is its *bulge*.
"""

from dataclasses import replace

import numpy as np
from skfem import ElementTetP2, MeshTet1, MeshTet2

from streamcoil.geometry.meshing.domain import Domain
from streamcoil.geometry.meshing.surface_mesh import SHARP
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import area_vectors, edges_of, folds
from streamcoil.sheet.boundary import Boundary
from streamcoil.support.arrays import Array, dot, norm, unit

NODES_PER_CELL = 10

# The middle of a sharp edge is pushed this share of the edge's length off the surface
# before it is projected. That is well beyond any bulge, yet near the same edge.
SHARP_EDGE_PUSH = 0.3

# Bending may squeeze no part of a tetrahedron below this share of its volume, which
# keeps it well short of turning inside out.
LEAST_VOLUME = 0.1
# Otherwise its bulges shrink by this factor: a few steps do, and none gives up much.
BULGE_SHRINKAGE = 0.6


def curved_mesh(domain: Domain) -> tuple[MeshTet2, Boundary, Boundary]:
    """The quadratic mesh of a Return, with its inner and its outer boundary."""
    straight = MeshTet1(domain.vertices.T.copy(), domain.tetrahedra.T.copy())
    mesh = MeshTet2.from_mesh(straight)
    nodes = mesh.doflocs.T
    cells = mesh.dofs.element_dofs.T

    inner, outer = _boundary_facets(straight, domain.on_inner)
    bulge = _bulge(nodes, outer, domain.outer)
    if domain.inner:
        bulge += _bulge(nodes, inner, domain.inner)
    nodes = nodes + _without_inversions(nodes, bulge, cells)

    curved = replace(mesh, doflocs=nodes.T.copy())
    return curved, Boundary(nodes, inner), Boundary(nodes, outer)


def curved_surface(vertices: Array, triangles: Array, surface: Surface) -> Boundary:
    """The facets of a closed surface, from its mesh of flat triangles."""
    edges, sides = edges_of(triangles)
    nodes = np.vstack([vertices, vertices[edges].mean(axis=1)])
    facets = np.hstack([triangles, len(vertices) + sides])
    return Boundary(nodes + _bulge(nodes, facets, surface), facets)


def _boundary_facets(mesh: MeshTet1, on_inner: Array) -> tuple[Array, Array]:
    """Six-node facets of the inner and outer surfaces, facing away from the Target."""
    vertices = mesh.p.T
    facets = mesh.boundary_facets()
    corners = mesh.facets.T[facets]
    is_inner = on_inner[corners[:, 0]]

    # An inner facet should face into its tetrahedron, and an outer one out of it.
    cells = mesh.t.T[mesh.f2t[0, facets]]
    into_cell = vertices[cells].mean(axis=1) - vertices[corners[:, 0]]
    faces_cell = dot(area_vectors(vertices, corners), into_cell) > 0
    backward = faces_cell != is_inner
    corners[backward] = corners[backward, ::-1]

    edges, sides = edges_of(corners)
    middles = _middle_nodes(mesh, edges)
    nodes = np.hstack([corners, middles[sides]])
    return nodes[is_inner], nodes[~is_inner]


def _middle_nodes(mesh: MeshTet1, edges: Array) -> Array:
    """(k,) the node in the middle of each edge (k, 2), whose lower vertex is first.

    scikit-fem numbers these nodes after the vertices, in the order of its own edges.
    """
    vertex_count = mesh.p.shape[1]
    to_key = np.array([vertex_count, 1], np.int64)  # one number for two vertices
    all_keys = np.sort(mesh.edges.T, axis=1) @ to_key
    order = np.argsort(all_keys)
    found = np.searchsorted(all_keys[order], edges @ to_key)
    return vertex_count + order[found]


def _bulge(nodes: Array, facets: Array, surface: Surface) -> Array:
    """(n, 3) m, the moves that put the facets' mid-side nodes on the surface."""
    corners = facets[:, :3]
    edges, sides = edges_of(corners)
    _, angles = folds(nodes, corners)  # one for every edge, as the surface is closed

    middles = np.zeros(len(edges), int)
    middles[sides] = facets[:, 3:]

    normals = unit(area_vectors(nodes, corners))
    bisectors = np.zeros((len(edges), 3))
    np.add.at(bisectors, sides, normals[:, None])

    # The chord of a curved sharp edge, such as a cylinder's rim, may lie in one of its
    # faces. Projecting would leave it there. From well outside, the edge is nearest.
    lengths = norm(nodes[edges[:, 0]] - nodes[edges[:, 1]])
    is_sharp = abs(angles) > SHARP
    push = np.where(is_sharp, SHARP_EDGE_PUSH * np.sign(angles), 0) * lengths
    pushed = nodes[middles] + push[:, None] * unit(bisectors)

    bulge = np.zeros_like(nodes)
    bulge[middles] = surface.project(pushed) - nodes[middles]
    return bulge


def _without_inversions(nodes: Array, bulge: Array, cells: Array) -> Array:
    """The bulge, flattened wherever it would turn a thin tetrahedron inside out."""
    element = ElementTetP2()
    places = element.doflocs.T
    gradients = np.array(
        [element.lbasis(places, node)[1] for node in range(NODES_PER_CELL)]
    )
    bent = cells[bulge[cells].any(axis=(1, 2))]

    def volumes(positions: Array) -> Array:
        """(m, 10) the Jacobian determinant at each node of each bent tetrahedron."""
        a, b, c = np.einsum("kdq,mki->dmqi", gradients, positions[bent], optimize=True)
        return dot(a, np.cross(b, c))

    straight = volumes(nodes)
    bulge = bulge.copy()
    while True:
        shares = volumes(nodes + bulge) / straight
        crushed = shares.min(axis=1) < LEAST_VOLUME
        if not crushed.any():
            return bulge
        bulge[bent[crushed]] *= BULGE_SHRINKAGE
