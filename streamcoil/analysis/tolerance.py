"""What a coil will do as built: the statistics of many imperfect builds.

Each build is the design's own error, plus random multiples of the field's linear
response to each cause: misplaced wire, warped, offset and tilted formers, warming, and
the permeability of shields.
"""

from collections.abc import Iterator

import numpy as np

from streamcoil.analysis.adjusting import at_best_current
from streamcoil.analysis.tolerance_model import Assumed, Formers, coil_size
from streamcoil.analysis.tolerance_response import Response
from streamcoil.analysis.verification import leaked_field
from streamcoil.model.report import AsBuiltFigures, Criterion, FieldFigures, Tolerances
from streamcoil.model.result import Result
from streamcoil.objective.judged import check_points
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.formatting import fraction, with_unit

# Enough that 25 builds lie beyond the 95th percentile.
BUILDS = 500
# Building errors vary smoothly in space, so far fewer points serve than verification's.
REGION_POINTS = 200
LEAKAGE_POINTS = 100
# The largest movement, over the coil's size, for which a linear response is trusted.
LINEAR_LIMIT = 0.05


def tolerance_figures(result: Result, verified: FieldFigures) -> AsBuiltFigures:
    """The error and the leakage to expect of the coil once it is built.

    Args:
        result: A design, whose [tolerance] table says how well it is built.
        verified: Its `field_figures`, or its report. With the errors in it set to
            zero, the figures are those of building alone.

    Returns:
        These keys of the report. Errors and leakages are over `field_scale_T`. With
        unequal weights the errors are weighted, and all are over `weighted_scale_T`.

        - `as_built_error`, `as_built_leakage`: medians over the builds. The leakage
          is None where there is no outside.
        - `as_built_error_95`, `as_built_leakage_95`: their 95th percentiles.
        - `as_built_error_adjusted`: the median once each build's current is adjusted.
        - `as_built_error_by_cause`: the median error of each cause alone.
          `dominant_error` names the largest.
        - `tolerances`: what was assumed.
        - `as_built_goal`, `placement_needed_m`: with `tolerance.goal`, that goal and
          the placement that would just meet it, or None if none would.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Classical(kind="helmholtz", radius=1)
        >>> coil = streamcoil.design(Spec(classical=pair))
        >>> figures = tolerance_figures(coil, coil.report)
        >>> figures["tolerances"]["placement_m"], figures["dominant_error"]
        (0.001, 'design')
    """
    assumed = Assumed.of(result)
    formers = Formers.of(result)

    # All the fields below are at these points: first the region's, then those outside.
    inside = check_points(result.layout, result.wanted, REGION_POINTS)
    outside = result.layout.leakage_points(LEAKAGE_POINTS)
    in_region = np.s_[:, : len(inside)]
    in_outside = np.s_[:, len(inside) :]

    criterion = Criterion.of(verified)
    felt = len(inside) if result.layout.leakage_is_bare else None
    response = Response(result, formers, np.vstack([inside, outside]), felt)
    unit_effects = _unit_effects(response, assumed, criterion.scale)
    for effect in unit_effects.values():
        effect[in_region] *= criterion.weights

    effects = {"design": _design_error(result, verified, inside, outside)}
    sizes = _sizes(assumed)
    for cause, effect in unit_effects.items():
        effects[cause] = sizes[cause] * effect
    built = np.asarray(sum(effects.values()))

    error, error_95 = _median_and_95th(built[in_region])
    wanted = result.wanted.field(inside) * criterion.weights
    adjusted = float(np.median(at_best_current(built[in_region], wanted)[0]))
    leakage = leakage_95 = None
    if len(outside):
        leakage, leakage_95 = _median_and_95th(built[in_outside])

    by_cause = {}
    for cause, effect in effects.items():
        by_cause[cause], _ = _median_and_95th(effect[in_region])

    several_bodies = len(formers.centres) > 1 or bool(result.layout.shields)
    figures: AsBuiltFigures = {
        "as_built_error": error,
        "as_built_error_95": error_95,
        "as_built_error_adjusted": adjusted,
        "as_built_leakage": leakage,
        "as_built_leakage_95": leakage_95,
        "as_built_error_by_cause": by_cause,
        "dominant_error": max(by_cause, key=lambda cause: by_cause[cause]),
        "tolerances": _stated(assumed, several_bodies),
    }

    if "permeability" in effects:
        figures["tolerances"]["permeability_spread"] = assumed.permeability

    goal = result.spec.tolerance.goal
    if goal:
        per_metre = _effect_per_placement(result, unit_effects)
        rest = built - assumed.placement * per_metre
        needed = _placement_needed(rest[in_region], per_metre[in_region], goal)
        figures["as_built_goal"] = goal
        figures["placement_needed_m"] = needed
    return figures


