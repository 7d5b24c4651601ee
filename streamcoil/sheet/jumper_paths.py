"""The paths of jumpers, and the imaginary wire that closes their circuits.

A jumper is a few straight legs. Round a smooth Target with room to spare, it stands
well off, where it puts a smooth field on the surface and gives an even helix. On flat
walls or in a narrow gap it *hugs* the Target. The turns then stay level and step across
beneath it, which cancels its field.
"""

from dataclasses import dataclass

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.approach import INSIDE, OUTSIDE
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.legs import frame, rounded, straightened
from streamcoil.geometry.routing import End, Space, free_space, headroom, route
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import SHARP, folds
from streamcoil.support.arrays import Array, norm, unit

# Paths keep this share of a surface's size away from it, where they can.
STANDOFF = 0.6
# Nearer than this share, the finite elements would not resolve a jumper's field.
LEAST_RESOLVED_STANDOFF = 0.15
# A jumper that hugs is this many of the sheet's edges above it, so that the steps of
# the turns are resolved, but at least this many of its own clearances.
HUG_IN_EDGES = 1.2
HUG_IN_CLEARANCES = 2
HIGHEST_CORNER = 2  # in those heights
# Bends have this share of the standoff as their radius, but at most so many clearances.
BEND_PER_STANDOFF = 0.5
BEND_IN_CLEARANCES = 4
# Rounds of moving a mirror image to its depth. In a corner, each face takes one.
MIRROR_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Wiring:
    """The wire between the poles. Wirings are joined with +.

    Attributes:
        jumpers: Paths (n, 3) in m of real wire, from pole to pole along the current.
        circuits: Closed paths (n, 3) in m. Each is one or two jumpers, completed by
            imaginary wire inside the Target and outside the Return.
        crossing: Those of the circuits whose field crosses a surface. That of a jumper
            which hugs the Target does not, as its mirror image completes it.
    """

    jumpers: tuple[Array, ...] = ()
    circuits: tuple[Array, ...] = ()
    crossing: tuple[Array, ...] = ()

    def __add__(self, other: "Wiring") -> "Wiring":
        return Wiring(
            self.jumpers + other.jumpers,
            self.circuits + other.circuits,
            self.crossing + other.crossing,
        )


def connect(
    poles: list[End],
    partners: list[End],
    layout: Layout,
    obstacles: list[Array],
    clearance: float,
    mesh_size: float,
) -> Wiring:
    """The wiring of one circuit. It is empty if some part of it finds no way.

    Args:
        poles: Where the current enters the Target's surface, and where it leaves.
        partners: The poles that face these two on a wound Return; otherwise none.
        layout: The surfaces and the ports.
        obstacles: Polylines (n, 3) in m, to be avoided.
        clearance: From those and from the ports, in m.
        mesh_size: The length in m of the edges of the Target's sheet.
    """
    if partners:
        return _through_return(poles, partners, layout, obstacles, clearance)

    target = layout.target
    assert target is not None
    entry, leaving = poles
    space = free_space(layout, obstacles, clearance)
    half_gap = distance_to_metal(layout.shields, layout.winding_points).min() / 2
    standoff = min(STANDOFF * target.size, half_gap)

    if standoff < LEAST_RESOLVED_STANDOFF * target.size or _has_edges(target):
        height = max(HUG_IN_EDGES * mesh_size, HUG_IN_CLEARANCES * clearance)
        lift = min(height, half_gap)
        corners = frame(leaving, entry, target, space, lift, HIGHEST_CORNER * height)
        if corners is not None:
            hugging = _jumper(corners, lift, clearance)
            mirrored = _mirrored(hugging, target, height)
            if mirrored is not None:
                return Wiring((hugging,), (mirrored,))

    corners = frame(leaving, entry, target, space, standoff)
    if corners is None:
        jumper = _in_legs(leaving, entry, space, standoff, clearance)
    else:
        jumper = _jumper(corners, standoff, clearance)
    inside = _imaginary_wire(entry.reversed(), leaving.reversed(), target, INSIDE)
    if jumper is None or inside is None:
        return Wiring()
    circuit = np.vstack([jumper, inside])
    return Wiring((jumper,), (circuit,), (circuit,))


def _through_return(
    poles: list[End],
    partners: list[End],
    layout: Layout,
    obstacles: list[Array],
    clearance: float,
) -> Wiring:
    """Two jumpers: out to a wound Return, and back."""
    target, outer = layout.target, layout.outer
    assert target is not None and outer is not None
    entry, leaving = poles
    facing_entry, facing_exit = partners

    # Poles point out of their surfaces, but jumpers meet the Return from inside.
    jumpers: list[Array] = []
    for ends in [(leaving, facing_exit.reversed()), (facing_entry.reversed(), entry)]:
        space = free_space(layout, [*obstacles, *jumpers], clearance)
        jumper = _in_legs(*ends, space, STANDOFF * target.size, clearance)
        if jumper is None:
            return Wiring()
        jumpers.append(jumper)

    inside = _imaginary_wire(entry.reversed(), leaving.reversed(), target, INSIDE)
    outside = _imaginary_wire(facing_exit, facing_entry, outer, OUTSIDE)
    if inside is None or outside is None:
        return Wiring()
    circuit = np.vstack([jumpers[0], outside, jumpers[1], inside])
    return Wiring(tuple(jumpers), (circuit,), (circuit,))


def _has_edges(surface: Surface) -> bool:
    _, angles = folds(*surface.triangulation())
    return bool(angles.max() > SHARP)


def _in_legs(
    start: End, end: End, space: Space, margin: float, clearance: float
) -> Array | None:
    """A jumper (n, 3) m by any way through the space."""
    path = route(start, end, space, margin)
    if path is None:
        return None
    chord = unit(end.point - start.point)
    if norm(np.cross(path - start.point, chord)).max() < clearance:
        return path  # as straight as a wire can be pulled

    margin = min(headroom(start, space, margin), headroom(end, space, margin))
    return _jumper(straightened(path, start, end, space, margin), margin, clearance)


def _jumper(corners: Array, standoff: float, clearance: float) -> Array:
    radius = min(BEND_PER_STANDOFF * standoff, BEND_IN_CLEARANCES * clearance)
    # Its ends may yet be moved a little, which must not tilt a whole leg.
    return polyline.subdivided(rounded(corners, radius), standoff / 2)


def _mirrored(jumper: Array, target: Surface, height: float) -> Array | None:
    """A circuit (n, 3) m at `height` m above the jumper's track, and back as deep.

    It is None if the Target is too thin or too crooked for that.
    """
    between_poles = jumper[1:-1]
    feet = target.project(between_poles)
    above = feet + height * unit(between_poles - feet)

    below = feet
    for _ in range(MIRROR_ROUNDS):
        feet, normals = target.closest(below)
        below = feet - height * normals

    for line, side in ((above, OUTSIDE), (below, INSIDE)):
        depths = side * target.signed_distance(polyline.subdivided(line, height))
        if depths.min() < height / 2:
            return None
    return np.vstack([jumper[0], above, jumper[-1], below[::-1], jumper[0]])


def _imaginary_wire(start: End, end: End, surface: Surface, side: int) -> Array | None:
    """A path (n, 3) in m between two poles that stays on one side of their surface."""

    def depth(points: Array) -> Array:
        return side * surface.signed_distance(points)

    return route(start, end, Space(depth, [surface]), STANDOFF * surface.size)
