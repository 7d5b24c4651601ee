"""Putting stacks in series, and bringing out the lead.

A stack must be wound from the bottom up, so the wire may enter it only by its posts.
The lead takes the posts of the first. Each of the others is reached by a twisted pair,
from a cut in some turn that has no other turn on top of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.routing import End, free_space, is_gentle, route
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array, dot, norm, unit
from streamcoil.winding.cable import twisted_pair
from streamcoil.winding.cuts import CutSite, cut_sites
from streamcoil.winding.design_rules import BRIDGE_LAYERS, DesignRules
from streamcoil.winding.errors import JoiningError
from streamcoil.winding.laid_wire import LaidWire
from streamcoil.winding.layers.contacts import contacts_near
from streamcoil.winding.layers.stacks import Stack
from streamcoil.winding.lead import lead_length
from streamcoil.winding.links import (
    BEHIND_COSINE,
    MOST_STRETCH,
    departure,
    jumper_pairs,
)
from streamcoil.winding.pieces import Connector, Piece, RaisedTrack, foot_of
from streamcoil.winding.track import Track

# For each link: on the stack's own surface, and then to or from another.
MOST_SITES_TRIED = 24
# In cut lengths. A shorter pair has no room to bend over and come down again.
SHORTEST_PAIR = 6
# A pair bends over within this many cut lengths, which its wires can follow.
BEND = 2.5
# Its corners are rounded in steps of half a cut, by this many rounds of averaging.
ROUNDING_ROUNDS = 16
# A pair's way over a surface is pulled straight, in this many steps and as many rounds.
WAY_STEPS = 24
# Where it cannot follow its surface, it keeps this many bends from it.
MARGIN_IN_BENDS = 4


@dataclass(frozen=True, eq=False)
class _Opening:
    """Where a twisted pair may be attached.

    Attributes:
        site: A place on the surface that is next to it.
        ends: (2, 3) m, where the current leaves and where it comes back.
        height: Of those above the surface, in m.
    """

    site: CutSite
    ends: Array
    height: float

    def at(self, height: float) -> Array:
        """(2, 3) m, the points over or under the ends at another height."""
        return self.ends + (height - self.height) * self.site.normal


def in_series(stacks: list[Stack], laid: LaidWire) -> list[Piece]:
    """The whole wire, from the + terminal to the − terminal.

    Args:
        stacks: At least one.
        laid: The wire to keep clear of, with the stacks. The links are added to it.

    Raises:
        JoiningError: There is no room for the lead, or for some link.
    """
    tops: dict[Surface, float] = {}
    for stack in stacks:
        surface = stack.bottom.surface
        tops[surface] = max(tops.get(surface, 0.0), stack.height)

    first, pieces = _with_lead(stacks, laid)
    rest = [stack for stack in stacks if stack is not first]
    while rest:
        for index, cut, stack in _candidates(pieces, rest, laid):
            if linked := _linked(pieces, index, cut, stack, tops, laid):
                pieces = linked
                rest.remove(stack)
                break
        else:
            raise JoiningError.no_room("join all the turns in series")
    return pieces


def _posts(stack: Stack) -> _Opening:
    site = CutSite([stack.bottom], stack.bottom, 0)
    return _Opening(site, stack.feet + stack.height * stack.normal, stack.height)


def _through(stack: Stack, part: str, arriving: Array, leaving: Array) -> list[Piece]:
    """The stack between two wires (n, 3), which meet its posts from above or below."""
    top = stack.pieces[-1].points[-1]
    if not np.array_equal(top, leaving[0]):
        leaving = np.vstack([top, leaving])
    tail = stack.tail[1:] if np.allclose(arriving[-1], stack.tail[0]) else stack.tail
    return [
        Connector(part, polyline.distinct(np.vstack([arriving, tail]))),
        *stack.pieces,
        Connector(part, polyline.distinct(leaving)),
    ]


def _with_lead(stacks: list[Stack], laid: LaidWire) -> tuple[Stack, list[Piece]]:
    """The lead leaves from the Return, or else far from the region."""
    rules = laid.rules

    def merit(stack: Stack) -> tuple[bool, float]:
        distance = norm(stack.feet[0] - rules.layout.region.centre)
        return stack.bottom.part == "return", float(distance)

    for stack in sorted(stacks, key=merit, reverse=True):
        posts = _posts(stack)
        length = lead_length(posts.site, rules)
        path = posts.ends.mean(axis=0) + np.outer([0, length], stack.normal)
        out, back = twisted_pair(path, posts.ends, None, rules.conductor.pair_gap)
        if laid.add_if_clear([out, back]):
            return stack, _through(stack, "lead", back[::-1], out)
    raise JoiningError.no_room("bring out the lead")


def _candidates(
    pieces: list[Piece], rest: list[Stack], laid: LaidWire
) -> Iterator[tuple[int, CutSite, Stack]]:
    """Cuts in uncovered turns, with the index of their piece and a stack to link to."""
    rules = laid.rules
    turns = {
        foot_of(piece): index
        for index, piece in enumerate(pieces)
        if not isinstance(piece, Connector)
    }
    sites = cut_sites([list(turns)], rules)
    if not sites:
        return
    points = np.array([site.point for site in sites])
    normals = np.array([site.normal for site in sites])
    heights = np.array([_height(pieces[turns[site.track]]) for site in sites])
    above = points + (heights[:, None] + rules.conductor.layer_step) * normals
    spacing = rules.conductor.spacing
    gaps = np.min([each.distance(above, spacing) for each in laid.batches], axis=0)
    uncovered = gaps > spacing / 2

    # Each row is a site and each column a stack.
    offsets = np.array([stack.feet[0] for stack in rest]) - points[:, None]
    distances = norm(offsets)
    on_same = np.array(
        [[site.track.surface is each.bottom.surface for each in rest] for site in sites]
    )
    usable = uncovered[:, None] & (distances > SHORTEST_PAIR * rules.cut)
    # A pair that has to leave by the back of a surface cannot pass lower layers.
    behind = dot(unit(offsets), normals[:, None]) < BEHIND_COSINE
    blocked = behind & (heights[:, None] > 0) & ~on_same

    for allowed in (on_same, ~on_same & ~blocked, blocked):
        entries = np.argwhere(usable & allowed)
        nearest_first = np.argsort(distances[usable & allowed])
        for row, column in entries[nearest_first[:MOST_SITES_TRIED]]:
            yield turns[sites[row].track], sites[row], rest[column]


def _height(turns: Piece) -> float:
    return turns.height if isinstance(turns, RaisedTrack) else 0.0


def _linked(
    pieces: list[Piece],
    index: int,
    cut: CutSite,
    stack: Stack,
    tops: dict[Surface, float],
    laid: LaidWire,
) -> list[Piece] | None:
    """The wire with the stack let into a cut in one piece, or None if no pair fits."""
    rules = laid.rules
    turns = pieces[index]
    track = cut.track
    at = track.arc[cut.station]
    halves = [
        track.section(0, at - rules.cut / 2),
        track.section(at + rules.cut / 2, track.length),
    ]
    before, after = (
        replace(turns, foot=half) if isinstance(turns, RaisedTrack) else half
        for half in halves
    )
    ends = np.array([before.points[-1], after.points[0]])
    here = _Opening(cut, ends, _height(turns))
    posts = _posts(stack)

    for part, (out, back), is_from_below in _pairs(here, posts, tops, rules):
        arrivals = stack.feet[::-1] if is_from_below else posts.ends[::-1]
        out = polyline.distinct(np.vstack([ends[0], out, arrivals[0]]))
        back = polyline.distinct(np.vstack([ends[1], back, arrivals[1]]))
        trial = LaidWire(rules, list(laid.batches))
        if not trial.add_if_clear([out, back]):
            continue
        linked = [before, *_through(stack, part, out, back[::-1]), after]
        linked = [*pieces[:index], *linked, *pieces[index + 1 :]]
        # Near its joints a pair has not been checked yet.
        joints = np.vstack([ends, arrivals, stack.feet])
        contacts = contacts_near(linked, joints, SHORTEST_PAIR * rules.cut, rules)
        if not (norm(contacts[:, None] - joints) < BEND * rules.cut).any():
            laid.batches = trial.batches
            return linked
    return None


def _pairs(
    here: _Opening, there: _Opening, tops: dict[Surface, float], rules: DesignRules
) -> Iterator[tuple[str, list[Array], bool]]:
    """Twisted pairs, best first, which start and end clear of all layers.

    Yields:
        The part of the wire that a pair is, its two polylines (n, 3) in m, and whether
        it arrives from the back of the surface.
    """
    surface = here.site.track.surface
    starts = here.at(tops[surface])
    ends = there.at(tops[there.site.track.surface])[::-1]
    if there.site.track.surface is surface:
        first = End(starts.mean(axis=0), here.site.normal)
        last = End(ends.mean(axis=0), there.site.normal)
        ways = _ways_over(here.site.track, first, last, tops[surface], rules)
        for part, path in ways:
            pair = twisted_pair(path, starts, ends, rules.conductor.pair_gap)
            yield part, pair, False
        return

    leaves_below = _faces_away(here.site, there.site, rules)
    arrives_below = _faces_away(there.site, here.site, rules)
    if leaves_below and arrives_below:
        for pair in jumper_pairs(here.site, there.site, starts, ends, rules, True):
            yield "jumper", pair, False
    if leaves_below and here.height:
        return
    starts = here.ends if leaves_below else starts
    ends = there.at(0)[::-1] if arrives_below else ends
    for pair in jumper_pairs(here.site, there.site, starts, ends, rules, False):
        yield "jumper", pair, arrives_below


def _faces_away(site: CutSite, goal: CutSite, rules: DesignRules) -> bool:
    """Whether a jumper leaves this site by the back of its surface."""
    return bool(departure(site, goal, rules.layout) @ site.normal < 0)


def _ways_over(
    track: Track, first: End, last: End, top: float, rules: DesignRules
) -> Iterator[tuple[str, Array]]:
    """Centre lines (n, 3) m between two ends that stand `top` m above one surface."""
    bend = BEND * rules.cut
    way = np.linspace(first.point, last.point, WAY_STEPS + 1)
    longest_step = MOST_STRETCH * norm(way[1] - way[0])
    for _ in range(WAY_STEPS):
        below = track.through(polyline.smoothed(way, 1))
        way = polyline.resample(below.points, np.inf, WAY_STEPS)

    if np.diff(below.arc).max() < longest_step:
        below = below.resampled(rules.step(track.surface))
        for level in BRIDGE_LAYERS:
            rise = level * bend
            aloft = below.raised(top + rise)[1:-1]
            corners = [first.point, first.ahead(rise), aloft, last.ahead(rise)]
            path = polyline.resample(np.vstack([*corners, last.point]), rules.cut / 2)
            yield "bridge", polyline.smoothed(path, ROUNDING_ROUNDS)

    space = free_space(rules.layout, [], rules.cut)
    routed = route(first, last, space, top + MARGIN_IN_BENDS * bend)
    if routed is not None and is_gentle(routed, rules.conductor.pair_gap):
        yield "jumper", routed
