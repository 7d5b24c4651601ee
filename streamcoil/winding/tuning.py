"""Sliding the real wire until its field is right, and knowing when to stop."""

from streamcoil.geometry.layout import Layout
from streamcoil.objective.field_points import ERROR
from streamcoil.objective.objective import Objective
from streamcoil.winding.descent import Descent
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.layers.following import LayeredObjective, moved_with
from streamcoil.winding.pieces import Piece, tracks_of
from streamcoil.winding.track import Track
from streamcoil.winding.weighting import LeastLargest

MOST_STEPS = 40
# Tuning has stalled when this many steps together do not bring the merit down to this
# share of what it was.
PATIENCE = 4
GAIN = 0.87
# With fewer stations than this, steps are cheap enough for more patience.
SHORT_WINDING = 15_000

# The goals where none is given. Nothing that can be built comes within a thousand times
# of the first. The response of a wall with edges is known no better than the second.
ERROR_FLOOR = 3e-8
SHIELDED_ERROR_FLOOR = 5e-6
# Tuning goes on to this share of the goal, because the report measures at other points.
GOAL_MARGIN = 0.9

# A Return of few turns can do nothing about its leakage, which must not hold the Target
# still. So a term that is below the error may grow by this factor.
SPARE = 1.5
# A term other than the error gets more weight once its figure is back above this share
# of its allowance. The factor is their ratio times the boost, up to the most.
RELAPSE_SHARE = 0.9
BOOST = 1.5
MOST_BOOST = 10


def tuned(
    pieces: list[Piece],
    current: float,
    rules: DesignRules,
    fit: Objective,
    check: Objective,
    goal: float | None = None,
) -> tuple[list[Piece], int]:
    """Slide the tracks sideways, so that the field of the whole wire improves.

    The error is no worse than at the start. Nor is the leakage, unless it stays below
    the error. Tuning ends at the goal, or when further steps gain little or would break
    the smoothness limits.

    Args:
        pieces: The whole wire, from terminal to terminal.
        current: In the wire, in A.
        rules: What the wire must keep to.
        fit: The objective that the steps minimise.
        check: The same at other field points, by which the steps are judged.
        goal: The relative error that is good enough, or None to go as far as possible.

    Returns:
        The best pieces found, and the number of steps that led to them. The connectors
        and the ends of the tracks have not moved.

    Example:
        From the sheet on a tube to contours, to one wire, and to a better one:

        >>> from pathlib import Path
        >>> from streamcoil.fields import build_field
        >>> from streamcoil.geometry.arrangement import build_layout
        >>> from streamcoil.objective.field_points import build_objective
        >>> from streamcoil.spec import spec_from_dict
        >>> from streamcoil.stages.open_design import plan_open
        >>> from streamcoil.winding.assembly import assemble
        >>> from streamcoil.winding.contour_sets import ranked_contour_sets
        >>> tables = {
        ...     "surface": [{"shape": "tube", "radius": 0.1, "length": 0.4}],
        ...     "region": {"shape": "sphere", "radius": 0.04},
        ...     "field": {"uniform": [1e-4, 0, 0]},
        ...     "winding": {"turns": 6},
        ...     "mesh": {"refinement": 0.5},
        ... }
        >>> spec = spec_from_dict(tables, Path())
        >>> layout = build_layout(spec)
        >>> wanted = build_field(spec.field, layout.region_points(100))
        >>> plan = plan_open(spec, layout, wanted, lambda stage: None)
        >>> levels, rules = plan.levels, plan.rules
        >>> fit = build_objective(layout, wanted, (1, 1, 1), 100)
        >>> check = build_objective(layout, wanted, (1, 1, 1), 200)
        >>> best = next(ranked_contour_sets(plan.sheets, [], levels, rules, fit))
        >>> pieces = assemble(best, [], levels, rules)
        >>> pieces, steps = tuned(pieces, levels.current, rules, fit, check, goal=1e-3)
        >>> steps > 0
        True
    """
    goal = goal or error_floor(rules.layout)
    tracks = tracks_of(pieces)
    patience = _patience(tracks, rules)
    judge = LayeredObjective.of(pieces, check, current)
    weighting = LeastLargest(len(fit.goal_rows))
    descent = Descent(tracks, rules)
    descent.aim(LayeredObjective.of(pieces, fit, current), weighting)

    untuned = judge.worst(tracks)
    merits = [check.merit(untuned)]
    best_tracks = tracks
    best_error = untuned[ERROR]
    best_step = 0
    for step in range(1, MOST_STEPS + 1):
        if best_error <= GOAL_MARGIN * goal or _stalled(merits, patience):
            break
        if not descent.step():
            break

        figures = judge.worst(descent.tracks)
        allowed = _allowances(untuned, figures[ERROR])
        worsened = {term for term in figures if figures[term] > allowed[term]}
        if not worsened:
            merit = check.merit(figures)
            if merit < min(merits):
                best_tracks = descent.tracks
                best_error = figures[ERROR]
                best_step = step
            merits.append(merit)
        elif worsened == {ERROR}:
            merits.append(merits[-1])
        # A step that worsens another term uses no patience: reweighting should mend it.
        _reweight_relapses(weighting, fit, figures, allowed)

    return moved_with(pieces, best_tracks), best_step


def error_floor(layout: Layout) -> float:
    """The relative error at which tuning stops if there is no goal."""
    return SHIELDED_ERROR_FLOOR if layout.shields else ERROR_FLOOR


def _patience(tracks: list[Track], rules: DesignRules) -> int:
    stations = sum(len(track.stations) for track in tracks)
    if stations < SHORT_WINDING:
        return PATIENCE * rules.smoothness.persistence
    return PATIENCE


def _stalled(merits: list[float], patience: int) -> bool:
    earlier = merits[:-patience]
    return bool(earlier) and min(merits) > GAIN * min(earlier)


def _allowances(untuned: dict[str, float], error: float) -> dict[str, float]:
    """The most that each term's figure may be, beside this error."""
    allowed = {
        term: max(figure, min(error, SPARE * figure))
        for term, figure in untuned.items()
    }
    return allowed | {ERROR: untuned[ERROR]}


def _reweight_relapses(
    weighting: LeastLargest,
    fit: Objective,
    figures: dict[str, float],
    allowed: dict[str, float],
) -> None:
    for term, figure in figures.items():
        if term != ERROR and figure > RELAPSE_SHARE * allowed[term]:
            factor = BOOST * figure / allowed[term]
            weighting.reweight(fit.rows_of[term], min(factor, MOST_BOOST))
