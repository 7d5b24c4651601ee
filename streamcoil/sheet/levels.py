"""The levels of a stream function whose contours become wires."""

from dataclasses import dataclass

import numpy as np

from streamcoil.sheet.current_sheet import Sheet
from streamcoil.spec import Winding
from streamcoil.support.arrays import Array

# The share of a turn in which the wire of linked loops steps to the next loop: short,
# yet several triangles wide.
SEAM = 0.04


@dataclass(frozen=True)
class ContourLevels:
    """How sheets are divided into wires.

    Attributes:
        current: Amperes in the wire, which is the step of ψ from turn to turn.
        starts: The number of interleaved helices.
        loops: Gather the axial current in a narrow seam, and leave plain loops
            elsewhere.
    """

    current: float
    starts: int = 1
    loops: bool = False

    def advance(self, phase: Array) -> Array:
        """The number of levels that the axial current adds at each phase."""
        if self.loops:
            whole = np.round(phase)
            phase = whole + np.clip((phase - whole) / SEAM, -0.5, 0.5)
        return self.starts * phase

    def on(self, sheet: Sheet) -> tuple[Array, Array]:
        """The level function, which is a whole number on the wires.

        Returns:
            Its values (n,) at the vertices, and the whole numbers (k,) by which it
            jumps along each edge, where the phase wraps round.
        """
        start, end = sheet.edges.T
        wraps = np.round(sheet.phase[end] - sheet.phase[start]).astype(int)
        values = sheet.whole_stream / self.current + self.advance(sheet.phase)
        turns_per_lap = round(sheet.encircled / self.current)
        return values, self.starts * wraps + turns_per_lap * sheet.laps


def turns_of(sheets: list[Sheet], current: float) -> float:
    """The range of ψ over the current in A: the Target's, or the largest surface's.

    Round a ring, it is the encircled current if that is more.
    """
    counted = [sheet for sheet in sheets if sheet.part != "return"]
    ranges = [max(np.ptp(sheet.stream), sheet.encircled) for sheet in counted]
    return float(max(ranges) / current)


def current_for(sheets: list[Sheet], winding: Winding) -> float:
    """The current in A that a request states, or that gives its number of turns."""
    return winding.current or turns_of(sheets, 1.0) / (winding.turns or 1)


def dividing_current(encircled: float, current: float) -> float:
    """The current nearest to `current` that goes into `encircled` evenly. All in A."""
    fewer = max(1, int(encircled / current))
    choices = encircled / fewer, encircled / (fewer + 1)
    return min(choices, key=lambda choice: abs(choice - current))


def least_pitch(sheets: list[Sheet], current: float) -> float:
    """The distance in m between the most crowded turns."""
    return current / max(sheet.peak_density for sheet in sheets)
