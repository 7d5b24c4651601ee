"""The scalar potential of a closed circuit."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray


def circuit_potential(circuit: NDArray[Any], points: NDArray[Any]) -> NDArray[Any]:
    """U / I, with H = −∇U: the solid angle of a closed polyline (k, 3) over 4π, at points (n, 3).

    It is known only modulo 1, and comes back between −1/2 and 1/2.
    """

    def towards(vertex: NDArray[Any]) -> NDArray[Any]:
        offset = vertex[:, None] - points.T
        return offset / np.sqrt((offset * offset).sum(axis=0))

    # Triangles fan out from a point at infinity, in a direction that no symmetric circuit is likely to take.
    ax, ay, az = np.array([np.e, 1.0, np.sqrt(2)]) / np.sqrt(np.e**2 + 3)
    half_angle = np.zeros(len(points))
    for (bx, by, bz), (cx, cy, cz) in pairwise(map(towards, circuit)):
        volume = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
        half_angle += np.arctan2(
            volume, 1 + ax * (bx + cx) + ay * (by + cy) + az * (bz + cz) + bx * cx + by * cy + bz * cz
        )
    potential = -half_angle / (2 * np.pi)
    return potential - np.round(potential)
