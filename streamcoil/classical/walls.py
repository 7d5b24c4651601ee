"""What shields add to the field of coaxial rings, and the room that they leave them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from streamcoil.classical.rings import Ring
from streamcoil.classical.system import System
from streamcoil.geometry.shields.environment import Shields
from streamcoil.geometry.shields.shield import Shield, distance_to_metal
from streamcoil.support.arrays import Array

# The series is read off Bz on a sphere of this share of the way to the nearest metal.
# Its points resolve the highest power that any system needs.
SPHERE_SHARE = 0.6
LATITUDES = 40
LONGITUDES = 16

# A ring keeps this share of its radius from the metal, for its wire and its former.
LEAST_GAP = 0.03
RING_SIDES = 72
# A way is tried in this many steps. They must be shorter than twice that gap, or a ring
# could step through a wall.
WAY_STEPS = 60


@dataclass(frozen=True, eq=False)
class RingWalls:
    """The answer of shields to rings that lie in the space of their `winding`."""

    shields: Shields

    def field(self, rings: tuple[Ring, ...], points: Array) -> Array:
        """The shields' B (n, 3) in tesla per ampere, at points (n, 3) m."""
        return self.shields.sensing.added_field(self._readings(rings), points)

    def zonal(self, rings: tuple[Ring, ...], order: int) -> Array:
        """(order + 1,) T/mⁿ per ampere: the power series of the shields' Bz along z."""
        return self._readings(rings) @ self._series[:, : order + 1]

    def _readings(self, rings: tuple[Ring, ...]) -> Array:
        of_one_turn = self._readings_of_one_turn
        each = [ring.turns * of_one_turn(replace(ring, turns=1.0)) for ring in rings]
        return np.sum(each, axis=0)

    @cached_property
    def _readings_of_one_turn(self) -> Callable[[Ring], Array]:
        sensing = self.shields.sensing

        @cache  # a solver moves one pair at a time
        def readings(ring: Ring) -> Array:
            return sensing.readings(System((ring,)).field(sensing.sensors))

        return readings

    @cached_property
    def _series(self) -> Array:
        """(readings, LATITUDES) from each reading to the coefficients of the series.

        Averaged round the axis, Bz on a sphere of radius r is Σ bₙ rⁿ Pₙ(cos θ).
        """
        (to_metal,) = distance_to_metal(self.shields.shields, np.zeros((1, 3)))
        radius = SPHERE_SHARE * to_metal
        cosines, weights = legendre.leggauss(LATITUDES)
        section = radius * np.column_stack([np.sqrt(1 - cosines**2), cosines])
        points = circles(section, LONGITUDES)

        fields = self.shields.sensing.response_matrix(points)
        axial = fields[:, 2::3].reshape(-1, LATITUDES, LONGITUDES).mean(axis=-1)
        n = np.arange(LATITUDES)
        projection = weights[:, None] * legendre.legvander(cosines, n[-1]) * (n + 0.5)
        return axial @ projection / radius**n


def circles(section: Array, sides: int = RING_SIDES) -> Array:
    """(k × sides, 3) m, points round the z axis at each r and z (k, 2) m."""
    angles = 2 * np.pi * np.arange(sides) / sides
    r, z = np.repeat(section, sides, axis=0).T
    around = np.tile(angles, len(section))
    return np.column_stack([r * np.cos(around), r * np.sin(around), z])


def _outline(ring: Ring) -> Array:
    """(n, 3) m, points on the edges of a ring's section and of its mirror image's."""
    radii = {ring.radius - ring.depth / 2, ring.radius + ring.depth / 2}
    heights = {ring.z - ring.width / 2, ring.z + ring.width / 2}
    section = [(r, side * z) for r in radii for z in heights for side in (1, -1)]
    return circles(np.array(section))


def farthest_clear(shields: tuple[Shield, ...], ring: Ring, r: float, z: float) -> Ring:
    """The ring, moved straight towards a radius and a z in m until it nears metal."""
    clear = ring
    way = np.linspace([ring.radius, ring.z], [r, z], WAY_STEPS + 1)
    for radius, height in way[1:].tolist():
        moved = replace(ring, radius=radius, z=height)
        if distance_to_metal(shields, _outline(moved)).min() < LEAST_GAP * radius:
            break
        clear = moved
    return clear
