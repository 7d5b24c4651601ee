"""From a plan to one wire: lay the contours, join them and tune them.

It is partly luck how well one set of contours can be joined and tuned, so others are
tried if that goes badly.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.model.current_path import current_path
from streamcoil.model.limits import WireLimits
from streamcoil.model.wire import Wire
from streamcoil.objective.field_points import (
    ERROR,
    LEAKAGE,
    POINTS_TO_CHOOSE,
    POINTS_TO_FIT,
    POINTS_TO_JUDGE,
    TORQUE,
    build_objective,
)
from streamcoil.objective.objective import Objective
from streamcoil.spec import Winding
from streamcoil.stages.goals import closed_goals
from streamcoil.stages.planning import Plan
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import place
from streamcoil.support.progress import Progress, silent
from streamcoil.winding.assembly import assemble
from streamcoil.winding.contour_sets import ContourSet, ranked_contour_sets
from streamcoil.winding.goal_tuning import tuned_to_goals
from streamcoil.winding.layers.assembly import assemble_layers
from streamcoil.winding.layers.choice import ranked_grooves
from streamcoil.winding.layers.grooves import Grooves
from streamcoil.winding.pieces import Piece, as_wire
from streamcoil.winding.plain_contours import plain_contour_sets
from streamcoil.winding.tuning import tuned

MOST_ATTEMPTS = 5
# Vertices of wire in all attempts, beyond which no new one is made: about 20 s.
MOST_EFFORT = 60_000
# An attempt that fails in joining has taken this share of the time of a whole one.
FAILED_SHARE = 1 / 4

# To judge the wire of fitted sheets. Its error has finer detail than a helix's, and its
# goals are met with little to spare.
POINTS_IF_FITTED = 3000

# In shields, tuning uses a quick model that is calibrated on the wire as it was. If the
# true error then exceeds the model's by this factor, it calibrates and tunes again.
MISLED = 1.1
MOST_CALIBRATIONS = 3


@dataclass(frozen=True, eq=False)
class Realisation:
    """One wire, after and before tuning."""

    wire: Wire
    untuned: Wire
    warnings: list[str]
    steps: int = 0  # of tuning
    figures: dict[str, float] = field(default_factory=dict)  # of `wire`, by term
    pieces: list[Piece] = field(default_factory=list)  # of `wire`

    @property
    def error(self) -> float:
        """The largest weighted error in the region."""
        return self.figures[ERROR]


def realise(
    plan: Plan, wanted: WantedField, winding: Winding, progress: Progress
) -> Realisation:
    """The best wire of a few attempts.

    Raises:
        InputError: The first attempt's, if none gives a wire.
    """
    is_fitted = plan.goals is not None
    choose, fit, judge = _objectives(plan, wanted, winding)
    # A fitted wire that misses gets another fit, rather than other contours.
    enough = np.inf if is_fitted or not winding.tune else winding.goal or np.inf
    made: list[Realisation] = []
    failures: list[InputError] = []

    progress("laying the turns")
    for contour_sets in islice(_choices(plan, choose), MOST_ATTEMPTS):
        progress("joining them")
        try:
            pieces = _assembled(contour_sets, plan)
        except InputError as failure:
            failures.append(failure)
            effort = FAILED_SHARE * _vertices(contour_sets) * len(failures)
        else:
            attempt = _finished(pieces, plan, winding, (fit, judge), progress)
            attempt = replace(attempt, warnings=_dropped_loops(contour_sets))
            made.append(attempt)
            effort = len(attempt.wire.points) * (len(made) + 1)
        if effort > MOST_EFFORT or (made and made[-1].error <= enough):
            break

    if not made:
        raise failures[0]
    return min(made, key=lambda attempt: attempt.error)


def retuned(
    made: Realisation,
    pieces: list[Piece],
    plan: Plan,
    wanted: WantedField,
    winding: Winding,
    leakage_share: float = 1.0,
) -> Realisation:
    """A wire that was finished once, from pieces or rules that have changed since.

    The leakage counts for `leakage_share` of what it did.
    """
    _, fit, judge = (
        objective.reweighted(LEAKAGE, leakage_share)
        for objective in _objectives(plan, wanted, winding)
    )
    again = _finished(pieces, plan, winding, (fit, judge), silent)
    steps = made.steps + again.steps
    return replace(again, untuned=made.untuned, warnings=made.warnings, steps=steps)


def _objectives(plan: Plan, wanted: WantedField, winding: Winding) -> list[Objective]:
    """To choose contours, to tune, and to judge."""
    to_judge = POINTS_TO_JUDGE if plan.goals is None else POINTS_IF_FITTED
    layout = plan.rules.layout
    return [
        build_objective(layout, wanted, winding.weights, count, winding.balance)
        for count in (POINTS_TO_CHOOSE, POINTS_TO_FIT, to_judge)
    ]


def _assembled(contour_sets: Sequence[ContourSet], plan: Plan) -> list[Piece]:
    grooves = [each for each in contour_sets if isinstance(each, Grooves)]
    if grooves:
        return assemble_layers(grooves, plan.rules)
    return assemble(list(contour_sets), plan.jumpers, plan.levels, plan.rules)


def _choices(plan: Plan, objective: Objective) -> Iterable[Sequence[ContourSet]]:
    if plan.layers > 1:
        return ranked_grooves(
            plan.sheets, plan.levels.current, plan.layers, plan.rules, objective
        )
    if plan.goals is None:
        return ranked_contour_sets(
            plan.sheets, plan.jumpers, plan.levels, plan.rules, objective
        )
    # Tuning balances a wire at little cost, so the torque should not sway the choice.
    goals = {name: goal for name, goal in plan.goals.items() if name != TORQUE}
    return plain_contour_sets(
        plan.sheets, plan.levels.current, plan.rules, objective, goals, plan.boldness
    )


def _vertices(contour_sets: Sequence[ContourSet]) -> int:
    return sum(len(line) for each in contour_sets for line in each.helices + each.loops)


def _dropped_loops(contour_sets: Sequence[ContourSet]) -> list[str]:
    loops = [loop for each in contour_sets for loop in each.undersized_loops]
    if not loops:
        return []
    places = ", ".join(place(loop.mean(axis=0)) for loop in loops[:3])
    return [f"Loops too small to wind were left out: {len(loops)}, near {places}."]


def _finished(
    pieces: list[Piece],
    plan: Plan,
    winding: Winding,
    objectives: tuple[Objective, Objective],
    progress: Progress,
) -> Realisation:
    """Tune the pieces with the first objective, and measure them with the second."""
    rules = plan.rules
    untuned = as_wire(pieces, rules)
    fit, judge = objectives

    wire = untuned
    exact = _exact_for(wire, plan, judge)
    if not winding.tune:
        return Realisation(wire, untuned, [], 0, _figures(wire, plan, exact), pieces)

    progress("tuning")
    steps = 0
    for _ in range(MOST_CALIBRATIONS):
        used = exact
        aim = _exact_for(wire, plan, fit)
        pieces, more_steps = _tuned(pieces, plan, winding, aim, used)
        steps += more_steps

        wire = as_wire(pieces, rules)
        exact = _exact_for(wire, plan, judge)
        figures = _figures(wire, plan, exact)
        seeming = figures if used is exact else _figures(wire, plan, used)
        if figures[ERROR] <= MISLED * seeming[ERROR]:
            break
    return Realisation(wire, untuned, [], steps, figures, pieces)


def _tuned(
    pieces: list[Piece], plan: Plan, winding: Winding, fit: Objective, judge: Objective
) -> tuple[list[Piece], int]:
    current = plan.levels.current
    rules = plan.rules
    goals = plan.goals or closed_goals(winding, judge, rules.layout)
    if goals:
        limits = WireLimits.of(winding)
        return tuned_to_goals(pieces, current, rules, judge, goals, limits)
    return tuned(pieces, current, rules, fit, judge, winding.goal)


def _exact_for(wire: Wire, plan: Plan, objective: Objective) -> Objective:
    if objective.environment.sensors_are_exact:
        return objective
    path, share = current_path(wire, plan.rules.layout)
    return objective.calibrated(path, share * plan.levels.current)


def _figures(wire: Wire, plan: Plan, judge: Objective) -> dict[str, float]:
    path, share = current_path(wire, plan.rules.layout)
    own_field = judge.own_field([path], share * plan.levels.current)
    return judge.worst(judge.residual(own_field))
