"""The places where the wire crosses from one panel to the next."""

import csv
import io
from dataclasses import dataclass

import numpy as np

from streamcoil.export.job import MM
from streamcoil.export.kit.panels import Tile
from streamcoil.export.kit.runs import Run
from streamcoil.geometry import polyline
from streamcoil.support.arrays import Array, norm

STEP = 10 * MM  # at which the wire is searched
HALVINGS = 14  # of such a step, which find a crossing to a micrometre
COLUMNS = [
    *("connector", "coil", "along_wire_m"),
    *("from_panel", "from_x_mm", "from_y_mm"),
    *("to_panel", "to_x_mm", "to_y_mm"),
    *("x_mm", "y_mm", "z_mm"),
]


@dataclass(frozen=True, eq=False)
class Connector:
    """A crossing at a `point` (3,) m, `along` m from its coil's + terminal."""

    coil: str
    along: float
    point: Array
    leaves: Tile
    enters: Tile


def connectors_of(runs: list[Run], tiles: list[Tile]) -> list[Connector]:
    """Those of some stretches of wire, in the order of the current."""
    connectors = []
    for run in runs:
        own = [tile for tile in tiles if tile.former is run.former]
        if len(own) < 2:
            continue
        path = polyline.subdivided(run.points, STEP)
        arc = polyline.arc_length(path)
        under = _tile_under(path, own)
        steps = np.flatnonzero(under[1:] != under[:-1])

        before, after = arc[steps], arc[steps + 1]
        for _ in range(HALVINGS):
            middle = (before + after) / 2
            stays = _tile_under(polyline.point_at(path, middle), own) == under[steps]
            before, after = (
                np.where(stays, middle, before),
                np.where(stays, after, middle),
            )
        for step, along, point in zip(
            steps, after, polyline.point_at(path, after), strict=True
        ):
            sides = own[under[step]], own[under[step + 1]]
            connectors.append(Connector(run.coil, run.start + along, point, *sides))
    return connectors


def connector_table(connectors: list[Connector]) -> str:
    """As CSV. A place on a panel is from the lower left corner of its drawing."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(COLUMNS)
    for number, each in enumerate(connectors, 1):
        row = [str(number), each.coil, f"{each.along:.3f}"]
        for tile in (each.leaves, each.enters):
            row += [tile.label, *_in_mm(tile.places(each.point))]
        table.writerow(row + _in_mm(each.point))
    return text.getvalue()


def _in_mm(lengths: Array) -> list[str]:
    return [f"{length / MM:z.2f}" for length in lengths]


def _tile_under(points: Array, tiles: list[Tile]) -> Array:
    """(n,) the index of the tile that is nearest to each of the points (n, 3)."""
    least = np.full(len(points), np.inf)
    nearest = np.zeros(len(points), int)
    for index, tile in enumerate(tiles):
        places = tile.side.places(points)
        beside = places - np.clip(places, *tile.bounds)
        heights = tile.side.heights(points)
        above = heights - np.clip(heights, -tile.side.back, tile.former.wall.front)
        distances = np.hypot(above, norm(beside))
        nearest[distances < least] = index
        least = np.minimum(least, distances)
    return nearest
