"""A source's *loads*: the integrals of its potential times each hat of the walls.

A current's potential is many-valued and slow to compute, so the loads are found from
its field alone, by integrating by parts. On a triangle with corners xᵢ, hats λᵢ and
mean potential ⟨ψ⟩, let fᵢ = B·(x − xᵢ). Then

    ⟨ψ λᵢ⟩ = (⟨ψ⟩ + ⟨fᵢ λᵢ⟩) / 3,

and the mean of ψ along the side opposite xᵢ is ⟨ψ⟩ − ⟨fᵢ⟩ / 2. Neighbours agree on the
side that they share, which fixes all the ⟨ψ⟩ but for one constant on each piece.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu
from scipy.spatial import KDTree

from streamcoil.magnetics.environment import Source
from streamcoil.magnetics.shields.quadrature import RULE_SITES, compound_rule
from streamcoil.magnetics.shields.walls import Walls
from streamcoil.support.arrays import TINY, Array, dot

# A triangle is cut up until its parts are at most this many times as long as their
# distance from the wire, which makes the loads good to 1e-6. Two limits keep the time
# to seconds: the parts of one side, and the pairs of a site and a point of the wire.
SIZE_PER_DISTANCE = 1.25
MOST_PARTS = 8
MOST_PAIRS = 3e9
PARTS_AT_ONCE = 10_000  # bounds the memory


@dataclass(frozen=True, eq=False)
class Loader:
    """Finds the loads on some walls."""

    walls: Walls

    def loads(self, source: Source, wire: Array | None = None) -> Array:
        """(n,) T m³, each piece's up to a constant potential.

        Args:
            source: The field of currents that do not encircle the metal.
            wire: (k, 3) m, points along those currents if they may be near the walls.
        """
        walls = self.walls
        means = np.empty(walls.triangles.shape)  # ⟨fᵢ⟩
        moments = np.empty(walls.triangles.shape)  # ⟨fᵢ λᵢ⟩
        parts = self._parts(wire)
        for chosen in _batches(parts):
            hats, weights = compound_rule(parts[chosen[0]])
            corners = walls.corners[chosen]
            sites = hats @ corners
            field = source(sites.reshape(-1, 3)).reshape(sites.shape)
            along = dot(field[:, :, None], sites[:, :, None] - corners[:, None])
            means[chosen] = weights @ along
            moments[chosen] = weights @ (along * hats)

        potentials = self._mean_potentials(means / 2)
        by_corner = walls.areas[:, None] * (potentials[:, None] + moments) / 3
        return np.bincount(walls.triangles.ravel(), by_corner.ravel())

    def _parts(self, wire: Array | None) -> Array:
        """(m,) into how many parts the sides of each triangle are cut."""
        walls = self.walls
        if wire is None:
            return np.ones(len(walls.triangles), int)
        tree = KDTree(wire, balanced_tree=False, compact_nodes=False)
        distances, _ = tree.query(
            walls.centres, eps=0.1, distance_upper_bound=walls.longest_sides.max()
        )
        parts = walls.longest_sides / (SIZE_PER_DISTANCE * distances + TINY)
        parts = np.ceil(parts).clip(1, MOST_PARTS).astype(int)

        affordable = MOST_PAIRS / len(wire) / len(RULE_SITES)
        while parts.max() > 1 and parts @ parts > affordable:
            parts = np.minimum(parts, parts.max() - 1)
        return parts

    def _mean_potentials(self, drops: Array) -> Array:
        """(m,) ⟨ψ⟩ that best fit the drops (m, 3) from each to its sides' means."""
        differences, solver = self._network
        values = solver.solve(differences.T @ (self._firmness * drops.ravel()))
        return values[: len(drops)]

    @cached_property
    def _firmness(self) -> Array:
        """(3 m,) how much each drop counts: a short one has a small error."""
        walls = self.walls
        return (walls.areas[:, None] * dot(walls.slopes, walls.slopes)).ravel()

    @cached_property
    def _network(self) -> tuple[sparse.csr_array, SuperLU]:
        """The matrix from the means on triangles and edges to drops, and its solver."""
        triangles = self.walls.triangles
        count = len(triangles)
        opposite = np.stack([np.roll(triangles, -k, axis=1) for k in (1, 2)], axis=-1)
        ends = np.sort(opposite.reshape(-1, 2), axis=1)
        edges, sides = np.unique(ends, axis=0, return_inverse=True)

        nodes = sparse.eye_array(count + len(edges), format="csr")
        own = np.repeat(np.arange(count), 3)
        differences = nodes[own] - nodes[count + sides.ravel()]

        _, grounded = np.unique(self.walls.pieces[triangles[:, 0]], return_index=True)
        matrix = differences.T @ sparse.diags_array(self._firmness) @ differences
        matrix += nodes[grounded].T @ nodes[grounded]
        return differences, splu(sparse.csc_array(matrix))


def _batches(parts: Array) -> Iterator[Array]:
    """The indices of triangles that are cut alike, a limited number at a time."""
    for count in np.unique(parts):
        alike = np.flatnonzero(parts == count)
        yield from np.array_split(alike, len(alike) * count**2 // PARTS_AT_ONCE + 1)
