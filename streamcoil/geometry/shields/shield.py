"""A wall of magnetic metal, in its place."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from streamcoil import spec
from streamcoil.geometry.ports import Port, clearance_from
from streamcoil.geometry.surface import Surface
from streamcoil.support.arrays import Array, norm


@dataclass(frozen=True, eq=False)
class Shield:
    """One of a layout's `shields`.

    Attributes:
        surface: Its inner face, as if it had no holes.
        permeability: Relative, or None for an ideal wall.
        thickness: In m, if it was stated.
        holes: The openings in it.

    Example:
        >>> from streamcoil.geometry.surfaces import Ellipsoid
        >>> hole = Port(np.zeros(3), direction=np.array([0, 0, 1.0]), radius=0.02)
        >>> shield = Shield(Ellipsoid(radii=np.full(3, 0.1)), holes=(hole,))
        >>> shield.distance(np.array([[0.07, 0, 0], [0, 0, 0.1]])).round(6)
        array([0.03, 0.02])
    """

    surface: Surface
    permeability: float | None = None
    thickness: float | None = None
    holes: tuple[Port, ...] = ()

    @classmethod
    def of(cls, table: spec.Shield, surface: Surface) -> "Shield":
        """That of a `[[shield]]` table, whose shape has this surface."""
        holes = tuple(Port.of(hole) for hole in table.holes)
        return cls(surface, table.permeability, table.thickness, holes)

    @property
    def closed(self) -> bool:
        """Whether the metal parts an inside from an outside."""
        return self.surface.closed and not self.holes

    @property
    def is_perfect(self) -> bool:
        """Whether it is closed and ideal, so that no field passes it at all."""
        return self.closed and self.permeability is None

    @property
    def permeance(self) -> float:
        """(μr − 1) × thickness in m, on which alone a thin wall's effect depends."""
        if self.permeability is None or self.thickness is None:
            return np.inf
        return (self.permeability - 1) * self.thickness

    def encloses(self, points: Array) -> Array:
        """(n,) which points (n, 3) m lie inside the surface, if that is closed."""
        return self.surface.signed_distance(points) < 0

    def hole_clearance(self, points: Array) -> Array:
        """(n,) m from points (n, 3) m to the nearest hole; negative inside one."""
        return clearance_from(self.holes, points)

    def distance(self, points: Array) -> Array:
        """(n,) m from points (n, 3) m to the metal. Over a hole it is an estimate."""
        feet = self.surface.project(points)
        to_rim = np.minimum(self.hole_clearance(feet), 0)
        return np.hypot(norm(points - feet), to_rim)


def distance_to_metal(shields: Sequence[Shield], points: Array) -> Array:
    """(n,) m from points (n, 3) m to the nearest shield; infinite without any."""
    distances = np.full(len(points), np.inf)
    for shield in shields:
        distances = np.minimum(distances, shield.distance(points))
    return distances


def within_reach(shields: Sequence[Shield], place: Array) -> tuple[Shield, ...]:
    """The shields that no perfect one parts from a place (3,) m."""

    def is_hidden(shield: Shield, by: Shield) -> bool:
        return by.surface.encloses(shield.surface) != by.encloses(place[None])[0]

    perfect = [shield for shield in shields if shield.is_perfect]
    return tuple(
        shield
        for shield in shields
        if not any(is_hidden(shield, by) for by in perfect if by is not shield)
    )
