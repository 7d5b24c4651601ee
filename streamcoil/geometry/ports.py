"""Openings round a ray: ports that are kept free of wire, and holes in shields."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from streamcoil import spec
from streamcoil.geometry.surface import Surface
from streamcoil.support.arrays import Array, norm, perpendicular, unit

# The distance from a ray to a surface is found to this share of itself, which gives the
# three digits that a message shows.
DISTANCE_TOLERANCE = 1e-4
# This many halvings cut a ray of 100 m into stretches of a tenth of a nanometre.
MOST_HALVINGS = 40
# A ray that runs along a surface has ever more stretches that are equally near. Only
# this many are followed.
MOST_STRETCHES = 4096
# A port whose ray misses a surface may still graze it at one of this many points.
GRAZING_SAMPLES = 2000
# In chords. Round a right angle it takes 1 / √8, and chords vary a little in length.
CORNER_ALLOWANCE = 0.42
HALF_CHORD = 0.55  # with the same margin


@dataclass(frozen=True, eq=False)
class Port:
    """An opening that is kept free of wire: everything within `radius` of a ray.

    Attributes:
        position: (3,) m, where the ray starts.
        direction: (3,) its unit vector.
        radius: In m.

    Example:
        >>> port = Port(np.zeros(3), direction=np.array([1.0, 0, 0]), radius=0.01)
        >>> port.clearance(np.array([[0.5, 0, 0], [0.5, 0.03, 0]])).round(6)
        array([-0.01,  0.02])
    """

    position: Array
    direction: Array
    radius: float

    @classmethod
    def of(cls, port: spec.Port) -> "Port":
        """The port that a `[[port]]` table asks for."""
        direction = unit(np.array(port.direction))
        position = np.array(port.position)
        if port.size is None:
            assert port.radius is not None
            return cls(position, direction, port.radius)
        half_sides = np.array(port.size) / 2
        radius = float(half_sides.min())
        return RectangularPort(position, direction, radius, half_sides, port.axes)

    def outline(self, sides: int) -> Array:
        """(sides + 1, 3) m from the ray: a closed line once round the opening."""
        angles = np.linspace(0, 2 * np.pi, sides + 1)[:, None]
        first = perpendicular(self.direction)
        second = np.cross(self.direction, first)
        return self.radius * (np.cos(angles) * first + np.sin(angles) * second)

    def offset(self, points: Array) -> Array:
        """(n, 3) m from the nearest point of the ray to each of the points (n, 3) m."""
        relative = points - self.position
        along = np.maximum(relative @ self.direction, 0)
        return relative - along[..., None] * self.direction

    def clearance(self, points: Array) -> Array:
        """(n,) m from the opening to points (n, 3) m, negative inside it."""
        return norm(self.offset(points)) - self.radius

    def chord_allowance(self, chord: float) -> float:
        """In m, how clear the ends of a `chord` m must keep, lest its middle cut in."""
        return float(np.hypot(self.radius, HALF_CHORD * chord)) - self.radius

    def misses_by(self, surface: Surface) -> float | None:
        """The least distance in m from the ray to a surface that the opening misses.

        It is None if the opening meets the surface.
        """
        distance = self.distance_to(surface)
        if distance <= self.radius:
            return None
        grazes = self.clearance(surface.outline(GRAZING_SAMPLES)).min() < 0
        return None if grazes else distance

    def distance_to(self, surface: Surface) -> float:
        """The least distance in m from the ray to a surface, which is 0 if they meet.

        Stretches of the ray are halved for as long as they could hold a point nearer
        than any found so far. So nothing is missed between samples, however small.
        """

        def squares_at(along: Array) -> Array:
            points = self.position + along[:, None] * self.direction
            return norm(points - surface.project(points)) ** 2

        # Beyond this length, the ray only leads away from the surface.
        length = float(norm(surface.centre - self.position)) + surface.bounding_radius
        starts = np.zeros(1)
        least = np.inf
        for _ in range(MOST_HALVINGS):
            at_ends = np.minimum(squares_at(starts), squares_at(starts + length))
            least = min(least, at_ends.min())

            # If a stretch holds the nearest point, the way from there to the surface is
            # at right angles to the ray, and one end is within half a length.
            possible = at_ends - (length / 2) ** 2
            promising = np.argsort(possible)[:MOST_STRETCHES]
            worthwhile = least * (1 - DISTANCE_TOLERANCE) ** 2
            starts = starts[promising[possible[promising] < worthwhile]]
            if not len(starts):
                break

            length /= 2
            starts = np.concatenate([starts, starts + length])
        return float(np.sqrt(least))


@dataclass(frozen=True, eq=False)
class RectangularPort(Port):
    """An opening of rectangular section, which begins flat where its ray does.

    Its `radius` is that of the largest circle in the section.

    Attributes:
        half_sides: (2,) m, half the width and half the height.
        axes: (2, 3) unit vectors along those two.
    """

    half_sides: Array
    axes: Array

    def outline(self, sides: int) -> Array:
        """As `Port.outline`. A multiple of 4 `sides` puts a point on each corner."""
        corners = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]])
        steps = np.linspace(0, 4, sides + 1)
        on_square = [np.interp(steps, range(5), column) for column in corners.T]
        return (np.column_stack(on_square) * self.half_sides) @ self.axes

    def clearance(self, points: Array) -> Array:
        """(n,) m from the opening to points (n, 3) m, negative inside it."""
        relative = points - self.position
        beside = abs(relative @ self.axes.T) - self.half_sides
        behind = -relative @ self.direction
        beyond_faces = np.concatenate([beside, behind[..., None]], axis=-1)

        outside = norm(np.maximum(beyond_faces, 0))
        inside = np.minimum(beyond_faces.max(axis=-1), 0)
        return outside + inside

    def chord_allowance(self, chord: float) -> float:
        """As `Port.chord_allowance`."""
        return CORNER_ALLOWANCE * chord


def clearance_from(ports: Sequence[Port], points: Array, chord: float = 0.0) -> Array:
    """(n,) m from points (n, 3) m to the nearest port; infinite without any.

    Each port counts as wider by its `chord_allowance` for a `chord` in m.
    """
    clearance = np.full(len(points), np.inf)
    for port in ports:
        to_port = port.clearance(points) - port.chord_allowance(chord)
        clearance = np.minimum(clearance, to_port)
    return clearance
