"""The ideal shield, against the method of images and closed forms."""

import numpy as np
import pytest
from numpy.linalg import norm

from streamcoil import biot_savart
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shapes import build_surface
from streamcoil.spec.shapes import closed_shape

from designs import B0, P, Q, ball
from measures import MU0, assert_one_sound_wire, directions, error_from


def shielded(shape):
    region = build_surface(closed_shape(ball(0.01)))
    wall = build_surface(closed_shape(shape))
    return Layout(region, outer=wall, boundary="shield")


def coulomb(charges, places, points):
    offsets = points[:, None] - places
    distances = norm(offsets, axis=2, keepdims=True)
    return (charges[:, None] * offsets / distances**3).sum(axis=1)


@pytest.fixture(scope="module")
def spherical_wall():
    return shielded(ball(Q)).environment


@pytest.mark.parametrize(
    ("share", "most"),
    [(0.3, 1e-6), (0.6, 5e-6), (0.8, 2e-4), (0.9, 5e-3), (0.95, 0.15)],
)
def test_a_sphere_answers_with_kelvin_s_images(spherical_wall, share, most):
    """The wall is at one potential, so q at distance d has an image −q Q/d at Q²/d."""
    charges = np.array([1.0, -1.0])
    places = np.array([[0.03, 0.02, 0.09], [-0.06, 0.01, -0.02]])
    points = share * Q * directions(300)

    ratio = Q / norm(places, axis=1)
    expected = coulomb(-charges * ratio, places * ratio[:, None] ** 2, points)

    observer = spherical_wall.observer(points)
    total = observer.total(coulomb(charges, places, observer.inputs))
    found = total - coulomb(charges, places, points)
    assert norm(found - expected, axis=1).max() < most * norm(expected, axis=1).max()


def test_a_shield_lowers_the_current_as_the_closed_form_says(shielded_coil):
    assert_one_sound_wire(shielded_coil)
    assert "return" not in shielded_coil.wire.parts
    assert norm(shielded_coil.wire.points, axis=1).max() < Q

    gain = 1 + P**3 / (2 * Q**3)
    ampere_turns = 3 * P * B0 / MU0 / gain
    assert 12 * shielded_coil.current == pytest.approx(ampere_turns, rel=1e-3)
    bare = biot_savart(shielded_coil.wire.closed, [0, 0, 0], shielded_coil.current)
    assert shielded_coil.field([0, 0, 0])[2] / bare[2] == pytest.approx(gain, rel=1e-3)

    reported = shielded_coil.report["field_error"]
    assert reported == pytest.approx(error_from(shielded_coil, [0, 0, B0]), rel=0.05)
    assert reported < 5e-3


def test_no_field_is_left_outside_a_shield(shielded_coil):
    assert not shielded_coil.field(1.01 * Q * directions(50)).any()
    assert shielded_coil.field(np.zeros((0, 3))).shape == (0, 3)
