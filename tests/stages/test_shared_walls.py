"""Coils whose Target shares walls with its Return."""

import numpy as np
import pytest
import trimesh
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal

import streamcoil
from streamcoil.geometry.arrangement import build_layout, with_slit
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.sheet.shared import solve_shared
from streamcoil.stages.wanted import wanted_field
from streamcoil.support.errors import InputError

from designs import B0, ball, box, design, nested, spec_of
from measures import assert_one_sound_wire, beads, directions, error_from

A, B, LENGTH = 0.08, 0.14, 0.16
ACROSS = {"field": {"uniform": [B0, 0, 0]}, "region": ball(0.03)}


def cylinder(radius, length=LENGTH, **keys):
    return {"shape": "cylinder", "radius": radius, "length": length} | keys


CYLINDERS = nested(cylinder(A), cylinder(B)) | ACROSS
BOXES = nested(box(0.14, 0.14, LENGTH), box(0.26, 0.26, LENGTH)) | ACROSS


@pytest.fixture(scope="module")
def cos_theta():
    return design(CYLINDERS, turns=8, tune=True, goal=2e-4)


@pytest.fixture(scope="module")
def boxes():
    return design(BOXES, turns=8)


def misfit(stream, expected):
    return np.ptp(stream - expected) / np.ptp(expected)


@pytest.mark.parametrize(("refinement", "limit"), [(0.5, 0.02), (1.0, 0.003)])
def test_stream_functions_are_those_of_coaxial_cylinders(refinement, limit):
    spec = spec_of(CYLINDERS | {"mesh": {"refinement": refinement}})
    layout = with_slit(build_layout(spec), 1e-5)
    target, volume = solve_shared(layout, wanted_field(spec, layout), refinement)

    strength = B0 / MU0
    assert misfit(target.stream, strength * target.vertices[:, 0]) < 1e-12
    x, y, _ = volume.vertices.T
    in_return = strength * A**2 / (B**2 - A**2) * (1 + B**2 / (x**2 + y**2)) * x
    assert misfit(volume.stream, -in_return) < limit


@pytest.mark.slow
def test_the_double_cos_theta_is_one_wire_that_meets_its_goal(cos_theta):
    assert_one_sound_wire(cos_theta)
    assert cos_theta.report["warnings"] == []
    assert error_from(cos_theta, [B0, 0, 0], radius=0.03) < 2e-4
    assert norm(cos_theta.field(0.35 * directions(50)), axis=1).max() < 1e-3 * B0


@pytest.mark.slow
def test_a_beam_meets_one_layer_and_a_sharp_edge(cos_theta):
    points, _ = beads(cos_theta.wire.points, 1e-3)
    in_beam = points[norm(points[:, :2], axis=1) < A / 2]
    assert_allclose(abs(in_beam[:, 2]), LENGTH / 2, atol=1e-9)

    pitch = 2 * A / 8
    inside, outside = cos_theta.field([[0, 0, LENGTH / 2 + z] for z in (-pitch, pitch)])
    assert inside[0] == pytest.approx(B0, rel=0.02)
    assert norm(outside) < 0.02 * B0


@pytest.mark.slow
def test_the_inductance_is_that_of_the_field_in_both_volumes(cos_theta):
    # With ∫ |∇U|² over the Return's section, π a² H² (b² + a²) / (b² − a²).
    energy = B0**2 / (2 * MU0) * np.pi * A**2 * LENGTH * 2 * B**2 / (B**2 - A**2)
    # Few turns store a good share more beside each wire.
    assert 1 < cos_theta.report["stored_energy_J"] / energy < 1.6


@pytest.mark.slow
def test_a_saved_coil_keeps_its_volumes(cos_theta, tmp_path):
    cos_theta.save(tmp_path / "coil")
    layout = streamcoil.load(tmp_path / "coil").layout
    assert layout.slit == cos_theta.layout.slit
    (volume,) = layout.return_volumes
    assert_array_equal(volume.profile, cos_theta.layout.return_volumes[0].profile)


