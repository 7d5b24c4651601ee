"""From a line of a table to its cells, and from a cell to its number."""

import csv
import math
import re

SEPARATORS = ("\t", ";", ",", "|", " ")

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--"}
# A spreadsheet's errors (#N/A, #DIV/0!, #NAME?) and overflowing cells (####) begin like comments.
_COMMENT = re.compile(r"[%!]|//|```|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]-?\d)")
_LETTER = re.compile(r"[a-cf-z]", re.IGNORECASE)  # d and e mark exponents


def is_empty(line: str) -> bool:
    """Blank, a comment, a rule, or a spreadsheet's empty row."""
    return not line.strip(' \t\xa0,;|"-=') or bool(_COMMENT.match(line.lstrip(' \t"')))


def split(line: str, separator: str) -> list[str]:
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(None if separator == " " else separator)
    return [cell.strip() for cell in cells]


def separator_of(row: str, width: int) -> str:
    """What divides a row of data: the first separator that gives `width` cells, or else the nearest to that."""
    return min(SEPARATORS, key=lambda s: abs(len(split(row.rstrip(s), s)) - width) if s in row else math.inf)


def to_number(cell: str) -> float | None:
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


def count_numbers(line: str) -> int:
    words = [] if is_empty(line) else re.split(r'[\s,;|"]+', line)
    return sum(word.lower() not in _MISSING and to_number(word) is not None for word in words)


def has_words(line: str) -> bool:
    return bool(_LETTER.search(line))
