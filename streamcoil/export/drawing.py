"""Flat drawings at true scale, as DXF and SVG."""

import io
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from streamcoil.export.job import MM, STAMP
from streamcoil.geometry import polyline
from streamcoil.support.arrays import Array, unit


class Layer(NamedTuple):
    """How one kind of line looks. Laser software tells operations apart by colour."""

    dxf_colour: int  # an AutoCAD colour index
    svg_colour: str
    is_wire: bool  # whether SVG shows it at its true width, or as a thin line


LAYERS = {
    "CUT": Layer(1, "#ff0000", is_wire=False),
    "GROOVE": Layer(5, "#0000ff", is_wire=True),
    "TURNS": Layer(5, "#0000ff", is_wire=True),
    "BRIDGES": Layer(3, "#00a000", is_wire=True),
    "MARKS": Layer(7, "#000000", is_wire=False),
}
DXF_UNIT_CODES = {"in": 1, "mm": 4, "cm": 5, "m": 6}

# The page is laid out in letter heights, so that it looks alike for any size of coil.
LETTERS_PER_PIECE = 50  # along the longest side of the largest piece
PIECE_GAP = 4  # letters; it holds the name of the piece below
PAGE_MARGIN = 3  # letters
THIN_LINES_PER_LETTER = 20
PIECES_PER_ROW = 3  # the six panels of a box make two rows
# DXF sizes text by its capitals, which are about this share of SVG's font size.
CAPITAL_HEIGHT = 0.7

# The scale bar is a power of ten long, and at most this share of a piece's width,
# which leaves space for its label.
LONGEST_BAR = 0.7
BAR_DEPTH = 3  # letters below the pieces; its ends are bent up by one letter

# Arrowheads should be easy to find, but not hide the lines.
ARROWS_PER_SIZE = 50  # a surface's size over an arrowhead's length
ARROW_HALF_WIDTH = 0.35  # this and the next two are in arrowhead lengths
ARROW_SPACING = 60
SHORTEST_ARROWED_LINE = 6


@dataclass(frozen=True, eq=False)
class Drawing:
    """Lines and text, seen from the side that is wound. Lengths are in m, with y up.

    Attributes:
        lines: Lines (n, 2) by key of LAYERS. A closed one repeats its first point.
        labels: Texts, each with the place (2,) of its lower left corner.
    """

    lines: dict[str, list[Array]]
    labels: list[tuple[str, Array]] = field(default_factory=list)

    @property
    def bounds(self) -> Array:
        """(2, 2) the lower left and upper right corners of the box round the lines."""
        points = np.vstack([line for lines in self.lines.values() for line in lines])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def size(self) -> Array:
        """(2,) the width and height of that box."""
        return np.ptp(self.bounds, axis=0)

    def within(self, low: Array, high: Array) -> "Drawing":
        """What lies inside the rectangle with these corners (2,)."""
        lines = {
            layer: [part for line in lines for part in clipped(line, low, high)]
            for layer, lines in self.lines.items()
        }
        labels = [
            (text, place)
            for text, place in self.labels
            if (low <= place).all() and (place <= high).all()
        ]
        return Drawing(lines, labels)

    def paste(self, other: "Drawing", corner: Array) -> None:
        """Add another drawing, with its lower left corner at `corner` (2,)."""
        shift = corner - other.bounds[0]
        for layer, lines in other.lines.items():
            self.lines[layer] += [line + shift for line in lines]
        for text, place in other.labels:
            self.labels.append((text, place + shift))


def arrows(lines: list[Array], length: float) -> list[Array]:
    """Arrowheads (3, 2), `length` m long, that show which way lines (n, 2) run."""
    heads: list[Array] = []
    for line in lines:
        total = polyline.length(line)
        if total < SHORTEST_ARROWED_LINE * length:
            continue

        count = int(np.ceil(total / (ARROW_SPACING * length)))
        along = (np.arange(count) + 0.5) * total / count
        tips = polyline.point_at(line, along)
        behind = polyline.point_at(line, along - length)

        back = length * unit(behind - tips)
        aside = ARROW_HALF_WIDTH * back[:, ::-1] * [1, -1]
        tails = tips + back
        heads.extend(np.stack([tails + aside, tips, tails - aside], axis=1))
    return heads


def clipped(line: Array, low: Array, high: Array) -> list[Array]:
    """The parts of a line (n, 2) inside the rectangle with these corners (2,)."""
    if (line.max(axis=0) < low).any() or (line.min(axis=0) > high).any():
        return []

    # With a point wherever it crosses a side, each segment is wholly in or out.
    for axis, corner in product((0, 1), (low, high)):
        beyond = line[:, axis] - corner[axis]
        before = np.flatnonzero(beyond[1:] * beyond[:-1] < 0)
        after = before + 1
        shares = beyond[before] / (beyond[before] - beyond[after])
        crossings = line[before] + shares[:, None] * (line[after] - line[before])
        line = np.insert(line, after, crossings, axis=0)

    middles = polyline.midpoints(line)
    is_outside = np.any((middles < low) | (high < middles), axis=1)
    return polyline.chosen_pieces(line, ~np.asarray(is_outside))


