"""The meshes of shields have the right areas, holes and sizes."""

import numpy as np
import pytest
from shields import hole, shield_of

from streamcoil.geometry.shields.mesh import mesh_walls
from streamcoil.geometry.triangles import rim_edges
from streamcoil.support.errors import InputError

from designs import ball, box
from measures import directions

CENTRE = np.zeros((1, 3))
SLOT = {"direction": [0, 1, 0], "size": [0.3, 0.1]}


@pytest.mark.parametrize(
    ("table", "area", "within"),
    [
        (ball(1), 4 * np.pi, 2e-2),
        ({"shape": "disc", "radius": 1, "position": [0, 0, 1]}, np.pi, 5e-4),
        (box(2, 2, 2, holes=[hole([0, 0, 1], 0.3)]), 24 - np.pi * 0.09, 2e-3),
        (box(2, 2, 2, holes=[hole([0, 0, 1], 0.01)]), 24 - np.pi * 1e-4, 3e-6),
        (box(2, 2, 2, holes=[SLOT]), 24 - 0.03, 6e-4),
    ],
    ids=["sphere", "disc", "hole", "pinhole", "slot"],
)
def test_the_area_is_right(table, area, within):
    walls = mesh_walls([shield_of(table)], CENTRE)
    assert walls.areas.sum() == pytest.approx(area, abs=within)
    assert walls.areas.min() > 0
    assert bool(len(rim_edges(walls.triangles))) != shield_of(table).closed


def test_it_is_finer_near_the_coil():
    walls = mesh_walls([shield_of(box(2, 2, 2))], np.array([[0, 0, 0.95]]))
    near = np.linalg.norm(walls.centres - [0, 0, 1], axis=1) < 0.05
    assert walls.longest_sides[near].max() < np.median(walls.longest_sides) / 2


def test_refinement_goes_only_as_far_as_can_be_afforded():
    walls = mesh_walls([shield_of(ball(1))], CENTRE, refinement=4)
    assert 4000 < len(walls.vertices) < 10_000


@pytest.mark.slow
def test_too_many_holes_are_refused():
    pinholes = [hole(each, 1e-3) for each in directions(64)]
    with pytest.raises(InputError, match=r"limit is 11000; lower mesh\.refinement"):
        mesh_walls([shield_of(ball(1, holes=pinholes))], CENTRE)
