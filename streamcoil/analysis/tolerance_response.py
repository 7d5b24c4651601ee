"""How the field answers small movements of the wire, to first order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from streamcoil import polyline
from streamcoil.analysis.tolerance_model import Formers, coil_size
from streamcoil.arrays import Array, dot, norm
from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.magnetics.inductance import stratified
from streamcoil.magnetics.sensitivity import dipole_fields
from streamcoil.result import Result

MOST_BUMPS = 800
BUMP_REACH = 2.5  # correlation lengths to each side


@dataclass(frozen=True, eq=False)
class Response:
    """Each method gives modes (k, p, 3): changes of B in tesla at `points`, with a shield's answer included."""

    result: Result
    formers: Formers
    points: Array  # (p, 3) m

    def misplacement(self, correlation_length: float) -> Array:
        """Modes whose sum, with standard normal weights, is the effect of a misplacement of 1 m rms per axis.

        Gaussian bumps, one correlation length apart along the wire, add up to that random displacement. Only the sum
        of their covariances matters, so on a long wire a spread of them stands for all.
        """
        margin = np.ceil(BUMP_REACH)
        total = np.ceil(self._arc[-1] / correlation_length) + 2 * margin
        bumps = np.arange(min(int(total), MOST_BUMPS))
        peaks = (np.floor(stratified(len(bumps)) * total) - margin) * correlation_length
        starts, ends = np.clip(peaks + correlation_length * np.array([[-BUMP_REACH], [BUMP_REACH]]), 0, self._arc[-1])
        count = int(np.ceil((ends - starts).max() / min(self._step, correlation_length / 2)))
        distances = np.linspace(starts, ends, count + 1)
        middles, steps = (rows.reshape(-1, 3) for rows in self._chords(distances))
        heights = np.exp(-(((polyline.midpoints(distances) - peaks) / correlation_length) ** 2)).reshape(-1, 1)
        heights *= (2 / np.pi) ** 0.25 * np.sqrt(total / len(bumps))
        return self._with_wall(
            np.vstack([self._moved(middles, steps, heights * axis, np.tile(bumps, count)) for axis in np.eye(3)])
        )

    def offsets(self) -> Array:
        """For 1 m along each axis, of each former but the first, and of a shield."""
        return self._rigid(lambda axis, arms: np.broadcast_to(axis, arms.shape))

    def tilts(self) -> Array:
        """For 1 rad about each axis, of the same."""
        return self._rigid(np.cross)

    def growth(self) -> Array:
        """One mode, for a strain of 1 of the whole winding about the region's centre."""
        middles, steps, _ = self._elements
        return self._with_wall(self._moved(middles, steps, middles - self.result.layout.region.centre))

    def _rigid(self, motion: Callable[[Array, Array], Array]) -> Array:
        """`motion(axis, arms)` gives the displacements (n, 3) of points at `arms` from a body's centre."""
        loose = self._elements[2] > 0
        middles, steps, owners = (rows[loose] for rows in self._elements)
        modes = [np.zeros((0, *self.points.shape))]
        for axis in np.eye(3) if loose.any() else ():
            shifts = motion(axis, middles - self.formers.centres[owners])
            modes.append(self._with_wall(self._moved(middles, steps, shifts, owners - 1)))
        if self.result.layout.shield:
            modes += [self._shield_moved(motion, axis) for axis in np.eye(3)]
        return np.vstack(modes)

    def _shield_moved(self, motion: Callable[[Array, Array], Array], axis: Array) -> Array:
        """The wall carries its charges along, and draws new ones as if the wire had moved the other way."""
        wall, shield = self.result.layout.wall, self.result.layout.shield
        assert wall and shield
        middles, steps, _ = self._elements
        fields = self._moved(middles, steps, -motion(axis, middles - shield.centre))
        shifts = motion(axis, wall.sites - shield.centre)
        small = 1e-6 * shield.size / norm(shifts).max()
        moved = replace(wall, sites=wall.sites + small * shifts).field(self._at_wall, self.points)
        fields[:, : len(self.points)] = (moved - self._from_wall) / small
        return self._with_wall(fields)

    def _moved(self, middles: Array, steps: Array, shifts: Array, columns: Array | None = None) -> Array:
        """The wire's own change of field at `points` and then at a wall's probes, summed by column."""
        wall = self.result.layout.wall
        at = np.vstack([self.points, wall.probes]) if wall else self.points
        columns = np.zeros(len(steps), int) if columns is None else columns
        moments = self.result.current * np.cross(shifts, steps)
        return dipole_fields(middles, moments, columns.reshape(-1, 1), np.ones((len(steps), 1)), at)

    def _with_wall(self, fields: Array) -> Array:
        wall, count = self.result.layout.wall, len(self.points)
        if not wall:
            return fields
        return fields[:, :count] + (dot(fields[:, count:], wall.normals) @ self._wall_response.T).reshape(-1, count, 3)

    @cached_property
    def _wall_response(self) -> Array:
        assert self.result.layout.wall
        return self.result.layout.wall.response(self.points)

    @cached_property
    def _at_wall(self) -> Array:
        assert self.result.layout.wall
        return biot_savart(self.result.wire.closed, self.result.layout.wall.probes, self.result.current)

    @cached_property
    def _from_wall(self) -> Array:
        assert self.result.layout.wall
        return self.result.layout.wall.field(self._at_wall, self.points)

    @cached_property
    def _arc(self) -> Array:
        return polyline.arc_length(self.result.wire.points)

    @cached_property
    def _step(self) -> float:
        """A length of wire that is short beside the coil, and beside its distance from the points."""
        wire, size = self.result.wire.points, coil_size(self.result)
        nearest = norm(wire[:: len(wire) // 1000 + 1, None] - self.points).min()
        return float(np.clip(nearest / 3, size / 100, size / 10))

    @cached_property
    def _elements(self) -> tuple[Array, Array, Array]:
        """The whole wire in steps: their middles, vectors and formers."""
        distances = np.linspace(0, self._arc[-1], int(self._arc[-1] / self._step) + 2)
        return *self._chords(distances), self.formers.owners[np.searchsorted(self._arc, polyline.midpoints(distances))]

    def _chords(self, distances: Array) -> tuple[Array, Array]:
        """The middles and vectors of the chords between distances along the wire, which rise along the first axis."""
        corners = polyline.point_at(self.result.wire.points, distances)
        return polyline.midpoints(corners), np.diff(corners, axis=0)
