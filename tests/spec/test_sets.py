"""[[coil]] tables, and stacking."""

import numpy as np
import pytest

from streamcoil.geometry.shapes import build_surface
from streamcoil.spec import (
    Box,
    Cylinder,
    Disc,
    Revolution,
    Sphere,
    Tube,
    spec_from_dict,
)
from streamcoil.spec.stacking import moved_out
from streamcoil.support.errors import InputError

from designs import SPHERES, ball, box

SHARED = SPHERES | {"winding": {"turns": 20, "wire_diameter": 5e-4}}
X = {"name": "x", "field": {"uniform": [1e-4, 0, 0]}}
Z = {"name": "z", "field": {"uniform": [0, 0, 1e-4]}}
CONE = [[0, -0.1], [0.2, -0.1], [0.1, 0.1], [0, 0.15]]
RING = [[0.1, 0], [0.15, 0.05], [0.2, 0], [0.15, -0.05], [0.1, 0]]


def test_own_keys_replace_shared_ones_and_those_that_they_rule_out():
    own = {
        "winding": {"current": 2},
        "target": box(0.1, 0.1, 0.1),
        "return": {"radius": 0.2},
    }
    coils = spec_from_dict(SHARED | {"coil": [X, Z | own]}).coils
    assert coils["x"].winding.turns == 20
    z = coils["z"]
    assert (z.winding.turns, z.winding.current) == (None, 2)
    assert z.winding.wire_diameter == 5e-4
    assert (z.target.shape, z.outer.shape, z.outer.radius) == ("box", "sphere", 0.2)


def test_harmonics_give_a_stacked_coil_for_each_term_and_survive_saving():
    request = spec_from_dict(
        SHARED | {"harmonics": ["1 uT", "2 uT/m"], "stack": "3 mm"}
    )
    members = spec_from_dict(request.to_dict()).members()
    assert list(members)[2:5] == ["g0_1", "g1_-2", "g1_-1"]
    last = members["g1_2"]
    assert last.field.glm == ((1, 2, 2e-6),)
    assert (last.target.radius, last.outer.radius) == pytest.approx((0.121, 0.171))


@pytest.mark.parametrize(
    "shape",
    [
        Sphere(radius=0.1),
        Cylinder(radius=0.1, length=0.3, rotation=[1, 2, 3]),
        Box(size=[0.1, 0.2, 0.3]),
        Tube(radius=0.1, length=0.3),
        Disc(radius=0.1, position=[0, -0.1, 0], rotation=[1.2, 0, 0]),
        Revolution(profile=CONE),
        Revolution(profile=RING),
    ],
    ids=lambda shape: shape.shape,
)
def test_every_face_moves_out_by_the_step(shape):
    old, new = (build_surface(moved_out(shape, d, np.zeros(3))) for d in (0, 0.004))
    points, _ = old.sample(200)
    assert abs(new.signed_distance(points)) == pytest.approx(0.004, rel=1e-6)
    if new.closed:
        assert new.encloses(old)
    else:
        assert np.linalg.norm(new.project(np.zeros((1, 3)))) > 0.004 + 0.09


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"coil": [X, X | {"name": "X"}]}, "got 'x' twice"),
        ({"coil": [X, {"field": Z["field"]}]}, r"coil\[2\].name: this key is required"),
        ({"coil": [X | {"name": "../up"}]}, "a name for a folder"),
        ({"coil": [X | {"name": "aux"}]}, "a name for a folder"),
        ({"coil": X}, "double brackets"),
        ({"coil": [X, Z | {"winding": {"turns": -1}}]}, "coil z: winding.turns"),
        ({"coil": [X, Z | {"shield": [ball(0.3)]}]}, "the same shields"),
        ({"harmonics": ["1 uT", "1 uT"]}, r"harmonics\[2\]"),
    ],
)
def test_a_faulty_set_names_its_fault(tables, message):
    with pytest.raises(InputError, match=message):
        spec_from_dict(SHARED | tables)
