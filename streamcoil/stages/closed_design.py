"""Designing a closed coil: for the whole Target or, if that is better, for the region.

The prescription makes the wanted field everywhere in the Target. That coil is kept if
it does what was asked. If not, and the design says which region matters, a second one
leaves the field free elsewhere. If the better of the two is still poor, it is tuned
again with more freedom to bend.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.meshing.process import MesherError
from streamcoil.model.limits import WireLimits
from streamcoil.objective.field_points import LEAKAGE
from streamcoil.sheet.freeing import freed
from streamcoil.spec import Spec, Winding
from streamcoil.stages.planning import Plan, plan_closed
from streamcoil.stages.realising import Realisation, realise, retuned
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction
from streamcoil.support.progress import Progress
from streamcoil.winding.design_rules import BOLD, HELICAL

Design = tuple[Plan, Realisation]

# Without a goal, this error is good enough: a careful workshop leaves about as much.
GOOD_ENOUGH = 1e-3
# The freed field may differ in the region by the error to beat over this. Any closer,
# and it frees too little. If the error is not the fault, it takes a share of the goal.
ERROR_PER_DEPARTURE = 10
GOAL_SHARE = 0.3
# A second coil is designed only if it needs at most this share of the ampere-turns, and
# is taken only if its error is at most this share of the first one's.
MOST_AMPERE_TURNS = 0.75
MOST_ERROR = 0.7
TARGET_POINTS = 500

# Without a goal, an even winding is kept if its error is below this.
EVEN_ENOUGH = 1e-4
# Nothing can stop the field that escapes through a port. In the second tuning it counts
# for this share, so that it does not use up the moves.
PORT_LEAKAGE_SHARE = 0.1

FREED = "Outside the region, the field in the Target is left free and is weaker."


def design_closed(
    spec: Spec, layout: Layout, wanted: WantedField, progress: Progress
) -> Design:
    """The plan and the wire of a Target in its Return.

    Raises:
        InputError: That of the coil for the whole Target, if there is no coil.
    """
    design = _whole_or_freed(spec, layout, wanted, progress)
    return _tuned_boldly(design, wanted, spec.winding, progress)


def _tuned_boldly(
    design: Design, wanted: WantedField, winding: Winding, progress: Progress
) -> Design:
    plan, made = design
    is_poor = made.error > (winding.goal or EVEN_ENOUGH)
    if not (is_poor and winding.tune and plan.rules.smoothness == HELICAL):
        return design

    progress("tuning more freely")
    bold = replace(plan, rules=replace(plan.rules, smoothness=BOLD))
    share = PORT_LEAKAGE_SHARE if plan.rules.layout.ports else 1
    second = plan, retuned(made, made.pieces, bold, wanted, winding, share)
    to_beat = max(MOST_ERROR * made.error, winding.goal or 0)
    return second if _is_better(second, design, to_beat, winding) else design


def _whole_or_freed(
    spec: Spec, layout: Layout, wanted: WantedField, progress: Progress
) -> Design:
    def design(for_sheets: WantedField) -> Design:
        plan = plan_closed(spec, layout, for_sheets, progress)
        return plan, realise(plan, wanted, spec.winding, progress)

    def freed_design(departure: float) -> Design | None:
        if spec.region is None or wanted.may_encircle:
            return None
        weaker = freed(layout, wanted, departure)
        if _share_of_ampere_turns(weaker, wanted, layout) <= MOST_AMPERE_TURNS:
            progress("freeing the field outside the region")
            with suppress(InputError):
                return design(weaker)
        return None

    goal = spec.winding.goal or GOOD_ENOUGH
    try:
        whole = design(wanted)
    except MesherError:
        raise
    except InputError:
        if second := freed_design(GOAL_SHARE * goal):
            return _noted(second, "The turns for the whole Target would not fit.")
        raise

    first = whole[1]
    if first.error > goal:
        second = freed_design(first.error / ERROR_PER_DEPARTURE)
        if second and _is_better(second, whole, MOST_ERROR * first.error, spec.winding):
            error = fraction(first.error)
            return _noted(second, f"A coil for the whole Target is off by {error}.")
    elif _breaks_limits(whole, spec.winding):
        second = freed_design(GOAL_SHARE * goal)
        fits = second and not _breaks_limits(second, spec.winding)
        if second and fits and _is_better(second, whole, goal, spec.winding):
            return _noted(second, "A coil for the whole Target breaks the limits.")
    return whole


def _share_of_ampere_turns(
    weaker: WantedField, wanted: WantedField, layout: Layout
) -> float:
    assert layout.target is not None
    points = layout.target.outline(TARGET_POINTS)
    return np.ptp(weaker.potential(points)) / np.ptp(wanted.potential(points))


def _breaks_limits(design: Design, winding: Winding) -> bool:
    plan, made = design
    limits = WireLimits.of(winding)
    shares = limits.shares(made.wire, plan.levels.current, plan.rules.layout)
    return max(shares.values(), default=0) > 1


def _is_better(new: Design, old: Design, error: float, winding: Winding) -> bool:
    """Whether it is within this error, and has no fault that the old one lacks."""
    made, before = new[1], old[1]
    leakage = max(before.figures.get(LEAKAGE, 0), winding.leakage_goal or error)
    return (
        made.error <= error
        and made.figures.get(LEAKAGE, 0) <= leakage
        and len(made.warnings) <= len(before.warnings)
        and _breaks_limits(new, winding) <= _breaks_limits(old, winding)
    )


def _noted(design: Design, reason: str) -> Design:
    plan, made = design
    return replace(plan, notes=(*plan.notes, f"{FREED} {reason}")), made