def drawing_file(suffix: str, pieces: dict[str, Drawing], wire_width: float) -> bytes:
    """The pieces in rows, each under its name, above a bar to check the scale by.

    Args:
        suffix: ".dxf" or ".svg".
        pieces: The drawings by name.
        wire_width: In m, the width at which SVG shows wires and grooves.
    """
    cell = np.max([piece.size for piece in pieces.values()], axis=0)
    letter = cell.max() / LETTERS_PER_PIECE
    page = _page_with_scale_bar(cell[0], letter)

    for k, (name, piece) in enumerate(pieces.items()):
        row, column = divmod(k, PIECES_PER_ROW)
        corner = (cell + PIECE_GAP * letter) * [column, row]
        page.paste(piece, corner)
        above = np.array([0, piece.size[1] + letter])
        page.labels.append((name, corner + above))

    if suffix == ".dxf":
        return plain_dxf(page, letter)
    return _as_svg(page, letter, wire_width)


def new_dxf(units: str) -> Any:
    """An empty ezdxf document whose lengths are in "mm", "cm", "m" or "in"."""
    import ezdxf

    return ezdxf.new("R2010", units=DXF_UNIT_CODES[units])


def dxf_bytes(document: Any) -> bytes:
    """The contents of an ezdxf document's file, after a comment with the stamp."""
    text = io.StringIO()
    document.write(text)
    return f"999\n{STAMP}\n{text.getvalue()}".encode()


def _page_with_scale_bar(piece_width: float, letter: float) -> Drawing:
    exponent = np.floor(np.log10(piece_width * LONGEST_BAR))
    length = 10**exponent
    bottom = -BAR_DEPTH * letter
    top = (1 - BAR_DEPTH) * letter
    bar = np.array([(0, top), (0, bottom), (length, bottom), (length, top)])

    page = Drawing({layer: [] for layer in LAYERS})
    page.lines["MARKS"].append(bar)
    page.labels.append((f"{length / MM:g} mm", np.array([length + letter, bottom])))
    return page


def plain_dxf(page: Drawing, letter: float) -> bytes:
    """A drawing where it stands, with labels `letter` m high."""
    document = new_dxf("mm")
    space = document.modelspace()

    for layer, lines in page.lines.items():
        if lines:
            document.layers.add(layer, color=LAYERS[layer].dxf_colour)
        for line in lines:
            closed = np.array_equal(line[0], line[-1])
            corners = line[:-1] if closed else line
            space.add_lwpolyline(
                (corners / MM).tolist(), close=closed, dxfattribs={"layer": layer}
            )

    height = CAPITAL_HEIGHT * letter / MM
    for text, place in page.labels:
        attributes = {"layer": "MARKS", "insert": tuple(place / MM)}
        space.add_text(text, height=height, dxfattribs=attributes)
    return dxf_bytes(document)


def _as_svg(page: Drawing, letter: float, wire_width: float) -> bytes:
    low = page.bounds[0] - PAGE_MARGIN * letter
    high = page.bounds[1] + PAGE_MARGIN * letter
    width, height = (high - low) / MM
    top_left = np.array([low[0], high[1]])

    def on_page(points: Array) -> Array:
        """SVG's y runs down from the top."""
        return (points - top_left) * [1, -1] / MM

    rows = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f"<!-- {STAMP} -->",
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width:.3f}mm" height="{height:.3f}mm"',
        f'  viewBox="0 0 {width:.3f} {height:.3f}">',
    ]
    thin = letter / THIN_LINES_PER_LETTER
    for layer, lines in page.lines.items():
        if lines:
            stroke = wire_width if LAYERS[layer].is_wire else thin
            rows += _svg_layer(layer, [on_page(line) for line in lines], stroke / MM)

    font_size = letter / MM
    rows.append(f'<g id="LABELS" font-family="sans-serif" font-size="{font_size:.4g}">')
    for text, place in page.labels:
        x, y = on_page(place)
        rows.append(f'<text x="{x:.3f}" y="{y:.3f}">{escape(text)}</text>')
    rows += ["</g>", "</svg>\n"]
    return "\n".join(rows).encode()


def _svg_layer(layer: str, lines: list[Array], stroke: float) -> list[str]:
    """A group of lines (n, 2), drawn `stroke` wide. Lengths are in mm on the page."""
    rows = [
        f'<g id="{layer}" fill="none" stroke="{LAYERS[layer].svg_colour}" '
        f'stroke-width="{stroke:.4g}" stroke-linejoin="round">'
    ]
    for line in lines:
        points = " ".join(f"{x:.6f},{y:.6f}" for x, y in line)
        rows.append(f'<polyline points="{points}"/>')
    rows.append("</g>")
    return rows
