"""Where two surfaces come nearest to each other."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from streamcoil.geometry.surface import Surface
from streamcoil.support.arrays import Array

# Surfaces nearer each other than this share of the smaller one's size count as
# touching: neither a mesh nor a wire would fit between them.
LEAST_GAP = 0.005

# The closest approach of two surfaces is sought among this many points. The nearest few
# are then projected back and forth between the surfaces, which closes in on a contact.
APPROACH_SAMPLES = 1000
APPROACH_CANDIDATES = 20
APPROACH_ROUNDS = 10
# A curved surface stands out of its triangles by less than this share of its radius.
BULGE = 0.005

# The side of a surface on which a distance counts as positive.
OUTSIDE, INSIDE, EITHER_SIDE = 1, -1, 0


class Approach(NamedTuple):
    """How near two surfaces come, in m, and the place (3,) where they do."""

    distance: float
    place: Array


def closest_approach(sampled: Surface, other: Surface, side: int) -> Approach:
    """The point of `sampled` that lies least far on that `side` of the `other`."""

    def distance(points: Array) -> Array:
        signed = other.signed_distance(points)
        return abs(signed) if side == EITHER_SIDE else side * signed

    return closest_to(sampled, other, distance)


def closest_to(
    sampled: Surface, other: Surface, distance: Callable[[Array], Array]
) -> Approach:
    """The point of `sampled` with the least `distance` (n,) m from part of `other`."""
    outline = sampled.outline(APPROACH_SAMPLES)
    nearest = np.argsort(distance(outline))[:APPROACH_CANDIDATES]
    rounds = [outline[nearest]]
    for _ in range(APPROACH_ROUNDS):
        on_other = other.project(rounds[-1])
        rounds.append(sampled.project(on_other))

    points = np.vstack(rounds)
    distances = distance(points)
    best = distances.argmin()
    return Approach(float(distances[best]), points[best])


def surely_apart(one: Surface, other: Surface) -> float:
    """In m, a quick lower bound on their distance, from the boxes that hold them."""
    own, _ = one.local_triangulation
    others = one.to_local(other.triangulation()[0])
    gaps = [others.min(axis=0) - own.max(axis=0), own.min(axis=0) - others.max(axis=0)]
    return float(np.max(gaps)) - BULGE * (one.bounding_radius + other.bounding_radius)


def closer(one: Approach, other: Approach) -> Approach:
    """Whichever has the smaller distance."""
    return other if other.distance < one.distance else one
