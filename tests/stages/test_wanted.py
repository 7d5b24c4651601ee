"""Coils for a profile on the axis, and for one component alone."""

import json
import re

import magpylib
import numpy as np
import pytest
from scipy.constants import mu_0

import streamcoil
from streamcoil.analysis.spectrum import residual_spectrum
from streamcoil.geometry.arrangement import build_layout
from streamcoil.spec import Cylinder, Field, Meshing, Spec, Sphere, Tube, Winding
from streamcoil.stages.remedies import profile_remedy, surfaces_remedy
from streamcoil.stages.wanted import wanted_field, with_region
from streamcoil.support.arrays import norm, sphere_points
from streamcoil.support.errors import InputError
from streamcoil.sweep import sweep

from designs import SPHERES

RADIUS = 0.02  # of the tube
HALF_LENGTH = 0.05  # of the solenoid whose field is the profile
AMPERE_TURNS = 60
Z = np.linspace(-0.08, 0.08, 41)
GOAL = 0.01
BALL = Sphere(radius=0.008)


def on_axis(z):
    return np.outer(z, [0, 0, 1])


def solenoid(z):
    ends = np.array([HALF_LENGTH - z, HALF_LENGTH + z])
    cosines = (ends / np.hypot(ends, RADIUS)).sum(axis=0)
    return mu_0 * AMPERE_TURNS / (4 * HALF_LENGTH) * cosines


def ramp(z):
    return 1e-3 * (1 + 2 * z)


def request(field, region=None, radius=RADIUS, length=0.24, **winding):
    return Spec(
        surfaces=[Tube(radius=radius, length=length)],
        region=region,
        field=field,
        winding=Winding(**{"turns": 30, "goal": GOAL, "wire_diameter": 4e-4} | winding),
        mesh=Meshing(refinement=0.6),
    )


def prepared(spec):
    spec = with_region(spec)
    layout = build_layout(spec)
    return layout, wanted_field(spec, layout)


def wire_field(coil, points):
    wire = magpylib.current.Polyline(current=coil.current, vertices=coil.wire.closed)
    return wire.getB(points)


def write_table(path):
    table = np.c_[Z, solenoid(Z)]
    np.savetxt(path, table, delimiter=",", header="z_m,Bz_T", comments="")
    return path


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The folder of a coil for a solenoid's profile. Its table is gone."""
    folder = tmp_path_factory.mktemp("profile")
    table = write_table(folder / "axis.csv")
    streamcoil.design(request(Field(axis=table))).save(folder / "coil")
    table.unlink()
    return folder / "coil"


@pytest.fixture(scope="module")
def coil(saved):
    return streamcoil.load(saved)


@pytest.mark.slow
def test_the_report_bounds_the_error_at_the_tables_points(coil):
    difference = wire_field(coil, on_axis(Z)) - on_axis(solenoid(Z))
    error = norm(difference).max() / solenoid(Z).max()
    assert 0.999 * error <= coil.report["field_error"] <= min(1.2 * error, GOAL)
    assert coil.report["axis_span_m"] == pytest.approx([Z[0], Z[-1]])
    assert coil.report["as_built_error"] < 2 * GOAL
    assert coil.report["warnings"] == []


@pytest.mark.slow
def test_a_solenoids_profile_gives_that_solenoid_in_plain_rings(coil):
    turns = coil.wire.points[coil.wire.on_surface]
    assert coil.current * coil.report["turns"] == pytest.approx(AMPERE_TURNS, rel=0.04)
    assert np.quantile(abs(turns[:, 2]), 0.5) == pytest.approx(HALF_LENGTH / 2, rel=0.1)

    length = coil.report["length_by_part_m"]["surface"]
    assert length == pytest.approx(2 * np.pi * RADIUS * coil.report["turns"], rel=0.05)
    assert coil.report["bridges"] == 1


@pytest.mark.slow
def test_the_change_off_the_axis_is_that_of_the_radial_field(coil):
    radius = coil.spec.region.radius
    steepest = abs(np.gradient(solenoid(Z), Z)).max()
    expected = radius / 2 * steepest / solenoid(Z).max()
    assert coil.report["off_axis_change"] == pytest.approx(expected, rel=0.2)


