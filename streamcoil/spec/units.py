"""The numbers of a design: a bare number is SI, and a string carries its unit."""

import math
import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

from pydantic import PlainValidator

from streamcoil.spec.base import each, expected
from streamcoil.support.units import (
    ANGLE,
    CURRENT,
    FIELD,
    LENGTH,
    PURE,
    TEMPERATURE,
    Dimension,
    unit_size,
)

TOO_MANY_CHARACTERS = 100  # for a number and its unit; such text is not parsed at all

# Between these magnitudes a number can be squared without overflow or underflow.
SMALLEST_SAFE = 1e-100
LARGEST_SAFE = 1e100

_NUMBER_AND_UNIT = re.compile(
    r"""
    (?P<digits> (?> [-+]? (?: \d+\.?\d* | \.\d+ ) (?: [eE][-+]?\d+ )? ) )
    (?: / (?P<denominator> [1-9]\d{0,5}+ ) )?  # as in "1/8 in"
    \s*+
    (?= 1/ | \D | $ )  # no unit begins with a digit, except one such as "1/K"
    (?P<unit> .* )
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Quantity:
    """One kind of quantity, and how to read it.

    Attributes:
        what: How messages describe it, range included.
        dimension: Which units it may have.
        least: The smallest value allowed, in SI units.
        most: The largest.
    """

    what: str
    dimension: Dimension = PURE
    least: float = -math.inf
    most: float = math.inf

    def read(self, value: object) -> float:
        """The value in SI, from a number, a string with its unit, or a pint object."""
        number = self._in_si(value)
        if not math.isfinite(number):
            raise expected(self.what, value)
        if self.least <= number <= self.most:
            return number

        may_lack_unit = self.dimension != PURE and isinstance(value, numbers.Real)
        if may_lack_unit and number > 0:
            raise expected(self.what, value, " (a bare number is in SI units)")
        raise expected(self.what, value)

    def _in_si(self, value: object) -> float:
        if hasattr(value, "magnitude"):
            value = str(value)  # pint's quantities print as a number and a unit
        try:
            if isinstance(value, str):
                return self._parsed(value)
            if isinstance(value, numbers.Real) and not isinstance(value, bool):
                return float(value)
        except OverflowError:
            return math.inf
        raise expected(self.what, value)

    def _parsed(self, text: str) -> float:
        if "," in text:
            raise expected(self.what, text, "; write numbers with a point and no comma")
        if len(text) >= TOO_MANY_CHARACTERS:
            raise expected(self.what, text)

        tidied = text.strip().replace("−", "-")
        match = _NUMBER_AND_UNIT.fullmatch(tidied)
        if match is None:
            raise expected(self.what, text)

        unit = match["unit"]
        size = unit_size(unit, self.dimension) if unit else 1
        if size is None:
            raise expected(self.what, text, f"; {unit!r} is no unit of that")

        number = float(match["digits"])
        if math.isinf(number):
            return math.inf

        # Exact fractions make "100 mm" the very same float as 0.1.
        decimal = Fraction(repr(number))
        denominator = int(match["denominator"] or 1)
        return float(decimal * size / denominator)


number = Quantity("a finite number")
length = Quantity(
    'a length from 1 µm to 100 m, such as "5 mm"',
    LENGTH,
    least=1e-6,
    most=100,
)
size = Quantity(
    'a length from 0.1 mm to 100 m, such as "100 mm"',
    LENGTH,
    least=1e-4,
    most=100,
)
distance = Quantity(
    'a length from 0 to 100 m, such as "2 mm"',
    LENGTH,
    least=0,
    most=100,
)
coordinate = Quantity(
    'a coordinate within ±1000 m, such as "-20 mm"',
    LENGTH,
    least=-1000,
    most=1000,
)
_diameter = Quantity(
    'a diameter from 1 µm to 1 m, such as "0.5 mm" or "24 AWG"',
    LENGTH,
    least=1e-6,
    most=1,
)
current = Quantity(
    'a positive current from 1 pA to 1 MA, such as "100 mA"',
    CURRENT,
    least=1e-12,
    most=1e6,
)
_field = Quantity(
    'a field within ±1000 T, such as "50 uT"',
    FIELD,
    least=-1000,
    most=1000,
)
_ratio = Quantity(
    'a relative error from 1e-12 to 0.5, such as 1e-4 or "1 ppm"',
    least=1e-12,
    most=0.5,
)
_temperature = Quantity(
    'a change of temperature within ±1000 K, such as "2 K"',
    TEMPERATURE,
    least=-1000,
    most=1000,
)
_expansion = Quantity(
    'an expansion within ±0.001 per K, such as "23 ppm/K"',
    Dimension(kelvin=-1),
    least=-1e-3,
    most=1e-3,
)
_angle = Quantity('an angle, such as "90 deg"', ANGLE)


def field_derivative(order: int) -> Callable[[object], float]:
    """A reader of a strength in T/m^order."""
    if order == 0:
        return _field.read

    per = "/m" if order == 1 else f"/m^{order}"
    strength = Quantity(
        f'a strength in T{per}, such as "10 uT{per}"',
        Dimension(metre=-order, tesla=1),
        least=-LARGEST_SAFE,
        most=LARGEST_SAFE,
    )
    return strength.read


def whole(least: int, most: int) -> Callable[[object], int]:
    """A reader of a whole number from `least` to `most`."""
    quantity = Quantity(f"a whole number from {least} to {most}", PURE, least, most)

    def read(value: object) -> int:
        count = quantity.read(value)
        if not count.is_integer():
            raise expected(quantity.what, value)
        return int(count)

    return read


def unit_name(dimension: Dimension, what: str) -> Callable[[object], str]:
    """A reader of a unit with no number, which messages describe as `what`."""

    def read(value: object) -> str:
        if not isinstance(value, str) or unit_size(value, dimension) is None:
            raise expected(what, value)
        return value.strip()

    return read


def angle(value: object) -> float:
    """An angle in radians, within ±2π."""
    radians = _angle.read(value)
    if abs(radians) <= math.tau:
        return radians

    # A larger number with no unit was most likely meant in degrees.
    last_character = str(value).strip()[-1]
    if isinstance(value, numbers.Real) or last_character.isdigit():
        hint = f'; for degrees write "{radians:g} deg"'
        raise expected("radians within ±2π", value, hint)
    return math.remainder(radians, math.tau)


_point = each(coordinate.read, "three coordinates [x, y, z]", 3)
_vector = each(number.read, "a direction [x, y, z]", 3)
_length_unit = unit_name(LENGTH, 'a unit of length, such as "mm", "in" or "m"')
_field_unit = unit_name(FIELD, 'a unit of field, such as "uT", "G" or "T"')


def _direction(value: object) -> tuple[float, ...]:
    vector = _vector(value)
    if not SMALLEST_SAFE < math.hypot(*vector) < LARGEST_SAFE:
        raise expected("a direction [x, y, z] that is not zero", value)
    return vector


Vector = tuple[float, float, float]

Length = Annotated[float, PlainValidator(length.read)]
Size = Annotated[float, PlainValidator(size.read)]
Distance = Annotated[float, PlainValidator(distance.read)]
Number = Annotated[float, PlainValidator(number.read)]
Current = Annotated[float, PlainValidator(current.read)]
Angle = Annotated[float, PlainValidator(angle)]
Ratio = Annotated[float, PlainValidator(_ratio.read)]
TemperatureChange = Annotated[float, PlainValidator(_temperature.read)]
Expansion = Annotated[float, PlainValidator(_expansion.read)]
WireDiameter = Annotated[float, PlainValidator(_diameter.read)]
Point = Annotated[Vector, PlainValidator(_point)]
Direction = Annotated[Vector, PlainValidator(_direction)]
LengthUnit = Annotated[str, PlainValidator(_length_unit)]
FieldUnit = Annotated[str, PlainValidator(_field_unit)]
