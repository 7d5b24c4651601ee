"""What the wire must keep to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil import polyline
from streamcoil.arrays import Array
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surfaces import Surface
from streamcoil.winding.cable import PAIR_GAP
from streamcoil.winding.proximity import Segments

STEPS_PER_SIZE = 50  # a sphere's equator gets 314 segments


@dataclass(frozen=True, eq=False)
class Rules:
    """Lengths in m."""

    layout: Layout
    diameter: float
    spacing: float  # least distance between the axes of turns
    bend_radius: float  # least, on the surfaces; zero for no demand
    bridge_height: float

    @property
    def pair_gap(self) -> float:
        return PAIR_GAP * self.diameter

    @property
    def cut(self) -> float:
        """The length of wire taken out where a pair leaves a surface."""
        return PAIR_GAP * self.spacing

    def step(self, surface: Surface) -> float:
        """The length of the wire's segments on a surface."""
        step = surface.size / STEPS_PER_SIZE
        return float(np.clip(self.bend_radius / 3, step / 4, step)) if self.bend_radius else step

    def most_curvature(self, surface: Surface) -> float:
        """The limit on bending within a surface, whose own curvature uses up part of what is allowed."""
        if not self.bend_radius:
            return 1 / self.step(surface)  # a radian at each vertex: beyond that a bend is a kink
        return float(np.sqrt(max(self.bend_radius**-2 - surface.size**-2, 0.1 * self.bend_radius**-2)))

    @cached_property
    def _rims(self) -> Segments | None:
        rims = [
            polyline.subdivided(ends, self.step(surface) * 4)
            for surface in self.layout.surfaces
            for ends in surface.rim
        ]
        return Segments.of(rims) if rims else None

    def leeway(self, points: Array) -> Array:
        """(n,) how far wire at these points is from touching a port or hanging over a rim, if that is near."""
        distance = self.layout.port_clearance(points)
        if self._rims:
            far = max(surface.size for surface in self.layout.surfaces) / 10 + self.cut
            distance = np.minimum(distance, self._rims.distance(points, far))
        return distance - self.diameter / 2
