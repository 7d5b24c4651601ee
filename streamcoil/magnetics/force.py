"""A circuit in an outside field."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def magnetic_moment(circuit: Array, current: float) -> Array:
    """(3,) A m² of `current` amperes round a closed polyline (n, 3) m."""
    arms = circuit - circuit[0]
    return current / 2 * np.cross(arms[:-1], arms[1:]).sum(axis=0)


def force_and_torque(
    polyline: Array, current: float, field: Callable[[Array], Array], pivot: Array
) -> tuple[Array, Array]:
    """∫ I ds × B in N, and its torque about `pivot` in N m, where `field` takes points (p, 3) m to B (p, 3) in tesla.

    Two Gauss points on each segment make both exact in any field of degree 2 or less.
    """
    steps = np.diff(polyline, axis=0)
    points = np.vstack([polyline[:-1] + (1 + side / np.sqrt(3)) / 2 * steps for side in (-1, 1)])
    arms = points - pivot
    forces = np.cross(current / 2 * np.vstack([steps, steps]), field(points))
    return forces.sum(axis=0), np.cross(arms, forces).sum(axis=0)
