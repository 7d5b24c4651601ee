"""The numbers of a table, in SI."""

import math
import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from streamcoil.support.arrays import Array
from streamcoil.support.decoding import read_table_text
from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown
from streamcoil.support.units import unit_size, usual_capitals
from streamcoil.tables.cells import (
    is_empty,
    separator_of,
    split,
    to_number,
    with_own_unit,
)
from streamcoil.tables.columns import Column
from streamcoil.tables.dialects import ordinary_lines
from streamcoil.tables.header import Header

LARGEST_FILE = 150_000_000  # bytes; the whole table is held in memory
LARGEST_VALUE = 1e30  # no length or field is larger, but an overload mark may be

# A number such as 1,250, whose comma may be a decimal one or may mark thousands.
_AMBIGUOUS_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_COMPLEX = re.compile(r".*\d[-+].*\d[ij]")


def divisors_for(
    path: Path,
    header: Header,
    length_unit: str | None,
    field_unit: str | None,
    key: str,
) -> list[float]:
    """For each column. `key` names the table of the design file that has the units."""
    divisors = []
    for column in header.columns:
        if column.is_coordinate:
            divisor = per_si_unit(path, column, length_unit, f"{key}.length_unit")
        else:
            divisor = per_si_unit(path, column, field_unit, f"{key}.field_unit")
        divisors.append(divisor)
    return divisors


def read_lines(path: Path, has_length_unit: bool = False) -> list[str]:
    """Those of a text file, with any solver's layout made ordinary."""
    lines = read_table_text(path, LARGEST_FILE).split("\n")
    return ordinary_lines(path, lines, has_length_unit)


def per_si_unit(path: Path, column: Column, given: str | None, option: str) -> float:
    """What to divide the column by: 1000 is exact as a float, where 0.001 is not.

    `given` is the unit that the user named, if any, with the key or flag `option`.
    """
    name = column.name
    example = "mm" if column.is_coordinate else "Hz" if name == "f" else "uT"
    unit = usual_capitals(column.unit, column.dimension) or given
    if unit is None:
        raise InputError(
            f"{path}: expected a unit for column {name}, got none; "
            f'head it "{name} ({example})", or give {option}'
        )

    size = unit_size(unit, column.dimension)
    if size is None:
        raise InputError(
            f"{path}: expected a unit such as {example} for column {name}, "
            f"got {shown(unit)}"
        )
    if given and unit_size(given, column.dimension) != size:
        raise InputError(
            f"{path}: column {name} states the unit {unit!r}, but {option} is {given!r}"
        )
    return float(1 / size)


def read_values(path: Path, lines: list[str], header: Header) -> Array:
    """(rows, wanted columns) the numbers as they are written, in the table's units."""
    values = array("d")
    first_ambiguous = ""
    has_decimal_comma = False
    for number, cells in rows_of(path, lines, header):
        for column in header.columns:
            cell = cells[column.index]
            values.append(_cell_value(path, number, column, cell))

            if "," not in cell:
                continue
            if not _AMBIGUOUS_COMMA.fullmatch(with_own_unit(cell)[0]):
                has_decimal_comma = True
            elif not first_ambiguous:
                first_ambiguous = f"line {number}: {cell!r}"

    if not values:
        raise InputError(f"{path}: expected rows of numbers under the header, got none")
    # One comma that is surely decimal settles the meaning of all the others.
    if first_ambiguous and not has_decimal_comma:
        raise InputError(
            f"{path}, {first_ambiguous} could have a decimal comma or a thousands "
            "mark; write numbers with a point and no such mark"
        )
    return np.array(values).reshape(-1, len(header.columns))


def _cell_value(path: Path, number: int, column: Column, cell: str) -> float:
    """A component of B may be missing (NaN), but a coordinate may not."""
    value = to_number(cell)
    if value is None:
        value = _in_unit_of(column, cell)
    if value is not None:
        if abs(value) <= LARGEST_VALUE:
            return value
        if math.isnan(value) and not column.is_coordinate:
            return value
    raise not_a_number(path, number, column, cell)


def _in_unit_of(column: Column, cell: str) -> float | None:
    """The value of a cell that carries its own unit; None for any other text."""
    digits, unit = with_own_unit(cell)
    value = to_number(digits)
    if value is None or not (unit and column.unit):
        return None
    own, usual = (
        unit_size(usual_capitals(each, column.dimension), column.dimension)
        for each in (unit, column.unit)
    )
    return value * float(own / usual) if own and usual else None


def not_a_number(path: Path, number: int, column: Column, cell: str) -> InputError:
    hint = ""
    if _COMPLEX.fullmatch(cell):
        hint = "; export the real part, as real(mf.Bx) in COMSOL"
    return InputError(
        f"{path}, line {number}: expected a number for {column.name}, "
        f"got {shown(cell)}{hint}"
    )


def rows_of(
    path: Path, lines: list[str], header: Header
) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row of data."""
    preamble = set(lines[: header.end])  # which comes again where files were joined
    separator = ""
    least_cells = 0
    for number, line in enumerate(lines[header.end :], start=header.end + 1):
        if is_empty(line) or line in preamble:
            continue
        if not separator:
            separator = separator_of(line, header.width)
            least_cells = _least_cells(header, separator)

        cells = split(line, separator)
        surplus = cells[header.width :]
        if len(cells) < least_cells or any(surplus):
            hint = ""
            if surplus and separator == ",":
                hint = "; with decimal commas, separate the columns with semicolons"
            raise InputError(
                f"{path}, line {number}: expected {header.width} columns, "
                f"got {shown(line)}{hint}"
            )
        yield number, cells


def _least_cells(header: Header, separator: str) -> int:
    """A row may end after its last wanted cell, unless spaces divide it.

    Between spaces, a missing cell would shift the later ones unseen.
    """
    if separator == " ":
        return header.width
    last_wanted = max(column.index for column in header.columns)
    return last_wanted + 1
