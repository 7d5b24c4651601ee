"""Classical coils in shields, against mirror images."""

import numpy as np
import pytest
from shields import images_in_box

import streamcoil
from streamcoil import biot_savart
from streamcoil.classical import Ring, System
from streamcoil.spec import spec_from_dict
from streamcoil.support.errors import InputError

from designs import ball, box
from measures import circle

WALL = 0.15


def design(shield, **classical):
    tables = {
        "classical": {"radius": 0.1, "turns": 10} | classical,
        "shield": [shield],
        "mesh": {"refinement": 0.5},
    }
    return streamcoil.design(spec_from_dict(tables))


def in_sphere(rings, order):
    """The series of rings in an ideal sphere, from their images in its wall."""
    images = []
    for ring in rings:
        ratio = WALL / np.hypot(ring.radius, ring.z)
        image = Ring(ring.radius * ratio**2, ring.z * ratio**2, ring.turns / ratio)
        images.append(image)
    n = np.arange(order + 1)
    of_wall = (n + 1) / (n + 2) * System(tuple(images)).zonal(order)
    return System(tuple(rings)).zonal(order) + of_wall


def rings_of(coil):
    coils = coil.report["coils"]
    return [Ring(each["radius_m"], each["z_m"], each["turns"]) for each in coils]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "order"), [("helmholtz", 2), ("gradient-pair", 3)])
def test_a_pair_in_a_box_is_spaced_for_its_images(kind, order):
    size = np.array([0.24, 0.26, 0.24])
    coil = design(box(*size), kind=kind)
    heights = np.linspace(-0.1, 0.1, 7)
    points = np.outer(0.1 * heights, [0, 0, 1])

    field = np.zeros_like(points)
    for ring in rings_of(coil):
        loop = circle(ring.radius, ring.z, count=180)
        with_images = biot_savart(loop, points) + images_in_box(loop, points, size)
        field += ring.turns * with_images
    series = np.polynomial.polynomial.polyfit(heights, field[:, 2], 6)
    assert abs(series[order] / series[order - 2]) < 1e-3

    in_free_space = 0.1 * np.sqrt(2 * order - 3)
    assert abs(coil.report["spacing_m"] - in_free_space) > 0.003
    assert "In free space their turns would be" in str(coil)


def test_a_given_spacing_stays_and_the_wall_adds_its_field():
    coil = design(ball(WALL), kind="helmholtz", spacing=0.08)
    assert coil.report["spacing_m"] == 0.08
    assert coil.report["leakage"] is None
    expected = in_sphere(rings_of(coil), 0)[0]
    assert coil.report["central_field_T"] == pytest.approx(expected, rel=1e-6)
    assert coil.field([0, 0, 0])[2] == pytest.approx(expected, rel=2e-4)


@pytest.mark.slow
def test_braunbeck_s_turns_change_and_its_terms_still_vanish():
    coil = design(ball(WALL), kind="braunbeck", turns=50)
    outer, _, inner, _ = coil.report["coils"]
    assert (inner["turns"], inner["radius_m"]) == (50, 0.1)
    assert outer["turns"] != 50
    assert outer["radius_m"] == pytest.approx(0.0764, abs=1e-3)

    series = in_sphere(rings_of(coil), 6)
    assert abs(series[2::2] * 0.1 ** np.array([2, 4, 6]) / series[0]).max() < 1e-5


@pytest.mark.slow
def test_the_best_spacing_in_a_room_beats_the_null_and_that_of_free_space():
    room = box(0.24, 0.24, 0.24, permeability=3e4, thickness=1e-3)
    best, null, free = (
        design(room, kind="helmholtz", spacing=spacing).report["field_error"]
        for spacing in ("best", "null", 0.1)
    )
    assert best < null < free


@pytest.mark.slow
def test_a_solenoid_s_auxiliary_coils_are_drawn_in_and_solved_again():
    can = {"shape": "cylinder", "radius": 0.2, "length": 1.3}
    keys = {"radius": 0.14, "length": 1, "turns": 200, "auxiliary_turns": 10}
    report = design(can, kind="compensated-solenoid", **keys).report
    assert report["coils"][1]["radius_m"] < 0.2
    assert report["field_error"] < 1e-5


@pytest.mark.parametrize(
    ("shield", "message"),
    [
        (box(0.18, 0.3, 0.3), "some lies beyond it"),
        ({"shape": "plane", "size": [0.3, 0.3], "position": [0, 0, 0.04]}, "cuts the"),
    ],
)
def test_a_shield_through_the_wire_is_refused(shield, message):
    with pytest.raises(InputError, match=message):
        design(shield, kind="helmholtz", spacing=0.1)
