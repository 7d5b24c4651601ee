"""The mesh of all the shields, and integrals over it.

Each vertex has a *hat function*, which is 1 there, falls linearly to 0 at its
neighbours, and is 0 beyond. A charge density is a sum of these.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu
from scipy.spatial import KDTree

from streamcoil.magnetics.shields.charges import Charges
from streamcoil.magnetics.shields.quadrature import RULE_SITES, RULE_WEIGHTS
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.assembly import assembled

# Within this many times its longest side, a triangle's charge is integrated exactly.
NEAR = 2.0
# Nested shields must see the same point charges as the space inside them does. Else
# they would let the difference through, which is more than they really leak.
NEAR_BETWEEN_SHIELDS = 0.7

TRIANGLES_AT_ONCE = 128  # bounds the memory while the coupling is assembled


@dataclass(frozen=True, eq=False)
class Walls:
    """Flat triangles on one or more shields.

    Attributes:
        vertices: (n, 3) m.
        triangles: (m, 3) indices of vertices.
        shields: (n,) the index of the shield that each vertex lies on.
    """

    vertices: Array
    triangles: Array
    shields: Array

    def of(self, shield: int) -> "Walls":
        """The mesh of one shield alone, whose vertices keep their order."""
        own = self.shields == shield
        triangles = self.triangles[own[self.triangles[:, 0]]]
        numbers = np.cumsum(own) - 1
        return Walls(self.vertices[own], numbers[triangles], np.zeros(own.sum(), int))

    @cached_property
    def corners(self) -> Array:
        """(m, 3, 3) m, of each triangle."""
        return self.vertices[self.triangles]

    @cached_property
    def _area_vectors(self) -> Array:
        a, b, c = self.corners.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def areas(self) -> Array:
        """(m,) m²."""
        return norm(self._area_vectors)

    @cached_property
    def normals(self) -> Array:
        """(m, 3) unit vectors."""
        return self._area_vectors / self.areas[:, None]

    @cached_property
    def centres(self) -> Array:
        """(m, 3) m."""
        return self.corners.mean(axis=1)

    @cached_property
    def longest_sides(self) -> Array:
        """(m,) m."""
        return norm(self.corners - np.roll(self.corners, 1, axis=1)).max(axis=1)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """The triangles (p,) nearest to points (p, 3) m, and how far (p,) in sides."""
        distances, triangles = self._tree.query(points)
        return triangles, distances / self.longest_sides[triangles]

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.centres)

    @cached_property
    def slopes(self) -> Array:
        """(m, 3, 3) 1/m, the gradient on each triangle of each corner's hat."""
        opposite = np.roll(self.corners, -2, axis=1) - np.roll(self.corners, -1, axis=1)
        turned = np.cross(self._area_vectors[:, None], opposite)
        return turned / (2 * self.areas**2)[:, None, None]

    @cached_property
    def mass(self) -> sparse.csr_array:
        """(n, n) m², the integrals of the products of two hats."""
        block = (1 + np.eye(3)) / 12
        blocks = self.areas[:, None, None] * block
        return assembled(blocks, self.triangles, len(self.vertices))

    @cached_property
    def pieces(self) -> Array:
        """(n,) labels from 0, equal for vertices on one connected piece of metal."""
        _, labels = connected_components(self.mass, directed=False)
        return labels

    def gradient(self, values: Array) -> Array:
        """(m, 3) per m on each triangle, of values (n,) at the vertices."""
        return np.einsum("mc,mci->mi", values[self.triangles], self.slopes)

    def spread(self, sources: Array) -> Array:
        """Solve −∇²u = f along the walls, with no flow across their rims.

        Args:
            sources: (n, ...) the integrals of f times each hat. They should add up to
                zero on each piece.

        Returns:
            (n, ...) u, which is zero at one vertex of each piece.
        """
        return self._grounded_stiffness.solve(sources)

    @cached_property
    def _grounded_stiffness(self) -> SuperLU:
        products = dot(self.slopes[:, :, None], self.slopes[:, None])
        blocks = self.areas[:, None, None] * products
        stiffness = assembled(blocks, self.triangles, len(self.vertices))

        # Without a net source, a leak to the ground carries nothing, but fixes u there.
        _, first_vertices = np.unique(self.pieces, return_index=True)
        leaks = np.zeros(len(self.vertices))
        leaks[first_vertices] = 1
        return splu(sparse.csc_array(stiffness + sparse.diags_array(leaks)))

    @cached_property
    def hats(self) -> Charges:
        """Each hat as a density of 1 T, in a column of its own."""
        ones = np.ones(self.triangles.shape)
        return Charges(self.corners, self.triangles, ones, NEAR * self.longest_sides)

    def potential(self, density: Array, points: Array) -> Array:
        """(p,) ψ in T m at points (p, 3) m, of a density (n,) T."""
        return self._charged(density).potentials(points)[0]

    def field(self, density: Array, points: Array) -> Array:
        """(p, 3) B in tesla at points (p, 3) m, of a density (n,) T."""
        return self._charged(density).fields(points)[0]

    def _charged(self, density: Array) -> Charges:
        one_column = np.zeros_like(self.triangles)
        return self.hats._replace(columns=one_column, weights=density[self.triangles])

    def add_coupling(self, matrix: Array) -> None:
        """Add (n, n) m³: the integral of each hat (rows) times each one's potential.

        It is symmetric but for the error of the integration. Averaging that away would
        lose accuracy, because the errors along a row cancel for a smooth density.
        """
        owners = self.shields[self.triangles[:, 0]]
        for shield in np.unique(owners):
            own = owners == shield
            reaches = np.where(own, NEAR, NEAR_BETWEEN_SHIELDS) * self.longest_sides
            hats = self.hats._replace(reaches=reaches)
            chunks = own.sum() // TRIANGLES_AT_ONCE + 1
            for chunk in np.array_split(np.flatnonzero(own), chunks):
                self._add_rows(matrix, hats, chunk)

    def _add_rows(self, matrix: Array, hats: Charges, chunk: Array) -> None:
        """Add the integrals over the triangles with these indices."""
        sites = RULE_SITES @ self.corners[chunk]
        potentials = hats.potentials(sites.reshape(-1, 3))
        by_site = potentials.reshape(-1, len(RULE_SITES))
        means = by_site @ (RULE_WEIGHTS[:, None] * RULE_SITES)

        rows, places = np.unique(self.triangles[chunk], return_inverse=True)
        areas = np.repeat(self.areas[chunk], 3)
        gather = sparse.csr_array((areas, (places.ravel(), np.arange(len(areas)))))
        matrix[rows] += gather @ means.reshape(len(potentials), -1).T
