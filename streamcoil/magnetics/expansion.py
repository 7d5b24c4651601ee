"""The field at very many points, from expansions in balls that hold no source.

In such a ball each component of B is a sum of solid harmonics. Their coefficients
follow from B at a grid on its surface, and summing them is far quicker than summing
over a wire. Points that one ball cannot serve are divided among smaller ones.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import roots_legendre

from streamcoil.support.arrays import Array, norm
from streamcoil.support.kernels import in_parallel, vectorised_kernel

HIGHEST_DEGREE = 32
# A ball is tried for this many points, several times what its grid and its check cost.
LEAST_POINTS = 8000
# Its radius is at most this share of the distance to the nearest source.
MOST_REACH = 0.75
CHECKS = 100  # of the points, at which it is compared with the field itself
BLOCK = 256  # points that stay in the processor's cache

PointFunction = Callable[[Array], Array]


def expanded_field(
    field: PointFunction, to_sources: PointFunction, points: Array, tolerance: float
) -> Array:
    """B (n, 3) at points (n, 3) m.

    Args:
        field: From points (k, 3) m to B (k, 3), the slow way.
        to_sources: From points (k, 3) m to (k,) m to the nearest current or metal.
        points: With finite coordinates.
        tolerance: The error that a ball may have, over its largest field.
    """
    if len(points) < LEAST_POINTS:
        return field(points)

    columns = np.ascontiguousarray(points.T)
    low, high = columns.min(axis=1), columns.max(axis=1)
    centre = (low + high) / 2
    offsets = columns - centre[:, None]
    distances = np.sqrt(np.einsum("in,in->n", offsets, offsets))
    radius = distances.max()
    if not radius:
        return np.repeat(field(points[:1]), len(points), axis=0)

    if radius < MOST_REACH * to_sources(centre[None])[0]:
        ball = Expansion.fitted(field, centre, radius, tolerance)
        # Its error is largest at its surface.
        farthest = np.argpartition(distances, -CHECKS)[-CHECKS:]
        checks = np.vstack([points[farthest], points[:: len(points) // CHECKS]])
        error = norm(ball.field(checks) - field(checks)).max()
        if error <= tolerance * ball.scale:
            return ball.field(points)

    axis = np.argmax(high - low)
    is_low = offsets[axis] < 0
    if not is_low.any():  # they differ only by rounding
        return field(points)
    total = np.empty_like(points)
    for half in (is_low, ~is_low):
        total[half] = expanded_field(field, to_sources, points[half], tolerance)
    return total


@dataclass(frozen=True, eq=False)
class Expansion:
    """A field in a ball of `radius` m about a `centre` (3,) m.

    Attributes:
        coefficients: (orders, degrees, 6) of the harmonics whose mean square on the
            ball is 1: those of cos mφ for each component, and then those of sin mφ.
        scale: The largest size of the field on the ball.
    """

    centre: Array
    radius: float
    coefficients: Array
    scale: float

    @classmethod
    def fitted(
        cls, field: PointFunction, centre: Array, radius: float, tolerance: float
    ) -> "Expansion":
        """Up to the degree beyond which terms add less than a share of the scale."""
        count = HIGHEST_DEGREE + 1
        heights, weights = roots_legendre(count)
        sines = np.sqrt(1 - heights**2)
        azimuths = np.pi * np.arange(2 * count) / count
        x, y = np.outer(sines, np.cos(azimuths)), np.outer(sines, np.sin(azimuths))
        grid = np.stack([x, y, np.broadcast_to(heights[:, None], x.shape)], axis=-1)
        values = field(centre + radius * grid.reshape(-1, 3)).reshape(grid.shape)

        waves = np.fft.rfft(values, axis=1)[:, :count] / len(azimuths)
        waves = np.concatenate([waves.real, -waves.imag], axis=-1)
        legendre = _legendre(heights, sines) * weights / 2
        coefficients = np.einsum("mlh,hmk->mlk", legendre, waves)

        # No sum of the harmonics of one degree exceeds √(2l + 1) times its rms.
        rms = np.sqrt(np.sum(coefficients**2, axis=(0, 2)))
        tails = np.cumsum((rms * np.sqrt(2 * np.arange(count) + 1))[::-1])[::-1]
        scale = float(norm(values).max())
        kept = max(np.count_nonzero(tails > tolerance * scale / 2), 1)
        return cls(centre, radius, coefficients[:kept, :kept].copy(), scale)

    def field(self, points: Array) -> Array:
        """(n, 3) at points (n, 3) m in the ball."""
        scaled = np.ascontiguousarray((points - self.centre) / self.radius)
        factors = _recurrence(len(self.coefficients))
        total = np.empty_like(scaled)

        def job(share: slice) -> None:
            _sum_harmonics(scaled[share], self.coefficients, *factors, total[share])

        in_parallel(job, len(points), self.coefficients.size / 2, block=BLOCK)
        return total


def _recurrence(count: int) -> tuple[Array, Array, Array]:
    """The factors s (m,), a (m, l) and b (m, l) that give each harmonic from others.

    That of degree and order m is s (x + iy)^m. Each further degree is a z times the one
    before, less b r² times the one before that.
    """
    m, l = np.indices((count, count))
    with np.errstate(divide="ignore", invalid="ignore"):
        a = np.sqrt((4 * l**2 - 1) / (l**2 - m**2))
        b = a * np.sqrt(((l - 1) ** 2 - m**2) / (4 * (l - 1) ** 2 - 1))
    orders = np.arange(1, count)
    sectoral = np.r_[1, np.sqrt(2 * np.cumprod((2 * orders + 1) / (2 * orders)))]
    return sectoral, np.where(l > m, a, 0), np.where(l > m + 1, b, 0)


def _legendre(heights: Array, sines: Array) -> Array:
    """(m, l, h) the harmonics on the unit sphere, without their cos mφ or sin mφ."""
    count = len(heights)
    sectoral, a, b = _recurrence(count)
    values = np.zeros((count, count, count))
    for m in range(count):
        values[m, m] = sectoral[m] * sines**m
        for l in range(m + 1, count):
            values[m, l] = a[m, l] * heights * values[m, l - 1]
            values[m, l] -= b[m, l] * values[m, l - 2]
    return values


@vectorised_kernel
def _sum_harmonics(
    points: Array, coefficients: Array, sectoral: Array, a: Array, b: Array, out: Array
) -> None:
    for start in range(0, len(points), BLOCK):
        x, y, z = points[start : start + BLOCK].T.copy()
        squares = x * x + y * y + z * z
        count = len(x)
        real, imaginary = np.ones(count), np.zeros(count)  # of (x + iy)^m
        total = np.zeros((3, count))

        for m in range(len(coefficients)):
            sums = np.zeros((6, count))
            present, previous = np.full(count, sectoral[m]), np.zeros(count)
            for l in range(m, len(coefficients)):
                if l > m:
                    up, back = a[m, l], b[m, l]
                    for p in range(count):
                        previous[p] = (
                            up * z[p] * present[p] - back * squares[p] * previous[p]
                        )
                    present, previous = previous, present
                for k in range(6):
                    weight, row = coefficients[m, l, k], sums[k]
                    for p in range(count):
                        row[p] += weight * present[p]

            for p in range(count):
                for k in range(3):
                    total[k, p] += sums[k, p] * real[p] + sums[k + 3, p] * imaginary[p]
                turned = real[p] * x[p] - imaginary[p] * y[p]
                imaginary[p] = real[p] * y[p] + imaginary[p] * x[p]
                real[p] = turned

        for p in range(count):
            for k in range(3):
                out[start + p, k] = total[k, p]
