"""How near wires come to each other.

Neighbouring segments of a wire always touch. What matters is the gap between different
*stretches*: parts that are far apart along the wire, or that belong to different wires.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.support.arrays import TINY, Array, dot, norm
from streamcoil.support.kernels import in_parallel, kernel
from streamcoil.support.vectors import Vector, along, clamped, inner, minus, row

# Two points belong to different stretches if the way along the wire is this many times
# their distance. Round a smooth U-turn it is only π / 2 times.
DETOUR = 3.0
# Within this many diameters along the wire, a bend is not a contact either.
SAME_STRETCH_DIAMETERS = 3

# Segments are found by their middles, and this many of the nearest are then measured.
NEIGHBOURS = 16
# Fewer serve for a point, which has no stretch of its own to look past.
POINT_NEIGHBOURS = 8
# More are needed where the turns lie many segments apart.
FAR_NEIGHBOURS = 96
# Middles stand for their segments only if none is over this many times the median.
LONGEST_PER_MEDIAN = 2

# For fewer points than this, starting the tree's threads takes longer than it saves.
POINTS_FOR_THREADS = 5000
# Roughly the steps for one pair of segments, from which the threads are counted.
WORK_PER_PAIR = 20


@dataclass(frozen=True, eq=False)
class Segments:
    """The straight pieces of several polylines, indexed for searching.

    Attributes:
        starts: (n, 3) m.
        ends: (n, 3) m.
        arc: (n,) m along its own polyline to each start.
        owner: (n,) the index of that polyline.
        lap: (n,) m, that polyline's length if it is closed, and else infinite.
    """

    starts: Array
    ends: Array
    arc: Array
    owner: Array
    lap: Array

    @classmethod
    def of(cls, lines: Sequence[Array]) -> "Segments":
        """The segments of polylines, each (k, 3) m."""
        arcs = []
        laps = []
        for line in lines:
            arc = polyline.arc_length(line)
            total = arc[-1]
            is_closed = norm(line[0] - line[-1]) <= polyline.SAME_POINT * total
            arcs.append(arc[:-1])
            laps.append(total if is_closed else np.inf)

        counts = [len(arc) for arc in arcs]
        return cls(
            starts=np.vstack([line[:-1] for line in lines]),
            ends=np.vstack([line[1:] for line in lines]),
            arc=np.concatenate(arcs),
            owner=np.repeat(np.arange(len(lines)), counts),
            lap=np.repeat(laps, counts),
        )

    @cached_property
    def tree(self) -> KDTree:
        """The segments' middles. It is built the quick way, since it is used little."""
        middles = (self.starts + self.ends) / 2
        return KDTree(middles, balanced_tree=False, compact_nodes=False)

    @cached_property
    def _lengths(self) -> Array:
        return norm(self.ends - self.starts)

    @cached_property
    def _longest(self) -> float:
        return float(self._lengths.max())

    def _nearest(self, points: Array, count: int) -> tuple[Array, Array]:
        """The segments (p, count) with the nearest middles, and how far the last is."""
        ranks = np.arange(min(count, len(self.arc))) + 1
        workers = -1 if len(points) > POINTS_FOR_THREADS else 1
        distances, indices = self.tree.query(points, k=ranks, workers=workers)
        return np.ascontiguousarray(indices), distances[:, -1]

    def distance(self, points: Array, most: float = np.inf) -> Array:
        """(p,) m from points (p, 3) m to the nearest segment, capped at `most` m."""
        distance = np.full(len(points), most)
        bound = most + self._longest / 2
        to_middle, _ = self.tree.query(points, distance_upper_bound=bound)
        close = to_middle < np.inf
        if not close.any():
            return distance

        nearest, _ = self._nearest(points[close], POINT_NEIGHBOURS)
        starts = self.starts[nearest]
        steps = self.ends[nearest] - starts
        offsets = points[close, None] - starts
        fractions = np.clip(dot(offsets, steps) / (dot(steps, steps) + TINY), 0, 1)
        to_each = norm(offsets - fractions[..., None] * steps)
        distance[close] = np.minimum(to_each.min(axis=1), most)
        return distance

    def gaps(self, apart: float, neighbours: int = NEIGHBOURS) -> tuple[Array, Array]:
        """How far each segment is from the nearest other stretch of wire.

        Args:
            apart: Points nearer each other along the wire than this, in m, are one
                stretch.
            neighbours: The least number of nearby segments to measure.

        Returns:
            The distances (n,) m, and the vectors (n, 3) m to the other stretch. Where
            none is among the nearby segments, the distance is a lower bound and the
            vector is zero.
        """
        # A segment's own stretch must not fill the list of its neighbours, or wire
        # within `apart` would go unseen.
        own = int(2 * apart / np.median(self._lengths)) + 2
        nearest, searched = self._nearest(self.tree.data, max(neighbours, own))

        distances = np.full(len(nearest), np.inf)
        vectors = np.zeros((len(nearest), 3))

        def job(share: slice) -> None:
            _fill_gaps(
                self.starts,
                self.ends,
                self.arc,
                self.owner,
                self.lap,
                nearest,
                apart,
                share.start,
                share.stop,
                distances,
                vectors,
            )

        in_parallel(job, len(nearest), WORK_PER_PAIR * nearest.shape[1])
        lower_bound = np.maximum(searched, apart)
        return np.where(distances < np.inf, distances, lower_bound), vectors


