"""Checking a coil that was designed from a map against the map's own readings."""

from collections.abc import Iterator

import numpy as np

from streamcoil.model.report import MapFigures
from streamcoil.model.result import Result
from streamcoil.objective.judged import counted_weights
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import fraction

MOST_POINTS = 5000
# A point counts as in the region within this share of its size, as on its surface.
REGION_MARGIN = 0.02
# A coil that leaves more than this share of what the map asks for has not done its job.
MOST_LEFT = 0.5
# An rms error of this many times the goal is more than noise in the map should cause.
GOAL_FACTOR = 2


def in_region(result: Result, points: Array) -> Array:
    """(n,) which of a map's points (n, 3) m lie in the coil's region."""
    region = result.layout.region
    return region.signed_distance(points) <= REGION_MARGIN * region.size


def map_check_figures(result: Result) -> MapFigures:
    """The error of the wire at those of a map's points that lie in the region.

    The wanted field there has the map's readings in place of their fit. The figures are
    weighted, and relative to its largest value.
    """
    if result.wanted.mapped is None:
        return {}
    points, misfit = result.wanted.mapped
    rows = np.flatnonzero(in_region(result, points))
    rows = rows[:: len(rows) // MOST_POINTS + 1]
    weights = counted_weights(result.wanted, result.spec.winding.weights)
    wanted = weights * (result.wanted.field(points[rows]) + misfit[rows])
    if not wanted.any():
        return {}

    scale = norm(wanted).max()
    errors = norm(weights * result.field(points[rows]) - wanted) / scale
    return {
        "map_error": float(errors.max()),
        "map_error_rms": _rms(errors),
        "map_wanted_rms": _rms(norm(wanted) / scale),
    }


def map_check_warnings(result: Result, figures: MapFigures) -> Iterator[str]:
    """A sentence if the map itself does not bear out the coil's error."""
    if result.wanted.mapped is None:
        return
    if "map_error" not in figures:
        yield "The coil is not checked on the map, which has no point in the region."
        return

    error, without = figures["map_error_rms"], figures["map_wanted_rms"]
    goal = result.spec.winding.goal or np.inf
    if error > MOST_LEFT * without or error > GOAL_FACTOR * goal:
        verdict = "worse than" if error > without else "against"
        yield (
            f"At the map's own points the error is {fraction(error)} rms, {verdict} "
            f"{fraction(without)} without the coil. What exceeds the coil's own error "
            "is noise in the map, or a field that its fit does not follow."
        )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
