"""The potential and the field of charge that varies linearly over flat triangles."""

from typing import NamedTuple

import numpy as np

from streamcoil.magnetics.shields.triangle import write_exact
from streamcoil.support.arrays import Array
from streamcoil.support.kernels import in_parallel, kernel, vectorised_kernel
from streamcoil.support.vectors import (
    Vector,
    along,
    cross,
    inner,
    length,
    minus,
    row,
    times,
)

BLOCK = 128  # points at a time, which stay in the cache while the triangles stream past

# Each of a triangle's three point charges lies towards one corner. Its barycentric
# coordinate there is the first, and the other two are the second. That rule is exact
# for quadratics.
OWN_CORNER, OTHER_CORNER = 2 / 3, 1 / 6
WORK_PER_TRIANGLE = 4  # in segments of wire


class Charges(NamedTuple):
    """Charged triangles, whose effects are summed into k columns.

    Attributes:
        corners: (m, 3, 3) m, of the triangles.
        columns: (m, 3) the column to which the charge at each corner adds.
        weights: (m, 3) T, the density of that charge. It falls to zero at the other
            two corners.
        reaches: (m,) m. Farther than this from its centre, three point charges stand
            for a triangle.
    """

    corners: Array
    columns: Array
    weights: Array
    reaches: Array

    def potentials(self, points: Array) -> Array:
        """(k, p) ψ in T m at points (p, 3) m, on the triangles or off them."""
        return self._summed(points, components=1)[..., 0]

    def fields(self, points: Array) -> Array:
        """(k, p, 3) B in tesla at points (p, 3) m."""
        return self._summed(points, components=3)

    def _summed(self, points: Array, components: int) -> Array:
        columns = self.columns.astype(np.int64)  # one type, so one compilation
        values = np.empty((columns.max() + 1, len(points), components))

        def job(share: slice) -> None:
            for first in range(share.start, share.stop, BLOCK):
                block = np.array(points[first : first + BLOCK].T, float, order="C")
                totals = np.zeros((len(values), components, block.shape[1]))
                _add_block(
                    self.corners, columns, self.weights, self.reaches, block, totals
                )
                values[:, first : first + BLOCK] = totals.transpose(0, 2, 1)

        in_parallel(job, len(points), WORK_PER_TRIANGLE * len(columns), BLOCK)
        return values


@kernel
def _add_block(
    corners: Array,
    columns: Array,
    weights: Array,
    reaches: Array,
    points: Array,
    totals: Array,
) -> None:
    """Add all the triangles to `totals` (k, c, p), at a few points (3, p)."""
    components, count = totals.shape[1:]
    by_corner = np.empty((3, components, count))
    squares = np.empty(count)
    exact = np.empty((3, 4))
    first = 0 if components == 1 else 1  # of the columns ψ, Bx, By and Bz of `exact`

    for m in range(len(corners)):
        triangle = corners[m]
        _from_afar(triangle, points, by_corner, squares)

        for i in range(count):
            if squares[i] < reaches[m] ** 2:
                point = (points[0, i], points[1, i], points[2, i])
                write_exact(triangle, point, exact)
                for corner in range(3):
                    for k in range(components):
                        by_corner[corner, k, i] = exact[corner, first + k]

        for corner in range(3):
            total = totals[columns[m, corner]]
            for k in range(components):
                _add_multiple(total[k], weights[m, corner], by_corner[corner, k])


@vectorised_kernel
def _add_multiple(total: Array, factor: float, values: Array) -> None:
    for i in range(len(total)):
        total[i] += factor * values[i]


@vectorised_kernel
def _from_afar(
    triangle: Array, points: Array, by_corner: Array, squares: Array
) -> None:
    """Write what each corner's charge makes (3, c, p), as three point charges do.

    `squares` (p,) become the squared distances from the triangle's centre.
    """
    a, b, c = row(triangle, 0), row(triangle, 1), row(triangle, 2)
    doubled_area = cross(minus(b, a), minus(c, a))
    charge = length(doubled_area) / 6
    centre = times(1 / 3, along(along(a, b, 1.0), c, 1.0))
    x, y, z = points[0], points[1], points[2]
    for i in range(len(x)):
        offset = minus((x[i], y[i], z[i]), centre)
        squares[i] = inner(offset, offset)

    is_field = by_corner.shape[1] == 3
    for corner in range(3):
        arm = minus(row(triangle, corner), centre)
        site = along(centre, arm, OWN_CORNER - OTHER_CORNER)
        if is_field:
            _write_field(site, charge, x, y, z, by_corner[corner])
        else:
            _write_potential(site, charge, x, y, z, by_corner[corner, 0])

    # Each site holds some of each corner's charge.
    for k in range(by_corner.shape[1]):
        first, second, third = by_corner[0, k], by_corner[1, k], by_corner[2, k]
        for i in range(len(x)):
            shared = OTHER_CORNER * (first[i] + second[i] + third[i])
            first[i] = shared + (OWN_CORNER - OTHER_CORNER) * first[i]
            second[i] = shared + (OWN_CORNER - OTHER_CORNER) * second[i]
            third[i] = shared + (OWN_CORNER - OTHER_CORNER) * third[i]


@vectorised_kernel
def _write_potential(
    site: Vector, charge: float, x: Array, y: Array, z: Array, potential: Array
) -> None:
    for i in range(len(x)):
        offset = minus((x[i], y[i], z[i]), site)
        potential[i] = charge / length(offset)


@vectorised_kernel
def _write_field(
    site: Vector, charge: float, x: Array, y: Array, z: Array, field: Array
) -> None:
    along_x, along_y, along_z = field[0], field[1], field[2]
    for i in range(len(x)):
        offset = minus((x[i], y[i], z[i]), site)
        square = inner(offset, offset)
        factor = charge / (square * np.sqrt(square))
        along_x[i] = factor * offset[0]
        along_y[i] = factor * offset[1]
        along_z[i] = factor * offset[2]
