"""Printed kits, read back from their archives and put together again."""

import base64
import io
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from kits import Kit, assert_printable, rings, seating, whole
from manifold3d import Manifold
from PIL import Image

import streamcoil
from streamcoil.spec import spec_from_dict
from streamcoil.support.errors import InputError

from designs import ball, design, nested

pytestmark = pytest.mark.slow

SMALL = {"region": ball(0.01)}
WIRE = {"turns": 8, "wire_diameter": 1e-3}
SLICER = (
    "prusa-slicer --info --export-gcode --dont-arrange --nozzle-diameter 0.4 "
    "--bed-shape 0x0,250x0,250x210,0x210 --max-print-height 210 "
    "--layer-height 0.3 --first-layer-height 0.3"
)


def cylinder(radius, length, **keys):
    return {"shape": "cylinder", "radius": radius, "length": length} | keys


def kit_of(coil, folder, **options):
    exported = coil.export(folder / "kit.zip", "kit", **options)
    kit = Kit(folder / "kit.zip")
    kit.said = str(exported[0] if isinstance(exported, list) else exported)
    return kit


def assert_sound(kit, *coils):
    assert_printable(kit)
    assert kit.largest_overlap()[0] < 1e-3
    for coil in coils:
        pinched, loose = seating(kit, coil)
        assert pinched == 0
        assert loose < 0.01  # where it passes a hole


@pytest.fixture(scope="module")
def spheres():
    return design(nested(ball(0.03), ball(0.045)) | SMALL, **WIRE)


@pytest.fixture(scope="module")
def octants(spheres, tmp_path_factory):
    return kit_of(spheres, tmp_path_factory.mktemp("kit"), bed="60x60x60mm")


def test_the_pieces_fit_the_bed_and_each_other_and_seat_the_wire(spheres, octants):
    assert_sound(octants, spheres)
    assert len(octants.named("Return")) == 8
    assert "WARNING" not in octants.said
    assert octants.manifest["solder_joints"] == []

    shell = 4 / 3 * np.pi * (45.7**3 - 40.5**3)
    assert whole(octants.named("Return")).volume() == pytest.approx(shell, rel=0.03)


def test_the_grooves_run_on_across_the_cuts(spheres, octants):
    points = spheres.wire.points[spheres.wire.parts == "return"]
    for axis in range(3):
        before = np.flatnonzero(points[1:, axis] * points[:-1, axis] < 0)
        steps = points[before + 1] - points[before]
        on_cut = (
            points[before] - steps * (points[before, axis] / steps[:, axis])[:, None]
        )
        for side in (-0.1e-3, 0.1e-3):
            middles = on_cut + side * steps / np.linalg.norm(steps, axis=1)[:, None]
            free, seat = (
                octants.filled(rings(middles, steps, radius).reshape(-1, 3))
                for radius in (0.48e-3, 0.53e-3)
            )
            assert not free.any()
            assert seat.reshape(-1, 16).any(axis=1).mean() > 0.7


def test_every_dowel_is_held_by_two_pieces(octants):
    others = [solid for name, solid in octants.placed if "dowel" not in name]
    for dowel in octants.named("dowel"):
        assert sum(dowel.min_gap(other, 1) < 0.15 for other in others) >= 2


def test_spacers_centre_the_target_from_all_sides(octants):
    spacers = octants.named("spacer")
    for former in map(whole, (octants.named("Target"), octants.named("Return"))):
        assert all(0 < each.min_gap(former, 1) < 0.15 for each in spacers)
    middles = np.array([np.reshape(x.bounding_box(), (2, 3)).mean(0) for x in spacers])
    directions = np.random.default_rng(0).normal(size=(3, 200))
    assert ((middles @ directions).max(axis=0) > 0).all()


def test_each_piece_of_a_former_has_its_number_in_its_back(octants):
    skin = Manifold.sphere(40.8, 192) - Manifold.sphere(40.7, 192)
    whole_skin = skin.volume() / 8
    for piece in octants.named("Return"):
        engraved = whole_skin - (piece ^ skin).volume()
        assert 0.005 < engraved / whole_skin < 0.05
    assert not re.search(r"part \d of \d \(no number", octants.page)


def test_an_octant_overhangs_only_under_its_top(octants):
    dome = np.pi / 2 * 40.5**2 * (1 - np.sqrt(1 / 2))
    for piece in octants.pieces:
        if "Return" in piece["name"]:
            assert piece["needs_supports"]
            assert piece["overhang_mm2"] == pytest.approx(dome, rel=0.25)