@pytest.mark.slow
def test_charts_spectrum_and_comparison_keep_to_the_axis(coil, saved):
    page = (saved / "report.html").read_text(encoding="utf-8")
    figures = json.loads(re.search('id="figures">(.*?)</script>', page)[1])
    assert [curve["name"] for curve in figures["axis"][0]["data"]] == ["made", "wanted"]
    assert figures["error"] == []

    z = np.linspace(Z[0], Z[-1], 300)
    error = wire_field(coil, on_axis(z)) - on_axis(solenoid(z))
    powers = np.polynomial.polynomial.polyfit(z, error[:, 2], 3)
    residual = residual_spectrum(coil).residual
    assert residual.glm[0, 0] == pytest.approx(powers[0], rel=0.05)

    (measured,) = streamcoil.compare({"profile": coil}).coils
    inner = abs(z) <= measured.radii[-1]
    largest = norm(error[inner]).max() / solenoid(Z).max()
    assert measured.errors[-1] == pytest.approx(largest, rel=0.05)


@pytest.mark.slow
def test_a_sweep_reverses_and_scales_a_profile(coil, tmp_path):
    spec = request(Field(axis=write_table(tmp_path / "axis.csv")))
    sweep(spec, {"field.axis.scale": [-3]}, tmp_path / "sweep", workers=1)
    (folder,) = (tmp_path / "sweep" / "designs").iterdir()
    reverse = streamcoil.load(folder)

    assert reverse.current == pytest.approx(3 * coil.current, rel=0.01)
    made = wire_field(reverse, on_axis(Z))[:, 2]
    assert made == pytest.approx(-3 * solenoid(Z), abs=3 * GOAL * solenoid(Z).max())


@pytest.mark.parametrize("field", [Field(axis=ramp), Field(Bz=norm)])
def test_a_sweep_refuses_functions(field, tmp_path):
    with pytest.raises(InputError, match="that a design file can hold"):
        sweep(request(field, BALL), {"winding.turns": [20]}, tmp_path)


@pytest.mark.slow
def test_a_step_says_how_close_it_comes_and_where():
    step = Field(axis=([-0.06, 0.02, 0.022, 0.06], [1e-3, 1e-3, 5e-4, 5e-4]))
    report = streamcoil.design(request(step, tune=False)).report
    (warning,) = report["warnings"]
    assert "misses the goal" in warning
    assert float(re.search(r"Near z = (\S+) mm", warning)[1]) == pytest.approx(
        21, abs=3
    )
    assert 0.05 < report["field_error"] < 0.3  # half the step would be 0.25


def test_the_remedy_for_a_profile_removes_its_cause():
    region = Cylinder(radius=0.002, length=0.2)

    def remedy(axis, **tube):
        spec = request(Field(axis=axis), region, **tube)
        return profile_remedy(*prepared(spec), GOAL)

    def steep(z):
        return 1e-3 * (2 + np.tanh((z + 0.03) / 0.005))

    assert "z = 100 mm, for which the surfaces end" in remedy(ramp, length=0.18)
    assert remedy(ramp) == ""
    assert re.search(r"Near z = -[23]\d.* narrower bore", remedy(steep))
    assert remedy(steep, radius=0.006) == ""


def test_a_region_that_asks_for_more_than_the_profile_says_is_warned_of():
    def warnings(field, radius, length):
        region = Cylinder(radius=radius, length=length)
        _, wanted = prepared(request(field, region, goal=1e-3))
        return " ".join(wanted.warnings)

    table = (Z, solenoid(Z))
    guide = Field(axis=table, gradient=np.diag([0.01, -0.01, 0]))
    assert "only from -80 mm to 80 mm" in warnings(Field(axis=table), 0.002, 0.2)
    assert warnings(Field(axis=table), 0.015, 0.1) == ""
    assert "too wide" in warnings(guide, 0.015, 0.1)
    assert warnings(guide, 0.002, 0.1) == ""


