"""Loads from a field, against the integrals of its known potential."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from streamcoil.geometry.surfaces import revolve
from streamcoil.magnetics.shields.loads import Loader
from streamcoil.magnetics.shields.quadrature import compound_rule
from streamcoil.magnetics.shields.walls import Walls


def two_tubes():
    heights = np.linspace(-1, 1, 9)
    vertices, triangles = revolve(np.column_stack([np.ones(9), heights]), 24)
    count = len(vertices)
    both = np.vstack([triangles, triangles + count])
    return Walls(np.vstack([vertices, 2 * vertices]), both, np.repeat([0, 1], count))


@pytest.mark.parametrize(("place", "within"), [(0.2, 2e-6), (0.9, 5e-4)])
def test_a_point_charge(place, within):
    walls = two_tubes()
    charge = np.array([[place, 0.05, 0.1]])

    def field(points):
        return (points - charge) / np.linalg.norm(points - charge, axis=1)[:, None] ** 3

    hats, weights = compound_rule(12)
    potential = 1 / np.linalg.norm(hats @ walls.corners - charge, axis=-1)
    by_corner = walls.areas[:, None] * ((weights * potential) @ hats)
    expected = np.bincount(walls.triangles.ravel(), by_corner.ravel())

    loads = Loader(walls).loads(field, charge)
    offsets = (loads - expected) / walls.mass.sum(axis=0)
    for piece in (0, 1):
        its = offsets[walls.pieces == piece]
        assert_allclose(its, its.mean(), atol=within * potential.max())
