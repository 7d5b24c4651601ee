"""Kits that are cut from sheet: their panels, connectors and paper templates."""

import csv
import io
import re
import zlib
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
from kits import Kit

from streamcoil.support.errors import InputError

from designs import ball, box, design

pytestmark = pytest.mark.slow

POINTS_PER_MM = 72 / 25.4


@pytest.fixture(scope="module")
def room():
    tables = {
        "target": box(1.0, 0.9, 0.8),
        "return": {"boundary": "open"},
        "region": ball(0.2),
    }
    return design(tables, turns=10, wire_diameter=2e-3)


@pytest.fixture(scope="module")
def kit(room, tmp_path_factory):
    path = tmp_path_factory.mktemp("room") / "kit.zip"
    room.export(path, "kit", panel="600x1200mm", door="+x,400x700mm,100mm")
    return Kit(path)


def layers_of(kit, panel):
    document = ezdxf.read(io.StringIO(kit.files[panel["file"]].decode()))
    layers = {"GROOVE": [], "MARKS": []}
    for line in document.modelspace().query("LWPOLYLINE"):
        layers.setdefault(line.dxf.layer, []).append(np.array(line.get_points("xy")))
    return layers


def in_coil(panel, places):
    """Points (n, 3) mm of the winding surface, from places (n, 2) mm in a drawing."""
    transform = np.array(panel["transform"])
    return np.asarray(places) @ transform[:3, :2].T + transform[:3, 3]


def pages_of(pdf):
    """The size in mm of a PDF file's pages, and the lines (n, 2) mm on each."""
    size = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf).groups()
    pages = []
    for stream in re.findall(rb"stream\n(.*?)\nendstream", pdf, re.DOTALL):
        text = zlib.decompress(stream).decode("latin-1")
        if "DeviceRGB" not in text:  # a letter of the font
            continue
        lines = []
        for x, y, verb in re.findall(r"^(\S+) (\S+) ([ml])$", text, re.MULTILINE):
            lines += [[]] * (verb == "m")
            lines[-1] = [*lines[-1], (float(x), float(y))]
        pages.append([np.array(line) / POINTS_PER_MM for line in lines[1:]])
    return np.array(size, float) / POINTS_PER_MM, pages


def length(lines):
    return sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)


def test_the_panels_fit_the_sheet_and_make_the_whole_box(kit):
    sizes = np.array([panel["size"] for panel in kit.manifest["panels"]])
    assert (np.sort(sizes[:, :2]) <= [600, 1200]).all()
    (thickness,) = set(sizes[:, 2])
    assert thickness == 12

    outer = np.array([1000, 900, 800]) + 2 * 1.4
    shell = outer.prod() - (outer - 2 * thickness).prod()
    assert sizes.prod(axis=1).sum() == pytest.approx(shell, rel=1e-3)


def test_the_door_is_one_panel_where_it_was_asked_for(kit):
    (door,) = [each for each in kit.manifest["panels"] if "door" in each["name"]]
    assert door["size"][:2] == pytest.approx([400, 700])
    assert in_coil(door, [200, 0]) == pytest.approx([500, 100, -401.4 + 12])


