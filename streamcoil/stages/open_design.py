"""Designing on open surfaces: fit, wind, measure, and fit again if the wire misses."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from streamcoil.analysis.shortfalls import POOR, SPACING_SHARE
from streamcoil.analysis.tolerance import tolerance_figures
from streamcoil.analysis.verification import field_figures, wire_figures
from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.model.limits import WireLimits
from streamcoil.model.result import Result
from streamcoil.objective.field_points import ERROR, LEAKAGE
from streamcoil.sheet.constrained import SPACING
from streamcoil.sheet.fit import Fit
from streamcoil.spec import Spec
from streamcoil.stages.advice import Advice, advice_for
from streamcoil.stages.fitting import LEAST_ERROR, USELESS_ERROR, OpenPlanner, Shares
from streamcoil.stages.open_layers import LayeredPlanner
from streamcoil.stages.planning import Plan
from streamcoil.stages.realising import Realisation, realise
from streamcoil.support.errors import InputError
from streamcoil.support.progress import Progress, silent
from streamcoil.winding.errors import JoiningError
from streamcoil.winding.goal_tuning import overshoot

MOST_FITS = 4
# Vertices of wire times steps of tuning, beyond which no new fit is made for the sake
# of a goal: about 15 s.
MOST_EFFORT = 600_000

# Without a goal, the design's own error is this share of what building adds to it. The
# two add as squares, so it is then half the error of the coil as built.
SHARE_OF_AS_BUILT = 3**-0.5

# A wire within this factor of its goals follows its sheet, so a closer sheet helps.
# One beyond it cannot follow, and is better served by a plainer sheet.
FOLLOWING = 2.5
CLOSER = 0.85
PLAINER = 3
MOST_LET_GO = 0.1  # of the field, for one plainer sheet
# A leakage that has no stated goal gives way to the error, as far as this factor beyond
# what the wire reached.
YIELDING = 1.3
# After turns that could not be joined, the next sheet keeps them this much wider apart.
ROOMIER = 1.12

# The report measures at other points, so it may warn of a figure at this share of its
# goal.
NEARLY = 0.985

# A limit that the wire exceeded is corrected by that much, and this much more.
CORRECTION_MARGIN = 1.01
# A later wire replaces an earlier one only if it is better by this factor, or is the
# first to meet the goals.
WORTH_REPLACING = 1.03


@dataclass(frozen=True, eq=False)
class Attempt:
    """One fit and its wire.

    Attributes:
        fit: The sheets.
        plan: For winding them.
        made: The wire.
        usage: How much of each stated limit that uses.
        miss: The largest ratio of one of its figures to a goal that it must meet.
    """

    fit: Fit
    plan: Plan
    made: Realisation
    usage: dict[str, float]
    miss: float

    @property
    def excess(self) -> float:
        """The factor by which it breaks a limit, or 1."""
        return max([1.0, *self.usage.values()])

    def beats(self, other: "Attempt") -> bool:
        """Whether it should replace an earlier one. Limits count before goals."""
        if self.excess != other.excess:
            return self.excess < other.excess
        return self.miss <= 1 or self.miss * WORTH_REPLACING < other.miss


def design_open(
    spec: Spec, layout: Layout, wanted: WantedField, progress: Progress
) -> tuple[Plan, Realisation, Advice]:
    """The plainest wire that meets the goals or, if none does, the best of a few.

    Raises:
        InputError: The surfaces cannot make the field, or no sheet could be wound.
    """
    progress("fitting the surfaces")
    planner = LayeredPlanner(spec, layout, wanted)
    best = _in_fewest_layers(planner, wanted, progress)
    advice = Advice()
    if _needs_advice(best, planner):
        advice = advice_for(planner, best.fit, best.made.figures)
    return best.plan, best.made, advice


def _needs_advice(attempt: Attempt, planner: OpenPlanner) -> bool:
    """Whether the report will warn of the error or the leakage."""
    winding = planner.spec.winding
    figures = attempt.made.figures
    is_leaky = figures.get(LEAKAGE, 0) > NEARLY * (winding.leakage_goal or np.inf)
    return is_leaky or figures[ERROR] > NEARLY * (winding.goal or POOR)


def plan_open(
    spec: Spec, layout: Layout, wanted: WantedField, progress: Progress
) -> Plan:
    """The first plan that `design_open` would try for a stated goal."""
    progress("fitting the surfaces")
    planner = OpenPlanner(spec, layout, wanted)
    return planner.plan(planner.fit(planner.first_shares(), {}))


def _in_fewest_layers(
    planner: LayeredPlanner, wanted: WantedField, progress: Progress
) -> Attempt:
    """The best attempt. Layers are added for as long as they are what it lacks."""
    best = None
    failures = []
    counts = list(planner.layer_counts())
    for layers in counts:
        planner.layers = layers
        if layers < counts[-1] and planner.is_crowded() and planner.falls_short():
            continue
        if not planner.spec.winding.goal:
            with suppress(JoiningError):  # then the planner's own guess stands
                planner.aim_at(_default_goal(planner, wanted))
        try:
            attempt = _best_attempt(planner, wanted, progress)
        except JoiningError as failure:
            failures.append(failure)
            continue
        if best is None or attempt.beats(best):
            best = attempt
        if best.miss <= 1 or not planner.is_crowded():
            break

    if best is None:
        raise failures[-1]
    planner.layers = best.plan.layers
    return best


def _default_goal(planner: OpenPlanner, wanted: WantedField) -> float:
    """From the as-built error of a first, untuned wire, which hardly depends on it."""
    spec = planner.spec
    plan = planner.plan(planner.fit(planner.evenly(), {}))
    untuned = spec.winding.model_copy(update={"tune": False})
    wire = realise(plan, wanted, untuned, silent).wire
    # A design should not be content with less because its former may warp.
    unwarped = spec.tolerance.model_copy(update={"warp": 0.0})
    spec = spec.model_copy(update={"tolerance": unwarped})
    draft = Result(spec, planner.layout, wanted, wire, plan.levels.current)

    perfect = field_figures(draft)
    perfect["field_error"] = 0.0
    if "weighted_error" in perfect:
        perfect["weighted_error"] = 0.0
    as_built = tolerance_figures(draft, perfect)["as_built_error"]
    return max(SHARE_OF_AS_BUILT * as_built, LEAST_ERROR)


def _best_attempt(
    planner: OpenPlanner, wanted: WantedField, progress: Progress
) -> Attempt:
    shares = planner.first_shares()
    corrections: dict[str, float] = {}
    best = None
    failures = []
    effort = 0
    for number in range(MOST_FITS):
        if number:
            progress("fitting again")
        fit = planner.fit(shares, corrections)
        _refuse_if_useless(planner, fit)
        try:
            attempt = _wound(planner, fit, wanted, progress)
        except JoiningError as failure:
            failures.append(failure)
            corrections[SPACING] = ROOMIER * corrections.get(SPACING, 1)
            # More room is enough for one pinch. A second failure blames the pattern.
            if len(failures) > 1 or not _is_crowded(fit, planner):
                shares = _plainer(shares, fit, planner)
            continue
        if best is None or attempt.beats(best):
            best = attempt

        effort += len(attempt.made.wire.points) * (attempt.made.steps + 1)
        if effort > MOST_EFFORT and best.excess == 1:
            break
        if attempt.excess > 1:
            corrections = _corrected(corrections, attempt, planner, shares)
        elif attempt.miss > 1 and _gave_way(attempt, planner):
            shares = planner.first_shares()
        elif next_shares := _next_shares(shares, attempt, planner):
            shares = next_shares
        else:
            break

    if best is None:
        raise failures[0]
    return best


def _refuse_if_useless(planner: OpenPlanner, fit: Fit) -> None:
    """So many turns may fit only in patterns that are worse than no current at all."""
    turns = planner.spec.winding.turns
    if turns and fit.figures[ERROR] > USELESS_ERROR:
        advice = advice_for(planner, fit, fit.figures)
        raise InputError(
            f"winding.turns: {turns:g} turns cannot make this field within the "
            f"limits. {advice.text.removesuffix('.')}"
        )


def _is_crowded(fit: Fit, planner: OpenPlanner) -> bool:
    """Whether `ROOMIER` would change the fit."""
    return planner.needs(fit)[SPACING] < ROOMIER * planner.conductor().spacing


def _wound(
    planner: OpenPlanner, fit: Fit, wanted: WantedField, progress: Progress
) -> Attempt:
    winding = planner.spec.winding
    plan = planner.plan(fit)
    made = realise(plan, wanted, winding, progress)
    limits = WireLimits.of(winding)
    usage = limits.shares(made.wire, fit.current, planner.layout)
    least_spacing = wire_figures(made.wire)["least_spacing_m"]
    usage[SPACING] = SPACING_SHARE * made.wire.conductor.spacing / least_spacing
    required = {name: planner.goals[name] for name in planner.required}
    return Attempt(fit, plan, made, usage, overshoot(made.figures, required))


def _corrected(
    corrections: dict[str, float],
    attempt: Attempt,
    planner: OpenPlanner,
    shares: Shares,
) -> dict[str, float]:
    """Factors on the sheet's limits that take off what the wire had too much."""
    limits = planner.sheet_limits(planner.free_fit(shares))
    corrected = dict(corrections)
    for name, used in attempt.usage.items():
        if used > 1:
            # The spacing is a least value, and the other limits are most values.
            tightening = (used * CORRECTION_MARGIN) ** (1 if name == SPACING else -1)
            corrected[name] = tightening * attempt.fit.usage[name] / limits[name]
    return corrected


