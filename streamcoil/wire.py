"""The physical conductor."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from streamcoil import polyline
from streamcoil.arrays import Array

ON_SURFACE = ("target", "return", "surface")
PARTS = (*ON_SURFACE, "jumper", "bridge", "lead")


@dataclass(frozen=True, eq=False)
class Wire:
    """One polyline from the + terminal to the − terminal, in the direction of the current.

    A segment lies on a winding surface if both its ends do.
    """

    points: Array  # (n, 3) m
    parts: Array  # (n,) names from PARTS
    diameter: float  # m

    @classmethod
    def join(cls, pieces: Iterable[tuple[str, Array]], diameter: float) -> "Wire":
        """The wire through consecutive (part, points) pieces, which do not repeat each other's ends."""
        names, stretches = zip(*pieces, strict=True)
        return cls(np.vstack(stretches), np.repeat(names, [len(points) for points in stretches]), diameter)

    @property
    def length(self) -> float:
        return polyline.length(self.points)

    @property
    def closed(self) -> Array:
        """The points, with the short step through the supply that completes the circuit."""
        return np.vstack([self.points, self.points[:1]])

    def runs(self) -> Iterator[tuple[str, slice]]:
        """Each stretch of one part, in order, with the slice of its points."""
        bounds = np.r_[0, np.flatnonzero(self.parts[1:] != self.parts[:-1]) + 1, len(self.parts)]
        for start, end in zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True):
            yield str(self.parts[start]), slice(start, end)
