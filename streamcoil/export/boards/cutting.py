"""The copper of a board as outlines, for a water jet, a laser or a mill."""

import numpy as np

from streamcoil.export.boards.copper import BACK, FRONT
from streamcoil.export.boards.making import tiles_for
from streamcoil.export.boards.outlines import copper_of
from streamcoil.export.drawing import Drawing, drawing_file
from streamcoil.export.job import Job
from streamcoil.geometry.polygons import borders_of

LAYER_NAMES = {BACK: "turns", FRONT: "bridges"}


def copper_file(job: Job) -> bytes:
    """A DXF or SVG file with a drawing for each layer of each tile."""
    tiles = tiles_for(job, np.inf)
    drawings = {}
    for number, tile in tiles.items():
        board = tile.board
        for layer, name in LAYER_NAMES.items():
            if any(trace.layer == layer for trace in board.traces):
                borders = borders_of(copper_of(board, layer))
                title = f"tile {number}, {name}" if len(tiles) > 1 else name
                drawings[title] = Drawing({"CUT": borders, "MARKS": board.edges})
    job.notes.append(
        "In mm at true scale, seen from the front. The red lines are the finished "
        "edges of the copper, and the black ones show the board."
    )
    return drawing_file(job.suffix, drawings, job.conductor.width)
