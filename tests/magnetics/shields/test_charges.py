"""Charged triangles, against brute-force sums and the jump of the field across them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from streamcoil.magnetics.shields.charges import Charges
from streamcoil.magnetics.shields.quadrature import compound_rule

EACH_CORNER = np.array([[0, 1, 2]])


def triangle(corners, reach):
    return Charges(corners[None], EACH_CORNER, np.ones((1, 3)), np.array([reach]))


def normal_and_area(corners):
    doubled = np.cross(*(corners[1:] - corners[0]))
    return doubled / np.linalg.norm(doubled), np.linalg.norm(doubled) / 2


@pytest.mark.parametrize("parts", [1, 2, 5])
def test_the_rule_is_exact_to_degree_four(parts):
    hats, weights = compound_rule(parts)
    a, b, c = hats.T
    means = [weights @ each for each in (a, a * b, a**4, a * a * b * c)]
    assert_allclose(means, [1 / 3, 1 / 12, 1 / 15, 1 / 180], rtol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_exact_integrals_agree_with_a_fine_sum(seed):
    rng = np.random.default_rng(seed)
    corners = rng.normal(size=(3, 3))
    normal, area = normal_and_area(corners)
    feet = rng.dirichlet(np.ones(3), 6) @ (2 * corners) - corners.mean(axis=0)
    points = feet + np.outer([0.2, -0.2, 0.5, -1, 3, -3], normal)

    hats, weights = compound_rule(60)
    offsets = points[:, None] - hats @ corners
    inverse = 1 / np.linalg.norm(offsets, axis=-1)
    charges = area * weights * hats.T
    field = np.einsum("cq,pq,pqi->cpi", charges, inverse**3, offsets)

    exact = triangle(corners, np.inf)
    assert_allclose(exact.potentials(points), charges @ inverse.T, rtol=1e-7)
    assert_allclose(exact.fields(points), field, atol=1e-7)


def test_the_normal_field_jumps_by_four_pi_times_the_density():
    corners = np.random.default_rng(7).normal(size=(3, 3))
    normal, _ = normal_and_area(corners)
    hats = np.array([0.5, 0.3, 0.2])
    points = hats @ corners + np.outer([1e-9, -1e-9], normal)

    above, below = triangle(corners, np.inf).fields(points).transpose(1, 0, 2)
    assert_allclose(above - below, 4 * np.pi * np.outer(hats, normal), atol=1e-6)


def test_three_point_charges_serve_from_afar():
    corners = np.eye(3)
    points = np.array([[9.0, 2, -4], [-5, 7, 6]])
    rough, exact = triangle(corners, 0.0), triangle(corners, np.inf)
    assert_allclose(rough.potentials(points), exact.potentials(points), rtol=1e-3)
    whole = [each.fields(points).sum(axis=0) for each in (rough, exact)]
    assert_allclose(*whole, rtol=3e-4)
