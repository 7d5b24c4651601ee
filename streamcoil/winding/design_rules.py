"""What the wire must keep to, while it is laid, joined and tuned."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.cover import is_exposed
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.proximity import Segments
from streamcoil.geometry.rounding import Rounded
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.conductor import PAIR_GAP, Conductor
from streamcoil.model.trace import Trace
from streamcoil.support.arrays import Array, norm
from streamcoil.winding.track import Track

STEPS_PER_BEND_RADIUS = 3  # so that the polygon of a tight bend still looks round
MOST_REFINEMENT = 4  # of the step, for the sake of a small bend radius

# Bending within a surface may always take this share of the squared limit, even where
# the surface's own curvature uses all of it.
LEAST_SQUARED_SHARE = 0.1

# The heights at which a bridge is tried, in layers: bridges that have to cross lie one
# above another.
BRIDGE_LAYERS = (1, 2, 3)

# In spacings. Two printed bridges run this far apart, so that their polygons keep the
# gap in a bend. And a trace bends no more tightly than leaves the gap inside a U-turn.
PRINTED_PAIR_GAP = 1.05
PRINTED_BEND_RADIUS = 0.6

STEPS_PER_RIM_SEGMENT = 4  # rims are straight between their vertices
RIM_SEARCHES_PER_SIZE = 10  # a rim beyond a tenth of the surface's size is not near


@dataclass(frozen=True)
class SmoothnessLimits:
    """How far tuning may change the look of a winding, and how long it should try.

    Attributes:
        bending: The total bending may grow by this factor.
        bunching: Turns resist coming nearer than this share of their untuned distance.
        waviness: Changes of curvature up to this many times the winding's median
            curvature are cheap, as are those within the surface's own.
        persistence: A short winding gets this many times the usual patience.
        sliding: Crowded turns may move as if they had this many spacings of clearance,
            as long as their neighbours move with them.
        steps_per_size: The wire's segments in one size of its surface.
    """

    bending: float
    bunching: float
    waviness: float
    persistence: int
    sliding: float
    steps_per_size: int


# A helix should stay even, and bend no more than its surface does.
HELICAL = SmoothnessLimits(
    bending=1.08, bunching=0.45, waviness=0, persistence=1, sliding=0, steps_per_size=50
)
# For one that those limits leave poor. Round a port or on a flat end, the turns are
# uneven from the start, and only further bends make up for that.
BOLD = replace(HELICAL, bending=1.2, bunching=0.0, waviness=2, persistence=2)
# A fitted pattern is wavy and uneven anyway, and it gains in fits and starts.
FITTED = SmoothnessLimits(
    bending=1.25,
    bunching=0.0,
    waviness=2,
    persistence=2,
    sliding=0.4,
    steps_per_size=36,
)


@dataclass(frozen=True, eq=False)
class DesignRules:
    """The conductor's own limits, and those that the layout adds."""

    layout: Layout
    conductor: Conductor
    smoothness: SmoothnessLimits

    @property
    def cut(self) -> float:
        """The length of wire, in m, that is taken out where a pair leaves a surface."""
        conductor = self.conductor
        return PAIR_GAP * (conductor.spacing + 2 * conductor.bulge)

    @property
    def is_printed(self) -> bool:
        """Whether the surfaces are circuit boards, with one layer for all bridges."""
        return isinstance(self.conductor, Trace)

    @property
    def bridge_heights(self) -> list[float]:
        """In m, those at which a bridge is tried, in turn."""
        layers = BRIDGE_LAYERS[:1] if self.is_printed else BRIDGE_LAYERS
        return [layer * self.conductor.layer_height for layer in layers]

    def bridge_heights_over(self, points: Array) -> list[float]:
        """The same for a bridge over points (n, 3) m, which may lie in a slit."""
        if is_exposed(points, self.layout).all():
            return self.bridge_heights
        return [self.layout.slit / 2]

    @property
    def bridge_gap(self) -> float:
        """Between the axes of two bridges that run abreast, in m."""
        conductor = self.conductor
        if self.is_printed:
            return PRINTED_PAIR_GAP * conductor.spacing
        return conductor.pair_gap

    def step(self, surface: Surface) -> float:
        """The length of the wire's segments on a surface, in m."""
        usual = surface.size / self.smoothness.steps_per_size
        if not self.conductor.bend_radius:
            return usual
        fine = self.conductor.bend_radius / STEPS_PER_BEND_RADIUS
        return float(np.clip(fine, usual / MOST_REFINEMENT, usual))

    def most_curvature(self, surface: Surface) -> float:
        """The limit on bending within a surface, in 1/m."""
        limit = self._most_curvature_of_wire(surface)
        if self.is_printed:
            return min(limit, 1 / (PRINTED_BEND_RADIUS * self.conductor.spacing))
        return limit

    def curvature_limits(self, track: Track) -> Array:
        """(n,) 1/m, the same at each station. It is less on a rounded edge."""
        limits = np.full(len(track.stations), self.most_curvature(track.surface))
        radius = self.conductor.bend_radius
        if not (radius and isinstance(track.surface, Rounded)):
            return limits
        remaining = radius**-2 - track.normal_curvature**2
        on_edges = np.sqrt(np.maximum(remaining, LEAST_SQUARED_SHARE * radius**-2))
        return np.minimum(limits, on_edges)

    def _most_curvature_of_wire(self, surface: Surface) -> float:
        radius = self.conductor.bend_radius
        if not radius:
            # A radian at each vertex: beyond that, a bend is a kink.
            return 1 / self.step(surface)
        # The surface's own curvature uses up part of what is allowed.
        remaining = radius**-2 - surface.size**-2
        return float(np.sqrt(max(remaining, LEAST_SQUARED_SHARE * radius**-2)))

    @cached_property
    def _longest_step(self) -> float:
        return max(self.step(surface) for _, surface in self.layout.wound)

    @cached_property
    def _rims(self) -> Segments | None:
        rims = [
            polyline.subdivided(ends, self.step(surface) * STEPS_PER_RIM_SEGMENT)
            for _, surface in self.layout.wound
            for ends in surface.rim
        ]
        return Segments.of(rims) if rims else None

    @cached_property
    def _piercings(self) -> list[tuple[Array, float]]:
        """Where other coils' wires pass through the surfaces, and their radii in m."""
        company = self.layout.company
        if company is None or not company.wires:
            return []
        surfaces = [surface for _, surface in self.layout.wound]
        radius = self.conductor.width / 2
        centres, distances = company.piercings(surfaces, radius)
        # Such a wire is thin enough to pass between two stations, through their chord.
        radii = np.hypot(distances, self._longest_step / 2) - radius
        return list(zip(centres, radii, strict=True))

    def clearance(self, points: Array, surface: Surface | None = None) -> Array:
        """(n,) m from wire at points (n, 3) to a port, another coil or a near rim.

        It allows for the straight steps on that `surface`, or else on any.
        """
        step = self.step(surface) if surface else self._longest_step
        distance = self.layout.port_clearance(points, step)
        for centre, radius in self._piercings:
            distance = np.minimum(distance, norm(points - centre) - radius)
        if self._rims:
            size = max(each.size for _, each in self.layout.wound)
            far = size / RIM_SEARCHES_PER_SIZE + self.cut
            distance = np.minimum(distance, self._rims.distance(points, far))
        return distance - self.conductor.width / 2
