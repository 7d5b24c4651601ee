"""All that a spacer or a boss has to keep clear of."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from streamcoil.export.kit.cuts import Cut, cells_of
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.spacers import Spacer, wall_of
from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.wire import ON_SURFACE
from streamcoil.support.arrays import Array, norm

# A bar keeps this many wire radii from a jumper or the lead, and more from a bridge,
# which has a ramp under it.
FROM_LOOSE_WIRE = 2
FROM_BRIDGES = 10
# In widths, so that a spacer's pin leaves room for the dowels. A post has no choice.
FROM_CUTS = 1.8
STEPS_PER_WIDTH = 4  # at which a bar is tested along its length
APART_IN_WIDTHS = 1.5  # between the ends of two bars, whose pins might share a former


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The formers with their wires, ports and cuts; the shields, regions and bars."""

    formers: list[Former]
    shields: tuple[Shield, ...]
    regions: list[Surface]
    cuts: dict[Former, Cut | None]
    spacers: list[Spacer] = field(default_factory=list)

    def admit(self, spacer: Spacer) -> bool:
        """Whether a bar touches nothing but what it stands on."""
        step = spacer.width / STEPS_PER_WIDTH
        starts, ends = spacer.outline
        axis = polyline.resample(spacer.outline.mean(axis=1), step)
        shares = np.linspace(0, 1, len(axis))[:, None, None]
        edges = (starts + shares * (ends - starts)).reshape(-1, 3)

        for end in spacer.ends if len(spacer.ends) == 2 else ():
            cut = self.cuts.get(end.holder) if isinstance(end.holder, Former) else None
            if cells_of(cut, end.site.points[None])[1] < FROM_CUTS * spacer.width:
                return False

        to_corner = spacer.width / np.sqrt(2)
        if self.to_wires_and_ports(axis).min() < to_corner:
            return False
        if min(each.signed_distance(edges).min() for each in self.regions) < 0:
            return False
        if not all(self._is_clear_of(shield, spacer, axis) for shield in self.shields):
            return False

        for other in self.spacers:
            between = other.outline.mean(axis=1)[:, None] - axis[[0, -1]]
            if norm(between).min() < APART_IN_WIDTHS * max(spacer.width, other.width):
                return False
        solids = [each.solid for each in self.spacers]
        solids += [
            each.body
            for each in self.formers
            if each.is_bobbin or each.wall.distance(axis).min() < spacer.width
        ]
        return all((spacer.solid ^ solid).is_empty() for solid in solids)

    def room(self, former: Former, points: Array) -> Array:
        """(n,) m from points (n, 3) m behind a former to anything else."""
        distances = [self.to_wires_and_ports(points)]
        distances += [each.signed_distance(points) for each in self.regions]
        distances += [each.distance(points) for each in self.shields]
        for other in self.formers:
            if other is not former:
                proud = other.upper_points[:, 3].max(initial=0)
                distances.append(other.wall.distance(points) - proud)
        for spacer in self.spacers:
            axis = Segments.of([spacer.outline.mean(axis=1)])
            distances.append(axis.distance(points) - spacer.width)
        return np.min(distances, axis=0)

    def _is_clear_of(self, shield: Shield, spacer: Spacer, axis: Array) -> bool:
        if shield in spacer.holders():
            return shield.hole_clearance(axis[-1:])[0] > spacer.width
        return wall_of(shield).distance(axis).min() > spacer.width / np.sqrt(2)

    def to_wires_and_ports(self, points: Array) -> Array:
        """(n,) m from points (n, 3) m, less the margins that loose wire needs."""
        distances = [wires.distance(points) - margin for wires, margin in self._wires]
        distances += [each.blank.layout.port_clearance(points) for each in self._firsts]
        return np.min(distances, axis=0)

    @cached_property
    def _firsts(self) -> list[Former]:
        """One former of each coil."""
        return list({each.coil: each for each in self.formers}.values())

    @cached_property
    def _wires(self) -> list[tuple[Segments, float]]:
        """Those that lie in no groove, each with the distance in m to keep from it."""
        wires = []
        for former in self._firsts:
            blank = former.blank
            loose = [each for each in blank.stretches if each.part not in ON_SURFACE]
            for is_bridge, radii in ((False, FROM_LOOSE_WIRE), (True, FROM_BRIDGES)):
                paths = [
                    each.points
                    for each in loose
                    if (each.part == "bridge") == is_bridge
                ]
                if paths:
                    wires.append((former.segments(paths), radii * blank.radius))
        return wires
