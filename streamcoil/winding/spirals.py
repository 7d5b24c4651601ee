"""Turning nested closed loops into spirals, each with a bridge back over its turns.

The wire steps from loop to loop along a seam. The bridge runs right above the seam, so
that its field cancels that of the steps. A loop's *window* is the part of it round the
seam that those steps replace.
"""

from itertools import pairwise

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.cover import is_in_window
from streamcoil.geometry.layout import Layout
from streamcoil.support.arrays import Array
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.laid_wire import LaidWire
from streamcoil.winding.lands import with_room_at_ends
from streamcoil.winding.pieces import Circuit, Connector
from streamcoil.winding.seams import Seam, SeamFinder, seam_gaps
from streamcoil.winding.track import Track

SEAMS_TRIED = 12  # evenly spaced round the shortest loop
OUTLINE_STEPS = 6  # show whether a seam is straight, and overlook its zigzag

# Half the width of a window, in gaps between the loops. A gradual step is easy to wind;
# an abrupt one leaves the loops their shape.
GRADUAL_WIDTH = 2.5
ABRUPT_WIDTH = 0.7
LEAST_WIDTH_IN_STEPS = 2  # so that several stations describe the step
# At most, the loop's length over the first, and the surface's size over the second.
LOOP_PER_WIDTH = 8
SIZE_PER_WIDTH = 3

WINDOW_POINTS = 33  # odd, so that one lies on the seam
ON_SEAM = WINDOW_POINTS // 2
# The first and last loops keep at most this many points of their windows, about a
# quarter. So they end near the seam, but clear of the step beside them.
END_POINTS = 9
END_GAP = 1.03  # in spacings, which a fitted spiral's ends keep from those steps

# The bridge through the middles of the steps zigzags, until it is smoothed.
LEAST_BRIDGE_STEPS = 4
BRIDGE_SMOOTHING_ROUNDS = 8


def spiral_circuits(
    loops: list[Track], helices: list[Track], laid: LaidWire, abrupt: bool
) -> list[Circuit]:
    """Circuits that use every loop of one surface once.

    A loop that fits into no spiral is a circuit by itself.

    Args:
        loops: The closed tracks of the surface.
        helices: Its open tracks, which no seam may cross.
        laid: The wire to keep clear of. The bridges are added to it.
        abrupt: Whether the steps should be short, so that loops keep their shape.
    """
    finder = SeamFinder(loops + helices, laid.rules)
    unused = set(loops)
    circuits = []
    for loop in sorted(loops, key=lambda loop: loop.length):
        if loop not in unused:
            continue
        for seam in ranked_seams(loop, finder, unused):
            circuit = _spiral_circuit(seam, laid, abrupt)
            if circuit:
                circuits.append(circuit)
                unused -= {crossing.track for crossing in seam}
                break
        else:
            circuits.append([loop])
            unused.remove(loop)
    return circuits


