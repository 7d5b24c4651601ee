"""Ideal coaxial coils in series, and their field."""

import dataclasses
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import legendre_p_all

from streamcoil.classical.rings import Ring
from streamcoil.support.arrays import TINY, Array, norm
from streamcoil.support.errors import InputError

# Field points taken at a time, to bound the memory.
BLOCK = 512
# Rings cancel at the centre if no more than this share of their fields is left, which
# is rounding error.
CANCELLED = 1e-12

# dBx/dx, dBy/dy and dBz/dz for an axial gradient of 1. They add to zero, as ∇·B must.
AXIAL_GRADIENT = np.array([-0.5, -0.5, 1.0])


class Walls(Protocol):
    """Shields round rings. Each method gives what they add to that of a `System`."""

    def field(self, rings: tuple[Ring, ...], points: Array) -> Array: ...

    def zonal(self, rings: tuple[Ring, ...], order: int) -> Array: ...


@dataclass(frozen=True)
class System:
    """Rings in series. Every field is B in tesla for one ampere.

    Attributes:
        rings: The coils, mirror images included.
        walls: The shields that a design's `[[shield]]` tables put round them, if any.

    Example:
        >>> pair = System.of_pairs([Ring(radius=1.0, z=0.5)])
        >>> print(f"{pair.relative(4, scale=1.0):.3f}")
        -1.152
        >>> point = [0.1, 0.0, 0.2]
        >>> np.allclose(pair.field(point), pair.series(point, order=20), atol=1e-18)
        True
        >>> print(f"{pair.error(np.array([point])):.1e}")
        1.5e-03
    """

    rings: tuple[Ring, ...]
    walls: Walls | None = dataclasses.field(default=None, repr=False)

    @classmethod
    def of_pairs(cls, rings: list[Ring], opposed: bool = False) -> "System":
        """A system that is symmetric about the plane z = 0.

        Args:
            rings: One coil of each pair.
            opposed: Whether the mirror images carry the reversed current.

        Returns:
            Each ring, followed by its mirror image.
        """
        both = []
        for ring in rings:
            turns = -ring.turns if opposed else ring.turns
            both += [ring, replace(ring, z=-ring.z, turns=turns)]
        return cls(tuple(both))

    @property
    def clear_radius(self) -> float:
        """In m, of the largest current-free ball about the origin.

        The series converges within that ball.
        """
        return min(ring.clear_radius for ring in self.rings)

    @property
    def degree(self) -> int:
        """0 for a field at the centre; 1 if the rings cancel there, for a gradient."""
        central = np.array([ring.zonal(0)[0] for ring in self.rings])
        return int(abs(central.sum()) < CANCELLED * abs(central).sum())

    def zonal(self, order: int) -> Array:
        """The power series of B on the axis, about the origin.

        Args:
            order: The highest power of z.

        Returns:
            (order + 1,) the coefficients of z⁰, z¹, …, in T/mⁿ per ampere.
        """
        own = np.sum([ring.zonal(order) for ring in self.rings], axis=0)
        return own + self.walls.zonal(self.rings, order) if self.walls else own

    def relative(self, n: int, scale: float) -> float:
        """The coefficient kₙ of the series along the axis.

        Args:
            n: The power of z.
            scale: In m, usually the coils' radius.

        Returns:
            The coefficient of (z/scale)ⁿ in B(z)/B(0) or, for a gradient system, in
            B′(z)/B′(0). It has no unit.
        """
        degree = self.degree
        terms = self.zonal(n + degree)
        from_derivative = n + 1 if degree else 1
        return float(from_derivative * terms[-1] / terms[degree] * scale**n)

    def field(self, points: ArrayLike) -> Array:
        """The exact field, by elliptic integrals.

        Args:
            points: (..., 3) m, anywhere.

        Returns:
            (..., 3) B in tesla per ampere.
        """
        at = np.asarray(points, float)
        rows = at.reshape(-1, 3)
        blocks = np.array_split(rows, len(rows) // BLOCK + 1)
        radial, axial = np.hstack([self._cylindrical_field(block) for block in blocks])

        x, y, _ = rows.T
        azimuth = np.arctan2(y, x)
        components = [radial * np.cos(azimuth), radial * np.sin(azimuth), axial]
        field = np.column_stack(components)
        if self.walls:
            field += self.walls.field(self.rings, rows)
        return field.reshape(at.shape)

    def series(self, points: ArrayLike, order: int) -> Array:
        """The field as a sum of zonal harmonics.

        Args:
            points: (..., 3) m, within `clear_radius` of the origin.
            order: The highest power of the distance from the origin.

        Returns:
            (..., 3) B in tesla per ampere.
        """
        at = np.asarray(points, float)
        distance = norm(at)
        if distance.max(initial=0.0) >= self.clear_radius:
            raise InputError(
                f"points: the series converges within {self.clear_radius:.4g} m, "
                f"got {distance.max():.4g} m"
            )

        direction = at / np.maximum(distance, TINY)[..., None]
        legendre = legendre_p_all(order, direction[..., 2], diff_n=1)
        values, slopes = np.moveaxis(legendre, 1, -1)

        # The term bₙ zⁿ continues off the axis as B_z = bₙ rⁿ Pₙ(cos θ) and
        # B_ρ = −bₙ rⁿ sin θ P′ₙ(cos θ) / (n + 1).
        n = np.arange(order + 1)
        terms = self.zonal(order) * distance[..., None] ** n
        axial = (terms * values).sum(-1, keepdims=True)
        inward = (terms * slopes / (n + 1)).sum(-1, keepdims=True)
        transverse = -direction[..., :2] * inward
        return np.concatenate([transverse, axial], axis=-1)

    def error(self, points: Array) -> float:
        """How far the field departs from its `leading_term`.

        Args:
            points: (n, 3) m.

        Returns:
            The largest length of the difference, over that of the leading term.
        """
        wanted = self.leading_term(points)
        difference = self.field(points) - wanted
        return float(norm(difference).max() / norm(wanted).max())

    def leading_term(self, points: Array) -> Array:
        """The field of a perfect system: the central field, or the central gradient's.

        Args:
            points: (n, 3) m.

        Returns:
            (n, 3) B in tesla per ampere.
        """
        field, gradient = self.zonal(1)
        if self.degree:
            return gradient * points * AXIAL_GRADIENT
        return np.tile([0.0, 0.0, field], (len(points), 1))

    def _cylindrical_field(self, points: Array) -> Array:
        """(2, n) B_ρ and B_z at points (n, 3)."""
        x, y, z = points.T
        rho = np.hypot(x, y)
        return np.sum([ring.field(rho, z) for ring in self.rings], axis=0)
