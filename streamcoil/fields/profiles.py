"""A wanted Bz that is known only along the z axis.

Maxwell's equations fix the field round an axis from that on it, but only in principle:
a ripple of wavelength λ grows by about exp(2π r / λ) at a radius r, so rounding in a
table soon outgrows the field. A coil is therefore judged on the axis itself. The
*paraxial* series, whose first terms hold near the axis, serves only where another term
asks for a field beside it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from streamcoil.support.arrays import Array, norm

if TYPE_CHECKING:
    from scipy.interpolate import CubicHermiteSpline

# A cubic between two points does not overshoot them while its slopes at both are at
# most this many times that of the chord (Fritsch and Carlson's condition).
MONOTONE_SLOPE = 3
# Curvatures at adjacent points that differ by more than this factor mark a corner.
SMOOTH_RATIO = 4
# Of the profile's length. Differences over a shorter step would be mostly rounding.
LEAST_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Profile:
    """A smooth curve through points (z, Bz). Beyond its ends it keeps their values.

    Attributes:
        z: (n,) m, rising.
        values: (n,) T.
    """

    z: Array
    values: Array

    def on_axis(self, z: Array) -> Array:
        """(n,) Bz in T at (n,) values of z in m."""
        return self._curve(np.clip(z, self.z[0], self.z[-1]))

    def field(self, points: Array) -> Array:
        """(n, 3) B in T at (n, 3) points in m, to second order in their radius."""
        return self._paraxial(points, steps_per_radius=1)

    def potential(self, points: Array) -> Array:
        """(n,) the potential in T m at (n, 3) points in m, to the same order."""
        radius = norm(points[:, :2])
        z = points[:, 2]
        within = np.clip(z, self.z[0], self.z[-1])
        along = self._curve.antiderivative()(within) + (z - within) * self.on_axis(z)
        slope, _ = self._derivatives(z, radius)
        return along - radius**2 / 4 * slope

    def uncertainty(self, points: Array) -> Array:
        """(n,) T, about how far `field` is from the whole series at (n, 3) points.

        A doubled step of the differences changes it by terms like those left out.
        """
        return norm(self._paraxial(points, steps_per_radius=2) - self.field(points))

    def to_dict(self) -> dict[str, Any]:
        return {"z_m": self.z.tolist(), "Bz_T": self.values.tolist()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Profile":
        return cls(np.array(data["z_m"]), np.array(data["Bz_T"]))

    def _paraxial(self, points: Array, steps_per_radius: float) -> Array:
        radius = norm(points[:, :2])
        z = points[:, 2]
        slope, curvature = self._derivatives(z, steps_per_radius * radius)
        across = -points[:, :2] / 2 * slope[:, None]
        along = self.on_axis(z) - radius**2 / 4 * curvature
        return np.column_stack([across, along])

    def _derivatives(self, z: Array, step: Array) -> tuple[Array, Array]:
        """dBz/dz and d²Bz/dz², from the parabola through three points `step` apart.

        With a step as long as the radius, noise in a table is hardly amplified.
        """
        first, last = self.z[0], self.z[-1]
        step = np.clip(step, LEAST_STEP * (last - first), (last - first) / 2)
        middle = np.clip(z, first + step, last - step)
        behind, here, ahead = (self.on_axis(middle + k * step) for k in (-1, 0, 1))

        curvature = (ahead - 2 * here + behind) / step**2
        off_middle = np.clip(z, first, last) - middle
        slope = (ahead - behind) / (2 * step) + curvature * off_middle
        return slope, curvature

    @cached_property
    def _curve(self) -> "CubicHermiteSpline":
        """A cubic spline, except that it does not overshoot at steps and corners."""
        from scipy.interpolate import CubicHermiteSpline, CubicSpline  # slow to load

        slopes = CubicSpline(self.z, self.values)(self.z, nu=1)
        chords = np.diff(self.values) / np.diff(self.z)
        limited = np.where(
            _is_smooth(self.z, chords),
            _between_chords(slopes, chords),
            _monotone(slopes, chords),
        )
        return CubicHermiteSpline(self.z, self.values, limited)


def curves_through(z: Array, values: Array, at: Array) -> Array:
    """(m, 3) T at heights (m,) in m, on the profiles of B (n, 3) T at z (n,) in m."""
    return np.column_stack([Profile(z, each).on_axis(at) for each in values.T])


def _is_smooth(z: Array, chords: Array) -> Array:
    """(n,) whether the curve bends at each point about as it does at its neighbours.

    There a peak between two points is real. `chords` holds the n − 1 slopes between.
    """
    bends = np.diff(chords) / (z[2:] - z[:-2])
    nearby = np.array([bends[:-2], bends[1:-1], bends[2:]])
    if not nearby.size:
        return np.zeros(len(z), bool)

    one_way = abs(np.sign(nearby).sum(axis=0)) == len(nearby)
    alike = abs(nearby).max(axis=0) <= SMOOTH_RATIO * abs(nearby).min(axis=0)
    return np.pad(one_way & alike, 2, mode="edge")


def _between_chords(slopes: Array, chords: Array) -> Array:
    """(n,) the nearest slopes that lie between those of the chords to each side."""
    padded = np.pad(chords, 1, mode="reflect", reflect_type="odd")
    least, most = np.sort([padded[:-1], padded[1:]], axis=0)
    return np.clip(slopes, least, most)


def _monotone(slopes: Array, chords: Array) -> Array:
    """(n,) the nearest slopes with which the curve stays between adjacent points."""
    padded = MONOTONE_SLOPE * np.pad(chords, 1, mode="edge")
    either_side = np.array([padded[:-1], padded[1:]])
    least = np.minimum(either_side, 0).max(axis=0)
    most = np.maximum(either_side, 0).min(axis=0)
    return np.clip(slopes, least, most)
