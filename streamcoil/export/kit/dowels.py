"""Dowels: the loose pins that align pieces and spacers. Lengths are in m."""

from dataclasses import dataclass

import numpy as np
from manifold3d import CrossSection, Manifold

from streamcoil.export.job import MM
from streamcoil.export.kit.printer import Printer
from streamcoil.geometry.polygons import regular_polygon
from streamcoil.geometry.solids import rod
from streamcoil.support.arrays import Array, perpendicular

DIAMETERS = tuple(each * MM for each in (5, 4, 3, 2.5, 2, 1.5, 1.2))
LENGTH_IN_DIAMETERS = 4
# A dowel has eight sides, so that it can be printed lying on one.
DOWEL_SIDES = 8


@dataclass(frozen=True, eq=False)
class Dowel:
    """A loose pin, about its `centre` (3,) and along its `axis` (3,)."""

    centre: Array
    axis: Array
    diameter: float
    length: float

    @property
    def place(self) -> Array:
        """(4, 4) from the frame of its `pin` to the coil's."""
        return frame(self.centre, self.axis, perpendicular(self.axis))

    def pin(self) -> Manifold:
        """The dowel itself, along z about the origin."""
        section = CrossSection([self.diameter / 2 * regular_polygon(DOWEL_SIDES)])
        return section.extrude(self.length).translate((0, 0, -self.length / 2))

    def socket(self, play: float, beyond: float = 0.0) -> Manifold:
        """What is cut away for it: wider by the play, and longer at both ends."""
        half = (self.length / 2 + play + beyond) * self.axis
        return rod(self.centre - half, self.centre + half, (self.diameter + play) / 2)


def frame(origin: Array, z_axis: Array, x_axis: Array) -> Array:
    """(4, 4) from a frame with these axes (3,) to the coil's."""
    transform = np.eye(4)
    transform[:3] = np.column_stack([x_axis, np.cross(z_axis, x_axis), z_axis, origin])
    return transform


def thickest_within(wall: float, printer: Printer) -> float:
    """The diameter of the thickest dowel that a flat wall holds, or 0 if none."""
    most = wall - printer.play - 2 * printer.skin
    return max((each for each in DIAMETERS if each <= most), default=0.0)


def thinnest_wall(printer: Printer) -> float:
    """That holds a dowel, if it is flat."""
    return DIAMETERS[-1] + printer.play + 2 * printer.skin
