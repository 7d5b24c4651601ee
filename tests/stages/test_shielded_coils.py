"""Whole designs in real shields, and in rooms."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose
from shields import hole, reaction, shielding_factor

import streamcoil
from streamcoil.analysis.shielding import shield_figures, shield_notes, shield_warnings
from streamcoil.analysis.tolerance import tolerance_figures, tolerance_warnings
from streamcoil.analysis.tolerance_model import Formers
from streamcoil.analysis.tolerance_response import Response
from streamcoil.geometry import polyline
from streamcoil.geometry.ports import Port
from streamcoil.spec import Tolerance

from designs import B0, BOXES, SPHERES, P, ball, box, design
from measures import MU0, assert_one_sound_wire, directions, error_from

IN_SPACE = {"target": ball(P), "return": {"boundary": "open"}}
SHELL = ball(0.15, permeability=2000, thickness=5e-4)


@pytest.fixture(scope="module")
def in_shell():
    return design(IN_SPACE | {"shield": [SHELL]}, turns=20)


def gain_in(shell):
    """A wound sphere's dipole potential outside is B P³ cos θ / 2 r²."""
    echo, _ = reaction([shell], degree=1)
    return 1 - echo * P**3 / 2


def test_the_current_in_a_shell_is_the_closed_form_s(in_shell):
    assert_one_sound_wire(in_shell)
    ampere_turns = 3 * P * B0 / MU0 / gain_in(SHELL)
    assert 20 * in_shell.current == pytest.approx(ampere_turns, rel=4e-3)
    assert in_shell.report["field_error"] < 4e-3
    assert in_shell.report["warnings"] == []


def test_the_shield_s_figures_are_the_closed_form_s(in_shell):
    report = in_shell.report
    assert_allclose(report["shielding_factors"], shielding_factor([SHELL]), rtol=0.015)

    echo, leaked = reaction([SHELL], degree=1)
    dipole = B0 / gain_in(SHELL) * P**3 / 2
    on_axis = 2 * dipole * leaked / 0.3**3
    assert report["shield_leakage"] == pytest.approx(on_axis / B0, rel=0.03)

    # The flux at the equator is κ times the gradient of the wall's potential.
    wall_potential = dipole * (echo * 0.15 + 1 / 0.15**2)
    flux = 1999 * 5e-4 * wall_potential / 0.15
    assert report["shields"][0]["flux_T_m"] == pytest.approx(flux, rel=0.08)
    assert "shielding factor 5.4" in str(in_shell)


def test_the_spread_of_permeability_counts_as_built(in_shell):
    softer, harder = (SHELL | {"permeability": 2000 * k} for k in (1.01, 0.99))
    slope = np.log(gain_in(softer) / gain_in(harder)) / 0.02
    median = 0.6745 * 0.3 * slope
    report = in_shell.report
    by_cause = report["as_built_error_by_cause"]
    assert by_cause["permeability"] == pytest.approx(median, rel=0.15)
    assert report["dominant_error"] == "permeability"
    assert "permeability known to 30 %" in str(in_shell)

    spec = in_shell.spec.model_copy(update={"tolerance": Tolerance(permeability=0.03)})
    known = tolerance_figures(replace(in_shell, spec=spec), report)
    tenth = known["as_built_error_by_cause"]["permeability"]
    assert tenth == pytest.approx(by_cause["permeability"] / 10)


def test_a_spread_without_a_permeability_is_pointed_out(shielded_coil):
    tolerance = Tolerance(permeability=0.1)
    spec = shielded_coil.spec.model_copy(update={"tolerance": tolerance})
    (warning,) = tolerance_warnings(
        replace(shielded_coil, spec=spec), shielded_coil.report
    )
    assert "tolerance.permeability has no effect" in warning


def test_saturation_is_warned_of_with_a_wall_that_would_do(in_shell):
    strong = replace(in_shell, current=100 * in_shell.current)
    figures = shield_figures(strong, in_shell.report)
    (warning,) = shield_warnings(strong, figures)
    needed = figures["shields"][0]["flux_T_m"] / 0.375
    assert needed > 5e-4
    assert f"more than {needed * 1e3:.3g} mm" in warning


def test_a_port_that_points_at_metal_is_noted(in_shell):
    port = Port(np.zeros(3), np.array([1.0, 0, 0]), radius=0.01)
    (closed,) = in_shell.layout.shields

    def is_noted(shield):
        layout = replace(in_shell.layout, ports=(port,), listed_shields=(shield,))
        return "Port 1 points at" in " ".join(
            shield_notes(replace(in_shell, layout=layout))
        )

    assert is_noted(closed)
    assert not is_noted(replace(closed, holes=(port,)))


