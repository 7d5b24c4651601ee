"""Plateaus and bumps of a stream function."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from streamcoil.sheet.bumps import without_bumps
from streamcoil.sheet.plateaus import cut_to_plateaus, whole_turns_factor

from designs import square_sheet

SQUARE = square_sheet(1, 0.02)
X, Y, _ = SQUARE.vertices.T
RAMP = 10.3 * np.clip(X / 0.6, -0.5, 0.5)


def spot(x, height, width=0.02):
    squares = ((X - x) ** 2 + Y**2) / width**2
    return height * np.maximum(1 - squares, 0)


def with_stream(stream):
    return replace(SQUARE, stream=stream)


def test_ripples_on_plateaus_do_not_count_as_turns():
    rippled = with_stream(RAMP + spot(0.4, 0.2) - spot(-0.4, 0.2))
    assert_allclose(cut_to_plateaus(rippled, 1.0).stream, RAMP)


def test_two_plateaus_are_brought_to_whole_turns():
    assert whole_turns_factor(with_stream(RAMP), 1.0) == pytest.approx(10 / 10.3)


@pytest.mark.parametrize("current", [0.3, 5.0, 50.0])
def test_a_slope_or_a_dome_is_no_plateau(current):
    for stream in (10 * X, 20 * (X**2 + Y**2)):
        sheet = with_stream(stream)
        assert cut_to_plateaus(sheet, current) is sheet
        assert whole_turns_factor(sheet, current) == 1


def test_small_bumps_and_pits_go_and_all_else_stays():
    slope = 2 * X
    bumpy = slope + spot(0.2, 0.3, 0.025) - spot(-0.2, 0.3, 0.025)
    assert_allclose(without_bumps(with_stream(bumpy), 1.0).stream, slope, atol=0.12)

    for kept in (spot(0.2, 3), spot(-0.2, 0.2, width=0.2)):
        stream = slope + kept
        assert_array_equal(without_bumps(with_stream(stream), 1.0).stream, stream)
