"""The stretches of a coil's wire, each with the former that it lies on."""

from dataclasses import dataclass
from functools import cached_property

from streamcoil.export.kit.former import Former
from streamcoil.geometry import polyline
from streamcoil.model.wire import NO_SURFACE, Stretch
from streamcoil.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of a coil's wire.

    Attributes:
        coil: The name of that coil in a set, or "".
        stretch: Its part, its layer and its path.
        former: That it lies on or bridges over; None for a jumper or the lead.
        start: In m along the wire from the + terminal.
    """

    coil: str
    stretch: Stretch
    former: Former | None
    start: float

    @property
    def points(self) -> Array:
        """(n, 3) m, along the current."""
        return self.stretch.points

    @cached_property
    def length(self) -> float:
        """In m."""
        return polyline.length(self.points)


def runs_of(formers: list[Former]) -> list[Run]:
    """Along the current, for the coil whose formers these are."""
    by_index = {former.index: former for former in formers}
    runs, start = [], 0.0
    for stretch in formers[0].blank.stretches:
        former = None if stretch.surface == NO_SURFACE else by_index[stretch.surface]
        runs.append(Run(formers[0].coil, stretch, former, start))
        start += runs[-1].length
    return runs
