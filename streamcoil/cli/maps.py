"""The options that say how to read a map, for `shim` and `trim`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from streamcoil.cli.arguments import PATH
from streamcoil.spec import FieldMap
from streamcoil.support.errors import InputError

_OPTIONS = [
    ("--length-unit", "UNIT", "Of coordinates that state none, such as mm."),
    ("--field-unit", "UNIT", "Of readings that state none, such as nT or Hz."),
    ("--columns", "x=posA,By=4", "Which column is which, by heading or by number."),
    ("--positions", "FILE", "A second file with the points."),
    ("--along", "AXIS", "For a map of |B| or frequency, the strong field's axis."),
    ("--particle", "NAME", "Whose frequency it is.  [default: proton]"),
    ("--scale", "FACTOR", "Multiplies the readings."),
]


def map_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add them to a command, which gets them as keywords."""
    for flag, metavar, text in reversed(_OPTIONS):
        kind = PATH if flag == "--positions" else str
        command = click.option(flag, metavar=metavar, type=kind, help=text)(command)
    return command


def field_map(file: Path, options: dict[str, Any]) -> FieldMap:
    """The map that those options describe."""
    keys = {key: value for key, value in options.items() if value is not None}
    if "columns" in keys:
        keys["columns"] = dict(map(_column, keys["columns"].split(",")))
    return FieldMap(file=file, **keys)


def _column(text: str) -> tuple[str, str | int]:
    name, _, choice = (part.strip() for part in text.partition("="))
    if not choice:
        raise InputError(f"--columns: expected pairs such as x=posA,By=4, got {text!r}")
    return name, int(choice) if choice.isdecimal() else choice


@contextmanager
def keys_as_flags(**others: str) -> Iterator[None]:
    """Let messages name the flags in place of a map's keys, and of some arguments."""
    flags = {flag[2:].replace("-", "_"): flag for flag, _, _ in _OPTIONS} | others
    try:
        yield
    except InputError as error:
        message = str(error)
        for key, flag in flags.items():
            message = message.replace(f"field.map.{key}", flag)
            if message.startswith((f"{key}:", f"{key}.")):
                message = flag + message.removeprefix(key)
        before, found, line = message.partition("columns = {")
        if found:
            message = f"{before}--columns {line.replace(' ', '').rstrip('}')}"
        raise InputError(message) from None
