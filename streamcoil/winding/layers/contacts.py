"""Finding where a layered wire runs into itself, near the places that are new.

Laps keep apart because their grooves do. Steps, ramps and links may not, and a search
of the whole wire for each one that is tried would take too long.
"""

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import SAME_STRETCH_DIAMETERS, Segments, are_near
from streamcoil.model.wire import Wire
from streamcoil.support.arrays import Array
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.laid_wire import LEAST_DISTANCE
from streamcoil.winding.pieces import Piece, as_wire

# In spacings. The polygons of two turns come a little nearer than their curves do.
LEAST_SPACING = 0.997
# In spacings. The search for near segments goes by their middles.
LONGEST_SEGMENT = 3


def contacts_near(
    pieces: list[Piece], places: Array, radius: float, rules: DesignRules
) -> Array:
    """(k, 3) m, where a wire comes too close, within `radius` m of places (n, 3).

    Turns must keep the spacing between them, and all other wire its diameter.
    """
    wire = as_wire(pieces, rules)
    is_near = are_near(wire.points, places, radius)
    chosen = _without_short_breaks(is_near[:-1] | is_near[1:], wire)
    are_turns = wire.on_surface[:-1] & wire.on_surface[1:]

    touching = _closer_than(LEAST_DISTANCE * wire.diameter, wire, chosen)
    spacing = LEAST_SPACING * wire.conductor.spacing
    return np.vstack([touching, _closer_than(spacing, wire, chosen & are_turns)])


def _without_short_breaks(chosen: Array, wire: Wire) -> Array:
    """The mask (n − 1,), filled where the ends of a break would seem to touch."""
    arc = polyline.arc_length(wire.points)
    last_end = np.maximum.accumulate(np.where(chosen, arc[1:], -np.inf))
    next_start = np.minimum.accumulate(np.where(chosen, arc[:-1], np.inf)[::-1])[::-1]
    return next_start - last_end < SAME_STRETCH_DIAMETERS * wire.conductor.spacing


def _closer_than(least: float, wire: Wire, chosen: Array) -> Array:
    """(k, 3) m, among the segments in the mask (n − 1,)."""
    lines = polyline.chosen_pieces(wire.points, chosen)
    if not lines:
        return np.zeros((0, 3))
    step = LONGEST_SEGMENT * wire.conductor.spacing
    segments = Segments.of([polyline.subdivided(line, step) for line in lines])
    gaps, offsets = segments.gaps(SAME_STRETCH_DIAMETERS * wire.diameter)
    is_found = offsets.any(axis=1) | (gaps == 0)  # the other gaps are only bounds
    return segments.starts[is_found & (gaps < least)]
