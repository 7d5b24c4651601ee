"""streamcoil view: a saved coil in 3-D."""

from pathlib import Path

import click

import streamcoil
from streamcoil.cli.arguments import PATH, result_folder
from streamcoil.support.errors import InputError
from streamcoil.view.style import LAYERS, SET_LAYERS


@click.command("view")
@result_folder
@click.option(
    "--screenshot",
    metavar="FILE.png",
    type=PATH,
    help="Save; needs no display.",
)
@click.option(
    "--only",
    metavar="LAYERS",
    multiple=True,
    help=f"Show just these of {', '.join(LAYERS)}.",
)
@click.option(
    "--hide",
    metavar="LAYERS",
    multiple=True,
    help="Show all but these. Separate names with commas.",
)
@click.option(
    "--cutaway/--no-cutaway",
    default=True,
    show_default=True,
    help="Open the coil to show its inside.",
)
@click.option(
    "--slice-axis",
    type=click.Choice("xyz"),
    help="The axis across the slice of the field error.",
)
@click.option(
    "--slice-at",
    metavar="LENGTH",
    help="The slice's coordinate, as in 10mm.  [default: the region's centre]",
)
def command(
    folder: Path,
    screenshot: Path | None,
    only: tuple[str, ...],
    hide: tuple[str, ...],
    cutaway: bool,
    slice_axis: str | None,
    slice_at: str | None,
) -> None:
    """Show a saved coil or set in 3-D.

    In the window, drag to turn, scroll to zoom, tick the layers to show, and press q
    to close.
    """
    # Imported here, so that --help need not wait for it.
    from streamcoil.view.choices import layer_names

    chosen = layer_names(only or LAYERS)
    hidden = layer_names(hide)

    coil = streamcoil.load(folder)
    if isinstance(coil, streamcoil.CoilSet):
        if slice_axis or slice_at:
            raise InputError(
                f"a set has no slice; view one coil, as in {folder / next(iter(coil))}"
            )
        layers = [
            name for name in (chosen if only else SET_LAYERS) if name not in hidden
        ]
        coil.plot(layers, cutaway=cutaway, screenshot=screenshot)
        return
    coil.plot(
        [name for name in chosen if name not in hidden],
        cutaway=cutaway,
        slice_axis=slice_axis,
        slice_at=slice_at,
        screenshot=screenshot,
    )
