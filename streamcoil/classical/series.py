"""Joining coils into one wire.

A twisted pair, the *trunk*, runs parallel to z at some x. The current goes up its inner
wire and comes down its outer one. Each coil is spliced into the wire on its own side,
at its *tap*, by a twisted pair called its *branch*. The lead continues the trunk
downward. A *gap* is the distance between the axes of a pair.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from streamcoil.classical.turns import INNER_LANE, OUTER_LANE, WoundRing
from streamcoil.geometry.shields.checks import check_wire
from streamcoil.geometry.shields.shield import Shield
from streamcoil.model.conductor import Conductor
from streamcoil.model.wire import Stretch, Wire
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.winding.cable import LAY, twisted_pair

# In gaps from a coil to the trunk, which is enough for half a twist of its branch.
STANDOFF = 7
# In gaps from the lowest coil to the terminals: two full twists, or less at a wall.
LEAD_LENGTH = 2 * LAY
SHORT_LEAD_LENGTH = 2
# In gaps on each side of a tap. There the trunk runs straight, to clear the branch.
UNTWISTED = 2


def series_wire(
    coils: list[WoundRing], conductor: Conductor, shields: Sequence[Shield] = ()
) -> Wire:
    """One wire through all the coils, which are wound of `conductor`.

    Raises:
        InputError: If the coils run into each other, or every way into a shield.
    """
    _check_apart(coils, conductor)
    faults = []
    for x in _trunk_positions(coils, conductor):
        for lead in (LEAD_LENGTH, SHORT_LEAD_LENGTH):
            wire = _joined(coils, conductor, x, lead)
            try:
                check_wire(shields, wire.points, conductor.radius)
            except InputError as fault:
                faults.append(fault)
            else:
                return wire
    if faults:
        raise faults[0]
    raise InputError(
        "winding.wire_diameter: there is no room between the coils for their "
        f"connections; expected a wire thinner than {conductor.diameter * 1e3:.4g} mm, "
        "or other turns or sections"
    )


def _joined(coils: list[WoundRing], conductor: Conductor, x: float, lead: int) -> Wire:
    """With the trunk at `x` m, and a `lead` of that many gaps."""
    gap = conductor.pair_gap
    trunk = _Trunk(x, gap)

    coils = sorted(coils, key=_tap_height)
    lowest = min(coil.envelope[0, 1] for coil in coils)
    heights = [lowest - lead * gap, *map(_tap_height, coils)]

    up: list[Stretch] = []
    down: list[Stretch] = []
    for coil, (low, high) in zip(coils, pairwise(heights), strict=True):
        part = "jumper" if up else "lead"
        inner, outer = trunk.between(low, high)
        up.append(Stretch(part, inner))
        down.insert(0, Stretch(part, outer[::-1]))

        if coil.ring.radius < trunk.x:
            up = up + trunk.branch(coil, side=1)
        else:
            down = trunk.branch(coil, side=-1) + down

    top = Stretch("jumper", trunk.across(heights[-1] + UNTWISTED * gap))
    return Wire.join([*up, top, *down], conductor)


@dataclass(frozen=True)
class _Trunk:
    x: float  # m, of its middle
    gap: float  # m

    def across(self, z: float) -> Array:
        """(2, 3) m, its inner and its outer wire at a height."""
        inner = self.x - self.gap / 2
        outer = self.x + self.gap / 2
        return np.array([[inner, 0, z], [outer, 0, z]])

    def between(self, lower_tap: float, upper_tap: float) -> list[Array]:
        """Its two wires (n, 3) m. Between close taps they are straight: no points."""
        low = lower_tap + UNTWISTED * self.gap
        high = upper_tap - UNTWISTED * self.gap
        if high - low < self.gap:
            return [np.empty((0, 3))] * 2

        path = np.array([[self.x, 0, low], [self.x, 0, high]])
        return twisted_pair(path, self.across(low), self.across(high), self.gap)

    def branch(self, coil: WoundRing, side: int) -> list[Stretch]:
        """From its wire next to a coil, through the coil, and back one gap further on.

        `side` is 1 if the trunk lies outside the coil, and −1 if it lies inside.
        """
        gap = self.gap
        through = coil.stretches(side)
        ends = np.array([through[0].points[0], through[-1].points[-1]])

        tap = np.array([self.x - side * gap / 2, 0, _tap_height(coil)])
        along_current = np.array([0, 0, side * gap / 2])
        leaving = tap - along_current
        rejoining = tap + along_current

        starts = np.array([leaving, rejoining]) - [side * gap, 0, 0]
        path = np.array([starts.mean(axis=0), ends.mean(axis=0)])
        go, back = twisted_pair(path, starts, ends, gap)

        # The pair's last points are the coil's ends, which `through` already has.
        way_there = np.vstack([leaving, go[:-1]])
        way_back = np.vstack([back[-2::-1], rejoining])
        return [Stretch("jumper", way_there), *through, Stretch("jumper", way_back)]


def _tap_height(coil: WoundRing) -> float:
    """The z in m midway between the coil's two ends."""
    return coil.beyond(coil.facing, (INNER_LANE + OUTER_LANE) / 2)


def _trunk_positions(coils: list[WoundRing], conductor: Conductor) -> Iterator[float]:
    """Each x in m that is beside a coil, and that every branch can get to.

    The largest comes first: outside all the coils, or else between two of them.
    """
    gap = conductor.pair_gap
    standoff = STANDOFF * gap
    inner, outer = np.transpose([coil.envelope[:, 0] for coil in coils])
    inner = inner - standoff
    outer = outer + standoff

    for x in sorted({*inner, *outer}, reverse=True):
        too_near = x <= standoff or ((inner < x) & (x < outer)).any()
        if too_near:
            continue
        if not any(_branch_is_blocked(coil, x, coils) for coil in coils):
            yield float(x)


def _branch_is_blocked(coil: WoundRing, x: float, coils: list[WoundRing]) -> bool:
    """Whether another coil stands between this one and a trunk at `x`."""
    z = _tap_height(coil)
    gap = coil.conductor.pair_gap
    corridor = np.column_stack([sorted([coil.ring.radius, x]), [z - gap, z + gap]])
    others = [other for other in coils if other is not coil]
    return any(_overlap(corridor, other.envelope) for other in others)


def _check_apart(coils: list[WoundRing], conductor: Conductor) -> None:
    for one, other in combinations(coils, 2):
        if _overlap(one.envelope, other.envelope):
            raise InputError(
                f"classical: the coil of {_located(one)} runs into that of "
                f"{_located(other)}, with their connections of "
                f"{conductor.diameter * 1e3:.4g} mm wire; expected a thinner wire, "
                "a smaller section or other turns"
            )


def _located(coil: WoundRing) -> str:
    ring = coil.ring
    return f"radius {ring.radius * 1e3:.4g} mm at z = {ring.z * 1e3:.4g} mm"


def _overlap(one: Array, other: Array) -> bool:
    """Of two boxes (2, 2), each given by its lower and its upper corner."""
    one_low, one_high = one
    other_low, other_high = other
    return bool((one_low < other_high).all() and (other_low < one_high).all())
