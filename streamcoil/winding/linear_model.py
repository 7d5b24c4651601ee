"""The cheapest move of the tracks that makes up a residual, to first order.

With the Jacobian J and the cost UᵀU, the amplitudes a minimise |Jᵀa − r|² + λ |U a|².
In the scaled variables U a this is ordinary damped least squares.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.linalg.lapack import dtbtrs

from streamcoil.support.arrays import TINY, Array
from streamcoil.support.kernels import in_parallel, kernel

# The model's matrix is most of a step's work, and is summed from this many parts.
GRAM_PARTS = 2

# From a residual (r,) to the amplitudes (k,) and the residual that should remain.
Solver = Callable[[Array], tuple[Array, Array]]


class LinearModel:
    """What k amplitudes do to r rows of a residual, and what they cost.

    Args:
        jacobian: (k, r) how much a unit of each takes off each row. It is overwritten.
        cost_factor: (4, k) the upper Cholesky factor U of the cost, in banded form.
    """

    def __init__(self, jacobian: Array, cost_factor: Array) -> None:
        self._cost_factor = cost_factor
        # Components of the field that have no weight would only take time.
        self._counted = jacobian.any(axis=0)
        if not self._counted.all():
            jacobian = jacobian[:, self._counted]
        scaled = np.ascontiguousarray(jacobian)
        _substitute(np.ascontiguousarray(cost_factor), scaled)
        self._scaled = scaled

        # There are two equivalent systems, of size k and of size r. With the smaller,
        # time grows only in proportion to the length of the wire.
        amplitude_count, row_count = jacobian.shape
        self._by_rows = amplitude_count > row_count
        self._gram = _gram(scaled if self._by_rows else scaled.T)

    def solver(self, damping: float) -> Solver:
        """Factorise once, for any number of residuals.

        Args:
            damping: λ, as a share of the trace of the system's matrix.

        Raises:
            LinAlgError: The damping is lost in rounding.
        """
        damped = self._gram.copy()
        damped[np.diag_indices_from(damped)] += damping * self._gram.trace() + TINY
        factor = cho_factor(damped.T, overwrite_a=True, check_finite=False)

        def solve(residual: Array) -> tuple[Array, Array]:
            rows = residual[self._counted]
            if self._by_rows:
                multipliers = cho_solve(factor, rows, check_finite=False)
                move = self._scaled @ multipliers
            else:
                gradient = self._scaled @ rows
                move = cho_solve(factor, gradient, check_finite=False)
            amplitudes, _ = dtbtrs(self._cost_factor, move[:, None])
            remaining = residual.copy()
            remaining[self._counted] -= move @ self._scaled
            return amplitudes[:, 0], remaining

        return solve


def _gram(matrix: Array) -> Array:
    """MᵀM. Its parts are the same on any number of threads, and so is their sum."""
    parts = np.array_split(matrix, GRAM_PARTS)
    products = {}

    def job(share: slice) -> None:
        for k in range(share.start, share.stop):
            products[k] = parts[k].T @ parts[k]

    in_parallel(job, GRAM_PARTS, parts[0].size)
    for k in range(1, GRAM_PARTS):
        products[0] += products[k]
    return products[0]


@kernel
def _substitute(factor: Array, rows: Array) -> None:
    """Turn rows B (k, r) into X with Uᵀ X = B, for U (4, k) in banded form.

    LAPACK would take one column at a time, which does not vectorise.
    """
    diagonal = len(factor) - 1
    for i in range(len(rows)):
        row = rows[i]
        for back in range(1, min(i, diagonal) + 1):
            earlier = rows[i - back]
            weight = factor[diagonal - back, i]
            for j in range(len(row)):
                row[j] -= weight * earlier[j]
        row *= 1 / factor[diagonal, i]
