"""What the picture of each step shows."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from streamcoil.export.kit.cuts import Cut, Path
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.order import Winding
from streamcoil.export.kit.pictures import SIZE, Part, Scene
from streamcoil.export.kit.runs import Run
from streamcoil.export.kit.spacers import Spacer
from streamcoil.geometry import polyline
from streamcoil.support.arrays import Array, unit
from streamcoil.view import style

NEW_PARTS = "#a9d3ee"
OLD_PARTS = "#eceff2"
BARS = "#f0c24b"
DOWELS = "#cf222e"
OLD_WIRE = "#7d8590"
NEW_WIDTH = 4  # pixels
OLD_WIDTH = 2
WIDTHS_PER_PITCH = 3

# In bounding radii: how far pieces are drawn apart at a cut, and halves that close.
APART = 0.14
OPENED = 1.0
# In bounding radii along the wire from its start, where the arrow stands.
ARROW_FROM_START = 0.25


@dataclass(eq=False)
class Bench:
    """What has been put together so far."""

    kit: Kit
    formers: list[Former] = field(default_factory=list)
    bars: list[Spacer] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)

    def exploded(self, former: Former) -> Scene:
        """A former's parts, drawn apart, with their dowels between them."""
        built = self.kit.built[former]
        step = APART * former.surface.bounding_radius
        parts = []
        for path, item in built.items:
            shift = step * _way_out(built.first_cut, path)
            if former.is_of_panels:
                shift = APART * (item.vertices.mean(axis=0) - former.surface.centre)
            parts.append(Part(item, NEW_PARTS, shift, is_labelled=True))

        for joint in built.joints:
            for dowel in joint.dowels:
                # It stays with the pieces on the upper side of its cut.
                path = _path_to(
                    built.first_cut, dowel.centre + dowel.length * dowel.axis
                )
                shift = step * (_way_out(built.first_cut, path) - dowel.axis)
                parts.append(Part(self.kit.dowels[dowel], DOWELS, shift))
        return Scene(parts)

    def mounting(self, former: Former, bars: list[Spacer], is_opened: bool) -> Scene:
        """A former with its new spacers. If it `is_opened`, its halves stand off."""
        built = self.kit.built[former]
        parts = self._old_parts(self.formers) + self._bars(bars)
        for path, item in built.items:
            shift = np.zeros(3)
            if is_opened:
                way = _way_out(built.first_cut, path[:1])
                shift = OPENED * former.surface.bounding_radius * way
            parts.append(Part(item, NEW_PARTS, shift, is_labelled=True))
        return Scene(parts, self._old_wires(self.formers))

    def sliding(self, inner: Former, way: Array) -> Scene:
        """All so far, with one former and its turns drawn out along a way (3,) m."""
        others = [each for each in self.formers if each is not inner]
        moved = [Part(item, NEW_PARTS, way) for _, item in self.kit.built[inner].items]
        turns = self._old_wires([inner])
        wires = [(path + way, colour, width) for path, colour, width in turns]
        return Scene(self._old_parts(others) + moved, self._old_wires(others) + wires)

    def with_bars(self, bars: list[Spacer]) -> Scene:
        """All so far, and some new spacers or posts."""
        parts = self._old_parts(self.formers) + self._bars(bars)
        return Scene(parts, self._old_wires(self.formers), looks_at=self._way_to(bars))

    def winding(self, winding: Winding, shown: list[Former]) -> Scene:
        """Some formers, with the wire that is laid now, and where and how it starts."""
        former = winding.former
        wires = self._old_wires(shown)
        for run in winding.runs:
            part = run.stretch.part
            colour = style.PART_COLOURS[
                part if part in ("bridge", "jumper") else "surface"
            ]
            wires.append((_on_top(run), colour, _line_width(former, NEW_WIDTH)))

        first = next(run for run in winding.runs if run.former)
        path = _on_top(first)[:: -1 if winding.is_backward else 1]
        along = min(ARROW_FROM_START * former.surface.bounding_radius, first.length / 2)
        arrow = polyline.point_at(path, along * np.array([0.9, 1]))
        (normal,) = former.surface.closest(path[:1])[1]
        return Scene(
            self._old_parts(shown), wires, [(path[0], "start")], [arrow], normal
        )

    def finished(self, posts: list[Spacer], spots: list[tuple[Array, str]]) -> Scene:
        """The whole coil, with its leads and some places to point out."""
        runs = [run for order in self.kit.orders.values() for run in order.runs]
        wires = self._old_wires(self.formers)
        wires += [
            (run.points, style.PART_COLOURS["jumper"], NEW_WIDTH)
            for run in runs
            if not run.former
        ]
        parts = self._old_parts(self.formers) + self._bars(posts)
        return Scene(parts, wires, spots, looks_at=self._way_to(posts))

    def _way_to(self, bars: list[Spacer]) -> Array:
        if not bars:
            return np.zeros(3)
        return unit(bars[0].place[:3, 2])

    def _old_parts(self, formers: list[Former]) -> list[Part]:
        items = [item for each in formers for _, item in self.kit.built[each].items]
        for bar in self.bars:
            if bar.ends[0].holder in formers:
                items += self.kit.bars[bar]
        return [Part(item, OLD_PARTS) for item in items]

    def _bars(self, bars: Iterable[Spacer]) -> list[Part]:
        items = [item for bar in bars for item in self.kit.bars[bar]]
        return [Part(item, BARS, is_labelled=True) for item in items]

    def _old_wires(self, formers: list[Former]) -> list[tuple[Array, str, int]]:
        runs = [run for run in self.runs if run.former in formers]
        widths = {former: _line_width(former, OLD_WIDTH) for former in formers}
        return [
            (_on_top(run), OLD_WIRE, widths[run.former]) for run in runs if run.former
        ]


def _line_width(former: Former, usual: int) -> int:
    """In pixels, thinner where turns lie so close that they would merge."""
    pitch = former.surface.area / sum(map(polyline.length, former.turns))
    pixels = pitch * SIZE[1] / (2 * former.surface.bounding_radius)
    return int(np.clip(pixels / WIDTHS_PER_PITCH, 1, usual))


def _on_top(run: Run) -> Array:
    """(n, 3) m, a run's path, lifted out of its groove so that it can be seen."""
    if run.former is None:
        return run.points
    _, normals = run.former.surface.closest(run.points)
    return run.points + (run.former.wall.front + run.former.blank.radius) * normals


def _way_out(cut: Cut | None, path: Path) -> Array:
    """(3,) the sum of the directions in which a piece leaves each of its cuts."""
    way = np.zeros(3)
    for side in path:
        assert cut is not None
        way += cut.normal if side else -cut.normal
        cut = cut.above if side else cut.below
    return way


def _path_to(cut: Cut | None, point: Array) -> Path:
    if cut is None:
        return ()
    side = int(cut.heights(point) > 0)
    return (side, *_path_to(cut.above if side else cut.below, point))