def tolerance_warnings(result: Result, figures: AsBuiltFigures) -> Iterator[str]:
    """The ways in which the [tolerance] table is not met, or cannot be honoured.

    Args:
        result: A design.
        figures: Its `tolerance_figures`, or its report.

    Yields:
        A sentence for each.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec, Tolerance
        >>> pair = Classical(kind="helmholtz", radius=0.1)
        >>> spec = Spec(classical=pair, tolerance=Tolerance(goal=1e-6))
        >>> coil = streamcoil.design(spec)
        >>> next(tolerance_warnings(coil, coil.report))
        'As built, the error ... misses tolerance.goal of 1 ppm. No placement would...'
    """
    given = result.spec.tolerance
    error = figures["as_built_error"]
    if given.goal and error > given.goal:
        remedy = _remedy(figures["placement_needed_m"])
        yield (
            f"As built, the error of {fraction(error)} misses tolerance.goal of "
            f"{fraction(given.goal)}. {remedy}"
        )

    one_body = figures["tolerances"]["offset_m"] is None
    if one_body and (given.offset or given.tilt):
        yield (
            "tolerance.offset and tolerance.tilt act between formers, "
            "and this coil has only one."
        )

    if given.permeability and "permeability_spread" not in figures["tolerances"]:
        yield (
            "tolerance.permeability has no effect, as no shield within reach of the "
            "field has a permeability."
        )

    if _largest_movement(result) > LINEAR_LIMIT:
        yield (
            "The tolerances are not small beside the coil, so the as-built figures, "
            "which are linear, are only rough."
        )


def _remedy(placement_needed: float | None) -> str:
    if placement_needed:
        return f"That needs placement within {with_unit(placement_needed, 'm')}."
    return "No placement would meet it."


def _largest_movement(result: Result) -> float:
    """Of all the causes, over the coil's size."""
    assumed = Assumed.of(result)
    size = coil_size(result)
    return max(
        assumed.placement / size,
        assumed.warp / size,
        assumed.offset / size,
        assumed.tilt,
        abs(assumed.strain),
    )


def _sizes(assumed: Assumed) -> dict[str, float]:
    """How large each cause is, in the units of `_unit_effects`."""
    return {
        "placement": assumed.placement,
        "warp": assumed.warp,
        "offset": assumed.offset,
        "tilt": assumed.tilt,
        "temperature": assumed.strain,
        "permeability": assumed.permeability,
    }


def _unit_effects(
    response: Response, assumed: Assumed, scale: float
) -> dict[str, Array]:
    """(BUILDS or 1, p, 3) changes of B over `scale`, for a size of 1 of each cause."""

    def drawn(modes: Array, seed: int) -> Array:
        # A seed for each cause keeps them independent, and lets the estimate repeat.
        random = np.random.default_rng(seed)
        weights = random.standard_normal((BUILDS, len(modes)))
        return np.tensordot(weights / scale, modes, 1)

    misplacement = response.misplacement(assumed.correlation_length)
    effects = {
        "placement": drawn(misplacement, seed=0),
        "offset": drawn(response.offsets(), seed=1),
        "tilt": drawn(response.tilts(), seed=2),
        "temperature": response.growth() / scale,
    }
    if assumed.warp or not assumed.placement:  # `_placement_needed` may still ask
        effects["warp"] = drawn(response.warps(assumed.warp_length), seed=4)
    permeabilities = response.permeabilities()
    if len(permeabilities):
        effects["permeability"] = drawn(permeabilities, seed=3)
    return effects


def _design_error(
    result: Result, verified: FieldFigures, inside: Array, outside: Array
) -> Array:
    """(1, p, 3) the relative, weighted error and the leakage of a perfect build.

    Each is scaled to the peak that verification found with many more points.
    """
    criterion = Criterion.of(verified)
    error = result.field(inside) - result.wanted.field(inside)
    parts = [_peaking_at(error * criterion.weights, criterion.error)]
    if len(outside):
        leaked = leaked_field(result, outside)
        parts.append(_peaking_at(leaked, verified["leakage"] or 0))
    return np.vstack(parts)[None]


def _peaking_at(field: Array, peak: float) -> Array:
    largest = norm(field).max() or 1.0
    return field * (peak / largest)


def _effect_per_placement(result: Result, unit_effects: dict[str, Array]) -> Array:
    """Of 1 m of misplacement, with the other errors that follow it by default."""
    given = result.spec.tolerance
    effect = unit_effects["placement"]
    if given.warp is None and "warp" in unit_effects:
        effect = effect + unit_effects["warp"]
    if given.offset is None:
        effect = effect + unit_effects["offset"]
    if given.tilt is None:
        tilt_per_metre = 1 / coil_size(result)
        effect = effect + tilt_per_metre * unit_effects["tilt"]
    return effect


def _placement_needed(rest: Array, per_metre: Array, goal: float) -> float | None:
    """The largest placement t in m at which half of the builds meet the goal, if any.

    A build meets it if |rest + t per_metre| ≤ goal at each point. Both arrays are
    (BUILDS, p, 3). Squared, that reads a t² + 2 b t ≤ slack.
    """
    a = dot(per_metre, per_metre)
    b = dot(rest, per_metre)
    slack = goal**2 - dot(rest, rest)

    discriminant = b * b + a * np.maximum(slack, 0)
    roots = (np.sqrt(discriminant) - b) / a
    by_build = np.where(slack > 0, roots, 0).min(axis=1)
    return float(np.median(by_build)) or None


def _median_and_95th(fields: Array) -> tuple[float, float]:
    """Over the builds, of the largest length among fields (builds, p, 3)."""
    largest = norm(fields).max(axis=1)
    median, high = np.quantile(largest, [0.5, 0.95])
    return float(median), float(high)


def _stated(assumed: Assumed, several_bodies: bool) -> Tolerances:
    return {
        "placement_m": assumed.placement,
        "correlation_length_m": assumed.correlation_length,
        "warp_m": assumed.warp,
        "warp_length_m": assumed.warp_length,
        "offset_m": assumed.offset if several_bodies else None,
        "tilt_rad": assumed.tilt if several_bodies else None,
        "temperature_change_K": assumed.temperature_change,
        "expansion_per_K": assumed.expansion,
    }
