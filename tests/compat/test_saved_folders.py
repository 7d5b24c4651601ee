"""Folders saved by a release keep opening. Those in tests/data are never rewritten."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import streamcoil
from streamcoil.storage.formats import FORMAT_VERSION
from streamcoil.storage.migrations import STEPS, surfaces_by_distance

KEPT = Path(__file__).parents[1] / "data"
FOLDERS = sorted(path for path in KEPT.glob("format-*") if path.is_dir())
every_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)


def test_every_format_has_a_sample_and_every_earlier_one_a_migration():
    assert sorted(STEPS) == list(range(1, FORMAT_VERSION))
    versions = {streamcoil.load(folder).report["format_version"] for folder in FOLDERS}
    assert versions == {*STEPS, FORMAT_VERSION}


@every_folder
def test_the_field_and_the_figures_are_those_that_were_saved(folder):
    coil = streamcoil.load(folder)
    table = np.loadtxt(f"{folder}-field.csv", delimiter=",", skiprows=1)
    assert_allclose(coil.field(table[:, :3]), table[:, 3:], rtol=0, atol=1e-12)

    saved = json.loads((folder / "report.json").read_bytes())
    del saved["sha256"]
    assert coil.report == saved
    assert "turns" in str(coil)
    resistance = coil.wire.conductor.resistance(coil.wire.length)
    assert resistance == pytest.approx(saved["resistance_ohm"])


@every_folder
def test_it_can_be_exported_compared_and_saved_in_the_present_format(folder, tmp_path):
    coil = streamcoil.load(folder)
    coil.export(tmp_path / "steps.csv", "steps")
    assert "old" in str(streamcoil.compare({"old": coil}))

    coil.save(tmp_path / "again")
    again = streamcoil.load(tmp_path / "again")
    assert again.report["format_version"] == FORMAT_VERSION
    assert again.wire.conductor == coil.wire.conductor
    assert_array_equal(again.wire.points, coil.wire.points)
    assert_array_equal(again.wire.surface_indices, coil.wire.surface_indices)


def test_format_1_learns_its_conductor_and_the_surface_of_each_stretch():
    wire = streamcoil.load(KEPT / "format-1-plates").wire
    assert wire.conductor.material.name == "aluminium"
    assert (wire.conductor.spacing, wire.conductor.layer_height) == (2e-3, 2e-3)

    held = wire.on_surface | (wire.parts == "bridge")
    assert "bridge" in wire.parts
    assert_array_equal(wire.surface_indices[held], wire.points[held, 2] > 0)
    assert (wire.surface_indices[~held] == -1).all()


@pytest.mark.parametrize("kind", ["ported_coil", "plates_coil"])
def test_the_migration_finds_what_a_new_wire_records(request, kind):
    coil = request.getfixturevalue(kind)
    found = surfaces_by_distance(coil.wire.points, coil.wire.parts, coil.layout)
    assert_array_equal(found, coil.wire.surface_indices)


def test_rounded_edges_and_a_trim_s_figures_come_back():
    rounded = streamcoil.load(KEPT / "format-4-rounded")
    on_turns = rounded.wire.points[rounded.wire.on_surface]
    assert abs(rounded.layout.target.signed_distance(on_turns)).max() < 1e-9
    assert rounded.layout.target.signed_distance(np.array([[0.1, 0, 0.1]])) > 0.005
    assert "Trimmed" in str(streamcoil.load(KEPT / "format-4-trim"))


def test_a_saved_set_opens_with_its_coils_and_figures():
    coils = streamcoil.load(KEPT / "set-format-4")
    saved = json.loads((KEPT / "set-format-4" / "set.json").read_bytes())
    assert list(coils) == ["z", "dz"]
    assert coils.report["mutual_inductance_H"] == saved["mutual_inductance_H"]
    helmholtz = 4e-7 * np.pi * 0.8**1.5 / 0.1
    assert coils.field([0, 0, 0], {"z": 1})[2] == pytest.approx(helmholtz, rel=1e-3)
