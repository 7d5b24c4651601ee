"""Which columns of a map hold what: by their headings, or as the user says."""

from dataclasses import replace
from pathlib import Path

from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown
from streamcoil.tables.cells import (
    count_numbers,
    has_words,
    is_empty,
    separator_of,
    split,
)
from streamcoil.tables.columns import (
    COMPONENTS,
    COORDINATES,
    SCALARS,
    Column,
    column_called,
    is_called,
    named_columns,
)
from streamcoil.tables.header import (
    LONGEST_PREAMBLE,
    Header,
    only_column,
    with_stated_units,
    written_header,
)

Choice = str | int  # a heading, or a number from 1

MOST_LISTED = 12  # headings in a message


def map_header(
    path: Path,
    lines: list[str],
    chosen: dict[str, Choice],
    points: bool,
    readings: bool,
) -> Header:
    """The columns of a text table that hold the `points`, the `readings`, or both."""
    first_lines = lines[:LONGEST_PREAMBLE]
    own = {
        name: choice
        for name, choice in chosen.items()
        if (points if name in COORDINATES else readings)
    }

    def is_header(headings: list[str]) -> bool:
        found = {column.name for column in named_columns(headings)}
        if texts := [choice for choice in own.values() if isinstance(choice, str)]:
            return any(is_called(each, text) for each in headings for text in texts)
        return found >= set(COORDINATES) if points else bool(found - set(COORDINATES))

    numbers = [choice for choice in own.values() if isinstance(choice, int)]
    least = max([len(COORDINATES) * points + readings, *numbers])
    header = written_header(first_lines, is_header, least)
    if header is None:
        header = _unknown_header(path, first_lines, least)
    return chosen_header(path, header, chosen, points, readings, lines)


def chosen_header(
    path: Path,
    header: Header,
    chosen: dict[str, Choice],
    points: bool,
    readings: bool,
    lines: list[str] | None = None,
) -> Header:
    """A header with just the wanted columns. The `lines` of a text may add units."""
    names = list(COORDINATES) if points else []
    if not header.headings and not chosen.keys() >= set(names):
        header = replace(header, columns=_implied(names))
    if readings:
        own = [name for name in chosen if name not in COORDINATES]
        if not own and not header.headings and header.width == len(names) + 3:
            header = replace(header, columns=_implied([*names, *COMPONENTS]))
        names += own or _readings(header)

    known = {column.name for column in header.columns} | chosen.keys()
    has_no_reading = readings and not set(names) - set(COORDINATES)
    if has_no_reading or not known >= set(names):
        raise _unknown_columns(path, header, points, readings)

    columns = [
        _chosen_column(path, header, name, chosen[name])
        if name in chosen
        else only_column(path, header, name)
        for name in names
    ]
    if len({column.index for column in columns}) < len(columns):
        raise InputError(
            f"{path}: expected a column of its own for each of {', '.join(names)}"
        )
    header = replace(header, columns=columns)
    return with_stated_units(header, lines) if lines else header


def _implied(names: list[str]) -> list[Column]:
    return [Column(index, name, unit="") for index, name in enumerate(names)]


def _readings(header: Header) -> list[str]:
    """The components that a header names or, without any, one other kind of reading."""
    found = {column.name for column in header.columns}
    components = [name for name in COMPONENTS if name in found]
    return components or [name for name in SCALARS if name in found][:1]


def _chosen_column(path: Path, header: Header, name: str, choice: Choice) -> Column:
    headings = header.headings
    if isinstance(choice, int):
        indices = [choice - 1] if choice <= header.width else []
    else:
        indices = [k for k, each in enumerate(headings) if is_called(each, choice)]
    if len(indices) != 1:
        raise InputError(
            f"{path}: expected one column {choice!r} for {name}, got "
            f"{len(indices) or 'none'} among {_listing(header)}"
        )
    (index,) = indices
    return column_called(name, index, headings[index] if headings else "")


def _unknown_header(path: Path, lines: list[str], least: int) -> Header:
    """From the first row of numbers, and from any line of as many words above it."""
    index = next((k for k, line in enumerate(lines) if _is_row(line, least)), None)
    if index is None:
        first = next((line for line in lines if line.strip()), None)
        raise InputError(
            f"{path}: expected rows of at least {least} numbers, "
            f"got {shown(first) if first else 'an empty table'}"
        )

    row = lines[index]
    width = len(split(row, separator_of(row, count_numbers(row))))
    above = [line for line in lines[:index] if line.strip(" \t-=,;")]
    header = written_header(above[-1:], lambda cells: len(cells) == width, width)
    if header:
        return replace(header, end=lines.index(above[-1]) + 1)
    # Other text may state another order of columns, so then none is implied.
    is_bare = all(map(is_empty, above))
    return Header([], width, index, () if is_bare else ("",) * width)


def _is_row(line: str, least: int) -> bool:
    count = count_numbers(line)
    is_title = has_words(line) and count < len(line.split()) / 2
    return count >= least and not is_title


def _listing(header: Header) -> str:
    if not any(header.headings):
        return f"{header.width} columns without headings"
    listed = [
        f"{number} {shown(heading)}"
        for number, heading in enumerate(header.headings[:MOST_LISTED], 1)
    ]
    more = ", ..." if header.width > MOST_LISTED else ""
    return f"the columns {', '.join(listed)}{more}"


def _unknown_columns(
    path: Path, header: Header, points: bool, readings: bool
) -> InputError:
    """With a guess at the key: what is not known follows in its usual order."""
    known = {column.name: column.index for column in header.columns}
    spare = iter(k for k in range(header.width) if k not in known.values())
    names = [*COORDINATES * points, *COMPONENTS * readings]
    guess = {
        name: known[name] if name in known else next(spare, None) for name in names
    }
    line = ", ".join(f"{name} = {k + 1}" for name, k in guess.items() if k is not None)
    return InputError(
        f"{path}: expected a header that names the columns {', '.join(names)}, got "
        f"{_listing(header)}. Say which is which, by heading or by number, as in "
        f"columns = {{{line}}}"
    )
