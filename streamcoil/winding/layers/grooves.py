"""Sharing a sheet's turns out among grooves.

The contours that are one current apart would be the turns of a single layer. Where they
lie too close, several in a row give way to one groove at their mean level, which holds
as many turns. The groove carries the same current as they do, about the same line.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments
from streamcoil.geometry.triangles import folds, rim_edges
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.levels import ContourLevels
from streamcoil.support.arrays import Array, norm
from streamcoil.winding.contour_sets import ContourSet, shortest_loop
from streamcoil.winding.contours import Contours, trace
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.islands import bands_of
from streamcoil.winding.layers.depths import depths_along

# Contours stray a little from the sheet's pitch, which must exceed the spacing by this.
PITCH_MARGIN = 1.05
# Where there is a layer to spare, grooves are this many spacings apart, so that tuning
# can move them.
AMPLE_MARGIN = 1.12

# Over an edge that folds by more than this, steps need extra room.
SHARP_EDGE = np.radians(46)
# A contour runs along one if this share of it is within this many spacings.
ALONG_EDGE = 0.5
EDGE_REACH = 2

# In spacings. A shorter groove seldom has room for its steps, its ramps and two posts.
SHORTEST_GROOVE = 24

NO_FIELD = np.zeros((0, 3))  # until an objective has ranked the grooves


@dataclass(frozen=True, eq=False)
class Grooves(ContourSet):
    """One sheet's grooves, which are its `loops`, at one offset of the levels.

    Attributes:
        depths: For each groove, the number of turns in it.
    """

    depths: list[int]

    def turns(self) -> list[Array]:
        """Closed polylines (n, 3) in m, one for each turn, at its true height."""
        rise = self.rules.conductor.layer_step
        turns = []
        for loop, depth in zip(self.loops, self.depths, strict=True):
            feet, normals = self.sheet.surface.closest(loop)
            turns += [feet + layer * rise * normals for layer in range(depth)]
        return turns

    def top_heights(self) -> Array:
        """(n,) m, of the highest turn in the groove nearest to each of the vertices."""
        if not self.loops:
            return np.zeros(len(self.sheet.vertices))
        depths = np.repeat(self.depths, [len(loop) for loop in self.loops])
        _, nearest = KDTree(np.vstack(self.loops)).query(self.sheet.vertices)
        return (depths[nearest] - 1) * self.rules.conductor.layer_step


def layers_needed(sheet: Sheet, current: float, spacing: float) -> int:
    """How many layers hold a sheet's turns of `current` A, `spacing` m apart."""
    return max(1, int(np.ceil(PITCH_MARGIN * spacing * sheet.peak_density / current)))


def grooves_of(
    sheet: Sheet,
    current: float,
    offset: float,
    most_layers: int,
    rules: DesignRules,
    shortest: float = SHORTEST_GROOVE,
) -> Grooves:
    """Trace a sheet's grooves, each no deeper than the current beside it needs.

    Args:
        sheet: Without an axial current.
        current: In the wire, in A.
        offset: Of the levels from ψ = 0, as a share of the step between them.
        most_layers: The greatest depth allowed.
        rules: What the wire must keep to.
        shortest: In spacings. Shorter contours are left out.
    """
    # A groove of even depth lies midway between two turns, so half steps are traced.
    levels, jumps = ContourLevels(current).on(sheet)
    half_steps = 2 * (levels - offset)
    contours = trace(sheet, half_steps, 2 * jumps)
    if not contours.loops:
        return Grooves(sheet, [], [], [], NO_FIELD, rules, [])

    spacing = rules.conductor.spacing
    allowances = _edge_allowances(sheet, contours, spacing)
    shares = allowances * spacing * _peak_densities(sheet, contours) / current
    at_edges = np.ceil(PITCH_MARGIN * shares[allowances > 1].max(initial=0))
    needed = max(layers_needed(sheet, current, spacing), int(at_edges))
    deepest = min(most_layers, needed)
    needs = AMPLE_MARGIN * shares
    is_turn = _levels(sheet, half_steps, 2 * jumps, contours) % 2 == 0
    lengths = np.array([polyline.length(loop) for loop in contours.loops])
    windable = lengths >= max(shortest_loop(sheet, rules), shortest * spacing)

    loops = []
    depths = []
    bands = bands_of(sheet, half_steps, contours, 2 * jumps)
    for family, ends_at_rim in _families(sheet, bands, windable):
        turns = np.flatnonzero(is_turn[family])
        own_needs = np.minimum(needs[family[turns]], deepest)
        for first, depth in depths_along(own_needs, deepest, ends_at_rim):
            loops.append(contours.loops[family[turns[first] + depth - 1]])
            depths.append(depth)

    # A fitted pattern is pruned of what buys little in any case, and tuned to its goal.
    is_missed = is_turn & ~windable & (sheet.part != "surface")
    undersized = [contours.loops[k] for k in np.flatnonzero(is_missed)]
    return Grooves(sheet, [], loops, undersized, NO_FIELD, rules, depths)


