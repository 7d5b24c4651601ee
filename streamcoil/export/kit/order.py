"""The order of winding, with as few solder joints as the formers allow.

A turn can be laid only while nothing covers it, and after the turns under it. A length
of wire can be begun anywhere along it, and wound on from there in both directions. A new
length, and so a joint, is needed only when neither of its ends can go on. Among orders
with the same joints, the best threads the least wire under bridges.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from streamcoil.export.kit.former import Former
from streamcoil.export.kit.nesting import Nesting
from streamcoil.geometry import polyline
from streamcoil.model.wire import NO_SURFACE, Stretch
from streamcoil.support.arrays import Array

MOST_STARTS = 24  # that are tried for one length of wire
UNDER = 1.5  # wire diameters sideways, within which a turn lies under an upper one
END_MARGIN = 4  # wire diameters at each end of a bridge, where it meets its own turns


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


@dataclass(frozen=True, eq=False)
class Strand:
    """One length of wire: its `runs` along the current, and the index it is begun at.

    Winding begins where the run with that index starts.
    """

    runs: list[Run]
    begins: int

    @property
    def length(self) -> float:
        """In m."""
        return sum(run.length for run in self.runs)


@dataclass(frozen=True, eq=False)
class Winding:
    """What is wound on one former at a go.

    Attributes:
        former: That one.
        strand: The length of wire.
        runs: In the order of laying, with any jumper that leads there.
        is_backward: Whether that is against the current.
        threadings: How often it has to pass under a bridge that is laid already.
    """

    former: Former
    strand: Strand
    runs: list[Run]
    is_backward: bool
    threadings: int


@dataclass(frozen=True, eq=False)
class Splice:
    """A solder joint at a `point` (3,) m of a former, `along` m from the + terminal."""

    former: Former
    point: Array
    along: float


@dataclass(frozen=True, eq=False)
class Order:
    """How one coil is wound."""

    runs: list[Run]
    strands: list[Strand]
    windings: list[Winding]
    splices: list[Splice]


def order_of(formers: list[Former], nesting: Nesting) -> Order:
    """For the wire of one coil, whose formers these are."""
    runs = _runs(formers)
    carried = [k for k, run in enumerate(runs) if run.former]
    rules = _Rules.of([runs[k] for k in carried], nesting)
    progress = rules.wound()

    # A jumper between two lengths of wire belongs to the one that is laid first.
    times = {each.index: time for time, each in enumerate(progress.laid)}
    bounds, splices = [0], []
    for k, (before, after) in enumerate(pairwise(carried)):
        if progress.strands[k] != progress.strands[k + 1]:
            goes_on = times[k] < times[k + 1]
            bounds.append(after if goes_on else before + 1)
            former = runs[after if goes_on else before].former
            assert former is not None
            first = runs[bounds[-1]]
            splices.append(Splice(former, first.points[0], first.start))

    strands = {}
    for low, high in pairwise([*bounds, len(runs)]):
        first = next(
            each for each in progress.laid if low <= carried[each.index] < high
        )
        begins = carried[first.index] + (first.way < 0) - low
        strands[first.strand] = Strand(runs[low:high], begins)

    windings = _windings(runs, carried, progress.laid, strands)
    return Order(runs, list(strands.values()), windings, splices)


def _runs(formers: list[Former]) -> list[Run]:
    by_index = {former.index: former for former in formers}
    runs, start = [], 0.0
    for stretch in formers[0].blank.stretches:
        former = None if stretch.surface == NO_SURFACE else by_index[stretch.surface]
        runs.append(Run(formers[0].coil, stretch, former, start))
        start += runs[-1].length
    return runs


@dataclass(frozen=True)
class _Laid:
    index: int  # among the runs that lie on a former
    strand: int
    way: int  # 1 along the current, −1 against it
    threadings: int  # of this run under earlier bridges


def _windings(
    runs: list[Run], carried: list[int], laid: list[_Laid], strands: dict[int, Strand]
) -> list[Winding]:
    windings = []
    done: set[int] = set()
    groups = groupby(laid, lambda x: (runs[carried[x.index]].former, x.strand, x.way))
    for (former, strand, way), group in groups:
        indices, threadings = [], 0
        for each in group:
            index = carried[each.index]
            previous = each.index - way
            if previous in done and runs[carried[previous]] in strands[strand].runs:
                indices += range(carried[previous] + way, index, way)
            indices.append(index)
            done.add(each.index)
            threadings += each.threadings
        assert former is not None
        own = [runs[k] for k in indices]
        windings.append(Winding(former, strands[strand], own, way < 0, threadings))
    return windings


@dataclass
class _Progress:
    strands: Array  # (n,) of each run, or −1 while it is not laid
    laid: list[_Laid] = field(default_factory=list)

    def copy(self) -> "_Progress":
        return _Progress(self.strands.copy(), list(self.laid))


@dataclass(frozen=True, eq=False)
class _Rules:
    """For the n runs that lie on a former.

    Attributes:
        levels: (n,) those of their formers.
        lies_on: (n, n) whether a run of an upper layer rests on another.
        crossings: (n, n) how often a bridge passes over a run.
        is_joined: (n − 1,) whether one wire can go on from each run to the next.
    """

    levels: Array
    lies_on: Array
    crossings: Array
    is_joined: Array

    @classmethod
    def of(cls, runs: list[Run], nesting: Nesting) -> "_Rules":
        over = _counts_over(runs)
        is_bridge = np.array([run.stretch.part == "bridge" for run in runs])[:, None]
        pairs = pairwise(run.former for run in runs)
        return cls(
            levels=np.array([nesting.levels[run.former] for run in runs if run.former]),
            lies_on=(over > 0) & ~is_bridge,
            crossings=over * is_bridge,
            is_joined=np.array(
                [frozenset(pair) not in nesting.facing for pair in pairs]
            ),
        )

    def wound(self) -> _Progress:
        progress = _Progress(np.full(len(self.levels), -1))
        for level in np.unique(self.levels):
            self._go_on(progress, level)
            while ready := [
                k for k in range(len(self.levels)) if self._is_ready(progress, k, level)
            ]:
                starts = {*ready[:: len(ready) // MOST_STARTS + 1], ready[-1]}
                trials = [
                    self._begun(progress, k, way, level)
                    for way in (1, -1)
                    for k in sorted(starts)[::way]
                ]
                progress = min(trials, key=_cost)
        return progress

    def _begun(
        self, progress: _Progress, index: int, way: int, level: int
    ) -> _Progress:
        trial = progress.copy()
        self._lay(trial, index, progress.strands.max() + 1, way)
        self._go_on(trial, level)
        return trial

    def _is_ready(self, progress: _Progress, index: int, level: int) -> bool:
        is_free = progress.strands < 0
        is_due = is_free[index] and self.levels[index] == level
        return bool(is_due and not (self.lies_on[index] & is_free).any())

    def _go_on(self, progress: _Progress, level: int) -> None:
        """Lay all that the loose ends can reach. A bridge waits for its turns, if it can."""
        while True:
            is_laid = progress.strands >= 0
            borders = np.flatnonzero(
                (is_laid[1:] != is_laid[:-1]) & self.is_joined.astype(bool)
            )
            ends = [(k + 1, 1) if is_laid[k] else (k, -1) for k in borders]
            ends = [end for end in ends if self._is_ready(progress, end[0], level)]
            if not ends:
                return
            last = progress.laid[-1].index
            index, way = min(
                ends,
                key=lambda end: (self.crossings[end[0]] @ ~is_laid, abs(end[0] - last)),
            )
            self._lay(progress, index, progress.strands[index - way], way)

    def _lay(self, progress: _Progress, index: int, strand: int, way: int) -> None:
        threadings = self.crossings[:, index] @ (progress.strands >= 0)
        progress.strands[index] = strand
        progress.laid.append(_Laid(index, int(strand), way, int(threadings)))


def _cost(progress: _Progress) -> tuple[int, int, int]:
    laid = progress.laid
    reversals = sum(one.way != other.way for one, other in pairwise(laid))
    return -len(laid), sum(each.threadings for each in laid), reversals


def _counts_over(runs: list[Run]) -> Array:
    """(n, n) in how many separate places each run lies above another."""
    counts = np.zeros((len(runs), len(runs)), int)
    for former in {run.former for run in runs if run.former}:
        own = [k for k, run in enumerate(runs) if run.former is former]
        turns = [k for k in own if runs[k].stretch.part != "bridge"]
        for layer in {runs[k].stretch.layer for k in turns}:
            lower = np.array([k for k in turns if runs[k].stretch.layer == layer])
            above = [
                k for k in own if k not in turns or runs[k].stretch.layer == layer + 1
            ]
            if not above:
                continue
            feet = former.segments(
                [former.surface.project(runs[k].points) for k in lower]
            )
            for k in above:
                points, reach = _probes(former, runs[k])
                hits = np.flatnonzero(feet.distance(points, most=reach) < reach)
                owners = feet.owner[feet.tree.query(points[hits])[1]]
                is_new = (np.diff(hits, prepend=-2) > 1) | (
                    np.diff(owners, prepend=-1) != 0
                )
                np.add.at(counts[k], lower[owners[is_new]], 1)
    return counts


def _probes(former: Former, run: Run) -> tuple[Array, float]:
    """Points (n, 3) m under a run, and within how many m of them a turn lies under it."""
    diameter = 2 * former.blank.radius
    if run.stretch.part != "bridge":
        return former.surface.project(run.points), UNDER * diameter
    points = polyline.resample(former.surface.project(run.points), diameter / 2)
    margin = min(2 * END_MARGIN, (len(points) - 1) // 2)
    return points[margin : len(points) - margin], diameter / 2
