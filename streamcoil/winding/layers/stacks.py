"""Winding the grooves along one seam, pass after pass.

The wire comes in beside the first groove, at the bottom. Where a pass ends under the
start of the next, it climbs by a ramp. Otherwise a bridge takes it there, and a last
bridge brings it back to where it came in. The bridges run above the seam, so the
current across the grooves cancels everywhere.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import are_near
from streamcoil.support.arrays import Array, unit
from streamcoil.winding.laid_wire import LaidWire
from streamcoil.winding.layers.contacts import LEAST_SPACING, contacts_near
from streamcoil.winding.layers.laps import Laps
from streamcoil.winding.layers.passes import Pass, passes_of
from streamcoil.winding.pieces import Connector, Piece, RaisedTrack, foot_of
from streamcoil.winding.spirals import BRIDGE_SMOOTHING_ROUNDS, LEAST_BRIDGE_STEPS
from streamcoil.winding.track import Track


@dataclass(frozen=True, eq=False)
class Stack:
    """The wire of one stack, open at two *posts*: upright wires side by side.

    Attributes:
        pieces: From the start of the first turn to the top of the second post.
        tail: (n, 3) m, from the foot of the first post to the first turn.
        feet: (2, 3) m, of the post by which the current leaves, and of the other.
        normal: (3,) the surface's unit normal there.
        height: Of the posts, in m.
    """

    pieces: list[Piece]
    tail: Array
    feet: Array
    normal: Array
    height: float

    @property
    def bottom(self) -> Track:
        """The first pass."""
        first = self.pieces[0]
        assert isinstance(first, Track)
        return first


def bridge_count(depths: list[int], direction: int) -> int:
    """Between the passes of a stack that is begun in this direction."""
    passes = passes_of(depths, direction)
    return sum(_climb(*pair) is None for pair in pairwise(passes))


def wound_stack(
    laps: Laps, depths: list[int], direction: int, laid: LaidWire
) -> Stack | None:
    """The stack, or None if its turns or connectors do not fit.

    Args:
        laps: The shapes of its turns.
        depths: Of each groove along the seam.
        direction: Of the first pass.
        laid: The other wire. The stack's is added, also if it fails.
    """
    rules = laid.rules
    passes = passes_of(depths, direction)
    turns = _turns(laps, passes)
    lines = [piece.points for pieces in turns for piece in pieces]
    on_seam = np.array([crossing.point for crossing in laps.seam])
    extent = laps.extent(max(depths))
    if _meets_other_wire(lines, on_seam, extent, laid):
        return None
    laid.add(lines)
    bottom = turns[0][0]
    assert isinstance(bottom, Track)
    if rules.clearance(bottom.stations, bottom.surface).min() < -rules.conductor.radius:
        return None

    tail, normals = laps.tail_before(passes[0], rules.cut)
    backward = unit(laps.seam[passes[0].grooves[0]].left @ _turning(normals[0]))
    feet = np.array([tail[0] + rules.cut * backward, tail[0]])

    bridges = _Bridges(laps, depths, laid)
    pieces = list(turns[0])
    for number, sweep in enumerate(passes[1:], 1):
        before = passes[number - 1]
        if _climb(before, sweep) is None:
            bridge = bridges.between(pieces[-1], before, turns[number][0], sweep)
            if bridge is None:
                return None
            pieces.append(bridge)
        pieces += turns[number]

    closing = bridges.home(pieces[-1], passes[-1], passes[0], tail, feet, normals[0])
    if closing is None:
        return None
    height = float((closing.points[-1] - feet[0]) @ normals[0])
    # Round a toroid, the last groove lies beside the posts too.
    entering = np.vstack([tail[0] + height * normals[0], tail])
    whole = [Connector("bridge", entering), *pieces, closing]
    if len(contacts_near(whole, on_seam, extent, rules)):
        return None
    return Stack([*pieces, closing], tail, feet, normals[0], height)


def _meets_other_wire(
    lines: list[Array], on_seam: Array, extent: float, laid: LaidWire
) -> bool:
    """Whether turns do so within `extent` m of the seam's points (n, 3)."""
    if not laid.batches:
        return False
    points = np.vstack(lines)
    spacing = laid.rules.conductor.spacing
    least = laid.distance(points[are_near(points, on_seam, extent)], spacing)
    return least < LEAST_SPACING * spacing


