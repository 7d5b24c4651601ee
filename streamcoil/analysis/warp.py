"""The shapes into which a former may warp: random, and smooth in space."""

import numpy as np
from scipy.linalg import eigh
from scipy.spatial.distance import cdist

from streamcoil.geometry.nearest import farthest_points
from streamcoil.support.arrays import Array

# The shapes are found on this many points of a former, and interpolated between them.
# That resolves a warp which is smooth over a fifth of the former's size.
LANDMARKS = 250
NEGLECTED_VARIANCE = 0.005  # the share in the finest shapes, which are left out


def warp_shapes(points: Array, length: float) -> Array:
    """(n, k) displacements along one axis, at points (n, 3) m of one former.

    Their sum with standard normal weights is 1 rms everywhere. At points a distance d
    apart, it correlates as exp(−d² / (2 length²)).
    """

    def correlation(these: Array, those: Array) -> Array:
        return np.exp(-cdist(these, those, "sqeuclidean") / (2 * length**2))

    landmarks = points[farthest_points(points, min(LANDMARKS, len(points)))]
    variances, shapes = eigh(correlation(landmarks, landmarks))
    kept = np.cumsum(variances) > NEGLECTED_VARIANCE * variances.sum()
    shapes = correlation(points, landmarks) @ shapes[:, kept] / np.sqrt(variances[kept])
    return shapes / np.sqrt(np.mean(np.sum(shapes**2, axis=1)))
