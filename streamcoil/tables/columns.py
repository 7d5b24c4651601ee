"""What a heading says: which coordinate or component its column holds, and in what unit."""

import re
import unicodedata
from dataclasses import dataclass

COORDINATES = ("x", "y", "z")
COMPONENTS = ("Bx", "By", "Bz")

_UNIT = (
    r"(?:\s*[(\[{]\s*(?:in\s+)?(?P<bracketed>[^()\[\]]*?)\s*[)\]}]|(?:\s+in\s+|\s*[_/,\s-]\s*)(?P<appended>[^\s_]+))?"
)
_POSITION = r"(?:pos(?:ition)?|coord(?:inate)?|points?)"
_FLUX_DENSITY = r"(?:b|b[ _]?field|field|(?:magnetic[ _])?flux[ _]density)"
_NAMES = [
    (re.compile(pattern + _UNIT, re.IGNORECASE), names)
    for pattern, names in [
        (rf"(?:\w+\.)*{_FLUX_DENSITY}[ _.,:-]*(?P<axis>[xyz])(?:[ -]component)?", COMPONENTS),
        (rf"(?:{_POSITION}[ _.:-]?)?(?P<axis>[xyz])(?:[ _-]?{_POSITION})?", COORDINATES),
    ]
]
# In a header divided by spaces, a unit in brackets or COMSOL's "@ freq=50" belongs to the name before it.
_SPACED_HEADING = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]]|\s+/\s*\S+)?(?:\s+@(?:\s+\S+=\S+)+)?')


@dataclass(frozen=True)
class Column:
    """`name` is one of COORDINATES or COMPONENTS; `unit` is "" where the heading states none."""

    index: int
    name: str
    unit: str


def spaced_headings(line: str) -> list[str]:
    return [heading.strip('"') for heading in _SPACED_HEADING.findall(line)]


def named_columns(headings: list[str]) -> list[Column]:
    """The columns whose headings name a coordinate or a component of B."""
    columns = []
    for index, heading in enumerate(headings):
        # "Âµ" is a µ whose UTF-8 some program has read as Windows-1252.
        text = unicodedata.normalize("NFKC", heading[:100].replace("Âµ", "µ")).partition("@")[0].strip(" '\"")
        for pattern, names in _NAMES:
            if match := pattern.fullmatch(text):
                name = names["xyz".index(match["axis"].lower())]
                columns.append(Column(index, name, match["bracketed"] or match["appended"] or ""))
                break
    return columns
