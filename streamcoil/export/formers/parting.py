"""The parting plane, at which closed formers come apart."""

from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.blank import RETURN, TARGET, Blank
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.geometry.solids import in_frame, solid_of
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array, norm, unit

# The places along each loop of a section at which a dowel or a spoke is tried.
LOOP_POINTS = 720
# Each half stops this share of the bounding radius short of the plane, so that
# programs see two bodies.
HAIRLINE = 5e-6

# Closing the Return is tried on this many points of the Target. It goes in steps of
# about the former's thickness, so that none skips the wall, within these counts.
CLOSING_POINTS = 600
CLOSING_STEPS = (4, 40)


@dataclass(frozen=True, eq=False)
class Parting:
    """A plane.

    Attributes:
        axis: "x", "y" or "z", the name of its normal.
        origin: (3,) m, a point in it.
        axes: (3, 3) as rows, two directions in the plane and then the normal.
    """

    axis: str
    origin: Array
    axes: Array

    @classmethod
    def across(cls, axis: str, shape: Surface, origin: Array) -> "Parting":
        """The plane through `origin` (3,) m, normal to one of a surface's own axes."""
        own_axes = shape.rotation.T
        shift = 2 - "xyz".index(axis)  # brings that axis to the last row
        return cls(axis, origin, np.roll(own_axes, shift, axis=0))

    @property
    def normal(self) -> Array:
        """(3,) a unit vector."""
        return self.axes[2]

    def loops(self, shape: Surface) -> list[tuple[Array, Array]]:
        """The loops in which the plane cuts a closed surface.

        Returns:
            For each, points (n, 3) m and the outward directions (n, 3) in the plane.
        """
        body = solid_of(*shape.triangulation())
        section = in_frame(body, self.origin, self.axes).slice(0)
        shares = np.arange(LOOP_POINTS) / LOOP_POINTS

        loops = []
        for border in borders_of(section):
            places = polyline.point_at(border, shares * polyline.length(border))
            # The section is that of a mesh, so move its points to the true surface.
            points, normals = shape.closest(self.origin + places @ self.axes[:2])
            points = self.origin + self._in_plane(points - self.origin)
            outward = unit(self._in_plane(normals))
            loops.append((points, outward))
        return loops

    def halves(self, solid: Manifold, bounding_radius: float) -> dict[str, Manifold]:
        """The two halves of a solid of about this radius in m, by name."""
        level = float(self.normal @ self.origin)
        gap = HAIRLINE * bounding_radius
        return {
            f"-{self.axis} half": solid.trim_by_plane(-self.normal, gap - level),
            f"+{self.axis} half": solid.trim_by_plane(self.normal, gap + level),
        }

    def lets_close(self, blank: Blank) -> bool:
        """Whether each half of the Return can slide straight over the wound Target.

        Seen from that half, each point of the Target comes in from the plane along
        the normal. All of that way must lie within the Return's inner face.
        """
        outline = blank.shapes[TARGET].outline(CLOSING_POINTS)
        bridges = [each.points for each in blank.bridges if each.surface == TARGET]
        points = np.vstack([outline, *bridges])

        offsets = points - self.origin
        from_plane = offsets - self._in_plane(offsets)
        steps = int(np.clip(norm(from_plane).max() / blank.back, *CLOSING_STEPS))
        shares = np.linspace(0, 1, steps)[:, None, None]
        passed = (points - shares * from_plane).reshape(-1, 3)

        outermost = blank.shapes[RETURN].signed_distance(passed).max()
        return bool(outermost < -blank.back - blank.lip)

    def _in_plane(self, vectors: Array) -> Array:
        """Vectors (n, 3) without their component along the normal."""
        return vectors - np.outer(vectors @ self.normal, self.normal)
