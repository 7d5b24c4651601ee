"""The field that an ideal high-permeability wall adds to that of the currents inside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr, solve_triangular

Array = NDArray[Any]
CHUNK = 1000


@dataclass(frozen=True, eq=False)
class Wall:
    """Magnetic charges on the wall, chosen so that no field is left outside it.

    This is the null-field method. The condition is imposed some way outside, where the field is smooth however near
    the wall the wire runs. So the result is good at points that lie a few charge spacings inside.
    """

    sites: Array  # (m, 3) places of the charges, on the wall
    probes: Array  # (p, 3) points on a surface round the wall, fewer than the sites
    normals: Array  # (p, 3) of that surface
    charging: Array  # (m, p) charges for a unit normal field at each probe

    @classmethod
    def build(cls, sites: Array, probes: Array, normals: Array) -> "Wall":
        q, r = qr(np.einsum("pim,pi->mp", _coulomb(probes, sites), normals), mode="economic")
        return cls(sites, probes, normals, -solve_triangular(r, q.T).T)

    def response(self, points: Array) -> Array:
        """(3 n, p): the wall's field at points (n, 3), for a unit normal field of the currents at each probe."""
        return _coulomb(points, self.sites).reshape(-1, len(self.sites)) @ self.charging

    def field(self, at_probes: Array, points: Array) -> Array:
        """The wall's field (n, 3) at the points, given the currents' own field (p, 3) at the probes."""
        charges = self.charging @ (at_probes * self.normals).sum(axis=1)
        chunks = np.array_split(points, len(points) // CHUNK + 1)
        return np.vstack([_coulomb(chunk, self.sites) @ charges for chunk in chunks])


def _coulomb(points: Array, sites: Array) -> Array:
    """(n, 3, m) r / r³."""
    offsets = points[:, :, None] - sites.T
    squares = np.einsum("nim,nim->nm", offsets, offsets)
    offsets /= (squares * np.sqrt(squares) + 1e-300)[:, None]
    return offsets
