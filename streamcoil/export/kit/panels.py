"""A flat or boxy former as panels that are cut from sheet. Lengths are in m."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from manifold3d import CrossSection, Manifold

from streamcoil.export.drawing import Drawing
from streamcoil.export.flat import as_plane
from streamcoil.export.formers.panels import panel_drawing, review_edges
from streamcoil.export.formers.sides import Panel, panels_of
from streamcoil.export.job import MM, Job
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import dimensions
from streamcoil.export.options import Door
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

USUAL_SHEET = (1220 * MM, 2440 * MM)  # plywood is sold at 4 × 8 feet
NOTED_ON_EDGES = 0.03  # of the wire
MOST_PANELS = 400  # of one side
# A seam may move by this share of a panel, to cross less wire or to leave a groove.
SEAM_FREEDOM = 0.15
SEAM_PLACES = 31
SEAM_MARGIN = 2  # groove widths, within which a wire counts as running along a seam


@dataclass(frozen=True, eq=False)
class Tile:
    """One panel to cut.

    Attributes:
        label: Such as "P3".
        name: Which part of which former it is.
        former: That one.
        side: The whole flat side, in whose frame it is drawn.
        bounds: (2, 2) its lower left and upper right corners there.
        outline: With its holes and notches.
        drawing: That, with its grooves.
    """

    label: str
    name: str
    former: Former
    side: Panel
    bounds: Array
    outline: CrossSection
    drawing: Drawing

    @property
    def size(self) -> Array:
        """(3,) its width, height and thickness."""
        width, height = np.ptp(self.bounds, axis=0)
        return np.array([width, height, self.former.wall.thickness])

    def solid(self) -> Manifold:
        """Without grooves, where it stands in the coil."""
        side = self.side
        part = Panel(side.origin, side.axes, self.outline, side.back, side.rank)
        return part.solid(self.former.blank.lip)

    def places(self, points: Array) -> Array:
        """(n, 2) of points (n, 3), from its lower left corner."""
        return self.side.places(points) - self.bounds[0]


def tiles_of(job: Job, former: Former, pin_holes: Manifold, first: int) -> list[Tile]:
    """The panels of a former, numbered from `first`."""
    job.say(f"drawing the panels of {former.name}")
    review_edges(job, former.blank, former.index)
    sheet = np.array(job.options.panel or USUAL_SHEET)
    door = job.options.door

    tiles: list[Tile] = []
    for side_name, side in _sides(former).items():
        drawing = _drawing(former, side, pin_holes)
        whole = CrossSection([line[:-1] for line in drawing.lines["CUT"]])
        own_door = door if door and door.side == side_name else None
        for bounds, is_door in _rectangles(former, whole, drawing, sheet, own_door):
            low, high = bounds
            outline = whole ^ CrossSection.square(high - low).translate(low)
            if outline.is_empty():
                continue
            # A groove runs on a little, so that its cutter leaves the panel.
            overrun = former.blank.groove_width
            part = drawing.within(low - overrun, high + overrun)
            part.lines["CUT"] = borders_of(outline)
            name = ", ".join(
                filter(None, [former.name, side_name, "door" if is_door else ""])
            )
            label = f"P{first + len(tiles)}"
            name = name.removeprefix("the ")
            tiles.append(Tile(label, name, former, side, bounds, outline, part))
    _note_edges(job, former, tiles)
    return tiles


def _note_edges(job: Job, former: Former, tiles: list[Tile]) -> None:
    """Say so if much of the wire lies on no panel's face."""
    grooves = [tile.drawing.within(*tile.bounds).lines["GROOVE"] for tile in tiles]
    drawn = sum(polyline.length(line) for lines in grooves for line in lines)
    whole = sum(map(polyline.length, former.turns))
    if whole - drawn > NOTED_ON_EDGES * whole:
        job.notes.append(
            f"On {former.name}, {whole - drawn:.3g} m of the wire lies on the edges of "
            "panels. A notch there sets its depth, but does not guide it."
        )


def _sides(former: Former) -> dict[str, Panel]:
    flat = as_plane(former.surface)
    if flat is None:
        return panels_of(former.blank, former.surface)
    axes = np.vstack([flat.axes, np.cross(*flat.axes)])
    outline = flat.extent(former.wall.margin)
    return {"": Panel(flat.origin, axes, outline, former.wall.back, rank=0)}


