"""Whether a map's components go together as Maxwell's equations demand.

Each component of a real field is harmonic by itself. If they can be fitted one by one
but not together, a channel of the probe is wrong, rather than noisy.
"""

from collections.abc import Iterator

import numpy as np

from streamcoil.fields.map_basis import MapBasis
from streamcoil.fields.measurement import Measurement
from streamcoil.support.arrays import Array
from streamcoil.support.formatting import with_unit

# The fit of all together must miss by this factor more than those of each alone, and by
# this share of the field's variation.
MISFIT_FACTOR = 2
LEAST_MISFIT = 0.01
MOST_POINTS = 2000
# With fewer points than this for each unknown, a fit follows noise too well to judge.
POINTS_PER_UNKNOWN = 3
SLOPE_STEP = 0.01  # of the points' extent


def maxwell_warnings(measurement: Measurement, degree: int) -> Iterator[str]:
    """A sentence if the map breaks Maxwell's equations, judged up to some degree."""
    components = measurement.components
    points, field = measurement.complete(components)
    some = slice(None, None, len(points) // MOST_POINTS + 1)
    points, field = points[some], field[some]
    degree = min(max(degree, 1), int(np.sqrt(len(points) / POINTS_PER_UNKNOWN)) - 1)
    if components.sum() < 2 or degree < 1:
        return

    together = MapBasis.on(points, degree, 1.0 * components).fitted(points, field)
    joint_misfit = _rms((together.field(points) - field) * components)
    offsets = SLOPE_STEP * np.ptp(points, axis=0).max() * np.eye(3)
    slopes = np.full((3, 3), np.nan)
    misfits = np.zeros_like(field)
    for index in np.flatnonzero(components):
        alone = MapBasis.on(points, degree, np.eye(3)[index]).fitted(points, field)
        misfits[:, index] = (alone.field(points) - field)[:, index]
        ahead, behind = (alone.field(alone.centre + way * offsets) for way in (1, -1))
        slopes[index] = (ahead - behind)[:, index] / (2 * offsets[0, 0])

    variation = _rms(field - field.mean(axis=0))
    if joint_misfit > max(MISFIT_FACTOR * _rms(misfits), LEAST_MISFIT * variation):
        yield (
            "The map breaks Maxwell's equations: its components fit together only to "
            f"{with_unit(joint_misfit, 'T')} rms. In its middle, {_worst_law(slopes)}. "
            "Look for a probe axis that is swapped, reversed, tilted or drifting, and "
            "give a doubtful component no weight in winding.weights."
        )


def _rms(field: Array) -> float:
    return float(np.sqrt(np.mean(np.sum(field**2, axis=1))))


def _worst_law(slopes: Array) -> str:
    """In words, from dB_i/dx_j (3, 3) in T/m, with NaN for a missing component."""
    breaches = {"div B": np.trace(slopes)}
    for i, j in ((0, 1), (1, 2), (2, 0)):
        one, other = "xyz"[i], "xyz"[j]
        breaches[f"dB{one}/d{other} − dB{other}/d{one}"] = slopes[i, j] - slopes[j, i]
    law = max(breaches, key=lambda each: np.nan_to_num(abs(breaches[each]), nan=-1))
    return f"{law} is {with_unit(abs(breaches[law]), 'T/m')} and should be 0"
