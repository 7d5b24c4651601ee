from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import streamcoil
from streamcoil.analysis.tolerance import tolerance_figures, tolerance_warnings
from streamcoil.analysis.tolerance_model import Formers
from streamcoil.analysis.tolerance_response import Response
from streamcoil.fields import WantedField
from streamcoil.geometry import polyline
from streamcoil.spec import (
    Classical,
    Field,
    Meshing,
    Spec,
    Sphere,
    Tolerance,
    Tube,
    Winding,
)
from streamcoil.support.arrays import norm
from streamcoil.view.summary import summary


@pytest.fixture(scope="module")
def tube():
    return streamcoil.design(
        Spec(
            surfaces=[Tube(radius=0.1, length=0.3)],
            field=Field(uniform=[0, 0, 1e-4]),
            region=Sphere(radius=0.04),
            winding=Winding(turns=8, tune=False),
            mesh=Meshing(refinement=0.5),
        )
    )


def estimate(coil, **tolerance):
    coil = replace(
        coil, spec=coil.spec.model_copy(update={"tolerance": Tolerance(**tolerance)})
    )
    figures = tolerance_figures(coil, coil.report)
    return figures | {"warnings": list(tolerance_warnings(coil, figures))}


def rebuilt(coil, points):
    return replace(coil, wire=replace(coil.wire, points=points))


def random_warp(points, size, length, random):
    """As a sum of plane waves, whose spectrum is that of the stated correlation."""
    waves = random.normal(0, 1 / length, (3, 30))
    phases = points @ waves + random.uniform(0, 2 * np.pi, 30)
    return np.cos(phases) @ random.normal(0, size * np.sqrt(2 / 30), (30, 3))


def monte_carlo(coil, assumed, loose=None, builds=200):
    """Errors and leakages of wires that are really displaced.

    `loose` marks the points of a second former.
    """
    random, arc = np.random.default_rng(1), polyline.arc_length(coil.wire.points)
    inside, outside = coil.layout.region.outline(120), coil.layout.leakage_points(200)
    # White noise, filtered to the stated spectrum, on a ring longer than the wire.
    smooth = assumed["correlation_length_m"]
    grid = np.arange(0, arc[-1] + 8 * smooth, smooth / 8)
    gain = np.exp(
        -((2 * np.pi * np.fft.fftfreq(len(grid), smooth / 8) * smooth) ** 2) / 4
    )
    gain *= assumed["placement_m"] / np.sqrt(np.mean(gain**2))
    errors, leakages = [], []
    for _ in range(builds):
        noise = np.fft.ifft(gain * np.fft.fft(random.normal(size=(3, len(grid))))).real
        points = coil.wire.points.copy()
        for former in [slice(None)] if loose is None else [loose, ~loose]:
            points[former] += random_warp(
                points[former], assumed["warp_m"], assumed["warp_length_m"], random
            )
        if loose is not None:
            centre, turn = (
                coil.layout.wound[1][1].centre,
                Rotation.from_rotvec(random.normal(0, assumed["tilt_rad"], 3)),
            )
            points[loose] = (
                turn.apply(points[loose] - centre)
                + centre
                + random.normal(0, assumed["offset_m"], 3)
            )
        points += np.column_stack([np.interp(arc, grid, axis) for axis in noise])
        field = rebuilt(coil, points).field(np.vstack([inside, outside]))
        errors.append(norm(field[: len(inside)] - coil.wanted.field(inside)).max())
        leakages.append(norm(field[len(inside) :]).max(initial=0))
    return np.array([errors, leakages]) / coil.report["field_scale_T"]


def flawless(coil):
    """The coil with its own field as the wish, so that only building can go wrong."""
    wanted = WantedField(terms=(coil,))
    return replace(coil, wanted=wanted, report=coil.report | {"field_error": 0.0})


def agree(figures, errors):
    return (figures["as_built_error"], figures["as_built_error_95"]) == pytest.approx(
        tuple(np.quantile(errors, [0.5, 0.95])), rel=0.2
    )