def test_the_grooves_lie_on_the_wire(room, kit):
    wire = 1e3 * room.wire.points
    starts, steps = wire[:-1], np.diff(wire, axis=0)
    drawn = 0
    for panel in kit.manifest["panels"]:
        grooves = layers_of(kit, panel)["GROOVE"]
        drawn += length(grooves)
        for line in grooves:
            offsets = in_coil(panel, line[len(line) // 2]) - starts
            shares = (offsets * steps).sum(1) / (steps * steps).sum(1)
            misses = offsets - shares.clip(0, 1)[:, None] * steps
            assert np.linalg.norm(misses, axis=1).min() < 0.02
    on_edges = float(re.search(r"([\d.]+) m of the wire", kit.page)[1])
    turns = room.report["length_by_part_m"]["target"]
    assert drawn / 1e3 + on_edges == pytest.approx(turns, rel=0.02)
    assert on_edges < 0.1 * turns


def test_the_connectors_chain_the_panels_along_the_wire(room, kit):
    rows = list(csv.DictReader(io.StringIO(kit.files["connectors.csv"].decode())))
    gaps = [one["to_panel"] != other["from_panel"] for one, other in pairwise(rows)]
    assert sum(gaps) == 1  # where the jumper goes from lid to lid

    panels = {panel["number"]: panel for panel in kit.manifest["panels"]}
    wire = room.wire.points
    arc = np.r_[0, np.cumsum(np.linalg.norm(np.diff(wire, axis=0), axis=1))]
    for row in rows:
        point = np.array([row[f"{axis}_mm"] for axis in "xyz"], float)
        on_wire = [np.interp(float(row["along_wire_m"]), arc, x) for x in wire.T]
        assert point == pytest.approx(1e3 * np.array(on_wire), abs=0.6)
        for end in ("from", "to"):
            panel = panels[row[f"{end}_panel"]]
            place = np.array([row[f"{end}_x_mm"], row[f"{end}_y_mm"]], float)
            assert np.linalg.norm(in_coil(panel, place) - point) < 12
            assert (place > -0.02).all() and (
                place < np.add(panel["size"][:2], 0.02)
            ).all()

    # Each turn that passes the door goes in at one side and out at the other.
    (door,) = [name for name, each in panels.items() if "door" in each["name"]]
    on_side = (wire[1:, 0] > 0.4999) & (wire[1:, 2] < 0.31) & (wire[1:, 2] > -0.389)
    passes = np.sum(on_side & (np.diff(np.sign(wire[:, 1] - 0.1)) != 0))
    entries = sum(row["to_panel"] == door for row in rows)
    assert 3 < passes <= entries <= passes + 1  # one may cut a corner


@pytest.mark.parametrize(
    ("paper", "size"), [("A4", (210, 297)), ("letter", (215.9, 279.4))]
)
def test_tiled_pages_hold_the_whole_wire_at_true_scale(
    tube_coil, tmp_path, paper, size
):
    path = tmp_path / "template.pdf"
    tube_coil.export(path, "template", paper=paper)
    found, pages = pages_of(path.read_bytes())
    assert found == pytest.approx(size, abs=0.01)

    total = 0
    for *drawn, bar in pages:
        assert np.ptp(bar[:, 0]) == pytest.approx(50, abs=1e-3)
        drawn, crosses = drawn[:-8], np.mean(drawn[-8:], axis=1)
        low, high = crosses.min(axis=0), crosses.max(axis=0)
        assert (low > 10).all() and (high < np.subtract(size, 10)).all()
        for line in drawn:
            fine = np.linspace(line[:-1], line[1:], 41)
            middles = (fine[1:] + fine[:-1]) / 2
            between = ((low - 0.01 < middles) & (middles < high + 0.01)).all(axis=2)
            total += np.linalg.norm(np.diff(fine, axis=0), axis=2)[between].sum()

    tube_coil.export(tmp_path / "template.dxf", "template")
    whole = ezdxf.readfile(tmp_path / "template.dxf").modelspace().query("LWPOLYLINE")
    assert total == pytest.approx(length(x.get_points("xy") for x in whole), rel=0.05)
    tube_coil.export(path, "template")  # it is known for one of ours


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"door": "+y,0.9x0.7m,0.2m"}, "door: expected it within its side"),
        ({"door": "+y,0.7x0.7m", "panel": "0.6x1m"}, "can be cut from a sheet of 600"),
        ({"panel": "30x30mm"}, "panel: expected at most 400 to a side"),
    ],
)
def test_bad_doors_and_sheets_are_named(room, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        room.export(tmp_path / "kit.zip", "kit", **options)


def test_a_room_is_not_printed_even_if_only_a_bed_is_given(room, tmp_path):
    said = str(room.export(tmp_path / "kit.zip", "kit", bed="250x210x210mm"))
    assert "6 panels to cut from sheets of 1220 × 2440 mm" in said
