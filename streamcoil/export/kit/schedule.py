"""The order of winding, with as few solder joints as the formers allow.

A turn can be laid only while nothing covers it, and after the turns under it. A length
of wire can be begun anywhere along it, and wound on from there in both directions. A
new length, and so a joint, is needed only when neither end can go on. Among orders
with the same joints, the best threads the least wire under bridges.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from streamcoil.export.kit.former import Former
from streamcoil.export.kit.nesting import Nesting
from streamcoil.export.kit.runs import Run
from streamcoil.geometry import polyline
from streamcoil.support.arrays import Array

MOST_STARTS = 24  # that are tried for one length of wire
UNDER = 1.5  # wire diameters sideways, within which a turn lies under an upper one
END_MARGIN = 4  # wire diameters at each end of a bridge, where it meets its own turns


@dataclass(frozen=True)
class Laid:
    """One run, as it is laid."""

    index: int  # among the runs that lie on a former
    strand: int
    way: int  # 1 along the current, −1 against it
    threadings: int  # of this run under earlier bridges


@dataclass
class Schedule:
    """What is laid so far."""

    strands: Array  # (n,) of each run, or −1 while it is not laid
    laid: list[Laid] = field(default_factory=list)

    def copy(self) -> "Schedule":
        return Schedule(self.strands.copy(), list(self.laid))


@dataclass(frozen=True, eq=False)
class Rules:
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
    def of(cls, runs: list[Run], nesting: Nesting) -> "Rules":
        """From where they lie."""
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

    def wound(self) -> Schedule:
        """All the runs, level by level."""
        schedule = Schedule(np.full(len(self.levels), -1))
        for level in np.unique(self.levels):
            self._go_on(schedule, level)
            while ready := [
                k for k in range(len(self.levels)) if self._is_ready(schedule, k, level)
            ]:
                starts = {*ready[:: len(ready) // MOST_STARTS + 1], ready[-1]}
                trials = [
                    self._begun(schedule, k, way, level)
                    for way in (1, -1)
                    for k in sorted(starts)[::way]
                ]
                schedule = min(trials, key=_cost)
        return schedule

    def _begun(self, schedule: Schedule, index: int, way: int, level: int) -> Schedule:
        trial = schedule.copy()
        self._lay(trial, index, schedule.strands.max() + 1, way)
        self._go_on(trial, level)
        return trial

    def _is_ready(self, schedule: Schedule, index: int, level: int) -> bool:
        is_free = schedule.strands < 0
        is_due = is_free[index] and self.levels[index] == level
        return bool(is_due and not (self.lies_on[index] & is_free).any())

    def _go_on(self, schedule: Schedule, level: int) -> None:
        """Lay all that the loose ends can reach. A bridge waits, if it can."""
        while True:
            is_laid = schedule.strands >= 0
            borders = np.flatnonzero(
                (is_laid[1:] != is_laid[:-1]) & self.is_joined.astype(bool)
            )
            ends = [(k + 1, 1) if is_laid[k] else (k, -1) for k in map(int, borders)]
            ends = [end for end in ends if self._is_ready(schedule, end[0], level)]
            if not ends:
                return
            last = schedule.laid[-1].index
            index, way = min(
                ends,
                key=lambda end: (self.crossings[end[0]] @ ~is_laid, abs(end[0] - last)),
            )
            self._lay(schedule, index, schedule.strands[index - way], way)

    def _lay(self, schedule: Schedule, index: int, strand: int, way: int) -> None:
        threadings = self.crossings[:, index] @ (schedule.strands >= 0)
        schedule.strands[index] = strand
        schedule.laid.append(Laid(index, int(strand), way, int(threadings)))


def _cost(schedule: Schedule) -> tuple[int, int, int]:
    laid = schedule.laid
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
    """Points (n, 3) m under a run, and how near in m a turn under it comes."""
    diameter = 2 * former.blank.radius
    if run.stretch.part != "bridge":
        return former.surface.project(run.points), UNDER * diameter
    points = polyline.resample(former.surface.project(run.points), diameter / 2)
    margin = min(2 * END_MARGIN, (len(points) - 1) // 2)
    return points[margin : len(points) - margin], diameter / 2