def test_the_instructions_stand_alone_and_have_the_coils_figures(spheres, octants):
    page = octants.page
    assert not re.search(r'(src|href)="(?!data:)', page)
    titles = re.findall(r"<h3>\d+\. (.*?)</h3>", page)
    assert titles == [
        *("Join the Target", "Wind the Target", "Join the Return"),
        *("Close the Return", "Wind the Return", "Finish the wire"),
    ]
    pictures = [base64.b64decode(x) for x in re.findall(r'base64,([^"]+)', page)]
    assert len(set(pictures)) == len(titles)
    for picture in pictures:
        assert (
            np.mean(np.array(Image.open(io.BytesIO(picture)).convert("L")) < 240) > 0.1
        )

    cut = float(re.search(r"Cut wire 1 to ([\d.]+) m", page)[1])
    assert spheres.wire.length + 2 < cut < spheres.wire.length + 3
    ohms = 1.7241e-8 * cut / (np.pi * 0.5e-3**2)
    assert f"<td>{1e3 * ohms:.3g} mΩ</td>" in page
    assert re.search(r"<td>(99\.\d|10\d) µT</td>", page)
    assert all(piece["file"] in page for piece in octants.pieces)


def test_a_slicer_takes_every_piece_and_finds_nothing_afloat(spheres, tmp_path):
    if not shutil.which("prusa-slicer"):
        pytest.skip("PrusaSlicer is not installed")
    kit = kit_of(spheres, tmp_path, bed="250x210x210mm")
    for index, piece in enumerate(kit.pieces):
        model, gcode = tmp_path / "piece.stl", tmp_path / f"{index}.gcode"
        model.write_bytes(kit.files[piece["file"]])
        run = subprocess.run(
            [*SLICER.split(), "--datadir", tmp_path, model, "-o", gcode],
            capture_output=True,
            text=True,
            check=True,
        )
        said = run.stdout + run.stderr
        assert not re.search("error|warning|empty|outside", said, re.IGNORECASE), said
        assert re.search(r"manifold = yes\s+number_of_parts =\s+1\n", said)

        heights = np.array(re.findall(r"^;Z:(.*)", gcode.read_text(), re.M), float)
        assert np.diff(heights, prepend=0) == pytest.approx(0.3, abs=1e-3)
        assert heights[-1] == pytest.approx(kit.meshes[index].bounds[1, 2], abs=0.3)
        # Less than one dot of the nozzle is not printed.
        assert kit.floating_area(index, layer=0.3) < 0.4**2


def test_four_lobes_take_one_solder_joint(tmp_path):
    tables = (
        nested(ball(0.03), ball(0.045)) | SMALL | {"field": {"glm": [[1, 1, 1e-3]]}}
    )
    coil = design(tables, turns=10, wire_diameter=6e-4)
    kit = kit_of(coil, tmp_path)
    (joint,) = kit.manifest["solder_joints"]
    assert np.linalg.norm(joint) == pytest.approx(45, abs=1e-6)
    assert "<td>J1</td><td>the Return</td>" in kit.page
    assert_sound(kit, coil)

    outward = np.array(joint) / 45
    around = rings(45.25e-3 * outward[None], outward[None], 4.5e-3)[0]
    assert kit.filled(around).mean() < 0.3  # the ring that marks it


def test_plates_have_clips_ramps_and_spacers(plates_coil, tmp_path):
    kit = kit_of(plates_coil, tmp_path)
    assert_sound(kit, plates_coil)
    assert not any(piece["needs_supports"] for piece in kit.pieces)
    assert len(kit.named("spacer")) == 4
    assert len(kit.named("post")) == 1

    wire = plates_coil.wire
    turns = max((x.points for x in wire.stretches() if x.part == "surface"), key=len)
    arc = np.r_[0, np.cumsum(np.linalg.norm(np.diff(turns, axis=0), axis=1))]
    path = np.column_stack([np.interp(np.arange(0, 1, 2e-4), arc, x) for x in turns.T])
    up = np.array([0, 0, np.sign(path[0, 2])])
    aside = np.cross(np.gradient(path, axis=0), up) / 2e-4
    assert not kit.filled(path + 0.6e-3 * up).any()
    assert 0.03 < kit.filled(path + 0.6e-3 * up + 0.47e-3 * aside).mean() < 0.1

    bridge = max((x.points for x in wire.stretches() if x.part == "bridge"), key=len)
    up = np.array([0, 0, np.sign(bridge[0, 2])])
    assert kit.filled(bridge[2:-2] - 0.52e-3 * up).mean() > 0.4  # it has slots
    assert not kit.filled(bridge[2:-2] + 0.6e-3 * up).any()


