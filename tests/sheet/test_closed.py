"""The stages of a closed coil, against the equations for two spheres.

They are numbered as in Crawford and Straley, Rev. Sci. Instrum. 92, 124707.
"""

from functools import cache

import numpy as np
import pytest
from numpy.linalg import norm

from streamcoil import biot_savart
from streamcoil.fields import build_field
from streamcoil.geometry.arrangement import build_layout
from streamcoil.sheet.closed import solve_return, with_axial_potential
from streamcoil.sheet.jumpers import plan_wiring
from streamcoil.sheet.levels import ContourLevels, turns_of
from streamcoil.winding.contours import trace

from designs import B0, SPHERES, P, Q, ball, box, nested, spec_of
from measures import MU0, circle, circulation, directions

H0 = B0 / MU0
# The peak surface currents on the Target and on the Return, in A/m.
S_INNER = 1.5 * H0 * Q**3 / (Q**3 - P**3)
S_OUTER = 1.5 * H0 * P**3 / (Q**3 - P**3)


def solve(tables, refinement):
    spec = spec_of(tables)
    layout = build_layout(spec)
    wanted = build_field(spec.field, layout.target.sample(500)[0])
    return layout, solve_return(layout, wanted, refinement)


@cache
def spheres(refinement):
    return solve(SPHERES, refinement)


def with_helix(layout, solved):
    current = turns_of(solved.sheets, 1.0) / 20
    wiring = plan_wiring(solved.sheets, layout, current, room=1e-3)
    return with_axial_potential(solved, wiring.circuits), wiring.jumpers


def u_return(points):
    """Equation 4."""
    r = norm(points, axis=-1)
    return H0 * P**3 * (r + Q**3 / (2 * r**2)) * points[..., 2] / r / (Q**3 - P**3)


@pytest.mark.slow
def test_equation_4_is_approached_at_third_order():
    solutions = [spheres(refinement)[1] for refinement in (0.5, 1, 1.5)]
    errors = [
        np.std(each.potential - u_return(each.solver.nodes)) / (H0 * P)
        for each in solutions
    ]
    spacings = [len(each.potential) ** (-1 / 3) for each in solutions]
    assert errors[1] < 5e-4
    assert np.polyfit(np.log(spacings), np.log(errors), 1)[0] > 2.7


@pytest.mark.parametrize(
    ("k", "strength"), [(0, S_INNER), (1, -S_OUTER)], ids=["equation 5", "equation 6"]
)
@pytest.mark.slow
def test_the_surface_currents(k, strength):
    def error(refinement):
        sheet = spheres(refinement)[1].sheets[k]
        normals = sheet.centres / norm(sheet.centres, axis=1, keepdims=True)
        expected = strength * np.cross([0, 0, 1], normals)
        return np.sqrt(np.mean((sheet.current_density - expected) ** 2)) / abs(strength)

    assert error(1.5) < min(3e-3, error(0.5) / 3)


@pytest.mark.parametrize(
    ("k", "sign", "strength"),
    [(0, 1, S_INNER), (1, -1, S_OUTER)],
    ids=["eq. 8", "eq. 9"],
)
@pytest.mark.slow
def test_the_potential_differences(k, sign, strength):
    sheet = with_helix(*spheres(1))[0][k]
    x, y, z = sheet.vertices.T
    radius = (P, Q)[k]
    assert np.std(sheet.stream - sign * strength * z) < 3e-4 * strength * radius

    # The poles lie within a triangle of the axis, which is seen only close to them.
    away = abs(z) < 0.9 * radius
    angle = 2 * np.pi * sheet.phase + sign * np.arctan2(y, x)
    mismatch = np.exp(1j * angle[away])
    assert abs(np.angle(mismatch / mismatch.mean())).max() / (2 * np.pi) < 5e-3


@pytest.mark.slow
def test_an_open_return_is_equation_8_without_its_outer_sphere():
    (sheet,) = solve(nested(ball(P), {"boundary": "open"}), 1)[1].sheets
    assert np.std(sheet.stream - 1.5 * H0 * sheet.vertices[:, 2]) < 1e-3 * 1.5 * H0 * P


def axial_threads(sheets, jumpers, count):
    """Lines from pole to pole, `count` on each sheet, that share the axial current."""
    poles = np.vstack([jumper[[0, -1]] for jumper in jumpers])

    def nearest_pole(point):
        return poles[norm(poles - point, axis=1).argmin()]

    # An infinite step between contour levels leaves only the axial current.
    levels = ContourLevels(np.inf, starts=count)
    threads = []
    for sheet in sheets:
        for line in trace(sheet, *levels.on(sheet)).helices:
            thread = [nearest_pole(line[0]), line, nearest_pole(line[-1])]
            threads.append(np.vstack(thread))
    return threads


@pytest.mark.parametrize("shapes", ["spheres", "a tilted box off centre"])
@pytest.mark.slow
def test_the_axial_current_alone_makes_no_field_in_the_target_or_outside(shapes):
    if shapes == "spheres":
        layout, solved = spheres(1)
    else:
        tilted = box(0.16, 0.18, 0.2, rotation=[0.3, 0.2, 0], position=[0.01, 0, 0])
        layout, solved = solve(nested(tilted, ball(0.2)), 0.7)
    sheets, jumpers = with_helix(layout, solved)
    threads = axial_threads(sheets, jumpers, 60)
    assert len(threads) == 120

    for radius in (0.04, 0.4):
        points = radius * directions(100)
        field = sum(biot_savart(line, points) for line in jumpers)
        field += sum(biot_savart(line, points, 1 / 60) for line in threads)
        of_straight_wire = MU0 / (2 * np.pi * radius)
        assert norm(field, axis=1).max() < 4e-3 * of_straight_wire


@pytest.mark.parametrize(("radius", "enclosed"), [(0.07, 0), (0.125, 1), (0.2, 0)])
def test_amperes_law_finds_the_axial_current_only_in_the_return(
    sphere_coil, radius, enclosed
):
    amperes = circulation(sphere_coil, circle(radius))
    assert amperes / sphere_coil.current == pytest.approx(enclosed, abs=1e-4)


def test_the_wire_makes_the_field_of_equation_7_in_the_return(sphere_coil):
    polar_angles = (1.0, 1.5, 2.0)
    rings = [circle(0.125 * np.sin(a), 0.125 * np.cos(a), 12) for a in polar_angles]
    points = np.vstack(rings)

    falls = [u_return(points - h) - u_return(points + h) for h in 1e-6 * np.eye(3)]
    returning = np.column_stack(falls) / 2e-6
    squared_radii = (points[:, :2] ** 2).sum(axis=1, keepdims=True)
    round_axis = np.cross([0, 0, 1], points) / (2 * np.pi * squared_radii)
    expected = returning + sphere_coil.current * round_axis

    assert sphere_coil.current == pytest.approx(2 * P * S_INNER / 12, rel=1e-3)
    errors = norm(sphere_coil.field(points) / MU0 - expected, axis=1)
    assert errors.max() < 0.1 * H0  # the ripple of 12 turns
