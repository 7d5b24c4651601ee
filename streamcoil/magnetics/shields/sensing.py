"""The walls' answer to any wire, from that wire's field at a few hundred sensors.

Finding a source's loads takes its field at a hundred thousand points of the walls,
which is too slow for the thousands of sources of a fit. But by reciprocity, a load is
also the source's energy in the potential of one hat. Wherever wire may lie, dipoles at
the sensors are fitted to make that same potential. The load is then their energy in the
source's field.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from streamcoil.magnetics.shields.equation import WallEquation
from streamcoil.support.arrays import Array, norm

# The fit's ridge, on dipoles that are scaled to an equal effect. It keeps them from
# following the ripple that the mesh leaves near a wall.
RIDGE = 3e-8
POINTS_AT_ONCE = 500  # bounds the memory


@dataclass(frozen=True, eq=False)
class SensorFit:
    """Stands in for the exact loads, for sources among the check points.

    Attributes:
        equation: Of the walls, which have n vertices.
        sensors: (s, 3) m.
        checks: (k, 3) m, all over the space in which wire may lie.
    """

    equation: WallEquation
    sensors: Array
    checks: Array

    @cached_property
    def _charging(self) -> Array:
        """(n, 3 s) the densities that a unit field at each sensor stands for."""
        offsets = self.sensors - self.checks[:, None]
        dipoles = offsets / norm(offsets)[..., None] ** 3
        dipoles = dipoles.reshape(len(self.checks), -1)
        # No current has a net charge, so a constant potential needs no fitting.
        dipoles -= dipoles.mean(axis=0)
        scales = 1 / np.linalg.norm(dipoles, axis=0)
        dipoles *= scales

        normal_matrix = dipoles.T @ dipoles + RIDGE * np.eye(len(scales))
        hats = self.equation.walls.hats.potentials(self.checks)
        moments = cho_solve(cho_factor(normal_matrix), (hats @ dipoles).T)
        return self.equation.density(moments.T * scales)

    def readings(self, at_sensors: Array) -> Array:
        """(..., 3 s) T, from an own field (..., s, 3) at the sensors."""
        return at_sensors.reshape(*at_sensors.shape[:-2], self.sensors.size)

    def density(self, readings: Array) -> Array:
        """(n,) T, the charge that one source draws."""
        return self._charging @ readings

    def added_field(self, readings: Array, points: Array) -> Array:
        """The walls' B (p, 3) in tesla at points (p, 3) m, for one source."""
        return self.equation.walls.field(self.density(readings), points)

    def response_matrix(self, points: Array) -> Array:
        """(3 s, 3 p) from the readings to the walls' field at points (p, 3) m."""
        blocks = []
        for chunk in np.array_split(points, len(points) // POINTS_AT_ONCE + 1):
            hats = self.equation.walls.hats.fields(chunk)
            blocks.append(self._charging.T @ hats.reshape(len(hats), -1))
        return np.hstack(blocks)