def _turning(normal: Array) -> Array:
    """(3, 3) that turns a row vector to the left by a right angle, about the normal."""
    return np.cross(normal, np.eye(3))


def _climb(lower: Pass, upper: Pass) -> int | None:
    """How many grooves aside a pass starts from the last, if it can climb there."""
    aside = abs(upper.grooves[0] - lower.grooves[-1])
    return aside if upper.layer == lower.layer + 1 and aside <= 1 else None


def _turns(laps: Laps, passes: list[Pass]) -> list[list[Piece]]:
    """For each pass, its turns and any ramp that follows them."""
    turns = []
    comes_from = None
    for sweep, following in zip(passes, [*passes[1:], None], strict=True):
        aside = _climb(sweep, following) if following else None
        pieces: list[Piece] = [*laps.turns(sweep, comes_from, aside == 1)]
        if aside == 0:
            pieces.append(laps.ramp_after(sweep))
        turns.append(pieces)
        comes_from = sweep.grooves[-1] if aside == 1 else None
    return turns


@dataclass(frozen=True, eq=False)
class _Bridges:
    """Lays the bridges of one stack. Each is level, and clears the grooves under it."""

    laps: Laps
    depths: list[int]
    laid: LaidWire

    def between(
        self, last: Piece, lower: Pass, first: Piece, upper: Pass
    ) -> Connector | None:
        """From the last piece of one pass to the first of the next."""
        assert isinstance(first, RaisedTrack)
        start = upper.grooves[0]
        feet, normals = first.foot.stations[:1], first.foot.normals[:1]
        # Later layers would stand in the way of a wire that came straight down.
        if self.depths[start] > upper.layer + 1:
            side = 1 if start > lower.grooves[-1] else -1
            entry = upper._replace(direction=side)
            feet, normals = self.laps.tail_before(entry, 0.0)
        tail = feet + first.height * normals

        passed = _grooves_from(lower.grooves[-1], start)[:-1]
        for flight, _ in self._flights(last, passed, feet[0], normals[0]):
            bridge = np.vstack([flight, tail])
            if self.laid.add_if_clear([bridge]):
                return Connector("bridge", bridge)
        return None

    def home(
        self,
        last: Piece,
        sweep: Pass,
        first: Pass,
        tail: Array,
        feet: Array,
        normal: Array,
    ) -> Connector | None:
        """From the last piece of the last pass to the top of its post.

        The posts and the tail are laid with it, so that they keep their room.
        """
        passed = _grooves_from(sweep.grooves[-1], first.grooves[0])
        for flight, height in self._flights(last, passed, feet[0], normal):
            leaving = np.vstack([flight, feet[0]])
            entering = np.vstack([feet[1] + height * normal, tail])
            if self.laid.add_if_clear([leaving, entering]):
                return Connector("bridge", flight)
        return None

    def _flights(
        self, last: Piece, passed: list[int], goal: Array, normal: Array
    ) -> list[tuple[Array, float]]:
        """Paths (n, 3) from the end of a piece to above a goal, with their heights."""
        assert not isinstance(last, Connector)
        foot = foot_of(last)
        rules = self.laid.rules
        step = rules.step(foot.surface)

        on_seam = [self.laps.seam[groove].point for groove in passed[1:]]
        way = np.vstack([foot.stations[-1], *on_seam, goal])
        way = polyline.resample(way, step, LEAST_BRIDGE_STEPS)
        way = polyline.smoothed(way, BRIDGE_SMOOTHING_ROUNDS)
        # The goal may lie beyond a rim, where the surface would not take it.
        below = foot.through(way[:-1])

        top = (max(self.depths[groove] for groove in passed) - 1) * self.laps.rise
        flights = []
        for height in top + np.array(rules.bridge_heights):
            path = [last.points[-1], below.raised(height), goal + height * normal]
            flights.append((np.vstack(path), height))
        return flights


def _grooves_from(first: int, last: int) -> list[int]:
    direction = 1 if last >= first else -1
    return list(range(first, last + direction, direction))
