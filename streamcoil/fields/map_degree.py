"""Choosing the degree of a map's fit, by cross-validation.

Too low a degree misses the field, and too high a one follows the noise. So the points
are dealt into groups, called *folds*, and each is predicted by a fit to the others.
"""

from pathlib import Path

import numpy as np

from streamcoil.fields.harmonics import merged_systems
from streamcoil.fields.map_basis import MapBasis
from streamcoil.spec import FieldMap
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

# These bound the work of the choice. The fit itself uses all the points.
HIGHEST_AUTOMATIC_DEGREE = 12
MOST_TRIAL_POINTS = 5000
FOLDS = 5  # the usual number: each trial fit still sees most of the points

# Errors within this factor of the least count as equally good. So do those that differ
# only by rounding, which is this share of the field.
EQUALLY_GOOD = 1.05
ROUNDING = 1e-12

# Beyond this condition number, some sum of terms all but vanishes on the points.
WORST_CONDITION = 1e6
# A trial fit has fewer points, and leaves out what is this much weaker on them.
TRIAL_SINGULAR_CUTOFF = 1e-9
# Most fields have terms above this degree, so points that stop there are too few.
COMMON_DEGREE = 2

FLATNESS = 1e-3  # thickness over width, below which points count as a plane or a line


def choose_degree(
    request: FieldMap, points: Array, field: Array, weights: Array
) -> tuple[int, list[str]]:
    """The request's degree or else the best one, and warnings about the points.

    Args:
        request: The map's table.
        points: (n, 3) m.
        field: (n, 3) T, B there.
        weights: (3,) how much each component counts.
    """
    warnings = []
    if request.degree != 0:
        warnings += _spread_warnings(request.file, points)

    highest = HIGHEST_AUTOMATIC_DEGREE if request.degree is None else request.degree
    shuffled = np.random.default_rng(0).permutation(len(points))
    trial = shuffled[:MOST_TRIAL_POINTS]
    basis = MapBasis.on(points, highest, weights)
    dealt = [trial[first::FOLDS] for first in range(FOLDS)]
    folds = [basis.system(points[fold], field[fold]) for fold in dealt]
    determined = _determined_degree(merged_systems(folds), basis.counts)

    if request.degree is not None:
        if determined < request.degree:
            raise InputError(
                f"field.map.degree: expected at most {determined}, the most that the "
                f"{len(points)} points of {request.file.name} determine, "
                f"got {request.degree}"
            )
        return request.degree, warnings

    errors = _held_out_errors(folds, basis.counts[: determined + 1])
    # The lowest of the degrees that predict best, because it extrapolates best.
    rounding = ROUNDING * np.linalg.norm(field[trial] * weights)
    degree = int(np.argmax(errors <= EQUALLY_GOOD * errors.min() + rounding))

    limited_by_points = determined < highest
    may_need_more = determined <= max(degree, COMMON_DEGREE)
    if limited_by_points and may_need_more:
        warnings.append(
            f"The map's points determine no terms above degree {determined}, so any "
            "that the field has are missed; measure at more points, spread through the "
            "volume."
        )
    return degree, warnings


def _spread_warnings(path: Path, points: Array) -> list[str]:
    """Refuse points that lie on a line, and warn of points that lie in a plane."""
    offsets = points - points.mean(axis=0)
    extents = np.linalg.svd(offsets, compute_uv=False)
    length, width, thickness = np.r_[extents, 0, 0][:3]  # there may be under 3 points

    if width <= FLATNESS * length:
        raise InputError(
            f"{path}: expected points spread through a volume, got {len(points)} on "
            "one line, which cannot determine the field beside it; degree = 0 takes "
            "their mean as a uniform field"
        )
    if thickness <= FLATNESS * length:
        return [
            "The map's points lie in one plane; off it, the field rests on Maxwell's "
            "equations and amplifies noise."
        ]
    return []


def _determined_degree(system: Array, counts: list[int]) -> int:
    """The highest degree up to which the points can tell all the terms apart."""
    for degree, count in enumerate(counts[1:], 1):
        if len(system) < count:
            return degree - 1
        if np.linalg.cond(system[:count, :count]) > WORST_CONDITION:
            return degree - 1
    return len(counts) - 1


def _held_out_errors(folds: list[Array], counts: list[int]) -> Array:
    """For each degree, how far fits to the other folds miss the fold left out."""
    squares = np.zeros(len(counts))
    for held_out in folds:
        others = [fold for fold in folds if fold is not held_out]
        rest = merged_systems(others)
        for degree, count in enumerate(counts):
            matrix = rest[:count, :count]
            values = rest[:count, -1]
            solution, *_ = np.linalg.lstsq(matrix, values, rcond=TRIAL_SINGULAR_CUTOFF)

            predicted = held_out[:, :count] @ solution
            misses = predicted - held_out[:, -1]
            squares[degree] += np.sum(misses**2)
    return np.sqrt(squares)
