"""Levelling the small bumps that finite elements leave in a stream function.

They arise where ψ bends more sharply than the elements can follow, as at the edge of a
flat lid close to a shield. A contour that met one would make a tiny loop round it.
"""

from dataclasses import replace

import numpy as np

from streamcoil.geometry.triangles import components
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.support.arrays import Array

# A bump is lower than this share of a turn's current, and its area is less than the
# square of this share of the surface's size, which is about that of one element.
HIGHEST = 0.5
WIDEST = 0.2


def without_bumps(sheet: Sheet, current: float) -> Sheet:
    """The sheet with bumps cut off and pits filled, for turns of `current` A."""
    stream = _levelled(sheet, sheet.stream, HIGHEST * current)
    stream = -_levelled(sheet, -stream, HIGHEST * current)
    return replace(sheet, stream=stream)


def _levelled(sheet: Sheet, heights: Array, highest: float) -> Array:
    """(n,) heights, with each bump cut down to the pass that leads to higher ground."""
    ground = _flooded(sheet.edges, heights, heights - highest)
    standing = ground < heights
    tops = components(sheet.edges[standing[sheet.edges].all(axis=1)], len(heights))

    vertex_areas = np.bincount(sheet.triangles.ravel(), np.repeat(sheet.areas / 3, 3))
    is_small = np.bincount(tops, vertex_areas) < (WIDEST * sheet.surface.size) ** 2
    is_summit = np.bincount(tops, ground == heights - highest) > 0
    return np.where((is_small & ~is_summit)[tops], ground, heights)


def _flooded(edges: Array, ceiling: Array, levels: Array) -> Array:
    """(n,) the levels, once they have spread as far as the ceiling lets them.

    Image processing calls this morphological reconstruction.
    """
    sources, targets = np.vstack([edges, edges[:, ::-1]]).T
    risen = np.ones(len(levels), bool)
    while risen.any():
        active = risen[sources]
        reached = levels.copy()
        np.maximum.at(reached, targets[active], levels[sources[active]])
        reached = np.minimum(reached, ceiling)
        risen = reached > levels
        levels = reached
    return levels
