"""Suiting the slit between a Target and its return volumes to the wire."""

from streamcoil.fields import WantedField
from streamcoil.geometry.arrangement import with_slit
from streamcoil.geometry.layout import Layout
from streamcoil.model.conductor import LAYER_STEP, Conductor
from streamcoil.sheet.shared import solve_shared
from streamcoil.spec import Spec, Winding
from streamcoil.stages import sizing
from streamcoil.support.errors import InputError

# A bridge runs midway between the slit's two layers, this many diameters from each.
BRIDGE_IN_SLIT = 1.02
# Wire is a polygon, whose chords cut into the slit by less than this share of the size.
CHORD_ALLOWANCE = 4e-4


def suited_to_wire(
    spec: Spec, layout: Layout, wanted: WantedField
) -> tuple[Layout, Winding]:
    """A layout with shared walls whose slit suits the wire, and the wire's keys.

    If the request leaves the wire open, it is chosen here from a first solution.
    """
    winding = spec.winding
    if winding.starts > 1:
        raise InputError(
            "winding.starts: expected 1, as a Target that shares walls is not wound as "
            f"a helix, got {winding.starts}"
        )

    # Layers would fill the slit, and shut in the wires that lead to them.
    winding = winding.model_copy(update={"layers": 1})
    if winding.wire_diameter:
        conductor = Conductor.round_wire(winding.wire_diameter, winding)
    else:
        sheets = solve_shared(layout, wanted, spec.mesh.refinement)
        current = sizing.levels_for(sheets, winding).current
        conductor = sizing.fitted_conductor(sheets, winding, current, placement=0)
        winding = winding.model_copy(update={"wire_diameter": conductor.diameter})

    bridge_height = max(BRIDGE_IN_SLIT * conductor.diameter, winding.bridge_height or 0)
    slit = max(2 * bridge_height, LAYER_STEP * conductor.spacing)
    return with_slit(layout, slit + CHORD_ALLOWANCE * layout.size), winding
