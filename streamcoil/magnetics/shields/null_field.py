"""The inside of a closed, ideal wall, by the null-field method.

Point charges on the wall are chosen so that no field is left outside it. That is
demanded at sensors some way outside, where the field is smooth however near the wall
the wire runs. So the result is very good, but only a few charge spacings inside.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr, solve_triangular

from streamcoil.support.arrays import TINY, Array, dot

PAIRS_AT_ONCE = 200_000  # bounds the memory of a field at many points


@dataclass(frozen=True, eq=False)
class NullField:
    """From a source's own field at sensors to the field that the wall adds.

    Attributes:
        sites: (m, 3) m, the places of the charges, spread evenly over the wall.
        sensors: (s, 3) m, on a surface round the wall; fewer than the sites.
        normals: (s, 3) of that surface.
    """

    sites: Array
    sensors: Array
    normals: Array

    @cached_property
    def _charging(self) -> Array:
        """(m, s) the charges that cancel a unit normal field at each sensor."""
        fields = _unit_charge_fields(self.sensors, self.sites)
        normal_fields = np.einsum("pim,pi->mp", fields, self.normals)
        q, r = qr(normal_fields, mode="economic")
        return -solve_triangular(r, q.T).T

    def readings(self, at_sensors: Array) -> Array:
        """(..., s) T, all that counts of an own field (..., s, 3) at the sensors."""
        return dot(at_sensors, self.normals)

    def added_field(self, readings: Array, points: Array) -> Array:
        """The wall's B (p, 3) in tesla at points (p, 3) m, for one source."""
        return point_charge_field(self.sites, self._charging @ readings, points)

    def response_matrix(self, points: Array) -> Array:
        """(s, 3 p) from the readings to the wall's field at points (p, 3) m."""
        fields = _unit_charge_fields(points, self.sites)
        return (fields.reshape(-1, len(self.sites)) @ self._charging).T


def point_charge_field(sites: Array, charges: Array, points: Array) -> Array:
    """B (n, 3) in tesla at points (n, 3) m, of charges (m,) T m² at sites (m, 3) m."""
    chunks = np.array_split(points, len(points) * len(sites) // PAIRS_AT_ONCE + 1)
    return np.vstack([_unit_charge_fields(chunk, sites) @ charges for chunk in chunks])


def _unit_charge_fields(points: Array, sites: Array) -> Array:
    """(n, 3, m) r / r³, from each site to each point."""
    offsets = points[:, :, None] - sites.T
    squares = np.einsum("nim,nim->nm", offsets, offsets)
    offsets /= (squares * np.sqrt(squares) + TINY)[:, None]
    return offsets
