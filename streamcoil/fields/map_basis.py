"""The harmonics that a map can see, if only some components of B count.

A map of Bz alone knows nothing of the field (x, −y, 0). Such sums of terms are left out
of the fit, so that they stay zero.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from streamcoil.fields.harmonics import (
    POINTS_AT_ONCE,
    SINGULAR_CUTOFF,
    Harmonics,
    fit_radius,
    glm_basis,
    merged_systems,
    term_count,
    term_sizes,
)
from streamcoil.support.arrays import Array, sphere_points

POINTS_PER_TERM = 8  # of one degree, on the sphere on which they are compared
UNSEEN = 1e-8  # a sum whose counted part is this much weaker than the strongest's


@dataclass(frozen=True, eq=False)
class MapBasis:
    """Sums of G_lm terms of about equal size on the map's points, by rising degree.

    Attributes:
        centre: (3,) m, about which they are taken.
        weights: (3,) how much Bx, By and Bz count.
        mixes: (terms, k) the G_lm of each sum.
        counts: How many of the sums there are up to each degree.
    """

    centre: Array
    weights: Array
    mixes: Array
    counts: list[int]

    @classmethod
    def on(cls, points: Array, degree: int, weights: Array) -> "MapBasis":
        """Up to a degree, for a map at points (n, 3) m."""
        centre = points.mean(axis=0)
        sphere = sphere_points(POINTS_PER_TERM * (2 * degree + 3))
        seen = glm_basis(sphere, degree)[:, weights > 0] / term_sizes(degree, 1.0)

        blocks = []
        for l in range(degree + 1):
            own = seen[..., term_count(l - 1) : term_count(l)].reshape(-1, 2 * l + 3)
            _, sizes, sums = np.linalg.svd(own, full_matrices=False)
            blocks.append(sums[sizes > UNSEEN * sizes[0]].T)

        scales = term_sizes(degree, fit_radius(points - centre))
        counts = np.cumsum([block.shape[1] for block in blocks]).tolist()
        return cls(centre, weights, block_diag(*blocks) / scales[:, None], counts)

    def fields(self, points: Array) -> Array:
        """(n, 3, k) B in T of each sum, at points (n, 3) m."""
        return glm_basis(points - self.centre, len(self.counts) - 1) @ self.mixes

    def system(self, points: Array, field: Array) -> Array:
        """As `harmonics.reduced_system`, for the weighted components of B (n, 3) T."""
        counted = self.weights > 0
        system = np.zeros((0, self.counts[-1] + 1))
        for start in range(0, len(points), POINTS_AT_ONCE):
            chunk = slice(start, start + POINTS_AT_ONCE)
            rows = np.dstack([self.fields(points[chunk]), field[chunk]])
            rows = (rows * self.weights[:, None])[:, counted]
            system = merged_systems([system, rows.reshape(-1, system.shape[1])])
        return system

    def fitted(self, points: Array, field: Array) -> Harmonics:
        """The least-squares fit to B (n, 3) T at points (n, 3) m."""
        system = self.system(points, field)
        amounts, *_ = np.linalg.lstsq(system[:, :-1], system[:, -1], SINGULAR_CUTOFF)
        return Harmonics(self.mixes @ amounts, self.centre)
