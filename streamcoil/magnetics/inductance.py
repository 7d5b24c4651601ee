"""The inductances of wires, from L I = ∮ A·ds.

The vector potential A is that of every segment, near or far. But the integral needs it
only at a bounded number of sample points along the wire. So the cost is linear in the
number of segments, however densely the wire is packed.
"""

import numpy as np

from streamcoil.magnetics.biot_savart import BLOCK, MU0
from streamcoil.support.arrays import Array
from streamcoil.support.kernels import in_parallel, vectorised_kernel

SAMPLES = 4096  # at first; for most coils that is many to a turn
SAMPLING_ERROR = 0.003  # more are taken if the relative error seems to exceed this
MOST_SAMPLES = 32_768  # bounds the time

# Samples stay this share of a segment away from its ends, where logarithms diverge.
END_MARGIN = 1e-6
# Up to this argument, three terms of the series give artanh to 4e-5.
SERIES_LIMIT = 0.25
# The argument of artanh stays this far below 1, which it reaches on a segment.
ARTANH_MARGIN = 1e-15


def self_inductance(
    circuit: Array, mean_distance: float, samples: int = SAMPLES
) -> float:
    """The inductance in H of a wire whose current is even over its section.

    Args:
        circuit: (n, 3) m, a closed polyline along the wire's axis.
        mean_distance: The geometric mean distance of the section from itself, in m.
        samples: The least number of sample points.
    """
    circuit = _without_repeats(circuit)
    estimates = _estimates(circuit, mean_distance, samples)

    # If neighbouring estimates differ widely, there are too few samples to a turn. The
    # error is then that of random sampling: the scatter over the root of their number.
    variance = np.mean(np.diff(estimates) ** 2) / 2
    scatter = np.sqrt(variance) / estimates.mean()
    needed = (scatter / SAMPLING_ERROR) ** 2
    if needed > samples:
        affordable = int(min(needed, MOST_SAMPLES))
        estimates = _estimates(circuit, mean_distance, max(samples, affordable))

    return float(estimates.mean())


def mutual_inductance(first: Array, second: Array) -> float:
    """In H, between two closed polylines (n, 3) m that do not touch."""
    first, second = (_without_repeats(each) for each in (first, second))
    if len(first) < len(second):  # the samples go on the one with fewer corners
        first, second = second, first

    # Each segment gets the same number of samples, unless there are too many of them.
    steps = np.diff(second, axis=0)
    count = min(len(steps) * (SAMPLES // len(steps) + 1), MOST_SAMPLES)
    segments, along = np.divmod((np.arange(count) + 0.5) * len(steps) / count, 1)
    steps_taken = steps[segments.astype(int)]
    points = second[segments.astype(int)] + along[:, None] * steps_taken

    potential = _vector_potential(first, points, np.full(count, -1))
    flux = np.vdot(potential, steps_taken) * len(steps) / count
    return float(MU0 / (4 * np.pi) * flux)


def _without_repeats(circuit: Array) -> Array:
    differs_from_last = np.diff(circuit, axis=0).any(axis=1)
    return circuit[np.r_[True, differs_from_last]]


def stratified(count: int) -> Array:
    """(count,) one number in each of `count` equal parts of the range from 0 to 1.

    Their places within the parts advance by the golden ratio, which keeps them out of
    step with any regular winding.
    """
    parts = np.arange(count)
    within = (0.5 + parts * (np.sqrt(5) - 1) / 2) % 1
    return (parts + within) / count


def _estimates(circuit: Array, mean_distance: float, count: int) -> Array:
    """(count,) H: at each sample, A / I along the wire times the wire's length."""
    steps = np.diff(circuit, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    ends = np.cumsum(lengths)
    total_length = ends[-1]

    # Find each sample's segment, and its share of the way along that.
    distances = stratified(count) * total_length
    segments = np.searchsorted(ends, distances)
    steps = steps[segments]
    lengths = lengths[segments]
    along = 1 - (ends[segments] - distances) / lengths
    along = np.clip(along, END_MARGIN, 1 - END_MARGIN)
    points = circuit[segments] + along[:, None] * steps

    # Round wires act on each other as thin filaments do. Only on its own segment does
    # a point feel the wire's thickness.
    potential = _vector_potential(circuit, points, segments)
    from_others = (potential * steps).sum(axis=1) / lengths
    slenderness = lengths / mean_distance
    from_own = np.log(4 * along * (1 - along) * slenderness**2)

    return MU0 / (4 * np.pi) * total_length * (from_own + from_others)


def _vector_potential(vertices: Array, points: Array, skipped: Array) -> Array:
    """(p, 3) ∮ ds / r at each point, without the segment `skipped` (p,) for it."""
    potential = np.empty((len(points), 3))

    def job(share: slice) -> None:
        for start in range(share.start, share.stop, BLOCK):
            block = slice(start, start + BLOCK)
            _fill_block(vertices, points[block], skipped[block], potential[block])

    in_parallel(job, len(points), len(vertices), BLOCK)
    return potential


@vectorised_kernel
def _fill_block(
    vertices: Array, points: Array, skipped: Array, potential: Array
) -> None:
    """Write ∮ ds / r (p, 3) for a few points (p, 3).

    A segment of length l, whose ends lie at distances a and b from a point, adds
    2 artanh(l / (a + b)) in its own direction.
    """
    count = len(points)
    x = points[:, 0].copy()
    y = points[:, 1].copy()
    z = points[:, 2].copy()
    ax = np.zeros(count)
    ay = np.zeros(count)
    az = np.zeros(count)

    to_start = np.empty(count)  # the distance a, which is the last segment's b
    ratios = np.empty(count)
    artanh = np.empty(count)
    for i in range(count):
        to_start[i] = np.sqrt(
            (vertices[0, 0] - x[i]) ** 2
            + (vertices[0, 1] - y[i]) ** 2
            + (vertices[0, 2] - z[i]) ** 2
        )

    for k in range(len(vertices) - 1):
        x1 = vertices[k + 1, 0]
        y1 = vertices[k + 1, 1]
        z1 = vertices[k + 1, 2]
        dx = x1 - vertices[k, 0]
        dy = y1 - vertices[k, 1]
        dz = z1 - vertices[k, 2]
        length = np.sqrt(dx * dx + dy * dy + dz * dz)

        # Most points are far from the segment, and the series serves for them.
        near_count = 0
        for i in range(count):
            to_end = np.sqrt((x1 - x[i]) ** 2 + (y1 - y[i]) ** 2 + (z1 - z[i]) ** 2)
            ratio = length / (to_start[i] + to_end)
            to_start[i] = to_end
            ratios[i] = ratio
            artanh[i] = ratio * (1 + ratio * ratio * (1 / 3 + ratio * ratio / 5))
            near_count += ratio > SERIES_LIMIT

        # Logarithms do not vectorise, so the near points have a loop of their own.
        if near_count:
            for i in range(count):
                if ratios[i] > SERIES_LIMIT:
                    if skipped[i] == k:
                        artanh[i] = 0.0
                    else:
                        above = 1 + ratios[i]
                        below = max(1 - ratios[i], ARTANH_MARGIN)
                        artanh[i] = 0.5 * np.log(above / below)

        # Twice the segment's direction.
        tx = 2 * dx / length
        ty = 2 * dy / length
        tz = 2 * dz / length
        for i in range(count):
            ax[i] += artanh[i] * tx
            ay[i] += artanh[i] * ty
            az[i] += artanh[i] * tz

    for i in range(count):
        potential[i, 0] = ax[i]
        potential[i, 1] = ay[i]
        potential[i, 2] = az[i]
