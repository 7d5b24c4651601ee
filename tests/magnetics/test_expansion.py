"""The field at very many points, against closed forms and the direct sum."""

import numpy as np
import pytest

from streamcoil.magnetics.expansion import expanded_field

SOURCE = np.array([0.3, -0.1, 0.2])


def norm(vectors):
    return np.linalg.norm(vectors, axis=-1)


def charge(points):
    return (points - SOURCE) / norm(points - SOURCE)[:, None] ** 3


def to_charge(points):
    return norm(points - SOURCE)


def cube(half, count, seed=0):
    return np.random.default_rng(seed).uniform(-half, half, (count, 3))


def counting(field, counts):
    def counted(points):
        counts.append(len(points))
        return field(points)

    return counted


@pytest.mark.parametrize("tolerance", [1e-5, 1e-10])
def test_one_ball_serves_points_far_from_the_source(tolerance):
    points, counts = cube(0.08, 50_000), []
    found = expanded_field(counting(charge, counts), to_charge, points, tolerance)
    assert sum(counts) < 2500
    assert norm(found - charge(points)).max() < 1.5 * tolerance * norm(found).max()


@pytest.mark.parametrize("seed", range(3))
def test_points_round_the_source_are_divided(seed):
    points = cube(0.5, 300_000, seed) * [1, 0.3, 0.5]
    found = expanded_field(charge, to_charge, points, 1e-9)
    assert (norm(found - charge(points)) < 1e-7 * norm(found)).all()


def test_a_field_that_is_no_sum_of_harmonics_fails_the_check():
    def rough(points):
        return charge(points) + 1e-4 * norm(points)[:, None]

    points = cube(0.05, 20_000)
    found = expanded_field(rough, to_charge, points, 1e-9)
    np.testing.assert_array_equal(found, rough(points))


@pytest.mark.parametrize("direction", [(0, 0, 0), (0, 0, 1)])
def test_points_may_lie_at_one_place_or_on_a_line(direction):
    points = np.outer(np.linspace(0, 0.05, 9000), direction)
    found = expanded_field(charge, to_charge, points, 1e-9)
    np.testing.assert_allclose(found, charge(points), rtol=1e-8)


@pytest.mark.parametrize("kind", ["sphere_coil", "shielded_coil"])
def test_a_coil_gives_the_same_for_many_points_as_for_few(request, kind):
    coil = request.getfixturevalue(kind)
    grid = cube(0.03, 20_000).reshape(100, 200, 3)
    many = coil.field(grid)
    assert many.shape == grid.shape
    np.testing.assert_allclose(many[:2], coil.field(grid[:2]), rtol=0, atol=1e-7 * 1e-4)
