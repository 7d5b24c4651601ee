"""Dowels: the loose pins that align the two halves of a former.

Each stands across the parting plane, just behind the wall. Its socket is bored into a
boss, a bulge on the former's inner face. A pin is as thick as the wall.
"""

from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.blank import TARGET, Blank
from streamcoil.export.formers.parting import Parting
from streamcoil.export.formers.spokes import Spoke
from streamcoil.geometry.solids import rod
from streamcoil.support.arrays import Array, norm

# Shares of the way round the former. They are uneven, so the halves fit one way only.
DOWEL_PLACES = (0.06, 0.26, 0.56, 0.79)

# Sizes, in walls. The boss surrounds the socket by about half a wall.
PIN_HALF_LENGTH = 2
BOSS_HALF_LENGTH = 2.5
BOSS_RADIUS = 1.1

# Distances from a dowel's axis, in walls. It lies this far below the grooves' floor,
AXIS_DEPTH = 1.2
# and where the surface curves towards it, far enough that the socket stays closed.
LEAST_AXIS_DEPTH = 0.7
# The boss keeps clear of holes and ports, the other former, and other fittings.
TO_OPENINGS = 1.4
TO_OTHER_FORMER = 1.3
TO_FITTINGS = 4
AXIS_POINTS = 5  # along the boss, at which those distances are measured


@dataclass(frozen=True, eq=False)
class Dowel:
    """Where a dowel stands.

    Attributes:
        centre: (3,) m, in the parting plane.
        axis: (3,) that plane's normal.
    """

    centre: Array
    axis: Array

    def pin(self, blank: Blank) -> Manifold:
        """The dowel itself."""
        return self._rod(PIN_HALF_LENGTH * blank.wall, blank.wall / 2)

    def socket(self, blank: Blank) -> Manifold:
        """What is cut out of the former for the pin."""
        half_length = PIN_HALF_LENGTH * blank.wall + blank.clearance
        return self._rod(half_length, (blank.wall + blank.clearance) / 2)

    def boss(self, blank: Blank) -> Manifold:
        """What is added to the former to hold the socket."""
        half_length = BOSS_HALF_LENGTH * blank.wall + blank.clearance
        return self._rod(half_length, BOSS_RADIUS * blank.wall)

    def _rod(self, half_length: float, radius: float) -> Manifold:
        half = half_length * self.axis
        return rod(self.centre - half, self.centre + half, radius)


def place_dowels(
    blank: Blank, surface: int, parting: Parting, spokes: list[Spoke]
) -> list[Dowel]:
    """The dowels of one wound surface: as near to DOWEL_PLACES as they fit."""
    taken = [spoke.foot if surface == TARGET else spoke.tip for spoke in spokes]
    depth = blank.radius + AXIS_DEPTH * blank.wall

    dowels = []
    for points, outward in parting.loops(blank.shapes[surface]):
        centres = points - depth * outward
        fits = _boss_fits(blank, surface, centres, parting.normal)

        for share in DOWEL_PLACES:
            for fitting in taken:
                fits &= norm(centres - fitting) > TO_FITTINGS * blank.wall
            candidates = np.flatnonzero(fits)
            if len(candidates) == 0:
                break

            misses = abs(candidates - share * len(centres))
            centre = centres[candidates[misses.argmin()]]
            taken.append(centre)
            dowels.append(Dowel(centre, parting.normal))
    return dowels


def _boss_fits(blank: Blank, surface: int, centres: Array, axis: Array) -> Array:
    """(n,) whether a boss along `axis` (3,) has space at each of `centres` (n, 3)."""
    wall = blank.wall
    shape = blank.shapes[surface]
    others = [other for other in blank.shapes if other is not shape]
    highest = -blank.radius - LEAST_AXIS_DEPTH * wall - blank.clearance / 2
    to_other = TO_OTHER_FORMER * wall + blank.lip

    fits = np.ones(len(centres), bool)
    for height in np.linspace(-BOSS_HALF_LENGTH, BOSS_HALF_LENGTH, AXIS_POINTS) * wall:
        points = centres + height * axis
        fits &= shape.signed_distance(points) < highest
        fits &= blank.distance_to_openings(points) > TO_OPENINGS * wall
        for other in others:
            fits &= abs(other.signed_distance(points)) > to_other
    return fits
