"""From a request to the sheets, the current and the rules for the wire."""

from dataclasses import dataclass, replace

from streamcoil import sizing
from streamcoil.arrays import Array
from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.progress import Progress
from streamcoil.sheet.closed import solve_return, with_axial_potential
from streamcoil.sheet.jumpers import plan_wiring
from streamcoil.sheet.open_surfaces import fit_sheets, mesh_sheets
from streamcoil.sheet.ports import around_ports, fitted_to_ports
from streamcoil.sheet.probes import FINE, ROUGH, Probes
from streamcoil.sheet.sheet import Pitch, Sheet, turns_of
from streamcoil.spec import Spec
from streamcoil.winding.cable import bundle_radius
from streamcoil.winding.rules import Rules


@dataclass(frozen=True, eq=False)
class Plan:
    """All that is settled before there is a wire."""

    sheets: list[Sheet]
    pitch: Pitch
    rules: Rules
    turns: float
    jumpers: tuple[Array, ...] = ()
    sheet_error: float | None = None  # of fitted sheets; a closed Target's is exact in principle


def plan_closed(spec: Spec, layout: Layout, wanted: WantedField, progress: Progress) -> Plan:
    progress("solving the Return")
    solved = solve_return(layout, wanted, spec.mesh.refinement)
    pitch = sizing.pitch_for(solved.sheets, spec.winding)
    rules = sizing.rules_for(solved.sheets, spec.winding, layout, pitch.current)
    progress("solving the axial potential")
    sheets, ties = fitted_to_ports(solved.sheets, layout, rules.diameter)
    room = 2 * rules.cut + 1.5 * bundle_radius(pitch.starts, rules.cut)
    wiring = plan_wiring(sheets, layout, pitch.current, room)
    sheets = with_axial_potential(replace(solved, sheets=sheets), wiring.circuits)
    if layout.ports:
        progress("making way for the ports")
        probes = Probes.place(layout, wanted, spec.winding.weights, ROUGH)
        sheets = around_ports(sheets, ties, pitch, probes, rules.spacing)
    return Plan(sheets, pitch, rules, turns_of(solved.sheets, pitch.current), wiring.jumpers)


def plan_open(spec: Spec, layout: Layout, wanted: WantedField, progress: Progress) -> Plan:
    winding = spec.winding
    progress("fitting the surfaces")
    sheets = mesh_sheets(layout, winding.minimize, spec.mesh.refinement)
    fitted = fit_sheets(sheets, Probes.place(layout, wanted, winding.weights, FINE), winding)
    pitch = sizing.pitch_for(fitted.sheets, winding)
    rules = sizing.rules_for(fitted.sheets, winding, layout, pitch.current)
    return Plan(fitted.sheets, pitch, rules, turns_of(fitted.sheets, pitch.current), sheet_error=fitted.error)
