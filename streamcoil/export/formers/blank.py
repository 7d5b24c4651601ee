"""The dimensions that all of a coil's formers share, and the cuts for its wire.

Across a former, from the outside in:

    outer face         `lip` above the winding surface
    winding surface    where the wire's centre lies
    groove's floor     `radius` below it, which is `groove_depth` below the face
    inner face         `back` below it, which is `wall` below the floor
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.extrusion import groove, tube
from streamcoil.export.stretches import turns_on
from streamcoil.geometry import polyline
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.proximity import Segments
from streamcoil.geometry.solids import opening, union
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.wire import ON_SURFACE, Stretch
from streamcoil.support.arrays import Array, norm

# The indices of a closed coil's wound surfaces.
TARGET = 0
RETURN = 1

# A hole is this many times as wide as the wire, and more by twice the clearance, so
# that the wire can be threaded through.
HOLE_WIDENING = 1.5
# The wire's radius over the most by which a flat facet may miss a curved face.
SAGS_PER_RADIUS = 10
# The second layer rests on the outer face at most. Below this share of that height, the
# wire is still climbing.
RAMP_SHARE = 0.98
# Segments are searched by their middles, so long ones are cut into pieces of the
# smallest surface's size over this.
SEARCH_STEPS_PER_SIZE = 40


@dataclass(frozen=True, eq=False)
class Blank:
    """What a former is cut from and to. Lengths are in m.

    Wherever a method takes a `surface`, that is an index into `layout.wound`.

    Attributes:
        layout: The coil's surfaces and ports.
        stretches: Those of its wire.
        radius: Of the wire.
        wall: The thickness under the grooves.
        groove_depth: From the outer face to a groove's floor.
        clearance: How much wider a groove is than the wire, and a socket than its pin.
        visitors: The jumpers and leads of other coils, which need holes too.
    """

    layout: Layout
    stretches: list[Stretch]
    radius: float
    wall: float
    groove_depth: float
    clearance: float
    visitors: tuple[Stretch, ...] = ()

    @property
    def lip(self) -> float:
        """The height of the outer face above the winding surface."""
        return self.groove_depth - self.radius

    @property
    def back(self) -> float:
        """The depth of the inner face below the winding surface."""
        return self.radius + self.wall

    @property
    def groove_width(self) -> float:
        """Between a groove's two sides."""
        return 2 * self.radius + self.clearance

    @property
    def hole_radius(self) -> float:
        """Of the holes for jumpers and the lead."""
        return HOLE_WIDENING * self.radius + self.clearance

    @property
    def sag(self) -> float:
        """How far a flat facet may fall short of a curved face."""
        return self.radius / SAGS_PER_RADIUS

    @property
    def shapes(self) -> list[Surface]:
        """The wound surfaces."""
        return [shape for _, shape in self.layout.wound]

    @property
    def bridges(self) -> list[Stretch]:
        """The stretches that pass over turns."""
        return [stretch for stretch in self.stretches if stretch.part == "bridge"]

    def turns(self, surface: int) -> list[Array]:
        """The paths (n, 3) of the lowest layer on one surface, which has grooves."""
        return turns_on(self.stretches, surface)

    def upper_turns(self, surface: int) -> list[Array]:
        """The paths (n, 3) of all other layers."""
        return [
            stretch.points
            for stretch in self.stretches
            if stretch.layer and stretch.surface == surface
        ]

    def ramps(self, surface: int) -> Manifold:
        """What is cut away where the wire climbs from a groove to the next layer."""
        shape = self.shapes[surface]
        tubes = []
        for path in turns_on(self.stretches, surface, layer=1):
            is_low = shape.signed_distance(path) < RAMP_SHARE * (self.lip + self.radius)
            pieces = polyline.chosen_pieces(path, is_low[:-1] | is_low[1:])
            tubes += [tube(piece, self.groove_width / 2) for piece in pieces]
        return union(tubes)

    def grooves(self, surface: int, paths: list[Array]) -> Manifold:
        """What is cut away to seat the wire along paths (n, 3) on one surface."""
        shape = self.shapes[surface]
        return union(
            groove(path, shape, self.radius, self.groove_width, self.lip)
            for path in paths
        )

    @cached_property
    def holes(self) -> Manifold:
        """What is cut away for the jumpers, the lead and the bridges."""
        tubes = []
        for part, points, *_ in self._connections:
            # A bridge is laid in from above like a turn, and need not be threaded.
            radius = self.groove_width / 2 if part == "bridge" else self.hole_radius
            tubes.append(tube(points, radius))
        return union(tubes)

    @cached_property
    def ports(self) -> Manifold:
        """What is cut away for the ports, to well beyond every former."""
        beyond = max(
            norm(shape.centre) + 2 * shape.bounding_radius for shape in self.shapes
        )
        return union(
            opening(port, float(beyond + norm(port.position)))
            for port in self.layout.ports
        )

    def distance_to_openings(self, points: Array) -> Array:
        """(n,) from points (n, 3) to the nearest port or hole; negative inside."""
        to_ports = self.layout.port_clearance(points)
        to_holes = self._connection_segments.distance(points) - self.hole_radius
        return np.minimum(to_ports, to_holes)

    def segments(self, paths: list[Array]) -> Segments:
        """Paths (n, 3), prepared for finding distances to them."""
        size = min(shape.size for shape in self.shapes)
        step = size / SEARCH_STEPS_PER_SIZE
        return Segments.of([polyline.subdivided(path, step) for path in paths])

    @property
    def _connections(self) -> list[Stretch]:
        """The jumpers, the lead and the bridges."""
        own = [each for each in self.stretches if each.part not in ON_SURFACE]
        return own + list(self.visitors)

    @cached_property
    def _connection_segments(self) -> Segments:
        return self.segments([stretch.points for stretch in self._connections])
