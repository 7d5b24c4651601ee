"""The shapes of ports, and their distance from a surface, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from streamcoil import spec
from streamcoil.geometry.ports import Port
from streamcoil.geometry.shapes import build_surface
from streamcoil.spec.shapes import closed_shape, open_shape
from streamcoil.support.errors import InputError

from designs import ball

PLATE = {"shape": "plane", "size": [2, 2]}
TUBE = {"shape": "tube", "radius": 0.1, "length": 2}


def port(position, direction):
    direction = np.array(direction) / np.linalg.norm(direction)
    return Port(np.array(position, float), direction, radius=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_random_rays_and_a_sphere(seed):
    rng = np.random.default_rng(seed)
    ray = port(rng.normal(0, 1.5, 3), rng.normal(size=3))
    along = max(0, -ray.position @ ray.direction)
    to_centre = np.linalg.norm(ray.position + along * ray.direction)

    found = ray.distance_to(build_surface(closed_shape(ball(1))))
    assert found == pytest.approx(max(0, to_centre - 1), rel=1e-4, abs=1e-8)


@pytest.mark.parametrize(
    ("shape", "position", "direction", "distance"),
    [
        (PLATE, [0.3, 0.1, -5], [0.1, 0.1, 1], 0),
        (PLATE, [0.9999, 0.9999, -5], [0, 0, 1], 0),
        (PLATE, [1.0003, 1.0004, -5], [0, 0, 1], 5e-4),
        (PLATE, [-5, 0, 1e-5], [1, 0, 0], 1e-5),
        (PLATE, [0, 0, 0.2], [0, 0, 1], 0.2),
        (TUBE, [0.02, 0, 0], [0, 0, 1], 0.08),
        (TUBE, [0, 0, 0], [0.101, 0, 1], 0),
    ],
    ids=["through", "corner", "past", "grazing", "away", "bore", "bore's end"],
)
def test_rays_and_open_surfaces(shape, position, direction, distance):
    surface = build_surface(open_shape(shape), closed=False)
    found = port(position, direction).distance_to(surface)
    assert found == pytest.approx(distance, rel=1e-4, abs=1e-8)


def test_a_rectangular_port_is_a_box_that_begins_with_its_ray():
    slot = Port.of(spec.Port(direction=[0, 2, 0], size=[0.08, 0.03]))
    points = [[0, 1, 0], [0.05, 1, 0], [0, 1, 0.02], [0.07, 1, 0.055], [0, -0.1, 0]]
    assert_allclose(slot.clearance(np.array(points)), [-0.015, 0.01, 0.005, 0.05, 0.1])
    assert_allclose(slot.clearance(slot.outline(16) + slot.direction), 0, atol=1e-15)


@pytest.mark.parametrize(
    ("keys", "height"),
    [
        ({"direction": [1, 1, 0]}, [0, 0, 1]),
        ({"direction": [0, 0, -1]}, [0, 1, 0]),
        ({"direction": [0, 1, 0], "up": [3, 5, 0]}, [1, 0, 0]),
    ],
)
def test_the_height_is_along_z_unless_that_cannot_be_or_up_is_given(keys, height):
    assert_allclose(spec.Port(size=[2, 1], **keys).axes[1], height, atol=1e-15)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "got neither"),
        ({"radius": 1, "size": [1, 1]}, "got both"),
        ({"radius": 1, "up": [1, 0, 0]}, "up: this key goes with size"),
        ({"size": [1, 1], "up": [0, 0, -2]}, "across the ray"),
        ({"size": [1]}, r"two lengths \[width, height\]"),
    ],
)
def test_a_port_has_one_section(keys, message):
    with pytest.raises(InputError, match=message):
        spec.Port(direction=[0, 0, 1], **keys)


def test_a_wide_slot_meets_a_surface_that_its_ray_misses():
    plate = build_surface(open_shape(PLATE))
    keys = {"direction": [0, 0, 1], "position": [1.2, 0, -1]}
    assert Port.of(spec.Port(size=[1, 0.1], **keys)).misses_by(plate) is None
    miss = Port.of(spec.Port(size=[0.1, 1], **keys)).misses_by(plate)
    assert miss == pytest.approx(0.2, rel=1e-3)
