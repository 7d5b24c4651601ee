"""Where everything stands: the winding surfaces, the region, the ports, shields."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np

from streamcoil.geometry.company import Company
from streamcoil.geometry.nearest import farthest_points
from streamcoil.geometry.ports import Port, clearance_from
from streamcoil.geometry.shields.environment import Shields
from streamcoil.geometry.shields.null_field import margin_of
from streamcoil.geometry.shields.shield import Shield, within_reach
from streamcoil.geometry.surfaces import Ellipsoid, Surface
from streamcoil.magnetics.environment import FREE_SPACE, Environment
from streamcoil.support.arrays import Array, norm, sphere_points

__all__ = ["CoilKind", "Layout", "Port"]

# Leakage is taken on a sphere of this many times the winding's bounding radius.
LEAKAGE_RADIUS = 2

# Enough points to tell a shield's mesh where the coil is near.
WINDING_SAMPLES = 4000
REGION_SAMPLES = 300

# Wire near the region multiplies its field points by up to this, which bounds the cost.
MOST_POINTS_FACTOR = 3
# Leakage varies over lengths like the distance to the wire. A fit that asks for the
# usual number of points outside gets them at most this share of that distance apart,
# up to a limit on their number. Other counts grow in proportion.
USUAL_OUTSIDE_POINTS = 200
OUTSIDE_STEP = 0.7
MOST_OUTSIDE_FACTOR = 5
# Wire counts as no nearer than the region's size over this, so that one close spot
# cannot draw all the points to itself.
SIZE_PER_LEAST_DISTANCE = 10
# While the wanted density varies by less than this factor, even points serve.
NEARLY_EVEN = 1.2
# Candidates for each field point, from which they are picked by density.
CANDIDATES_PER_POINT = 4
# Candidates move at random by the region's size over this, so that no two sets of
# points share even a corner.
SIZE_PER_JITTER = 1e3


class CoilKind(Enum):
    """How the winding is found."""

    CLOSED = "closed"  # exactly, on a Target in its Return
    OPEN = "open"  # by a fit, on surfaces that need not enclose the region
    CLASSICAL = "classical"  # as coaxial rings


@dataclass(frozen=True, eq=False)
class Layout:
    """The surfaces of a coil, which it offers as `coil.layout`.

    They are a Target in its Return, or open surfaces, or a classical coil's region
    alone; `kind` says which.

    Attributes:
        region: The closed surface round the volume in which the field is wanted.
        target: The inner closed surface that carries wire, if there is one.
        outer: The wound Return or the shield's wall, if there is either.
        boundary: What `outer` is: "wound", "shield", or "open" for none.
        surfaces: The `[[surface]]` tables, on which a winding is fitted.
        outside: Where the field should vanish, if there is no Return.
        ports: The openings that are kept free of wire.
        notes: Sentences on how mesh files were understood, for the report.
        listed_shields: Those of the `[[shield]]` tables.
        refinement: Divides the length of the edges in the shields' mesh.
        turns: (n, 3) m, points of a classical coil's turns, which lie on no surface.
        return_volumes: If the Target shares walls with its Return, the closed surfaces
            of the space between the two. They are wound in place of `outer`.
        slit: In m, between the Target and those. It is 0 unless walls are shared.
        company: While a coil of a set is designed, the others. It is not saved.

    Example:
        >>> layout = Layout(
        ...     region=Ellipsoid(radii=np.full(3, 0.04)),
        ...     target=Ellipsoid(radii=np.full(3, 0.1)),
        ...     outer=Ellipsoid(radii=np.full(3, 0.15)),
        ...     boundary="wound",
        ... )
        >>> [part for part, surface in layout.wound]
        ['target', 'return']
        >>> points, normals = layout.region.sample(500)
        >>> layout.target.signed_distance(points).max().round(6).item()
        -0.06
    """

    region: Surface
    target: Surface | None = None
    outer: Surface | None = None
    boundary: str = "open"
    surfaces: tuple[Surface, ...] = ()
    outside: Surface | None = None
    ports: tuple[Port, ...] = ()
    notes: tuple[str, ...] = ()
    listed_shields: tuple[Shield, ...] = ()
    refinement: float = 1.0
    turns: Array | None = None
    return_volumes: tuple[Surface, ...] = ()
    slit: float = 0.0
    company: Company | None = None

    @classmethod
    def classical(
        cls,
        region: Surface,
        turns: Array,
        shields: tuple[Shield, ...] = (),
        refinement: float = 1.0,
    ) -> "Layout":
        """For rings about the z axis, whose turns run through points (n, 3) m."""
        layout = cls(region, listed_shields=shields, refinement=refinement, turns=turns)
        if layout.is_sealed:
            return layout
        return replace(layout, outside=_sphere_round(np.zeros(3), turns, shields))

    @property
    def kind(self) -> CoilKind:
        """How the winding is found."""
        if self.target:
            return CoilKind.CLOSED
        return CoilKind.OPEN if self.surfaces else CoilKind.CLASSICAL

    @property
    def wound(self) -> list[tuple[str, Surface]]:
        """The surfaces that carry wire, each after the name of its part of the wire."""
        wound = []
        if self.target:
            wound.append(("target", self.target))
        if self.slit:
            wound += [("return", volume) for volume in self.return_volumes]
        elif self.outer and self.boundary == "wound":
            wound.append(("return", self.outer))
        return wound + [("surface", surface) for surface in self.surfaces]

    @property
    def size(self) -> float:
        """In m, the `Surface.size` of the Target or of the largest open surface."""
        return max(surface.size for part, surface in self.wound if part != "return")

    @property
    def shield(self) -> Surface | None:
        """The inner face of the Return's shield, if its `boundary` is one."""
        return self.outer if self.boundary == "shield" else None

    @cached_property
    def shields(self) -> tuple[Shield, ...]:
        """All walls of magnetic metal: the Return's `shield`, and the listed ones."""
        own = (Shield(self.shield),) if self.shield else ()
        return own + self.listed_shields

    @property
    def is_sealed(self) -> bool:
        """Whether a closed, ideal shield keeps all the field in."""
        perfect = [shield for shield in self.shields if shield.is_perfect]
        return any(shield.surface.encloses(self.region) for shield in perfect)

    @cached_property
    def environment(self) -> Environment:
        """What answers the field of the currents: free space, or the shields."""
        if not self.shields:
            return FREE_SPACE
        region = self.region.outline(REGION_SAMPLES)
        shields = within_reach(self.shields, region[0])
        return Shields(shields, self.winding_points, region, self.refinement)

    @cached_property
    def winding_points(self) -> Array:
        """(n, 3) m, all over the places where turns may lie."""
        if self.turns is not None:
            return self.turns[:: len(self.turns) // WINDING_SAMPLES + 1]
        count = WINDING_SAMPLES // max(len(self.wound), 1)
        outlines = [surface.outline(count) for _, surface in self.wound]
        return np.vstack([np.zeros((0, 3)), *outlines])

    @cached_property
    def surroundings(self) -> Ellipsoid:
        """A sphere round the shields and the coil, on which their leakage is taken."""
        return _sphere_round(self.region.centre, self.winding_points, self.shields)

    @property
    def wall_margin(self) -> float:
        """In m, the depth in its `shield` from which tuning is precise; else 0."""
        return margin_of(self.shield) if self.shield else 0.0

    def region_points(self, count: int) -> Array:
        """Field points on the region's surface, for a coil with wound surfaces.

        The error varies over lengths like the distance to the wire, so the points
        gather where that is small, and at corners.

        Args:
            count: How many if the wire is far from the region. If it is near, there
                are up to three times as many.

        Returns:
            (n, 3) m.
        """
        region = self.region
        even, _ = region.sample(count)
        density = self._point_density(even)
        factor = np.clip(density.mean() * region.size**2, 1, MOST_POINTS_FACTOR)
        wanted = int(count * factor)

        is_sphere = isinstance(region, Ellipsoid) and region.is_sphere
        if is_sphere and density.max() < NEARLY_EVEN * density.min():
            points, _ = region.sample(wanted)
            return points

        candidates = region.outline(CANDIDATES_PER_POINT * wanted)
        random = np.random.default_rng(count)
        jitter = random.normal(0, region.size / SIZE_PER_JITTER, candidates.shape)
        candidates = region.project(candidates + jitter)
        chosen = farthest_points(candidates, wanted, self._point_density(candidates))
        return candidates[chosen]

    def _point_density(self, points: Array) -> Array:
        """(n,) 1/m²: the inverse square of the distance to the wound surfaces."""
        distances = [abs(surface.signed_distance(points)) for _, surface in self.wound]
        nearest = np.min(distances, axis=0)
        least = self.region.size / SIZE_PER_LEAST_DISTANCE
        return np.maximum(nearest, least) ** -2

    @cached_property
    def leakage_surface(self) -> Surface | None:
        """Where no field is wanted: a sphere round a wound Return, or `outside`."""
        if self.outer and self.boundary == "wound":
            return Ellipsoid(
                radii=np.full(3, LEAKAGE_RADIUS * self.outer.bounding_radius),
                position=self.outer.centre,
                rotation=self.outer.rotation,
            )
        return self.outside

    @property
    def leakage_is_bare(self) -> bool:
        """Whether the leakage is the wire's own, as if there were no shields.

        So it is for a wound Return, whose job is to keep the field from the metal.
        """
        return self.boundary == "wound"

    def leakage_points(self, count: int) -> Array:
        """Field points on the `leakage_surface`.

        Args:
            count: About how many.

        Returns:
            (n, 3) m, with no rows if there is no such surface.
        """
        surface = self.leakage_surface
        if surface is None:
            return np.zeros((0, 3))
        if self.kind is CoilKind.OPEN:
            return self._outside_points(surface, count)

        assert isinstance(surface, Ellipsoid)
        directions = sphere_points(count)
        if self.kind is CoilKind.CLASSICAL:  # rings leak most along their axis
            directions = np.vstack([directions, [0, 0, 1], [0, 0, -1]])
        return surface.to_world(surface.radii * directions)

    def _outside_points(self, outside: Surface, count: int) -> Array:
        """At least `count`, and closer together where the wire is near."""
        even, _ = outside.sample(count)
        needed = self._point_density(even).mean() * outside.area / OUTSIDE_STEP**2
        factor = np.clip(needed / USUAL_OUTSIDE_POINTS, 1, MOST_OUTSIDE_FACTOR)
        return outside.graded_outline(int(count * factor), self._point_density)

    def port_clearance(self, points: Array, chord: float = 0.0) -> Array:
        """How far points lie from the nearest port.

        Args:
            points: (n, 3) m.
            chord: If they are joined by straight lines this long, in m, the ports
                count as so much wider that those lines keep clear too.

        Returns:
            (n,) m: negative inside a port, and infinite if there is none.
        """
        return clearance_from(self.ports, points, chord)

    def clearance(self, points: Array) -> Array:
        """(n,) m from points (n, 3) m to the nearest port, or wire of another coil."""
        to_ports = self.port_clearance(points)
        if self.company is None or not self.company.wires:
            return to_ports
        return np.minimum(to_ports, self.company.clearance(points))

    def among(self, company: Company) -> "Layout":
        """The same layout beside other coils, with its shields as they are solved."""
        layout = replace(self, company=company)
        vars(layout).update(shields=self.shields, environment=self.environment)
        return layout

    def idle_ports(self) -> dict[int, float]:
        """The ports that meet no wound surface, and so make no opening in one.

        Returns:
            For the index in `ports` of each, the least distance in m from its ray to a
            wound surface. That is more than its radius.

        Example:
            >>> beam = Port(np.array([0.13, 0, -1]), np.array([0, 0, 1]), radius=0.01)
            >>> layout = Layout(
            ...     region=Ellipsoid(radii=np.full(3, 0.04)),
            ...     target=Ellipsoid(radii=np.full(3, 0.1)),
            ...     ports=(beam,),
            ... )
            >>> round(layout.idle_ports()[0], 4)
            0.03
        """
        idle = {}
        for index, port in enumerate(self.ports):
            misses = [port.misses_by(surface) for _, surface in self.wound]
            if misses and all(misses):
                idle[index] = min(filter(None, misses))
        return idle


def _sphere_round(centre: Array, turns: Array, shields: Sequence[Shield]) -> Ellipsoid:
    """At LEAKAGE_RADIUS times the farthest of the turns (n, 3) m and the shields."""
    walls = [shield.surface.triangulation()[0] for shield in shields]
    farthest = norm(np.vstack([turns, *walls]) - centre).max()
    return Ellipsoid(radii=np.full(3, LEAKAGE_RADIUS * farthest), position=centre)
