"""streamcoil compare: saved coils side by side."""

from pathlib import Path

import click

import streamcoil
from streamcoil.cli.arguments import PATH, one_coil
from streamcoil.support.errors import InputError


@click.command("compare", short_help="Set saved coils side by side.")
@click.argument("folders", metavar="DIR DIR ...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=PATH,
    help="Figure: .png, .svg or .pdf.",
)
def command(folders: tuple[Path, ...], output: Path | None) -> None:
    """Set saved coils side by side: uniformity, leakage, efficiency and wire.

    A ball lies about the centre of the coil's region. Its error is the largest
    |B - wanted| in it over the largest |wanted|. The field is the largest |wanted| in
    the region. Leakage is measured at the same distance for all.
    """
    named = zip(_names(folders), folders, strict=True)
    coils = {name: one_coil(folder) for name, folder in named}
    click.echo(streamcoil.compare(coils, output))


def _names(folders: tuple[Path, ...]) -> list[str]:
    """The folders' own names or, if those repeat, their paths."""
    resolved: list[Path] = []
    for folder in folders:
        path = folder.resolve()
        if path in resolved:
            raise InputError(
                f"{folder}: expected different folders, got this one twice"
            )
        resolved.append(path)

    names = [path.name for path in resolved]
    if len(set(names)) == len(names):
        return names
    return [str(folder) for folder in folders]
