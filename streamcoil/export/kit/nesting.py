"""Which formers cover which, and so in what order they have to be wound."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from streamcoil.export.kit.former import Former
from streamcoil.support.arrays import dot, norm

POINTS = 600  # along the turns of a former, at which others are looked for
# Another former covers turns if it lies before them, nearer than their own former's
# bounding radius or all round them.
FACING_COSINE = 0.95


@dataclass(frozen=True, eq=False)
class Nesting:
    """How the formers lie.

    Attributes:
        levels: For each, 0 if it covers no other's turns, and else one more than those.
        facing: Pairs that cover each other's, as across a slit. They are wound apart,
            and then slid together.
    """

    levels: dict[Former, int]
    facing: set[frozenset[Former]]

    @classmethod
    def of(cls, formers: list[Former]) -> "Nesting":
        """Of two that face each other, the smaller comes first."""
        covers = {(a, b) for a, b in permutations(formers, 2) if _covers(a, b)}
        facing = {frozenset(pair) for pair in covers if pair[::-1] in covers}
        covers = {pair for pair in covers if frozenset(pair) not in facing}
        for pair in facing:
            smaller, larger = sorted(
                pair, key=lambda each: each.surface.bounding_radius
            )
            covers.add((larger, smaller))

        levels: dict[Former, int] = {}
        left = list(formers)
        while left:
            ready = [a for a in left if not any((a, b) in covers for b in left)]
            levels |= dict.fromkeys(ready or left[:1], len(set(levels.values())))
            left = [each for each in left if each not in levels]
        return cls(levels, facing)


def _covers(outer: Former, inner: Former) -> bool:
    if outer.surface.encloses(inner.surface):
        return True
    turns = np.vstack(inner.turns)
    points, normals = inner.surface.closest(turns[:: len(turns) // POINTS + 1])
    steps = outer.surface.project(points) - points
    is_before = dot(steps, normals) > FACING_COSINE * norm(steps)
    is_near = norm(steps) < inner.surface.bounding_radius / 2
    return bool((is_before & is_near).any())
