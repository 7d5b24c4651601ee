"""The field of a result on planes and along axes.

Relative fields are divided by the *scale*: the largest wanted field in the region.
With unequal weights, the scale and the error are weighted as in the summary.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.support.arrays import Array, norm

Plane = tuple[int, int]  # the axes that run across and up a map; x, y, z are 0, 1, 2
PLANES = ((0, 2), (1, 2), (0, 1))

# A map may cost this many pairs of a point and a wire segment, so that a long wire
# gets a coarser map rather than a slow report.
PAIRS_PER_MAP = 2.5e7
SOURCE_COST = 4  # of one of a shield's sources, in wire segments
# Points along a map's side: from the fewest that show a shape to what looks smooth.
FEWEST_CELLS = 17
MOST_CELLS = 61
# A profile is one line, so it can afford to be this many times as fine as a map.
PROFILE_REFINEMENT = 3

# A map of the error is a little wider than the region, so that its outline shows.
ERROR_MAP_MARGIN = 1.04


@dataclass(frozen=True, eq=False)
class Map:
    """Values on a rectangular grid in a plane.

    Attributes:
        plane: The axes that run across and up.
        across: (n,) m, the coordinates of the columns.
        up: (m,) m, those of the rows.
        values: (m, n), NaN where the field is not known.
    """

    plane: Plane
    across: Array
    up: Array
    values: Array


@dataclass(frozen=True, eq=False)
class Survey:
    """Computes the fields that pictures show. Points are (n, 3), in m."""

    result: Result

    @property
    def criterion(self) -> Criterion:
        """The components that count, and the largest error in them."""
        return Criterion.of(self.result.report)

    @property
    def scale(self) -> float:
        """The largest weighted wanted field in the region, in T."""
        return self.criterion.scale

    @property
    def centre(self) -> Array:
        """(3,) m, the region's centre, through which maps and profiles run."""
        return self.result.layout.region.centre

    @cached_property
    def region_bounds(self) -> Array:
        """(2, 3) m, the lowest and the highest coordinates of the region."""
        vertices, _ = self.result.layout.region.triangulation()
        return np.array([vertices.min(axis=0), vertices.max(axis=0)])

    @cached_property
    def cells(self) -> int:
        """The number of points along a map's side: odd, so one is at the centre."""
        sources = self.result.layout.environment.source_count
        cost = len(self.result.wire.points) + SOURCE_COST * sources
        affordable = np.sqrt(PAIRS_PER_MAP / cost)
        count = int(np.clip(affordable, FEWEST_CELLS, MOST_CELLS))
        return count if count % 2 else count + 1

    def resolved(self, points: Array) -> Array:
        """(n,) whether the field is known: not beyond a closed, ideal shield."""
        return self.result.layout.environment.is_reached(points)

    def field(self, points: Array) -> Array:
        """(n, 3) B in T; NaN where it is not resolved."""
        field = np.full(points.shape, np.nan)
        known = self.resolved(points)
        if known.any():
            field[known] = self.result.field(points[known])
        return field

    def strength(self, points: Array) -> Array:
        """(n,) relative |B|."""
        return norm(self.field(points)) / self.scale

    def error(self, points: Array) -> Array:
        """(n,) relative, weighted |B − wanted|."""
        difference = self.result.field(points) - self.result.wanted.field(points)
        return norm(difference * self.criterion.weights) / self.scale

    def error_map(self, plane: Plane) -> Map:
        """The relative error over the region."""
        middle = self.region_bounds.mean(axis=0)
        bounds = middle + ERROR_MAP_MARGIN * (self.region_bounds - middle)
        points = plane_grid(plane, bounds, self.centre, self.cells)
        return _as_map(plane, points, self.error(points.reshape(-1, 3)))

    def strength_map(self, plane: Plane, half_width: float) -> Map:
        """Relative |B| on a square about the centre; `half_width` is in m."""
        bounds = np.array([self.centre - half_width, self.centre + half_width])
        points = plane_grid(plane, bounds, self.centre, self.cells)
        return _as_map(plane, points, self.strength(points.reshape(-1, 3)))

    def across_region(self, axis: int) -> Array:
        """(n, 3) points along an axis through the centre, as far as the region goes."""
        start, end = self.region_bounds[:, axis]
        return self._along(axis, start, end)

    def about_centre(self, axis: int, half_length: float) -> Array:
        """(n, 3) points along an axis, to `half_length` m each side of the centre."""
        middle = self.centre[axis]
        return self._along(axis, middle - half_length, middle + half_length)

    def _along(self, axis: int, start: float, end: float) -> Array:
        count = PROFILE_REFINEMENT * self.cells
        points = np.tile(self.centre, (count, 1))
        points[:, axis] = np.linspace(start, end, count)
        return points


def plane_grid(plane: Plane, bounds: Array, through: Array, cells: int) -> Array:
    """(cells, cells, 3) points in m, in rows that run across a plane.

    Args:
        plane: The axes that run across and up.
        bounds: (2, 3) m, the lowest and the highest coordinates.
        through: (3,) m, a point of the plane.
        cells: The number of points along each side.
    """
    across, up = plane
    steps = np.linspace(bounds[0, plane], bounds[1, plane], cells)
    points = np.tile(through, (cells, cells, 1))
    points[..., across] = steps[None, :, 0]
    points[..., up] = steps[:, None, 1]
    return points


def _as_map(plane: Plane, points: Array, values: Array) -> Map:
    across, up = plane
    return Map(
        plane=plane,
        across=points[0, :, across],
        up=points[:, 0, up],
        values=values.reshape(points.shape[:2]),
    )
