"""From a design and the values to try, to a checked list of designs."""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

from streamcoil.spec import SetSpec, Spec, spec_from_dict
from streamcoil.spec.base import Table
from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown
from streamcoil.sweep.keys import check_apart, look_up, put, split_keys
from streamcoil.sweep.values import spelled

# Each takes seconds, so a larger sweep is more likely a slip than a wish.
MOST_DESIGNS = 10_000
# Hexadecimal digits: short enough for a folder's name, and too many to clash by chance.
FINGERPRINT_DIGITS = 16

FILE_KEYS = ("file", "positions")  # those whose values are paths

# A value for each of some keys.
Settings = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Case:
    """One design of a sweep.

    Attributes:
        labels: Each varied key's value, as it was given.
        values: The same values in SI.
        tables: The whole design, ready for JSON.
        source: The design file's text under a note of what was varied, or "".
        files: The paths of the meshes and maps that it names.
        fingerprint: A hash of all that decides the result.
    """

    labels: dict[str, str]
    values: dict[str, Any]
    tables: dict[str, Any]
    source: str
    files: tuple[str, ...]
    fingerprint: str

    def __str__(self) -> str:
        return _described(self.labels)


def plan(
    spec: Spec | SetSpec, home: Path, vary: Mapping[str, Iterable[Any]]
) -> list[Case]:
    """Every combination of the values, with the last key changing fastest.

    Args:
        spec: The design that is varied.
        home: The folder from which paths among the values start.
        vary: As for `sweep`.
    """
    coils = spec.coils.values() if isinstance(spec, SetSpec) else [spec]
    if any(each.field and each.field.has_function for each in coils):
        raise InputError(
            "field: expected terms that a design file can hold, "
            "as a sweep runs in other processes"
        )

    axes = [_axis(joined, values) for joined, values in vary.items()]
    check_apart([key for joined in vary for key in split_keys(joined)])
    _check_count(axes)

    digest = cache(_digest)  # each file is read once
    release = version("streamcoil")
    cases = []
    for combination in product(*axes):
        settings: Settings = {}
        for setting in combination:
            settings |= setting
        cases.append(_case(spec, home, settings, digest, release))
    return cases


def with_files(tables: Any, names: Mapping[str, str]) -> Any:
    """A copy of a design's tables, with each file's path replaced by its new name."""
    if isinstance(tables, list):
        return [with_files(item, names) for item in tables]
    if isinstance(tables, dict):
        return {
            key: names[item] if key in FILE_KEYS else with_files(item, names)
            for key, item in tables.items()
        }
    return tables


def _axis(joined: str, values: Iterable[Any]) -> list[Settings]:
    """The settings of one entry of `vary`.

    Keys joined by commas change together. Each of their values is then a list, with
    one item for each key.
    """
    listed = []
    if isinstance(values, Iterable) and not isinstance(values, str | Mapping):
        listed = [_plain(value) for value in values]
    if not listed:
        raise InputError(
            f"{joined}: expected a list of values to try, got {shown(values)}"
        )

    keys = split_keys(joined)
    if len(keys) == 1:
        return [{keys[0]: value} for value in listed]

    for value in listed:
        if not isinstance(value, list) or len(value) != len(keys):
            raise InputError(
                f"{joined}: expected lists of {len(keys)} values, one for each key, "
                f"got {shown(value)}"
            )
    return [dict(zip(keys, value, strict=True)) for value in listed]


def _plain(value: Any) -> Any:
    """A value as a design file would hold it. A pint quantity keeps its unit."""
    if isinstance(value, Table):
        return value.to_dict()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist") and not hasattr(value, "magnitude"):
        return value.tolist()
    return value


def _check_count(axes: list[list[Settings]]) -> None:
    expected = f"expected a sweep of 1 to {MOST_DESIGNS} designs"
    if not axes:
        raise InputError(f"{expected}, got no key to vary")

    count = math.prod(map(len, axes))
    if count > MOST_DESIGNS:
        raise InputError(f"{expected}, got {count} combinations")


def _case(
    spec: Spec | SetSpec,
    home: Path,
    settings: Settings,
    digest: Callable[[str], str],
    release: str,
) -> Case:
    labels = {key: spelled(value) for key, value in settings.items()}
    description = _described(labels)
    try:
        tables = _varied(spec, home, settings)
        digests = {file: digest(file) for file in _files(tables)}
    except InputError as error:
        raise InputError(f"with {description}: {error}") from None

    source = spec.source
    if source:
        source = f"# Swept, so in place of what follows: {description}\n\n{source}"

    # A file counts by its contents, so that it may be moved, and may not be changed.
    identity = json.dumps([release, with_files(tables, digests)], sort_keys=True)
    fingerprint = hashlib.sha256(identity.encode()).hexdigest()
    return Case(
        labels=labels,
        values={
            key: look_up(_places(tables, key)[0], key, labels[key]) for key in settings
        },
        tables=tables,
        source=source,
        files=tuple(digests),
        fingerprint=fingerprint[:FINGERPRINT_DIGITS],
    )


def _varied(spec: Spec | SetSpec, home: Path, settings: Settings) -> dict[str, Any]:
    """The design's tables with these settings, checked and in SI."""
    tables = spec.to_dict()
    for key, value in settings.items():
        for place in _places(tables, key):
            put(place, key, value)
    return spec_from_dict(tables, home).to_dict()


def _places(tables: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """The tables that hold a key: in a set, each coil's, unless it is the set's own."""
    is_shared = "coil" in tables and key != "stack" and not key.startswith("coil[")
    return tables["coil"] if is_shared else [tables]


def _files(tables: Any) -> Iterator[str]:
    if isinstance(tables, list):
        for item in tables:
            yield from _files(item)
    elif isinstance(tables, dict):
        for key, item in tables.items():
            if key in FILE_KEYS:
                yield item
            else:
                yield from _files(item)


def _digest(file: str) -> str:
    try:
        with Path(file).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{file}: cannot read this file ({error.strerror})") from None


def _described(labels: dict[str, str]) -> str:
    return ", ".join(f"{key} = {label}" for key, label in labels.items())
