"""Every example runs, and does what it says."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

import streamcoil

EXAMPLES = Path(__file__).parents[2] / "examples"
# Those of the gallery are tested with their pages.
DESIGNS = [
    path
    for path in sorted(EXAMPLES.glob("*.toml"))
    if not (EXAMPLES.parent / f"docs/gallery/{path.stem}.md").exists()
]

# The largest error allowed in each design that has no goal of its own.
LIMITS = {"sphere": 2e-6, "lemon-apple": 1e-6, "helmholtz": 1e-2}

# Something that each script has to print. The papers' own values are tested with the
# classical coils.
PRINTS = {
    "bono_purpura": "0.7420704271",
    "vigoureux": "-0.054176",
    "snow_driscoll": "7.437",
    "lin_kaufmann": "k2 = 0.004450344",
}
# These have a test of their own.
OTHER_SCRIPTS = {
    "compare_classical",
    "crawford_straley",
    "helix_and_loops",
    "schematic",
    "trim_from_map",
    "zeeman_slower",
}


@pytest.fixture
def example(tmp_path, monkeypatch):
    """Gives the `main` function of a script, to be run in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(EXAMPLES / f"{name}.py"))["main"]


@pytest.mark.slow
@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: path.stem)
def test_design_meets_its_request(path):
    coil = streamcoil.design(path)
    report = coil.report
    error = report.get("weighted_error", report["field_error"])
    limit = coil.spec.winding.goal or LIMITS[path.stem]
    assert report["warnings"] == []
    assert error <= limit
    assert report["least_clearance_m"] > 0


@pytest.mark.slow
def test_linked_loops_improve_as_one_over_n_and_the_helix_faster(example, tmp_path):
    errors = example("helix_and_loops")(turns=(15, 30), refinement=1)
    loops = errors["linked loops"]
    helix = errors["helix"]
    assert loops[0] / loops[1] == pytest.approx(2, rel=0.15)
    assert helix[0] / helix[1] > 4
    assert helix[1] < loops[1] / 20
    assert (tmp_path / "helix-and-loops.png").stat().st_size > 5000


@pytest.mark.slow
def test_the_axial_current_twists_the_field_lines(example, tmp_path):
    plain, twisted = np.degrees(example("crawford_straley")())
    assert plain < 8
    assert 20 < twisted < 45
    assert len(list(tmp_path.glob("crawford-straley-*.png"))) == 2


@pytest.mark.slow
def test_the_sphere_leaks_less_than_the_classical_coils(example, capsys):
    example("compare_classical")()
    assert "least leakage             sphere >" in capsys.readouterr().out


@pytest.mark.slow
def test_the_slower_follows_its_profile(example):
    coil = example("zeeman_slower")()
    z = np.linspace(0, 0.35, 200)
    # 200 m/s falls to 50 m/s, and 1 m/s of Doppler shift is 91.6 µT of Zeeman shift.
    wanted = 2e-3 + 91.6e-6 * np.sqrt(200**2 - (200**2 - 50**2) * z / 0.35)
    made = coil.field(np.outer(z, [0, 0, 1]))[:, 2]
    assert abs(made - wanted).max() < 0.005 * wanted.max()
    assert coil.report["warnings"] == []


@pytest.mark.slow
def test_a_warped_sphere_is_trimmed_as_predicted(example):
    figures = example("trim_from_map")()
    assert figures["as built"] > 1e-3
    assert figures["with a real trim"] < 10e-6
    assert 1 / 2 < figures["predicted for this"] / figures["with a real trim"] < 2
    assert 1 / 2 < figures["predicted for that"] / figures["with a perfect trim"] < 2


def test_the_schematic_labels_every_part(example, tmp_path):
    figure = example("schematic")()
    words = {text.get_text() for text in figure.findobj(Text)}
    assert words >= {"Target", "Return", "region", "pole", "jumper", "bridge", "lead"}
    assert (tmp_path / "schematic.png").stat().st_size > 5000


@pytest.mark.parametrize("name", PRINTS)
def test_script_prints_its_result(name, example, capsys):
    example(name)()
    assert PRINTS[name] in capsys.readouterr().out


def test_no_script_goes_untested():
    scripts = {path.stem for path in EXAMPLES.glob("*.py")}
    assert scripts == {*PRINTS, *OTHER_SCRIPTS}
