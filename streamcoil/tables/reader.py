"""Reading tables of points, and of the field along an axis."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.tables.columns import COMPONENTS, COORDINATES
from streamcoil.tables.header import Header, components_along_z, find_header
from streamcoil.tables.maps import read_map
from streamcoil.tables.values import (
    divisors_for,
    not_a_number,
    per_si_unit,
    read_lines,
    read_values,
    rows_of,
)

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
    lines = read_lines(path)
    header = find_header(path, lines, COORDINATES)
    values = read_values(path, lines, header)

    if not length_unit and not _mentions_a_unit(lines, header):
        length_unit = "m"
    divisors = [
        per_si_unit(path, column, length_unit or None, "--units")
        for column in header.columns
    ]
    return values / divisors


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
    lines = read_lines(path)
    header = find_header(path, lines, ("z", *(components_along_z(lines) or ["Bz"])))
    divisors = divisors_for(path, header, length_unit, field_unit, "field.axis")

    rows = list(islice(rows_of(path, lines, header), most_rows + 1))
    if len(rows) > most_rows:
        raise InputError(
            f"{path}: expected at most {most_rows} rows, got more; thin the table out"
        )

    z, *components = (read_values(path, lines, header) / divisors).T
    field = np.zeros((len(z), 3))
    for column, values in zip(header.columns[1:], components, strict=True):
        field[:, COMPONENTS.index(column.name)] = values
        if np.isnan(values).any():
            number, cells = rows[np.isnan(values).argmax()]
            raise not_a_number(path, number, column, cells[column.index])
    return z, field, [number for number, _ in rows]


def read_field_table(
    path: Path, length_unit: str | None = None, field_unit: str | None = None
) -> tuple[Array, Array]:
    """The points (n, 3) m of a map, and B (n, 3) T with NaN for what it lacks.

    Example:
        >>> path = Path("map.csv")
        >>> _ = path.write_text("x;y;z;Bx;By;Bz \\n 0;0;10;0;;2,5")
        >>> points, field = read_field_table(path, length_unit="mm", field_unit="mT")
        >>> points.tolist(), field.tolist()
        ([[0.0, 0.0, 0.01]], [[0.0, nan, 0.0025]])
    """
    table = read_map(path, length_unit, field_unit)
    missing = np.full(len(table.points), np.nan)
    field = [table.readings.get(name, missing) for name in COMPONENTS]
    return table.points, np.column_stack(field)


def _mentions_a_unit(lines: list[str], header: Header) -> bool:
    """A title such as "in mm" is too vague to use, but rules out assuming metres."""
    if any(column.unit for column in header.columns):
        return True
    return bool(_OTHER_LENGTH_UNIT.search(header.preamble(lines)))
