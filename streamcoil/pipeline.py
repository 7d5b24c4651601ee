"""The stages of a design in order: Spec → Layout → Sheets → Wire → Report."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from streamcoil import sizing
from streamcoil.analysis.electrical import electrical_figures, electrical_notes
from streamcoil.analysis.tolerance import tolerance_figures, tolerance_warnings
from streamcoil.analysis.verification import field_figures, shortfalls, wire_figures
from streamcoil.arrays import Array
from streamcoil.errors import InputError
from streamcoil.fields import WantedField, build_field
from streamcoil.geometry.arrangement import build_layout
from streamcoil.geometry.layout import Layout
from streamcoil.progress import Stages
from streamcoil.result import Result
from streamcoil.sheet.closed import solve_return, with_axial_potential
from streamcoil.sheet.jumpers import plan_wiring
from streamcoil.sheet.open_surfaces import fit_sheets, mesh_sheets
from streamcoil.sheet.ports import around_ports, fitted_to_ports
from streamcoil.sheet.probes import Probes
from streamcoil.sheet.sheet import Pitch, Sheet
from streamcoil.spec import Spec
from streamcoil.winding.assembly import assemble
from streamcoil.winding.cable import bundle_radius
from streamcoil.winding.circuit import as_wire
from streamcoil.winding.laying import choose_lays
from streamcoil.winding.rules import Rules
from streamcoil.winding.tuning import tuned
from streamcoil.words import millimetres, place

SHEET_PROBES, FIT_PROBES, CHECK_PROBES = 150, 400, 900


@dataclass(frozen=True, eq=False)
class Plan:
    """All that is settled before there is a wire."""

    sheets: list[Sheet]
    pitch: Pitch
    rules: Rules
    jumpers: tuple[Array, ...] = ()


def run(spec: Spec, stages: Stages) -> Result:
    """Design the coil and verify it."""
    draft = _classical(spec, stages) if spec.classical else _wound(spec, stages)
    with stages("verifying"):
        figures = field_figures(draft) | wire_figures(draft.wire)
        if figures["least_clearance_m"] < -0.1 * draft.wire.diameter:
            raise InputError(
                f"winding.wire_diameter: a wire of {millimetres(draft.wire.diameter)} is too thick for these turns, "
                f"and would overlap itself near {place(figures['least_clearance_at_m'])}; use a thinner wire or fewer turns"
            )
        report = {"current_A": draft.current} | figures | draft.wanted.figures | draft.report
        report["notes"] = [*draft.wanted.notes, *draft.report.get("notes", ())]
        report["warnings"] = [*shortfalls(draft, figures), *draft.wanted.warnings, *draft.report["warnings"]]
    with stages("estimating the coil as built"):
        report |= electrical_figures(draft) | tolerance_figures(draft, report)
        report["notes"] += electrical_notes(draft)
        report["warnings"] += tolerance_warnings(draft, report)
    return replace(draft, report=report)


def _classical(spec: Spec, stages: Stages) -> Result:
    from streamcoil.classical.build import build_classical  # its optimisers are slow to import

    with stages("solving"):
        made = build_classical(spec)
    report = made.figures | {"notes": made.notes, "warnings": made.warnings}
    return Result(spec, made.layout, made.wanted, made.wire, made.current, report=report)


def _wound(spec: Spec, stages: Stages) -> Result:
    assert spec.field is not None
    with stages("checking"):
        layout = build_layout(spec)
        sizing.check_before_solving(spec.winding, layout)
        wanted = build_field(spec.field, (layout.target or layout.region).sample(500)[0])
        probes = partial(Probes.place, layout, wanted, spec.winding.weights)
        coarse = probes(SHEET_PROBES)
    plan = _closed_plan(spec, layout, wanted, coarse, stages) if layout.target else _open_plan(spec, coarse, stages)
    current, diameter = plan.pitch.current, plan.rules.diameter
    with stages("winding"):
        lays = choose_lays(plan.sheets, plan.jumpers, plan.pitch, plan.rules, coarse)
        pieces = assemble(lays, plan.jumpers, plan.pitch, plan.rules)
    report: dict[str, Any] = {
        "turns": sizing.turns_of(plan.sheets, current),
        "warnings": [
            f"A loop near {place(speck.mean(axis=0))} is too small to wind and was left out."
            for lay in lays
            for speck in lay.specks
        ],
    }
    poles = np.array([jumper[end] for jumper in plan.jumpers for end in (0, -1)]).reshape(-1, 3)
    draft = Result(spec, layout, wanted, as_wire(pieces, diameter), current, tuple(plan.sheets), poles, report)
    if not spec.winding.tune:
        return draft
    with stages("tuning"):
        before = field_figures(draft)
        pieces, steps = tuned(pieces, current, plan.rules, probes(FIT_PROBES), probes(CHECK_PROBES), spec.winding.goal)
    tuning = {"untuned_field_error": before["field_error"], "untuned_leakage": before["leakage"], "tuning_steps": steps}
    return replace(draft, wire=as_wire(pieces, diameter), report=report | tuning)


def _closed_plan(spec: Spec, layout: Layout, wanted: WantedField, probes: Probes, stages: Stages) -> Plan:
    with stages("solving the Return"):
        solved = solve_return(layout, wanted, spec.mesh.refinement)
    pitch = sizing.pitch_for(solved.sheets, spec.winding)
    rules = sizing.rules_for(solved.sheets, spec.winding, layout, pitch.current)
    with stages("solving the axial potential"):
        sheets, ties = zip(*(fitted_to_ports(sheet, layout, rules.diameter) for sheet in solved.sheets), strict=True)
        room = 2 * rules.cut + 1.5 * bundle_radius(pitch.starts, rules.cut)
        wiring = plan_wiring(list(sheets), layout, pitch.current, room)
        helical = with_axial_potential(replace(solved, sheets=list(sheets)), wiring.circuits)
    if layout.ports:
        with stages("making way for the ports"):
            helical = around_ports(helical, list(ties), pitch, probes, rules.spacing)
    return Plan(helical, pitch, rules, wiring.jumpers)


def _open_plan(spec: Spec, probes: Probes, stages: Stages) -> Plan:
    winding, layout = spec.winding, probes.layout
    spacing = winding.min_spacing or winding.wire_diameter or 0.0

    def fits(sheets: list[Sheet]) -> bool:
        return sizing.least_pitch(sheets, sizing.current_for(sheets, winding)) > 1.25 * spacing

    with stages("fitting the surfaces"):
        sheets = mesh_sheets(layout, winding.minimize, spec.mesh.refinement)
        margin = winding.wire_diameter or min(surface.size for surface in layout.surfaces) / 100
        sheets = fit_sheets(sheets, probes, winding.minimize, margin, winding.goal, fits)
    pitch = sizing.pitch_for(sheets, winding)
    return Plan(sheets, pitch, sizing.rules_for(sheets, winding, layout, pitch.current))
