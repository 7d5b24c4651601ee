"""The numbers of a table, in SI."""

import math
import re
from array import array
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from streamcoil.support.arrays import Array
from streamcoil.support.decoding import read_text
from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown
from streamcoil.support.units import unit_size, usual_capitals
from streamcoil.tables.cells import is_empty, separator_of, split, to_number
from streamcoil.tables.columns import COMPONENTS, COORDINATES, Column
from streamcoil.tables.header import Header, components_along_z, find_header

LARGEST_FILE = 150_000_000  # bytes; the whole table is held in memory
LARGEST_VALUE = 1e30  # no length or field is larger, but an overload mark may be

# A number such as 1,250, whose comma may be a decimal one or may mark thousands.
_AMBIGUOUS_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_OTHER_LENGTH_UNIT = re.compile(
    r"(?<![a-z])(?:[mcuµμ]m|(?:milli|centi|micro)met\w+|inch\w*)\b",
    re.IGNORECASE,
)


def read_points(path: Path, length_unit: str | None = None) -> Array:
    """Read a table with the columns x, y and z.

    Args:
        path: A text file, divided by commas, semicolons, tabs, bars or spaces.
        length_unit: Such as "mm", for columns that state no unit. By default they are
            in metres, unless the table mentions another unit.

    Returns:
        (n, 3) the points in m.

    Example:
        >>> path = Path("points.csv")
        >>> _ = path.write_text("x_mm, y_mm, z_mm \\n 0, 10, 25")
        >>> read_points(path).tolist()
        [[0.0, 0.01, 0.025]]
    """
    lines = _read_lines(path)
    header = find_header(path, lines, COORDINATES)
    values = _read_values(path, lines, header)

    if not length_unit and not _mentions_a_unit(lines, header):
        length_unit = "m"
    divisors = [
        _per_si_unit(path, column, length_unit or None, "--units")
        for column in header.columns
    ]
    return values / divisors


def read_field_table(
    path: Path,
    length_unit: str | None = None,
    field_unit: str | None = None,
) -> tuple[Array, Array]:
    """Read a table with the columns x, y, z, Bx, By and Bz. No unit is ever assumed.

    Args:
        path: A text file, divided by commas, semicolons, tabs, bars or spaces.
        length_unit: Such as "mm", for coordinates that state no unit.
        field_unit: Such as "uT", for components of B that state none.

    Returns:
        (n, 3) the points in m, and (n, 3) B in T, with NaN where a value is missing.

    Example:
        >>> path = Path("map.csv")
        >>> _ = path.write_text("x;y;z;Bx;By;Bz \\n 0;0;10;0;;2,5")
        >>> points, field = read_field_table(path, length_unit="mm", field_unit="mT")
        >>> points.tolist(), field.tolist()
        ([[0.0, 0.0, 0.01]], [[0.0, nan, 0.0025]])
    """
    lines = _read_lines(path)
    header = find_header(path, lines, COORDINATES + COMPONENTS)
    divisors = _divisors(path, header, length_unit, field_unit, "field.map")
    values = _read_values(path, lines, header) / divisors
    return values[:, :3], values[:, 3:]


def read_axis_table(
    path: Path,
    most_rows: int,
    length_unit: str | None = None,
    field_unit: str | None = None,
) -> tuple[Array, Array, list[int]]:
    """Read a table with the column z and any of Bx, By and Bz. No unit is assumed.

    Args:
        path: A text file, divided by commas, semicolons, tabs, bars or spaces.
        most_rows: A table with more is refused.
        length_unit: Such as "mm", if z states no unit.
        field_unit: Such as "G", if a component of B states none.

    Returns:
        (n,) z in m, (n, 3) B in T with zeros for a component that is absent, and the
        number of each row's line in the file.

    Example:
        >>> path = Path("slower.csv")
        >>> _ = path.write_text("z (mm), Bz (mT) \\n 0, 30 \\n 500, 12")
        >>> z, field, lines = read_axis_table(path, most_rows=100)
        >>> z.tolist(), field[:, 2].tolist(), lines
        ([0.0, 0.5], [0.03, 0.012], [2, 3])
    """
    lines = _read_lines(path)
    header = find_header(path, lines, ("z", *(components_along_z(lines) or ["Bz"])))
    divisors = _divisors(path, header, length_unit, field_unit, "field.axis")

    rows = list(islice(_rows(path, lines, header), most_rows + 1))
    if len(rows) > most_rows:
        raise InputError(
            f"{path}: expected at most {most_rows} rows, got more; thin the table out"
        )

    z, *components = (_read_values(path, lines, header) / divisors).T
    field = np.zeros((len(z), 3))
    for column, values in zip(header.columns[1:], components, strict=True):
        field[:, COMPONENTS.index(column.name)] = values
        if np.isnan(values).any():
            number, cells = rows[np.isnan(values).argmax()]
            raise _not_a_number(path, number, column, cells[column.index])
    return z, field, [number for number, _ in rows]


def _divisors(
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
            divisor = _per_si_unit(path, column, length_unit, f"{key}.length_unit")
        else:
            divisor = _per_si_unit(path, column, field_unit, f"{key}.field_unit")
        divisors.append(divisor)
    return divisors


def _read_lines(path: Path) -> list[str]:
    return read_text(path, LARGEST_FILE).split("\n")


def _mentions_a_unit(lines: list[str], header: Header) -> bool:
    """A title such as "in mm" is too vague to use, but rules out assuming metres."""
    if any(column.unit for column in header.columns):
        return True
    return bool(_OTHER_LENGTH_UNIT.search(header.preamble(lines)))


def _per_si_unit(path: Path, column: Column, given: str | None, option: str) -> float:
    """What to divide the column by: 1000 is exact as a float, where 0.001 is not.

    `given` is the unit that the user named, if any, with the key or flag `option`.
    """
    name = column.name
    example = "mm" if column.is_coordinate else "uT"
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


def _read_values(path: Path, lines: list[str], header: Header) -> Array:
    """(rows, wanted columns) the numbers as they are written, in the table's units."""
    values = array("d")
    first_ambiguous = ""
    has_decimal_comma = False
    for number, cells in _rows(path, lines, header):
        for column in header.columns:
            cell = cells[column.index]
            values.append(_cell_value(path, number, column, cell))

            if "," not in cell:
                continue
            if not _AMBIGUOUS_COMMA.fullmatch(cell):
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
    if value is not None:
        if abs(value) <= LARGEST_VALUE:
            return value
        if math.isnan(value) and not column.is_coordinate:
            return value
    raise _not_a_number(path, number, column, cell)


def _not_a_number(path: Path, number: int, column: Column, cell: str) -> InputError:
    return InputError(
        f"{path}, line {number}: expected a number for {column.name}, got {shown(cell)}"
    )


def _rows(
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
