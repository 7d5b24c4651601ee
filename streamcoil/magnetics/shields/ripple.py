"""The wall's answer to detail that is finer than its mesh, such as separate turns.

The charges leave some field along the wall that should not be there. On so fine a scale
the wall is flat, and a sheet of current K = −2 n × B / μ0 cancels that field on the
side to which n points. On the far side it takes the ripple away, and on the near side
it adds the ripple's mirror image. Its effect fades within two edges of the mesh.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil.magnetics.biot_savart import MU0
from streamcoil.magnetics.environment import Source
from streamcoil.magnetics.sensitivity import element_fields
from streamcoil.magnetics.shields.equation import WallEquation
from streamcoil.magnetics.shields.quadrature import compound_rule
from streamcoil.magnetics.shields.walls import Walls
from streamcoil.support.arrays import Array, dot

# In edges from the wall. The correction fades out between these, beyond which its own
# error would exceed the ripple.
FADING = (1.1, 1.7)
# The ripple of wire nearer the wall than this many edges needs twice as fine sites.
FINE_GAP = 0.5
# In edges. Nearer the wall, separate sites would show, so the correction there is that
# at this height.
LEAST_HEIGHT = 0.12


@dataclass(frozen=True, eq=False)
class Ripple:
    """The correction for one source, at one shield.

    Attributes:
        equation: Of the walls.
        shield: The index of the one that is corrected.
        density: (n,) T, the charge that the source draws.
        source: Its own field.
        gap: From its wire to the metal, in edges of the mesh there.
    """

    equation: WallEquation
    shield: int
    density: Array
    source: Source
    gap: float

    def field(self, points: Array) -> Array:
        """B (p, 3) in tesla to add at points (p, 3) m."""
        walls = self._wall
        field = np.zeros_like(points)
        nearest, distances = walls.nearest(points)
        edges = walls.longest_sides[nearest]
        shares = np.interp(distances, FADING, (1, 0))
        near = np.flatnonzero(shares)
        if not len(near):
            return field

        normals = walls.normals[nearest[near]]
        heights = dot(points[near] - walls.centres[nearest[near]], normals)
        sides = np.where(heights < 0, -1, 1)
        lifts = np.maximum(LEAST_HEIGHT * edges[near] - abs(heights), 0)
        lifted = points[near] + (sides * lifts)[:, None] * normals

        sites, elements = self._currents
        (of_sheet,) = element_fields(sites, elements, np.zeros(len(sites), int), lifted)
        field[near] = (sides * shares[near])[:, None] * of_sheet
        return field

    @cached_property
    def _wall(self) -> Walls:
        return self.equation.walls.of(self.shield)

    @cached_property
    def _currents(self) -> tuple[Array, Array]:
        """Sites (q, 3) m on the walls, and the sheet's current elements (q, 3) A m."""
        walls = self._wall
        hats, weights = compound_rule(2 if self.gap < FINE_GAP else 1)
        sites = (hats @ walls.corners).reshape(-1, 3)

        every_wall = self.equation.walls
        own = every_wall.shields == self.shield
        computed = self.source(sites) + walls.field(self.density[own], sites)
        proper = self.equation.field_along(self.density)
        proper = proper[own[every_wall.triangles[:, 0]]]
        if not own.all():  # the field of other walls varies little over a triangle
            proper -= every_wall.field(self.density * ~own, walls.centres)
        excess = computed.reshape(len(proper), -1, 3) - proper[:, None]
        currents = -2 / MU0 * np.cross(walls.normals[:, None], excess)
        areas = np.outer(walls.areas, weights)
        return sites, (areas[..., None] * currents).reshape(-1, 3)
