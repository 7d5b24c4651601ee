"""The exact potential and field of one triangle, whose charge varies linearly.

The integrals over it become sums over its sides, as in Graglia, IEEE Trans. Antennas
Propag. 41, 1448 (1993). R is the distance from the field point. A corner's *density*
is 1 there, and 0 on the side opposite.
"""

import numpy as np

from streamcoil.support.arrays import TINY, Array
from streamcoil.support.kernels import kernel
from streamcoil.support.vectors import Vector, cross, inner, length, minus, row, times

ROUNDING = 1e-15  # the relative error of a sum of two lengths


@kernel
def write_exact(triangle: Array, point: Vector, values: Array) -> None:
    """Write ψ, Bx, By and Bz (3, 4) at one point, for the charge of each corner."""
    a = minus(row(triangle, 0), point)
    b = minus(row(triangle, 1), point)
    c = minus(row(triangle, 2), point)
    doubled = cross(minus(b, a), minus(c, a))
    doubled_area = length(doubled)
    normal = times(1 / doubled_area, doubled)
    height = -inner(a, normal)
    angle = _solid_angle(a, b, c)

    sides = ((b, c), (c, a), (a, b))  # each is opposite the corner of its index
    values[:] = 0
    uniform = -height * angle  # ∫ dS / R
    for start, end in sides:
        along, outward, line, growth, moment = _side_integrals(start, end, normal)
        uniform += inner(start, outward) * line
        foot = minus(start, times(inner(start, along), along))
        for corner in range(3):
            slope = _slope(sides[corner], normal, doubled_area)
            at_foot = inner(slope, minus(foot, sides[corner][0]))
            charge_over_r = at_foot * line + inner(slope, along) * growth
            crossing = inner(slope, outward)
            values[corner, 0] += crossing * moment
            for k in range(3):
                values[corner, k + 1] += charge_over_r * outward[k]
                values[corner, k + 1] -= height * crossing * line * normal[k]

    for corner in range(3):
        slope = _slope(sides[corner], normal, doubled_area)
        density = -inner(slope, sides[corner][0])
        values[corner, 0] += density * uniform
        for k in range(3):
            values[corner, k + 1] += density * angle * normal[k] - uniform * slope[k]


@kernel
def _slope(opposite: tuple[Vector, Vector], normal: Vector, doubled: float) -> Vector:
    """The gradient of a corner's density, from the side opposite and twice the area."""
    start, end = opposite
    return times(1 / doubled, cross(normal, minus(end, start)))


@kernel
def _side_integrals(
    start: Vector, end: Vector, normal: Vector
) -> tuple[Vector, Vector, float, float, float]:
    """Of a side, from the vectors to its ends. s runs along it from the point's foot.

    Returns:
        Its direction, the direction out of the triangle, ∫ ds / R, ∫ s ds / R and
        ∫ R ds.
    """
    side = minus(end, start)
    span = length(side)
    along = times(1 / span, side)
    to_start, to_end = length(start), length(end)

    # On the side itself the field is infinite. Rounding error stands in for the gap.
    both = to_start + to_end
    line = np.log((both + span) / max(both - span, ROUNDING * span))

    first = inner(start, along)
    gap_squared = to_start**2 - first**2
    ends = (first + span) * to_end - first * to_start
    moment = (gap_squared * line + ends) / 2
    return along, cross(along, normal), line, to_end - to_start, moment


@kernel
def _solid_angle(a: Vector, b: Vector, c: Vector) -> float:
    """From the vectors to the corners; positive on the side of the normal."""
    to_a, to_b, to_c = length(a), length(b), length(c)
    real = to_a * to_b * to_c
    real += inner(a, b) * to_c + inner(b, c) * to_a + inner(c, a) * to_b
    return -2 * np.arctan2(inner(a, cross(b, c)), real + TINY)
