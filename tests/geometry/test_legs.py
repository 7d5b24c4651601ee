"""Paths of straight legs."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

from streamcoil.geometry import polyline
from streamcoil.geometry.legs import frame, rounded, straightened
from streamcoil.geometry.routing import End, Space, route
from streamcoil.geometry.shapes import build_surface
from streamcoil.spec.shapes import closed_shape

from designs import ball, box

UP = np.array([0.0, 0, 1])
TOP, BOTTOM = End(UP, UP), End(-UP, -UP)
BALL = build_surface(closed_shape(ball(1)))


def outside(body):
    return Space(body.signed_distance, [body])


@pytest.mark.parametrize("turn", [0, 0.4])
def test_round_a_box_it_follows_the_nearest_walls(turn):
    body = build_surface(closed_shape(box(3, 2, 2, rotation=[0, 0, turn])))
    corners = body.to_local(frame(TOP, BOTTOM, body, outside(body), standoff=0.1))
    expected = [[0, 1], [0, 1.1], [1.1, 1.1], [1.1, 1.1], [0, 1.1], [0, 1]]
    assert_allclose(abs(corners), np.insert(expected, 0, 0, axis=1), atol=1e-12)


def test_it_takes_another_side_if_one_is_blocked():
    body = build_surface(closed_shape(box(3, 2, 2)))

    def depth(points):
        return np.minimum(body.signed_distance(points), 0.5 - abs(points[:, 1]))

    corners = frame(TOP, BOTTOM, body, Space(depth, [body]), standoff=0.1)
    assert_allclose(abs(corners).max(axis=0), [1.6, 0, 1.1], atol=1e-12)


def test_a_narrower_gap_takes_more_legs():
    def legs_within(radius):
        def depth(points):
            return np.minimum(norm(points, axis=1) - 1, radius - norm(points, axis=1))

        corners = frame(TOP, BOTTOM, BALL, Space(depth, [BALL]), (radius - 1) / 2)
        assert depth(polyline.subdivided(corners, 0.01)).min() > -1e-12
        return len(corners) - 1

    assert 5 <= legs_within(4) < legs_within(1.5) < legs_within(1.1)
    assert legs_within(1.1) < legs_within(1.02)


def test_a_smooth_path_becomes_few_legs_that_stand_upright():
    path = route(TOP, BOTTOM, outside(BALL), 0.5)
    corners = straightened(path, TOP, BOTTOM, outside(BALL), 0.5)
    assert len(corners) <= 8 < len(path)
    assert norm(polyline.subdivided(corners, 0.01), axis=1).min() > 1 - 1e-12
    first = corners[1] - corners[0]
    assert first @ UP > 0.95 * norm(first)


def test_corners_are_rounded_within_their_legs():
    corners = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [1, 1, 0.1]])
    path = rounded(corners, radius=0.2)
    angles, _ = polyline.turning(path)
    assert angles.max() < np.radians(25)
    assert_allclose(path[[0, 1, -1]], [[0, 0, 0], [0.8, 0, 0], [1, 1, 0.1]])
