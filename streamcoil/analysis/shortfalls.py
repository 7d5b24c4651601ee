"""Where a finished coil misses its request.

Each check takes the result and its figures, and yields a sentence for each fault.
"""

import math
from collections.abc import Iterator

import numpy as np

from streamcoil.analysis.electrical import electrical_figures
from streamcoil.analysis.rewinding import rewinding_advice
from streamcoil.geometry import polyline
from streamcoil.geometry.layout import CoilKind
from streamcoil.model.report import Criterion, Report
from streamcoil.model.result import Result
from streamcoil.objective.field_points import BALANCED, typical_moment
from streamcoil.spec import Winding
from streamcoil.support.formatting import fraction, millimetres, place, with_unit

Fault = tuple[str, str]  # a sentence on what is wrong, and one on what would help

# An error or a leakage that deserves a warning even if no goal was set.
POOR = 0.01

# Tuning takes the field scale from other points, so its limit differs a little.
BALANCE_GRACE = 1.05
# The way back from pole to pole has a moment like that of one turn round the Target,
# which falls with the current. A moment above this many turns' is the sheet's own.
MOST_STRAY_TURNS = 2

# The wire is a polygon, whose chords stray a little from the smooth path. So a limit
# counts as met within these shares of the diameter, the spacing and the bend radius.
OVERLAP_ALLOWED = 0.02
SPACING_SHARE = 0.995
BEND_RADIUS_SHARE = 0.99

# Enough points of the region's surface to find its nearest approach to a shield.
SHIELD_CHECK_POINTS = 200
# A long segment could cross a port between its ends, so it is checked in short steps.
STEPS_PER_PORT_RADIUS = 20


def shortfalls(result: Result, figures: Report) -> Iterator[str]:
    """The ways in which a coil is not what was asked for.

    Args:
        result: A design.
        figures: Its report, with at least its `field_figures` and `wire_figures`.

    Yields:
        A sentence for each, with advice where there is any.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec, Sphere
        >>> pair = Classical(kind="helmholtz", radius=0.1)
        >>> coil = streamcoil.design(Spec(classical=pair, region=Sphere(radius=0.05)))
        >>> next(shortfalls(coil, coil.report))
        'The field is off by up to 5.42 % in the region. ...'
    """
    winding = result.spec.winding
    needs_circuit = winding.max_power or winding.max_inductance or winding.balance
    if (needs_circuit or winding.max_length) and "inductance_H" not in figures:
        figures = {**figures, **electrical_figures(result)}

    for check in CHECKS:
        yield from check(result, figures)


def _field_and_leakage(result: Result, figures: Report) -> Iterator[str]:
    """The stage that fits open surfaces gives one piece of advice, for both figures."""
    faults = [*_field_error(result, figures), *_missed_leakage_goal(result, figures)]
    advice = figures.get("advice") or result.report.get("advice")
    if advice:
        yield from _followed_by([fault for fault, _ in faults], advice)
    else:
        yield from (f"{fault} {remedy}" for fault, remedy in faults)


def _followed_by(faults: list[str], advice: str) -> list[str]:
    """The sentences, with the advice once, after the last."""
    if not faults:
        return []
    *others, last = faults
    return [*others, f"{last} {advice}"]


def _field_error(result: Result, figures: Report) -> Iterator[Fault]:
    goal = result.spec.winding.goal
    criterion = Criterion.of(figures)
    error = fraction(criterion.error) + criterion.qualifier
    if goal and criterion.error > goal:
        yield (
            f"The error of {error} misses the goal of {fraction(goal)}.",
            "More turns, a thinner wire or a smaller region would help.",
        )
    elif not goal and criterion.error > POOR:
        yield f"The field is off by up to {error} in the region.", _remedy(result)


def _remedy(result: Result) -> str:
    if result.layout.kind is CoilKind.CLASSICAL:
        # Its optimisers are slow to import.
        from streamcoil.classical.advice import remedy

        return remedy(result)
    return "More turns or a finer mesh may help."


def _missed_leakage_goal(result: Result, figures: Report) -> Iterator[Fault]:
    goal = result.spec.winding.leakage_goal
    leakage = figures["leakage"]
    if goal and leakage and leakage > goal:
        yield (
            f"The leakage of {fraction(leakage)} misses the leakage_goal of "
            f"{fraction(goal)}.",
            _closer_to_the_sheet(result),
        )


def _closer_to_the_sheet(result: Result) -> str:
    """Advice for a fault that the wire has, and its smooth sheet should not."""
    if not result.spec.winding.tune:
        return "Setting tune = true would help."

    verb = "would" if result.layout.kind is CoilKind.CLOSED else "may"
    return f"{_more_turns(result)} {verb} help."


def _more_turns(result: Result) -> str:
    """The start of a sentence, in terms of the key that the request gave."""
    if result.spec.winding.turns:
        return "More turns"
    return "A lower current, and so more turns,"


