"""Layouts that are accepted, and what is said about them."""

import pytest
import trimesh

from streamcoil.geometry.arrangement import build_layout, layout_warnings
from streamcoil.support.errors import InputError

from designs import SPHERES, ball, design, nested, spec_of
from measures import assert_one_sound_wire, error_from

CENTRE = [0, 0, 0.03]
PLATE = {"shape": "plane", "size": [2, 2], "position": [0, 0, 0.1]}


@pytest.fixture
def pyramid(tmp_path):
    corners = [[100, 0, 0], [-50, 86.6, 0], [-50, -86.6, 0], [0, 0, 100]]
    trimesh.convex.convex_hull(corners).export(tmp_path / "pyramid.stl")
    target = {"shape": "mesh", "file": str(tmp_path / "pyramid.stl"), "units": "mm"}
    return nested(target, ball(0.3)) | {"region": ball(0.015, position=CENTRE)}


def test_a_pyramid_lies_inside_a_sphere(pyramid):
    layout = build_layout(spec_of(pyramid))
    points, _ = layout.outer.sample(1000)
    assert layout.target.signed_distance(points).min() == pytest.approx(0.2, abs=1e-3)


def test_the_tips_of_a_pyramid_are_seen_to_stick_out(pyramid):
    with pytest.raises(InputError, match="sticks out of it by 10 mm"):
        build_layout(spec_of(pyramid | {"return": ball(0.09)}))


@pytest.mark.slow
def test_a_pyramid_is_wound(pyramid):
    coil = design(pyramid, turns=20)
    assert_one_sound_wire(coil)
    assert error_from(coil, [0, 0, 1e-4], 0.015, CENTRE) < 0.02


def warnings_of(tables, *ports):
    return list(layout_warnings(build_layout(spec_of(tables | {"port": list(ports)}))))


def upward(x, radius):
    return {"position": [x, 0, -1], "direction": [0, 0, 1], "radius": radius}


def test_a_port_that_meets_nothing_is_named_with_its_distance():
    (warning,) = warnings_of(SPHERES, upward(0, 0.01), upward(0.2, 0.01))
    assert warning.startswith("Port 2 meets no wound surface")
    assert "passes 50 mm from" in warning


def test_the_finished_coil_carries_that_warning(ported_coil):
    coil = design(SPHERES | {"port": [upward(0.2, 0.01)]})
    assert "WARNING: Port 1 meets no wound surface" in str(coil)
    assert "meets no" not in str(ported_coil)


def test_a_port_may_meet_a_surface_that_its_ray_misses():
    assert not warnings_of(SPHERES, upward(0.16, 0.0101))
    assert warnings_of(SPHERES, upward(0.16, 0.0099))


def test_a_small_port_is_found_on_a_large_surface():
    assert not warnings_of({"surface": [PLATE]}, upward(0.777, 1e-4))


def test_a_shield_is_not_a_wound_surface():
    shielded = nested(ball(0.1), ball(0.15, boundary="shield"))
    (warning,) = warnings_of(shielded, upward(0.13, 0.01))
    assert "passes 30 mm from" in warning


def tube(radius, length=0.3, **keys):
    return {"shape": "tube", "radius": radius, "length": length} | keys


def with_outside(outside):
    return build_layout(spec_of({"surface": [tube(0.1)], "outside": outside}))


@pytest.mark.parametrize(
    "outside",
    [
        tube(0.13, 0.1),
        {"shape": "disc", "radius": 0.2, "position": [0, 0, 0.2]},
        ball(0.02, position=[0.2, 0, 0]),
    ],
)
def test_an_outside_need_not_enclose_the_coil(outside):
    layout = with_outside(outside)
    distances = layout.outside.signed_distance(layout.leakage_points(100))
    assert abs(distances).max() < 1e-9
    assert not list(layout_warnings(layout))


@pytest.mark.parametrize(
    ("outside", "message"),
    [
        (PLATE, "from surface 1, but they touch"),
        (tube(0.13, rotation=[0.5, 0, 0]), "from surface 1, but they touch"),
        (tube(0.03), "from the region, but they touch"),
    ],
)
def test_an_outside_in_the_wrong_place_is_refused(outside, message):
    with pytest.raises(InputError, match=f"^outside: .*{message}"):
        with_outside(outside)


@pytest.mark.parametrize(
    ("outside", "words"),
    [
        ({"shape": "disc", "radius": 0.02}, "lies in the region"),
        (ball(0.02), "lies in the region"),
        (ball(0.07), "encloses the region but no winding surface"),
    ],
)
def test_an_outside_that_contradicts_the_region_is_warned_of(outside, words):
    (warning,) = layout_warnings(with_outside(outside))
    assert words in warning


def test_an_outside_round_the_whole_coil_is_not_warned_of():
    assert not list(layout_warnings(with_outside(ball(0.3))))


@pytest.mark.parametrize("closed", [True, False])
def test_all_the_bodies_of_a_file_are_the_outside(tmp_path, closed):
    pole = trimesh.creation.box([200, 200, 20])
    if not closed:
        pole.update_faces(pole.face_normals[:, 2] > 0.5)
    poles = [pole.copy().apply_translation([0, 0, z]) for z in (-250, 250)]
    trimesh.util.concatenate(poles).export(tmp_path / "poles.stl")

    file = {"shape": "mesh", "file": str(tmp_path / "poles.stl"), "units": "mm"}
    layout = with_outside(file)
    assert layout.outside.closed == closed
    assert (layout.leakage_points(100)[:, 2] > 0).mean() == pytest.approx(0.5, abs=0.1)
