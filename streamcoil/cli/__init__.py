"""The streamcoil command. Each subcommand is the `command` of the module of its name.

It exits with 0 on success, 2 for bad input and 1 for any other failure.
"""

from importlib import import_module
from typing import Any

import click

from streamcoil.cli.failures import failures_as_messages
from streamcoil.cli.garbage import rare_collections
from streamcoil.cli.streams import guarded_streams

COMMANDS = (
    "init",
    "design",
    "field",
    "view",
    "export",
    "compare",
    "sweep",
    "shim",
    "trim",
)


class _Commands(click.Group):
    """A group that imports a subcommand only when it is wanted, to start quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"streamcoil.cli.{cmd_name}").command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        with guarded_streams(), rare_collections():
            return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with failures_as_messages():  # --help imports every subcommand
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with failures_as_messages():
            return super().invoke(ctx)


@click.group(
    "streamcoil",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="streamcoil")
def main() -> None:
    """From a wanted magnetic field to one wire that a lab can wind."""