def _edge_allowances(sheet: Sheet, contours: Contours, spacing: float) -> Array:
    """(k,) the factor on the spacing, for contours that run along a sharp edge.

    A step from groove to groove passes over the edge there. Two wires on either side
    of it are closer through the corner than they are over the surface.
    """
    ends, angles = folds(sheet.vertices, sheet.triangles)
    is_sharp = abs(angles) > SHARP_EDGE
    if not is_sharp.any():
        return np.ones(len(contours.loops))

    edges = Segments.of(list(sheet.vertices[ends[is_sharp]]))
    reach = EDGE_REACH * spacing
    shares = [np.mean(edges.distance(loop, reach) < reach) for loop in contours.loops]
    return np.where(np.array(shares) > ALONG_EDGE, np.sqrt(2), 1)


def _peak_densities(sheet: Sheet, contours: Contours) -> Array:
    """(k,) A/m, the largest |K| along each contour."""
    sides = sheet.connections[1].ravel()
    densities = np.minimum(norm(sheet.current_density), sheet.peak_density)
    on_edges = np.bincount(sides, densities.repeat(3)) / np.bincount(sides)

    peaks = np.zeros(len(contours.loops))
    np.maximum.at(peaks, contours.crossing_curves, on_edges[contours.crossing_edges])
    return peaks


def _levels(sheet: Sheet, levels: Array, jumps: Array, contours: Contours) -> Array:
    """(k,) the whole number that the level function (n,) has on each contour."""
    _, crossings = np.unique(contours.crossing_curves, return_index=True)
    edges = contours.crossing_edges[crossings]
    # Crossings are numbered along each edge, from its start.
    passed = crossings - np.searchsorted(contours.crossing_edges, edges)
    at_start, at_end = levels[sheet.edges[edges]].T
    change = np.where(at_end - jumps[edges] > at_start, passed + 1, -passed)
    return np.floor(at_start).astype(int) + change


def _families(
    sheet: Sheet, bands: tuple[Array, Array], windable: Array
) -> list[tuple[Array, tuple[bool, bool]]]:
    """The runs of contours that lie side by side all the way round.

    Returns:
        For each run, the indices (j,) of its contours by rising level, and whether its
        first and its last lie next to a rim.
    """
    vertex_bands, loop_bands = bands
    borders = np.bincount(loop_bands.ravel())
    rim_bands = set(vertex_bands[rim_edges(sheet.triangles)].ravel().tolist())

    kept = np.flatnonzero(windable).tolist()
    below, above = loop_bands.T.tolist()
    over_plain_band = {
        below[loop]: loop
        for loop in kept
        if borders[below[loop]] == 2 and below[loop] not in rim_bands
    }
    following = {loop: over_plain_band.get(above[loop]) for loop in kept}

    # Round a toroid a run has no beginning, and starts anywhere.
    beginnings = sorted(set(kept) - set(following.values()))
    families = []
    for first in beginnings + kept:
        if first not in following:
            continue
        family = [first]
        while (loop := following.pop(family[-1])) in following:
            family.append(loop)
        ends_at_rim = below[first] in rim_bands, above[family[-1]] in rim_bands
        families.append((np.array(family), ends_at_rim))
    return families
