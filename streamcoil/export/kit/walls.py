"""A surface with a thickness, and the places on it where something can stand."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array, dot, norm, unit

# The sides of a wall. A former's grooves are in its front.
FRONT = 1
BACK = -1
RIM = 0

ROUNDING = 1e-6  # of the surface's size; a point this little beside it is over it
RIM_SHARE = 0.25  # of a wall's sites


class Sites(NamedTuple):
    """Places on the faces of a wall."""

    points: Array  # (n, 3) m
    normals: Array  # (n, 3) out of the material
    sides: Array  # (n,) FRONT, BACK or RIM

    def taking(self, chosen: Array | int) -> "Sites":
        """Some of them by a mask or by indices, or one without its first axis."""
        return Sites(*(column[chosen] for column in self))


class Offsets(NamedTuple):
    """Where points lie, as seen from a surface."""

    feet: Array  # (n, 3) m, the nearest points of the surface
    normals: Array  # (n, 3) there
    heights: Array  # (n,) m, positive in front
    beside: Array  # (n, 3) m, by which they lie beyond its rim


@dataclass(frozen=True, eq=False)
class Wall:
    """The material from `back` m behind a surface to `front` m before it.

    It reaches `margin` m past the rim of an open surface.
    """

    surface: Surface
    front: float = 0.0
    back: float = 0.0
    margin: float = 0.0

    @property
    def thickness(self) -> float:
        """In m."""
        return self.front + self.back

    def offsets(self, points: Array) -> Offsets:
        """Of points (n, 3) m."""
        feet, normals = self.surface.closest(points)
        if self.surface.closed:
            heights = self.surface.signed_distance(points)
            return Offsets(feet, normals, heights, np.zeros_like(points))

        heights = dot(points - feet, normals)
        beside = points - feet - heights[:, None] * normals
        beside[norm(beside) < ROUNDING * self.surface.size] = 0
        return Offsets(feet, normals, heights, beside)

    def distance(self, points: Array) -> Array:
        """(n,) m from points (n, 3) m to the material; zero inside it."""
        _, _, heights, beside = self.offsets(points)
        above = np.maximum(heights - self.front, -self.back - heights)
        return np.hypot(above.clip(0), (norm(beside) - self.margin).clip(0))

    def nearest(self, points: Array) -> Sites:
        """On the face that each of the points (n, 3) m looks at."""
        feet, normals, heights, beside = self.offsets(points)
        middle = (self.front - self.back) / 2
        sides = np.where(heights > middle, FRONT, BACK)
        faces = np.where(sides == FRONT, self.front, -self.back)
        sites = Sites(feet + faces[:, None] * normals, sides[:, None] * normals, sides)

        at_rim = norm(beside) - self.margin > abs(heights - middle) - self.thickness / 2
        at_rim &= norm(beside) > self.margin
        outward = unit(beside[at_rim])
        sites.points[at_rim] = (feet + middle * normals)[at_rim] + self.margin * outward
        sites.normals[at_rim] = outward
        sites.sides[at_rim] = RIM
        return sites

    def sites(self, count: int) -> Sites:
        """About `count` on each face, evenly spread, and some on any rim."""
        points, normals = self.surface.sample(count)
        faces = [
            Sites(points + self.front * normals, normals, np.full(count, FRONT)),
            Sites(points - self.back * normals, -normals, np.full(count, BACK)),
        ]
        if not self.surface.closed:
            faces.append(self._rim_sites(int(RIM_SHARE * count)))
        return Sites(*map(np.concatenate, zip(*faces, strict=True)))

    def _rim_sites(self, count: int) -> Sites:
        starts, ends = self.surface.rim.transpose(1, 0, 2)
        arc = np.r_[0, np.cumsum(norm(ends - starts))]
        along = (np.arange(count) + 0.5) / count * arc[-1]
        edges, shares = np.divmod(np.interp(along, arc, np.arange(len(arc))), 1)
        steps = (ends - starts)[edges.astype(int)]
        on_rim = starts[edges.astype(int)] + shares[:, None] * steps

        points, normals = self.surface.closest(on_rim)
        across = (self.margin + self.thickness) * unit(np.cross(steps, normals))
        sites = self.nearest(np.vstack([points + across, points - across]))
        return sites.taking(sites.sides == RIM)
