"""streamcoil shim: the currents of a set that cancel a map."""

from pathlib import Path
from typing import Any

import click

import streamcoil
from streamcoil.cli.arguments import PATH
from streamcoil.cli.maps import field_map, keys_as_flags, map_options


@click.command(
    "shim", short_help="Print the currents that best cancel a measured field."
)
@click.argument("folder", metavar="SET", type=PATH)
@click.argument("file", metavar="MAP.csv", type=PATH)
@click.option(
    "--limit",
    metavar="[NAME=]CURRENT",
    multiple=True,
    help="The largest current of every coil, or of one, as in 0.5A or x=20mA.",
)
@click.option(
    "--keep-mean/--cancel-mean",
    default=None,
    help="Cancel only the variation.  [default: for a map of |B| or frequency]",
)
@map_options
def command(
    folder: Path,
    file: Path,
    limit: tuple[str, ...],
    keep_mean: bool | None,
    **keys: Any,
) -> None:
    """Print the currents of the coils in SET that best cancel a measured field.

    They come as CSV. The residual before and after goes to the standard error.
    """
    coils = streamcoil.load(folder)
    names = list(coils) if isinstance(coils, streamcoil.CoilSet) else ["coil"]
    limits: dict[str, str] = {}
    # A coil's own limit comes last, and so replaces the common one.
    for name, _, value in sorted(each.rpartition("=") for each in limit):
        limits |= dict.fromkeys([name.strip()] if name else names, value)

    with keys_as_flags(limits="--limit"):
        found = streamcoil.shim(coils, field_map(file, keys), limits, keep_mean)
    click.echo("coil,current_A")
    for name, current in found.currents.items():
        click.echo(f"{name},{current:z.9g}")
    click.echo(found, err=True)
