"""Leaving the field free outside a small region, and tuning a poor coil again."""

import numpy as np
import pytest
from numpy.linalg import norm

import streamcoil
from streamcoil.geometry.arrangement import build_layout
from streamcoil.sheet.freeing import freed
from streamcoil.stages import closed_design
from streamcoil.stages.closed_design import FREED
from streamcoil.stages.wanted import wanted_field

from designs import B0, ball, box, design, nested, spec_of
from measures import assert_one_sound_wire, directions, error_from

LONG = {"shape": "cylinder", "radius": 0.05, "length": 0.4}
GRADIENT = {"field": {"glm": [[1, 0, 1e-3]]}, "region": ball(0.02)}
IN_THE_OPEN = nested(LONG, {"boundary": "open"}) | GRADIENT


def gradient(points):
    return 1e-3 * points * [-0.5, -0.5, 1]


def prepared(tables):
    spec = spec_of(tables)
    layout = build_layout(spec)
    return layout, wanted_field(spec, layout)


@pytest.mark.parametrize("error", [1e-3, 1e-5])
def test_the_freed_field_is_right_in_the_region_and_weak_at_the_ends(error):
    weaker = freed(*prepared(IN_THE_OPEN), error)
    inside = 0.02 * directions(200)
    assert norm(weaker.field(inside) - gradient(inside), axis=1).max() < 2.4e-5 * error
    end = np.array([[0, 0, 0.19]])
    assert norm(weaker.field(end)) < 0.1 * norm(gradient(end))


def test_the_freed_field_keeps_to_shared_walls():
    across = {"field": {"uniform": [1e-4, 0, 0]}}
    tables = nested(LONG, LONG | {"radius": 0.08}) | GRADIENT | across
    weaker = freed(*prepared(tables), 1e-3)
    on_cap = 0.05 * directions(100) * [1, 1, 0] + [0, 0, 0.2]
    assert abs(weaker.field(on_cap)[:, 2]).mean() < 1e-7


@pytest.mark.slow
def test_a_long_target_spends_its_turns_where_they_count():
    whole = design(IN_THE_OPEN, turns=20, goal=0.5)
    assert whole.report["notes"] == []
    coil = design(IN_THE_OPEN, turns=20)
    assert coil.report["notes"][0].startswith(FREED)
    assert coil.current < whole.current / 2
    assert error_from(coil, gradient, 0.02) < error_from(whole, gradient, 0.02) / 2


@pytest.mark.slow
def test_turns_that_would_not_fit_are_freed():
    coil = design(IN_THE_OPEN, turns=None, current=0.2, wire_diameter=1e-3, goal=0.02)
    assert "would not fit" in coil.report["notes"][0]
    assert error_from(coil, gradient, 0.02) < 0.02


# Few turns cross the faces at the poles, and the far Return has hardly any.
FLAT_POLES = nested(box(0.1, 0.1, 0.19), ball(0.3)) | {
    "field": {"uniform": [0, B0, 0]},
    "region": ball(0.025),
}


@pytest.mark.slow
def test_a_poor_helix_may_bend_more_but_not_if_it_meets_its_goal(monkeypatch):
    def made(**winding):
        stages = []
        spec = spec_of(FLAT_POLES, turns=20, tune=True, **winding)
        return streamcoil.design(spec, stages.append), "tuning more freely" in stages

    def error(coil):
        return error_from(coil, [0, B0, 0], 0.025)

    bold, was_bold = made()
    assert was_bold
    assert_one_sound_wire(bold)

    monkeypatch.setattr(closed_design, "EVEN_ENOUGH", 1)
    even, _ = made()
    assert error(even) < even.report["untuned_field_error"] / 3
    assert error(bold) < error(even) / 2

    _, was_bold = made(goal=2 * error(even))
    assert not was_bold
