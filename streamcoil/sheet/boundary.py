"""One curved boundary of the Return: integrals over it, and a fine mesh of it.

A *facet* is a curved triangle with six nodes. Each node has a quadratic *shape
function* φ, which is 1 at that node and 0 at all the others.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature

from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.assembly import assembled

NODES_PER_FACET = 6

# Integrals are exact for polynomials of this degree. That covers two shape functions
# times the area vector, which is quadratic too.
QUADRATURE_ORDER = 6

# Random labels come from so wide a range that two sums of them never agree by chance.
LABEL_RANGE = 2**63


class _Quadrature(NamedTuple):
    """The q points on each of m facets at which integrands are sampled."""

    shape_values: Array  # (6, q), the same on every facet
    points: Array  # (m, q, 3) m
    area_vectors: Array  # (m, q, 3) m², the piece of surface that each stands for


@dataclass(frozen=True, eq=False)
class Boundary:
    """A closed surface of facets, which face away from the Target.

    Attributes:
        nodes: (n, 3) m, all the nodes of the Return, on this boundary or not.
        facets: (m, 6) the three corners, then the middles of sides 01, 12 and 20.
    """

    nodes: Array
    facets: Array

    @cached_property
    def _quadrature(self) -> _Quadrature:
        places, weights = get_quadrature(ElementTriP2.refdom, QUADRATURE_ORDER)
        values, gradients = _shape_functions(places)
        facet_nodes = self.nodes[self.facets]
        tangents = np.einsum("kdq,mki->dmqi", gradients, facet_nodes)
        return _Quadrature(
            shape_values=values,
            points=values.T @ facet_nodes,
            area_vectors=np.cross(*tangents) * weights[:, None],
        )

    @property
    def points(self) -> Array:
        """(m q, 3) m, where `flux` needs the field."""
        return self._quadrature.points.reshape(-1, 3)

    @property
    def area_vectors(self) -> Array:
        """(m q, 3) m², the piece of surface that each of the `points` stands for."""
        return self._quadrature.area_vectors.reshape(-1, 3)

    def at_points(self, values: Array) -> Array:
        """(m q, ...) values at the `points`, from those (n, ...) at the nodes."""
        shape_values = self._quadrature.shape_values
        by_facet = np.einsum("kq,mk...->mq...", shape_values, values[self.facets])
        return by_facet.reshape(-1, *values.shape[1:])

    def flux(self, field: Array) -> Array:
        """(n,) ∫ φ field·dS for each node, from the field (m q, 3) at `points`."""
        values, _, areas = self._quadrature
        at_points = dot(field.reshape(areas.shape), areas)
        by_facet = at_points @ values.T
        return np.bincount(self.facets.ravel(), by_facet.ravel(), len(self.nodes))

    def mass(self) -> sparse.csr_array:
        """(n, n) ∫ φ φ′ dS in m² for each pair of nodes: the mass matrix."""
        values, _, areas = self._quadrature
        blocks = np.einsum("aq,bq,mq->mab", values, values, norm(areas))
        return assembled(blocks, self.facets, len(self.nodes))

    def subdivided(self, parts: int) -> tuple[sparse.csr_array, Array]:
        """A fine mesh of flat triangles, from cutting each side of a facet in `parts`.

        Returns:
            The matrix (v, n) that interpolates values at the nodes to the new
            vertices, and the new triangles (t, 3).
        """
        lattice, cells = _lattice(parts)
        vertex_numbers, first_seen = self._number_vertices(lattice)

        # Each vertex is interpolated in the first facet that holds it.
        facet, place = np.divmod(first_seen, len(lattice))
        values, _ = _shape_functions(lattice[:, 1:].T / parts)
        weights = values.T[place]
        rows = np.repeat(np.arange(len(facet)), NODES_PER_FACET)
        columns = self.facets[facet].ravel()
        interpolation = sparse.csr_array(
            (weights.ravel(), (rows, columns)),
            shape=(len(facet), len(self.nodes)),
        )

        triangles = vertex_numbers[:, cells].reshape(-1, 3)
        return interpolation, triangles

    def _number_vertices(self, lattice: Array) -> tuple[Array, Array]:
        """Number the k lattice points of all facets, so that shared ones count once.

        Returns:
            Their numbers (m, k), and (v,) the flat index at which each first occurs.
        """
        # Every node gets a random label, and a lattice point's key is the weighted sum
        # of its facet's corner labels. Neighbours then give a shared point one key.
        random = np.random.default_rng(0)
        labels = random.integers(LABEL_RANGE, size=len(self.nodes), dtype=np.uint64)
        corners = self.facets[:, :3]
        keys = labels[corners] @ lattice.T.astype(np.uint64)
        _, first_seen, by_key = np.unique(keys, return_index=True, return_inverse=True)

        # Number them in the order of their appearance, which owes nothing to chance.
        order = np.argsort(first_seen)
        numbers = np.argsort(order)[by_key.reshape(keys.shape)]
        return numbers, first_seen[order]


def _shape_functions(places: Array) -> tuple[Array, Array]:
    """Values (6, q) and gradients (6, 2, q) at places (2, q) of the unit triangle."""
    element = ElementTriP2()
    by_node = [element.lbasis(places, node) for node in range(NODES_PER_FACET)]
    values, gradients = zip(*by_node, strict=True)
    return np.array(values), np.array(gradients)


def _lattice(parts: int) -> tuple[Array, Array]:
    """A regular grid over one triangle.

    Returns:
        Its points (k, 3), as whole-number weights on the corners that sum to `parts`,
        and the small triangles (parts², 3) between them.
    """
    index: dict[tuple[int, int], int] = {}
    for i in range(parts + 1):
        for j in range(parts + 1 - i):
            index[i, j] = len(index)

    upright = []
    inverted = []
    for (i, j), here in index.items():
        if i + j < parts:
            right = index[i + 1, j]
            above = index[i, j + 1]
            upright.append((here, right, above))
            if i + j < parts - 1:
                inverted.append((right, index[i + 1, j + 1], above))

    weights = [(parts - i - j, i, j) for i, j in index]
    return np.array(weights), np.array(upright + inverted)
