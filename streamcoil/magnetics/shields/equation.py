"""The charge that a source draws on the walls, by Galerkin's method.

Along a wall of thickness t runs the flux −κ ∇ψ per unit of width, where the *permeance*
is κ = (μr − 1) t. Where flux leaves the wall there is charge: κ ∇²ψ = 4π σ. And ψ is
the potential of the source plus that of the charges. An ideal wall has an infinite κ,
and so is at one potential. No piece of metal has a net charge.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from streamcoil.magnetics.shields.walls import Walls
from streamcoil.support.arrays import Array, norm

COLUMNS_AT_ONCE = 500  # bounds the memory while the walls' resistance is added


@dataclass(frozen=True, eq=False)
class WallEquation:
    """From loads to charge densities. Building it is slow; each solve is quick.

    Attributes:
        walls: The mesh, with n vertices.
        permeances: (k,) m, of each shield; infinite for an ideal one.
    """

    walls: Walls
    permeances: Array

    def density(self, loads: Array) -> Array:
        """(n, ...) σ in T, for the loads (n, ...) in T m³ of one or more sources."""
        count = len(loads)
        known = np.zeros((len(self._factors[1]), *loads.shape[1:]), order="F")
        known[:count] = -loads
        solved = lu_solve(
            self._factors, known, trans=1, overwrite_b=True, check_finite=False
        )
        return solved[:count]

    def flux_potential(self, density: Array) -> Array:
        """(n, ...) κ ψ in T m², whose gradient is minus the flux along the wall."""
        return -4 * np.pi * self.walls.spread(self.walls.mass @ density)

    def wall_loads(self, density: Array) -> Array:
        """(n, ...) T m³, the loads of the walls' own potential ψ, up to constants."""
        potential = self.flux_potential(density).T / self._vertex_permeances
        return self.walls.mass @ potential.T

    def field_along(self, density: Array) -> Array:
        """(m, 3) T, the field along each triangle, in the air beside it."""
        potential = self.flux_potential(density) / self._vertex_permeances
        return -self.walls.gradient(potential)

    def flux(self, density: Array) -> Array:
        """(n,) T m, the flux along the wall at each vertex, per unit of width."""
        walls = self.walls
        by_triangle = norm(walls.gradient(self.flux_potential(density)))

        corners = walls.triangles.ravel()
        sums = np.bincount(corners, np.repeat(walls.areas * by_triangle, 3))
        return sums / np.bincount(corners, np.repeat(walls.areas, 3))

    def softening(self, density: Array, shield: int) -> Array:
        """(n,) T, the change of a density per relative change of one permeance."""
        its_loads = self.wall_loads(density) * (self.walls.shields == shield)
        return self.density(its_loads)

    @property
    def _vertex_permeances(self) -> Array:
        return self.permeances[self.walls.shields]

    @cached_property
    def _factors(self) -> tuple[Array, Array]:
        """The LU factors of the whole matrix's transpose, which need no copy of it.

        After the densities, the unknowns are the constant potential of each piece.
        """
        walls = self.walls
        count = len(walls.vertices)
        piece_count = walls.pieces.max() + 1
        matrix = np.zeros((count + piece_count,) * 2)
        block = matrix[:count, :count]
        walls.add_coupling(block)

        resisting = np.flatnonzero(np.isfinite(self._vertex_permeances))
        for start in range(0, len(resisting), COLUMNS_AT_ONCE):
            columns = resisting[start : start + COLUMNS_AT_ONCE]
            hats = np.zeros((count, len(columns)))
            hats[columns, np.arange(len(columns))] = 1
            block[:, columns] -= self.wall_loads(hats)

        hat_areas = walls.mass.sum(axis=0)
        matrix[np.arange(count), count + walls.pieces] = hat_areas
        matrix[count + walls.pieces, np.arange(count)] = hat_areas
        return lu_factor(matrix.T, overwrite_a=True, check_finite=False)
