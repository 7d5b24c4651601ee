"""Flat shapes, as arrays of their corners."""

import numpy as np
from manifold3d import CrossSection

from streamcoil.support.arrays import Array


def regular_polygon(sides: int) -> Array:
    """(sides, 2) corners on the unit circle, counter-clockwise.

    They start half a step from the x axis, to keep them off the planes along which
    solids tend to be cut.
    """
    steps = np.arange(sides) + 0.5
    angles = steps * 2 * np.pi / sides
    return np.column_stack([np.cos(angles), np.sin(angles)])


def closed_line(corners: Array) -> Array:
    """(n + 1, 2) the line through corners (n, 2) and back to the first."""
    return np.vstack([corners, corners[:1]])


def borders_of(shape: CrossSection) -> list[Array]:
    """The borders (n, 2) of a flat shape and of its holes, as closed lines."""
    return [closed_line(corners) for corners in shape.to_polygons()]
