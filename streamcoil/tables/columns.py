"""What a heading says: which coordinate or component its column holds, in what unit."""

import re
import unicodedata
from dataclasses import dataclass

from streamcoil.support.units import (
    FIELD,
    FREQUENCY,
    LENGTH,
    Dimension,
    unit_size,
    usual_capitals,
)

COORDINATES = ("x", "y", "z")
COMPONENTS = ("Bx", "By", "Bz")
SCALARS = ("B", "f")  # the size of B, and a frequency of precession

LONGEST_HEADING = 100  # characters that are looked at, which keeps the matching quick

# A unit in brackets, as in "x (mm)", or appended, as in "x_mm" or "x in mm".
_BRACKETED_UNIT = r"\s*[(\[{]\s*(?:in\s+)?(?P<bracketed>[^()\[\]]*?)\s*[)\]}]"
_APPENDED_UNIT = r"(?:\s+in\s+|\s*[_/,\s-]\s*)(?P<appended>[^\s_]+)"
_UNIT = rf"(?:{_BRACKETED_UNIT}|{_APPENDED_UNIT})?"

_AXIS = r"(?P<axis>[xyz])"
_POSITION = r"(?:pos(?:ition)?|coord(?:inate)?|points?)"
_SIZE = r"(?:abs|mag|mod|norm|tot(?:al)?|0)"
_FLUX_DENSITY = r"(?:b|b[ _]?field|field|(?:magnetic[ _])?flux[ _]density)"

# Such as "Bx", "B_x", "mf.Bx" or "flux density, x component".
_COMPONENT_HEADING = re.compile(
    rf"(?:\w+\.)*{_FLUX_DENSITY}[ _.,:-]*{_AXIS}(?:[ -]component|Re)?{_UNIT}",
    re.IGNORECASE,
)
# Such as "x", "pos_x", "x coordinate" or COMSOL's mirrored "mir1x".
_COORDINATE_HEADING = re.compile(
    rf"(?:{_POSITION}[ _.:-]?|mir\d+)?{_AXIS}(?:[ _-]?{_POSITION})?{_UNIT}",
    re.IGNORECASE,
)
# Such as "x axis (mT)" or CST's "xRe [T]": a component, if its unit is that of a field.
_AXIS_HEADING = re.compile(rf"{_AXIS}(?:[ _-]?axis|Re)?{_UNIT}", re.IGNORECASE)
_SCALAR_HEADINGS = {
    "B": re.compile(
        rf"(?:\w+\.)*(?:\|B\||normB|B[ _]?{_SIZE}|(?-i:B)){_UNIT}",
        re.IGNORECASE,
    ),
    "f": re.compile(rf"(?:f|freq|frequency){_UNIT}", re.IGNORECASE),
}
_ANY_UNIT = re.compile(rf"(?P<name>.*?)(?:{_BRACKETED_UNIT}|{_APPENDED_UNIT})")
_REAL_PART = re.compile(r"^real\((.*?)\)")
_VOLT_SECONDS = re.compile(r"V[.*·]?s/m\^?2|Wb/m\^?2")
_HEADINGS = {COMPONENTS: _COMPONENT_HEADING, COORDINATES: _COORDINATE_HEADING}

_SPACED_HEADING = re.compile(
    r"""
    "[^"]*"                                        # anything in quotes, or
    | (?: real\(\S*?\) | [^\s(\[]+ )               # a name,
      (?: \s* [(\[] [^)\]]* [)\]] | \s+/\s*\S+ )?  # its unit: (mm), [mm] or / mm,
      (?: \s+@ (?: \s+\d+: )?                      # and COMSOL's "@ 1: I=1 A, d=2"
          (?: \s+\S+=\S+ (?: [ ][^\s=.(]+ (?:(?<=,)|(?=\s\s|$)) )? )+ )?
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Column:
    """A column whose heading is understood.

    Attributes:
        index: Its place in a row, from 0.
        name: One of COORDINATES, COMPONENTS or SCALARS.
        unit: As the table writes it, or "" where it states none.
    """

    index: int
    name: str
    unit: str

    @property
    def is_coordinate(self) -> bool:
        """Whether it holds x, y or z, and not a reading."""
        return self.name in COORDINATES

    @property
    def dimension(self) -> Dimension:
        """The dimension that its unit must have."""
        if self.is_coordinate:
            return LENGTH
        return FREQUENCY if self.name == "f" else FIELD

    @property
    def has_fitting_unit(self) -> bool:
        """Whether it states a unit, and one of its `dimension`."""
        unit = usual_capitals(self.unit, self.dimension)
        return bool(unit) and unit_size(unit, self.dimension) is not None


def spaced_headings(line: str) -> list[str]:
    """The headings of a header that is divided by spaces, each with its unit."""
    headings = _SPACED_HEADING.findall(line)
    return [heading.strip('"') for heading in headings]


def named_columns(headings: list[str]) -> list[Column]:
    """The columns whose headings name a coordinate or a component of B."""
    columns = []
    for index, heading in enumerate(headings):
        column = _as_column(index, _tidied(heading))
        if column:
            columns.append(column)
    return columns


def is_called(heading: str, name: str) -> bool:
    """Whether a heading is that name, in any capitals, with or without its unit."""
    heading = _tidied(heading).lower()
    with_unit = _ANY_UNIT.fullmatch(heading)
    bare = with_unit["name"] if with_unit and with_unit["bracketed"] else heading
    return _tidied(name).lower() in (heading, bare)


def column_called(name: str, index: int, heading: str) -> Column:
    """The column that the user has given a name, with any unit of its heading."""
    match = _ANY_UNIT.fullmatch(_tidied(heading))
    if not match:
        return Column(index, name, unit="")
    column = Column(index, name, _unit_of(match))
    is_meant = match["bracketed"] or column.has_fitting_unit
    return column if is_meant else Column(index, name, unit="")


def _unit_of(match: re.Match[str]) -> str:
    return match["bracketed"] or match["appended"] or ""


def _as_column(index: int, heading: str) -> Column | None:
    if match := _AXIS_HEADING.fullmatch(heading):
        column = Column(index, f"B{match['axis'].lower()}", _unit_of(match))
        if column.has_fitting_unit:
            return column

    for names, pattern in _HEADINGS.items():
        match = pattern.fullmatch(heading)
        if match:
            axis = COORDINATES.index(match["axis"].lower())
            return Column(index, names[axis], _unit_of(match))
    for name, pattern in _SCALAR_HEADINGS.items():
        if match := pattern.fullmatch(heading):
            return Column(index, name, _unit_of(match))
    return None


def _tidied(heading: str) -> str:
    text = heading[:LONGEST_HEADING]
    text = text.replace("Âµ", "µ")  # a µ in UTF-8 that was once read as Windows-1252
    text = unicodedata.normalize("NFKC", text)
    text, _, _ = text.partition("@")
    text = _VOLT_SECONDS.sub("T", text.strip(" '\""))
    return _REAL_PART.sub(r"\1", text)