@pytest.mark.slow
def test_the_formers_pass_each_other_and_leave_room_for_the_wire(cos_theta, tmp_path):
    radii = {}
    for part in ("target-former", "return-former"):
        notes = cos_theta.export(tmp_path / f"{part}.stl", part, piece=1).notes
        assert any("slide the Target in along its z axis" in note for note in notes)
        half = trimesh.load(tmp_path / f"{part}.stl")
        assert half.is_watertight
        radii[part] = norm(half.vertices[:, :2], axis=1) / 1000
    assert A < radii["target-former"].max() < radii["return-former"].min()
    with pytest.raises(InputError, match="supports: there are none"):
        cos_theta.export(tmp_path / "supports.stl", "supports")


@pytest.mark.slow
def test_boxes_work_without_tuning(boxes):
    assert_one_sound_wire(boxes)
    assert error_from(boxes, [B0, 0, 0], radius=0.03) < 0.02


@pytest.mark.slow
def test_the_panels_of_a_return_volume_fill_its_shell(boxes, tmp_path):
    from streamcoil.export.formers.blank import Blank
    from streamcoil.export.formers.sides import panels_of
    from streamcoil.geometry.offsets import grown
    from streamcoil.geometry.solids import union

    blank = Blank(boxes.layout, [], 2.5e-4, 4e-3, 5e-4, 1e-4)
    (volume,) = boxes.layout.return_volumes
    solids = [panel.solid(blank.lip) for panel in panels_of(blank, volume).values()]
    shell = grown(volume, blank.lip, blank.sag) - grown(volume, -blank.back, blank.sag)
    assert len(solids) == 10
    assert sum(each.volume() for each in solids) == pytest.approx(shell.volume(), 1e-3)
    assert union(solids).volume() == pytest.approx(shell.volume(), 1e-3)

    notes = boxes.export(tmp_path / "panels.svg", "return-former").notes
    assert "+x inner 1" in notes[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "tables",
    [
        nested(cylinder(A, position=[0, 0, -0.03]), box(0.26, 0.26, LENGTH + 0.06)),
        CYLINDERS | {"port": [{"direction": [0, 0, 1], "radius": 0.015}]},
    ],
    ids=["one wall", "port"],
)
def test_other_layouts_give_the_field(tables):
    coil = design(tables | ACROSS, turns=8, wire_diameter=None)
    assert_one_sound_wire(coil)
    assert coil.layout.slit > 2 * coil.wire.diameter
    assert error_from(coil, [B0, 0, 0], radius=0.02) < 0.03
    assert coil.layout.port_clearance(coil.wire.points).min() > 0


@pytest.mark.parametrize(
    ("tables", "winding", "message"),
    [
        (
            {"field": {"uniform": [4e-4, 0, 3e-4]}},
            {},
            r"crosses a wall .* with 300 µT \(60 % .* -?80\) mm",
        ),
        (
            {"target": cylinder(A, LENGTH - 4e-4)},
            {},
            r"lies 0.2 mm inside it .* giving both the same length",
        ),
        ({"target": cylinder(A, LENGTH + 2e-4)}, {}, "lies 0.1 mm outside it"),
        ({"return": cylinder(A + 1e-3)}, {}, "too narrow"),
        (
            nested(box(0.1, 0.1, 0.1), box(0.2, 0.1, 0.1)),
            {},
            "100 % of the Target's flux would end",
        ),
        ({}, {"starts": 2}, "winding.starts: expected 1"),
        ({}, {"turns": 300, "layers": 4}, "no room for more layers"),
    ],
    ids=["crossing", "short", "long", "narrow", "closed off", "starts", "layers"],
)
def test_what_cannot_be_wound_is_refused(tables, winding, message):
    with pytest.raises(InputError, match=message):
        design(CYLINDERS | tables, **winding)
