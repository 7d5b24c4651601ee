"""Putting circuits in series.

Two circuits are each cut open, and a *link* joins the four ends: a go-and-return pair,
whose two wires lie so close that their fields cancel. This module chooses where to
link, and `links` shapes the pair.
"""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from streamcoil.geometry.cover import is_exposed, is_in_window
from streamcoil.geometry.layout import CoilKind, Layout
from streamcoil.support.arrays import Array, dot, norm, unit
from streamcoil.winding import crossovers, necks
from streamcoil.winding.cuts import CutSite, cut_sites, loose_ends
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.laid_wire import LaidWire
from streamcoil.winding.links import bridge_pairs, jumper_pairs
from streamcoil.winding.pieces import Circuit, Connector, tracks_of
from streamcoil.winding.rim_runs import nearest_on_rim

# For each link. Jumpers are fewer, because each needs a search for its route.
MOST_NECKS_TRIED = 100  # and as many crossovers
MOST_BRIDGES_TRIED = 150
MOST_JUMPERS_TRIED = 15

# A pattern of more circuits is intricate in any case. There the search for necks takes
# long, and their field is more for tuning to mend.
MOST_NECKS = 20

# In cut lengths. A shorter bridge has no room to rise and come down again.
SHORTEST_BRIDGE = 3
# Added to a bridge's length in its cost, so that among short ones the straightest wins.
BRIDGE_OVERHEAD = 10
# The length is multiplied by this less the sites' alignment, which is at most 2. So a
# bridge that starts along the wires costs three times one that goes straight across.
MISALIGNED_COST = 3
# A fitted pattern offers many more sites, so it can insist on a straight way.
FITTED_MISALIGNED_COST = 2.1

LEAST_NECK_ALIGNMENT = 1.5  # so that a short slide makes its sites face each other

# A jumper's way to the rim counts this many times, since it has to cross the turns.
RIM_WAY_COST = 5

# Beside shared walls: a bridge from such a wall counts this many times, and a jumper
# needs this many cut lengths to arch over the slit.
WINDOW_COST = 10
SHORTEST_ARCH = 12


class Link(Enum):
    """The ways to join two circuits, the easiest to wind first."""

    NECK = auto()  # on the surface
    CROSSOVER = auto()  # one wire on the surface, and one over it
    BRIDGE = auto()  # over the turns between them
    RIM_JUMPER = auto()  # to another surface, round the rims if they are back to back
    JUMPER = auto()  # to another surface, by any way


class Candidate(NamedTuple):
    """Two sites that a link might join.

    Attributes:
        here: On the circuit that has been joined so far.
        there: On another circuit.
        link: How.
        side: A neck or a bridge leaves both tracks to their left (+1) or right (−1).
    """

    here: CutSite
    there: CutSite
    link: Link
    side: int = 0


def in_series(circuits: list[Circuit], laid: LaidWire) -> Circuit:
    """One circuit through all of them.

    It grows from the longest, each time by the cheapest link that fits.

    Args:
        circuits: At least one.
        laid: The wire to keep clear of. The links are added to it.

    Raises:
        JoiningError: No link fits between those that are joined and the rest.
    """
    joined, *rest = sorted(circuits, key=_length_on_surfaces, reverse=True)
    with_necks = laid.rules.layout.kind is CoilKind.OPEN and len(rest) < MOST_NECKS
    while rest:
        for candidate in _candidates(joined, rest, laid.rules, with_necks):
            linked = _linked(candidate, laid)
            if linked:
                break
        else:
            raise laid.no_room("join all the turns in series")
        joined = linked
        rest = [each for each in rest if each is not candidate.there.circuit]
    return joined


def _length_on_surfaces(circuit: Circuit) -> float:
    return sum(track.length for track in tracks_of(circuit))


