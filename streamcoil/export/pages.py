"""Drawings at true scale as a PDF file, tiled on pages that overlap."""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from streamcoil.export.drawing import LAYERS, Drawing
from streamcoil.export.job import MM, STAMP, Job
from streamcoil.export.options import PAPERS, UNITS
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

USUAL_PAPER = "a4"
MOST_PAGES = 3000

# Printers leave a page's edges blank, and the caption stands in the lower one.
MARGIN = 10 * MM
CAPTION_HEIGHT = 8 * MM
# Neighbouring pages share a strip this wide. In its middle, both have the same crosses.
OVERLAP = 12 * MM
CROSS_ARM = 4 * MM
BAR_LENGTH = 50 * MM
THIN_LINE = 0.15 * MM
FONT_SIZE = 7  # points
POINT = UNITS["in"] / 72


@dataclass(frozen=True, eq=False)
class Page:
    """The part of a drawing between two corners (2,) m, at which crosses stand."""

    caption: str
    low: Array
    high: Array
    part: Drawing


def tiled_pdf(job: Job, drawings: dict[str, Drawing], wire_width: float) -> bytes:
    """The pages of all the drawings, but for those that would be empty."""
    name = job.options.paper or USUAL_PAPER
    paper = np.array(PAPERS[name])
    step = paper - 2 * MARGIN - OVERLAP - [0, CAPTION_HEIGHT]
    count = sum(np.ceil(each.size / step).prod() for each in drawings.values())
    if count > MOST_PAGES:
        raise InputError(
            f"paper: expected at most {MOST_PAGES} pages, got {count:.0f}; plot the "
            "drawings from DXF or SVG instead"
        )

    pages = [page for each in drawings.items() for page in _pages(*each, step)]
    job.say(f"drawing {len(pages)} pages")
    job.notes.append(
        f"Print the {len(pages)} pages on {name.title()} at 100 %, and lay their "
        "crosses on each other. Empty pages are left out."
    )
    document = _drawn(pages, paper, wire_width)
    head, keyword, tail = document.rpartition(b"startxref")
    return head + f"% {STAMP}\n".encode() + keyword + tail


def _pages(name: str, drawing: Drawing, step: Array) -> Iterator[Page]:
    columns, rows = np.ceil(drawing.size / step).astype(int).clip(1)
    top_left = np.array([drawing.bounds[0, 0], drawing.bounds[1, 1]])
    for row in range(rows):
        low = top_left - [0, (row + 1) * step[1]]
        strip = drawing.within(
            low - OVERLAP / 2, low + step * [columns, 1] + OVERLAP / 2
        )
        for column in range(columns):
            corner = low + step * [column, 0]
            part = strip.within(corner - OVERLAP / 2, corner + step + OVERLAP / 2)
            if any(part.lines.values()):
                where = f"row {row + 1} of {rows}, column {column + 1} of {columns}"
                yield Page(f"{name}: {where}", corner, corner + step, part)


def _drawn(pages: list[Page], paper: Array, wire_width: float) -> bytes:
    # matplotlib is slow to import.
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages
    from matplotlib.figure import Figure

    file = io.BytesIO()
    figure = Figure(tuple(paper / UNITS["in"]))
    with (
        rc_context({"path.simplify": False, "text.parse_math": False}),
        warnings.catch_warnings(),
        PdfPages(file, metadata={"CreationDate": None}) as document,
    ):
        warnings.filterwarnings("ignore", "Glyph")  # of a file's name, in a caption
        for page in pages:
            figure.clear()
            _draw(figure, page, paper, wire_width)
            document.savefig(figure)
    return file.getvalue()


def _draw(figure: Any, page: Page, paper: Array, wire_width: float) -> None:
    from matplotlib.lines import Line2D

    origin = page.low - MARGIN - OVERLAP / 2 - [0, CAPTION_HEIGHT]

    def draw(lines: list[Array], colour: str, width: float) -> None:
        broken = [each for line in lines for each in (line, [[np.nan, np.nan]])]
        x, y = ((np.vstack(broken) - origin) / paper).T
        line = Line2D(
            x, y, linewidth=width / POINT, color=colour, solid_capstyle="butt"
        )
        figure.add_artist(line)

    def write(text: str, place: Array) -> None:
        figure.text(*(place - origin) / paper, text, fontsize=FONT_SIZE)

    for name, lines in page.part.lines.items():
        if lines:
            layer = LAYERS[name]
            draw(lines, layer.svg_colour, wire_width if layer.is_wire else THIN_LINE)
    for text, place in page.part.labels:
        write(text, place)

    corners = product(*np.transpose([page.low, page.high]))
    arms = CROSS_ARM * np.array([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]])
    crosses = [np.array(corner) + arm for corner in corners for arm in arms]
    start = origin + MARGIN
    bar = start + np.array([[0, 1], [0, 0], [1, 0], [1, 1]]) * [
        BAR_LENGTH,
        CROSS_ARM / 2,
    ]
    draw([*crosses, bar], "black", THIN_LINE)
    write(f"{BAR_LENGTH / MM:g} mm    {page.caption}", bar[2] + [CROSS_ARM / 2, 0])
