"""Bobbins: the formers of a classical coil, each a grooved core between two flanges."""

from dataclasses import replace

import numpy as np
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

from streamcoil.export.formers.blank import Blank
from streamcoil.export.formers.dimensions import (
    USUAL_GROOVE_DEPTH,
    require,
    usual_clearance,
    visitors_of,
)
from streamcoil.export.job import MM, Job
from streamcoil.geometry import polyline
from streamcoil.geometry.offsets import slab
from streamcoil.geometry.solids import hull
from streamcoil.geometry.surfaces import Revolved
from streamcoil.model.result import Result
from streamcoil.support.arrays import Array, norm

# A flange is this share of the radius thick, or enough to print; but it leaves most of
# the way to the next bobbin free.
FLANGE_SHARE = 0.025
PRINTABLE_FLANGE = 4 * MM
FLANGES_PER_GAP = 3
FLANGE_ABOVE_WIRE = 1 * MM
# From the outermost turn's skin to a flange, in clearances. It is a little more than
# its groove's, so that the two do not graze.
TO_FLANGE = 0.6
# A bobbin's own axes, along which it is cut, are turned away from the wire's seam.
OFF_SEAM = Rotation.from_euler("z", 15, degrees=True).as_matrix()
SAME_LAYER = 0.5  # in wire diameters, by which radii may differ
PLAY_UNDER_LAYER = 0.02  # in wire diameters, from the core to the second layer


def on_tubes(result: Result) -> Result:
    """A classical coil as if it were wound in layers on a tube for each bobbin.

    Each tube has the radius of the first layer, and reaches over the flanges.
    """
    wire = result.wire
    runs = [run for part, run in wire.runs() if part == "surface"]
    spans = np.array([_span(wire.points[run]) for run in runs])
    surface_indices = wire.surface_indices.copy()
    layer_indices = wire.layer_indices.copy()

    tubes = []
    for index, run in enumerate(runs):
        radii = layer_radii(wire.points[run], wire.diameter)
        distances = abs(norm(wire.points[run, :2])[:, None] - radii)
        surface_indices[run] = index
        layer_indices[run] = distances.argmin(axis=1)

        low, high = spans[index]
        gaps = np.maximum(spans[:, 0] - high, low - spans[:, 1])
        room = gaps[gaps > 0].min(initial=np.inf) / FLANGES_PER_GAP
        flange = min(max(FLANGE_SHARE * radii[0], PRINTABLE_FLANGE), room)
        beyond = flange + wire.diameter
        profile = np.array([[radii[0], low - beyond], [radii[0], high + beyond]])
        tubes.append(Revolved(profile=profile, rotation=OFF_SEAM))

    wire = replace(wire, surface_indices=surface_indices, layer_indices=layer_indices)
    return replace(
        result, layout=replace(result.layout, surfaces=tuple(tubes)), wire=wire
    )


def layer_radii(turns: Array, diameter: float) -> Array:
    """(k,) m, rising, of the layers in the wire (n, 3) m of one coil."""
    radii = np.sort(norm(_off_seam(turns)[:, :2]))
    is_first = np.diff(radii, prepend=0) > SAME_LAYER * diameter
    return radii[is_first]


def bobbin_blank(job: Job) -> Blank:
    """For a coil that is `on_tubes`. Its wall is still to be set."""
    wire = job.result.wire
    radius = wire.conductor.radius
    stretches = wire.stretches()

    # A turn is a polygon, whose sides come nearer to the core than its corners.
    deepest = np.inf
    for stretch in stretches:
        sides = _off_seam(polyline.midpoints(stretch.points))
        if stretch.layer == 1 and len(sides):
            tube = job.result.layout.surfaces[stretch.surface]
            height = tube.signed_distance(sides).min()
            deepest = min(deepest, height - PLAY_UNDER_LAYER * wire.diameter)

    depth = job.options.groove_depth or min(USUAL_GROOVE_DEPTH * wire.diameter, deepest)
    require("groove_depth", depth, radius, deepest, "to hold the first layer")
    return Blank(
        layout=job.result.layout,
        stretches=stretches,
        radius=radius,
        wall=0.0,
        groove_depth=depth,
        clearance=job.options.clearance or usual_clearance(wire.diameter),
        visitors=visitors_of(job),
    )


def bobbin(blank: Blank, index: int) -> Manifold:
    """Without grooves. Its flanges have a slot for the wire that leaves the turns."""
    tube = blank.shapes[index]
    assert isinstance(tube, Revolved)
    (core, bottom), (_, top) = tube.profile
    turns = np.vstack([*blank.turns(index), *blank.upper_turns(index)])
    reach = blank.radius + TO_FLANGE * blank.clearance
    low, high = _span(turns) + np.array([-reach, reach])
    height = norm(turns[:, :2]).max() - core + blank.radius + FLANGE_ABOVE_WIRE

    beyond = 2 * (height + blank.lip)
    between = Revolved(profile=np.array([[core, low], [core, high]]))
    channel = slab(between, -blank.lip, beyond, 0, blank.sag)
    whole = slab(tube, blank.back, max(height, beyond / 4), 0, blank.sag)

    is_leaving = (turns[:, 2] < low + blank.radius) | (
        turns[:, 2] > high - blank.radius
    )
    half_slot = abs(turns[is_leaving, 1]).max(initial=0) + 2 * blank.hole_radius
    # Its flat floor lies under the wire at the slot's sides too.
    floor = np.sqrt((core - blank.groove_width) ** 2 - half_slot**2)
    sides = [floor, core + beyond], [-half_slot, half_slot]
    slots = [
        hull(np.stack(np.meshgrid(*sides, ends), axis=-1).reshape(-1, 3))
        for ends in ([bottom - reach, low + reach / 2], [high - reach / 2, top + reach])
    ]
    return whole - channel - slots[0] - slots[1]


def _off_seam(points: Array) -> Array:
    """Those (k, 3) on the far side from the seam, where each turn is a flat circle."""
    return points[points[:, 0] < 0]


def _span(turns: Array) -> Array:
    """(2,) m, the z of the lowest turn and of the highest."""
    heights = _off_seam(turns)[:, 2]
    return np.array([heights.min(), heights.max()])
