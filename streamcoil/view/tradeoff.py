"""The figure of a sweep: what each design achieves, against what it costs."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Row = Mapping[str, Any]

MERITS = {"field_error": "Design error (ppm)", "as_built_error": "As-built error (ppm)", "leakage": "Leakage (ppm)"}
COSTS = {"power_W": "Power (W)", "wire_length_m": "Wire length (m)"}
MOST_NAMED_LINES, MOST_NUMBERED_DESIGNS = 10, 30


def tradeoff_figure(rows: Sequence[Row], settings: Sequence[Mapping[str, str]]) -> "Figure":
    """A panel for each merit and cost. A line joins the designs whose `settings` differ only in the first key."""
    from matplotlib.figure import Figure

    merits = [merit for merit in MERITS if any(row[merit] for row in rows)]
    changing = [key for key in settings[0] if len({setting[key] for setting in settings}) > 1]
    first, *others = changing or settings[0]
    lines: dict[str, list[Row]] = {}
    for row, setting in zip(rows, settings, strict=True):
        lines.setdefault(", ".join(f"{key} = {setting[key]}" for key in others), []).append(row)
    figure = Figure(figsize=(max(8, 3.8 * len(merits)), 7), layout="constrained")
    grid = figure.subplots(len(COSTS), len(merits), squeeze=False)
    for cost, panels in zip(COSTS, grid, strict=True):
        for merit, axes in zip(merits, panels, strict=True):
            _panel(axes, list(lines.values()), cost, merit, numbered=len(rows) <= MOST_NUMBERED_DESIGNS)
    values = ", ".join(dict.fromkeys(setting[first] for setting in settings))
    title = textwrap.shorten(f"Along each line, {first} = {values}", 110, placeholder=" …")
    figure.suptitle(title, fontsize=11, parse_math=False)
    if others and len(lines) <= MOST_NAMED_LINES:
        names = [textwrap.shorten(name, 110, placeholder=" …") for name in lines]
        columns = max(1, 100 // (8 + max(map(len, names))))
        legend = figure.legend(grid[0, 0].lines, names, loc="outside lower center", ncols=columns, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def _panel(axes: "Axes", lines: list[list[Row]], cost: str, merit: str, numbered: bool) -> None:
    points = []
    for line in lines:
        drawn = [(row[cost], row[merit] * 1e6, row["design"]) for row in line if row[merit]]
        axes.plot([x for x, _, _ in drawn], [y for _, y, _ in drawn], "o-", markersize=4, linewidth=1)
        points += drawn
    for x, y, number in points if numbered else ():
        axes.annotate(str(number), (x, y), xytext=(3, 3), textcoords="offset points", fontsize=8)
    xs, ys, _ = zip(*points, strict=True)
    axes.set(xlabel=COSTS[cost], ylabel=MERITS[merit])
    for name, values in (("x", xs), ("y", ys)):
        _scale(axes, name, max(values) / min(values))
    axes.margins(0.1)
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)


def _scale(axes: "Axes", name: str, spread: float) -> None:
    """Logarithmic if the values spread over more than a factor of 5, and labelled with plain numbers."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axis = axes.xaxis if name == "x" else axes.yaxis
    if spread > 5:
        axes.set(**{f"{name}scale": "log"})
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if spread < 100 else (1,)))
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter("{x:g}")
