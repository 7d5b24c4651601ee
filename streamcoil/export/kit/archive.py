"""A kit as a zip archive: its pieces, panels and instructions, and kit.json."""

import json
import re
from collections import defaultdict
from typing import Any

import numpy as np

from streamcoil.export.destination import zipped
from streamcoil.export.drawing import Drawing, plain_dxf
from streamcoil.export.formers.mesh_files import Mesh, as_stl
from streamcoil.export.formers.printing import meshes_on_grid
from streamcoil.export.job import MM, Job
from streamcoil.export.kit.catalogue import Piece
from streamcoil.export.kit.connectors import connector_table
from streamcoil.export.kit.instructions import instructions
from streamcoil.export.kit.making import Kit, make_kit
from streamcoil.export.kit.materials import filament_mass
from streamcoil.export.kit.panels import USUAL_SHEET, Tile
from streamcoil.export.kit.printer import dimensions
from streamcoil.export.pages import tiled_pdf
from streamcoil.geometry.polygons import closed_line, regular_polygon
from streamcoil.support.arrays import Array
from streamcoil.support.formatting import millimetres, with_unit

RING = 2 * MM * closed_line(regular_polygon(12))  # round a connector or a solder joint
LABEL_FROM_RING = 8 * MM  # towards the middle of its panel
LETTER = 3 * MM
DECIMALS = 9  # of the transforms in kit.json


def kit_file(job: Job) -> bytes:
    """All that is needed to build the job's coil, or its whole set."""
    kit = make_kit(job)
    for sentences in (job.notes, job.warnings):  # formers that are alike repeat them
        sentences[:] = dict.fromkeys(sentences)
    _describe(job, kit)

    job.say("writing the pieces")
    names = {piece: _file_name(piece, len(kit.pieces)) for piece in kit.pieces}
    files: dict[str, str | bytes] = {}
    listed = []
    for piece, name in names.items():
        files[name], onto_bed = _on_bed(piece, kit.printer.bed)
        listed.append(_piece_entry(piece, name, onto_bed))

    if kit.tiles:
        files |= _panel_files(job, kit)
    manifest = {
        "units": "mm",
        "bed": (kit.printer.bed / MM).round(DECIMALS).tolist(),
        "pieces": listed,
        "panels": [_panel_entry(tile) for tile in kit.tiles],
        "solder_joints": [(each.point / MM).tolist() for each in kit.splices],
    }
    files["kit.json"] = json.dumps(manifest, indent=1)
    page = instructions(job, kit, names)
    job.notes.append("Unpack it, and open instructions.html.")
    return zipped({"instructions.html": page} | files)


def _describe(job: Job, kit: Kit) -> None:
    if kit.pieces:
        copies = sum(len(piece.places) for piece in kit.pieces)
        supported = sum(piece.pose.unsupported > 0 for piece in kit.pieces)
        job.notes.append(
            f"{len(kit.pieces)} pieces to print on a bed of "
            f"{dimensions(kit.printer.bed)}, {copies} with their copies, from up to "
            f"{with_unit(1e3 * filament_mass(kit), 'g')} of PLA. Supports are needed "
            f"under {supported or 'none'} of them."
        )
    if kit.tiles:
        sheet = dimensions(job.options.panel or USUAL_SHEET)
        job.notes.append(
            f"{len(kit.tiles)} panels to cut from sheets of {sheet}. The wire crosses "
            f"between them in {len(kit.connectors)} places."
        )

    alike = defaultdict(list)
    for former in kit.built:
        blank = former.blank
        sizes = blank.wall, blank.groove_width, blank.groove_depth
        alike[tuple(map(millimetres, sizes))].append(former.name)
    for (wall, width, depth), names in alike.items():
        which = f" ({', '.join(names)})" if len(alike) > 1 else ""
        job.notes.append(f"Wall {wall}; grooves {width} wide and {depth} deep{which}.")
    job.notes.append(f"Solder joints: {len(kit.splices) or 'none'}.")


def _file_name(piece: Piece, count: int) -> str:
    words = re.sub(r"[^a-z0-9.+]+", "-", piece.name.lower().replace(" × ", "x"))
    copies = f"-print-{len(piece.places)}" if len(piece.places) > 1 else ""
    return f"pieces/{piece.number:0{len(str(count))}}-{words}{copies}.stl"


def _on_bed(piece: Piece, bed: Array) -> tuple[bytes, Array]:
    """Its STL file, and (4, 4) from its own frame to that file's, in m."""
    transform = piece.pose.onto(bed)
    (mesh,) = meshes_on_grid({"": piece.solid.transform(transform[:3])}, MM).values()
    # Parting its vertices may have moved one a hair below the bed.
    lift = np.array([0, 0, -mesh.vertices[:, 2].min()])
    transform[:3, 3] += lift * MM
    return as_stl({"": Mesh(mesh.vertices + lift, mesh.triangles)}, "mm"), transform


def _in_mm(transform: Array) -> list[list[float]]:
    scaled = transform.copy()
    scaled[:3, 3] /= MM
    return (scaled.round(DECIMALS) + 0.0).tolist()


def _piece_entry(piece: Piece, file: str, onto_bed: Array) -> dict[str, Any]:
    return {
        "number": piece.number,
        "name": piece.name,
        "file": file,
        "overhang_mm2": round(piece.pose.overhang / MM**2, 1),
        "needs_supports": piece.pose.unsupported > 0,
        "transforms": [_in_mm(each @ np.linalg.inv(onto_bed)) for each in piece.places],
    }


def _panel_entry(tile: Tile) -> dict[str, Any]:
    side = tile.side
    transform = np.eye(4)
    corner = side.origin + tile.bounds[0] @ side.axes[:2]
    transform[:3] = np.column_stack([side.axes.T, corner])
    return {
        "number": tile.label,
        "name": tile.name,
        "file": f"panels/{tile.label}.dxf",
        "size": (tile.size / MM).round(DECIMALS).tolist(),
        "transform": _in_mm(transform),
    }


def _panel_files(job: Job, kit: Kit) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {"connectors.csv": connector_table(kit.connectors)}
    templates = {}
    for tile in kit.tiles:
        drawing = _with_rings(kit, tile)
        title = f"{tile.label}: {tile.name}"
        files[f"panels/{tile.label}.dxf"] = plain_dxf(drawing, LETTER)
        templates[title] = drawing
    thinnest = min(tile.former.blank.groove_width for tile in kit.tiles)
    return files | {"templates.pdf": tiled_pdf(job, templates, thinnest)}


def _with_rings(kit: Kit, tile: Tile) -> Drawing:
    """From the panel's lower left corner, with its connectors and solder joints."""
    named = [
        (str(number), each.point)
        for number, each in enumerate(kit.connectors, 1)
        if tile in (each.leaves, each.enters)
    ]
    for number, splice in enumerate(kit.splices, 1):
        place = tile.places(splice.point)
        is_on_side = abs(tile.side.heights(splice.point)) < tile.size[2]
        is_on_tile = (place >= 0).all() and (place <= tile.size[:2]).all()
        if splice.former is tile.former and is_on_side and is_on_tile:
            named.append((f"J{number}", splice.point))

    lines = {
        layer: [line - tile.bounds[0] for line in lines]
        for layer, lines in tile.drawing.lines.items()
    }
    labels = []
    for name, point in named:
        place = tile.places(point)
        lines["MARKS"].append(place + RING)
        inside = np.clip(
            place, LABEL_FROM_RING / 2, tile.size[:2] - 1.5 * LABEL_FROM_RING
        )
        labels.append((name, inside + MM / 2))
    return Drawing(lines, labels)
