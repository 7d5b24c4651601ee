"""Maps as instruments and solvers save them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from streamcoil.support.errors import InputError
from streamcoil.tables import read_map

POINTS = np.array([[1, 2, 3], [4, 2, 3]]) * 1e-3
FIELD = np.array([[4, 5, 6], [7, 8, 9]]) * 1e-3
ROWS = "1 2 3 4 5 6\n4 2 3 7 8 9\n"
COMMAS = ROWS.replace(" ", ",")
COMSOL = "% Model: a.mph\n% Nodes: 2\n% Length unit: mm\n"
UNITS = {"length_unit": "mm", "field_unit": "mT"}
OPERA = (
    "2 1 1 2\n1 X [{0}]\n2 Y [{0}]\n3 Z [{0}]\n4 BX [{1}]\n5 BY [{1}]\n6 BZ [{1}]\n0\n"
)


def comsol(coordinate="{}", component="mf.B{} (mT)"):
    headings = [form.format(axis) for form in (coordinate, component) for axis in "xyz"]
    return f"{COMSOL}% {'  '.join(headings)}\n{ROWS}"


LAYOUTS = {
    "COMSOL, real parts": (comsol(component="real(mf.B{}) (mT)"), {}),
    "COMSOL, mirrored": (comsol(coordinate="mir1{}"), {}),
    "COMSOL, swept": (comsol(component="mf.B{} (mT) @ 1: I=1 A, d=2"), {}),
    "COMSOL, grid": (
        f"{COMSOL}% Grid\n1 4\n2\n3\n% Data\n% mf.Bx (mT)\n4 7\n"
        "% Data\n% mf.By (mT)\n5 8\n% Data\n% mf.Bz (mT)\n6 9\n",
        {},
    ),
    "Opera": (OPERA.format("MM", "MT") + ROWS, {}),
    "Opera, the model's units": (OPERA.format("LENGU", "FLUXU") + ROWS, UNITS),
    "Ansys": (
        'Grid Output Min: [1mm 2mm 3mm]\nX, Y, Z, Vector data "B_Vector"\n'
        "1e-3 2e-3 3e-3  4e-3 5e-3 6e-3\n4e-3 2e-3 3e-3  7e-3 8e-3 9e-3\n",
        {},
    ),
    "CST": (
        " x [mm]  y [mm]  z [mm]  xRe [V.s/m^2]  yRe [V.s/m^2]  zRe [V.s/m^2]\n------\n"
        "1 2 3 4e-3 5e-3 6e-3\n4 2 3 7e-3 8e-3 9e-3\n",
        {},
    ),
    "a meter": (
        "Probe,3\n\nX,Y,Z,x axis (mT),y axis (mT),z axis (mT)\n" + COMMAS,
        UNITS,
    ),
    "by heading": (
        "posA (mm),posB (mm),z_mm,U [mT],V_mT,W\n" + COMMAS,
        {"columns": {"x": "posa", "y": "posB", "Bx": "U", "By": "V_mT", "Bz": 6}}
        | UNITS,
    ),
    "by number": (
        "% then the field out of phase\n" + ROWS.replace("\n", " 0 0 0\n"),
        {"columns": {"Bx": 4, "By": 5, "Bz": 6}} | UNITS,
    ),
    "units in cells": (
        "x,y,z,Bx,By,Bz\n1 mm,2mm,0.3 cm,4 mT,5000 uT,60 G\n"
        "4 mm,2mm,3 mm,7 mT,8 mT,9mT\n",
        {},
    ),
    "units between spaces": (
        "x y z Bx By Bz\n1 mm 2 mm 3 mm 4 mT 5 mT 6 mT\n"
        "4 mm 2 mm 3 mm 7 mT 8 mT 9 mT\n",
        {},
    ),
    "a note of two lines": (
        'x,y,z,Bx,By,Bz,note\n1,2,3,4,5,6,"door\nopen, 2"\n4,2,3,7,8,9,\n',
        UNITS,
    ),
}


def assert_is_the_table(table):
    assert_allclose(table.points, POINTS)
    assert_allclose(np.column_stack(list(table.readings.values())), FIELD)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_numbers(tmp_path, name):
    text, keys = LAYOUTS[name]
    (tmp_path / "map.txt").write_text(text, encoding="utf-8")
    assert_is_the_table(read_map(tmp_path / "map.txt", **keys))


@pytest.mark.parametrize(
    ("note", "encoding"), [("測定ー", "shift_jis"), ("für", "cp437")]
)
def test_a_note_in_a_legacy_code_page_does_no_harm(tmp_path, note, encoding):
    (tmp_path / "map.txt").write_text(f"# {note}\nx y z Bx By Bz\n{ROWS}", encoding)
    assert_is_the_table(read_map(tmp_path / "map.txt", **UNITS))


def test_arrays_and_positions_in_a_second_file(tmp_path):
    np.save(tmp_path / "whole.npy", 1e3 * np.c_[POINTS, FIELD])
    np.save(tmp_path / "grid.npy", 1e3 * FIELD.reshape(2, 1, 1, 3))
    (tmp_path / "places.csv").write_text("z;y;x\n3;2;1\n3;2;4\n")
    assert_is_the_table(read_map(tmp_path / "whole.npy", **UNITS))
    places = tmp_path / "places.csv"
    assert_is_the_table(read_map(tmp_path / "grid.npy", positions=places, **UNITS))

    np.save(tmp_path / "short.npy", FIELD[:1])
    with pytest.raises(InputError, match="a position for each of the 1 rows"):
        read_map(tmp_path / "short.npy", positions=places, **UNITS)
    np.save(tmp_path / "objects.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(InputError, match="cannot be read"):
        read_map(tmp_path / "objects.npy", **UNITS)


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [("By (uT)", "By", 4e-6), ("|B| (mT)", "B", 4e-3), ("frequency [kHz]", "f", 4e3)],
)
def test_a_map_of_one_quantity(tmp_path, heading, name, value):
    (tmp_path / "map.csv").write_text(f"x_m,y_m,z_m,{heading}\n1,2,3,4\n")
    assert read_map(tmp_path / "map.csv").readings == {name: pytest.approx([value])}


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        (
            "a,b,c,U,V,W\n" + COMMAS,
            None,
            r"1 'a', .* 6 'W'.* "
            r"columns = \{x = 1, y = 2, z = 3, Bx = 4, By = 5, Bz = 6\}",
        ),
        (ROWS.replace("\n", " 0\n"), None, "7 columns without headings"),
        (
            "x,y,z,U,V,W\n" + COMMAS,
            {"Bx": "U", "By": "Q"},
            "column 'Q' for By, got none",
        ),
        ("x,y,z,U,V,W\n" + COMMAS, {"Bx": 3}, "a column of its own"),
        ('X, Y, Z, Vector data "H_Vector"\n' + ROWS, None, "4 'data 1'"),
        ("x y z Bx By Bz\n1 2 3 1+2i 5 6\n", None, "export the real part"),
        ("% Grid\n1 4\n2\n3\n% Data\n% mf.Bx (mT)\n4\n", None, "2 × 1 × 1 values"),
    ],
)
def test_what_is_unknown_is_named(tmp_path, text, columns, message):
    (tmp_path / "map.txt").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_map(tmp_path / "map.txt", columns=columns, **UNITS)