def test_a_convex_former_needs_no_clips(octants):
    assert "clips" not in octants.page


def test_bobbins_hold_a_classical_coil_in_its_shield(tmp_path):
    tables = {
        "classical": {"kind": "helmholtz", "radius": 0.06, "turns": 9},
        "winding": {"wire_diameter": 6e-4},
        "shield": [cylinder(0.1, 0.24)],
        "mesh": {"refinement": 0.5},
    }
    coil = streamcoil.design(spec_from_dict(tables, tmp_path))
    kit = kit_of(coil, tmp_path, bed="110x110x110mm")
    assert_printable(kit)
    assert kit.largest_overlap()[0] < 1e-3
    assert seating(kit, coil)[0] == 0

    vertices = np.array(whole(kit.named("spacer")).to_mesh64().vert_properties)
    assert 99.8 < np.hypot(*vertices[:, :2].T).max() < 100
    assert "of tape under each further layer" in kit.page
    assert "WARNING" not in kit.said


def test_shared_walls_are_wound_apart_and_joined_last(tmp_path):
    tables = nested(cylinder(0.04, 0.08), cylinder(0.07, 0.08)) | SMALL
    tables["field"] = {"uniform": [1e-4, 0, 0]}
    coil = design(tables, turns=6, wire_diameter=8e-4)
    kit = kit_of(coil, tmp_path)
    assert_printable(kit)
    assert kit.largest_overlap()[0] < 1e-3
    assert seating(kit, coil)[0] < 1e-3  # at the sharp edges
    assert "Slide the Target into the Return along its z axis" in kit.page
    assert "shuttle" in kit.page
    assert len(kit.manifest["solder_joints"]) == 2
    assert 'min_bend_radius = "4.8 mm"' in kit.said


def tubes(stack):
    tables = {
        "stack": stack,
        "surface": [{"shape": "tube", "radius": 0.04, "length": 0.12}],
        "region": ball(0.012),
        "winding": {"turns": 6, "wire_diameter": 6e-4, "tune": False, "goal": 0.05},
        "mesh": {"refinement": 0.5},
        "coil": [
            {"name": "z", "field": {"uniform": [0, 0, 1e-5]}},
            {"name": "x", "field": {"uniform": [1e-5, 0, 0]}},
        ],
    }
    return streamcoil.design(spec_from_dict(tables, Path()))


def test_a_set_has_one_kit_unless_its_formers_collide(tmp_path):
    coils = tubes(stack=0.008)
    kit = kit_of(coils, tmp_path)
    assert_sound(kit, *coils.values())
    assert kit.page.index("Wind surface 1 of z") < kit.page.index(
        "Mount surface 1 of x"
    )

    with pytest.raises(
        InputError, match="of x would collide with surface 1 of z"
    ) as error:
        coils.export(tmp_path / "thick.zip", "kit", wall="9 mm")
    assert not (tmp_path / "thick.zip").exists()
    advised = re.search(r"wall of at most (.* mm)", str(error.value))[1]
    assert kit_of(coils, tmp_path, wall=advised).largest_overlap()[0] < 1e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bed": "25x25x25mm"}, "bed: expected at least 41 × 41 × .* which a joint"),
        ({"bed": "250x210mm"}, "bed: expected a width, a depth and a height"),
        ({"bed": "250x210x210"}, "bed: expected a width, .* from 5 mm to 10 m"),
        ({"nozzle": "1.4mm"}, "grooves 1.2 mm wide, which a nozzle of 1.4 mm cannot"),
        ({"panel": "1x1m"}, "panel: only planes and boxes"),
        ({"door": "+x,1x2m"}, "door: expected a coil on a box"),
        ({"door": "up,1x2m"}, "door: expected a side, a size"),
        ({"paper": "letter"}, "paper: this kit is all printed"),
        ({"split": "x"}, "split: does not apply to kit"),
    ],
)
def test_bad_options_are_named(spheres, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        spheres.export(tmp_path / "kit.zip", "kit", **options)
    assert list(tmp_path.iterdir()) == []


def test_a_former_that_would_take_hundreds_of_pieces_is_refused(sphere_coil, tmp_path):
    with pytest.raises(InputError, match="too many pieces on a bed of 45 × 45 × 45 mm"):
        sphere_coil.export(tmp_path / "kit.zip", "kit", bed=[0.045] * 3, wall="3 mm")
