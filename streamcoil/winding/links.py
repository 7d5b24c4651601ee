"""The shapes of the go-and-return pairs that link two opened circuits.

Each function offers pairs, best first, for the caller to test against the other wires.
A pair is two polylines (n, 3) in m: one from the first start to the first end, and one
from the second start to the second end.
"""

from collections.abc import Iterator

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.routing import (
    End,
    bezier,
    free_space,
    is_gentle,
    keeps_clear,
    route,
)
from streamcoil.support.arrays import Array, norm, unit
from streamcoil.winding.cable import twisted_pair
from streamcoil.winding.cuts import CutSite
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.rim_runs import rim_paths
from streamcoil.winding.track import Track

# A bridge's Bézier handles, as a share of its span: it leaves each track squarely.
HANDLE_SHARE = 0.5
# If projecting a curve onto the surface stretches a step by more than this, the curve
# cuts across a hollow or a hole.
MOST_STRETCH = 2
LEAST_BRIDGE_STEPS = 12  # so that a short bridge still has a curvature to judge
# A pair closes up from the width of the cut by one part in this many of its length.
TAPER = 3

# A jumper keeps the surface's size over this from the walls, where there is room.
SIZE_PER_MARGIN = 4
# With handles of this share of its span, a Bézier curve is close to a half circle.
ARCH_SHARE = 2 / 3
# It leaves an open surface by the back only if its goal is clearly behind that.
BEHIND_COSINE = -0.1


def bridge_pairs(
    here: CutSite,
    there: CutSite,
    side: int,
    starts: Array,
    ends: Array,
    rules: DesignRules,
) -> Iterator[list[Array]]:
    """Two wires abreast above one surface, at one height after another.

    They leave both tracks by the same side, so they need no twist.

    Args:
        here: The site that the pair starts from.
        there: The site that it goes to.
        side: +1 to leave both tracks to their left, −1 to their right.
        starts: (2, 3) m, the loose ends here.
        ends: (2, 3) m, the loose ends there.
        rules: What the wire must keep to.
    """
    first = End(starts.mean(axis=0), side * here.left)
    last = End(ends.mean(axis=0), side * there.left)
    centre = _centre_line(here.track, first, last, rules)
    if centre is None:
        return

    gap = np.maximum(rules.cut - centre.from_ends / TAPER, rules.bridge_gap)
    tracks = []
    for start, end, sign in zip(starts, ends, (side, -side), strict=True):
        beside = centre.shifted(sign * gap / 2)
        points = np.vstack([start, beside.stations[1:-1], end])
        tracks.append(centre.through(points))

    for height in rules.bridge_heights_over(centre.stations):
        yield [track.lifted(height) for track in tracks]


def _centre_line(
    track: Track, first: End, last: End, rules: DesignRules
) -> Track | None:
    """The plain curve between two ends on a surface, if a pair can follow it."""
    span = float(norm(last.point - first.point))
    curve = bezier(first, last, HANDLE_SHARE * span)
    projected = track.through(curve)
    longest_step = norm(np.diff(curve, axis=0)).max()
    if np.diff(projected.arc).max() > MOST_STRETCH * longest_step:
        return None

    step = rules.step(track.surface)
    points = polyline.resample(projected.points, step, LEAST_BRIDGE_STEPS)
    centre = track.through(points)
    # The pair is up to one cut wide.
    if abs(centre.curvature).max() * rules.cut > 1:
        return None
    if rules.clearance(centre.stations, centre.surface).min() < rules.cut / 2:
        return None
    return centre


def jumper_pairs(
    here: CutSite,
    there: CutSite,
    starts: Array,
    ends: Array,
    rules: DesignRules,
    rims_only: bool,
) -> Iterator[list[Array]]:
    """A twisted pair from one surface to another, if there is a way for it.

    Between two plates it goes round their rims. If it cannot, and not `rims_only`, it
    goes through them. The other arguments are as for `bridge_pairs`.
    """
    first = End(starts.mean(axis=0), departure(here, there, rules.layout))
    last = End(ends.mean(axis=0), departure(there, here, rules.layout))
    gap = rules.conductor.pair_gap
    if rules.layout.slit:  # both sites are on the outside, and usually side by side
        arch = bezier(first, last, ARCH_SHARE * float(norm(last.point - first.point)))
        if keeps_clear(arch, first, last, free_space(rules.layout, [], gap), rules.cut):
            yield twisted_pair(arch, starts, ends, gap)

    back_to_back = (
        first.direction @ here.normal < 0 and last.direction @ there.normal < 0
    )
    if back_to_back and not (here.track.surface.closed or there.track.surface.closed):
        for legs in rim_paths(here, there, first.point, last.point, rules):
            yield twisted_pair(legs, starts, ends, gap)
        if rims_only:
            return

    space = free_space(rules.layout, [], rules.cut)
    margin = here.track.surface.size / SIZE_PER_MARGIN
    path = route(first, last, space, margin)

    if path is not None and is_gentle(path, gap):
        yield twisted_pair(path, starts, ends, gap)


def departure(site: CutSite, goal: CutSite, layout: Layout) -> Array:
    """(3,) the direction in which a jumper leaves the surface."""
    if layout.slit:
        return site.normal
    if site.track.part == "surface":
        towards_goal = unit(goal.point - site.point)
        inward = float(site.normal @ towards_goal) < BEHIND_COSINE
    else:
        # Jumpers run between the Target and the Return.
        inward = site.track.part == "return"
    return -site.normal if inward else site.normal
