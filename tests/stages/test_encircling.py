"""Toroids: rings whose field goes round a current."""

import json

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

from streamcoil.fields import WantedField, build_field
from streamcoil.geometry.shapes import build_surface
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.sheet.levels import dividing_current
from streamcoil.spec import Field, Revolution
from streamcoil.stages.encircling import net_turn
from streamcoil.support.errors import InputError

from designs import ball, design
from measures import assert_one_sound_wire, circle, circulation

INNER, OUTER, HEIGHT = 0.06, 0.14, 0.08
MIDDLE = (INNER + OUTER) / 2
CURRENT = 48
CORNERS = [(INNER, -1), (OUTER, -1), (OUTER, 1), (INNER, 1), (INNER, -1)]
PROFILE = [[r, side * HEIGHT / 2] for r, side in CORNERS]
RING = {"shape": "revolution", "profile": PROFILE}
TOROID = {
    "target": RING,
    "return": {"boundary": "open"},
    "field": {"toroidal": CURRENT},
    "region": ball(0.01, position=[MIDDLE, 0, 0]),
}
ALL_ROUND = circle(MIDDLE, count=40)


def round_wire(points, through=(0, 0, 0), direction=(0, 0, 1), current=CURRENT):
    around = np.cross(direction, points - np.array(through))
    return MU0 * current / (2 * np.pi) * around / (around**2).sum(axis=1)[:, None]


def angle_potential(points):
    return MU0 * CURRENT / (2 * np.pi) * np.arctan2(points[:, 1], points[:, 0])


def error_all_round(coil, wanted=round_wire):
    expected = wanted(ALL_ROUND)
    return norm(coil.field(ALL_ROUND) - expected, axis=1).max() / norm(expected[0])


@pytest.fixture(scope="module")
def toroid():
    return design(TOROID, turns=CURRENT)


def test_the_net_turn_does_not_show_anywhere_inside(toroid):
    assert_one_sound_wire(toroid)
    assert toroid.report["bridges"] == 0
    assert toroid.report["notes"] == toroid.report["warnings"] == []
    # A plain helix would be off by a few per cent, from its one lap round the axis.
    assert error_all_round(toroid) < 1e-3
    lap = abs(toroid.report["magnetic_moment_A_m2"][2]) / toroid.current
    assert np.pi * INNER**2 < lap < np.pi * OUTER**2


def test_it_encircles_the_current_inside_only(toroid):
    assert circulation(toroid, circle(MIDDLE)) == pytest.approx(CURRENT, rel=1e-4)
    assert circulation(toroid, circle(INNER / 2)) == pytest.approx(0, abs=1e-3)


@pytest.mark.slow
def test_the_inductance_is_the_closed_form():
    """The sheet's, with Rosa's term for round wire and the lap's own inductance."""
    turns, diameter = 150, 1e-3
    coil = design(TOROID, turns=turns, wire_diameter=diameter)
    sheet = MU0 * turns**2 * HEIGHT / (2 * np.pi) * np.log(OUTER / INNER)

    radii = np.r_[INNER, OUTER, np.linspace(INNER, OUTER, 201)[1::2]]
    lengths = np.r_[HEIGHT, HEIGHT, np.full(100, 2 * (OUTER - INNER) / 100)]
    pitches = 2 * np.pi * radii / turns
    per_metre = MU0 / (2 * np.pi) * (np.log(pitches / (np.pi * diameter)) + 1 / 4)
    expected = sheet + turns * lengths @ per_metre
    assert coil.report["inductance_H"] == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize(
    ("asked", "taken"), [(1.3, 100 / 77), (60, 50), (80, 100), (250, 100), (2, 2)]
)
def test_the_nearest_current_that_divides(asked, taken):
    assert dividing_current(100, asked) == pytest.approx(taken)


@pytest.mark.slow
def test_another_current_is_taken_and_named():
    coil = design(TOROID, turns=None, current=1.3)
    assert coil.current == pytest.approx(CURRENT / 37)
    assert "1.2973 A in place of 1.3 A" in coil.report["notes"][0]
    assert error_all_round(coil) < 3e-3


def tilted(points):
    return round_wire(points, (0.01, 0, 0), (0.28, 0, 0.96), -CURRENT)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "winding", "wanted"),
    [
        ({"field": {"function": tilted}}, {}, tilted),
        ({"field": {"potential": angle_potential}}, {}, round_wire),
        (
            {"field": {"toroidal": CURRENT, "uniform": [0, 0, 3e-5]}},
            {},
            lambda points: round_wire(points) + np.array([0, 0, 3e-5]),
        ),
        ({"return": RING}, {}, round_wire),
        ({}, {"turns": 160, "wire_diameter": 2.5e-3, "layers": 2}, round_wire),
    ],
    ids=["function", "potential", "with Bz", "flush Return", "layers"],
)
def test_fields_of_that_kind(tables, winding, wanted):
    coil = design(TOROID | tables, **{"turns": CURRENT} | winding)
    assert coil.report["warnings"] == []
    assert coil.report["least_clearance_m"] > -1e-5
    assert error_all_round(coil, wanted) < 0.01


@pytest.mark.slow
def test_a_target_beside_the_axis_encircles_nothing():
    beside = {"position": [0, -MIDDLE, 0]}  # where the potential jumps
    tables = {"target": ball(0.04, **beside), "region": ball(0.01, **beside)}
    coil = design(TOROID | tables, turns=16)
    assert coil.sheets[0].encircled == 0
    assert coil.report["field_error"] < 0.01


def test_the_core_line_keeps_deep_inside(toroid):
    (core,) = net_turn(toroid.sheets[0]).circuits
    assert toroid.layout.target.signed_distance(core).max() < -0.8 * HEIGHT / 2


def test_a_function_is_saved_with_its_current_on_a_ring():
    points, _ = build_surface(Revolution(profile=PROFILE)).sample(300)
    wanted = build_field(Field(function=tilted), points, is_ring=True)
    saved = WantedField.from_dict(json.loads(json.dumps(wanted.to_dict(points))))
    assert_allclose(saved.field(ALL_ROUND), tilted(ALL_ROUND), atol=1e-11)


def test_an_angle_is_differentiated_across_its_jump():
    points, _ = build_surface(Revolution(profile=PROFILE)).sample(300)
    wanted = build_field(Field(potential=angle_potential), points, is_ring=True)
    at_jump = np.array([[-MIDDLE, y, 0] for y in np.linspace(-2e-4, 2e-4, 41)])
    assert_allclose(wanted.field(at_jump), round_wire(at_jump), atol=1e-12)


def through_the_wall(points):
    return round_wire(points, (MIDDLE, 0, 0))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"target": ball(0.2)}, "the Target holds the z axis near z = 0 mm"),
        ({"field": {"function": through_the_wall}}, "no current inside the Target"),
    ],
    ids=["axis", "function"],
)
def test_a_current_in_the_target_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        design(TOROID | tables)
