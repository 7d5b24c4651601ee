"""A stretch of wire that lies on a surface, and can slide sideways on it.

A track is defined by its *stations*: points on the surface, about evenly spaced. They
are what relaxation and tuning move. The wire runs straight from one station to the
next, except that it gets an extra vertex where it crosses an edge of the surface.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.rounding import Rounded
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array, cross, dot, norm, unit

# Where the normal turns by more than this within a step, the step crosses an edge.
EDGE_ANGLE = np.radians(10)
# Steps of up to this many radii of a rounded edge follow it without extra vertices.
SMOOTH_STEP = 1.0
# Normals that are more nearly opposite than this cosine define no edge between them.
OPPOSITE_COSINE = -0.99

# The fewest steps of a loop, so that its polygon is still round.
LEAST_LOOP_STEPS = 12
LEAST_OPEN_STEPS = 2

# Shares of the surface's size. Points nearer than the first differ only by rounding.
SAME_POINT = 1e-9
# A vertex on an edge is left out if a station is this near: it would add a sliver.
SLIVER = 1e-7
# A section drops stations within this share of a step of its ends, because so short a
# step would read as a kink.
SECTION_MARGIN = 0.3

# A shifted station has passed an edge if projection takes back this share of its shift.
PAST_EDGE_SHARE = 0.1
ROUNDING = 1e-14  # m, so that a station that stays put has passed nothing

# The least 1 + cos(angle) in a mitre, which keeps it short over a knife edge.
LEAST_MITRE_DIVISOR = 0.2
# A raised point that is nearer the surface than this share of its height has come
# close to another face.
LEAST_HEIGHT_SHARE = 0.98


class Steps(NamedTuple):
    """The steps between stations, unfolded: one over an edge goes round that edge.

    Attributes:
        leaving: (n − 1, 3) m, each step as a vector in the surface at its start.
        arriving: (n − 1, 3) m, the same in the surface at its end.
        over_edge: (k,) the indices of the steps that cross an edge.
        corners: (k, 3) m, where they cross it.
    """

    leaving: Array
    arriving: Array
    over_edge: Array
    corners: Array


@dataclass(frozen=True, eq=False)
class Track:
    """Stations on a surface, joined by the shortest way over it.

    Attributes:
        part: "target", "return" or "surface".
        surface: What it lies on.
        stations: (n, 3) m, along the current. In a closed track the last repeats the
            first.
        normals: (n, 3) the surface's unit normals there.
    """

    part: str
    surface: Surface
    stations: Array
    normals: Array

    def through(self, points: Array) -> "Track":
        """Another track on this surface, through the feet of points (m, 3) in m."""
        return Track(self.part, self.surface, *self.surface.closest(points))

    @cached_property
    def closed(self) -> bool:
        """Whether it is a loop."""
        opening = norm(self.stations[0] - self.stations[-1])
        return bool(opening < SAME_POINT * self.surface.size)

    @cached_property
    def steps(self) -> Steps:
        """The ways from each station to the next."""
        chords = np.diff(self.stations, axis=0)
        cosine = dot(self.normals[:-1], self.normals[1:])
        turns = (cosine < np.cos(EDGE_ANGLE)) & (cosine > OPPOSITE_COSINE)
        if isinstance(self.surface, Rounded):
            turns &= norm(chords) > SMOOTH_STEP * self.surface.radius
        over_edge = np.flatnonzero(turns)
        if not len(over_edge):
            return Steps(chords, chords, over_edge, chords[:0])

        leaving = chords.copy()
        arriving = chords.copy()
        leaving[over_edge], arriving[over_edge], share = _unfolded(
            chords[over_edge], self.normals[over_edge], self.normals[over_edge + 1]
        )
        corners = self.stations[over_edge] + share[:, None] * leaving[over_edge]
        return Steps(leaving, arriving, over_edge, self.surface.project(corners))

    @cached_property
    def _edge_vertices(self) -> tuple[Array, Array]:
        """The steps (k,) that get a vertex on an edge, and those vertices (k, 3) m."""
        over_edge = self.steps.over_edge
        corners = self.steps.corners
        before = norm(corners - self.stations[over_edge])
        after = norm(corners - self.stations[over_edge + 1])
        kept = np.minimum(before, after) > SLIVER * self.surface.size
        return over_edge[kept], corners[kept]

    @cached_property
    def points(self) -> Array:
        """(m, 3) m, the wire itself: the stations, and a vertex on each edge."""
        steps, corners = self._edge_vertices
        if not len(steps):
            return self.stations
        return np.insert(self.stations, steps + 1, corners, axis=0)

    @cached_property
    def _arc_of_points(self) -> Array:
        """(n,) m along `points` to each station. Round a thin edge, `arc` is longer."""
        steps, _ = self._edge_vertices
        inserted = steps + 1 + np.arange(len(steps))
        return np.delete(polyline.arc_length(self.points), inserted)

    @cached_property
    def arc(self) -> Array:
        """(n,) m along the wire to each station."""
        lengths = norm(self.steps.leaving)
        return np.concatenate([[0], np.cumsum(lengths)])

    @property
    def length(self) -> float:
        """Of the wire, in m."""
        return float(self.arc[-1])

    @property
    def from_ends(self) -> Array:
        """(n,) m along the wire from each station to the nearer end."""
        return np.minimum(self.arc, self.length - self.arc)

    @cached_property
    def _headings(self) -> tuple[Array, Array]:
        """(n, 3) directions into and out of each station."""
        leaving = unit(self.steps.leaving)
        arriving = unit(self.steps.arriving)
        into_first = arriving[-1] if self.closed else leaving[0]
        out_of_last = leaving[0] if self.closed else arriving[-1]
        return np.vstack([into_first, arriving]), np.vstack([leaving, out_of_last])

    @cached_property
    def left(self) -> Array:
        """(n, 3) unit vectors in the surface, to the left of the current."""
        inward, outward = self._headings
        return unit(cross(self.normals, inward + outward))

    @cached_property
    def station_lengths(self) -> Array:
        """(n,) m of wire that each station stands for: the mean of its two steps."""
        lengths = np.maximum(np.diff(self.arc), SAME_POINT * self.surface.size)
        before_first = lengths[-1:] if self.closed else lengths[:1]
        after_last = lengths[:1] if self.closed else lengths[-1:]
        return polyline.midpoints(np.concatenate([before_first, lengths, after_last]))

    @cached_property
    def curvature(self) -> Array:
        """(n,) 1/m, the bending within the surface, positive to the left."""
        inward, outward = self._headings
        sine = dot(cross(inward, outward), self.normals)
        cosine = dot(inward, outward)
        return np.arctan2(sine, cosine) / self.station_lengths

    @property
    def normal_curvature(self) -> Array:
        """(n,) 1/m, the size of the bending that the surface itself imposes."""
        inward, outward = self._headings
        return abs(dot(outward - inward, self.normals)) / self.station_lengths

    def shifted(self, distance: Array) -> "Track":
        """Each station moved to its left by `distance` (n,) m, round any edge."""
        moved = self.stations + distance[:, None] * self.left
        feet, normals = self.surface.closest(moved)

        # A station pushed past an edge falls back onto that edge. The rest of its way
        # leads down the next face.
        overshoot = moved - feet
        height = dot(overshoot, self.normals)
        lost = norm(overshoot - height[:, None] * self.normals)
        past = np.flatnonzero(lost > PAST_EDGE_SHARE * abs(distance) + ROUNDING)
        if self.surface.closed and len(past):
            remaining = self.surface.signed_distance(moved[past])
            onward = feet[past] - remaining[:, None] * self.normals[past]
            feet[past], normals[past] = self.surface.closest(onward)

        if self.closed:
            feet[-1] = feet[0]
            normals[-1] = normals[0]
        return Track(self.part, self.surface, feet, normals)

    def resampled(self, step: float) -> "Track":
        """The same wire with evenly spaced stations, at most `step` m apart."""
        least = LEAST_LOOP_STEPS if self.closed else LEAST_OPEN_STEPS
        return self.through(polyline.resample(self.points, step, least))

    def point_at(self, distance: Array | float) -> Array:
        """(..., 3) m, the points at distances (...) along the wire or round a loop."""
        if self.closed:
            distance = np.mod(distance, self.length)
        along = np.interp(distance, self.arc, self._arc_of_points)
        return polyline.point_at(self.points, along)

    def section(self, start: float, end: float) -> "Track":
        """The part between two distances along the wire, in m.

        On a closed track they may lie up to a lap before or after it.
        """
        arc = self.arc
        stations = self.stations
        if self.closed:
            laps = (-1, 0, 1)
            arc = np.concatenate([arc[:-1] + lap * self.length for lap in laps])
            stations = np.tile(stations[:-1], (len(laps), 1))

        margin = SECTION_MARGIN * self.station_lengths.mean()
        inner = stations[(arc > start + margin) & (arc < end - margin)]
        points = np.vstack([self.point_at(start), inner, self.point_at(end)])
        return self.through(points)

    def lifted(self, height: float) -> Array:
        """A bridge (m, 3) that follows the track `height` m above the surface.

        It rises from the first station and drops to the last.
        """
        over_edge = self.steps.over_edge
        before = self.normals[over_edge]
        after = self.normals[over_edge + 1]
        # A mitre is the point at that height above both faces of an edge.
        divisor = np.maximum(1 + dot(before, after), LEAST_MITRE_DIVISOR)
        mitres = self.steps.corners + height * (before + after) / divisor[:, None]

        raised = self.stations + height * self.normals
        raised = np.insert(raised, over_edge + 1, mitres, axis=0)
        return np.vstack([self.stations[0], raised, self.stations[-1]])

    def raised(self, height: float) -> Array:
        """The wire (m, 3) that follows the track `height` m above it, end to end."""
        points = self.lifted(height)[1:-1]
        if not len(self.steps.over_edge):
            return points

        # In a hollow edge, the stations beside it would reach past the mitre.
        heights = abs(self.surface.signed_distance(points))
        kept = heights > LEAST_HEIGHT_SHARE * height
        # Neighbouring mitres or stations may coincide.
        kept[1:] &= polyline.segment_lengths(points) > SLIVER * self.surface.size
        kept[[0, -1]] = True
        return points[kept]


def _unfolded(chords: Array, before: Array, after: Array) -> tuple[Array, Array, Array]:
    """Lay steps flat that go from a face with one normal to a face with another.

    Args:
        chords: (k, 3) m, straight from station to station.
        before: (k, 3) the normals at their starts.
        after: (k, 3) the normals at their ends.

    Returns:
        Each step (k, 3) in the plane of its first face, the same in that of its
        second, and the share (k,) of it that comes before the edge.
    """
    edge = unit(cross(before, after))
    towards_edge = cross(edge, before)
    beyond_edge = cross(edge, after)

    to_edge = dot(chords, after) / dot(towards_edge, after)
    from_edge = dot(chords, before) / dot(beyond_edge, before)
    across = to_edge + from_edge
    share = np.zeros_like(across)
    np.divide(to_edge, across, out=share, where=across != 0)

    along_edge = dot(chords, edge)[:, None] * edge
    leaving = along_edge + across[:, None] * towards_edge
    arriving = along_edge + across[:, None] * beyond_edge
    return leaving, arriving, np.clip(share, 0, 1)
