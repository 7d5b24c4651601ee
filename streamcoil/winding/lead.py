"""Bringing out the lead: the twisted pair from the coil to its supply."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from streamcoil.geometry.cover import is_exposed
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.support.arrays import Array, norm
from streamcoil.winding.cable import twisted_pair
from streamcoil.winding.cuts import CutSite, cut_sites, loose_ends
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.exits import legs_to_exit, sites_near_exit
from streamcoil.winding.laid_wire import LaidWire
from streamcoil.winding.pieces import Circuit, Connector, Piece, tracks_of

# Nearly all the sites of a usual coil, but a bound on the time for one of many loops.
MOST_SITES_TRIED = 600

# The lead takes the terminals well clear of the turns, and has room to close up from
# the cut to a pair.
LENGTH_PER_SIZE = 0.3
LEAST_LENGTH_IN_CUTS = 12
# It goes only this share of the way to a shield or an outside. A longer twisted pair
# adds no field at a distance, but close by it would spoil the figures for either.
SHARE_TO_WALL = 0.3
LEAST_LENGTH_IN_DIAMETERS = 3


def with_lead(circuit: Circuit, laid: LaidWire) -> list[Piece]:
    """The whole wire, from the + terminal to the − terminal.

    Args:
        circuit: All the turns, in series.
        laid: The wire to keep clear of. The lead is added to it.

    Raises:
        JoiningError: The lead would touch something wherever it left.
    """
    rules = laid.rules
    for site, legs in _ways_out(circuit, rules):
        pieces = site.opened(rules.cut)
        ends = loose_ends(pieces)
        path = ends.mean(axis=0) + legs

        out, back = twisted_pair(path, ends, None, rules.conductor.pair_gap)
        if laid.connect("lead", [out, back], [site.track.surface]):
            return [Connector("lead", back[::-1]), *pieces, Connector("lead", out)]
    raise laid.no_room("bring out the lead")


def _ways_out(circuit: Circuit, rules: DesignRules) -> Iterator[tuple[CutSite, Array]]:
    """Sites, best first, each with its lead's centre line (n, 3) m from the cut."""
    company = rules.layout.company
    if company:
        for site in sites_near_exit(circuit, company.exit, rules):
            yield site, legs_to_exit(site, company.exit, rules)
    for site in _sites(circuit, rules)[:MOST_SITES_TRIED]:
        yield site, np.outer([0, lead_length(site, rules)], site.normal)


def _sites(circuit: Circuit, rules: DesignRules) -> list[CutSite]:
    """Best first: the poles of the Return, then the farthest from the region."""
    poles = [
        CutSite(circuit, track, station=-1)
        for track in tracks_of(circuit)
        if track.part == "return" and not track.closed and not rules.layout.slit
    ]
    centre = rules.layout.region.centre
    others = cut_sites([circuit], rules)
    points = np.array([site.point for site in others]).reshape(-1, 3)
    others = list(compress(others, is_exposed(points, rules.layout)))
    others.sort(key=lambda site: -norm(site.point - centre))
    return poles + others


def lead_length(site: CutSite, rules: DesignRules) -> float:
    usual = max(
        LENGTH_PER_SIZE * site.track.surface.size,
        LEAST_LENGTH_IN_CUTS * rules.cut,
    )
    layout = rules.layout
    (to_wall,) = distance_to_metal(layout.shields, site.point[None])
    if layout.outside:
        to_wall = min(to_wall, abs(layout.outside.signed_distance(site.point[None])[0]))
    longest = max(
        SHARE_TO_WALL * to_wall,
        LEAST_LENGTH_IN_DIAMETERS * rules.conductor.diameter,
    )
    return min(usual, longest)