def test_a_function_is_asked_only_within_the_region():
    def half_circle(z):
        return np.sqrt(BALL.radius**2 * (1 + 1e-9) - z**2)

    _, wanted = prepared(request(Field(axis=half_circle), BALL))
    assert wanted.profile.z[[0, -1]] == pytest.approx([-BALL.radius, BALL.radius])


@pytest.mark.parametrize(
    ("field", "region", "message"),
    [
        (Field(axis=ramp), None, "region: this table is required"),
        (Field(axis=ramp), Sphere(radius=0.004, position=[0.01, 0, 0]), "by 6 mm"),
        (Field(axis=([1, 2], [1, 1])), BALL, "expected points in the region"),
        (Field(axis=([0, 500], [1, 1])), None, "check the unit of z"),
        (Field(Bz=lambda points: np.log(points[:, 0])), BALL, "Bz: expected finite"),
        (Field(By=lambda points: points), BALL, "By: expected a function from"),
        (Field(Bx=norm), BALL, "winding.weights: expected a weight above zero"),
    ],
)
def test_what_cannot_be_asked_is_refused(field, region, message):
    with pytest.raises(InputError, match=message):
        prepared(request(field, region, weights=[0, 1, 1]))


def test_a_closed_target_refuses_one_component():
    field = Field(Bz=norm)
    with pytest.raises(InputError, match=r"goes with \[\[surface\]\]"):
        streamcoil.design(Spec(**SPHERES, field=field, winding=Winding(turns=10)))


def test_the_least_possible_error_of_a_bowl_is_half_its_depth():
    """The nearest harmonic function to 1 + a r² in a ball is 1 + a R² / 2."""

    def bowl(points):
        return 1e-3 * (1 + 0.2 * (norm(points) / BALL.radius) ** 2)

    layout, wanted = prepared(request(Field(Bz=bowl), BALL))
    assert wanted.figures["least_possible_error"] == pytest.approx(0.1 / 1.2, rel=1e-3)
    assert "closer to it than 8.33 %" in wanted.notes[0]
    assert "Laplace" in surfaces_remedy(layout, wanted, 0.09)


def test_a_real_field_from_a_near_source_is_not_called_impossible():
    ring = magpylib.current.Circle(current=1, diameter=0.02)
    _, wanted = prepared(request(Field(Bx=lambda p: ring.getB(p)[:, 0]), BALL))
    assert wanted.figures["least_possible_error"] == 0
    assert wanted.notes == ()


@pytest.mark.slow
def test_one_component_alone_counts_and_is_saved_as_samples(tmp_path):
    slope = 0.01

    def gradient(points):
        """It is given only in the region, although the pictures go further."""
        inside = norm(points) <= 1.001 * BALL.radius
        return np.where(inside, slope * points[:, 0], np.nan)

    spec = request(Field(Bz=gradient), BALL, length=0.1, turns=12)
    streamcoil.design(spec).save(tmp_path)
    coil = streamcoil.load(tmp_path)
    report = coil.report

    points = BALL.radius * sphere_points(400)
    made = wire_field(coil, points)
    scale = slope * BALL.radius
    error = abs(made[:, 2] - gradient(points)).max() / scale
    assert report["weighted_error"] == pytest.approx(error, rel=0.1)
    assert report["field_error"] == report["weighted_error"] < GOAL
    assert abs(made[:, 0]).max() > 0.9 * scale  # as curl B = 0 demands
    assert report["as_built_error"] < 2 * GOAL
    assert report["linearity"] < 2 * GOAL
    efficiency = report["efficiency_T_per_mn_per_A"]
    assert efficiency == pytest.approx(slope / coil.current, rel=2 * GOAL)

    restored = coil.wanted.field(points)[:, 2]
    assert restored == pytest.approx(gradient(points), abs=1e-8 * scale)
    assert residual_spectrum(coil).sizes.max() < GOAL * scale
    assert streamcoil.compare({"x": coil}).coils[0].errors[-1] < GOAL
