"""The outcome of a sweep, as rows, as CSV and as text."""

import csv
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from streamcoil.model.report import Criterion, Report
from streamcoil.support.files import atomic_file
from streamcoil.support.formatting import fraction, with_unit
from streamcoil.sweep.values import spelled

# One design: its number, the varied keys, status, FIGURES, folder and message.
Row = dict[str, Any]

# The keys of a report that a row holds.
FIGURES = (
    "field_error",
    "as_built_error",
    "as_built_error_95",
    "leakage",
    "as_built_leakage",
    "power_W",
    "wire_length_m",
    "current_A",
    "voltage_V",
    "resistance_ohm",
    "inductance_H",
    "mass_kg",
    "turns",
    "wire_diameter_m",
    "weighted_error",
    "efficiency_T_per_mn_per_A",
    "linearity",
    "bridges",
    "temperature_rise_K",
)

_ADDING_UP = ("power_W", "wire_length_m", "mass_kg")  # over the coils of a set

# Those that fit a terminal: for each heading, the key and how to write its value.
_SHOWN: dict[str, tuple[str, Callable[[float], str]]] = {
    "error": ("field_error", fraction),
    "as built": ("as_built_error", fraction),
    "leakage": ("leakage", fraction),
    "power": ("power_W", lambda watts: with_unit(watts, "W")),
    "length": ("wire_length_m", "{:.4g} m".format),
}

# A spreadsheet takes a cell that begins with one of these for a formula.
_FORMULA_SIGNS = ("=", "+", "-", "@")


def figures_of(report: Report) -> Row:
    """The FIGURES of a report, with None for those that it lacks."""
    figures: Row = {name: report.get(name) for name in FIGURES}
    if not Criterion.of(report).is_weighted:
        figures["weighted_error"] = None  # the first release's is on another scale
    return figures


def combined(rows: list[Row]) -> Row:
    """The FIGURES of a set, from those of its coils."""
    figures: Row = {}
    for name in FIGURES:
        values = [row[name] for row in rows if row[name] is not None]
        figures[name] = (sum if name in _ADDING_UP else max)(values) if values else None
    return figures


def write_table(rows: list[Row], path: Path) -> None:
    """Write the rows as CSV, under a line of their keys."""
    with (
        atomic_file(path) as scratch,
        scratch.open("w", newline="", encoding="utf-8") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_csv_cell, rows[0]))
        for row in rows:
            writer.writerow(map(_csv_cell, row.values()))


def table_text(rows: list[Row]) -> str:
    """The main figures in columns, and then each design's message."""
    names = list(rows[0])
    varied = names[1 : names.index("status")]

    headings = list(_SHOWN)
    if any(row["weighted_error"] for row in rows):
        headings[headings.index("error")] = "weighted error"

    table = [["design", *varied, *headings, "folder"]]
    table += [list(_text_cells(row, varied)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]

    lines = ["  ".join(map(str.rjust, cells, widths)) for cells in table]
    lines += [_message(row) for row in rows if row["message"]]
    return "\n".join(lines)


def _text_cells(row: Row, varied: list[str]) -> Iterator[str]:
    yield str(row["design"])
    for key in varied:
        yield _brief(row[key])

    shown = row | {"field_error": row["weighted_error"] or row["field_error"]}
    for key, written in _SHOWN.values():
        yield "-" if shown[key] is None else written(shown[key])
    yield row["folder"] or row["status"]


def _message(row: Row) -> str:
    failed = " FAILED" if row["status"] == "failed" else ""
    return f"Design {row['design']}{failed}: {row['message']}"


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        return " ".join(map(_brief, value.values()))
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]"
    if isinstance(value, float):
        return f"{value:.6g}"
    return spelled(value)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, list | dict | bool):
        return json.dumps(value)
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_SIGNS):
        return f"'{value}"  # the apostrophe marks it as text
    return value
