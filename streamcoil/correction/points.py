"""Where to measure a built coil."""

import numpy as np

from streamcoil.coil import Coil
from streamcoil.objective.judged import volume_points
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

USUAL_COUNT = 500
COUNT_RANGE = (20, 100_000)
SURFACE_PER_INNER_POINT = 9
ROWS = 12  # in which the points are ordered, along z and then along y


def points_to_measure(coil: Coil, count: int = USUAL_COUNT) -> Array:
    """Points for a map from which `trim` can correct a coil.

    Most lie on the region's surface, where the error is largest and its finer terms
    stand out from the noise. The others, inside, reveal a faulty probe.

    Args:
        coil: The design of the coil that was built.
        count: About how many, from 20 to 100,000.

    Returns:
        (n, 3) m, in an order that keeps the probe's travel short.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> streamcoil.points_to_measure(streamcoil.design(pair), 100).shape
        (100, 3)
    """
    least, most = COUNT_RANGE
    if not (isinstance(count, int) and least <= count <= most):
        raise InputError(
            f"count: expected a whole number from {least} to {most}, got {count!r}"
        )

    region = coil.layout.region
    inside = volume_points(region, count // (SURFACE_PER_INNER_POINT + 1))
    points = np.vstack([region.sample(count - len(inside))[0], inside])

    shares = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    _, row, layer = np.minimum(shares * ROWS, ROWS - 1).astype(int).T
    row = np.where(layer % 2, ROWS - 1 - row, row)
    along = np.where(row % 2, -points[:, 0], points[:, 0])
    return points[np.lexsort((along, row, layer))]
