"""The field of a straight, endless current, which encircles it."""

from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any, ClassVar

import numpy as np

from streamcoil.magnetics.biot_savart import MU0
from streamcoil.support.arrays import TINY, Array, dot, norm, perpendicular, unit


@dataclass(frozen=True, eq=False)
class Toroidal:
    """B = μ0 I / 2π r round a line, by default the z axis. It is zero on that line.

    Attributes:
        current: I in A, along `direction`.
        through: (3,) m, a point of the line.
        direction: (3,) a unit vector.
    """

    current: float
    through: Array = attribute(default_factory=lambda: np.zeros(3))
    direction: Array = attribute(default_factory=lambda: np.array([0.0, 0.0, 1.0]))

    encircles: ClassVar[bool] = True

    @classmethod
    def fitted(cls, points: Array, field: Array) -> "Toroidal":
        """The nearest to B (n, 3) T at points (n, 3) m, apart from a uniform field.

        The search starts from the axis of the ring on which the points should lie.
        """
        from scipy.optimize import least_squares  # slow to load

        centre = points.mean(axis=0)
        *across, axis = np.linalg.svd(points - centre, full_matrices=False).Vh
        size = norm(points - centre).mean()
        varying = field - field.mean(axis=0)

        def line(moves: Array) -> tuple["Toroidal", Array]:
            shift, tilt = moves.reshape(2, 2) @ across
            through, direction = centre + size * shift, unit(axis + tilt)
            per_ampere = cls(1.0, through, direction).field(points)
            per_ampere -= per_ampere.mean(axis=0)
            current = float(
                np.vdot(per_ampere, varying) / np.vdot(per_ampere, per_ampere)
            )
            misfit = (current * per_ampere - varying) / norm(field).max()
            return cls(current, through, direction), misfit.ravel()

        best = least_squares(lambda moves: line(moves)[1], np.zeros(4), method="lm")
        return line(best.x)[0]

    def field(self, points: Array) -> Array:
        """(n, 3) B in T at (n, 3) points in m."""
        around = np.cross(self.direction, points - self.through)
        radii_squared = np.maximum(dot(around, around), TINY)
        return MU0 * self.current / (2 * np.pi) * around / radii_squared[:, None]

    def potential(self, points: Array) -> Array:
        """(n,) T m at (n, 3) points in m. It jumps by μ0 I at one azimuth."""
        first = perpendicular(self.direction)
        second = np.cross(self.direction, first)
        offsets = points - self.through
        azimuth = np.arctan2(offsets @ second, offsets @ first)
        return MU0 * self.current / (2 * np.pi) * azimuth

    def to_dict(self) -> dict[str, Any]:
        return {
            "toroidal_A": self.current,
            "through_m": self.through.tolist(),
            "direction": self.direction.tolist(),
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Toroidal":
        through = np.array(data["through_m"])
        return cls(data["toroidal_A"], through, np.array(data["direction"]))
