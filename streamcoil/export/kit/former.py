"""One of a kit's formers, before it is grooved and cut into pieces."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.blank import Blank
from streamcoil.export.kit.walls import Wall
from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments
from streamcoil.geometry.solids import mesh_of
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.wire import ON_SURFACE
from streamcoil.support.arrays import Array

# Segments are searched by their middles, so long ones are cut to this share of a
# former's bounding radius.
SEARCH_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Former:
    """What carries the wire of one winding surface.

    Attributes:
        name: As it stands in a sentence, such as "the Target" or "surface 2 of x".
        coil: The name of its coil in a set, or else "".
        blank: Its dimensions, and its coil's wire.
        index: That of its surface in the blank.
        wall: Where its material lies, but for a bobbin's flanges.
        body: The same as a solid, with its ports and flanges.
        is_of_panels: Whether it is cut from sheet, and not printed.
    """

    name: str
    coil: str
    blank: Blank
    index: int
    wall: Wall
    body: Manifold
    is_of_panels: bool = False

    @property
    def surface(self) -> Surface:
        """That of the wire."""
        return self.wall.surface

    @property
    def is_bobbin(self) -> bool:
        """Whether it is one of a classical coil."""
        return self.blank.layout.turns is not None

    @cached_property
    def turns(self) -> list[Array]:
        """The paths (n, 3) m of the wire that lies in its grooves."""
        return self.blank.turns(self.index)

    @cached_property
    def bridges(self) -> list[Array]:
        """The paths (n, 3) m that pass over those."""
        bridges = self.blank.bridges
        return [each.points for each in bridges if each.surface == self.index]

    @cached_property
    def grooves(self) -> Segments:
        """The `turns`, prepared for finding distances to them."""
        return self.segments(self.turns)

    @cached_property
    def upper_points(self) -> Array:
        """(n, 4) m, all along any upper layers and flanges: the feet, and the tops."""
        step = SEARCH_STEP * self.surface.bounding_radius
        upper = self.blank.upper_turns(self.index)
        turns = [polyline.subdivided(path, step) for path in upper]
        flanges = mesh_of(self.body)[0] if self.is_bobbin else np.zeros((0, 3))
        points = np.vstack([*turns, flanges])
        if not len(points):
            return np.zeros((0, 4))

        feet, _, tops, _ = self.wall.offsets(points)
        tops[: len(points) - len(flanges)] += self.blank.radius
        return np.column_stack([feet, tops])[tops > self.wall.front + self.blank.sag]

    def passed(self, reach: float, bridges: bool = True) -> Blank:
        """Its blank, with only those jumpers and leads that come within `reach` m.

        Their holes are far quicker to cut than those of the whole wire.
        """
        blank = self.blank
        turns = [each for each in blank.stretches if each.part in ON_SURFACE]
        near = []
        step = max(self.wall.thickness, reach)
        for stretch in (*blank.stretches, *blank.visitors):
            if stretch.part in ON_SURFACE or (stretch.part == "bridge" and not bridges):
                continue
            path = polyline.subdivided(stretch.points, step)
            to_ends = self.wall.distance(path)
            to_middles = (
                to_ends[1:] + to_ends[:-1] - polyline.segment_lengths(path)
            ) / 2
            pieces = polyline.chosen_pieces(
                path, to_middles < reach + blank.hole_radius
            )
            near += [stretch._replace(points=piece) for piece in pieces]
        return replace(blank, stretches=turns + near, visitors=())

    def segments(self, paths: list[Array]) -> Segments:
        """Paths (n, 3) m near this former, prepared likewise."""
        step = SEARCH_STEP * self.surface.bounding_radius
        return Segments.of([polyline.subdivided(path, step) for path in paths])
