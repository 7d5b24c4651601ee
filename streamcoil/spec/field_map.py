"""The `map` term of the [field] table: a measured or simulated field."""

from typing import Annotated, Any

from pydantic import PlainValidator

from streamcoil.spec.base import BadKey, File, Flag, Table, at_key, expected, one_of
from streamcoil.spec.beam import GYROMAGNETIC_RATIOS
from streamcoil.spec.units import LengthUnit, Number, unit_name, whole
from streamcoil.support.units import FIELD, FREQUENCY, unit_size

HIGHEST_DEGREE = 20
MOST_COLUMNS = 10_000

COMPONENTS = ("Bx", "By", "Bz")
SCALARS = ("B", "f")

_column_name = one_of(["x", "y", "z", *COMPONENTS, *SCALARS])
_column_number = whole(1, MOST_COLUMNS)
_field_unit = unit_name(FIELD, 'a unit of field or frequency, such as "uT" or "Hz"')
_direction = one_of(["x", "y", "z", "-x", "-y", "-z"])


def _columns(value: object) -> dict[str, str | int]:
    if not isinstance(value, dict) or not value:
        raise expected('headings or numbers, as in {x = "posA", By = 4}', value)

    columns: dict[str, str | int] = {}
    for key, choice in value.items():
        is_heading = isinstance(choice, str) and choice.strip()
        number = None if is_heading else at_key(str(key), _column_number, choice)
        columns[_column_name(key)] = number or choice

    readings = [name for name in columns if name in COMPONENTS + SCALARS]
    if len(readings) > 1 and set(readings) & set(SCALARS):
        found = " and ".join(readings)
        raise BadKey("", f"expected components, or B, or f, got {found}")
    return columns


def _reading_unit(value: object) -> str:
    if isinstance(value, str) and value.endswith("Hz") and unit_size(value, FREQUENCY):
        return value
    return _field_unit(value)


class FieldMap(Table):
    """A measured or simulated table of points and B, to be fitted with harmonics.

    Attributes:
        file: The table, as text or .npy. Required. Beside x, y and z it has any of Bx,
            By and Bz, or else the size B or the frequency f. A relative path starts
            from the design file's folder or, in Python, the working one.
        degree: The highest degree l of the fit, from 0 to 20. By default, the lowest
            up to 12 that predicts points left out of the fit about as well as any.
        negate: Whether to ask for the opposite field, as a trim coil must. Default
            False.
        scale: A factor on the field. Default 1.
        length_unit: Such as "mm", for coordinates whose heading states no unit.
            Default none: a unit is never assumed.
        field_unit: Such as "uT" or "Hz", likewise for the readings.
        columns: For any of x, y, z, Bx, By, Bz, B and f, the heading of its column, or
            its number from 1. By default they are known by their headings.
        positions: A second file with x, y and z, whose rows are those of `file`.
        along: For B or f, the direction of the strong field that they measure: "x",
            "y", "z", "-x", "-y" or "-z".
        particle: For f, whose precession it is: "proton" (the default, in water),
            "neutron", "helium-3" or "electron".

    Example:
        >>> trim = FieldMap(file="measured.csv", negate=True, columns={"By": 4})
        >>> trim.file.name, trim.scale
        ('measured.csv', 1.0)
    """

    file: File
    degree: Annotated[int, PlainValidator(whole(0, HIGHEST_DEGREE))] | None = None
    negate: Flag = False
    scale: Number = 1.0
    length_unit: LengthUnit | None = None
    field_unit: Annotated[str, PlainValidator(_reading_unit)] | None = None
    columns: Annotated[dict[str, str | int], PlainValidator(_columns)] | None = None
    positions: File | None = None
    along: Annotated[str, PlainValidator(_direction)] | None = None
    particle: Annotated[str, PlainValidator(one_of(GYROMAGNETIC_RATIOS))] | None = None


def map_table(value: object) -> Any:
    """A file name alone is short for a table with only that key."""
    if isinstance(value, dict | FieldMap):
        return value
    return {"file": value}
