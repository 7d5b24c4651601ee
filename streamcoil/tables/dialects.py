"""Rewriting the layouts of field solvers as ordinary tables.

Each function takes the lines of a file, and returns others or None if the file is not
of its kind. Rows keep their line numbers where they can, so that messages stay true.
"""

import re
from itertools import product
from pathlib import Path

from streamcoil.support.errors import InputError

HEADER_LINES = 60  # a solver's own header is shorter
LONGEST_NOTE = 20  # lines of one quoted cell

_OPERA_COLUMN = re.compile(r"\s*(\d+)\s+(\S+)(?:\s+\[(.*)\])?\s*")
# Opera writes these in place of a unit when it leaves that to the model.
_OPERA_UNITS = {"LENGU": "", "FLUXU": "", "METRE": "m", "INCH": "in"}
_ANSYS_HEADER = re.compile(r'\s*X, Y, Z, (Vector|Scalar) data "(.*)"\s*')
_ANSYS_FLUX_DENSITY = re.compile(r"(?<![A-Za-z])B(?![a-z])|<Bx,By,Bz>")
_COMSOL_SECTION = re.compile(r"%\s*(Grid|Data)\s*")
_OPENING_QUOTE = re.compile(r'(?:^|[,;\t])\s*"(?:[^"]|"")*$')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"\s*(?:$|[,;\t])')
_BETWEEN_NUMBERS = re.compile(r"[\s,]+")


def ordinary_lines(path: Path, lines: list[str], has_length_unit: bool) -> list[str]:
    """The lines of any table as a header and rows.

    Args:
        path: The file, for messages.
        lines: Its text.
        has_length_unit: Whether the user has named one, which a format's usual one must
            not contradict.
    """
    rewritten = (
        _opera(lines) or _ansys(lines, has_length_unit) or _comsol_grid(path, lines)
    )
    return rewritten or _with_notes_joined(lines)


def _opera(lines: list[str]) -> list[str] | None:
    """A line of counts, a line such as "4 BX [TESLA]" for each column, and a zero."""
    head = [line.strip() for line in lines[:HEADER_LINES]]
    if "0" not in head[2:]:
        return None
    end = head.index("0", 2)

    headings = []
    for number, line in enumerate(head[1:end], 1):
        column = _OPERA_COLUMN.fullmatch(line)
        if not column or int(column[1]) != number or not column[2][0].isalpha():
            return None
        unit = _OPERA_UNITS.get(column[3], column[3])
        name = "B" if column[2] == "BMOD" else column[2]
        headings.append(f"{name} ({unit})" if unit else name)
    return [*[""] * end, ";".join(headings), *lines[end + 1 :]]


def _ansys(lines: list[str], has_length_unit: bool) -> list[str] | None:
    """The calculator's .fld file, which is in SI whatever its first line shows."""
    for index, line in enumerate(lines[:HEADER_LINES]):
        if header := _ANSYS_HEADER.fullmatch(line):
            unit = "" if has_length_unit else " (m)"
            names = ["Bx", "By", "Bz"] if header[1] == "Vector" else ["B"]
            if _ANSYS_FLUX_DENSITY.search(header[2]):
                fields = [f"{name} (T)" for name in names]
            else:  # which the user may yet choose with `columns`
                fields = [f"data {number}" for number in range(1, len(names) + 1)]
            headings = [*(axis + unit for axis in "xyz"), *fields]
            return [*[""] * index, ";".join(headings), *lines[index + 1 :]]
    return None


def _comsol_grid(path: Path, lines: list[str]) -> list[str] | None:
    """Three lines of x, y and z under "% Grid", and a block under each "% Data"."""
    if "% Grid" not in (line.strip() for line in lines[:HEADER_LINES]):
        return None
    starts = [k for k, line in enumerate(lines) if _COMSOL_SECTION.fullmatch(line)]
    grid, *blocks = (
        [line.strip() for line in lines[start + 1 : end] if line.strip()]
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
    )
    if len(grid) != 3 or not blocks or not all(blocks):
        raise InputError(
            f'{path}: expected three lines of x, y and z under "% Grid", and values '
            'under "% Data"; export a 3-D grid, or use the data format Spreadsheet'
        )

    x, y, z = (_BETWEEN_NUMBERS.split(line) for line in grid)
    headings = ["x", "y", "z"]
    columns = []
    for heading, *rows in blocks:
        headings.append(heading.strip('% "').partition("@")[0])
        columns.append(_BETWEEN_NUMBERS.split(" ".join(rows)))
        if len(columns[-1]) != len(x) * len(y) * len(z):
            raise InputError(
                f"{path}: expected {len(x)} × {len(y)} × {len(z)} values of "
                f"{headings[-1]} for its grid, got {len(columns[-1])}; export it "
                "again, or use the data format Spreadsheet"
            )

    places = (place[::-1] for place in product(z, y, x))  # x changes fastest
    rows = [
        " ".join([*place, *values])
        for place, values in zip(places, zip(*columns, strict=True), strict=True)
    ]
    return [*lines[: starts[0]], ";".join(headings), *rows]


def _with_notes_joined(lines: list[str]) -> list[str]:
    """With each quoted cell on one line, and empty lines in place of its others."""
    lines = list(lines)
    for index, line in enumerate(lines):
        if not line.count('"') % 2 or not _OPENING_QUOTE.search(line):
            continue
        for last in range(index + 1, min(index + LONGEST_NOTE, len(lines))):
            if lines[last].count('"') % 2:
                if _CLOSING_QUOTE.match(lines[last]):
                    lines[index] = " ".join(lines[index : last + 1])
                    lines[index + 1 : last + 1] = [""] * (last - index)
                break
    return lines
