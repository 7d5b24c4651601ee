"""streamcoil trim: from a built coil's map to the winding that corrects it."""

from pathlib import Path
from typing import Any

import click

import streamcoil
from streamcoil.cli.arguments import PATH, one_coil, result_folder
from streamcoil.cli.maps import field_map, keys_as_flags, map_options
from streamcoil.cli.progress import on_stderr
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import MM_PER_METRE


@click.command("trim")
@result_folder
@click.argument("file", metavar="[MAP.csv]", type=PATH, required=False)
@click.option("-o", "--output", metavar="DIR2", type=PATH, help="The trim's folder.")
@click.option("--turns", metavar="N", type=int, help="Of the trim.  [default: 30]")
@click.option(
    "--probe-placement",
    metavar="LENGTH",
    help="How well each point was placed, rms.  [default: as well as the wire]",
)
@click.option(
    "--points",
    metavar="N",
    type=int,
    help="In place of a trim, print N points to measure, such as 500.",
)
@map_options
def command(
    folder: Path,
    file: Path | None,
    output: Path | None,
    points: int | None,
    turns: int | None,
    probe_placement: str | None,
    **keys: Any,
) -> None:
    """Design a winding that corrects the coil in DIR, as it was built.

    MAP.csv holds that coil's measured field at its design current, less any background.
    """
    if points is not None:
        if file or output or turns or probe_placement or any(keys.values()):
            raise InputError("--points: expected only DIR beside it, and no map")
        _print_points(folder, points)
        return
    if file is None or output is None:
        raise InputError("expected MAP.csv and -o DIR2, or else --points N")
    if output.resolve() == folder.resolve():
        raise InputError(
            f"{output}: holds the main coil; choose another folder for its trim"
        )

    # Imported here, so that --help need not wait for numba.
    from streamcoil.storage.folder import check_destination

    progress = on_stderr()
    check_destination(output)
    given = {} if turns is None else {"turns": turns}
    with keys_as_flags(probe_placement="--probe-placement", turns="--turns"):
        measured = field_map(file, keys)
        winding = streamcoil.trim(
            one_coil(folder),
            measured,
            probe_placement=probe_placement,
            progress=progress,
            **given,
        )
    progress("saving")
    winding.save(output)
    click.echo(winding)
    click.echo(f"Saved in {output}; open {output / 'report.html'} to see it.")


def _print_points(folder: Path, count: int) -> None:
    with keys_as_flags(count="--points"):
        points = streamcoil.points_to_measure(one_coil(folder), count)
    click.echo("x_mm,y_mm,z_mm")
    for point in MM_PER_METRE * points:
        click.echo(",".join(f"{each:z.6g}" for each in point))
