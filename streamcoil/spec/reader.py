"""From a design file to a Spec."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from streamcoil.spec.base import base_folder, expected
from streamcoil.spec.design import Spec
from streamcoil.spec.sets import SET_KEYS, SetSpec, set_from_tables
from streamcoil.support.decoding import read_text
from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown

LARGEST_FILE = 1_000_000  # bytes; anything larger was given by mistake
HINTED_CHARACTERS = 200  # of a faulty line, so that a very long one is searched quickly

# Common slips in a line that is not TOML. The first pattern to match gives the hint.
_SYNTAX_HINTS = {
    r"[“”„‘’]": 'use straight quotes (")',
    r'"[^"]*\\': "write folders with /",
    r"=\s*-?\d+,\d": "write numbers with a point and no comma",
    r"(?:[=\[,])\s*-?\.\d": "put a 0 before the decimal point",
    r"=\s*(?:True|False|TRUE|FALSE)": "write true and false in small letters",
    r"[=\[,]\s*-?[\d.]+\s*[A-DF-Za-df-zµμ°%]": (
        'put a number with a unit in quotes, as in "100 mm"'
    ),
    r"=\s*[A-Za-z]": "put words in quotes",
    r"^\s*\[\s*(?:coil|port|shield|surface)\s*\]": (
        "head each of these tables with double brackets"
    ),
    r"^\s*(?://|;|%)": "start comments with #",
}


def read_spec(path: str | os.PathLike[str]) -> Spec | SetSpec:
    """Read and check a design file.

    The mesh and map files that it names are not opened until the coil is designed.

    Args:
        path: A TOML file in UTF-8, UTF-16 or Windows-1252, of at most 1 MB.

    Returns:
        The design, with every quantity in SI units and every path absolute. It is a
        `SetSpec` if there are `[[coil]]` tables or `harmonics`.

    Raises:
        InputError: With the file, the key or line, and what was expected there.

    Example:
        >>> from pathlib import Path
        >>> text = 'classical = {kind = "helmholtz", radius = "150 mm"}'
        >>> _ = Path("pair.toml").write_text(text)
        >>> read_spec("pair.toml").classical.radius
        0.15
    """
    path = Path(path)
    text = read_text(path, LARGEST_FILE)
    try:
        tables = _parse(text)
        return spec_from_dict(tables, path.parent, text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def spec_from_dict(
    data: dict[str, Any],
    folder: str | os.PathLike[str] = ".",
    source: str = "",
) -> Spec | SetSpec:
    """Check the tables of a design, given as a dictionary.

    Args:
        data: The tables as a design file spells them, or as `Spec.to_dict` gives them.
        folder: What relative paths start from; by default the working folder.
        source: The text of the design file, which is kept as `Spec.source`.

    Returns:
        The design, with every quantity in SI units and every path absolute. It is a
        `SetSpec` if there are `[[coil]]` tables or `harmonics`.

    Raises:
        InputError: With the key, and what was expected there.

    Example:
        >>> spec = spec_from_dict({"classical": {"kind": "fanselau", "radius": "2 cm"}})
        >>> spec.to_dict()
        {'classical': {'kind': 'fanselau', 'radius': 0.02}}
    """
    if not isinstance(data, dict):
        raise expected("the tables of a design", data)

    def read_coil(tables: dict[str, Any], name: str) -> Spec:
        coil = Spec(**tables)
        coil._source = source and f"# The coil {name} of this set:\n\n{source}"
        return coil

    is_set = any(key in data for key in SET_KEYS)
    token = base_folder.set(Path(folder))
    try:
        spec = set_from_tables(data, read_coil) if is_set else Spec(**data)
    finally:
        base_folder.reset(token)

    spec._source = source
    return spec


def _parse(text: str) -> dict[str, Any]:
    # No-break spaces come with text that was copied from a web page.
    text = text.replace("\u00a0", " ")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(
            "expected a design file in TOML, got brackets nested too deeply"
        ) from None
    except ValueError as error:
        line = _faulty_line(text, str(error))
        quoted = shown(line.strip())
        raise InputError(
            f"expected a design file in TOML: {error}, in {quoted}{_hint(line)}"
        ) from None


def _faulty_line(text: str, message: str) -> str:
    """The line that the parser's message names, or else the last one."""
    place = re.search(r"at line (\d+)", message)
    if place is None:
        return text.rstrip().split("\n")[-1]
    number = int(place[1])
    return text.split("\n")[number - 1]


def _hint(line: str) -> str:
    before_comment, _, _ = line[:HINTED_CHARACTERS].partition("#")
    for pattern, hint in _SYNTAX_HINTS.items():
        if re.search(pattern, before_comment):
            return f"; {hint}"
    return ""