def are_near(points: Array, places: Array, radius: float) -> Array:
    """(n,) which of the points (n, 3) are within `radius` of any places (k, 3)."""
    distances, _ = KDTree(places).query(points, distance_upper_bound=radius)
    return distances < radius


def least_distance(lines: Sequence[Array], diameter: float) -> tuple[float, Array]:
    """The closest approach of different stretches of wire.

    Args:
        lines: The wire's axis, as polylines (k, 3) m.
        diameter: The wire's, in m.

    Returns:
        The least distance in m from axis to axis, and the place (3,) m of it.
    """
    lengths = np.concatenate([polyline.segment_lengths(line) for line in lines])
    step = LONGEST_PER_MEDIAN * np.median(lengths)
    segments = Segments.of([polyline.subdivided(line, step) for line in lines])

    apart = SAME_STRETCH_DIAMETERS * diameter
    gaps, vectors = segments.gaps(apart)
    is_only_a_bound = gaps.min() > 0 and not vectors[gaps.argmin()].any()
    if is_only_a_bound:
        gaps, _ = segments.gaps(apart, FAR_NEIGHBOURS)
    return float(gaps.min()), segments.starts[gaps.argmin()]


@kernel
def _fill_gaps(
    starts: Array,
    ends: Array,
    arc: Array,
    owner: Array,
    lap: Array,
    nearest: Array,
    apart: float,
    first: int,
    stop: int,
    distances: Array,
    vectors: Array,
) -> None:
    """Write the `distances` and `vectors` of the segments from `first` to `stop`."""
    for i in range(first, stop):
        start = row(starts, i)
        end = row(ends, i)
        for j in nearest[i]:
            gap, on_i, on_j = _shortest_link(start, end, row(starts, j), row(ends, j))
            distance = np.sqrt(inner(gap, gap))

            one_way = abs(arc[i] + on_i - arc[j] - on_j)
            along_wire = min(one_way, lap[i] - one_way)
            is_far_along = along_wire > max(apart, DETOUR * distance)
            is_other_stretch = owner[i] != owner[j] or is_far_along

            if is_other_stretch and distance < distances[i]:
                distances[i] = distance
                vectors[i, 0], vectors[i, 1], vectors[i, 2] = gap


@kernel
def _shortest_link(
    start: Vector, end: Vector, other_start: Vector, other_end: Vector
) -> tuple[Vector, float, float]:
    """The shortest vector from a segment to another, and how far along each it ends."""
    # The link runs from start + s u to other_start + t v.
    u = minus(end, start)
    v = minus(other_end, other_start)
    w = minus(other_start, start)
    uu = inner(u, u)
    uv = inner(u, v)
    vv = inner(v, v)
    uw = inner(u, w)
    vw = inner(v, w)

    # Solve for the infinite lines. Then keep each end on its segment in turn, and move
    # the other to suit.
    determinant = max(uu * vv - uv * uv, 0.0)
    s = clamped((uw * vv - vw * uv) / (determinant + TINY))
    t = clamped((s * uv - vw) / (vv + TINY))
    s = clamped((t * uv + uw) / (uu + TINY))

    from_start = minus(along(other_start, v, t), start)
    link = along(from_start, u, -s)
    return link, s * np.sqrt(uu), t * np.sqrt(vv)
