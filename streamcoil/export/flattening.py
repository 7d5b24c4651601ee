"""Maps between a surface in space and a flat drawing of its wound side.

Lengths are in m. "Points" (n, 3) are in space, and "places" (n, 2) in the drawing.
"""

from dataclasses import dataclass, replace

import numpy as np
from manifold3d import CrossSection, JoinType

from streamcoil.export import seams
from streamcoil.geometry.polygons import regular_polygon
from streamcoil.geometry.surfaces import Revolved, Surface
from streamcoil.support.arrays import Array

# With this many sides, a disc's edge is within 1e-5 of its radius from the circle.
DISC_SIDES = 720


@dataclass(frozen=True, eq=False)
class Planar:
    """A plane, a disc or a flat mesh.

    Attributes:
        shape: The surface.
        origin: (3,) the point at the drawing's origin.
        axes: (2, 3) the directions of the drawing's x and y.
    """

    shape: Surface
    origin: Array
    axes: Array

    def flattened(self, points: Array) -> Array:
        """The places (n, 2) of points (n, 3) on or above the surface."""
        return (points - self.origin) @ self.axes.T

    def restored(self, places: Array) -> Array:
        """The points (n, 3) of the surface at places (n, 2)."""
        return self.origin + places @ self.axes

    def cut_at_seam(self, points: Array) -> list[Array]:
        """A path (n, 3) as lines (n, 2): only one, since a plane has no seam."""
        return [self.flattened(points)]

    def extent(self, margin: float) -> CrossSection:
        """The surface in the drawing, carried `margin` past its rim."""
        if isinstance(self.shape, Revolved):
            radius = self.shape.profile[:, 0].max() + margin
            return CrossSection([radius * regular_polygon(DISC_SIDES)])

        vertices, triangles = self.shape.triangulation()
        facets = self.flattened(vertices)[triangles]
        return CrossSection(list(facets)).offset(margin, JoinType.Miter)

    def __str__(self) -> str:
        x_axis, y_axis = map(_direction, self.axes)
        return f"x runs along {x_axis} and y along {y_axis}"


@dataclass(frozen=True, eq=False)
class Unrolled:
    """A tube, slit along a seam that becomes the drawing's left and right edges.

    Attributes:
        shape: The tube.
        thickness: Of the material that is rolled, which keeps its length halfway
            through.
        seam: The seam's azimuth in the tube's own frame, in radians.
    """

    shape: Revolved
    thickness: float
    seam: float = 0.0

    @property
    def radius(self) -> float:
        """Of the tube."""
        return float(self.shape.profile[0, 0])

    @property
    def sense(self) -> float:
        """1 if the tube is wound on its outside, else −1."""
        first_z, last_z = self.shape.profile[:, 1]
        return float(np.sign(last_z - first_z))

    @property
    def girth(self) -> float:
        """The width of the drawing."""
        mean_radius = self.radius + self.sense * self.thickness / 2
        return float(2 * np.pi * mean_radius)

    def flattened(self, points: Array) -> Array:
        """The places (n, 2) of points (n, 3) on or above the tube."""
        x, y, z = self.shape.to_local(points).T
        angle = self.sense * (np.arctan2(y, x) - self.seam)
        share = angle / (2 * np.pi) % 1
        return np.column_stack([share * self.girth, z])

    def restored(self, places: Array) -> Array:
        """The points (n, 3) of the tube at places (n, 2)."""
        across, z = places.T
        azimuth = self.seam + self.sense * 2 * np.pi * across / self.girth
        x = self.radius * np.cos(azimuth)
        y = self.radius * np.sin(azimuth)
        return self.shape.to_world(np.column_stack([x, y, z]))

    def cut_at_seam(self, points: Array) -> list[Array]:
        """A path (n, 3) as lines (k, 2), cut wherever it crosses the seam."""
        return seams.cut_at_seam(self.flattened(points), self.girth)

    def extent(self, margin: float) -> CrossSection:
        """The tube in the drawing, carried `margin` past its two rims."""
        heights = self.shape.profile[:, 1]
        low = heights.min() - margin
        high = heights.max() + margin
        corners = [(0, low), (self.girth, low), (self.girth, high), (0, high)]
        return CrossSection([np.array(corners)])

    def slit_between(self, paths: list[Array], clearance: float) -> "Unrolled":
        """The same tube with the best seam for paths (n, 3), as in `seams`."""
        lines = [self.flattened(path) for path in paths]
        best = seams.best_seam(lines, self.girth, clearance)
        turn = self.sense * 2 * np.pi * best / self.girth
        return replace(self, seam=self.seam + turn)

    def seam_distance(self, places: Array) -> Array:
        """(n,) from places (n, 2) to the nearer of the drawing's two side edges."""
        x = places[:, 0]
        return np.minimum(x, self.girth - x)

    def __str__(self) -> str:
        rotation = self.shape.rotation
        axis = _direction(rotation[:, 2])
        seam = _direction(rotation @ [np.cos(self.seam), np.sin(self.seam), 0])
        return f"y runs along {axis} and the seam faces {seam}"


def _direction(vector: Array) -> str:
    rounded = vector.round(4) + 0.0  # adding zero turns −0 into 0
    components = ", ".join(f"{component:g}" for component in rounded)
    return f"({components})"
