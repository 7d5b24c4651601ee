"""What every environment must do, in free space and in a shield."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from streamcoil import biot_savart
from streamcoil.magnetics.environment import FREE_SPACE

from measures import MU0, circle, directions

POINTS = 0.03 * directions(40)
RING = circle(0.08, z=0.02, count=36)
TRIANGLE = circle(0.06, z=-0.05, count=3)[:, [2, 0, 1]]
ROUNDING = 1e-10 * MU0 / 0.08  # in T; the unit is about the ring's field for 1 A


@pytest.fixture(params=["free space", "shield"])
def environment(request):
    if request.param == "free space":
        return FREE_SPACE
    return request.getfixturevalue("shielded_coil").layout.environment


def test_an_observer_and_a_circuit_s_field_agree(environment):
    observer = environment.observer(POINTS)
    observed = observer.total(biot_savart(RING, observer.inputs, 2.5))
    direct = environment.field_of(RING, 2.5)(POINTS)
    assert_allclose(observed, direct, rtol=0, atol=ROUNDING)


def test_the_response_is_linear_and_takes_several_sources_at_once(environment):
    observer = environment.observer(POINTS)
    ring = biot_savart(RING, observer.inputs)
    triangle = biot_savart(TRIANGLE, observer.inputs)

    together = observer.total(2 * ring - 3 * triangle)
    apart = observer.total(np.stack([ring, triangle]))
    assert apart.shape == (2, *POINTS.shape)
    assert_allclose(together, 2 * apart[0] - 3 * apart[1], rtol=0, atol=ROUNDING)


def test_a_circuit_s_own_field_leaves_the_environment_out(environment):
    own = environment.field_of(RING, 2.5).own(POINTS)
    assert_array_equal(own, biot_savart(RING, POINTS, 2.5))


@pytest.mark.parametrize("shape", [(3,), (0, 3), (2, 5, 3)])
def test_a_circuit_s_field_has_the_shape_of_the_points(environment, shape):
    assert environment.field_of(RING, 1.0)(np.zeros(shape)).shape == shape


def test_free_space_adds_nothing():
    field = FREE_SPACE.field_of(RING, 2.5)(POINTS)
    assert_array_equal(field, biot_savart(RING, POINTS, 2.5))
    assert_array_equal(FREE_SPACE.observer(POINTS).inputs, POINTS)
    assert FREE_SPACE.source_count == 0
    assert FREE_SPACE.added_inductance(RING) is None
    assert FREE_SPACE.is_reached(POINTS).all()
    assert not FREE_SPACE.field_is_rough(POINTS)
    assert not list(FREE_SPACE.permeability_effects(RING, POINTS))
