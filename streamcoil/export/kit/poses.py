"""How a piece lies on the printer's bed: on a flat face, with the least overhang."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import Manifold
from scipy.spatial import ConvexHull

from streamcoil.export.job import MM
from streamcoil.geometry.solids import mesh_of
from streamcoil.geometry.triangles import area_vectors, components, edges_of
from streamcoil.support.arrays import Array, norm, perpendicular, unit

# A face overhangs if it leans more than 45° from upright, beyond rounding.
OVERHANG_COSINE = 0.71
# A printer bridges an overhang that is narrower than this, as over a groove.
WIDEST_BRIDGE = 3.5 * MM
# Between poses of like overhang the lower wins: standing upright costs this share of
# the piece's area.
TALLNESS_COST = 0.01
# One that is this many times as tall as its base is wide may wobble, and costs more.
MOST_SLENDERNESS = 4
SLENDER_COST = 0.04

# The largest flat faces are tried, but only one of those that point much alike.
MOST_FACES = 40
DISTINCT_COSINE = np.cos(np.radians(12))
NORMAL_STEPS = 1000  # in which the normals of one face agree
FLAT_COSINE = 1 - 1e-7
ON_BED = 0.005 * MM
LEAST_CONTACT = 0.002  # of the piece's area
# A facet of a round face is no flat face: more than its area lies within these of it.
ROUND_COSINE = np.cos(np.radians(8))
ROUND_HEIGHT = 0.3 * MM
TURNS_ON_BED = np.radians(np.arange(0, 180, 1.5))
LONGEST_EDGES = 6  # of a footprint, which are also tried along the bed's sides


@dataclass(frozen=True, eq=False)
class Shape:
    """A solid's mesh: vertices (n, 3) m and triangles (m, 3)."""

    vertices: Array
    triangles: Array

    @cached_property
    def area_vectors(self) -> Array:
        """(m, 3) m²."""
        return area_vectors(self.vertices, self.triangles)

    @cached_property
    def areas(self) -> Array:
        """(m,) m²."""
        return norm(self.area_vectors)

    @cached_property
    def normals(self) -> Array:
        """(m, 3) outward."""
        return unit(self.area_vectors)

    @cached_property
    def centres(self) -> Array:
        """(m, 3) m, of the triangles."""
        return self.vertices[self.triangles].mean(axis=1)

    @cached_property
    def centre_of_mass(self) -> Array:
        """(3,) m."""
        origin = self.vertices.mean(axis=0)
        volumes = np.sum((self.centres - origin) * self.area_vectors, axis=1)
        # A tetrahedron's centre is three quarters of the way from its tip to its base.
        return origin + 0.75 * volumes @ (self.centres - origin) / volumes.sum()


@dataclass(frozen=True, eq=False)
class Pose:
    """A way to lay a piece down.

    Attributes:
        shape: The piece.
        rotation: (3, 3) whose rows are the bed's axes.
        is_overhanging: (m,) which of its triangles are.
    """

    shape: Shape
    rotation: Array
    is_overhanging: Array

    @cached_property
    def bounds(self) -> Array:
        """(2, 3) m, of the piece along the bed's axes."""
        turned = self.shape.vertices @ self.rotation.T
        return np.array([turned.min(axis=0), turned.max(axis=0)])

    @property
    def size(self) -> Array:
        """(3,) m, its width, depth and height on the bed."""
        return np.ptp(self.bounds, axis=0)

    @property
    def overhang(self) -> float:
        """In m², grooves and sockets included."""
        return float(self.shape.areas[self.is_overhanging].sum())

    def onto(self, bed: Array) -> Array:
        """(4, 4) from the piece's frame to the middle of a bed (3,) m."""
        corner = (bed - self.size) / 2 * [1, 1, 0]
        transform = np.eye(4)
        transform[:3] = np.column_stack([self.rotation, corner - self.bounds[0]])
        return transform

    @cached_property
    def unsupported(self) -> float:
        """The area in m² of those overhangs that are too wide to bridge."""
        triangles = self.shape.triangles[self.is_overhanging]
        if not len(triangles):
            return 0.0
        vertices = self.shape.vertices
        edges, sides = edges_of(triangles)
        patches = components(edges, len(vertices))
        border = edges[np.bincount(sides.ravel()) == 1]

        lengths = norm(vertices[border[:, 0]] - vertices[border[:, 1]])
        perimeters = np.bincount(patches[border[:, 0]], lengths, len(vertices))
        areas = self.shape.areas[self.is_overhanging]
        areas = np.bincount(patches[triangles[:, 0]], areas, len(vertices))
        return float(areas[2 * areas > WIDEST_BRIDGE * perimeters].sum())