def _gave_way(attempt: Attempt, planner: OpenPlanner) -> bool:
    """Loosen a leakage that has no stated goal, if it has held the error back."""
    leakage = attempt.made.figures.get(LEAKAGE, 0)
    if LEAKAGE in planner.required or leakage <= planner.goals.get(LEAKAGE, np.inf):
        return False
    planner.goals[LEAKAGE] = YIELDING * leakage
    return planner.spec.winding.tune


def _next_shares(
    shares: Shares, attempt: Attempt, planner: OpenPlanner
) -> Shares | None:
    """Of the goals, for another sheet; None if no other would do better."""
    if attempt.miss <= 1 or not planner.spec.winding.tune:
        return None
    of_sheet = {
        name: attempt.fit.figures[name] / planner.goals[name] for name in shares
    }
    of_wire = {
        name: attempt.made.figures[name] / planner.goals[name] for name in shares
    }
    if any(of_wire[name] > FOLLOWING * max(of_sheet[name], 1) for name in shares):
        return _plainer(shares, attempt.fit, planner)

    # A sheet that missed the goals itself is already as close as it can be.
    if max(of_sheet.values()) > 1:
        return None
    return {
        name: share * min(CLOSER, 1 / of_wire[name]) if of_wire[name] > 1 else share
        for name, share in shares.items()
    }


def _plainer(shares: Shares, fit: Fit, planner: OpenPlanner) -> Shares:
    plainer = {}
    for name, share in shares.items():
        figure = max(share * planner.goals[name], fit.figures[name])
        # A poor field cannot be let go by as large a factor.
        loosened = min(PLAINER * figure, figure + MOST_LET_GO)
        plainer[name] = loosened / planner.goals[name]
    return plainer
