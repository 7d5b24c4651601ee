"""From a request to the sheets, the current and the rules for the wire."""

from dataclasses import dataclass, replace

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.arrangement import with_round_edges
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surface import Surface
from streamcoil.model.limits import placement
from streamcoil.objective.field_points import (
    POINTS_TO_CHOOSE,
    build_objective,
)
from streamcoil.sheet.bumps import without_bumps
from streamcoil.sheet.closed import solve_return, with_axial_potential
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.jumper_paths import Wiring
from streamcoil.sheet.jumpers import plan_wiring
from streamcoil.sheet.levels import ContourLevels, turns_of
from streamcoil.sheet.plateaus import cut_to_plateaus, whole_turns_factor
from streamcoil.sheet.ports import around_ports, fitted_to_ports
from streamcoil.sheet.shared import solve_shared
from streamcoil.spec import Spec, Winding
from streamcoil.stages import sizing
from streamcoil.stages.closed_layers import GROOVED, layered_sheets
from streamcoil.stages.encircling import dividing_levels, net_turn
from streamcoil.stages.slit import suited_to_wire
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.progress import Progress
from streamcoil.winding.cable import bundle_radius
from streamcoil.winding.design_rules import HELICAL, DesignRules

# A jumper's clearance: the lead's pair may leave beside it, and a bundle flares.
CUTS_BESIDE_JUMPER = 2
BUNDLE_FLARE = 1.5


@dataclass(frozen=True, eq=False)
class Plan:
    """All that is settled before there is a wire.

    Attributes:
        sheets: The continuous currents, in the order of `Layout.wound`.
        levels: Which of their contours become wire.
        rules: What that wire must keep to.
        turns: The range of the stream function over the current.
        jumpers: Paths (n, 3) in m from pole to pole, along the current.
        sheet_error: Of fitted sheets. A closed Target's is exact in principle.
        goals: For fitted sheets, the figure of each term at which tuning may stop.
        boldness: For fitted sheets, how readily weak loops are left out, from 0 to 1.
        layers: The most on one surface. With more than one, turns lie in grooves.
        advice: For a closed coil, a cause of error that the request could avoid.
        notes: Sentences on how the request was understood, for the report.
    """

    sheets: list[Sheet]
    levels: ContourLevels
    rules: DesignRules
    turns: float
    jumpers: tuple[Array, ...] = ()
    sheet_error: float | None = None
    goals: dict[str, float] | None = None
    boldness: float = 0.0
    layers: int = 1
    advice: str = ""
    notes: tuple[str, ...] = ()

    @property
    def poles(self) -> Array:
        """(k, 3) m, the two ends of each jumper."""
        ends = [jumper[[0, -1]] for jumper in self.jumpers]
        return np.array(ends).reshape(-1, 3)


def plan_closed(
    spec: Spec, layout: Layout, wanted: WantedField, progress: Progress
) -> Plan:
    """Crawford and Straley's prescription, for a Target in its Return.

    If the two share walls, the plan's rules hold a layout with another slit.
    """
    progress("solving the Return")
    winding = spec.winding
    solved = None
    if layout.slit:
        layout, winding = suited_to_wire(spec, layout, wanted)
        sheets = solve_shared(layout, wanted, spec.mesh.refinement)
        # Only now, as the walls that they share must coincide for the solve.
        layout = with_round_edges(layout, winding)
        sheets = list(map(_moved_onto, sheets, layout.wound))
    else:
        solved = solve_return(layout, wanted, spec.mesh.refinement)
        sheets = solved.sheets

    sheets = _tidied(sheets, winding)
    levels, notes = dividing_levels(sheets, winding)
    if _needs_plain_loops(sheets, layout):
        levels = replace(levels, loops=True)
    sheets, advice = _in_whole_turns(sheets, levels.current, winding)
    placed_to = placement(spec.tolerance, layout.size)
    conductor = sizing.conductor_for(
        sheets, winding, levels.current, placed_to, shares_walls=bool(layout.slit)
    )
    rules = DesignRules(layout, conductor, HELICAL)
    turns = turns_of(sheets, levels.current)
    plan = Plan(sheets, levels, rules, turns, advice=advice, notes=tuple(notes))

    if sizing.layers_for(sheets, levels.current, conductor) > 1:
        progress("stacking the layers")
        return _in_layers(plan, wanted, winding)

    sheets, ties = fitted_to_ports(sheets, layout, conductor.diameter)
    wiring = Wiring()
    if solved:
        progress("solving the axial potential")
        wiring = _wiring(sheets, levels, rules)
        solved = replace(solved, sheets=sheets)
        sheets = with_axial_potential(solved, wiring.circuits, wiring.crossing)

    if layout.ports:
        progress("making way for the ports")
        objective = build_objective(layout, wanted, winding.weights, POINTS_TO_CHOOSE)
        sheets = around_ports(sheets, ties, levels, objective, conductor.spacing)
    return replace(plan, sheets=sheets, jumpers=wiring.jumpers)


