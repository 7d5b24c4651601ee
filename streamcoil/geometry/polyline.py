"""Measuring and resampling polylines: arrays (n, 3) of vertices in m."""

import numpy as np

from streamcoil.support.arrays import TINY, Array, cross, dot, norm

# Points nearer each other than this share of a polyline's length are the same point.
SAME_POINT = 1e-9


def segment_lengths(points: Array) -> Array:
    """(n − 1,) m from each vertex to the next."""
    return norm(np.diff(points, axis=0))


def arc_length(points: Array) -> Array:
    """(n,) m along the polyline to each vertex."""
    return np.r_[0.0, np.cumsum(segment_lengths(points))]


def length(points: Array) -> float:
    """The whole length in m."""
    return float(arc_length(points)[-1])


def point_at(points: Array, distance: Array | float) -> Array:
    """The points (..., 3) at distances (...) in m along the polyline."""
    arc = arc_length(points)
    columns = [np.interp(distance, arc, column) for column in points.T]
    return np.stack(columns, axis=-1)


def distance_to(points: Array, place: Array) -> float:
    """In m, from a place (3,) to the nearest point of the polyline."""
    steps = np.diff(points, axis=0)
    offsets = place - points[:-1]
    shares = dot(offsets, steps) / np.maximum(dot(steps, steps), TINY)
    return float(norm(offsets - shares.clip(0, 1)[:, None] * steps).min())


def resample(points: Array, step: float, least: int = 1) -> Array:
    """At least `least` equal steps, none over `step` m, between the same two ends."""
    total = length(points)
    steps = max(least, int(np.ceil(total / step)))
    distances = np.linspace(0, total, steps + 1)
    return point_at(points, distances)


def section(points: Array, start: float, end: float) -> Array:
    """The part (k, 3) between two distances in m along the polyline."""
    arc = arc_length(points)
    margin = SAME_POINT * arc[-1]
    between = (arc > start + margin) & (arc < end - margin)

    first = point_at(points, start)
    last = point_at(points, end)
    return np.vstack([first, points[between], last])


def midpoints(points: Array) -> Array:
    """(n − 1, ...) the mean of each two successive rows of an array (n, ...)."""
    return (points[1:] + points[:-1]) / 2


def turning(points: Array) -> tuple[Array, Array]:
    """How the polyline bends at its inner vertices.

    Returns:
        The angles (n − 2,) in radians by which it turns, and the mean lengths (n − 2,)
        in m of the two segments that meet there. Their ratio is the curvature.
    """
    steps = np.diff(points, axis=0)
    before = steps[:-1]
    after = steps[1:]
    angles = np.arctan2(norm(cross(before, after)), dot(before, after))
    return angles, midpoints(norm(steps))


def subdivided(points: Array, step: float) -> Array:
    """The same polyline, with vertices added so that no segment is over `step` m."""
    pieces = np.maximum(np.ceil(segment_lengths(points) / step), 1)
    old_indices = np.r_[0, np.cumsum(pieces)]
    new_indices = np.arange(old_indices[-1] + 1)
    columns = [np.interp(new_indices, old_indices, column) for column in points.T]
    return np.column_stack(columns)


def smoothed(points: Array, rounds: int) -> Array:
    """(n, 3): each inner vertex averaged with its neighbours, `rounds` times."""
    points = points.copy()
    for _ in range(rounds):
        points[1:-1] = midpoints(midpoints(points))
    return points


def chosen_pieces(path: Array, chosen: Array) -> list[Array]:
    """The polylines that the `chosen` (n − 1,) segments of a path (n, d) make."""
    padded = np.r_[False, chosen, False]
    bounds = np.flatnonzero(np.diff(padded)).reshape(-1, 2)
    return [path[first : last + 1] for first, last in bounds]


def distinct(points: Array) -> Array:
    """The polyline (n, d) without points that repeat the one before."""
    lengths = segment_lengths(points)
    return points[np.r_[True, lengths > SAME_POINT * lengths.sum()]]
