"""Tuning, judged on finished designs."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.linalg import norm

from streamcoil.stages import fitting, planning

from designs import B0, BOXES, SPHERES, P, Q, ball, design
from measures import (
    assert_one_sound_wire,
    beads,
    bend_radii,
    directions,
    error_from,
    least_gap,
)

pytestmark = pytest.mark.slow

UP = [0, 0, B0]
TUBE = {
    "surface": [{"shape": "tube", "radius": 0.1, "length": 0.4}],
    "field": {"uniform": [B0, 0, 0]},
}


@cache
def sphere(**winding):
    return design(SPHERES, **{"turns": 8, "tune": True} | winding)


def leakage(coil):
    return norm(coil.field(2 * Q * directions(1500)), axis=1).max() / B0


def turns(coil):
    return [
        coil.wire.points[run]
        for part, run in coil.wire.runs()
        if part in ("target", "return", "surface")
    ]


def test_forty_turns_on_a_sphere_reach_parts_per_million():
    coil = design(SPHERES | {"region": ball(0.05), "mesh": {}}, turns=40, tune=True)
    assert_one_sound_wire(coil)
    assert error_from(coil, UP, 0.05) < 3e-6
    assert leakage(coil) < 3e-5
    assert (
        abs(norm(coil.wire.points[coil.wire.parts == "target"], axis=1) - P).max()
        < 1e-12
    )


def test_tuning_worsens_nothing_and_reports_the_plain_wire_s_figures():
    plain, tuned = sphere(tune=False), sphere()
    assert tuned.current == plain.current
    assert error_from(tuned, UP) < error_from(plain, UP) / 3
    assert leakage(tuned) <= leakage(plain)
    assert tuned.report["field_error"] == pytest.approx(error_from(tuned, UP), rel=0.05)
    assert tuned.report["untuned_field_error"] == pytest.approx(
        error_from(plain, UP), rel=0.05
    )
    assert tuned.report["untuned_leakage"] == pytest.approx(leakage(plain), rel=0.05)


def bending(coil):
    """The total angle through which the turns bend, in radians."""
    total = 0
    for line in turns(coil):
        steps = np.diff(line, axis=0)
        headings = steps / norm(steps, axis=1, keepdims=True)
        total += 2 * np.arcsin(norm(np.diff(headings, axis=0), axis=1) / 2).sum()
    return total


def test_tuning_adds_at_most_8_percent_to_the_bending():
    assert bending(sphere()) <= 1.08 * bending(sphere(tune=False))


@pytest.mark.parametrize(
    ("tables", "stage", "limits", "most"),
    [(SPHERES, planning, "HELICAL", 1.08), (TUBE, fitting, "FITTED", 1.25)],
    ids=["closed", "open"],
)
def test_the_bending_limit_holds_where_more_would_help(
    tables, stage, limits, most, monkeypatch
):
    plain = bending(design(tables, turns=5))
    assert bending(design(tables, turns=5, tune=True)) <= most * plain

    lifted = replace(getattr(stage, limits), bending=np.inf)
    monkeypatch.setattr(stage, limits, lifted)
    assert bending(design(tables, turns=5, tune=True)) > most * plain


def test_the_same_request_gives_the_same_wire():
    again = design(SPHERES, turns=8, tune=True)
    assert np.array_equal(again.wire.points, sphere().wire.points)
    assert again.report == sphere().report


def test_tuning_stops_at_the_goal():
    goal = float(
        np.sqrt(sphere().report["field_error"] * sphere().report["untuned_field_error"])
    )
    coil = sphere(goal=goal)
    assert error_from(coil, UP) <= goal
    assert 0 < coil.report["tuning_steps"] < sphere().report["tuning_steps"]
    assert not coil.report["warnings"]


def test_a_missed_goal_is_said_plainly():
    assert "misses the goal of 0.001 ppm" in str(sphere(goal=1e-9, tune=False))


def test_weights_give_up_the_other_components_for_the_one_that_counts():
    def error_of_bz(coil):
        return abs(coil.field(0.04 * directions(8000))[:, 2] / B0 - 1).max()

    coil = sphere(weights=(0, 0, 1))
    assert error_of_bz(coil) < error_of_bz(sphere(tune=False)) / 3
    assert error_of_bz(coil) < error_from(coil, UP) / 3
    assert coil.report["weighted_error"] == pytest.approx(error_of_bz(coil), rel=0.05)


def test_tuning_keeps_the_least_spacing_and_bend_radius():
    def spacing(coil):
        return min(least_gap(line, 0.025) for line in turns(coil))

    def bend(coil):
        return min(bend_radii(line).min() for line in turns(coil))

    coil = sphere(min_spacing=0.02, min_bend_radius=0.02)
    assert_one_sound_wire(coil)
    assert spacing(sphere()) < 0.0199 <= spacing(coil)
    assert bend(sphere()) < 0.0198 <= bend(coil)
    assert not [warning for warning in coil.report["warnings"] if "min_" in warning]


def test_a_tuned_wire_stays_on_a_box_and_out_of_its_port():
    coil = design(
        BOXES | {"port": [{"direction": [1, 0, 0], "radius": 0.02}]}, turns=8, tune=True
    )
    assert_one_sound_wire(coil)
    on_target = coil.wire.points[coil.wire.parts == "target"]
    assert abs((abs(on_target) / [0.1, 0.12, 0.15]).max(axis=1) - 1).max() < 1e-9
    x, y, z = beads(coil.wire.points, 2e-4)[0].T
    assert np.hypot(y, z)[x > 0].min() >= 0.02 + 0.99 * coil.wire.diameter / 2
    assert error_from(coil, UP) < coil.report["untuned_field_error"] / 3
    assert coil.report["leakage"] <= coil.report["untuned_leakage"]
