"""How a coil is wound: its lengths of wire, their solder joints, and each winding."""

from dataclasses import dataclass
from itertools import groupby, pairwise

from streamcoil.export.kit.former import Former
from streamcoil.export.kit.nesting import Nesting
from streamcoil.export.kit.runs import Run, runs_of
from streamcoil.export.kit.schedule import Laid, Rules
from streamcoil.support.arrays import Array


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
    runs = runs_of(formers)
    carried = [k for k, run in enumerate(runs) if run.former]
    rules = Rules.of([runs[k] for k in carried], nesting)
    schedule = rules.wound()

    # A jumper between two lengths of wire belongs to the one that is laid first.
    times = {each.index: time for time, each in enumerate(schedule.laid)}
    bounds, splices = [0], []
    for k, (before, after) in enumerate(pairwise(carried)):
        if schedule.strands[k] != schedule.strands[k + 1]:
            goes_on = times[k] < times[k + 1]
            bounds.append(after if goes_on else before + 1)
            former = runs[after if goes_on else before].former
            assert former is not None
            first = runs[bounds[-1]]
            splices.append(Splice(former, first.points[0], first.start))

    strands = {}
    for low, high in pairwise([*bounds, len(runs)]):
        start = next(x for x in schedule.laid if low <= carried[x.index] < high)
        begins = carried[start.index] + (start.way < 0) - low
        strands[start.strand] = Strand(runs[low:high], begins)

    windings = _windings(runs, carried, schedule.laid, strands)
    return Order(runs, list(strands.values()), windings, splices)


def _windings(
    runs: list[Run], carried: list[int], laid: list[Laid], strands: dict[int, Strand]
) -> list[Winding]:
    windings = []
    done: set[int] = set()
    groups = groupby(laid, lambda x: (runs[carried[x.index]].former, x.strand, x.way))
    for (former, strand, way), group in groups:
        indices: list[int] = []
        threadings = 0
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
