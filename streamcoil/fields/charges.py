"""Fields of point sources, whose sums can make any field in a volume beside them."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from streamcoil.support.arrays import Array

POINTS_AT_ONCE = 4096  # bounds the memory


@dataclass(frozen=True, eq=False)
class Charges:
    """The potential Σ strength / distance, whose gradient is B.

    Attributes:
        places: (k, 3) m.
        strengths: (k,) T m².
    """

    places: Array
    strengths: Array

    def field(self, points: Array) -> Array:
        """(n, 3) B in T at (n, 3) points in m."""
        fields = []
        for chunk in _chunks(points):
            weights = self.strengths / cdist(chunk, self.places) ** 3
            fields.append(weights @ self.places - weights.sum(axis=1)[:, None] * chunk)
        return np.concatenate(fields)

    def potential(self, points: Array) -> Array:
        """(n,) T m at (n, 3) points in m."""
        return np.concatenate(
            [
                1 / cdist(chunk, self.places) @ self.strengths
                for chunk in _chunks(points)
            ]
        )


def unit_fields(places: Array, points: Array) -> Array:
    """(n, 3, k) B in T at points (n, 3) m, of a unit source at each place (k, 3) m."""
    offsets = places.T - points[:, :, None]
    return offsets / cdist(points, places)[:, None] ** 3


def _chunks(points: Array) -> list[Array]:
    return np.array_split(points, len(points) // POINTS_AT_ONCE + 1)
