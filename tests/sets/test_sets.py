"""Sets of coils: apart, measured, saved, exported, swept and shimmed."""

import json
import re
from itertools import combinations

import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from numpy.linalg import norm
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from scipy.special import ellipe, ellipk

import streamcoil
from streamcoil.cli import main
from streamcoil.geometry.apart import distance_between
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.magnetics.inductance import mutual_inductance
from streamcoil.spec import spec_from_dict
from streamcoil.support.errors import InputError
from streamcoil.sweep import sweep

from designs import SPHERES, ball
from measures import assert_one_sound_wire, beads, circle, directions

DIAMETER = 1e-3
COARSE = {"region": ball(0.04), "mesh": {"refinement": 0.5}}
# The last two have their poles, and so their jumpers, on one line.
NESTED = (
    SPHERES
    | COARSE
    | {
        "stack": 0.006,
        "winding": {"turns": 12, "wire_diameter": DIAMETER, "goal": 2e-3},
        "coil": [
            {"name": "x", "field": {"uniform": [1e-4, 0, 0]}},
            {"name": "z", "field": {"uniform": [0, 0, 1e-4]}},
            {"name": "dz", "field": {"glm": [[1, 0, 1e-3]]}},
        ],
    }
)
PAIRS = {
    "stack": 0.03,
    "classical": {"kind": "helmholtz", "radius": 0.1, "turns": 2},
    "coil": [{"name": "inner"}, {"name": "outer"}],
}
CURRENTS = {"x": 0.3, "z": -0.7, "dz": 0.05}


