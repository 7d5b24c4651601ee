"""Jumpers between two plates: out over the rim, and straight across beyond it.

The space between the plates belongs to the experiment, so the pair stays out of it.
"""

from collections.abc import Iterator

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import TINY, Array, dot, norm, unit
from streamcoil.winding.cuts import CutSite
from streamcoil.winding.design_rules import DesignRules

# In widths of a cut: how high the pair runs over the plate, tried in turn, and how far
# beyond the rim. Its corners are rounded over the least of these.
HEIGHTS = (4, 8)
OVERHANG = 4
CORNER_POINTS = 9


def nearest_on_rim(surface: Surface, points: Array) -> Array:
    """(n, 3) m, the point of an open surface's rim that is nearest to each point."""
    start, end = surface.rim.swapaxes(0, 1)
    side = end - start
    offsets = points[:, None] - start
    share = np.clip(dot(offsets, side) / (dot(side, side) + TINY), 0, 1)
    feet = start + share[..., None] * side
    nearest = norm(feet - points[:, None]).argmin(axis=1)
    return feet[np.arange(len(points)), nearest]


def rim_paths(
    here: CutSite, there: CutSite, first: Array, last: Array, rules: DesignRules
) -> Iterator[Array]:
    """Centre lines (n, 3) in m of a few straight legs, which touch no surface.

    Args:
        here: A site on one open surface.
        there: One on another, back to back with it.
        first: (3,) m, the middle of the loose ends here.
        last: The same there.
        rules: What the wire must keep to.
    """
    heights = [height * rules.cut for height in HEIGHTS]
    gap = min(height_in_gap(site, rules) for site in (here, there))
    if gap < heights[0]:  # it stays under the next coil of a set
        heights = [gap]
    for height in heights:
        out = _over_the_rim(here, first, height, rules)
        back = _over_the_rim(there, last, height, rules)
        path = rounded_corners(np.vstack([out, back[::-1]]), heights[0] / 2)
        if _is_clear(path, min(rules.cut, height / 2), rules):
            yield path


def height_in_gap(site: CutSite, rules: DesignRules) -> float:
    """In m, half the way up to the next coil of a set; infinite if there is none."""
    company = rules.layout.company
    return company.headroom(site.point, site.normal) / 2 if company else np.inf


def _over_the_rim(
    site: CutSite, start: Array, height: float, rules: DesignRules
) -> Array:
    """(3, 3) m: the start, the point above it, and one as high beyond the rim."""
    surface = site.track.surface
    on_rim = nearest_on_rim(surface, start[None])
    _, normals = surface.closest(on_rim)
    # In a stack, each coil's jumpers pass outside those of the one before.
    company = rules.layout.company
    overhang = (OVERHANG + (company.rank if company else 0)) * rules.cut
    beyond = on_rim[0] + overhang * unit(on_rim[0] - start)
    return np.array([start, start + height * site.normal, beyond + height * normals[0]])


def rounded_corners(corners: Array, reach: float) -> Array:
    """The polyline with a parabola in each corner, from `reach` m before to after."""
    share = np.linspace(0, 1, CORNER_POINTS)[:, None]
    points = [corners[0]]
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        points.append(
            corner
            + (1 - share) ** 2 * reach * unit(before - corner)
            + share**2 * reach * unit(after - corner)
        )
    return np.vstack([*points, corners[-1]])


def _is_clear(path: Array, least: float, rules: DesignRules) -> bool:
    points = polyline.resample(path, rules.cut / 2)
    from_ends = np.minimum(norm(points - path[0]), norm(points - path[-1]))
    aloft = points[from_ends > 2 * rules.cut]
    layout = rules.layout
    distances = [abs(surface.signed_distance(aloft)) for _, surface in layout.wound]
    distances.append(layout.region.signed_distance(aloft))
    return bool(np.min(distances) > least)