def best_pose(solid: Manifold, space: Array) -> Pose | None:
    """The best of those in which a solid fits a space (3,) m, or None if none does."""
    shape = Shape(*mesh_of(solid))
    longest = np.ptp(shape.vertices, axis=0).max()
    if longest > norm(space):
        return None

    options = []
    for down, on_bed in _flat_faces(shape):
        overhangs = (shape.normals @ down > OVERHANG_COSINE) & ~on_bed
        pose = Pose(shape, _bed_axes(down), overhangs)
        is_balanced, slenderness = _stance(shape, down, on_bed)
        share = TALLNESS_COST * pose.size[2] / longest
        share += SLENDER_COST * (slenderness > MOST_SLENDERNESS)
        # What needs supports counts twice.
        cost = pose.overhang + pose.unsupported + share * shape.areas.sum()
        options.append((not is_balanced, cost, pose))

    for *_, pose in sorted(options, key=lambda option: option[:2]):
        rotation = fitting_rotation(shape.vertices, -pose.rotation[2], space)
        if rotation is not None:
            return replace(pose, rotation=rotation)
    return None


def _flat_faces(shape: Shape) -> Iterator[tuple[Array, Array]]:
    """The normal (3,) of each face that it can lie on, and (m,) its triangles."""
    steps = np.round(NORMAL_STEPS * shape.normals).astype(np.int64)
    keys = steps @ (4 * NORMAL_STEPS) ** np.arange(3)
    _, faces = np.unique(keys, return_inverse=True)
    largest = np.argsort(shape.areas)
    downs = np.zeros((faces.max() + 1, 3))
    downs[faces[largest]] = shape.normals[largest]  # the last of each face stays
    downs = downs[np.argsort(-np.bincount(faces, shape.areas))]

    for _ in range(MOST_FACES):
        if not len(downs):
            return
        down = downs[0]
        downs = downs[downs @ down < DISTINCT_COSINE]
        cosines = shape.normals @ down
        heights = (shape.vertices @ down).max() - shape.centres @ down
        on_bed = (cosines > FLAT_COSINE) & (heights < ON_BED)
        nearly = (cosines > ROUND_COSINE) & (heights < ROUND_HEIGHT) & ~on_bed
        least = max(LEAST_CONTACT * shape.areas.sum(), shape.areas[nearly].sum())
        if shape.areas[on_bed].sum() > least:
            yield down, on_bed


def _bed_axes(down: Array) -> Array:
    """(3, 3) rows x, y and z, of which z is up."""
    x_axis = perpendicular(down)
    return np.array([x_axis, np.cross(-down, x_axis), -down])


def _stance(shape: Shape, down: Array, on_bed: Array) -> tuple[bool, float]:
    """Whether its weight is over its base, and its height over the base's width."""
    level = _bed_axes(down)[:2].T
    contact = shape.vertices[np.unique(shape.triangles[on_bed])]
    base = ConvexHull(contact @ level, qhull_options="QJ")
    is_over = (base.equations @ [*shape.centre_of_mass @ level, 1] <= 0).all()
    return bool(is_over), np.ptp(shape.vertices @ down) / np.sqrt(base.volume)


def fitting_rotation(vertices: Array, down: Array, space: Array) -> Array | None:
    """(3, 3) the bed's axes in which the footprint is least, among those that fit."""
    axes = _bed_axes(down)
    turned = vertices @ axes.T
    if np.ptp(turned[:, 2]) > space[2]:
        return None

    outline = turned[ConvexHull(turned[:, :2], qhull_options="QJ").vertices, :2]
    edges = np.roll(outline, -1, axis=0) - outline
    x, y = edges[np.argsort(-norm(edges))[:LONGEST_EDGES]].T
    angles = np.r_[np.arctan2(y, x), np.arctan2(x, -y), TURNS_ON_BED]
    along = np.c_[np.cos(angles), np.sin(angles)]
    across = along[:, ::-1] * [-1, 1]
    widths, depths = np.ptp([outline @ along.T, outline @ across.T], axis=1)

    fits = (widths <= space[0]) & (depths <= space[1])
    if not fits.any():
        return None
    best = np.where(fits, widths * depths, np.inf).argmin()
    return np.array([along[best] @ axes[:2], across[best] @ axes[:2], axes[2]])
