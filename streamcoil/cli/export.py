"""streamcoil export: from a result folder to a file for the workshop."""

from pathlib import Path
from typing import Any

import click

import streamcoil
from streamcoil.cli.arguments import PATH, result_folder
from streamcoil.cli.progress import on_stderr
from streamcoil.support.errors import InputError

_FORMATS = """\b
PART            EXTENSIONS
wire            .csv .xyz .txt .dxf .step .vtk .vtp (path), .stl .3mf (solid)
steps           .csv (the order of winding)
target-former   .stl .3mf (grooved halves), .dxf .svg (panels of a box)
return-former   the same
supports        .stl .3mf (spokes between those two)
former          .stl .3mf (for open surfaces)
template        .dxf .svg .pdf (planes, discs and tubes at true scale)
board           .kicad_pcb, .zip (Gerber and drill files)
copper          .dxf .svg (a board's copper in outline, for a water jet)
kit             .zip (all pieces to print or cut, with instructions)

A LENGTH carries its unit, as in 3mm; a bare number is in metres."""


@click.command(
    "export",
    short_help="Write a kit, or another file for the workshop.",
    epilog=_FORMATS,
)
@result_folder
@click.argument("file", type=PATH)
@click.option(
    "--part",
    metavar="PART",
    help="What to export.  [default: the first below with FILE's extension]",
)
@click.option(
    "--piece",
    metavar="N",
    type=int,
    help="Only this half, panel, spoke or surface, counted from 1.",
)
@click.option(
    "--units",
    metavar="UNIT",
    help="mm, cm, m or in.  [default: mm; m for .csv, .vtk, .vtp]",
)
@click.option(
    "--tolerance",
    metavar="LENGTH",
    help="Thin the path to within this, and check its field again.",
)
@click.option(
    "--wall",
    metavar="LENGTH",
    help="Material under a former's grooves.",
)
@click.option(
    "--groove-depth",
    metavar="LENGTH",
    help="From a former's face to the floor of its grooves.",
)
@click.option(
    "--clearance",
    metavar="LENGTH",
    help="Play in grooves and sockets; on a board, the least copper gap.",
)
@click.option(
    "--split",
    metavar="AXIS",
    help="Part the halves across x, y or z.",
)
@click.option(
    "--trace-width",
    metavar="LENGTH",
    help="Width of a board's traces.",
)
@click.option(
    "--thickness",
    metavar="LENGTH",
    help="Between a board's layers.  [default: the bridges' height]",
)
@click.option(
    "--panel",
    metavar="SIZE",
    help="Cut a board into tiles no larger than this, as in 400x500mm; "
    "in a kit, cut flat formers from sheets of this size.",
)
@click.option(
    "--tile",
    metavar="N",
    type=int,
    help="Only this tile of a board, counted from 1.",
)
@click.option(
    "--fill",
    is_flag=True,
    default=None,
    help="Widen each trace to fill its share of the board.",
)
@click.option(
    "--bed",
    metavar="SIZE",
    help="The printer's width, depth and height.  [default: 250x210x210mm]",
)
@click.option(
    "--nozzle",
    metavar="LENGTH",
    help="The printer's nozzle.  [default: 0.4mm]",
)
@click.option(
    "--door",
    metavar="SIDE,SIZE",
    help="A panel of a room that opens, as in +x,900x2000mm.",
)
@click.option(
    "--paper",
    metavar="NAME",
    help="a4 or letter, for tiled templates.  [default: a4]",
)
@click.option(
    "--force",
    is_flag=True,
    help="Replace FILE even if streamcoil did not write it.",
)
def command(
    folder: Path, file: Path, part: str | None, force: bool, **options: Any
) -> None:
    """Write one part of the coil in DIR to FILE, in the format that its extension
    names.

    A set gets a file for each coil, with the coil's name added to FILE's, but only
    one kit.
    """
    progress = on_stderr()
    coil = streamcoil.load(folder)
    try:
        exported = coil.export(file, part, force=force, progress=progress, **options)
    except InputError as error:
        # The message begins with the name of an argument, which is a flag here.
        keyword, _, problem = str(error).partition(": ")
        if keyword in options or keyword == "part":
            flag = "--" + keyword.replace("_", "-")
            raise InputError(f"{flag}: {problem}") from None
        raise
    for each in exported if isinstance(exported, list) else [exported]:
        click.echo(each)
