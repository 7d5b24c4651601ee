"""Objectives and their terms, against direct computations of the field."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal

from streamcoil import biot_savart
from streamcoil.magnetics.environment import FREE_SPACE
from streamcoil.magnetics.sensitivity import dipole_fields
from streamcoil.objective.objective import Objective
from streamcoil.objective.terms import FieldTerm

from designs import B0
from measures import circle, directions

RING = circle(0.08, z=0.02, count=400)
CURRENT = 10.0

ERROR = FieldTerm(
    name="error",
    points=0.03 * directions(30),
    wanted=np.tile([0, 0, B0], (30, 1)),
    scale=B0,
    weights=np.array([0.2, 0.5, 1.0]),
)
LEAKAGE = FieldTerm(
    name="leakage",
    points=0.11 * directions(7, seed=1),
    wanted=np.zeros((7, 3)),
    scale=B0,
    weights=np.ones(3),
    importance=0.15,
)


def residual_of(objective, line=RING, current=CURRENT):
    return objective.residual(objective.own_field([line], current))


def differences(term, field):
    """(p,) the term's weighted, relative differences, where `field` is a function."""
    lacking = term.wanted - field(term.points)
    return norm(term.weights * lacking, axis=1) / term.scale


def ring_field(points):
    return biot_savart(RING, points, CURRENT)


def test_adding_a_term_appends_its_rows():
    first = Objective((ERROR,))
    both = first + LEAKAGE
    residual = residual_of(both)

    assert first.terms == (ERROR,)
    assert both.rows_of == {"error": slice(0, 90), "leakage": slice(90, 111)}
    assert len(residual) == 111
    for term in both.terms:
        alone = residual_of(Objective((term,)))
        assert_allclose(residual[both.rows_of[term.name]], alone, atol=1e-13)


def test_the_worst_figures_and_the_merit_are_those_of_the_field():
    objective = Objective((ERROR, LEAKAGE))
    error = differences(ERROR, ring_field).max()
    leakage = differences(LEAKAGE, ring_field).max()

    figures = objective.worst(residual_of(objective))
    assert figures == pytest.approx({"error": error, "leakage": leakage})
    assert objective.merit(figures) == pytest.approx(error + 0.15 * leakage)


@pytest.mark.parametrize("term", [ERROR, LEAKAGE], ids=lambda term: term.name)
def test_the_length_of_a_term_s_rows_is_its_rms_times_its_importance(term):
    rms = np.sqrt(np.mean(differences(term, ring_field) ** 2))
    assert norm(residual_of(Objective((term,)))) == pytest.approx(term.importance * rms)


def test_no_coil_lacks_the_goal_and_a_perfect_one_lacks_nothing():
    objective = Objective((ERROR, LEAKAGE))
    perfect = np.vstack([ERROR.wanted, LEAKAGE.wanted])
    assert not objective.residual(perfect).any()
    assert_array_equal(objective.residual(0 * perfect), objective.goal_rows)


def test_the_residual_leaves_its_argument_alone():
    objective = Objective((ERROR, LEAKAGE))
    own_field = objective.own_field([RING], CURRENT)
    objective.residual(own_field)
    assert_array_equal(own_field, ring_field(objective.points))


def test_the_own_fields_of_a_coil_s_parts_add():
    objective = Objective((ERROR,))
    in_parts = objective.own_field([RING[:101], RING[100:]], CURRENT)
    assert_allclose(in_parts, ring_field(ERROR.points), rtol=0, atol=1e-12 * B0)


@pytest.mark.parametrize("shielded", [False, True], ids=["free space", "shield"])
def test_the_jacobian_agrees_with_finite_differences(shielded, request):
    environment = FREE_SPACE
    if shielded:
        environment = request.getfixturevalue("shielded_coil").layout.environment
    objective = Objective((ERROR,), environment) + LEAKAGE
    assert objective.environment is environment

    # Three variables, which shift, stretch and tilt the ring.
    motions = [
        np.broadcast_to([0.08, 0, 0], RING.shape),
        RING * [1, 0, 0],
        np.cross([1, 0, 0], RING),
    ]
    middles = (RING[1:] + RING[:-1]) / 2
    one_column = np.zeros((len(middles), 1), int)
    own_fields = []
    for motion in motions:
        shifts = (motion[1:] + motion[:-1]) / 2
        moments = CURRENT * np.cross(shifts, np.diff(RING, axis=0))
        own_fields.append(
            dipole_fields(
                middles, moments, one_column, one_column + 1.0, objective.points
            )
        )
    jacobian = objective.jacobian(np.concatenate(own_fields))

    step = 1e-6
    for row, motion in zip(jacobian, motions, strict=True):
        ahead = residual_of(objective, RING + step * motion)
        behind = residual_of(objective, RING - step * motion)
        decrease = (behind - ahead) / (2 * step)
        assert norm(row - decrease) < 1e-3 * norm(decrease)


def test_in_a_shield_the_figures_are_those_of_the_coil_s_field(shielded_coil):
    objective = Objective((ERROR, LEAKAGE), shielded_coil.layout.environment)
    residual = residual_of(objective, shielded_coil.wire.closed, shielded_coil.current)

    figures = objective.worst(residual)
    for term in objective.terms:
        expected = differences(term, shielded_coil.field).max()
        # Near the wall, where the leakage is taken, the field has a method of its own.
        within = 1e-6 if term is ERROR else 1e-3
        assert figures[term.name] == pytest.approx(expected, rel=within)
    assert figures["error"] < 5e-3  # the wall supplies an eighth of the field