def _candidates(
    joined: Circuit, rest: list[Circuit], rules: DesignRules, with_necks: bool
) -> Iterator[Candidate]:
    """Best first: the links on one surface, then jumpers between two."""
    ours = cut_sites([joined], rules)
    theirs = cut_sites(rest, rules)
    if not ours or not theirs:
        return

    # In the tables below, each row is one of our sites and each column one of theirs.
    our_points, our_left, our_surfaces = _site_arrays(ours)
    their_points, their_left, their_surfaces = _site_arrays(theirs)
    same_surface = np.equal.outer(our_surfaces, their_surfaces)
    offsets = their_points - our_points[:, None]
    distances = norm(offsets)

    # +2 where each site lies straight to the other's left, and −2 to its right.
    alignment = dot(unit(offsets), our_left[:, None] - their_left)
    sides = np.where(alignment >= 0, 1, -1)
    lengths = distances + BRIDGE_OVERHEAD * rules.cut
    costs = lengths * (MISALIGNED_COST - abs(alignment))
    if rules.layout.kind is CoilKind.OPEN:
        costs = lengths * (FITTED_MISALIGNED_COST - abs(alignment))
    if with_necks:
        fitting = _within(distances, [necks.spans(each.track, rules) for each in ours])
        allowed = same_surface & fitting & (abs(alignment) > LEAST_NECK_ALIGNMENT)
        for row, column in _cheapest(costs, allowed, MOST_NECKS_TRIED):
            yield Candidate(ours[row], theirs[column], Link.NECK, sides[row, column])

        # 2 where the turns run the same way, and the sites lie straight across.
        abreast = abs(dot(unit(offsets), our_left[:, None] + their_left))
        spans = [crossovers.spans(each.track, rules) for each in ours]
        fitting = _within(distances, spans)
        allowed = same_surface & fitting & (abreast > LEAST_NECK_ALIGNMENT)
        for row, column in _cheapest(distances, allowed, MOST_NECKS_TRIED):
            yield Candidate(ours[row], theirs[column], Link.CROSSOVER)

    if rules.layout.slit:
        costs *= np.where(_either(_in_windows, ours, theirs, rules), WINDOW_COST, 1)
    allowed = same_surface & (distances > SHORTEST_BRIDGE * rules.cut)
    for row, column in _cheapest(costs, allowed, MOST_BRIDGES_TRIED):
        yield Candidate(ours[row], theirs[column], Link.BRIDGE, sides[row, column])

    costs = distances
    if rules.layout.kind is not CoilKind.CLOSED:
        # No Target shuts the region off, so keep the way to the experiment free.
        middles = our_points[:, None] + offsets / 2
        costs = distances - norm(middles - rules.layout.region.centre)
        costs += RIM_WAY_COST * np.add.outer(_to_rims(ours), _to_rims(theirs))

    allowed = ~same_surface
    if rules.layout.slit:
        allowed &= ~_either(_covered, ours, theirs, rules)
        allowed &= distances > SHORTEST_ARCH * rules.cut
    cheapest = _cheapest(costs, allowed, MOST_JUMPERS_TRIED)
    for link in (Link.RIM_JUMPER, Link.JUMPER):
        for row, column in cheapest:
            yield Candidate(ours[row], theirs[column], link)


def _either(
    test: Callable[[CutSite, Layout], bool],
    ours: list[CutSite],
    theirs: list[CutSite],
    rules: DesignRules,
) -> Array:
    """(n, k) whether the test holds for either site of each pair."""
    return np.logical_or.outer(
        [test(site, rules.layout) for site in ours],
        [test(site, rules.layout) for site in theirs],
    )


def _in_windows(site: CutSite, layout: Layout) -> bool:
    return bool(is_in_window(site.point[None], site.track.part, layout)[0])


def _covered(site: CutSite, layout: Layout) -> bool:
    return not is_exposed(site.point[None], layout)[0]


def _within(distances: Array, spans: list[tuple[float, float]]) -> Array:
    """(n, k) whether each distance lies in the span of its row."""
    narrowest, widest = np.array(spans).T
    return (distances > narrowest[:, None]) & (distances < widest[:, None])


def _to_rims(sites: list[CutSite]) -> Array:
    """(n,) m from each site to the rim of its surface; zero on a closed one."""
    points = np.array([site.point for site in sites])
    distances = np.zeros(len(sites))
    for surface in {site.track.surface for site in sites}:
        own = np.array([site.track.surface is surface for site in sites])
        if not surface.closed:
            distances[own] = norm(nearest_on_rim(surface, points[own]) - points[own])
    return distances


def _site_arrays(sites: list[CutSite]) -> tuple[Array, Array, Array]:
    """Their points (n, 3), their left directions (n, 3), and labels of surfaces."""
    points = np.array([site.point for site in sites])
    left = np.array([site.left for site in sites])
    surfaces = np.array([id(site.track.surface) for site in sites])
    return points, left, surfaces


def _cheapest(costs: Array, allowed: Array, count: int) -> Array:
    """(k, 2) the row and column of at most `count` allowed entries, cheapest first."""
    entries = np.argwhere(allowed)
    costs = costs[allowed]
    if len(costs) > count:
        kept = np.argpartition(costs, count)[:count]
        entries = entries[kept]
        costs = costs[kept]
    return entries[np.argsort(costs)]


def _linked(candidate: Candidate, laid: LaidWire) -> Circuit | None:
    """The two circuits as one, or None if no pair fits between these sites."""
    here, there, link, side = candidate
    if link is Link.NECK:
        return necks.joined_by_neck(here, there, side, laid)
    if link is Link.CROSSOVER:
        return crossovers.joined_by_crossover(here, there, laid)

    rules = laid.rules
    ours = here.opened(rules.cut)
    theirs = there.opened(rules.cut)
    starts = loose_ends(ours)
    ends = loose_ends(theirs)[::-1]

    if link is not Link.BRIDGE:
        part = "jumper"
        pairs = jumper_pairs(here, there, starts, ends, rules, link is Link.RIM_JUMPER)
    else:
        part = "bridge"
        pairs = bridge_pairs(here, there, side, starts, ends, rules)

    surfaces = [here.track.surface, there.track.surface]
    for out, back in pairs:
        if laid.connect(part, [out, back], surfaces):
            return [*ours, Connector(part, out), *theirs, Connector(part, back[::-1])]
    return None
