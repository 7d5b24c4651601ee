"""The copper of a board as areas, rather than as lines with a width."""

from dataclasses import replace

import numpy as np
from manifold3d import CrossSection

from streamcoil.export.boards import rules
from streamcoil.export.boards.board import Board
from streamcoil.export.boards.copper import FRONT, Trace
from streamcoil.export.boards.widening import sides_of
from streamcoil.geometry.polygons import borders_of, regular_polygon
from streamcoil.support.arrays import Array, unit

ROUND_SIDES = 48  # of a land or the end of a trace; within 0.2 % of the circle


def with_areas(board: Board) -> Board:
    """The board with the borders of its widened traces."""
    areas = []
    inside = _inside(board)
    for trace in board.traces:
        if trace.is_widened:
            shape = _strip(trace) ^ inside
            if not shape.is_empty():
                largest = max(shape.decompose(), key=CrossSection.area)
                areas.append((trace.layer, max(borders_of(largest), key=len)))
    return replace(board, areas=areas)


def copper_of(board: Board, layer: str) -> CrossSection:
    """All the copper of one layer, in m, with the holes of the lands.

    Pads are left out of the front, where they would be loose rings.
    """
    circle = regular_polygon(ROUND_SIDES)
    radius = board.width / 2
    shapes = [border[:-1] for own, border in board.areas if own == layer]
    holes = []
    for trace in board.traces:
        if trace.layer == layer:
            shapes += [end + radius * circle for end in trace.points[[0, -1]]]
            shapes.append(_ribbon(trace.points, radius))
    for land in board.vias if layer == FRONT else board.lands:
        shapes.append(land.point + land.diameter / 2 * circle)
        holes.append(land.point + land.drill / 2 * circle)
    for joint in board.joints:
        if joint.layer == layer:
            shapes.append(joint.point + joint.diameter / 2 * circle)
    return CrossSection(shapes) - CrossSection(holes)


def _inside(board: Board) -> CrossSection:
    outline = CrossSection([edge[:-1] for edge in board.edges])
    return outline.offset(-rules.EDGE_CLEARANCE)


def _strip(trace: Trace) -> CrossSection:
    left, right = sides_of(trace)
    return CrossSection([np.vstack([right, left[::-1]])])


def _ribbon(line: Array, radius: float) -> Array:
    """(m, 2) round a line, counter-clockwise, with its corners bevelled."""
    across = radius * unit(np.diff(line, axis=0)) @ [[0, 1], [-1, 0]]
    ends = np.stack([line[:-1], line[1:]], axis=1)
    left = (ends + across[:, None]).reshape(-1, 2)
    right = (ends - across[:, None]).reshape(-1, 2)
    return np.vstack([right, left[::-1]])
