"""Choosing the plane at which to cut a group of pieces in two."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil.export.kit.poses import fitting_rotation
from streamcoil.geometry.surfaces import Polyhedron, Revolved, Surface
from streamcoil.support.arrays import Array, norm, unit

Plane = tuple[
    Array, float
]  # a normal (3,), and its product with the plane's points in m

# A cut goes through the middle, or leaves a whole number of beds' lengths on each side.
MOST_PARTS = 9
# Factors on the number of pieces. A cut that runs along the surface would leave feather
# edges, and a skew one odd shapes.
SLANT_COST = 3
SKEW_COST = 1.2
# Lesser costs, in pieces: for a large side, a turn from the former's axes, a long cut.
SIZE_COST = 0.5
OFF_AXIS_COST = 0.05
LENGTH_COST = 0.5
BAND = 0.03  # the share of a group's length within which points count as on a cut

ROUNDING = 1e-9
MOST_SECTORS = 60
ARC_POINTS = 20


def ranked_planes(surface: Surface, points: Array, space: Array) -> list[Plane]:
    """From the best, for the part of a former that has these points (n, 3) m.

    A piece may take a `space` (3,) m on the bed.
    """
    group = _Group(surface, points, space)
    is_tube = isinstance(surface, Revolved) and not np.ptp(surface.profile[:, 0])
    if is_tube and (plane := group.regular_plane()):
        return [plane]
    return sorted(group.planes(), key=lambda plane: group.cost(*plane))


@dataclass(frozen=True, eq=False)
class _Group:
    surface: Surface
    points: Array
    space: Array

    @cached_property
    def normals(self) -> Array:
        return self.surface.closest(self.points)[1]

    def regular_plane(self) -> Plane | None:
        """One on the way to equal rings, cut into equal sectors that stand upright."""
        axis = self.surface.rotation[:, 2]
        heights = self.points @ axis
        rings = int(np.ceil(np.ptp(heights) / self.space[2]))
        if rings > 1:
            return axis, float(heights.min() + rings // 2 / rings * np.ptp(heights))
        return self._meridian()

    def _meridian(self) -> Plane | None:
        """Through the axis, between a whole number of sectors that fit the bed."""
        x, y, _ = self.surface.to_local(self.points).T
        angles = np.sort(np.arctan2(y, x))
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        start, span = np.roll(angles, -1)[gaps.argmax()], 2 * np.pi - gaps.max()

        angle = np.pi / 2  # of a whole ring
        if span < 3 * np.pi / 2:
            radii = np.hypot(x, y)
            fitting = (n for n in range(2, MOST_SECTORS) if self._fits(radii, span / n))
            if (count := next(fitting, None)) is None:
                return None
            angle = start + count // 2 / count * span
        normal = self.surface.rotation @ [np.sin(angle), -np.cos(angle), 0]
        return normal, float(self.surface.position @ normal)

    def _fits(self, radii: Array, angle: float) -> bool:
        angles = np.linspace(0, angle, ARC_POINTS)
        arc = np.c_[np.cos(angles), np.sin(angles), 0 * angles]
        sector = np.vstack([radii.min() * arc, radii.max() * arc])
        return fitting_rotation(sector, np.array([0, 0, -1.0]), self.space) is not None

    def planes(self) -> Iterator[Plane]:
        surface, points = self.surface, self.points
        own_axes = surface.rotation.T
        longest = np.ptp(points, axis=0).max()

        # Those through the middle of the whole former are square to a round one.
        for normal in own_axes:
            heights = (points - surface.centre) @ normal
            if min(heights.max(), -heights.min()) > longest / MOST_PARTS:
                yield normal, float(surface.centre @ normal)
        if not isinstance(surface, Polyhedron) and (meridian := self._meridian()):
            yield meridian

        for normal in [*own_axes, *_principal_axes(points)[:2]]:
            heights = points @ normal
            extent = np.ptp(heights)
            if extent < longest / MOST_PARTS:
                continue
            counts = {2, *np.ceil(extent / self.space).clip(2).astype(int)}
            for share in sorted({count // 2 / count for count in counts}):
                offset = float(heights.min() + share * extent)
                yield normal, offset
                yield _squared(points, self.normals, normal, offset)

    def cost(self, normal: Array, offset: float) -> float:
        points, normals = self.points, self.normals
        heights = points @ normal - offset
        sides = points[heights < 0], points[heights >= 0]
        near = abs(heights) < BAND * np.ptp(heights)
        if min(map(len, sides)) < len(points) / MOST_PARTS**2:
            return np.inf

        counts, sizes = np.transpose([self._estimate(x, normal) for x in sides])
        slant = np.mean((normals[near] @ normal) ** 2) if near.any() else 0
        cosines = abs(normal @ self.surface.rotation)
        is_plain = cosines.max() > 1 - ROUNDING or cosines[2] < ROUNDING
        factor = (1 + SLANT_COST * slant) * (1 if is_plain else SKEW_COST)
        return float(
            factor * counts.sum()
            + SIZE_COST * sizes.max()
            + LENGTH_COST * near.mean()
            + OFF_AXIS_COST * (cosines.max() < 1 - ROUNDING)
        )

    def _estimate(self, points: Array, normal: Array) -> tuple[float, float]:
        """For a group that lies on a cut: its pieces, and its length over the bed's."""
        own_axes = self.surface.rotation.T
        level = points - np.outer(points @ normal, normal)
        x_axes = [np.cross(normal, own_axes[abs(own_axes @ normal).argmin()])]
        x_axes.append(_principal_axes(level)[0])

        space = np.sort(self.space)
        estimates = []
        for x_axis in unit(np.array(x_axes)):
            axes = np.array([x_axis, np.cross(normal, x_axis), normal])
            ratios = np.sort(np.ptp(points @ axes.T, axis=0)) / space
            estimates.append((np.ceil(ratios).prod(), ratios.max()))
        return min(estimates)


def _principal_axes(points: Array) -> Array:
    """(3, 3) as rows, from the direction in which points (n, 3) spread most."""
    return np.linalg.eigh(np.cov(points.T))[1].T[::-1]


def _squared(
    points: Array, normals: Array, normal: Array, offset: float
) -> tuple[Array, float]:
    """A plane, tilted so that on average it meets the surface at a right angle."""
    heights = points @ normal - offset
    near = np.argsort(abs(heights))[: int(2 * BAND * len(points))]
    facing = normals[near].mean(axis=0)
    if norm(facing) < 1 / 2:  # it goes right round the former
        return normal, offset
    tilted = unit(normal - (normal @ unit(facing)) * unit(facing))
    if not tilted.any():
        return normal, offset
    return tilted, float(points[near].mean(axis=0) @ tilted)
