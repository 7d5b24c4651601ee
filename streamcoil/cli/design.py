"""streamcoil design: from a design file to a result folder."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

import streamcoil
from streamcoil.cli.arguments import PATH
from streamcoil.cli.progress import on_stderr

if TYPE_CHECKING:
    from streamcoil.spec import SetSpec, Spec


@click.command("design", short_help="Design and verify a coil, or a set of coils.")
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
    from streamcoil.geometry.meshing.process import mesher_started_early

    progress = on_stderr()
    spec = streamcoil.spec.read_spec(file)

    is_closed = isinstance(spec, streamcoil.spec.Spec) and spec.target is not None
    with mesher_started_early() if is_closed else nullcontext():
        _check_destination(output, spec)
        coil = streamcoil.design(spec, progress)
    progress("saving")
    coil.save(output)

    click.echo(coil)
    click.echo(f"Saved in {output}; open {output / 'report.html'} to see it.")


def _check_destination(output: Path, spec: "Spec | SetSpec") -> None:
    # Imported here, so that a faulty file is refused before numba loads.
    from streamcoil.sets import storing
    from streamcoil.storage.folder import check_destination

    if isinstance(spec, streamcoil.spec.SetSpec):
        storing.check_destination(output, spec.coils)
    else:
        check_destination(output)
