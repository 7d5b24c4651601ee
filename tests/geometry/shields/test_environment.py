"""Shields, against closed forms, mirror images, a convergence rate and symmetries."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation
from shields import hole, images_in_box, reaction, shielding_factor, shields_round

from streamcoil import biot_savart
from streamcoil.analysis.shielding import shielding_factors

from designs import ball, box
from measures import MU0, circle, directions

ORIGIN = np.zeros(3)
MU_METAL = {"permeability": 20_000, "thickness": 2e-4}
SHELLS = {
    "poor": [ball(0.15, permeability=500, thickness=3e-4)],
    "good": [ball(0.15, **MU_METAL)],
    "two": [ball(0.15, permeability=2000, thickness=3e-4), ball(0.18, **MU_METAL)],
}
TUBE = {"shape": "tube", "radius": 0.1, "length": 0.2}
TILT = Rotation.from_rotvec([0.5, 0.3, 0])
LOOP = TILT.apply(circle(0.07, count=60)) + np.array([0.01, -0.005, 0.02])


def added(environment, circuit, points):
    return environment.field_of(circuit, 1.0)(points) - biot_savart(circuit, points)


def worst(found, expected):
    return norm(found - expected, axis=-1).max() / norm(expected, axis=-1).max()


@pytest.mark.parametrize("name", SHELLS)
def test_spherical_shells(name):
    shells = SHELLS[name]
    ring = circle(0.05)
    moment = np.pi * 0.05**2
    environment = shields_round(ring, *shells)
    echo, leaked = reaction(shells, degree=1)

    # The model errs by about the thickness over the radius, which is 2e-3.
    # A ring's dipole potential is μ0 m cos θ / 4π r², and B = −∇ of that.
    strength = MU0 * moment / (4 * np.pi)
    centre = added(environment, ring, ORIGIN[None])[0]
    assert_allclose(centre, [0, 0, -strength * echo], atol=3e-3 * strength * -echo)

    far = environment.field_of(ring, 1.0)([0, 0, 5.0])[2]
    assert far == pytest.approx(2 * strength * leaked / 5**3, rel=0.03)

    factors = shielding_factors(environment, ORIGIN)
    assert_allclose(factors, shielding_factor(shells), rtol=0.03)


def test_the_field_just_outside_a_shell_is_its_multipoles():
    shells = SHELLS["good"]
    ring = circle(0.09)
    environment = shields_round(ring, *shells)
    heights = np.array([0.152, 0.16, 0.2])

    # On its axis, a ring's field is μ0 a² / 2 (z² + a²)^(3/2): a series in a / z.
    expected = np.zeros(3)
    coefficient = MU0 * 0.09**2 / 2
    for k in range(14):
        _, leaked = reaction(shells, degree=2 * k + 1)
        expected += leaked * coefficient / heights ** (2 * k + 3)
        coefficient *= -(0.09**2) * (k + 1.5) / (k + 1)

    found = environment.field_of(ring, 1.0)(np.outer(heights, [0, 0, 1]))
    assert_allclose(found[:, 2], expected, rtol=2e-2)


@pytest.mark.slow
def test_three_shells_shield_by_the_closed_form():
    metal = {"permeability": 150_000, "thickness": 1e-4}
    shells = [ball(radius, **metal) for radius in (0.1, 0.115, 0.13)]
    factors = shielding_factors(shields_round(circle(0.05), *shells), ORIGIN)
    assert shielding_factor(shells) > 5e4
    assert_allclose(factors, shielding_factor(shells), rtol=0.04)


SIZE = np.array([0.3, 0.34, 0.4])


def test_a_box_answers_with_mirror_images_right_up_to_its_wall():
    loop = TILT.apply(circle(0.08, count=4)) + np.array([0.02, -0.01, 0.03])
    environment = shields_round(loop, box(*SIZE))

    # The greatest relative error, by the share of the way to the wall.
    limits = {0.1: 1e-5, 0.3: 2e-5, 0.6: 1e-4, 0.8: 5e-4, 0.95: 1e-2}
    rays = directions(100)
    on_wall = rays / abs(rays).max(axis=1, keepdims=True) * SIZE / 2
    points = np.multiply.outer(list(limits), on_wall)

    expected = images_in_box(loop, points, SIZE)
    errors = list(map(worst, added(environment, loop, points), expected))
    assert np.less(errors, list(limits.values())).all()
    assert not environment.field_of(loop, 1.0)(1.01 * on_wall).any()


def test_an_open_tube_converges():
    ring = circle(0.07, z=0.07, count=90)
    points = 0.03 * directions(30)
    refinements = np.array([0.35, 0.7, 1.4])
    *coarse, fine = (
        added(shields_round(ring, TUBE, refinement=each), ring, points)
        for each in refinements
    )
    first, second = (worst(each, fine) for each in coarse)
    # Halving the edges gains more than the second order's factor of four.
    assert second < first / 4
    assert second < 5e-4


def test_a_long_tube_has_the_exponential_field_of_its_first_mode():
    """Along an ideal tube of radius R, an axial field falls as exp(−2.405 z / R)."""
    ring = circle(0.06, count=90)
    environment = shields_round(ring, TUBE | {"length": 1.0})
    near, far = environment.field_of(ring, 1.0)([[0, 0, 0.2], [0, 0, 0.25]])[:, 2]
    assert np.log(near / far) / 0.5 == pytest.approx(2.4048, rel=5e-3)


def test_the_ripple_of_wire_on_a_wall_is_mirrored_and_kept_in():
    """A narrow loop lies 4 mm over the middle of a wide, flat, ideal sheet."""
    loop = circle(1, z=0.004, count=80) * [0.06, 0.006, 1]
    sheet = {"shape": "plane", "size": [0.5, 0.5]}
    environment = shields_round(loop, sheet, region=0.001, refinement=0.4)
    line = np.outer(np.linspace(-0.02, 0.02, 21), [0.3, 1, 0])
    above, below = (line + np.array([0, 0, z]) for z in (0.003, -0.003))

    field = environment.field_of(loop, 1.0)
    image = biot_savart(loop * [1, 1, -1], above)
    assert worst(field(above) - field.own(above), image) < 0.008
    assert norm(field(below), axis=1).max() < 0.008 * norm(image, axis=1).max()


CAN = {"shape": "cylinder", "radius": 0.1, "length": 0.2} | MU_METAL
HOLES = [hole([0, 0, 1], 0.04), {"direction": [1, 0, 0], "size": [0.05, 0.08]}]
POINTS = 0.02 * directions(20)


@pytest.fixture(scope="module")
def can():
    return shields_round(LOOP, CAN | {"holes": HOLES}, refinement=0.6)


def test_the_sensors_agree_with_the_exact_loads(can):
    observer = can.observer(POINTS)
    own = biot_savart(LOOP, observer.inputs)
    exact = can.field_of(LOOP, 1.0)(POINTS)
    assert worst(observer.total(own.copy()), exact) < 1e-4
    assert worst(observer.total(own[None])[0], exact) < 1e-4


def test_turning_scaling_and_reversing_everything(can):
    turn = Rotation.from_euler("x", 0.7)
    holes = [
        hole(turn.apply([0, 0, 1]), 0.4),
        HOLES[1] | {"size": [0.5, 0.8], "up": turn.apply([0, 0, 1])},
    ]
    large = CAN | {"radius": 1, "length": 2, "thickness": 2e-3, "holes": holes}
    loop = 10 * turn.apply(LOOP)[::-1]
    other = shields_round(
        loop, large | {"rotation": [0.7, 0, 0]}, region=0.2, refinement=0.6
    )
    expected = -turn.apply(added(can, LOOP, POINTS)) / 10
    assert worst(added(other, loop, 10 * turn.apply(POINTS)), expected) < 1e-3


def test_holes_weaken_the_answer_and_let_field_out(can):
    whole = shields_round(LOOP, CAN, refinement=0.6)
    assert 0 < can.added_inductance(LOOP) < whole.added_inductance(LOOP)
    over_the_hole = [0, 0, 0.12]
    leaks = [norm(each.field_of(LOOP, 1)(over_the_hole)) for each in (can, whole)]
    assert leaks[0] > 3 * leaks[1]


def test_the_effect_of_permeability_is_the_derivative():
    def with_factor(factor):
        first, second = SHELLS["two"]
        softer = first | {"permeability": 1 + factor * (first["permeability"] - 1)}
        return shields_round(LOOP, softer, second, refinement=0.5)

    of_first, _ = with_factor(1).permeability_effects(LOOP, POINTS)
    low, high = (added(with_factor(each), LOOP, POINTS) for each in (0.99, 1.01))
    assert worst(of_first[0], (high - low) / 0.02) < 1e-3


def test_shields_beyond_a_perfect_one_are_left_out():
    environment = shields_round(LOOP, ball(0.3, **MU_METAL), ball(0.15))
    assert environment.shields == (environment.enclosure,)


def test_a_closed_shield_beside_the_coil_is_empty_inside():
    environment = shields_round(LOOP, ball(0.05, position=[0.2, 0, 0]), refinement=0.5)
    inside, beside = environment.field_of(LOOP, 1.0)([[0.2, 0, 0], [0, 0.2, 0]])
    assert not inside.any()
    assert worst(beside, biot_savart(LOOP, [0, 0.2, 0])) < 0.05
