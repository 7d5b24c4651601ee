"""Finding the header of a table among its titles and comments."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown
from streamcoil.tables.cells import (
    SEPARATORS,
    count_numbers,
    has_words,
    is_empty,
    separator_of,
    split,
    with_own_unit,
)
from streamcoil.tables.columns import (
    COMPONENTS,
    Column,
    named_columns,
    spaced_headings,
)

# The search for a header stops here, so that a wrong file is refused quickly.
LONGEST_PREAMBLE = 1000  # lines
LONGEST_HEADER = 5000  # characters

# COMSOL states the unit of the coordinates in a line above the header.
_STATED_LENGTH_UNIT = re.compile(r'length unit[\s:,;="]+([^\s,;"]+)', re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """Where a table's numbers are.

    Attributes:
        columns: The wanted ones, in the wanted order.
        width: The number of all columns, wanted or not.
        end: The number of lines before the data.
        headings: Of all columns, if the table has any.
    """

    columns: list[Column]
    width: int
    end: int
    headings: tuple[str, ...] = ()

    def preamble(self, lines: list[str]) -> str:
        """The text of the table's lines before its data."""
        return "\n".join(lines[: self.end])


def find_header(path: Path, lines: list[str], names: tuple[str, ...]) -> Header:
    """The columns called `names` among the lines of a table, read from `path`.

    The header is the last line before the numbers that names them all. If there is
    none, the columns must be just `names`, in that order.
    """
    first_lines = lines[:LONGEST_PREAMBLE]
    header = written_header(first_lines, _naming(names), len(names))
    header = header or _implied_header(path, first_lines, names)
    columns = [only_column(path, header, name) for name in names]
    return with_stated_units(replace(header, columns=columns), lines)


def components_along_z(lines: list[str]) -> list[str]:
    """The components of B that a table's header names beside z."""
    first_lines = lines[:LONGEST_PREAMBLE]
    return [
        name
        for name in COMPONENTS
        if written_header(first_lines, _naming(("z", name)), 2)
    ]


def written_header(
    lines: list[str], is_header: Callable[[list[str]], bool], least: int
) -> Header | None:
    """The last line whose cells pass a test, above the first row of `least` numbers."""
    header = None
    for number, line in enumerate(lines, start=1):
        # Above the header, a line with words and numbers is a title, with a date say.
        may_be_title = header is None and has_words(line)
        if count_numbers(line) >= least and not may_be_title:
            break
        header = _as_header(line, number, is_header) or header
    return header


def with_stated_units(header: Header, lines: list[str]) -> Header:
    """With the units that a table states elsewhere than in its headings."""
    if header.headings:
        header = _with_unit_row(header, lines)
    stated = _STATED_LENGTH_UNIT.search(header.preamble(lines))
    first_row = next((line for line in lines[header.end :] if not is_empty(line)), "")
    cells = split(first_row, separator_of(first_row, header.width))
    cells += [""] * header.width  # the row may be short

    columns = []
    for column in header.columns:
        if stated and column.is_coordinate:
            column = _with_default_unit(column, stated[1])
        columns.append(
            _with_default_unit(column, with_own_unit(cells[column.index])[1])
        )
    return replace(header, columns=columns)


def _naming(names: tuple[str, ...]) -> Callable[[list[str]], bool]:
    return lambda headings: (
        {each.name for each in named_columns(headings)} >= set(names)
    )


def _as_header(
    line: str, number: int, is_header: Callable[[list[str]], bool]
) -> Header | None:
    uncommented = line[:LONGEST_HEADER].lstrip("#%/! ")
    for separator in SEPARATORS:
        if separator == " ":
            headings = spaced_headings(uncommented)
        elif separator in uncommented:
            headings = split(uncommented, separator)
        else:
            continue
        if is_header(headings):
            return Header(
                named_columns(headings), len(headings), number, tuple(headings)
            )
    return None


def _with_unit_row(header: Header, lines: list[str]) -> Header:
    """Instruments put the units in a row of their own, under the names.

    Such a row has one and the same word under all the coordinates, and no number under
    any heading that is understood.
    """
    if header.end == len(lines):
        return header

    row = lines[header.end].lstrip("#% ")
    coordinates = [column for column in header.columns if column.is_coordinate]
    for separator in SEPARATORS:
        units = [cell.strip("()[] ") for cell in split(row, separator)]
        units += [""] * header.width  # the row may be short

        length_units = {units[each.index] for each in coordinates or header.columns}
        is_one_word = len(length_units) == 1 and length_units.pop().isalpha()
        is_data = any(count_numbers(units[column.index]) for column in header.columns)
        if is_one_word and not is_data:
            columns = [
                _with_default_unit(column, units[column.index])
                for column in header.columns
            ]
            return replace(header, columns=columns, end=header.end + 1)
    return header


def _with_default_unit(column: Column, unit: str) -> Column:
    return replace(column, unit=column.unit or unit)


def _implied_header(path: Path, lines: list[str], names: tuple[str, ...]) -> Header:
    width = len(names)
    wanted = (
        f"{path}: expected a header that names the columns {', '.join(names)}, "
        f"with units as in {names[0]}_mm or {names[0]} (mm)"
    )
    for index, line in enumerate(lines):
        if is_empty(line):
            continue

        # Other text may be a header that states units or another order of columns, so
        # it cannot be passed over.
        cells = split(line, separator_of(line, width))
        if count_numbers(line) < width or any(cells[width:]):
            raise InputError(
                f"{wanted}, or rows of just {width} numbers, "
                f"got {shown(line)} in line {index + 1}"
            )

        columns = [Column(place, name, unit="") for place, name in enumerate(names)]
        return Header(columns, width, end=index)

    raise InputError(f"{wanted}, got an empty table")


def only_column(path: Path, header: Header, name: str) -> Column:
    found = [column for column in header.columns if column.name == name]
    if len(found) > 1:  # such as x_mm beside x_error
        plausible = [
            column for column in found if column.has_fitting_unit or not column.unit
        ]
        found = plausible or found

    if len(found) != 1:
        count = len(found) or "none"
        raise InputError(
            f"{path}, line {header.end}: expected one column named {name}, got {count}"
        )
    return found[0]