def _poor_leakage(result: Result, figures: Report) -> Iterator[str]:
    winding = result.spec.winding
    # Nothing in a classical coil is meant to cancel the field outside.
    if winding.leakage_goal or result.layout.kind is CoilKind.CLASSICAL:
        return

    leakage = figures["leakage"]
    if leakage and leakage > max(POOR, winding.goal or 0):
        yield f"The field outside reaches {fraction(leakage)} of that in the region."


def _wire_limits(result: Result, figures: Report) -> Iterator[str]:
    faults = list(_broken_limits(result.spec.winding, figures))
    if faults and result.layout.kind is CoilKind.CLOSED:
        faults = _followed_by(faults, rewinding_advice(result, figures))
    yield from faults


def _broken_limits(winding: Winding, figures: Report) -> Iterator[str]:
    if winding.max_length and figures["wire_length_m"] > winding.max_length:
        yield (
            f"The wire's length of {figures['wire_length_m']:.4g} m exceeds the "
            f"max_length of {winding.max_length:.4g} m."
        )
    if winding.max_power and figures["power_W"] > winding.max_power:
        yield (
            f"The power of {with_unit(figures['power_W'], 'W')} exceeds the "
            f"max_power of {with_unit(winding.max_power, 'W')}."
        )
    if winding.max_inductance and figures["inductance_H"] > winding.max_inductance:
        yield (
            f"The inductance of {with_unit(figures['inductance_H'], 'H')} exceeds the "
            f"max_inductance of {with_unit(winding.max_inductance, 'H')}."
        )


def _torque(result: Result, figures: Report) -> Iterator[str]:
    balance = result.spec.winding.balance
    if not balance:
        return

    torque = figures["torque_size_N_m"]
    moment_across = torque / math.hypot(*balance)
    typical = typical_moment(result.layout, Criterion.of(figures).scale)
    if moment_across > BALANCE_GRACE * BALANCED * typical:
        yield (
            f"The coil is not balanced: it feels a torque of {torque:.3g} N m in the "
            f"balance field. {_balance_remedy(result, moment_across)}"
        )


def _balance_remedy(result: Result, moment_across: float) -> str:
    """For a magnetic moment across the balance field, in A m²."""
    layout = result.layout
    if layout.target is None or layout.boundary == "wound":
        return _closer_to_the_sheet(result)

    one_turn = result.current * np.pi * layout.target.bounding_radius**2
    if moment_across <= MOST_STRAY_TURNS * one_turn:
        return f"{_more_turns(result)} would lessen it; a wound Return would cancel it."
    return (
        "Its magnetic moment lies across that field, and cannot be cancelled "
        "without a wound Return."
    )


def _overlap(result: Result, figures: Report) -> Iterator[str]:
    depth = -figures["least_clearance_m"]
    if depth > OVERLAP_ALLOWED * result.wire.diameter:
        where = place(figures["least_clearance_at_m"])
        yield f"The wire overlaps itself by {millimetres(depth)} near {where}."


def _spacing(result: Result, figures: Report) -> Iterator[str]:
    limit = result.spec.winding.min_spacing
    spacing = figures["least_spacing_m"]
    if limit and spacing < SPACING_SHARE * limit:
        yield (
            f"Turns come within {millimetres(spacing)} of each other, "
            "less than min_spacing."
        )


def _bend_radius(result: Result, figures: Report) -> Iterator[str]:
    limit = result.spec.winding.min_bend_radius
    radius = figures["least_bend_radius_m"]
    if limit and radius < BEND_RADIUS_SHARE * limit:
        yield (
            f"The wire bends to a radius of {millimetres(radius)}, which is less than "
            "min_bend_radius. A pole, a tight lobe or a sharp edge of the surface "
            "leaves no room for more."
        )


def _region_near_shield(result: Result, figures: Report) -> Iterator[str]:
    points = result.layout.region.outline(SHIELD_CHECK_POINTS)
    if result.layout.environment.field_is_rough(points):
        yield (
            "The region comes so near the shield that the wall's response there, "
            "and so the error, is only rough."
        )


def _unused_starts(result: Result, figures: Report) -> Iterator[str]:
    has_helices = any(sheet.phase.any() for sheet in result.sheets)
    if result.spec.winding.starts > 1 and not has_helices:
        yield (
            "This field has no poles on this Target, so there are no helices to "
            "interleave and starts has no effect."
        )


def _wire_in_ports(result: Result, figures: Report) -> Iterator[str]:
    ports = result.layout.ports
    least_radius = min((port.radius for port in ports), default=np.inf)
    step = least_radius / STEPS_PER_PORT_RADIUS
    points = polyline.subdivided(result.wire.points, step)

    for number, port in enumerate(ports, 1):
        depth = -port.clearance(points).min()
        if depth > 0:
            yield f"The wire reaches {millimetres(depth)} into port {number}."


# In the order in which their sentences appear in a report.
CHECKS = (
    _field_and_leakage,
    _poor_leakage,
    _wire_limits,
    _torque,
    _overlap,
    _spacing,
    _bend_radius,
    _region_near_shield,
    _unused_starts,
    _wire_in_ports,
)
