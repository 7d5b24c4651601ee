"""streamcoil design: from a design file to a result folder."""

from pathlib import Path

import click

import streamcoil
from streamcoil.cli.arguments import PATH
from streamcoil.cli.progress import on_stderr


@click.command("design")
@click.argument("file", type=PATH)
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    required=True,
    type=PATH,
    help="Result folder.",
)
def command(file: Path, output: Path) -> None:
    """Design and verify the coil, or the set of coils, that FILE asks for."""
    progress = on_stderr()
    spec = streamcoil.spec.read_spec(file)

    # Imported here, so that a faulty file is refused before numba loads.
    from streamcoil.sets import storing
    from streamcoil.storage.folder import check_destination

    if isinstance(spec, streamcoil.spec.SetSpec):
        storing.check_destination(output, spec.coils)
    else:
        check_destination(output)
    coil = streamcoil.design(spec, progress)
    progress("saving")
    coil.save(output)

    click.echo(coil)
    click.echo(f"Saved in {output}; open {output / 'report.html'} to see it.")
