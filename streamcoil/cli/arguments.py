"""What the arguments of several subcommands have in common."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

import streamcoil
from streamcoil.support.errors import InputError

if TYPE_CHECKING:
    from streamcoil.coil import Coil

# Whether a path exists is checked where it is used, which gives a fuller message.
PATH = click.Path(path_type=Path)

result_folder = click.argument("folder", metavar="DIR", type=PATH)


def one_coil(folder: Path) -> "Coil":
    """The coil in a folder, for a command that takes no set."""
    loaded = streamcoil.load(folder)
    if isinstance(loaded, streamcoil.CoilSet):
        raise InputError(
            f"{folder}: expected one coil, got a set; name one of its coils, as in "
            f"{folder / next(iter(loaded))}"
        )
    return loaded
