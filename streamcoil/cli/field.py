"""streamcoil field: the field of a saved coil at the points of a table."""

from pathlib import Path

import click
import numpy as np

from streamcoil.cli.arguments import PATH, one_coil, result_folder
from streamcoil.support.errors import InputError
from streamcoil.support.units import LENGTH, unit_size
from streamcoil.tables import read_points

# Points are computed and printed this many at a time, which bounds the memory.
POINTS_PER_CHUNK = 50_000


@click.command("field", short_help="Print a coil's field at the points of a table.")
@result_folder
@click.argument("table", metavar="POINTS.csv", type=PATH)
@click.option(
    "--units",
    metavar="UNIT",
    help="Unit of length of columns that state none.  [default: m]",
)
def command(folder: Path, table: Path, units: str | None) -> None:
    """Print the coil's field at the points of a table, as CSV in metres and tesla.

    The table has the columns x, y and z, which may state their unit, as in x_mm or
    x (mm).
    """
    if units is not None and unit_size(units, LENGTH) is None:
        raise InputError(
            f"--units: expected a unit of length, such as mm, got {units!r}"
        )
    points = read_points(table, units)
    coil = one_coil(folder)

    click.echo("x_m,y_m,z_m,Bx_T,By_T,Bz_T")
    for start in range(0, len(points), POINTS_PER_CHUNK):
        chunk = points[start : start + POINTS_PER_CHUNK]
        rows = np.column_stack([chunk, coil.field(chunk)])
        lines = [",".join(map(repr, row)) for row in rows.tolist()]
        click.echo("\n".join(lines))
