"""streamcoil design: what it leaves, and how it refuses bad input."""

import errno
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import streamcoil
from streamcoil.cli import main

SPHERES = """
[target]
shape = "sphere"
radius = "100 mm"
[return]
shape = "sphere"
radius = "150 mm"
[field]
uniform = [0, 0, "100 uT"]
[winding]
turns = 6
tune = false
[mesh]
refinement = 0.5
"""
TUBE = """
[[surface]]
shape = "tube"
radius = "100 mm"
length = "300 mm"
[region]
shape = "sphere"
radius = "40 mm"
[field]
uniform = [0, 0, "100 uT"]
[winding]
turns = 6
"""


def winding(lines):
    return SPHERES.replace("turns = 6", lines)


def region(radius, z=0):
    return (
        SPHERES
        + f'[region]\nshape = "sphere"\nradius = {radius}\nposition = [0, 0, {z}]'
    )


BAD = {
    "Target touches": (
        SPHERES.replace('"100 mm"', "0.1\nposition = [0.05, 0, 0]"),
        "target: expected it inside the return",
        "touches",
    ),
    "Target leaves": (
        SPHERES.replace('"100 mm"', "0.1\nposition = [0.07, 0, 0]"),
        "target:",
        "sticks out of it by 20 mm",
    ),
    "Target too large": (SPHERES.replace('"100 mm"', "100"), "target:", "sticks out"),
    "Return too large": (
        SPHERES.replace('"150 mm"', "15"),
        "return:",
        "check the units",
    ),
    "region too large": (
        region(0.12),
        "region: expected it inside the target",
        "20 mm",
    ),
    "region elsewhere": (region(0.01, 1), "region:", "sticks out"),
    "zero field": (SPHERES.replace('"100 uT"', "0"), "field", "zero"),
    "misspelt key": (winding("turn = 6"), "winding.turn", "did you mean 'turns'"),
    "wrong unit": (SPHERES.replace("100 uT", "100 mm"), "field.uniform", "100 mm"),
    "NaN": (SPHERES.replace('"100 mm"', "nan"), "target.radius", "nan"),
    "no turns": (winding("turns = 0"), "winding.turns", "got 0"),
    "absurd turns": (winding("turns = 1e9"), "winding.turns", "2000"),
    "absurd current": (winding('current = "1 uA"'), "winding.current", "turns"),
    "wire like the coil": (
        winding("turns = 6\nwire_diameter = 0.5"),
        "winding.wire_diameter",
        "got 500 mm",
    ),
    "turns that cannot fit": (
        winding("turns = 900\nwire_diameter = 1e-3"),
        "winding.wire_diameter",
        "wider than",
    ),
    "wire too thick": (
        winding("turns = 100\nwire_diameter = 3e-3"),
        "winding.wire_diameter",
        "would fit",
    ),
    "port too large": (
        SPHERES + "[[port]]\ndirection = [1, 0, 0]\nradius = 0.2",
        "port 1",
        "room to wind",
    ),
    "region touches a surface": (
        TUBE.replace('"40 mm"', '"100 mm"'),
        "region:",
        "touch",
    ),
    "region cuts a surface": (
        TUBE.replace('"40 mm"', '"120 mm"'),
        "region:",
        "passes through",
    ),
    "not TOML": ("[target", "coil.toml", "TOML"),
}


def run(*arguments):
    return CliRunner().invoke(
        main, [str(word) for word in arguments], catch_exceptions=False
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    """The folder of a successful run, and what that run printed."""
    home = tmp_path_factory.mktemp("command")
    (home / "coil.toml").write_text(SPHERES)
    return home / "out", run("design", home / "coil.toml", "-o", home / "out")


def test_a_good_design_leaves_a_result_and_a_summary(earlier):
    folder, outcome = earlier
    assert outcome.exit_code == 0
    assert {"wire.csv", "report.json", "winding.png", "report.html"} <= contents(
        folder
    ).keys()
    assert (folder / "wire.csv").read_text().startswith("x_m,y_m,z_m,part\n")
    assert {"format_version", "current_A", "field_error", "leakage"} <= json.loads(
        contents(folder)["report.json"]
    ).keys()
    assert outcome.stdout.startswith(str(streamcoil.load(folder)))
    assert "solving the Return" in outcome.stderr
    assert sorted(path.name for path in folder.parent.iterdir()) == ["coil.toml", "out"]


@pytest.mark.parametrize("fault", BAD)
def test_bad_input_exits_with_2_names_its_cause_and_spares_the_earlier_result(
    earlier, tmp_path, fault
):
    (text, *phrases), before = BAD[fault], contents(earlier[0])
    (tmp_path / "coil.toml").write_text(text)
    outcome = run("design", tmp_path / "coil.toml", "-o", earlier[0])
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    for phrase in phrases:
        assert phrase in outcome.stderr.partition("Error:")[2]
    assert contents(earlier[0]) == before


def test_a_foreign_file_in_the_way_is_found_before_any_solving(tmp_path):
    (tmp_path / "coil.toml").write_text(SPHERES)
    (tmp_path / "wire.csv").write_text("mine")
    outcome = run("design", tmp_path / "coil.toml", "-o", tmp_path)
    assert outcome.exit_code == 2
    assert outcome.stderr.startswith(f"Error: {tmp_path / 'wire.csv'}: exists")


def test_a_full_disk_exits_with_1(earlier, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(streamcoil, "design", lambda *_: streamcoil.load(earlier[0]))
    monkeypatch.setattr("pathlib.Path.write_text", full)
    outcome = run("design", earlier[0].parent / "coil.toml", "-o", tmp_path / "out")
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert "No space left" in outcome.stderr
    assert not list(tmp_path.iterdir())


def test_the_program_refuses_a_missing_file_without_a_traceback(tmp_path):
    command = [sys.executable, "-m", "streamcoil", "design", "absent.toml", "-o", "out"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert outcome.returncode == 2
    assert outcome.stderr.startswith("Error: absent.toml")
    assert "Traceback" not in outcome.stderr
    assert not list(tmp_path.iterdir())
