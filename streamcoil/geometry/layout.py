"""Where everything stands: the winding surfaces, the region and the ports."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil import spec
from streamcoil.arrays import Array, norm, sphere_points, unit
from streamcoil.geometry.nearest import farthest_points
from streamcoil.geometry.surfaces import Ellipsoid, Surface
from streamcoil.magnetics.wall import Wall

WALL_PROBES = 1100


@dataclass(frozen=True, eq=False)
class Port:
    """A wire-free opening: all within `radius` of a ray."""

    position: Array  # (3,) m
    direction: Array  # (3,) unit vector
    radius: float  # m

    @classmethod
    def of(cls, port: spec.Port) -> "Port":
        return cls(np.array(port.position), unit(np.array(port.direction)), port.radius)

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

    @cached_property
    def wall(self) -> Wall | None:
        """What gives the shield's response, if there is a shield."""
        if not self.shield:
            return None
        probes, normals = _round_about(self.shield, WALL_PROBES)
        return Wall.build(self.shield.sample(2 * WALL_PROBES + 1)[0], probes, normals)

    @property
    def wall_margin(self) -> float:
        """Nearer a shield than this, in m, its computed response may be off by more than about a thousandth."""
        return 2 * float(np.sqrt(self.shield.area / WALL_PROBES)) if self.shield else 0.0

    def region_points(self, count: int) -> Array:
        """Points on the region's surface: `count` if the wire is far from it, up to three times as many if it is near.

        The error varies over lengths like the distance to the wire, so they gather where that is small, and at corners.
        """
        region, even = self.region, self.region.sample(count)[0]
        density = self._nearness(even)
        wanted = int(count * np.clip(density.mean() * region.size**2, 1, 3))
        if density.max() < 1.2 * density.min() and isinstance(region, Ellipsoid) and not np.ptp(region.radii):
            return region.sample(wanted)[0]
        # Nudged, so that no two sets of points share even a corner.
        candidates = region.outline(4 * wanted)
        candidates = region.project(
            candidates + np.random.default_rng(count).normal(0, region.size / 1e3, candidates.shape)
        )
        return candidates[farthest_points(candidates, wanted, self._nearness(candidates))]

    def _nearness(self, points: Array) -> Array:
        distance = np.min([abs(surface.signed_distance(points)) for _, surface in self.wound], axis=0)
        return np.maximum(distance, self.region.size / 10) ** -2

    def leakage_points(self, count: int) -> Array:
        """(count, 3) where the field should vanish: at twice a wound Return's reach, or on `outside`. Else none."""
        if self.outer and self.boundary == "wound":
            return self.outer.centre + 2 * self.outer.reach * sphere_points(count) @ self.outer.rotation.T
        return self.outside.sample(count)[0] if self.outside else np.zeros((0, 3))

    def port_clearance(self, points: Array) -> Array:
        """(n,) distance from the nearest port, negative inside one."""
        return np.min([np.full(len(points), np.inf), *(port.clearance(points) for port in self.ports)], axis=0)


def _round_about(surface: Surface, count: int) -> tuple[Array, Array]:
    """Evenly spread points, with normals, on the parallel surface that lies a few of their spacings outside."""
    distance = 3.3 * np.sqrt(surface.area / count)
    points, normals = surface.sample(4 * count)
    # Scattering the directions fills the rounded parts beyond edges and corners.
    scattered = points + distance * (normals + 0.9 * np.random.default_rng(0).permutation(sphere_points(len(points))))
    scattered = scattered[surface.signed_distance(scattered) > 0]
    feet = surface.project(scattered)
    normals = unit(scattered - feet)
    points = feet + distance * normals
    roomy = np.flatnonzero(surface.signed_distance(points) > 0.7 * distance)
    chosen = roomy[farthest_points(points[roomy], min(count, len(roomy)))]
    return points[chosen], normals[chosen]
