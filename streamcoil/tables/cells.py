"""From a line of a table to its cells, and from a cell to its number."""

import csv
import math
import re

# In order of preference: a comma may also be a decimal mark, and a space mere padding.
SEPARATORS = ("\t", ";", ",", "|", " ")

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--"}
_FILLER = ' \t\xa0,;|"-='  # all that a rule or a spreadsheet's empty row is made of

# A spreadsheet's errors (#N/A, #DIV/0!, #NAME?) and overflowing cells (####) begin like
# comments, but are data.
_COMMENT = re.compile(r"[%!]|//|```|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]-?\d)")
_LETTER = re.compile(r"[a-cf-z]", re.IGNORECASE)  # d and e mark exponents
_BETWEEN_WORDS = re.compile(r'[\s,;|"]+')
# The units that instruments write into each cell.
_UNIT = r"(?:[mcuµμ]?m|in|[muµμnp]?T|[mk]?G|[kM]?Hz)"
_WITH_UNIT = re.compile(rf"(.*[\d.])\s*({_UNIT})")
_SPACE_BEFORE_UNIT = re.compile(rf"(?<=\d) +(?={_UNIT}(?: |$))")


def is_empty(line: str) -> bool:
    """Whether a line is blank, a comment, a rule, or a spreadsheet's empty row."""
    if not line.strip(_FILLER):
        return True
    text = line.lstrip(' \t"')
    return bool(_COMMENT.match(text))


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without quotes or padding. A run of spaces divides once."""
    if '"' in line and len(line) < csv.field_size_limit():
        rows = csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)
        cells = next(rows, [])
    elif separator == " ":
        cells = _SPACE_BEFORE_UNIT.sub("", line).split()
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def separator_of(row: str, width: int) -> str:
    """The first separator that divides a row into `width` cells, or comes nearest."""

    def miscount(separator: str) -> float:
        if separator not in row:
            return math.inf
        cells = split(row.rstrip(separator), separator)
        return abs(len(cells) - width)

    return min(SEPARATORS, key=miscount)


def to_number(cell: str) -> float | None:
    """The cell's value, NaN for a blank, or None for other text."""
    if "_" in cell:  # Python alone would read 1_000
        return None
    try:
        return float(cell)
    except ValueError:
        return _unusual_number(cell.lower())


def with_own_unit(cell: str) -> tuple[str, str]:
    """A cell such as "10 mm" as its number and its unit, which may be empty."""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match else (cell, "")


def _unusual_number(text: str) -> float | None:
    if text in _MISSING:
        return math.nan

    text = text.replace(",", ".")
    text = text.replace("−", "-")
    text = text.replace("d", "e")  # Fortran writes 1.0D-3
    try:
        return float(text)
    except ValueError:
        return None


def count_numbers(line: str) -> int:
    """About how many numbers a line holds, before its separator is known."""
    if is_empty(line):
        return 0
    words = _BETWEEN_WORDS.split(line)
    present = [word for word in words if word.lower() not in _MISSING]
    return sum(to_number(with_own_unit(word)[0]) is not None for word in present)


def has_words(line: str) -> bool:
    """Whether a line has a letter that cannot be part of a number."""
    return bool(_LETTER.search(line))
