"""Cutting a board that is too large into a grid of tiles."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, product

import numpy as np
from manifold3d import CrossSection

from streamcoil.export.boards import rules
from streamcoil.export.boards.board import Board
from streamcoil.export.boards.joints import Distance, clear_parts, set_back, setback
from streamcoil.export.job import MM
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

MOST_TILES = 100
# Cuts are tried at about this many places across a board. Each is a whole number of the
# grid from the board's origin, and so is easy to quote.
PLACES_TRIED = 1000
GRID = 0.1 * MM
# No tile is narrower than this share of the largest allowed.
LEAST_SHARE = 0.1
# An uneven division costs as much as this many joints for each squared tile of width,
# which settles ties.
UNEVENNESS_COST = 1.0
# Where lands leave no way for the fewest cuts, up to this many more are tried.
SPARE_CUTS = 2


@dataclass(frozen=True, eq=False)
class Tile:
    """One part of a board.

    Attributes:
        board: Its contents.
        origin: (2,) m, where its own origin lies on the whole board.
    """

    board: Board
    origin: Array


def fits(board: Board, panel: tuple[float, float]) -> bool:
    """Whether the board lies within a width and a height in m, either way round."""
    return bool((np.sort(board.size) <= np.sort(panel)).all())


def tiled(board: Board, panel: tuple[float, float]) -> list[Tile]:
    """Tiles that each fit a panel of this width and height in m, row by row from below.

    Raises:
        InputError: If there would be too many, or every cut would meet a land.
    """
    limits = min(panel, panel[::-1], key=lambda size: _counts(board, size).prod())
    count = _counts(board, limits).prod()
    if count > MOST_TILES:
        raise InputError(
            f"panel: expected one that divides the board into at most {MOST_TILES} "
            f"tiles, got {count}"
        )

    inner = [_best_cuts(board, axis, limits[axis]) for axis in (0, 1)]
    cuts: list[Distance] = [
        partial(_distance, axis, place) for axis in (0, 1) for place in inner[axis]
    ]
    board = set_back(board, cuts)
    silk = board.silk
    for cut in cuts:
        silk = [
            part
            for line in silk
            for part in clear_parts(line, cut, rules.EDGE_CLEARANCE)
        ]
    board = replace(board, silk=silk)

    low, high = board.bounds
    columns, rows = (pairwise([low[k], *inner[k], high[k]]) for k in (0, 1))
    tiles = [_tile(board, np.array([x, y]).T) for y, x in product(rows, columns)]
    return [tile for tile in tiles if tile.board.edges]


def _counts(board: Board, limits: tuple[float, float]) -> Array:
    return np.ceil(board.size / limits).astype(int)


def _distance(axis: int, cut: float, places: Array) -> Array:
    return places[:, axis] - cut


def _best_cuts(board: Board, axis: int, widest: float) -> list[float]:
    """Their places in m along an axis. They miss the lands, and cut little copper."""
    low, high = board.bounds[:, axis]
    if high - low <= widest:
        return []
    step = GRID * np.ceil((high - low) / PLACES_TRIED / GRID)
    inner = step * np.arange(np.floor(low / step) + 1, np.ceil(high / step))
    places = np.r_[low, inner, high]
    costs = np.r_[0, _costs(board, axis, inner), 0]

    # The cheapest way from the low edge to each place, by one more tile at a time.
    widths = (places[:, None] - places) / widest
    allowed = (widths >= LEAST_SHARE) & (widths <= 1)
    step_costs = np.where(allowed, UNEVENNESS_COST * widths**2, np.inf)
    cheapest = np.r_[0, np.full(len(places) - 1, np.inf)]
    previous = []
    for _ in range(int(np.ceil((high - low) / widest)) + SPARE_CUTS):
        totals = cheapest + step_costs
        previous.append(totals.argmin(axis=1))
        cheapest = totals.min(axis=1) + costs
        if np.isfinite(cheapest[-1]):
            break
    else:
        raise InputError(
            "panel: every way to cut the board to this size meets a via or a pad; "
            "use a larger panel"
        )

    chosen = [len(places) - 1]
    for before in reversed(previous[1:]):
        chosen.append(before[chosen[-1]])
    return sorted(places[chosen[1:]].tolist())


def _costs(board: Board, axis: int, places: Array) -> Array:
    """(n,) the trace that a cut at each place takes away, in square crossings."""
    margin = setback(board)
    costs = np.zeros(len(places))
    for trace in board.traces:
        ends = np.sort([trace.points[:-1, axis], trace.points[1:, axis]], axis=0)
        # A segment along the cut gets a little breadth, so that it is lost as a whole.
        low, high = ends[0], ends[1] + GRID
        density = polyline.segment_lengths(trace.points) / (high - low)
        for cut, place in enumerate(places):
            within = np.minimum(high, place + margin) - np.maximum(low, place - margin)
            costs[cut] += np.maximum(within, 0) @ density / (2 * margin)

    for land in board.lands:
        room = margin + land.diameter / 2
        costs[abs(places - land.point[axis]) < room] = np.inf
    return costs


def _tile(board: Board, corners: Array) -> Tile:
    """What lies between a lower left and an upper right corner (2, 2) m."""
    low, high = corners
    origin = np.round(low / GRID) * GRID
    frame = CrossSection.square(tuple(high - low)).translate(tuple(low))
    shape = CrossSection([edge[:-1] for edge in board.edges]) ^ frame

    def holds(point: Array) -> bool:
        return bool((point >= low).all() and (point < high).all())

    contents = replace(
        board,
        edges=[edge - origin for edge in borders_of(shape)],
        traces=[
            replace(trace, points=trace.points - origin)
            for trace in board.traces
            if holds(trace.points[0])
        ],
        lands=[
            replace(land, point=land.point - origin)
            for land in board.lands
            if holds(land.point)
        ],
        joints=[
            joint._replace(point=joint.point - origin)
            for joint in board.joints
            if holds(joint.point)
        ],
        silk=[line - origin for line in board.silk if holds(line[0])],
    )
    return Tile(contents, origin)