def _drawing(former: Former, side: Panel, pin_holes: Manifold) -> Drawing:
    blank = former.passed(0, bridges=False)
    drawing = panel_drawing(blank, former.index, side, pin_holes)
    bridges = []
    for path in former.bridges:
        heights = side.heights(path)
        is_over = np.isclose(heights, abs(former.surface.signed_distance(path)))
        bridges.append(side.places(path[is_over]))
    drawing.lines["BRIDGES"] = [line for line in bridges if len(line) > 1]
    return drawing


def _rectangles(
    former: Former,
    whole: CrossSection,
    drawing: Drawing,
    sheet: Array,
    door: Door | None,
) -> Iterator[tuple[Array, bool]]:
    """The bounds (2, 2) of each panel of a side, and whether it is the door."""
    bounds = np.reshape(whole.bounds(), (2, 2))
    areas = [bounds]
    if door:
        opening, *areas = _round_door(bounds, door, sheet)
        yield opening, True

    grooves = [
        np.stack([line[:-1], line[1:]], axis=1) for line in drawing.lines["GROOVE"]
    ]
    segments = np.concatenate([np.zeros((0, 2, 2)), *grooves])
    margin = SEAM_MARGIN * former.blank.groove_width
    for area in areas:
        inside = ((area[0] <= segments) & (segments <= area[1])).all(axis=2).any(axis=1)
        plans = [
            _grid(area, way, segments[inside], margin) for way in (sheet, sheet[::-1])
        ]
        _, _, xs, ys = min(plans, key=lambda plan: plan[:2])
        for (bottom, top), (left, right) in product(pairwise(ys), pairwise(xs)):
            yield np.array([[left, bottom], [right, top]]), False


def _round_door(bounds: Array, door: Door, sheet: Array) -> list[Array]:
    """The bounds (2, 2) of the door, and of what lies beside and above it."""
    (left, bottom), (right, top) = bounds
    size = np.array([door.width, door.height])
    start = (left + right - door.width) / 2 + door.shift
    end, lintel = start + door.width, bottom + door.height
    if start < left or end > right or lintel > top:
        raise InputError(
            f"door: expected it within its side of {dimensions(np.ptp(bounds, axis=0))}"
            f", got {dimensions(size)} at {door.shift / MM:g} mm from the middle"
        )
    if (np.sort(size) > np.sort(sheet)).any():
        raise InputError(
            f"door: expected one that can be cut from a sheet of {dimensions(sheet)}, "
            f"got {dimensions(size)}"
        )
    areas = np.array(
        [
            [[start, bottom], [end, lintel]],
            [[left, bottom], [start, top]],
            [[end, bottom], [right, top]],
            [[start, lintel], [end, top]],
        ]
    )
    return [area for area in areas if np.ptp(area, axis=0).min() > MM / 100]


def _grid(
    area: Array, sheet: Array, segments: Array, margin: float
) -> tuple[float, int, list[float], list[float]]:
    """How many connectors a way of cutting costs, its panels, and its x and y."""
    counts = np.ceil(np.ptp(area, axis=0) / sheet - 1e-9).astype(int)
    if counts.prod() > MOST_PANELS:
        raise InputError(
            f"panel: expected at most {MOST_PANELS} to a side, got {counts.prod()} of "
            f"{dimensions(sheet)}"
        )

    cost = 0.0
    seams = []
    for axis, count in enumerate(counts):
        low, high = area[:, axis]
        places = [low]
        for left in range(count - 1, 0, -1):  # panels that are still to come
            even = (high - places[-1]) / (left + 1)
            shares = 1 + SEAM_FREEDOM * np.linspace(-1, 1, SEAM_PLACES)
            tried = np.clip(
                places[-1] + shares * even,
                high - left * sheet[axis],
                places[-1] + sheet[axis],
            )
            costs = _seam_costs(segments, axis, tried, margin) + abs(shares - 1)
            places.append(tried[costs.argmin()])
            cost += np.floor(costs.min())
        seams.append([*places, high])
    xs, ys = seams
    return cost, int(counts.prod()), xs, ys


def _seam_costs(segments: Array, axis: int, places: Array, margin: float) -> Array:
    """(k,) about how many wires (n, 2, 2) cross each seam, or run along it."""
    low, high = np.sort(segments[..., axis], axis=1).T
    lengths = np.ptp(segments[..., 1 - axis], axis=1)
    crossing = (low < places[:, None]) & (places[:, None] <= high)
    is_near = (low - margin < places[:, None]) & (places[:, None] < high + margin)
    runs_along = lengths > 4 * (high - low)
    return crossing.sum(axis=1) + (is_near & runs_along) @ lengths / (10 * margin)
