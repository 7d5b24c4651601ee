"""The space between a Target and a Return that share walls."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from streamcoil.geometry.return_volumes import KNIFE_EDGE, return_volumes
from streamcoil.geometry.rings import has_holes
from streamcoil.geometry.shapes import build_surface
from streamcoil.geometry.shared_walls import shares_walls
from streamcoil.geometry.solids import solid_of
from streamcoil.geometry.surfaces import Revolved
from streamcoil.geometry.triangles import folds
from streamcoil.spec import Box, Cylinder, Revolution, Sphere

SLIT = 2e-3
CAN = Cylinder(radius=0.1, length=0.3)
CHAMFERED = Revolution(
    profile=[[0, -0.15], [0.05, -0.15], [0.1, -0.13], [0.1, 0.15], [0, 0.15]]
)


def volumes_of(target, outer):
    return return_volumes(build_surface(target), build_surface(outer), SLIT)


def content(surface):
    return solid_of(*surface.triangulation()).volume()


@pytest.mark.parametrize("seed", range(3))
def test_coaxial_cylinders_leave_an_exact_tube_wherever_they_stand(seed):
    place = {
        "rotation": Rotation.random(random_state=seed).as_euler("xyz").tolist(),
        "position": np.random.default_rng(seed).normal(size=3).tolist(),
    }
    (tube,) = volumes_of(
        Cylinder(radius=0.1, length=0.3, **place),
        Cylinder(radius=0.15, length=0.3, **place),
    )
    assert isinstance(tube, Revolved)
    corners = {tuple(corner) for corner in tube.profile.round(7)}
    assert corners == {(r, z) for r in (0.102, 0.15) for z in (-0.15, 0.15)}
    assert content(tube) > 0  # so it faces outward


def test_a_cylinder_through_a_box_leaves_a_ring():
    (ring,) = volumes_of(CAN, Box(size=[0.3, 0.3, 0.3]))
    assert has_holes(ring)
    assert content(ring) == pytest.approx(0.3 * (0.09 - np.pi * 0.102**2), rel=1e-3)


def test_a_target_on_the_floor_leaves_a_cup():
    target = Cylinder(radius=0.1, length=0.3, position=[0, 0, -0.05])
    (cup,) = volumes_of(target, Cylinder(radius=0.15, length=0.4))
    assert not has_holes(cup)
    expected = np.pi * (0.15**2 * 0.4 - 0.102**2 * 0.302)
    assert content(cup) == pytest.approx(expected, rel=1e-3)


def test_a_shared_band_leaves_two_volumes_and_a_full_return_none():
    assert len(volumes_of(CAN, Cylinder(radius=0.1, length=0.4))) == 2
    assert volumes_of(CAN, CAN) == ()


@pytest.mark.parametrize(
    "outer",
    [
        Cylinder(radius=0.15, length=0.3),
        pytest.param(Box(size=[0.3, 0.3, 0.3]), marks=pytest.mark.slow),
    ],
    ids=["revolved", "faceted"],
)
def test_a_thin_wedge_is_cut_off(outer):
    (volume,) = volumes_of(CHAMFERED, outer)
    _, angles = folds(*volume.triangulation())
    assert np.quantile(angles, 0.995) < KNIFE_EDGE
    in_wedge = np.array([[0.056, 0, -0.1499], [0.08, 0, -0.147]])
    assert (volume.signed_distance(in_wedge) < 0).tolist() == [False, True]


@pytest.mark.parametrize(
    ("outer", "expected"),
    [
        (Cylinder(radius=0.15, length=0.3 + 1e-6), True),
        (Cylinder(radius=0.15, length=0.31), False),
        (Sphere(radius=np.hypot(0.1, 0.15)), False),
        (Cylinder(radius=0.09, length=0.3), False),
    ],
    ids=["rounded", "apart", "touching", "sticking out"],
)
def test_only_a_common_area_is_a_shared_wall(outer, expected):
    found = shares_walls(build_surface(CAN), build_surface(outer), (CAN, outer))
    assert found == expected