def ranked_seams(loop: Track, finder: SeamFinder, unused: set[Track]) -> list[Seam]:
    """The seams across this loop and at least one other, best first."""
    is_fitted = loop.part == "surface"
    merit = _directness if is_fitted else _roominess
    count = len(loop.arc)
    seams: dict[int, Seam] = {}
    merits: dict[int, tuple[float, ...]] = {}
    layout = finder.rules.layout

    def try_at(stations: Array) -> None:
        for station in sorted(set(stations.tolist()) - seams.keys()):
            seam = seams[station] = finder.seam(loop, station, unused)
            if len(seam) > 1:
                merits[station] = _off_windows(seam, layout), *merit(seam)

    try_at(np.arange(SEAMS_TRIED) * count // SEAMS_TRIED)
    # Few of a fitted pattern's seams are straight, so the search closes in on the best.
    apart = count // SEAMS_TRIED
    while is_fitted and merits and apart > 1:
        apart //= 2
        best = max(merits, key=merits.__getitem__)
        try_at((best + np.array([-apart, apart])) % count)
    ranked = sorted(merits, key=merits.__getitem__, reverse=True)
    return [seams[station] for station in ranked]


def _off_windows(seam: Seam, layout: Layout) -> bool:
    """Whether it keeps off the shared walls, so that its bridge does."""
    points = np.array([crossing.point for crossing in seam])
    return not is_in_window(points, seam[0].track.part, layout).any()


def _roominess(seam: Seam) -> tuple[float, float]:
    """Across the most loops, and then with wide gaps and yet short."""
    gaps = seam_gaps(seam)
    return len(seam), gaps.min() / gaps.sum() ** 0.5


def _directness(seam: Seam) -> tuple[float, float]:
    """Across many loops in a straight line, as its bridge should be, and then short."""
    points = np.array([crossing.point for crossing in seam])
    outline = seam[0].track.through(polyline.resample(points, np.inf, OUTLINE_STEPS))
    turning = abs(outline.curvature) @ outline.station_lengths
    return round(len(seam) / (1 + turning**2)), -outline.length * (1 + turning)


def _spiral_circuit(seam: Seam, laid: LaidWire, abrupt: bool) -> Circuit | None:
    """The seam's loops as a spiral with its bridge, or None if those do not fit."""
    rules = laid.rules
    spiral, middles = _spiral(seam, rules, abrupt)
    spiral = with_room_at_ends(spiral, rules)
    # A graze is left for relaxation to mend.
    if rules.clearance(spiral.stations, spiral.surface).min() < -rules.conductor.radius:
        return None

    step = rules.step(spiral.surface)
    way_back = np.vstack([spiral.stations[-1], *middles[::-1], spiral.stations[0]])
    way_back = polyline.resample(way_back, step, LEAST_BRIDGE_STEPS)
    way_back = polyline.smoothed(way_back, BRIDGE_SMOOTHING_ROUNDS)
    below = spiral.through(way_back).resampled(step)

    for height in rules.bridge_heights_over(below.stations):
        bridge = below.lifted(height)
        if laid.connect("bridge", [bridge], [spiral.surface, spiral.surface]):
            if spiral.part == "surface":  # necks must not cross its steps
                laid.add([spiral.points])
            return [spiral, Connector("bridge", bridge)]
    return None


def _spiral(seam: Seam, rules: DesignRules, abrupt: bool) -> tuple[Track, list[Array]]:
    """One track round all the seam's loops, and the middle (3,) of each step."""
    across_window = np.linspace(-1, 1, WINDOW_POINTS)
    windows = []
    laps = []
    for crossing, width in zip(seam, half_widths(seam, rules, abrupt), strict=True):
        loop = crossing.track
        at = crossing.distance
        windows.append(loop.point_at(at + width * across_window))
        laps.append(loop.section(at + width, at + loop.length - width).points)
    steps = [_blend(leaving, joining) for leaving, joining in pairwise(windows)]

    gaps = seam_gaps(seam)
    first = seam[0].track
    stretches = [windows[0][-_end_points(first, gaps[0], rules) :], laps[0]]
    for step, lap in zip(steps, laps[1:], strict=True):
        stretches += [step, lap]
    stretches.append(windows[-1][: _end_points(first, gaps[-1], rules)])

    points = polyline.resample(np.vstack(stretches), rules.step(first.surface))
    return first.through(points), [step[ON_SEAM] for step in steps]


def _end_points(loop: Track, gap: float, rules: DesignRules) -> int:
    """How many points of its window an end keeps, if the next loop is `gap` m away.

    An end cannot move later, and fitted turns may have no room to make way for it.
    """
    if loop.part != "surface":
        return END_POINTS
    step = _blend(np.zeros(1), np.array([gap]))
    left_by_step = gap - step[:END_POINTS]
    return max(1, int((left_by_step >= END_GAP * rules.conductor.spacing).sum()))


def half_widths(
    seam: Seam, rules: DesignRules, abrupt: bool, narrowest: float = 0.0
) -> Array:
    """(k,) m that each loop's window extends to either side of the seam.

    They are at least `narrowest` m, on loops that are long enough.
    """
    surface = seam[0].track.surface
    gaps = np.pad(seam_gaps(seam), 1, mode="edge") if len(seam) > 1 else np.zeros(2)
    pitch = polyline.midpoints(gaps)

    wanted = (ABRUPT_WIDTH if abrupt else GRADUAL_WIDTH) * pitch
    # An S of two arcs with the least bend radius is about this wide.
    for_bending = np.sqrt(2 * pitch * rules.conductor.bend_radius)
    for_stations = LEAST_WIDTH_IN_STEPS * rules.step(surface)
    least = np.maximum(max(for_stations, narrowest), for_bending)

    lengths = np.array([crossing.track.length for crossing in seam])
    most = np.minimum(lengths / LOOP_PER_WIDTH, surface.size / SIZE_PER_WIDTH)
    return np.minimum(np.maximum(wanted, least), most)


def _blend(leaving: Array, joining: Array) -> Array:
    """A curve (n, 3) that starts along one window and ends along the other."""
    share = np.linspace(0, 1, WINDOW_POINTS)[:, None]
    return leaving + (joining - leaving) * share**2 * (3 - 2 * share)
