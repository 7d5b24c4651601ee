"""Leading a coil of a set out beside the others."""

import numpy as np

from streamcoil.geometry.company import Exit
from streamcoil.geometry.cover import is_exposed
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.winding.cuts import CutSite, usable_stations
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.pieces import Circuit, tracks_of
from streamcoil.winding.rim_runs import HEIGHTS, height_in_gap, rounded_corners

MOST_SITES = 150
# A lead keeps within this share of its lane from the middle, which leaves room between.
LANE_SHARE = 0.3
# A site's way along the leads counts this much beside its way across them.
ALONG_COST = 0.2
DRAWING_UP = 4  # the least length beyond the rim for two more bends, in heights
STRAIGHT_COSINE = 0.8  # a lead this close to the normal leaves in a straight line
INWARD_COSINE = -0.01  # and one beyond this would go into its own surface


def sites_near_exit(circuit: Circuit, way: Exit, rules: DesignRules) -> list[CutSite]:
    """Those from which a lead would run closest to its place, best first."""
    sites = []
    costs = []
    for track in tracks_of(circuit):
        stations = usable_stations(track, rules)
        points = track.stations[stations]
        along = (points - way.point) @ way.direction
        across = points - way.point - along[:, None] * way.direction

        fits = track.normals[stations] @ way.direction > INWARD_COSINE
        fits &= is_exposed(points, rules.layout)
        fits &= abs(across @ way.lane) <= LANE_SHARE * dot(way.lane, way.lane)
        if rules.layout.boundary == "wound":
            fits &= track.part == "return"
        sites += [CutSite(circuit, track, station) for station in stations[fits]]
        costs += list((norm(across) + ALONG_COST * abs(along))[fits])
    return [sites[k] for k in np.argsort(costs)[:MOST_SITES]]


def legs_to_exit(site: CutSite, way: Exit, rules: DesignRules) -> Array:
    """(n, 3) m from a site: along the leads' direction, after rising if it has to."""
    onward = ((way.point - site.point) @ way.direction + way.length) * way.direction
    if site.normal @ way.direction > STRAIGHT_COSINE:
        return np.array([np.zeros(3), onward])

    height = min(height_in_gap(site, rules), HEIGHTS[0] * rules.cut)
    above = height * site.normal
    corners = [np.zeros(3), above, above + onward]

    # Beyond the rim it draws up to the others, at its own height.
    aside = np.cross(site.normal, way.direction)
    shift = ((way.point - site.point) @ aside) * aside
    if norm(shift) > rules.cut and way.length > DRAWING_UP * height:
        third = way.length / 3 * way.direction
        end = corners.pop()
        corners += [end - 2 * third, end - third + shift, end + shift]
    return rounded_corners(np.array(corners), height / 2)