@pytest.mark.parametrize(
    "tolerance",
    [
        {},
        {"placement": 0, "offset": 5e-4, "tilt": 0},
        {"placement": 0, "warp": 1e-4},
        {"placement": 1e-5, "tilt": "0.1 deg"},
    ],
)
def test_sphere_against_displaced_wires(sphere_coil, tolerance):
    coil = flawless(sphere_coil)
    figures = estimate(coil, **tolerance)
    errors, leakages = monte_carlo(
        coil, figures["tolerances"], loose=norm(coil.wire.points) > 0.125
    )
    assert agree(figures, errors)
    assert figures["as_built_leakage"] == pytest.approx(np.median(leakages), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("smooth", [0.01, 0.07, 30])
def test_tube_against_displaced_wires(tube, smooth):
    figures = estimate(flawless(tube), correlation_length=smooth, warp=0)
    assert agree(figures, monte_carlo(flawless(tube), figures["tolerances"])[0])


@pytest.mark.slow
def test_plates_against_displaced_wires(plates_coil):
    coil = flawless(plates_coil)
    figures = estimate(coil)
    assert agree(
        figures,
        monte_carlo(coil, figures["tolerances"], loose=coil.wire.points[:, 2] > 0)[0],
    )


@pytest.mark.slow
def test_shielded_sphere_against_displaced_wires(shielded_coil):
    figures = estimate(flawless(shielded_coil), offset=0, tilt=0)
    assert agree(
        figures,
        monte_carlo(flawless(shielded_coil), figures["tolerances"], builds=60)[0],
    )


def test_design_error_is_included(sphere_coil):
    figures = estimate(sphere_coil, placement=2e-4)
    errors = monte_carlo(
        sphere_coil, figures["tolerances"], loose=norm(sphere_coil.wire.points) > 0.125
    )[0]
    assert agree(figures, errors)
    perfect = estimate(sphere_coil, placement=0)
    assert perfect["as_built_error_95"] == pytest.approx(
        sphere_coil.report["field_error"]
    )
    assert perfect["as_built_leakage"] == pytest.approx(sphere_coil.report["leakage"])
    assert perfect["dominant_error"] == "design"


def test_response_to_a_moved_shield(shielded_coil):
    coil, points = shielded_coil, shielded_coil.layout.region.sample(30)[0]
    response = Response(coil, Formers.of(coil), points)
    layout = replace(
        coil.layout, outer=replace(coil.layout.outer, position=np.array([1e-4, 0, 0]))
    )
    change = replace(coil, layout=layout).field(points) - coil.field(points)
    assert norm(1e-4 * response.offsets()[0] - change).max() < 0.05 * norm(change).max()
    # Turning a spherical shield does nothing.
    assert norm(response.tilts()).max() < 1e-3 * coil.report["field_scale_T"]


def test_moving_one_helmholtz_coil(helmholtz_coil):
    response = Response(helmholtz_coil, Formers.of(helmholtz_coil), np.zeros((1, 3)))
    central = helmholtz_coil.report["field_scale_T"]
    assert abs(response.offsets()[2, 0, 2]) == pytest.approx(
        0.6 * central / 0.1, rel=0.01
    )
    assert helmholtz_coil.report["as_built_leakage"] == pytest.approx(
        helmholtz_coil.report["leakage"], rel=0.01
    )


@pytest.mark.parametrize(("kind", "power"), [("helmholtz", 1), ("gradient-pair", 2)])
def test_expansion_weakens_a_field_as_its_degree_says(kind, power):
    tolerance = Tolerance(placement=0, temperature_change="10 K", expansion="23 ppm/K")
    report = streamcoil.design(
        Spec(classical=Classical(kind=kind, radius=0.1), tolerance=tolerance)
    ).report
    assert report["as_built_error_by_cause"]["temperature"] == pytest.approx(
        power * 230e-6, rel=0.03
    )
    assert "+10 K at 23 ppm/K" in summary(report)


@pytest.mark.parametrize("others", [{}, {"tilt": 1e-4}])
def test_the_placement_needed_meets_the_goal(sphere_coil, others):
    goal = 2 * sphere_coil.report["field_error"]
    figures = estimate(sphere_coil, goal=goal, placement=0.003, **others)
    assert "needs placement within" in figures["warnings"][0]
    again = estimate(sphere_coil, placement=figures["placement_needed_m"], **others)
    assert again["as_built_error"] == pytest.approx(goal, rel=0.01)


def test_adjusting_the_current_removes_an_even_expansion(sphere_coil):
    figures = estimate(flawless(sphere_coil), placement=0, temperature_change=10)
    assert figures["as_built_error"] == pytest.approx(170e-6, rel=0.05)
    assert figures["as_built_error_adjusted"] < 0.05 * figures["as_built_error"]


def test_a_goal_below_the_design_error_cannot_be_met(sphere_coil):
    figures = estimate(sphere_coil, goal=sphere_coil.report["field_error"] / 2)
    assert figures["placement_needed_m"] is None
    assert "No placement" in figures["warnings"][0]


def test_tolerances_that_cannot_be_honoured_are_named(tube):
    assert "only one" in estimate(tube, offset=1e-4)["warnings"][0]
    assert "only rough" in estimate(tube, placement=0.02)["warnings"][0]


def test_fine_roughness_averages_out_as_a_square_root(tube):
    fine, finer = (estimate(tube, correlation_length=smooth) for smooth in (1e-4, 1e-6))
    ratio = (
        fine["as_built_error_by_cause"]["placement"]
        / finer["as_built_error_by_cause"]["placement"]
    )
    assert ratio == pytest.approx(10, rel=0.1)


def test_defaults_follow_the_size_and_are_stated():
    pairs = [Classical(kind="helmholtz", radius=r, current=r) for r in (0.01, 1)]
    small, large = (streamcoil.design(Spec(classical=pair)) for pair in pairs)
    assert small.report["as_built_error_by_cause"] == pytest.approx(
        large.report["as_built_error_by_cause"], rel=0.02
    )
    assert (
        "wire placed to 1 mm rms, smooth over 700 mm; "
        "formers warped by 1 mm over 700 mm; "
        "formers aligned to 1 mm, 1 mrad" in str(large)
    )


def test_the_estimate_repeats(sphere_coil):
    assert (
        estimate(sphere_coil)["as_built_error"] == sphere_coil.report["as_built_error"]
    )