def _moved_onto(sheet: Sheet, wound: tuple[str, Surface]) -> Sheet:
    _, surface = wound
    if surface is sheet.surface:
        return sheet
    return replace(sheet, surface=surface, vertices=surface.project(sheet.vertices))


def _needs_plain_loops(sheets: list[Sheet], layout: Layout) -> bool:
    """Whether a helix's axial current would have no way back that hides its field.

    A shared wall has no Return behind it. And the wound Return of a toroid has too few
    turns to spread the lap that would cancel the helix's.
    """
    is_toroid = bool(sheets[0].encircled)
    return bool(layout.slit) or (is_toroid and layout.boundary == "wound")


def _in_layers(plan: Plan, wanted: WantedField, winding: Winding) -> Plan:
    if winding.starts > 1:
        raise InputError(
            "winding.starts: expected 1, as these turns need several layers and "
            f"those are not wound as a helix, got {winding.starts}"
        )
    rules = replace(plan.rules, smoothness=GROOVED)
    sheets = layered_sheets(plan.sheets, plan.levels, rules, wanted, winding)
    return replace(plan, sheets=sheets, rules=rules, layers=winding.layers)


def _wiring(sheets: list[Sheet], levels: ContourLevels, rules: DesignRules) -> Wiring:
    """The way of the axial current, which joins the turns into helices."""
    if sheets[0].encircled:
        # Plain loops are joined as a spiral, whose bridge takes the lap back.
        return Wiring() if levels.loops else net_turn(sheets[0])
    bundle = bundle_radius(levels.starts, rules.cut)
    clearance = CUTS_BESIDE_JUMPER * rules.cut + BUNDLE_FLARE * bundle
    return plan_wiring(sheets, rules.layout, levels.current, clearance)


def _tidied(sheets: list[Sheet], winding: Winding) -> list[Sheet]:
    """Without those ripples of the finite elements that would mislead the wire."""
    current = sizing.levels_for(sheets, winding).current
    return [
        each
        if each.encircled
        else cut_to_plateaus(without_bumps(each, current), current)
        for each in sheets
    ]


def _in_whole_turns(
    sheets: list[Sheet], current: float, winding: Winding
) -> tuple[list[Sheet], str]:
    """Scaled to whole turns between any two plateaus, and advice on avoiding that.

    Tuning makes up for the even change of the field, but at a cost in accuracy.
    """
    factor = 1 if sheets[0].encircled else whole_turns_factor(sheets[0], current)
    if factor == 1:
        return sheets, ""

    scaled = [replace(each, stream=factor * each.stream) for each in sheets]
    advice = (
        "The flat ends of this winding need a whole number of turns between them, so "
        f"turns = {turns_of(scaled, current):.0f} would help. That takes a current of "
        f"{current / factor:.5g} A."
    )
    return (scaled if winding.tune else sheets), advice
