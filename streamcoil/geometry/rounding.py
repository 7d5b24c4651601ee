"""Boxes and cylinders with rounded edges, over which a real wire can bend."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from streamcoil.geometry.surface import Surface
from streamcoil.geometry.surfaces import Polyhedron, Revolved
from streamcoil.support.arrays import Array, norm, unit

# The facets of a rounded edge stray by this share of the surface's size, within these
# numbers of them. The wire lies on the true curve.
SAG = 2.5e-4
FACETS_PER_EDGE = (4, 16)
# A rounding takes at most this share of the shortest side, which leaves a flat face.
WIDEST = 0.45
SAME_PLACE = 1e-9  # of the surface's size
EXACT_DECIMALS = 15  # which make cos 90° zero


@dataclass(frozen=True, eq=False, kw_only=True)
class RoundedBox(Polyhedron):
    """A `sharp` box whose edges have a `radius` in m."""

    sharp: Polyhedron
    radius: float

    def _closest(self, points: Array) -> tuple[Array, Array]:
        distances, normals = _from_block(points, self._bounds, self.radius)
        return points - distances[:, None] * normals, normals

    def _encloses(self, points: Array) -> Array:
        return _from_block(points, self._bounds, self.radius)[0] < 0

    @cached_property
    def _bounds(self) -> Array:
        return _bounds_of(self.sharp.vertices)


@dataclass(frozen=True, eq=False, kw_only=True)
class RoundedCylinder(Revolved):
    """A `sharp` cylinder, with or without a bore, whose edges have a `radius` in m."""

    sharp: Revolved
    radius: float

    def _closest(self, points: Array) -> tuple[Array, Array]:
        distances, in_section = self._from_section(points)
        azimuth = np.arctan2(points[:, 1], points[:, 0])
        outward, up = in_section.T
        normals = np.c_[outward * np.cos(azimuth), outward * np.sin(azimuth), up]
        return points - distances[:, None] * normals, normals

    def _encloses(self, points: Array) -> Array:
        return self._from_section(points)[0] < 0

    def _from_section(self, points: Array) -> tuple[Array, Array]:
        places = np.c_[norm(points[:, :2]), points[:, 2]]
        return _from_block(places, _section_of(self.sharp), self.radius)


Rounded = RoundedBox | RoundedCylinder


def rounded(surface: Surface, radius: float) -> Surface:
    """A box or a cylinder with edges of up to `radius` m. Others stay as they are."""
    place: dict[str, Any] = {
        "position": surface.position,
        "rotation": surface.rotation,
        "source": surface.source,
    }
    if isinstance(surface, Polyhedron) and _is_box(surface):
        bounds = _bounds_of(surface.vertices)
        radius = min(radius, WIDEST * np.ptp(bounds, axis=0).min())
        vertices, triangles = _box_facets(bounds, radius, _angles(surface, radius))
        facets: dict[str, Any] = {"vertices": vertices, "triangles": triangles}
        return RoundedBox(sharp=surface, radius=radius, **facets, **place)
    if isinstance(surface, Revolved) and _is_cylinder(surface):
        bounds = _section_of(surface)
        radius = min(radius, WIDEST * np.ptp(bounds, axis=0).min())
        profile = _rounded_profile(bounds, radius, _angles(surface, radius))
        return RoundedCylinder(profile=profile, sharp=surface, radius=radius, **place)
    return surface


def unrounded(surface: Surface) -> Surface:
    """The surface as it was before any rounding."""
    return surface.sharp if isinstance(surface, Rounded) else surface


def _from_block(points: Array, bounds: Array, radius: float) -> tuple[Array, Array]:
    """Signed distances (n,) from a rounded block (2, k), and its normals (n, k)."""
    low, high = bounds
    offsets = points - (low + high) / 2
    # The rounded block is all that lies within the radius of a smaller one.
    excess = abs(offsets) - ((high - low) / 2 - radius)
    beyond = np.maximum(excess, 0)
    largest = excess.max(axis=1)
    nearest_face = np.eye(len(low))[excess.argmax(axis=1)]
    normals = np.where(largest[:, None] > 0, unit(beyond), nearest_face)
    distances = norm(beyond) + np.minimum(largest, 0) - radius
    return distances, np.copysign(normals, offsets)


def _bounds_of(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _section_of(cylinder: Revolved) -> Array:
    """(2, 2) m, the bounds in r and z. Without a bore, they span the axis."""
    bounds = _bounds_of(cylinder.profile)
    if bounds[0, 0] == 0:
        bounds[0, 0] = -bounds[1, 0]
    return bounds


def _are_corners(points: Array, size: float) -> bool:
    """Whether points (n, k) are the corners of their bounds, all and no others."""
    low, high = _bounds_of(points)
    is_high = high - points < SAME_PLACE * size
    is_low = points - low < SAME_PLACE * size
    count = len(np.unique(is_high, axis=0))
    return bool((is_high | is_low).all()) and count == 2 ** len(low)


def _is_box(surface: Polyhedron) -> bool:
    return surface.closed and _are_corners(surface.vertices, surface.size)


def _is_cylinder(surface: Revolved) -> bool:
    return surface.closed and _are_corners(surface.profile, surface.size)


def _angles(surface: Surface, radius: float) -> Array:
    """From 0 to 90°, at the corners of an edge's facets."""
    widest = np.sqrt(8 * SAG * surface.size / radius)
    count = int(np.clip(np.ceil(np.pi / 2 / widest), *FACETS_PER_EDGE))
    return np.linspace(0, np.pi / 2, count + 1)


def _box_facets(bounds: Array, radius: float, angles: Array) -> tuple[Array, Array]:
    # The solids' library is slow to import.
    from streamcoil.geometry.solids import hull, mesh_of

    up, around = (each.ravel() for each in np.meshgrid(angles, angles))
    octant = np.c_[np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
    inner_half = np.ptp(bounds, axis=0) / 2 - radius
    corner = inner_half + radius * octant.round(EXACT_DECIMALS)
    corners = [corner * signs for signs in product((1, -1), repeat=3)]
    return mesh_of(hull(bounds.mean(axis=0) + np.vstack(corners)))


def _rounded_profile(bounds: Array, radius: float, angles: Array) -> Array:
    """(k, 2) m, counter-clockwise from the bottom."""
    (inner, bottom), (outer, top) = bounds
    arc = np.c_[np.cos(angles), np.sin(angles)].round(EXACT_DECIMALS)
    upper = np.ptp(bounds, axis=0) / 2 - radius + radius * arc
    right = np.vstack([upper[::-1] * [1, -1], upper])
    middle = bounds.mean(axis=0)
    if inner == -outer:
        return np.vstack([[0, bottom], middle + right, [0, top]])
    return middle + np.vstack([right, right[::-1] * [-1, 1], right[0]])
