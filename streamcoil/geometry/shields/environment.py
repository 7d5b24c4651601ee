"""Shields as the environment of a coil.

The boundary-element method gives the field anywhere. Fits and tuning have too many
sources for that, and use sensors: those of the null-field method inside one closed
ideal wall, and fitted ones otherwise.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.shields.field import ShieldedField
from streamcoil.geometry.shields.mesh import mesh_walls
from streamcoil.geometry.shields.null_field import margin_of, null_field
from streamcoil.geometry.shields.sensors import sensors_and_checks
from streamcoil.geometry.shields.shield import Shield, distance_to_metal
from streamcoil.magnetics.biot_savart import MU0, biot_savart
from streamcoil.magnetics.environment import (
    Environment,
    Motion,
    Observer,
    Source,
)
from streamcoil.magnetics.shields.equation import WallEquation
from streamcoil.magnetics.shields.loads import Loader
from streamcoil.magnetics.shields.null_field import NullField
from streamcoil.magnetics.shields.sensing import SensorFit
from streamcoil.magnetics.shields.walls import Walls
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import millimetres
from streamcoil.support.reuse import Recent, Value

# The null-field method is the better one beyond this many of its margins from the wall.
NULL_FIELD_MARGINS = 2
# Turns nearer the metal than this many of its mesh's edges get too low an inductance.
NEAR_IN_EDGES = 0.4
RIPPLING_GAP = 1.2  # from this many edges away, the metal does not feel separate turns
TURN_SAMPLES = 500  # enough to find how near they come

# Of the coil's extent. It balances curvature against the noise of the integration.
DIFFERENCE_STEP = 1e-3
# A design asks about the same few circuits and sets of points again and again.
REMEMBERED = 4
# They serve again if only the field or the winding changes, but can take a gigabyte.
SOLVED: Recent[dict[str, Any]] = Recent(1)


@dataclass(frozen=True, eq=False)
class Shields(Environment):
    """Thin walls of magnetic metal. No closed one parts the wire from the region.

    Attributes:
        shields: At least one, none of which lies beyond a perfect one.
        winding: (k, 3) m, points all over the places of the turns.
        region: (r, 3) m, points all over the region.
        refinement: Divides the length of the mesh's edges.
    """

    shields: tuple[Shield, ...]
    winding: Array
    region: Array
    refinement: float = 1.0

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Another process gets only the request, and solves it again when needed."""
        return Shields, (self.shields, self.winding, self.region, self.refinement)

    @cached_property
    def _solved(self) -> dict[str, Any]:
        """Shared with the shields of the last design, if they were just the same."""
        return SOLVED.get(self, dict)

    def _once(self, name: str, make: Callable[[], Value]) -> Value:
        if name not in self._solved:
            self._solved[name] = make()
        return self._solved[name]

    @cached_property
    def walls(self) -> Walls:
        """The mesh of all the shields."""
        mesh = partial(mesh_walls, self.shields, self._coil, self.refinement)
        return self._once("walls", mesh)

    @cached_property
    def equation(self) -> WallEquation:
        """From the loads of a source to the charge on the `walls`."""
        permeances = np.array([shield.permeance for shield in self.shields])
        return self._once("equation", lambda: WallEquation(self.walls, permeances))

    @cached_property
    def enclosure(self) -> Shield | None:
        """The closed, ideal wall round the coil, if there is that one and no other."""
        first, *others = self.shields
        is_alone = first.is_perfect and not others
        return first if is_alone and self._holds_the_coil(first) else None

    @cached_property
    def sensing(self) -> NullField | SensorFit:
        """The quick model, for sources near the winding and points near the region."""
        if self.enclosure:
            return self._once("null field", partial(null_field, self.enclosure.surface))
        return self.sensor_fit

    @cached_property
    def sensor_fit(self) -> SensorFit:
        """The quick model that gives the charge on the `walls`."""

        def fit() -> SensorFit:
            shields, walls = self.shields, self.walls
            places = sensors_and_checks(shields, walls, self._coil, self.refinement)
            return SensorFit(self.equation, *places)

        return self._once("sensor fit", fit)

    @property
    def source_count(self) -> int:
        return len(self.walls.vertices)

    @cached_property
    def sensors_are_exact(self) -> bool:
        return bool(self.enclosure and self._is_far_inside(self.region).all())

    def observer(self, points: Array) -> Observer:
        sensing = self.sensing

        def response(at_sensors: Array) -> Array:
            readings = sensing.readings(at_sensors)
            # For a few single sources, the fitted sensors' matrix would not repay.
            if readings.ndim == 1 and not self.enclosure:
                return sensing.added_field(readings, points)
            rows = readings @ self._response_matrix(points)
            return rows.reshape(*readings.shape[:-1], len(points), 3)

        return Observer(points, sensing.sensors, response)

    @cached_property
    def _response_matrix(self) -> Callable[[Array], Array]:
        return _remembering(self.sensing.response_matrix)

    def field_of(self, circuit: Array, current: float) -> ShieldedField:
        return ShieldedField(circuit, current, self)

    @cached_property
    def loads(self) -> Callable[[Array], Array]:
        """From a closed polyline (k, 3) m to its loads (n,) T m³ for one ampere."""
        loader = Loader(self.walls)
        step = float(np.median(self.walls.longest_sides)) / 2

        def loads(circuit: Array) -> Array:
            along = polyline.subdivided(circuit, step)
            return loader.loads(partial(biot_savart, circuit), along)

        return _remembering(loads)

    def added_inductance(self, circuit: Array) -> float:
        """The flux through the circuit of the charges that one ampere draws."""
        return float(self.coupling(self.loads(circuit)[None])[0, 0])

    def coupling(self, loads: Array) -> Array:
        """(k, k) H that the metal adds between circuits, from their `loads` (k, n)."""
        densities = np.array([self.equation.density(each) for each in loads])
        fluxes = -4 * np.pi / MU0 * densities @ loads.T
        return (fluxes + fluxes.T) / 2

    def movement_effects(
        self,
        observer: Observer,
        source: Source,
        moved_source: Callable[[Motion, Array], Array],
        motion: Motion,
    ) -> Iterator[Array]:
        # The shields move as one. They draw new charges, as if the currents had moved
        # the other way.
        centre = np.mean([shield.surface.centre for shield in self.shields], axis=0)
        change = moved_source(lambda arms: -motion(arms), centre)

        # They also carry the field of their present charges along, and turn it.
        sensing = self.sensing
        added = partial(sensing.added_field, sensing.readings(source(sensing.sensors)))
        points = observer.points
        farthest = norm(motion(self._coil - centre)).max()
        step = DIFFERENCE_STEP * np.ptp(self._coil, axis=0).max() / farthest
        shifts = step * motion(points - centre)
        carried = (added(points - shifts) - added(points + shifts)) / (2 * step)
        turned = motion(added(points)) - motion(np.zeros_like(points))

        change[:, : len(points)] = carried + turned
        yield observer.total(change)

    def permeability_effects(self, circuit: Array, points: Array) -> Iterator[Array]:
        for index, shield in enumerate(self.shields):
            if shield.permeability is not None:
                density = self.equation.density(self.loads(circuit))
                change = self.equation.softening(density, index)
                yield self.walls.field(change, points)[None]

    def is_reached(self, points: Array) -> Array:
        reached = np.ones(len(points), bool)
        for shield in self.shields:
            if shield.is_perfect:
                reached &= ~self.is_beyond(shield, points)
        return reached

    def is_beyond(self, shield: Shield, points: Array) -> Array:
        """(n,) whether a closed shield parts points (n, 3) m from the coil."""
        return shield.encloses(points) != self._holds_the_coil(shield)

    def is_deep(self, points: Array) -> Array:
        """(n,) which points (n, 3) m have their field from the null-field method."""
        # The two methods differ a little, so they should not meet in the region.
        if not self.sensors_are_exact:
            return np.zeros(len(points), bool)
        return self._is_far_inside(points)

    def _is_far_inside(self, points: Array) -> Array:
        assert self.enclosure
        wall = self.enclosure.surface
        return wall.signed_distance(points) < -NULL_FIELD_MARGINS * margin_of(wall)

    @property
    def edge_near_the_coil(self) -> float:
        """In m, the usual length of the mesh's edges where the winding is nearest."""
        return float(np.median(self._edges_near(self.winding)))

    @cached_property
    def beside_the_wire(self) -> dict[int, float]:
        """For the index of each shield that feels separate turns, its gap in edges."""
        distances = np.array([each.distance(self.winding) for each in self.shields])
        gaps = {}
        for index in np.unique(distances.argmin(axis=0)):
            gap = distances[index].min() / self.edge_near_the_coil
            if gap < RIPPLING_GAP:
                gaps[int(index)] = float(gap)
        return gaps

    def _edges_near(self, points: Array) -> Array:
        """(n,) m, the longest side of the triangle nearest to points (n, 3) m."""
        nearest, _ = self.walls.nearest(points)
        return self.walls.longest_sides[nearest]

    def field_is_rough(self, points: Array) -> bool:
        distances = distance_to_metal(self.shields, points)
        return bool((distances < self._edges_near(points)).any())

    def inductance_notes(self, turns: Array) -> Iterator[str]:
        samples = turns[:: len(turns) // TURN_SAMPLES + 1]
        gaps = distance_to_metal(self.shields, samples)
        if (gaps < NEAR_IN_EDGES * self._edges_near(samples)).any():
            yield (
                "The inductance is a lower bound: turns come within "
                f"{millimetres(gaps.min())} of a shield, which is finer than its mesh."
            )

    @cached_property
    def _coil(self) -> Array:
        return np.vstack([self.winding, self.region])

    def _holds_the_coil(self, shield: Shield) -> bool:
        return bool(shield.encloses(self.region[:1])[0])

    @cached_property
    def last_wall(self) -> tuple[int, WallEquation] | None:
        """The index of a closed shield with none beyond it, and its ideal equation."""
        for index, shield in enumerate(self.shields):
            others = self.walls.vertices[self.walls.shields != index]
            if shield.closed and not self.is_beyond(shield, others).any():
                return index, WallEquation(self.walls.of(index), np.array([np.inf]))
        return None


def _remembering(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """A function of points (n, 3), which keeps its last few answers."""

    @lru_cache(REMEMBERED)
    def of_bytes(coordinates: bytes) -> Array:
        return function(np.frombuffer(coordinates).reshape(-1, 3).copy())

    return lambda points: of_bytes(np.asarray(points, float).tobytes())