@pytest.fixture(scope="module")
def nested(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets") / "nested"
    streamcoil.design(spec_from_dict(NESTED)).save(folder)
    return streamcoil.load(folder), folder


@pytest.fixture(scope="module")
def pairs():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("streamcoil.sets.teams.allowed_cores", lambda: 1)  # no children
        return streamcoil.design(spec_from_dict(PAIRS))


def assert_apart(coils):
    dense = [beads(coil.wire.points, DIAMETER / 5)[0] for coil in coils.values()]
    for one, other in combinations(dense, 2):
        gaps, _ = KDTree(one).query(other, distance_upper_bound=2 * DIAMETER)
        assert gaps.min() > DIAMETER


def maxwell_formula(a, b, distance):
    m = 4 * a * b / ((a + b) ** 2 + distance**2)
    k = np.sqrt(m)
    return MU0 * np.sqrt(a * b) * ((2 / k - k) * ellipk(m) - 2 / k * ellipe(m))


def write_map(path, coils, currents, noise=0.0):
    points = 0.04 * directions(60) * np.linspace(0.4, 1, 60)[:, None]
    field = sum(
        current / coils[name].current * coils[name].field(points)
        for name, current in currents.items()
    )
    field += np.random.default_rng(0).normal(0, noise, field.shape)
    np.savetxt(path, np.c_[points, field], header="x_m y_m z_m Bx_T By_T Bz_T")
    return path


@pytest.mark.parametrize(("b", "distance"), [(0.1, 0.004), (0.15, 0), (0.05, -0.3)])
def test_two_rings_couple_as_maxwell_says(b, distance):
    rings = circle(0.1), circle(b, distance, count=500)
    expected = maxwell_formula(0.1, b, distance)
    assert mutual_inductance(*rings) == pytest.approx(expected, rel=2e-4)
    reversed_ring = rings[1][::-1]
    assert mutual_inductance(reversed_ring, rings[0]) == pytest.approx(-expected, 2e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_distance_between_two_wires_is_exact(seed):
    walks = np.random.default_rng(seed).normal(0, 0.01, (2, 40, 3)).cumsum(axis=1)
    dense = [beads(walk, 2e-5)[0] for walk in walks]
    expected = KDTree(dense[0]).query(dense[1])[0].min()
    assert distance_between([walks[0]], [walks[1]])[0] == pytest.approx(
        expected, abs=2e-5
    )


def test_stacked_pairs_couple_as_their_rings_do(pairs):
    heights = [(0.05, 0.065), (0.05, -0.065)]
    expected = 2 * 4 * sum(maxwell_formula(0.1, 0.13, a - b) for a, b in heights)
    matrix = pairs.report["mutual_inductance_H"]
    assert matrix[0][1] == matrix[1][0] == pytest.approx(expected, rel=0.01)
    assert matrix[1][1] == pairs["outer"].report["inductance_H"]
    assert "nearly the same field" in pairs.report["notes"][0]


@pytest.mark.slow
def test_shields_add_to_the_coupling_as_a_spheres_image_does():
    """In an ideal sphere of radius R, a dipole m draws the field μ0 m / 4πR³."""
    radius = 0.8
    coils = streamcoil.design(spec_from_dict(PAIRS | {"shield": [ball(radius)]}))
    areas = [4 * np.pi * each**2 for each in (0.1, 0.13)]
    expected = MU0 * areas[0] * areas[1] / (4 * np.pi * radius**3)
    assert coils.report["shield_inductance_H"][0][1] == pytest.approx(
        expected, rel=0.03
    )


@pytest.mark.slow
def test_nested_coils_keep_apart_and_their_leads_leave_together(nested):
    coils, _ = nested
    assert coils.report["warnings"] == []
    assert_apart(coils)
    for coil in coils.values():
        assert_one_sound_wire(coil)
    terminals = np.array([coil.wire.points[0] for coil in coils.values()])
    assert norm(terminals, axis=1).min() > 0.17
    assert norm(terminals - terminals[0], axis=1).max() < 0.05


@pytest.mark.slow
def test_the_matrix_gives_each_coils_harmonic(nested):
    coils, _ = nested
    report = coils.report
    matrix = np.array(report["glm_per_ampere"]) * [c.current for c in coils.values()]
    rows = [report["glm_terms"].index(term) for term in ([0, 1], [0, 0], [1, 0])]
    assert_allclose(matrix[rows, range(3)], [1e-4, 1e-4, 1e-3], rtol=2e-3)
    assert report["condition_number"] == pytest.approx(1, abs=0.01)


@pytest.mark.slow
def test_stacked_plates_pass_nothing_through_each_other():
    plates = [
        {"shape": "plane", "size": [0.4, 0.4], "position": [0, 0, z]}
        for z in (-0.1, 0.1)
    ]
    tables = COARSE | {
        "surface": plates,
        "stack": 0.006,
        "winding": {"turns": 6, "wire_diameter": DIAMETER, "goal": 0.1},
        "coil": NESTED["coil"][:2],
    }
    coils = streamcoil.design(spec_from_dict(tables))
    assert_apart(coils)
    assert abs(coils["x"].wire.points[:, 2]).max() < 0.106 - DIAMETER
    assert coils.report["lead_spread_m"] < 0.01


def test_coils_on_one_surface_are_refused():
    with pytest.raises(InputError, match=r"coil z: .* from those of x.* stack = "):
        streamcoil.design(spec_from_dict(NESTED | {"stack": 1e-4}))


def test_a_saved_set_opens_and_a_changed_one_does_not(pairs, tmp_path):
    pairs.save(tmp_path / "set")
    (tmp_path / "set" / "mine.txt").write_text("kept")
    pairs.save(tmp_path / "set")
    assert (tmp_path / "set" / "mine.txt").exists()
    assert str(streamcoil.load(tmp_path / "set")) == str(pairs)
    assert streamcoil.load(tmp_path / "set" / "inner").current == pairs["inner"].current
    saved = json.loads((tmp_path / "set" / "set.json").read_text(encoding="utf-8"))
    assert saved["coils"] == ["inner", "outer"]

    with pytest.raises(InputError, match="not part of a streamcoil set"):
        pairs.save(tmp_path / "set" / "inner")
    with pytest.raises(InputError, match="not part of a streamcoil result"):
        pairs["inner"].save(tmp_path / "set")
    pairs["outer"].save(tmp_path / "set" / "inner")
    with pytest.raises(InputError, match="has changed since the set was saved"):
        streamcoil.load(tmp_path / "set")


@pytest.mark.slow
def test_a_former_has_holes_for_the_other_coils(nested, tmp_path):
    coils, _ = nested
    files = coils.export(tmp_path / "half.stl", "target-former", split="x", piece=2)
    assert [each.path.name for each in files] == [f"half-{name}.stl" for name in coils]
    half = trimesh.load(tmp_path / "half-z.stl")

    jumpers, _ = beads(coils["x"].wire.points[coils["x"].wire.parts == "jumper"], 2e-4)
    in_wall = jumpers[
        (abs(norm(jumpers, axis=1) - 0.104) < 3e-4) & (jumpers[:, 0] > 0.09)
    ]
    beside = in_wall + np.array([0, 0.005, 0])
    assert not half.contains(1e3 * in_wall).any()
    assert half.contains(1e3 * beside).all()


@pytest.mark.slow
def test_a_sweep_varies_every_coil_or_one(tmp_path):
    vary = {"classical.turns": [3], "coil[2].classical.current": [2], "stack": [0.04]}
    (row,) = sweep(spec_from_dict(PAIRS), vary, tmp_path)
    coils = streamcoil.load(tmp_path / row["folder"])
    assert [coil.spec.classical.turns for coil in coils.values()] == [3, 3]
    assert (row["current_A"], coils["inner"].current) == (2, 1)
    assert row["wire_length_m"] == pytest.approx(
        sum(c.wire.length for c in coils.values())
    )


@pytest.mark.slow
def test_shim_recovers_known_currents(nested, tmp_path):
    coils, folder = nested
    path = write_map(tmp_path / "map.txt", coils, CURRENTS, noise=1e-10)
    result = CliRunner().invoke(main, ["shim", str(folder), str(path)])
    header, *rows = [line.split(",") for line in result.stdout.splitlines()]
    assert header == ["coil", "current_A"]
    assert {name: -float(value) for name, value in rows} == pytest.approx(
        CURRENTS, 1e-4
    )
    after = re.search(r"After +(\d+) pT", result.stderr)
    assert float(after[1]) == pytest.approx(100 * 3**0.5, rel=0.1)  # the noise


@pytest.mark.slow
def test_shim_keeps_to_limits_and_to_what_the_map_sees(nested, tmp_path):
    coils, _ = nested
    path = write_map(tmp_path / "map.txt", coils, CURRENTS)
    held = streamcoil.shim(coils, path, limits={"z": "500 mA"})
    assert held.currents["z"] == pytest.approx(0.5)
    assert held.warnings == ("The limit holds back the current of z.",)
    point = [0.01, 0, 0.02]
    assert norm(coils.field(point, held.currents) + coils.field(point, CURRENTS)) > 1e-6

    only_z = streamcoil.spec.FieldMap(file=path, columns={"Bz": "Bz_T"})
    partial = streamcoil.shim(coils, only_z)
    assert partial.currents == pytest.approx({"x": 0, "z": 0.7, "dz": -0.05}, abs=1e-3)
    assert "does not determine the currents of x" in partial.warnings[0]


@pytest.mark.slow
def test_shim_of_a_frequency_map_leaves_the_magnets_field(nested, tmp_path):
    coils, _ = nested
    points = 0.035 * directions(80)
    strength = norm(coils.field(points, {"dz": 0.02}) + np.array([0, 0, 0.5]), axis=1)
    np.save(tmp_path / "points.npy", points)
    np.save(tmp_path / "hertz.npy", 42.576385e6 * strength)
    measured = streamcoil.spec.FieldMap(
        file=tmp_path / "hertz.npy",
        positions=tmp_path / "points.npy",
        columns={"f": 1},
        length_unit="m",
        field_unit="Hz",
        along="z",
    )
    found = streamcoil.shim(coils, measured)
    assert found.currents == pytest.approx({"x": 0, "z": 0, "dz": -0.02}, abs=1e-5)
    assert found.rms_after < 1e-3 * found.rms_before
