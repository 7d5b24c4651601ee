"""The other coils of a set, as one of them sees them.

A coil's jumpers and lead may pass squarely through the others' winding surfaces, whose
turns then make way. They may not run along those surfaces, nor touch the others' own
jumpers, bridges and leads.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.geometry.surface import Surface
from streamcoil.geometry.triangles import components
from streamcoil.support.arrays import Array, dot, norm, unit

# Wires of two coils keep this many times the sum of their radii apart.
APART = 1.2
# Wire passes squarely through a surface within this cosine of its normal.
SQUARE_COSINE = 0.5
POINTS_PER_DIAMETER = 3  # that stand for the others' wires


@dataclass(frozen=True, eq=False)
class Exit:
    """Where the leads of a set leave, side by side.

    Attributes:
        point: (3,) m, on the outermost surface or its rim.
        direction: (3,) the unit vector along which they run.
        length: In m, how far beyond the point they end.
        lane: (3,) m, from one lead to the next; zero if their surfaces keep them apart.
    """

    point: Array
    direction: Array
    length: float
    lane: Array


@dataclass(frozen=True, eq=False)
class Company:
    """What one coil has to keep clear of.

    Attributes:
        surfaces: The wound surfaces of the others.
        diameter: In m, of the thickest wire among them.
        exit: Where this coil's lead should leave.
        rank: Its place in the stack, from 0.
        wires: Polylines (n, 3) m: the others' wire off the surfaces, as far as known.
    """

    surfaces: tuple[Surface, ...]
    diameter: float
    exit: Exit
    rank: int = 0
    wires: tuple[Array, ...] = ()

    @cached_property
    def _tree(self) -> KDTree:
        step = self.diameter / POINTS_PER_DIAMETER
        points = [polyline.resample(wire, step) for wire in self.wires]
        return KDTree(np.vstack([np.zeros((0, 3)), *points]))

    def clearance(self, points: Array) -> Array:
        """(n,) m from points (n, 3) m to the skin of the `wires`, with a margin."""
        distances, _ = self._tree.query(points)
        return distances - APART * self.diameter / 2

    def piercings(self, own: Sequence[Surface], radius: float) -> tuple[Array, Array]:
        """Where the `wires` come in the way of turns of this radius in m.

        A turn must pass both wires of a pair on one side, so close ones count as one.

        Returns:
            The centres (k, 3) m, and the distances (k,) m that turns should keep.
        """
        apart = self._apart(radius)
        points = self._tree.data
        if len(points):
            distances = [abs(surface.signed_distance(points)) for surface in own]
            points = points[np.min(distances, axis=0) < apart]
        pairs = KDTree(points).query_pairs(2 * apart, output_type="ndarray")
        labels = components(pairs, len(points))

        groups = [points[labels == label] for label in np.unique(labels)]
        centres = np.reshape([group.mean(axis=0) for group in groups], (-1, 3))
        spreads = [norm(group - group.mean(axis=0)).max() for group in groups]
        return centres, np.array(spreads) + apart

    def headroom(self, point: Array, normal: Array) -> float:
        """In m, from a point (3,) m to the nearest surface that lies along a normal."""
        room = np.inf
        for surface in self.surfaces:
            offset = surface.project(point[None])[0] - point
            if unit(offset) @ normal > SQUARE_COSINE:
                room = min(room, float(offset @ normal))
        return room

    def admits(self, lines: list[Array], radius: float, may_pierce: bool) -> bool:
        """Whether wire of this radius in m may run along polylines (n, 3) m."""
        paths = [polyline.resample(line, radius) for line in lines]
        points = np.vstack([polyline.midpoints(path) for path in paths])
        headings = unit(np.vstack([np.diff(path, axis=0) for path in paths]))
        if self.clearance(points).min() < radius:
            return False

        for surface in self.surfaces:
            feet, normals = surface.closest(points)
            is_near = dot(points - feet, points - feet) < self._apart(radius) ** 2
            is_square = abs(dot(headings, normals)) > SQUARE_COSINE
            if (is_near & ~(is_square & may_pierce)).any():
                return False
        return True

    def _apart(self, radius: float) -> float:
        return APART * (radius + self.diameter / 2)
