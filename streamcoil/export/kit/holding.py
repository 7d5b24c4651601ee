"""What holds the wire where a groove alone does not: clips, and ramps for bridges."""

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.extrusion import extruded, groove
from streamcoil.export.job import MM
from streamcoil.export.kit.former import Former
from streamcoil.geometry import polyline
from streamcoil.geometry.solids import hull, union
from streamcoil.support.arrays import Array, dot, norm, unit

# Clips, in wire diameters unless a unit is given. The wire snaps through their opening.
CLIP_SPACING = 50
LEAST_CLIP_SPACING = 25 * MM
CLIP_LENGTH = 3
LEAST_CLIP_LENGTH = 2 * MM
CLIP_OPENING = 0.86
CLIP_PLAY = 0.04  # between the wire and a clip's underside
CLIP_ROOT = 0.2  # by which it reaches into the groove's side
THINNEST_CLIP = 0.15  # at its tip
CLIP_TOP = 0.98  # of the lip, so that the two faces do not graze
# A pull holds the wire in its groove where that curves more than a sphere of this many
# times the former's bounding radius.
FLAT_RADIUS = 8

# A ramp's sides rise this many wire radii above the middle of its bridge.
RAMP_SIDE = 0.4
RAISED_SHARE = 0.8  # of a bridge's height, from which it is no longer rising
SLOT_WIDENING = 1.1  # of the gap in a ramp, through which a turn is laid in


def clips(former: Former) -> list[Manifold]:
    """Pairs of lips over the grooves, wherever a pull would not hold the wire in."""
    section = _clip_section(former)
    if section is None:
        return []

    blank = former.blank
    diameter = 2 * blank.radius
    spacing = max(CLIP_SPACING * diameter, LEAST_CLIP_SPACING)
    half = max(CLIP_LENGTH * diameter, LEAST_CLIP_LENGTH) / 2
    # Each row has five points: a clip's middle, its ends, and two farther off.
    offsets = np.array([-spacing / 4, -half, 0, half, spacing / 4])
    rows = [
        polyline.point_at(path, along[:, None] + offsets)
        for path in former.turns
        if len(
            along := np.arange(
                spacing / 2, polyline.length(path) - spacing / 4, spacing
            )
        )
    ]
    if not rows:
        return []
    before, starts, middles, ends, after = np.vstack(rows).transpose(1, 0, 2)

    _, normals = former.surface.closest(middles)
    across = unit(np.cross(ends - starts, normals))
    curvature = dot(2 * middles - before - after, normals) / (spacing / 4) ** 2
    wanted = curvature < 1 / (FLAT_RADIUS * former.surface.bounding_radius)
    wanted &= norm(middles - (starts + ends) / 2) < CLIP_PLAY * diameter
    wanted &= blank.distance_to_openings(middles) > 2 * half
    for side in (1, -1):  # each lip needs a rib to stand on
        ribs = middles + side * blank.groove_width * across
        wanted &= former.grooves.distance(ribs) > blank.groove_width * 3 / 4
        _, _, heights, beside = former.wall.offsets(ribs)
        wanted &= (abs(heights) < CLIP_PLAY * diameter) & ~beside.any(axis=1)

    solids = []
    for k in np.flatnonzero(wanted):
        for side in (1, -1):
            ring = section @ np.array([side * across[k], normals[k]])
            solids.append(hull(np.vstack([starts[k] + ring, ends[k] + ring])))
    return solids


def _clip_section(former: Former) -> Array | None:
    """(4, 2) m, across and above the wire's centre; None if the groove is too shallow.

    Its underside slopes at 45°, like the flanks under the wire.
    """
    blank = former.blank
    diameter = 2 * blank.radius
    tip = CLIP_OPENING * blank.radius
    root = blank.groove_width / 2 + CLIP_ROOT * diameter
    slope = np.sqrt(2) * (blank.radius + CLIP_PLAY * diameter)  # x + y on the underside
    top = CLIP_TOP * blank.lip
    if top - (slope - tip) < THINNEST_CLIP * diameter:
        return None
    return np.array([(tip, slope - tip), (root, slope - root), (root, top), (tip, top)])


def ramps(former: Former) -> Manifold:
    """A channel at its height for each bridge, on piers between the turns.

    There is none on top of further layers, nor in a slit.
    """
    blank = former.blank
    if blank.upper_turns(former.index):
        return Manifold()
    spans = [span for path in former.bridges for span in _spans(former, path)]
    rails = union(_rail(former, span) for span in spans)
    if rails.is_empty():
        return rails

    # Each wire that lies lower is laid in from above, through a slot.
    highest = max(abs(former.surface.signed_distance(span)).max() for span in spans)
    reach = 2 * (highest + blank.groove_width)
    over = former.segments(former.bridges)
    under = []
    for path in former.turns:
        path = polyline.subdivided(path, reach)
        near = over.distance(path, most=2 * reach) < 2 * reach
        under += polyline.chosen_pieces(path, near[:-1] | near[1:])

    def channel(path: Array, width: float) -> Manifold:
        return groove(path, former.surface, blank.radius, width, highest)

    slots = [channel(path, SLOT_WIDENING * blank.groove_width) for path in under]
    slots += [channel(span, blank.groove_width) for span in spans]
    slots += [channel(path[1:-1], blank.groove_width) for path in _low_bridges(former)]
    holes = former.passed(reach, bridges=False).holes
    return rails - union(slots) - holes - blank.ports


def _spans(former: Former, bridge: Array) -> list[Array]:
    """The parts (n, 3) of a bridge that run at its height, if that needs a ramp."""
    blank = former.blank
    heights = abs(former.surface.signed_distance(bridge))
    is_in_slit = heights.max() < blank.layout.slit and _faces_another(former, bridge)
    if is_in_slit or heights.max() < blank.lip + blank.radius:
        return []
    is_raised = heights > RAISED_SHARE * np.median(heights[1:-1])
    return polyline.chosen_pieces(bridge, is_raised[:-1] & is_raised[1:])


def _low_bridges(former: Former) -> list[Array]:
    """Those that have no ramp of their own, but may cross one."""
    return [
        path for path in former.bridges if len(path) > 3 and not _spans(former, path)
    ]


def _faces_another(former: Former, path: Array) -> bool:
    others = [each for each in former.blank.shapes if each is not former.surface]
    distances = [abs(each.signed_distance(path)).min() for each in others]
    return min(distances, default=np.inf) < former.blank.layout.slit


def _rail(former: Former, span: Array) -> Manifold:
    """A bank with sloping sides. It stops short of the places where the wire rises."""
    blank = former.blank
    trim = 2 * blank.groove_width
    length = polyline.length(span)
    if length < 3 * trim:
        return Manifold()
    span = polyline.distinct(polyline.section(span, trim, length - trim))

    middles = polyline.midpoints(span)
    _, normals = former.surface.closest(middles)
    depth = float(np.median(abs(former.surface.signed_distance(span))))
    top = RAMP_SIDE * blank.radius
    crest = blank.groove_width / 2 + 2 * blank.radius
    foot = crest + depth + top
    section = np.array([(-foot, -depth), (foot, -depth), (crest, top), (-crest, top)])
    return extruded(span, normals, section, blank.radius)
