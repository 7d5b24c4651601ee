"""Poles: the points where a helix begins or ends.

Picture the stream function as a landscape, whose contours are the turns of wire. A
*lobe* is a hill or a hollow that turns encircle. A helix winds in towards its top or
its bottom, and must leave the surface there, at a pole.
"""

from dataclasses import dataclass

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.geometry.routing import End
from streamcoil.geometry.triangles import area_vectors, components
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.support.arrays import Array, norm, unit

HILL = 1
HOLLOW = -1

# A peak's *cap* is the ground round it, down to one turn's current below it. With very
# few turns, the whole range of ψ still holds this many such depths, so that the cap of
# a hill does not reach into a hollow.
LEAST_DEPTHS_PER_RANGE = 3
# A summit is the middle of this top share of its cap's depth.
SUMMIT_SHARE = 0.25

# Poles lie this many clearances apart: one for each jumper, and one between them.
POLE_SEPARATION = 3
SEARCH_IN_CLEARANCES = 6  # how far a pole may have to move for the wires of other coils
# A place without clearance counts as this many surface sizes farther away, so it is
# taken only if there is no other.
CRAMPED_PENALTY = 1e3
# A pole's direction is the normal, averaged over this many edges of the mesh. A jumper
# then leaves a sharp edge or a corner along its bisector.
NORMAL_BLUR_IN_EDGES = 3


@dataclass(frozen=True, eq=False)
class Lobe:
    """A hill or a hollow of the stream function.

    Attributes:
        summit: (3,) m, the middle of its top or its bottom.
        sign: HILL or HOLLOW.
        height: In A, above the sheet's median for a hill, and below it for a hollow.
    """

    summit: Array
    sign: int
    height: float


def find_lobes(sheet: Sheet, current: float) -> list[Lobe]:
    """The lobes that are high enough for a turn of `current` A, highest first.

    Small bumps that the mesh leaves on a ridge or a plateau do not count. Nor does a
    ring-shaped ridge, since a helix can run across it.
    """
    depth = min(current, np.ptp(sheet.stream) / LEAST_DEPTHS_PER_RANGE)
    lobes = _lobes_of_sign(sheet, HILL, depth) + _lobes_of_sign(sheet, HOLLOW, depth)
    return sorted(lobes, key=lambda lobe: -lobe.height)


def balanced(lobes: list[Lobe]) -> tuple[list[Lobe], list[Lobe]]:
    """Equally many lobes where the current enters the surface, and where it leaves.

    It enters at hollows and leaves at hills, as in Crawford and Straley's equation 8,
    as far as their numbers allow: either way round makes a helix. Of an odd number of
    lobes, the last is left out.
    """
    pairs = len(lobes) // 2
    rising = sorted(lobes[: 2 * pairs], key=lambda lobe: lobe.sign * lobe.height)
    return rising[:pairs], rising[pairs:]


def place_pole(
    sheet: Sheet, near: Array, layout: Layout, taken: list[End], clearance: float
) -> End:
    """A pole over the middle of a triangle, pointing out of the surface.

    Args:
        sheet: The sheet that it lies on.
        near: (3,) m, where it should be.
        layout: Gives the ports.
        taken: The poles that have been placed already.
        clearance: The radius in m that it needs free of ports and other poles.
    """
    centres = sheet.centres
    cramped = layout.clearance(centres) < clearance
    if layout.company and layout.company.wires and sheet.part == "target":
        cramped |= _in_line_with_wires(sheet, near, layout, clearance)
    for other in taken:
        cramped |= norm(centres - other.point) < POLE_SEPARATION * clearance

    penalty = CRAMPED_PENALTY * sheet.surface.size * cramped
    point = centres[np.argmin(norm(centres - near) + penalty)]

    blur = NORMAL_BLUR_IN_EDGES * sheet.mesh_size
    distances = norm(centres - point) / blur
    weights = np.exp(-(distances**2))
    direction = unit(weights @ area_vectors(sheet.vertices, sheet.triangles))

    on_surface = sheet.surface.project(point[None])[0]
    return End(on_surface, direction)


def _in_line_with_wires(
    sheet: Sheet, near: Array, layout: Layout, clearance: float
) -> Array:
    """(m,) the triangles near a place where a jumper would meet another coil's."""
    around = norm(sheet.centres - near) < SEARCH_IN_CLEARANCES * clearance
    normals = unit(area_vectors(sheet.vertices, sheet.triangles[around]))
    to_return = abs(layout.outer.signed_distance(near[None])[0]) if layout.outer else 0
    blocked = np.zeros(len(around), bool)
    for height in np.arange(0, to_return, clearance / 2):
        above = sheet.centres[around] + height * normals
        blocked[around] |= layout.clearance(above) < clearance
    return blocked


def _lobes_of_sign(sheet: Sheet, sign: int, depth: float) -> list[Lobe]:
    """The peaks of sign × ψ whose cap is a disc, with nothing higher in it."""
    height = sign * (sheet.stream - np.median(sheet.stream))
    ruled_out = np.zeros(len(height), bool)
    lobes = []
    for peak in _peaks(sheet, height):
        if ruled_out[peak]:
            continue

        top = height[peak]
        cap = _connected_part(sheet, height > top - depth, peak)
        if _is_disc(sheet, cap) and height[cap].max() <= top:
            weights = np.maximum(height[cap] - top + SUMMIT_SHARE * depth, 0)
            summit = _middle(sheet.vertices[cap], weights)
            lobes.append(Lobe(summit, sign, float(top)))

        # Lower peaks within this cap are only bumps on it.
        ruled_out |= cap & (height <= top)
    return lobes


def _peaks(sheet: Sheet, height: Array) -> Array:
    """The vertices that have no higher neighbour, highest first."""
    start, end = sheet.edges.T
    lower_ends = np.where(height[start] < height[end], start, end)
    peaks = np.setdiff1d(np.arange(len(height)), lower_ends)
    return peaks[np.argsort(-height[peaks])]


def _connected_part(sheet: Sheet, allowed: Array, seed: int) -> Array:
    """(n,) whether each vertex can be reached from `seed` through `allowed` ones."""
    passable = allowed[sheet.edges].all(axis=1)
    labels = components(sheet.edges[passable], len(allowed))
    return labels == labels[seed]


def _is_disc(sheet: Sheet, patch: Array) -> bool:
    """Whether a connected patch of vertices has one rim, by Euler's formula."""
    vertices = patch.sum()
    edges = patch[sheet.edges].all(axis=1).sum()
    faces = patch[sheet.triangles].all(axis=1).sum()
    return vertices - edges + faces == 1


def _middle(points: Array, weights: Array) -> Array:
    """Of the points that have weight, the one nearest to their weighted mean.

    On a ridge or a plateau, that is steadier than the very highest point.
    """
    mean = np.average(points, axis=0, weights=weights)
    candidates = points[weights > 0]
    return candidates[norm(candidates - mean).argmin()]
