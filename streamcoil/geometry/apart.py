"""How near two different wires come."""

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments
from streamcoil.support.arrays import TINY, Array, dot, norm

NEIGHBOURS = 6  # of each segment, among which the nearest is sought
SCOUTS = 300  # segments that give a first bound, which speeds up the search


def distance_between(these: list[Array], those: list[Array]) -> tuple[float, Array]:
    """The least distance in m between two groups of polylines (n, 3) m, and where."""
    lengths = np.concatenate([polyline.segment_lengths(line) for line in these + those])
    step = float(np.median(lengths))
    first, second = (
        Segments.of([polyline.subdivided(line, 2 * step) for line in lines])
        for lines in (these, those)
    )

    middles = (first.starts + first.ends) / 2
    bound = second.tree.query(middles[:: len(middles) // SCOUTS + 1])[0].min()
    distances, nearest = second.tree.query(
        middles, NEIGHBOURS, distance_upper_bound=bound + 2 * step
    )
    own, rank = np.nonzero(distances < np.inf)
    other = nearest[own, rank]

    here, there = _closest_points(
        first.starts[own], first.ends[own], second.starts[other], second.ends[other]
    )
    gaps = norm(here - there)
    return float(gaps.min()), here[gaps.argmin()]


def _closest_points(a: Array, b: Array, c: Array, d: Array) -> tuple[Array, Array]:
    """(n, 3) on each segment from a to b, and on its partner from c to d."""
    u, v, w = b - a, d - c, a - c
    uu, vv, uv = dot(u, u) + TINY, dot(v, v) + TINY, dot(u, v)
    uw, vw = dot(u, w), dot(v, w)

    # The closest point of the endless lines, and then each is moved onto its segment.
    determinant = np.maximum(uu * vv - uv**2, TINY)
    s = np.clip(uv * vw - vv * uw, 0, determinant) / determinant
    t = np.clip(uv * s + vw, 0, vv) / vv
    s = np.clip(uv * t - uw, 0, uu) / uu
    return a + s[:, None] * u, c + t[:, None] * v
