"""The pieces of plotly's figure format, as plain dictionaries.

Plotly's Python objects would take longer to load than the report takes to write.
"""

import base64
from collections.abc import Iterable
from typing import Any

import numpy as np

from streamcoil.support.arrays import Array
from streamcoil.view import style

Json = dict[str, Any]

MM = 1e3  # millimetres per metre; the report's lengths are in mm

# In pixels. At the top is the toolbar and, under that, a title or a legend.
TOOLBAR_HEIGHT = 28
MARGINS = {"l": 64, "r": 16, "t": TOOLBAR_HEIGHT + 30, "b": 48}
AXIS_TITLE_GAP = 6
TITLE_GAP = 8
TITLE_FONT = {"size": 13}
FONT = {"family": "system-ui, sans-serif", "size": 12, "color": style.INK}


def packed(values: Array, dtype: str = "f4") -> Json:
    """An array of one or two dimensions in binary, which is shorter than digits."""
    raw = np.ascontiguousarray(values, f"<{dtype}").tobytes()
    array = {"dtype": dtype, "bdata": base64.b64encode(raw).decode()}
    if values.ndim > 1:
        array["shape"] = ", ".join(map(str, values.shape))
    return array


def coordinates(points: Array) -> Json:
    """A trace's x, y and perhaps z in mm, from points (n, 2) or (n, 3) in m."""
    columns = zip("xyz", points.T, strict=False)
    return {name: packed(MM * column) for name, column in columns}


def broken_line(lines: Iterable[Array], dimensions: int) -> Array:
    """Polylines (n, dimensions) as one, parted by rows of NaN, which plotly skips."""
    gap = np.full((1, dimensions), np.nan)
    pieces = [gap]
    for line in lines:
        pieces += [line, gap]
    return np.vstack(pieces)


def figure(traces: list[Json], height: int, **layout: Any) -> Json:
    """A figure that is `height` pixels high, with any further keys of its layout."""
    common = {"height": height + TOOLBAR_HEIGHT, "margin": MARGINS, "font": FONT}
    return {"data": traces, "layout": common | layout}


def title(text: str) -> Json:
    """That of a figure, just above its frame and so under the toolbar."""
    place = {"y": 1, "yref": "paper", "yanchor": "bottom", "pad": {"b": TITLE_GAP}}
    return {"text": text, "font": TITLE_FONT, **place}


def axis(title: str, **settings: Any) -> Json:
    """An axis of a framed chart, with any further settings."""
    return {
        "title": {"text": title, "standoff": AXIS_TITLE_GAP},
        "linecolor": style.EDGE,
        "zeroline": False,
        "ticks": "outside",
        "showline": True,
        "mirror": True,
        "exponentformat": "power",
        **settings,
    }
