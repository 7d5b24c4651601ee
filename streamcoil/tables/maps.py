"""Reading a field map, whatever it holds and however it is laid out."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from streamcoil.support.arrays import Array
from streamcoil.support.decoding import read_bytes
from streamcoil.support.errors import InputError
from streamcoil.tables.choosing import Choice, chosen_header, map_header
from streamcoil.tables.columns import COORDINATES, named_columns
from streamcoil.tables.header import Header
from streamcoil.tables.values import (
    LARGEST_FILE,
    LARGEST_VALUE,
    divisors_for,
    read_lines,
    read_values,
)

KEY = "field.map"


@dataclass(frozen=True, eq=False)
class MapTable:
    """What a map holds.

    Attributes:
        points: (n, 3) m.
        readings: By name, (n,) values with NaN where one is missing: some of "Bx", "By"
            and "Bz" in T, or else the size "B" in T or the frequency "f" in Hz.
    """

    points: Array
    readings: dict[str, Array]


def read_map(
    path: Path,
    length_unit: str | None = None,
    field_unit: str | None = None,
    columns: Mapping[str, Choice] | None = None,
    positions: Path | None = None,
) -> MapTable:
    """Read a table of points and of what was measured there. No unit is assumed.

    Args:
        path: A text file or a NumPy .npy file.
        length_unit: Such as "mm", for coordinates that state no unit.
        field_unit: Such as "uT" or "Hz", for readings that state none.
        columns: For any of x, y, z and the readings, a heading or a number from 1.
        positions: A second file that holds the points, row for row.
    """
    chosen = dict(columns or {})
    units = length_unit, field_unit
    if positions is None:
        values = _read(path, chosen, units, points=True, readings=True)
    else:
        values = _read(path, chosen, units, points=False, readings=True)
        places = _read(positions, chosen, units, points=True, readings=False)
        counts = [len(next(iter(each.values()))) for each in (values, places)]
        if counts[0] != counts[1]:
            raise InputError(
                f"{positions}: expected a position for each of the {counts[0]} rows of "
                f"{path.name}, got {counts[1]}"
            )
        values |= places

    points = np.column_stack([values.pop(name) for name in COORDINATES])
    return MapTable(points, values)


def _read(
    path: Path,
    chosen: dict[str, Choice],
    units: tuple[str | None, str | None],
    points: bool,
    readings: bool,
) -> dict[str, Array]:
    """By name, (n,) values in SI of the coordinates, the readings, or both."""
    if path.suffix.lower() == ".npy":
        table, header = _read_array(path)
        header = chosen_header(path, header, chosen, points, readings)
        values = table[:, [column.index for column in header.columns]]
        _check_array(path, header, values)
    else:
        lines = read_lines(path, has_length_unit=bool(units[0]))
        header = map_header(path, lines, chosen, points, readings)
        values = read_values(path, lines, header)

    values = values / divisors_for(path, header, *units, KEY)
    return {column.name: values[:, k] for k, column in enumerate(header.columns)}


def _read_array(path: Path) -> tuple[Array, Header]:
    """(n, k) the numbers of a .npy file. A grid's points follow each other as rows."""
    wanted = f"{path}: expected a NumPy file of real numbers with a row for each point"
    try:
        array = np.load(io.BytesIO(read_bytes(path, LARGEST_FILE)), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"{wanted}, got one that cannot be read ({error})") from None

    headings = []
    if isinstance(array, np.ndarray) and array.dtype.names:
        headings = list(array.dtype.names)
        array = np.column_stack([array[name].ravel() for name in headings])
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "fiu":
        raise InputError(f"{wanted}, got other data")
    if not array.size:
        raise InputError(f"{wanted}, got an empty one")

    table = array.reshape(-1, array.shape[-1] if array.ndim > 1 else 1).astype(float)
    return table, Header(named_columns(headings), table.shape[1], 0, tuple(headings))


def _check_array(path: Path, header: Header, values: Array) -> None:
    for column, numbers in zip(header.columns, values.T, strict=True):
        is_sound = abs(numbers) <= LARGEST_VALUE
        if not column.is_coordinate:
            is_sound |= np.isnan(numbers)
        if not is_sound.all():
            row = int(is_sound.argmin())
            raise InputError(
                f"{path}, row {row + 1}: expected a number for {column.name}, "
                f"got {numbers[row]}"
            )
