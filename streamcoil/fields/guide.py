"""A field that is given along the z axis, and continued off it exactly.

The profile is written as a sum of cosines. Each has one continuation that obeys
Maxwell's equations, with the potential

    (Bx x + By y) cos(k z) 2 I₁(k r) / (k r)  +  Bz sin(k z) I₀(k r) / k,

where I₀ and I₁ are modified Bessel functions. They grow as exp(k r), so a short wave
on the axis takes a huge field at the wall. Such waves are left out.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from streamcoil.fields.profiles import curves_through
from streamcoil.support.arrays import Array, norm

# Waves that grow by more than this factor from the axis to the wall fade out of the
# fit. They would make the turns wiggle, to follow little but corners and rounding.
MOST_GROWTH = 100
FADE_POWER = 2  # so sharp a fade changes the long waves by 10⁻⁸
SHORTEST_WAVE = 10  # as k times the radius; it grows 2500 times
MOST_WAVES = 200
SAMPLES_PER_WAVE = 8
# A sum of cosines is flat at both of its ends. Where that is not wanted, it goes on
# for this many radii and this share of the length.
OVERRUN_IN_RADII = 2
OVERRUN_SHARE = 0.1

# Below this k r, the Bessel functions' ratios are taken from their series. Above the
# second, which is far outside any coil, they are held so that they stay finite.
SMALL_ARGUMENT = 0.01
LARGEST_ARGUMENT = 100


class Bore(NamedTuple):
    """The cylinder round the z axis in which a field is needed. Lengths are in m.

    Attributes:
        low: Where it begins.
        high: Where it ends.
        radius: The farthest that it reaches from the axis.
        flat_ends: Whether a transverse field must not cross the plane of either end.
    """

    low: float
    high: float
    radius: float
    flat_ends: tuple[bool, bool] = (False, False)

    @classmethod
    def round(cls, points: Array) -> "Bore":
        """The least that holds points (n, 3) m."""
        z = points[:, 2]
        return cls(float(z.min()), float(z.max()), float(norm(points[:, :2]).max()))


@dataclass(frozen=True, eq=False)
class GuideField:
    """On the axis, B is the sum of amplitude j times cos(j π (z − start) / length).

    Attributes:
        start: In m.
        length: In m.
        amplitudes: (k, 3) T, of Bx, By and Bz.
    """

    start: float
    length: float
    amplitudes: Array

    @classmethod
    def following(cls, z: Array, values: Array, bore: Bore) -> "GuideField":
        """The field in a bore whose B on the axis is closest to a profile.

        Args:
            z: (n,) m, rising. Beyond its ends the profile keeps their values.
            values: (n, 3) T.
            bore: Where the field is needed.
        """
        overrun = OVERRUN_IN_RADII * bore.radius + OVERRUN_SHARE * (
            bore.high - bore.low
        )
        before, after = (0 if is_flat else overrun for is_flat in bore.flat_ends)
        start = bore.low - before
        length = bore.high + after - start
        count = min(int(SHORTEST_WAVE * length / (np.pi * bore.radius)) + 2, MOST_WAVES)
        wavenumbers = np.pi * np.arange(count) / length

        heights = np.linspace(bore.low, bore.high, SAMPLES_PER_WAVE * count)
        samples = curves_through(z, values, heights)
        waves = np.cos(np.outer(heights - start, wavenumbers))
        growth, _, _ = _bessel(wavenumbers * bore.radius)
        penalties = np.sqrt(len(heights) / 2) * (growth / MOST_GROWTH) ** FADE_POWER
        penalties[0] = 0  # so that a uniform field is exact

        rows = np.vstack([waves, np.diag(penalties)])
        goals = np.vstack([samples, np.zeros((count, 3))])
        amplitudes, *_ = np.linalg.lstsq(rows, goals, rcond=None)
        return cls(start, length, amplitudes)

    def field(self, points: Array) -> Array:
        """(n, 3) B in T at (n, 3) points in m."""
        across = points[:, :2]
        radii = norm(across)
        field = np.zeros_like(points)
        for k, amplitude in zip(self._wavenumbers, self.amplitudes, strict=True):
            transverse, axial = amplitude[:2], amplitude[2]
            zeroth, first, second = _bessel(k * radii)
            phase = k * (points[:, 2] - self.start)
            cosine, sine = np.cos(phase), np.sin(phase)
            lever = across @ transverse

            outward = k**2 * lever * cosine * second + k / 2 * axial * sine * first
            field[:, :2] += np.outer(cosine * first, transverse)
            field[:, :2] += outward[:, None] * across
            field[:, 2] += axial * cosine * zeroth - k * lever * sine * first
        return field

    def potential(self, points: Array) -> Array:
        """(n,) the potential in T m at (n, 3) points in m."""
        across = points[:, :2]
        radii = norm(across)
        along = points[:, 2] - self.start
        potential = np.zeros(len(points))
        for k, amplitude in zip(self._wavenumbers, self.amplitudes, strict=True):
            zeroth, first, _ = _bessel(k * radii)
            potential += across @ amplitude[:2] * np.cos(k * along) * first
            potential += amplitude[2] * along * np.sinc(k * along / np.pi) * zeroth
        return potential

    def to_dict(self) -> dict[str, Any]:
        return {
            "start_m": self.start,
            "length_m": self.length,
            "cosines_T": self.amplitudes.tolist(),
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "GuideField":
        return cls(data["start_m"], data["length_m"], np.array(data["cosines_T"]))

    @property
    def _wavenumbers(self) -> Array:
        return np.pi * np.arange(len(self.amplitudes)) / self.length


def _bessel(arguments: Array) -> tuple[Array, Array, Array]:
    """I₀(u), 2 I₁(u) / u and 2 I₂(u) / u², at u ≥ 0."""
    from scipy.special import i0, i1  # slow to load

    u = np.clip(arguments, SMALL_ARGUMENT, LARGEST_ARGUMENT)
    is_small = arguments < SMALL_ARGUMENT
    squares = arguments**2
    zeroth = i0(np.minimum(arguments, LARGEST_ARGUMENT))
    first = np.where(is_small, 1 + squares / 8 + squares**2 / 192, 2 * i1(u) / u)
    second = np.where(is_small, 1 / 4 + squares / 48, 2 * (zeroth - first) / u**2)
    return zeroth, first, second
