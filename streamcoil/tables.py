"""Tables of points and fields, as instruments, spreadsheets and COMSOL write them."""

import csv
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from streamcoil.arrays import Array
from streamcoil.columns import COMPONENTS, COORDINATES, Column, named_columns, spaced_headings
from streamcoil.errors import InputError
from streamcoil.quantities import FIELD, LENGTH, unit_size
from streamcoil.text import read_text, shown

LARGEST_FILE = 200_000_000  # bytes

_SEPARATORS = ("\t", ";", ",", "|", " ")
_COMMENT_MARKS = ("#", "%", "//", "!")
_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--"}
_STATED_LENGTH_UNIT = re.compile(r'length unit[\s:,;="]+([^\s,;"]+)', re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_LONGEST_PREAMBLE = 1000  # lines


def read_points(path: Path, length_unit: str | None = None) -> Array:
    """(n, 3) points in metres. Coordinates that state no unit are in `length_unit`, or else in metres."""
    lines = read_text(path, LARGEST_FILE).split("\n")
    header = _find_header(path, lines, COORDINATES)
    sizes = [_unit_size(path, column, length_unit, "m") for column in header.columns]
    return _read_values(path, lines, header) * sizes


def read_field_table(path: Path, length_unit: str | None = None, field_unit: str | None = None) -> tuple[Array, Array]:
    """(n, 3) points in metres and (n, 3) B in tesla, NaN where the table has no value. Units are never assumed."""
    lines = read_text(path, LARGEST_FILE).split("\n")
    header = _find_header(path, lines, COORDINATES + COMPONENTS)
    sizes = [_unit_size(path, c, length_unit if c.name in COORDINATES else field_unit) for c in header.columns]
    values = _read_values(path, lines, header) * sizes
    return values[:, :3], values[:, 3:]


@dataclass(frozen=True)
class _Header:
    """The wanted columns in the wanted order, the number of all columns, and the number of lines before the data."""

    columns: list[Column]
    width: int
    end: int


def _find_header(path: Path, lines: list[str], names: tuple[str, ...]) -> _Header:
    """The last line before the numbers that names the coordinates; without one, the columns are `names` in order."""
    preamble = lines[:_LONGEST_PREAMBLE]
    header = None
    for number, line in enumerate(preamble, 1):
        if header and _count_numbers(line) >= 3:
            break
        for headings in _readings(line):
            if {column.name for column in named_columns(headings)} >= set(COORDINATES):
                header = _Header(named_columns(headings), len(headings), number)
                break
    header = _with_unit_row(header, lines) if header else _implied_header(path, preamble, names)
    stated = _STATED_LENGTH_UNIT.search("\n".join(lines[: header.end]))
    columns = [_only_column(path, header, name) for name in names]
    if stated:
        columns = [replace(c, unit=c.unit or stated[1]) if c.name in COORDINATES else c for c in columns]
    return replace(header, columns=columns)


def _readings(line: str) -> Iterator[list[str]]:
    """The line as headings, by each separator."""
    line = line[:20_000].lstrip("#%/! ")
    for separator in _SEPARATORS:
        yield spaced_headings(line) if separator == " " else _cells(line, separator)


def _with_unit_row(header: _Header, lines: list[str]) -> _Header:
    """Instruments put the units in a row of their own, under the names."""
    row = "".join(lines[header.end : header.end + 1]).lstrip("#% ")
    for separator in _SEPARATORS:
        cells = [cell.strip("()[] ") for cell in _cells(row, separator)]
        units = [cells[c.index] if c.index < len(cells) else "" for c in header.columns]
        if sum(unit.isalpha() for unit in units) >= 3 and len(cells) <= header.width and not _count_numbers(row):
            columns = [replace(c, unit=c.unit or unit) for c, unit in zip(header.columns, units, strict=True)]
            if row.strip() == lines[header.end].strip() or unit_size(units[0], LENGTH):  # else it is a comment
                return _Header(columns, header.width, header.end + 1)
    return header


def _implied_header(path: Path, preamble: list[str], names: tuple[str, ...]) -> _Header:
    wanted = f"{path}: expected a header that names the columns {', '.join(names)}, with units as in x_mm or x (mm)"
    for number, line in enumerate(preamble):
        if _is_empty(line):
            continue
        # Other text may be a header that states units or another order, so it cannot be passed over.
        cells = _cells(line, _separator(line, len(names)))
        if _count_numbers(line) < len(names) or any(cells[len(names) :]):
            raise InputError(f"{wanted}, or rows of just {len(names)} numbers, got {shown(line)} in line {number + 1}")
        return _Header([Column(index, name, "") for index, name in enumerate(names)], len(names), number)
    raise InputError(f"{wanted}, got an empty table")


def _only_column(path: Path, header: _Header, name: str) -> Column:
    found = [column for column in header.columns if column.name == name]
    if len(found) > 1:  # such as x_mm beside x_error
        found = [c for c in found if not c.unit or unit_size(c.unit, LENGTH if name in COORDINATES else FIELD)] or found
    if len(found) != 1:
        raise InputError(f"{path}, line {header.end}: expected one column named {name}, got {len(found) or 'none'}")
    return found[0]


def _unit_size(path: Path, column: Column, given: str | None, default: str | None = None) -> float:
    is_length = column.name in COORDINATES
    dimension, example, key = (LENGTH, "mm", "length_unit") if is_length else (FIELD, "uT", "field_unit")
    unit = column.unit or given or default
    if unit is None:
        fix = f'head it "{column.name} ({example})", or write map = {{file = ..., {key} = "{example}"}}'
        raise InputError(f"{path}: expected a unit for column {column.name}, got none; {fix}")
    size = unit_size(unit, dimension)
    if size is None and is_length and unit.isupper() and unit != "MM":
        size = unit_size(unit.lower(), dimension)
    if size is None:
        raise InputError(f"{path}: expected a unit such as {example} for column {column.name}, got {shown(unit)}")
    if given and unit_size(given, dimension) != size:
        raise InputError(f"{path}: column {column.name} states the unit {unit!r}, but {given!r} was given for it")
    return float(size)


def _read_values(path: Path, lines: list[str], header: _Header) -> Array:
    values, separator = array("d"), ""
    commas: dict[bool, tuple[int, str]] = {}  # a cell with a comma, by whether that could mark thousands
    for number, line in enumerate(lines[header.end :], header.end + 1):
        if _is_empty(line) or line == lines[header.end - 1] * bool(header.end):
            continue
        separator = separator or _separator(line, header.width)
        cells = _cells(line, separator)
        if len(cells) <= max(c.index for c in header.columns) or any(cells[header.width :]):
            hint = "; with decimal commas, separate the columns with semicolons" * (len(cells) > header.width)
            raise InputError(f"{path}, line {number}: expected {header.width} columns, got {shown(line)}{hint}")
        for column in header.columns:
            cell = cells[column.index]
            value = _number(cell)
            if value is None or math.isinf(value) or (math.isnan(value) and column.name in COORDINATES):
                raise InputError(f"{path}, line {number}: expected a number for {column.name}, got {shown(cell)}")
            if "," in cell:
                commas.setdefault(bool(_GROUPED.fullmatch(cell)), (number, cell))
            values.append(value)
    if not values:
        raise InputError(f"{path}: expected rows of numbers under the header, got none")
    if list(commas) == [True]:
        problem = "could have a decimal comma or a thousands mark; write numbers with a point and no such mark"
        raise InputError(f"{path}, line {commas[True][0]}: {commas[True][1]!r} {problem}")
    return np.array(values).reshape(-1, len(header.columns))


def _is_empty(line: str) -> bool:
    """Blank, a comment, a rule, or a spreadsheet's empty row."""
    text = line.lstrip(' \t"')
    return not text.strip(' \t\xa0,;|"-=') or (text.startswith(_COMMENT_MARKS) and not text.startswith("#N/A"))


def _separator(line: str, width: int) -> str:
    """What divides a row of data: the first that gives the header's number of columns, else the nearest to it."""
    return min(_SEPARATORS, key=lambda s: abs(len(_cells(line.rstrip(s), s)) - width) if s in line else math.inf)


def _cells(line: str, separator: str) -> list[str]:
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(None if separator == " " else separator)
    return [cell.strip() for cell in cells]


def _count_numbers(line: str) -> int:
    if _is_empty(line):
        return 0
    return sum(word.lower() not in _MISSING and _number(word) is not None for word in re.split(r'[\s,;|"]+', line))


def _number(cell: str) -> float | None:
    """The cell's value, NaN for a blank, or None for other text."""
    if "_" in cell:
        return None
    try:
        return float(cell)
    except ValueError:
        if cell.lower() in _MISSING:
            return math.nan
    try:
        return float(cell.lower().replace(",", ".").replace("−", "-").replace("d", "e"))  # Fortran writes 1.0D-3
    except ValueError:
        return None
