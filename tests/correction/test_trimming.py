"""Trimming a built coil from its map. The warped sphere is among the examples."""

from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.linalg import norm
from scipy.spatial.transform import Rotation

import streamcoil
from streamcoil.cli import main
from streamcoil.correction.error_map import ErrorMap
from streamcoil.correction.maps import measurement_of
from streamcoil.spec import Classical, Spec, Sphere
from streamcoil.support.errors import InputError

from measures import directions


@pytest.fixture(scope="module")
def pair():
    classical = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
    return streamcoil.design(Spec(classical=classical, region=Sphere(radius=0.02)))


@pytest.fixture
def mapped(pair, tmp_path):
    def write(field, noise=0.0, count=300):
        points = streamcoil.points_to_measure(pair, count)
        readings = field(points) + np.random.default_rng(0).normal(0, noise, (count, 3))
        path = tmp_path / "map.txt"
        np.savetxt(path, np.c_[points, readings], header="x_m y_m z_m Bx_T By_T Bz_T")
        return path

    return write


def test_a_wrong_current_and_a_turned_coil_are_recognised(pair, mapped):
    turn = Rotation.from_rotvec([2e-3, -1e-3, 0])
    path = mapped(lambda points: 1.003 * turn.apply(pair.wanted.field(points)))
    found = ErrorMap.of(pair, measurement_of(path))
    adjusted, current, both, rotation = found.without_trim()
    assert current == pytest.approx(1 / 1.003, rel=1e-4)
    assert adjusted == pytest.approx(np.hypot(2e-3, 1e-3), rel=0.01)
    assert rotation == pytest.approx([-2e-3, 1e-3, 0], abs=1e-5)
    assert both < 1e-5


def test_the_predicted_effect_of_noise_is_what_the_fit_suffers(pair, mapped):
    def gradient(points):
        return pair.wanted.field(points) + 1e-6 * points * [-0.5, -0.5, 1]

    found = ErrorMap.of(pair, measurement_of(mapped(gradient, noise=1e-9)))
    assert found.fit.harmonics.degree == 1
    assert found.scatter == pytest.approx(1e-9, rel=0.1)
    true = gradient(found.points) - pair.wanted.field(found.points)
    suffered = norm(found.error - found.relative(true), axis=1).max()
    assert 1 / 2 < found.doubts(0)["noise"] / suffered < 2
    # In this gradient, a probe that is 0.5 mm off reads 0.35 nT wrong.
    doubts = found.doubts(5e-4)
    ratio = doubts["probe positions"] / np.hypot(
        doubts["noise"], doubts["probe positions"]
    )
    assert ratio == pytest.approx(0.354, rel=0.15)


@pytest.mark.slow
def test_a_classical_coil_is_trimmed_from_one_supply(pair, mapped):
    sheared = pair.wire.points + 3e-3 * pair.wire.points[:, [2, 0, 1]] * [1, 0, 1]
    built = replace(pair, wire=replace(pair.wire, points=sheared))
    trim = streamcoil.trim(pair, mapped(built.field, noise=1e-10), turns=12)
    figures = trim.report["trim"]

    points = 0.02 * directions(300)
    left = built.field(points) + trim.field(points) - pair.wanted.field(points)
    error = norm(left, axis=1).max() / pair.report["field_scale_T"]
    assert error < figures["measured_error"] / 8
    assert 1 / 2 < figures["predicted_error_if_perfect"] / error < 2

    branch = figures["divider_ohm"] + trim.report["resistance_ohm"]
    share = pair.report["resistance_ohm"] / (pair.report["resistance_ohm"] + branch)
    assert share * figures["supply_current_A"] == pytest.approx(trim.current)


def test_a_map_of_something_else_is_refused(pair, mapped):
    with pytest.raises(
        InputError, match="expected the built coil's whole field at 1 A"
    ):
        streamcoil.trim(pair, mapped(lambda points: -pair.field(points)))


def test_the_command_lists_points_and_names_its_flags(pair, tmp_path):
    def run(*words):
        return CliRunner().invoke(
            main, ["trim", str(tmp_path / "pair"), *map(str, words)]
        )

    pair.save(tmp_path / "pair")
    points = np.loadtxt(
        run("--points", 50).stdout.splitlines(), delimiter=",", skiprows=1
    )
    assert points.shape == (50, 3)
    assert norm(points, axis=1).max() == pytest.approx(20, rel=1e-4)

    path = tmp_path / "map.csv"
    path.write_text("x,y,z,a,b,c\n1,2,3,4,5,6\n")
    assert (
        "--columns x=1,y=2,z=3,Bx=4,By=5,Bz=6" in run(path, "-o", tmp_path / "t").stderr
    )
    assert (
        "--length-unit" in run(path, "-o", tmp_path / "t", "--columns", "Bz=c").stderr
    )
    assert "holds the main coil" in run(path, "-o", tmp_path / "pair").stderr
