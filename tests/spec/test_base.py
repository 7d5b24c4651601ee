"""Keys are saved with every result, so each must keep its name, and be documented."""

import re

import pytest

from streamcoil import spec

PLACEMENT = "shape position rotation"
KEYS = {
    "Spec": "target return surface field region outside winding port tolerance mesh "
    "classical board shield beam",
    "SetSpec": "coils stack",
    "Return": "shape boundary",
    "Field": "uniform gradient glm shim map potential function axis Bx By Bz toroidal",
    "AxisProfile": "file z Bx By Bz function scale length_unit field_unit",
    "Beam": "speed particle gyromagnetic_ratio",
    "Board": "trace_width gap thickness copper via",
    "FieldMap": "file degree negate scale length_unit field_unit columns positions "
    "along particle",
    "Winding": "turns current wire_diameter material style starts tune goal weights "
    "min_bend_radius min_spacing minimize bridge_height leakage_goal max_length "
    "max_power max_inductance balance layers insulation",
    "Port": "direction radius position size up",
    "Shield": "shape permeability thickness holes",
    "Tolerance": "placement correlation_length offset tilt temperature_change "
    "expansion goal permeability warp warp_length",
    "Meshing": "refinement",
    "Classical": "kind radius turns current width depth spacing temperature_gradient "
    "pairs length auxiliary_turns",
    "Shape": PLACEMENT,
    "Sphere": f"{PLACEMENT} radius",
    "Ellipsoid": f"{PLACEMENT} radii",
    "Cylinder": f"{PLACEMENT} radius length",
    "Box": f"{PLACEMENT} size",
    "Revolution": f"{PLACEMENT} profile",
    "Lemon": f"{PLACEMENT} radius length",
    "Apple": f"{PLACEMENT} radius length",
    "Mesh": f"{PLACEMENT} file units scale face",
    "Tube": f"{PLACEMENT} radius length",
    "Plane": f"{PLACEMENT} size",
    "Disc": f"{PLACEMENT} radius",
}
TABLES = [name for name in spec.__all__ if isinstance(getattr(spec, name), type)]


@pytest.mark.parametrize("name", TABLES)
def test_keys_keep_their_names(name):
    declared = getattr(spec, name).model_fields
    keys = {field.alias or attribute for attribute, field in declared.items()}
    assert keys == set(KEYS[name].split())


@pytest.mark.parametrize("name", TABLES)
def test_every_key_is_documented_and_there_is_an_example(name):
    table = getattr(spec, name)
    documented = set(re.findall(r"^ +(\w+): ", table.__doc__, re.MULTILINE))
    if issubclass(table, spec.Shape):
        documented.add("shape")  # each class sets it itself
    assert documented >= set(table.model_fields)
    assert ">>>" in table.__doc__
