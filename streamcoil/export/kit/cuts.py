"""The cuts that part a former into pieces.

Each cut is a plane that parts one group of pieces in two. So the pieces can always be
put together again, by pushing two groups straight onto their dowels at a time.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from streamcoil.geometry.solids import bodies_of
from streamcoil.support.arrays import Array

# Each piece stops this far short of its cut, so that rounding cannot make two overlap.
HAIRLINE = 1e-6  # m


@dataclass(frozen=True, eq=False)
class Cut:
    """The plane of the points p with `normal` · p = `offset`, in m.

    Attributes:
        faces: For each separate face that it makes, the points (n, 3) m round that.
        below: The next cut on the side that the normal leaves, or None for a piece.
        above: The same on the other side.
    """

    normal: Array
    offset: float
    faces: list[Array]
    below: "Cut | None"
    above: "Cut | None"

    def heights(self, points: Array) -> Array:
        """(n,) m, of points (n, 3) m above the plane."""
        return points @ self.normal - self.offset


# The way to a group of pieces: at each cut, 0 for below and 1 for above.
Path = tuple[int, ...]


def cuts_in(cut: Cut | None, path: Path = ()) -> Iterator[tuple[Path, Cut]]:
    """All the cuts in the order of joining, so with the first one last."""
    if cut:
        yield from cuts_in(cut.below, (*path, 0))
        yield from cuts_in(cut.above, (*path, 1))
        yield path, cut


def cells_of(cut: Cut | None, points: Array) -> tuple[Array, Array]:
    """For points (n, 3) m: labels (n,) of their pieces, and (n,) m to a cut."""
    labels = np.ones(len(points), np.int64)
    distances = np.full(len(points), np.inf)
    if cut:
        heights = cut.heights(points)
        for side, onward in enumerate((cut.below, cut.above)):
            own = (heights > 0) == side
            labels[own], distances[own] = cells_of(onward, points[own])
            labels[own] = 2 * labels[own] + side
        distances = np.minimum(distances, abs(heights))
    return labels, distances


def divided(
    solid: Manifold, cut: Cut | None, path: Path = ()
) -> Iterator[tuple[Path, Manifold]]:
    """The separate bodies that the cuts make of a solid, each after the way to it."""
    if cut is None:
        yield from ((path, body) for body in bodies_of(solid))
        return
    below = solid.trim_by_plane(-cut.normal, HAIRLINE - cut.offset)
    above = solid.trim_by_plane(cut.normal, HAIRLINE + cut.offset)
    yield from divided(below, cut.below, (*path, 0))
    yield from divided(above, cut.above, (*path, 1))
