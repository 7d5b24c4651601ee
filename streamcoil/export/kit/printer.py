"""What the 3-D printer can make. Lengths are in m."""

from dataclasses import dataclass

import numpy as np

from streamcoil.export.job import MM
from streamcoil.export.options import Options
from streamcoil.support.arrays import Array

USUAL_BED = (250 * MM, 210 * MM, 210 * MM)  # of many desktop printers
USUAL_NOZZLE = 0.4 * MM
USUAL_PLAY = 0.2 * MM
BED_MARGIN = 3 * MM  # on each side of a piece, for a brim
SKIN_IN_NOZZLES = 1.25  # one line of plastic is a little wider than its nozzle


@dataclass(frozen=True, eq=False)
class Printer:
    """A printer, as the options describe it.

    Attributes:
        bed: (3,) its width, depth and height.
        nozzle: The diameter of its nozzle.
        play: How much wider a socket is than its dowel.
    """

    bed: Array
    nozzle: float
    play: float

    @classmethod
    def of(cls, options: Options) -> "Printer":
        """With the usual figures for those that are not given."""
        return cls(
            bed=np.array(options.bed or USUAL_BED),
            nozzle=options.nozzle or USUAL_NOZZLE,
            play=options.clearance or USUAL_PLAY,
        )

    @property
    def space(self) -> Array:
        """(3,) what a piece may take of the bed."""
        return self.bed - [2 * BED_MARGIN, 2 * BED_MARGIN, 0]

    @property
    def skin(self) -> float:
        """The thinnest wall that it prints."""
        return SKIN_IN_NOZZLES * self.nozzle


def dimensions(sides: Array | tuple[float, ...]) -> str:
    """Lengths in m, written as in "250 × 210 mm"."""
    return " × ".join(f"{round(side / MM, 1):g}" for side in sides) + " mm"
