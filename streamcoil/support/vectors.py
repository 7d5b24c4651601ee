"""Vectors of three numbers, for numba kernels.

They are tuples, which stay in the processor's registers. Small arrays would each be
allocated, and that takes longer than the arithmetic.
"""

import math

from streamcoil.support.arrays import Array
from streamcoil.support.kernels import kernel

Vector = tuple[float, float, float]


@kernel
def row(array: Array, i: int) -> Vector:
    """Row i of an (n, 3) array."""
    return array[i, 0], array[i, 1], array[i, 2]


@kernel
def minus(a: Vector, b: Vector) -> Vector:
    """The difference a − b."""
    x = a[0] - b[0]
    y = a[1] - b[1]
    z = a[2] - b[2]
    return x, y, z


@kernel
def times(factor: float, a: Vector) -> Vector:
    """The multiple factor × a."""
    return factor * a[0], factor * a[1], factor * a[2]


@kernel
def along(a: Vector, direction: Vector, t: float) -> Vector:
    """The point a + t × direction."""
    x = a[0] + t * direction[0]
    y = a[1] + t * direction[1]
    z = a[2] + t * direction[2]
    return x, y, z


@kernel
def inner(a: Vector, b: Vector) -> float:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def length(a: Vector) -> float:
    """The length of a."""
    return math.sqrt(inner(a, a))


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    """The vector product."""
    x = a[1] * b[2] - a[2] * b[1]
    y = a[2] * b[0] - a[0] * b[2]
    z = a[0] * b[1] - a[1] * b[0]
    return x, y, z


@kernel
def clamped(fraction: float) -> float:
    """The nearest number from 0 to 1, which keeps a point on its segment."""
    return min(1.0, max(0.0, fraction))
