"""Where everything stands: the winding surfaces, the region and the ports."""

from dataclasses import dataclass

import numpy as np

from streamcoil.arrays import Array, norm
from streamcoil.geometry.surfaces import Surface


@dataclass(frozen=True, eq=False)
class Port:
    """A wire-free opening: all within `radius` of a ray."""

    position: Array  # (3,) m
    direction: Array  # (3,) unit vector
    radius: float  # m

    def offset(self, points: Array) -> Array:
        """(n, 3) from the nearest point of the ray to each point."""
        relative = points - self.position
        return relative - np.maximum(relative @ self.direction, 0)[..., None] * self.direction

    def clearance(self, points: Array) -> Array:
        """(n,) distance from the opening, negative inside it."""
        return norm(self.offset(points)) - self.radius


@dataclass(frozen=True, eq=False)
class Layout:
    """A Target in its Return, or open surfaces, or (for a classical coil) a region alone."""

    region: Surface
    target: Surface | None = None
    outer: Surface | None = None  # the wound Return or the shield's wall
    boundary: str = "open"  # "wound", "open" or "shield"
    surfaces: tuple[Surface, ...] = ()
    outside: Surface | None = None  # where the field of open surfaces should vanish
    ports: tuple[Port, ...] = ()

    @property
    def wound(self) -> list[tuple[str, Surface]]:
        """The surfaces that carry wire, each with the name of that part of the wire."""
        closed = [("target", self.target), ("return", self.outer if self.boundary == "wound" else None)]
        return [(part, each) for part, each in closed if each] + [("surface", each) for each in self.surfaces]

    @property
    def shield(self) -> Surface | None:
        return self.outer if self.boundary == "shield" else None

    def port_clearance(self, points: Array) -> Array:
        """(n,) distance from the nearest port, negative inside one."""
        return np.min([np.full(len(points), np.inf), *(port.clearance(points) for port in self.ports)], axis=0)
