"""Assembling the matrix of a mesh from those of its elements."""

import numpy as np
from scipy import sparse

from streamcoil.support.arrays import Array


def assembled(blocks: Array, elements: Array, count: int) -> sparse.csr_array:
    """(count, count) the sum of matrices (m, k, k), each on its own nodes (m, k)."""
    rows, columns = np.broadcast_arrays(elements[:, :, None], elements[:, None, :])
    return sparse.csr_array(
        (blocks.ravel(), (rows.ravel(), columns.ravel())),
        shape=(count, count),
    )