def test_a_saved_result_has_the_same_field(in_shell, tmp_path):
    in_shell.save(tmp_path / "out")
    points = np.multiply.outer([0.03, 0.14, 0.2], directions(5))
    again = streamcoil.load(tmp_path / "out")
    assert_allclose(again.field(points), in_shell.field(points), rtol=0, atol=1e-15)
    assert "through the shields" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.slow
def test_moving_and_turning_a_shield():
    tube = {"shape": "tube", "radius": 0.13, "length": 0.3}
    coil = design(IN_SPACE | {"shield": [tube], "field": {"uniform": [B0, 0, 0]}})
    points = 0.04 * directions(20)
    response = Response(coil, Formers.of(coil), points)
    (shield,) = coil.layout.shields

    def change(**place):
        moved = replace(shield, surface=replace(shield.surface, **place))
        layout = replace(coil.layout, listed_shields=(moved,))
        return replace(coil, layout=layout).field(points) - coil.field(points)

    shifted = change(position=np.array([1e-3, 0, 0]))
    assert norm(1e-3 * response.offsets()[0] - shifted) < 0.05 * norm(shifted)
    turned = change(rotation=np.array([[1, 0, 0.02], [0, 1, 0], [-0.02, 0, 1]]))
    assert norm(0.02 * response.tilts()[1] - turned) < 0.1 * norm(turned)


@pytest.mark.slow
def test_a_wound_return_hides_the_metal():
    coil = design(SPHERES | {"shield": [ball(0.2, permeability=500, thickness=1e-3)]})
    bare = design(SPHERES)
    assert coil.current == bare.current
    assert coil.report["leakage"] == pytest.approx(bare.report["leakage"], rel=0.1)
    assert coil.report["shield_leakage"] < coil.report["leakage"]
    assert coil.report["as_built_error_by_cause"]["permeability"] < 1e-4


@pytest.mark.slow
def test_a_tuned_coil_in_a_holed_can_holds_on_a_finer_mesh():
    can = {"shape": "cylinder", "radius": 0.1, "length": 0.3}
    holes = [hole([0, 0, 1], 0.05), hole([0, 1, 0], 0.02)]
    tables = {
        "surface": [{"shape": "tube", "radius": 0.093, "length": 0.27}],
        "shield": [can | {"holes": holes}],
        "mesh": {"refinement": 0.7},
    }
    coil = design(tables, turns=20, tune=True, goal=5e-4)
    assert coil.report["warnings"] == []
    finer = replace(coil, layout=replace(coil.layout, refinement=1.1))
    assert error_from(finer, [0, 0, B0]) < 5.5e-4


ROOM = {
    "target": box(2.2, 2.6, 2.4),
    "return": box(2.4, 2.8, 2.6, boundary="shield"),
    "field": {"uniform": [0, 0, 1e-6]},
    "region": ball(0.3),
}
AMPERE_TURNS = 1e-6 * 2.6 / MU0  # by Ampère's law, as the shield carries no H


@pytest.mark.slow
def test_a_room_that_needs_a_fraction_of_a_turn_says_so():
    coil = design(ROOM, turns=None, current=AMPERE_TURNS / 20.3, goal=1e-4)
    (warning, *_) = coil.report["warnings"]
    assert "turns = 20 would help" in warning
    advised = float(warning.split("a current of ")[1].split()[0])
    assert advised == pytest.approx(AMPERE_TURNS / 20, rel=2e-4)


@pytest.mark.slow
def test_a_room_has_whole_turns_between_its_lids():
    coil = design(ROOM, turns=40, wire_diameter=1.5e-3, tune=True, goal=2e-5)
    assert coil.report["warnings"] == []
    assert coil.report["bridges"] == 0
    assert 40 * coil.current == pytest.approx(AMPERE_TURNS, rel=2e-4)

    # The jumper runs along the walls, each leg nearly parallel to an axis.
    jumper = coil.wire.points[coil.wire.parts == "jumper"]
    steps = np.diff(jumper, axis=0)
    is_square = abs(steps).max(axis=1) > np.cos(np.radians(2)) * norm(steps, axis=1)
    assert norm(steps[is_square], axis=1).sum() > 0.95 * polyline.length(jumper)
    assert coil.layout.target.signed_distance(jumper).max() < 0.15


@pytest.mark.slow
def test_no_wire_cuts_the_corners_of_a_rectangular_port():
    slot = {"direction": [0, 1, 0], "size": [0.08, 0.05], "up": [1, 0, 3]}
    coil = design(BOXES | {"port": [slot]}, turns=20, tune=True, goal=1e-3)
    assert coil.report["warnings"] == []
    points = polyline.subdivided(coil.wire.points, 1e-4)
    assert 0 < coil.layout.port_clearance(points).min() < 0.01
