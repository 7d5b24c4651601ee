"""From a unit as people write it ("µT/cm²") to its size in SI."""

import functools
import math
import re
import unicodedata
from fractions import Fraction
from typing import Any, NamedTuple

LONGEST_UNIT = 60  # characters; longer text is not parsed at all


class Dimension(NamedTuple):
    """Powers of the units that a design is made of."""

    metre: int = 0
    tesla: int = 0
    ampere: int = 0
    radian: int = 0
    kelvin: int = 0
    watt: int = 0
    henry: int = 0
    second: int = 0


PURE = Dimension()
LENGTH = Dimension(metre=1)
FIELD = Dimension(tesla=1)
CURRENT = Dimension(ampere=1)
ANGLE = Dimension(radian=1)
TEMPERATURE = Dimension(kelvin=1)
POWER = Dimension(watt=1)
INDUCTANCE = Dimension(henry=1)
TIME = Dimension(second=1)
FREQUENCY = Dimension(second=-1)
SPEED = Dimension(metre=1, second=-1)


class _Unit(NamedTuple):
    size: Fraction  # in SI; exact, so that "100 mm" and 0.1 are the same float
    dimension: Dimension


_TESLA = _Unit(Fraction(1), FIELD)
_GAUSS = _Unit(Fraction("1e-4"), FIELD)
_KELVIN = _Unit(Fraction(1), TEMPERATURE)

_PREFIX_POWERS = {
    "k": 3,
    "": 0,
    "c": -2,
    "m": -3,
    "u": -6,
    "μ": -6,
    "n": -9,
    "p": -12,
    "f": -15,
}
_TAKING_PREFIXES = {
    "m": _Unit(Fraction(1), LENGTH),
    "T": _TESLA,
    "G": _GAUSS,
    "Gs": _GAUSS,
    "gauss": _GAUSS,
    "Oe": _GAUSS,  # in vacuum, one oersted makes one gauss
    "A": _Unit(Fraction(1), CURRENT),
    "rad": _Unit(Fraction(1), ANGLE),
    "K": _KELVIN,
    "W": _Unit(Fraction(1), POWER),
    "H": _Unit(Fraction(1), INDUCTANCE),
    "s": _Unit(Fraction(1), TIME),
}
# Each key lists the spellings of one unit.
_WITHOUT_PREFIXES = {
    'in inch inches "': _Unit(Fraction("0.0254"), LENGTH),
    "mil mils thou": _Unit(Fraction("0.0000254"), LENGTH),
    "Hz": _Unit(Fraction(1), FREQUENCY),
    "kHz": _Unit(Fraction(10**3), FREQUENCY),
    "MHz": _Unit(Fraction(10**6), FREQUENCY),
    "GHz": _Unit(Fraction(10**9), FREQUENCY),
    "ft": _Unit(Fraction("0.3048"), LENGTH),
    "tesla Tesla": _TESLA,
    "Gauss oersted Oersted": _GAUSS,
    "deg degree degrees °": _Unit(Fraction(math.pi) / 180, ANGLE),
    "°C degC": _KELVIN,  # designs hold only differences of temperature
    "°F degF": _Unit(Fraction(5, 9), TEMPERATURE),
    "1": _Unit(Fraction(1), PURE),
    "%": _Unit(Fraction("1e-2"), PURE),
    "ppm": _Unit(Fraction("1e-6"), PURE),
    "ppb": _Unit(Fraction("1e-9"), PURE),
}


def _everyday_units() -> dict[str, _Unit]:
    units = {}
    for spellings, unit in _WITHOUT_PREFIXES.items():
        for name in spellings.split():
            units[name] = unit

    for prefix, power in _PREFIX_POWERS.items():
        factor = Fraction(10) ** power
        for name, unit in _TAKING_PREFIXES.items():
            units[prefix + name] = _Unit(unit.size * factor, unit.dimension)
    return units


_EVERYDAY = _everyday_units()

# The units with which a rare one is compared, by pint's names for them.
_PINT_REFERENCES = {
    "meter": _EVERYDAY["m"],
    "tesla": _TESLA,
    "gauss": _GAUSS,  # pint keeps the Gaussian units apart from SI
    "ampere": _EVERYDAY["A"],
    "radian": _EVERYDAY["rad"],
    "kelvin": _KELVIN,
    "watt": _TAKING_PREFIXES["W"],
    "henry": _TAKING_PREFIXES["H"],
    "second": _TAKING_PREFIXES["s"],
}

# One factor of a compound unit, such as "/cm^2".
_FACTOR = re.compile(
    r"""
    \s* (?P<operator> [/*·]? )
    \s* (?P<name> 1 | [%"] | °[CF]? | [^\W\d]+ )
    (?: (?: \s* (?: \^ | \*\* ) \s* )? (?P<power> -?\d\d? ) )?
    \s*
    """,
    re.VERBOSE,
)


def unit_size(unit: str, dimension: Dimension) -> Fraction | None:
    """One `unit` in SI, or None if it is no unit of that dimension.

    Example:
        >>> unit_size("µT/cm²", Dimension(metre=-2, tesla=1))
        Fraction(1, 100)
    """
    text = _plain_spelling(unit)
    if len(text) > LONGEST_UNIT:
        return None
    unrecognised = _FACTOR.sub("", text)
    if unrecognised:
        return None

    size = Fraction(1)
    powers = list(PURE)
    for match in _FACTOR.finditer(text):
        name = match["name"]
        factor = _EVERYDAY.get(name) or _rare_unit(name)
        if factor is None:
            return None

        power = int(match["power"] or 1)
        if match["operator"] == "/":
            power = -power
        size *= factor.size**power
        for index, own_power in enumerate(factor.dimension):
            powers[index] += power * own_power

    return size if tuple(powers) == dimension else None


def usual_capitals(unit: str, dimension: Dimension) -> str:
    """The everyday unit of that dimension with these letters, or else `unit` itself.

    This is for headings that were put in capitals: there, MM is not megametres.
    """
    letters = unit.lower()
    for name, known in _EVERYDAY.items():
        if known.dimension == dimension and name.lower() == letters:
            return name
    return unit


def _plain_spelling(unit: str) -> str:
    """With 2 for ², and one character for each of the look-alikes of µ, ° and -."""
    text = unit.replace("º", "°")
    text = unicodedata.normalize("NFKC", text)
    return text.replace("−", "-")


def _rare_unit(name: str) -> _Unit | None:
    """Ask pint, which knows every unit but takes long to start."""
    registry = _registry()
    try:
        size, root = registry.get_root_units(registry.get_name(name))
    except (AttributeError, TypeError, ValueError):  # what pint's errors derive from
        return None

    for reference_name, reference in _PINT_REFERENCES.items():
        reference_size, reference_root = registry.get_root_units(reference_name)
        if root == reference_root:
            # Fifteen digits leave out the rounding errors of pint's floats.
            ratio = Fraction(f"{size / reference_size:.15g}")
            return _Unit(ratio * reference.size, reference.dimension)
    return None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
