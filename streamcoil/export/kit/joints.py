"""The places across each cut at which dowels align two pieces.

A dowel lies within the wall, under the grooves. Where the wall is too thin for that or
meets the cut aslant, it lies in a boss on the wall's back. Lengths are in m.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from streamcoil.export.job import MM
from streamcoil.export.kit.cuts import Cut, Path, cells_of, cuts_in
from streamcoil.export.kit.dowels import (
    DIAMETERS,
    LENGTH_IN_DIAMETERS,
    Dowel,
    thickest_within,
)
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import BED_MARGIN, Printer, dimensions
from streamcoil.geometry import polyline
from streamcoil.geometry.nearest import farthest_points
from streamcoil.geometry.solids import circle, hull
from streamcoil.support.arrays import Array, norm, unit
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

STURDY = 2 * MM  # a thinner dowel is taken only if there is no room for a boss
BOSSED = 2.5 * MM

# A face gets a dowel for each such length, but two if it can. A ring gets three, which
# fit only one way.
DOWEL_SPACING = 120 * MM
RING_DOWELS = 3
LEAST_APART = 1.5  # in dowel lengths
# Dowels keep this share of a face's length from its ends, where other cuts meet it.
FROM_ENDS = 0.15
PLACES = 400  # along a face, at which a dowel is tried
NARROW_FACE = 6  # in thicknesses; its border alone has too few of them
RING_POINTS = 8  # round a dowel, at which it is checked
STATIONS = np.linspace(-1, 1, 3)  # and along it
# A boss tapers into the wall over this many times its radius, so that it can be printed
# at any slope.
TAPER = 3
MOST_SLANT_IN_BOSS = 2.5  # its depth over its diameter


@dataclass(frozen=True, eq=False)
class Joint:
    """The dowels across one cut, and the bosses that some of them need.

    Attributes:
        path: The way to the two groups that it joins.
    """

    path: Path
    dowels: list[Dowel]
    bosses: list[Manifold]


def check_bed(former: Former, printer: Printer) -> None:
    """Refuse a bed on which no piece with a joint would fit."""
    diameter = thickest_within(former.blank.wall, printer) or DIAMETERS[-1]
    joint = (2 + LEAST_APART) * LENGTH_IN_DIAMETERS * diameter
    least = joint + 2 * BED_MARGIN
    width, depth, height = printer.bed
    if min(width, depth) < least or height < former.wall.thickness:
        raise InputError(
            "bed: expected at least "
            f"{dimensions((least, least, former.wall.thickness))}, which a joint of "
            f"{former.name} with two dowels of {millimetres(diameter)} needs, got "
            f"{dimensions(printer.bed)}"
        )


def place_joints(
    former: Former,
    first_cut: Cut | None,
    taken: list[Dowel],
    room: Callable[[Array], Array],
    printer: Printer,
) -> list[Joint]:
    """One for each cut, in the order of joining.

    Args:
        former: A printed one.
        first_cut: With all that follow.
        taken: The pins of its spacers.
        room: The distances (n,) from points (n, 3) to all that a boss must not touch.
        printer: Gives the play and the skin round a socket.
    """
    joiner = _Joiner(former, list(taken), room, printer)
    joints = []
    for path, cut in cuts_in(first_cut):
        found = [
            each
            for places, to_ends in _contacts(former, first_cut, cut)
            for each in joiner.across(cut.normal, places, to_ends)
        ]
        bosses = [boss for _, boss in found if boss is not None]
        joints.append(Joint(path, [dowel for dowel, _ in found], bosses))
    return joints


def _contacts(
    former: Former, first_cut: Cut | None, cut: Cut
) -> Iterator[tuple[Array, Array]]:
    """Where two pieces meet: places (n, 3) in mid-wall, and (n,) to other cuts."""
    depth = former.blank.radius + former.blank.wall / 2
    for border in cut.faces:
        points = polyline.resample(border, np.inf, least=PLACES)
        if _extent(points) < NARROW_FACE * former.wall.thickness:
            points = np.vstack([points, (points + points.mean(axis=0)) / 2])
        feet, normals = former.surface.closest(points)
        places = feet - depth * normals
        places -= np.outer(cut.heights(places), cut.normal)

        hair = former.blank.sag / 100 * cut.normal
        below, _ = cells_of(first_cut, places - hair)
        above, _ = cells_of(first_cut, places + hair)
        to_ends = _to_other_cuts(first_cut, cut, places)
        for pair in np.unique(np.c_[below, above], axis=0):
            own = (below == pair[0]) & (above == pair[1])
            yield places[own], to_ends[own]


def _to_other_cuts(node: Cut | None, cut: Cut, places: Array) -> Array:
    """(n,) from places (n, 3) on a cut to the other cuts of the pieces beside it."""
    distances = np.full(len(places), np.inf)
    if node is cut:
        sides = [cells_of(each, places)[1] for each in (cut.below, cut.above)]
        return np.minimum(*sides)
    if node:
        heights = node.heights(places)
        for side, onward in enumerate((node.below, node.above)):
            own = (heights > 0) == side
            distances[own] = _to_other_cuts(onward, cut, places[own])
        distances = np.minimum(distances, abs(heights))
    return distances


def _extent(places: Array) -> float:
    return float(norm(np.ptp(places, axis=0)))


@dataclass(frozen=True, eq=False)
class _Joiner:
    former: Former
    taken: list[Dowel]
    room: Callable[[Array], Array]
    printer: Printer

    def across(
        self, axis: Array, places: Array, to_ends: Array
    ) -> list[tuple[Dowel, Manifold | None]]:
        """The first kind of dowel of which two fit, or else one of any kind."""
        found: list[tuple[Dowel, Manifold | None]] = []
        for diameter, in_boss in self._kinds():
            length = LENGTH_IN_DIAMETERS * diameter
            centres, fits = self._seated(axis, places, diameter, in_boss)
            fits &= to_ends > length
            chosen = self._spread(centres[fits], to_ends[fits], length)
            if len(chosen) > len(found):
                dowels = [Dowel(centre, axis, diameter, length) for centre in chosen]
                found = [
                    (each, self._boss(each) if in_boss else None) for each in dowels
                ]
            is_short = _extent(places) < (2 + LEAST_APART) * length
            if len(found) > 1 or (found and is_short):
                break
        self.taken.extend(dowel for dowel, _ in found)
        return found

    def _kinds(self) -> list[tuple[float, bool]]:
        """Diameters, each with whether it is to have a boss, from the best."""
        thickest = thickest_within(self.former.blank.wall, self.printer)
        within = [each for each in DIAMETERS if each <= thickest]
        sturdy = [(each, False) for each in within if each >= STURDY]
        slender = [(each, False) for each in within if each < STURDY]
        # A boss would keep a plate from lying on its back.
        is_plate = np.ptp(self.former.surface.sample(20)[1], axis=0).max() < 1e-6
        bossed = [] if is_plate else [(max(BOSSED, thickest), True)]
        return sturdy + bossed + slender

    def _radius(self, diameter: float) -> float:
        """Of the material that a socket needs."""
        return (diameter + self.printer.play) / 2 + self.printer.skin

    def _sleeve(self, axis: Array, diameter: float) -> Array:
        """(k, 3) points on that material, about its centre."""
        half = LENGTH_IN_DIAMETERS * diameter / 2 + self.printer.play
        ring = circle(axis, self._radius(diameter), RING_POINTS)
        return (ring + half * STATIONS[:, None, None] * axis).reshape(-1, 3)

    def _seated(
        self, axis: Array, places: Array, diameter: float, in_boss: bool
    ) -> tuple[Array, Array]:
        """The best centres (n, 3) near the places, and (n,) which of them fit."""
        wall, blank = self.former.wall, self.former.blank
        sleeve = self._sleeve(axis, diameter)

        def heights_at(centres: Array) -> tuple[Array, Array]:
            offsets = wall.offsets((centres[:, None] + sleeve).reshape(-1, 3))
            shape = len(centres), len(sleeve)
            return offsets.heights.reshape(shape), norm(offsets.beside).reshape(shape)

        heights, _ = heights_at(places)
        headroom = -blank.radius - heights.max(axis=1)
        footroom = heights.min(axis=1) + wall.back
        rise = headroom - blank.sag if in_boss else (headroom - footroom) / 2
        _, normals = wall.surface.closest(places)
        upward = unit(normals - np.outer(normals @ axis, axis))
        cosines = np.sum(upward * normals, axis=1).clip(1 / 2)
        centres = places + (rise / cosines)[:, None] * upward

        heights, beside = heights_at(centres)
        radius = self._radius(diameter)
        deepest = (
            blank.radius + 2 * MOST_SLANT_IN_BOSS * radius if in_boss else wall.back
        )
        fits = (heights.max(axis=1) <= -blank.radius) & (
            heights.min(axis=1) >= -deepest
        )
        fits &= beside.max(axis=1) <= wall.margin

        reach = float(norm(sleeve).max())
        fits &= blank.distance_to_openings(centres) > reach
        for other in self.taken:
            fits &= norm(centres - other.centre) > reach + other.length / 2 + radius
        if in_boss and fits.any():
            skins = (centres[fits, None] + sleeve).reshape(-1, 3)
            fits[fits] = self.room(skins).reshape(-1, len(sleeve)).min(axis=1) > radius
        return centres, fits

    def _spread(self, centres: Array, to_ends: Array, length: float) -> Array:
        """(k, 3) of the centres that fit: well apart, and not at the very ends."""
        if not len(centres):
            return centres
        extent = _extent(centres)
        if np.isinf(to_ends).all():  # there is no other cut, so only a rim ends it
            count = max(RING_DOWELS, round(extent / DOWEL_SPACING))
        else:
            count = max(2, round(extent / DOWEL_SPACING))
            centres = centres[to_ends >= min(FROM_ENDS * extent, np.median(to_ends))]

        centres = centres[np.argsort(-norm(centres - centres.mean(axis=0)))]
        chosen = centres[farthest_points(centres, min(count, len(centres)))]
        gaps = [
            norm(chosen[:k] - each).min(initial=np.inf) for k, each in enumerate(chosen)
        ]
        return chosen[np.array(gaps) > LEAST_APART * length]

    def _boss(self, dowel: Dowel) -> Manifold:
        radius = self._radius(dowel.diameter)
        half = (dowel.length / 2 + self.printer.play + self.printer.skin) * dowel.axis
        ring = circle(dowel.axis, radius, 2 * RING_POINTS)
        body = dowel.centre + np.vstack([ring - half, ring + half])

        longer = half + TAPER * radius * dowel.axis
        skirt = dowel.centre + np.vstack([TAPER * ring - longer, TAPER * ring + longer])
        feet, normals = self.former.surface.closest(skirt)
        depth = self.former.wall.back - self.former.blank.wall / 4
        return hull(np.vstack([body, feet - depth * normals]))
