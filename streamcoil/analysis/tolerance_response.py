"""How the field answers small movements of the wire, to first order.

A short piece of wire dl that moves by s sweeps out the area s × dl. The field changes
by that of a current loop round this area: a dipole of moment I s × dl.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from streamcoil.analysis.tolerance_model import Formers, coil_size
from streamcoil.analysis.warp import warp_shapes
from streamcoil.geometry import polyline
from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.magnetics.environment import Motion, Observer
from streamcoil.magnetics.inductance import stratified
from streamcoil.magnetics.sensitivity import dipole_fields
from streamcoil.model.current_path import current_path
from streamcoil.model.result import Result
from streamcoil.support.arrays import Array, norm

# A random misplacement is a sum of Gaussian bumps along the wire. This many at most are
# computed, which bounds the time and the memory.
MOST_BUMPS = 800
# A bump is cut off this many correlation lengths to each side, at 0.2 % of its height.
BUMP_HALF_WIDTH = 2.5
# Chords must be short enough to follow a bump's shape.
CHORDS_PER_CORRELATION_LENGTH = 2

# A chord acts as one dipole only from a few of its lengths away.
CHORDS_PER_DISTANCE = 3
# Whatever that distance is, chords follow the coil's shape and are not too many.
FEWEST_CHORDS_PER_SIZE = 10
MOST_CHORDS_PER_SIZE = 100
# The distance need only be rough, so it is taken from this many points of the wire.
DISTANCE_SAMPLES = 1000

# These bound the time and the memory of a warp.
MOST_WARPED_CHORDS = 2000
CHORDS_AT_ONCE = 256

AXES = np.eye(3)


class Chords(NamedTuple):
    """Short straight pieces that stand for the wire."""

    middles: Array  # (n, 3) m
    vectors: Array  # (n, 3) m, along the current


@dataclass(frozen=True, eq=False)
class Response:
    """The changes of B that each cause of error makes, the shields' answer included.

    Each method gives *modes* (k, p, 3): k changes of B in tesla at the points.

    Attributes:
        result: The design.
        formers: The bodies that carry its wire.
        points: (p, 3) m.
        felt: How many of those, from the first, feel the shields; by default all.
    """

    result: Result
    formers: Formers
    points: Array
    felt: int | None = None

    def misplacement(self, correlation_length: float) -> Array:
        """Modes for a misplacement of 1 m rms per axis, smooth over a length in m.

        Their sum with standard normal weights is the effect of one such misplacement.
        Gaussian bumps, one correlation length apart along the wire, add up to it. Only
        the sum of their covariances matters, so on a long wire an evenly spread sample
        of them stands for all.
        """
        peaks, bumps_per_peak = self._bump_peaks(correlation_length)
        distances = self._distances_under_bumps(peaks, correlation_length)
        chords = self._chords(distances)

        from_peak = (polyline.midpoints(distances) - peaks) / correlation_length
        heights = np.exp(-(from_peak**2)).reshape(-1, 1)
        # The squares of all the bumps then add up to 1 everywhere along the wire.
        heights *= (2 / np.pi) ** 0.25 * np.sqrt(bumps_per_peak)

        bump_of_chord = np.tile(np.arange(len(peaks)), len(from_peak))
        changes = [self._change(chords, heights * axis, bump_of_chord) for axis in AXES]
        return self._observer.total(np.vstack(changes))

    def warps(self, length: float) -> Array:
        """Modes for a warp of each former, of 1 m rms per axis, smooth over a length.

        As for `misplacement`, their sum with standard normal weights is one such warp.
        """
        changes = []
        for former in range(len(self.formers.centres)):
            chords = self._bundled(self._whole_wire_owners == former)
            if len(chords.middles):
                shapes = warp_shapes(chords.middles, length)
                changes += [self._shaped(chords, axis, shapes) for axis in AXES]
        return self._observer.total(np.vstack(changes))

    def _bundled(self, counted: Array) -> Chords:
        """Those in a mask (n,). If they are many, close neighbours are added up."""
        middles, vectors = (each[counted] for each in self._whole_wire)
        if len(middles) <= MOST_WARPED_CHORDS:
            return Chords(middles, vectors)
        cells = np.floor(middles / self._chord_length)
        _, bundle = np.unique(cells, axis=0, return_inverse=True)
        summing = sparse.csr_array((np.ones(len(bundle)), (bundle, range(len(bundle)))))
        return Chords(
            summing @ middles / np.bincount(bundle)[:, None], summing @ vectors
        )

    def _shaped(self, chords: Chords, axis: Array, shapes: Array) -> Array:
        """As `_change`, for the k `shapes` (n, k) of a shift along one axis (3,)."""
        change = np.zeros((shapes.shape[1], *self._observer.inputs.shape))
        for start in range(0, len(shapes), CHORDS_AT_ONCE):
            some = slice(start, start + CHORDS_AT_ONCE)
            part = Chords(chords.middles[some], chords.vectors[some])
            shifts = np.broadcast_to(axis, part.middles.shape)
            by_chord = self._change(part, shifts, np.arange(len(shifts)))
            change += np.tensordot(shapes[some].T, by_chord, 1)
        return change

    def offsets(self) -> Array:
        """Modes for 1 m along each axis, of the shields and of all formers but one."""
        return self._rigid(lambda axis, arms: np.broadcast_to(axis, arms.shape))

    def tilts(self) -> Array:
        """Modes for 1 rad about each axis, of the same bodies."""
        return self._rigid(np.cross)

    def growth(self) -> Array:
        """One mode, for a strain of 1 of the winding about the region's centre."""
        chords = self._whole_wire
        shifts = chords.middles - self.result.layout.region.centre
        return self._observer.total(self._change(chords, shifts))

    def permeabilities(self) -> Array:
        """A mode for a relative change of 1 in each finite permeability."""
        result = self.result
        path, share = current_path(result.wire, result.layout)
        effects = result.layout.environment.permeability_effects(path, self.points)
        modes = np.vstack([np.zeros((0, *self.points.shape)), *effects])
        return self._where_felt(share * result.current * modes)

    def _where_felt(self, of_shields: Array) -> Array:
        """Fields (k, p, 3), set to zero at the points that do not feel the shields."""
        if self.felt is not None:
            of_shields[:, self.felt :] = 0
        return of_shields

    def _bump_peaks(self, correlation_length: float) -> tuple[Array, float]:
        """(k,) m along the wire, and how many bumps each of them stands for."""
        # Bumps that peak just beyond the wire's ends still move it.
        margin = np.ceil(BUMP_HALF_WIDTH)
        total = np.ceil(self._arc[-1] / correlation_length) + 2 * margin
        count = min(int(total), MOST_BUMPS)

        chosen = np.floor(stratified(count) * total)
        return (chosen - margin) * correlation_length, total / count

    def _distances_under_bumps(self, peaks: Array, correlation_length: float) -> Array:
        """(n + 1, k) m along the wire, the ends of n chords under each of k bumps."""
        half_width = correlation_length * BUMP_HALF_WIDTH
        wire_length = self._arc[-1]
        starts = np.clip(peaks - half_width, 0, wire_length)
        ends = np.clip(peaks + half_width, 0, wire_length)

        resolving = correlation_length / CHORDS_PER_CORRELATION_LENGTH
        chord_length = min(self._chord_length, resolving)
        count = int(np.ceil((ends - starts).max() / chord_length))
        return np.linspace(starts, ends, count + 1)

    def _rigid(self, motion: Callable[[Array, Array], Array]) -> Array:
        """Modes for a rigid motion of each body, along or about each axis in turn.

        `motion(axis, arms)` gives the displacements (n, 3) of the points that lie at
        `arms` (n, 3) from a body's centre.
        """
        motions = [partial(motion, axis) for axis in AXES]
        modes = [np.zeros((0, *self.points.shape))]
        for each in motions:
            modes += self._formers_moved(each)
        for each in motions:
            modes += self._material_moved(each)
        return np.vstack(modes)

    def _formers_moved(self, motion: Motion) -> Iterator[Array]:
        """A mode for each former but the first, which holds the region."""
        owners = self._whole_wire_owners
        loose = owners > 0
        if not loose.any():
            return

        middles, vectors = self._whole_wire
        chords = Chords(middles[loose], vectors[loose])
        shifts = motion(chords.middles - self.formers.centres[owners[loose]])
        yield self._observer.total(self._change(chords, shifts, owners[loose] - 1))

    def _material_moved(self, motion: Motion) -> Iterator[Array]:
        """A mode for the shields, if there are any."""
        result = self.result
        chords = self._whole_wire

        def wire_moved(wire_motion: Motion, centre: Array) -> Array:
            return self._change(chords, wire_motion(chords.middles - centre))

        wire_field = partial(biot_savart, result.wire.closed, current=result.current)
        effects = result.layout.environment.movement_effects(
            self._observer, wire_field, wire_moved, motion
        )
        return map(self._where_felt, effects)

    def _change(
        self, chords: Chords, shifts: Array, modes: Array | None = None
    ) -> Array:
        """(k, p + s, 3) T, the change of the wire's own field at the observer's inputs.

        Args:
            chords: The n pieces of wire that move.
            shifts: (n, 3) m, by how much.
            modes: (n,) to which of the k modes each adds. By default there is one.
        """
        if modes is None:
            modes = np.zeros(len(shifts), int)
        moments = self.result.current * np.cross(shifts, chords.vectors)
        weights = np.ones((len(shifts), 1))
        return dipole_fields(
            chords.middles,
            moments,
            modes.reshape(-1, 1),
            weights,
            self._observer.inputs,
        )

    def _chords(self, distances: Array) -> Chords:
        """Between distances along the wire, which rise along their first axis."""
        corners = polyline.point_at(self.result.wire.points, distances)
        middles = polyline.midpoints(corners)
        vectors = np.diff(corners, axis=0)
        return Chords(middles.reshape(-1, 3), vectors.reshape(-1, 3))

    @cached_property
    def _observer(self) -> Observer:
        observer = self.result.layout.environment.observer(self.points)
        respond = observer.response
        if respond is None:
            return observer
        return replace(observer, response=lambda own: self._where_felt(respond(own)))

    @cached_property
    def _arc(self) -> Array:
        """(n,) m along the wire to each of its points."""
        return polyline.arc_length(self.result.wire.points)

    @cached_property
    def _chord_length(self) -> float:
        """In m: short beside the coil, and beside the wire's distance from `points`."""
        wire = self.result.wire.points
        samples = wire[:: len(wire) // DISTANCE_SAMPLES + 1]
        distance = norm(samples[:, None] - self.points).min()

        size = coil_size(self.result)
        shortest = size / MOST_CHORDS_PER_SIZE
        longest = size / FEWEST_CHORDS_PER_SIZE
        return float(np.clip(distance / CHORDS_PER_DISTANCE, shortest, longest))

    @cached_property
    def _even_distances(self) -> Array:
        """In m along the wire, the ends of the chords that cover all of it."""
        wire_length = self._arc[-1]
        return np.linspace(0, wire_length, int(wire_length / self._chord_length) + 2)

    @cached_property
    def _whole_wire(self) -> Chords:
        return self._chords(self._even_distances)

    @cached_property
    def _whole_wire_owners(self) -> Array:
        """(n,) the former of each chord of `_whole_wire`."""
        middles = polyline.midpoints(self._even_distances)
        return self.formers.owners[np.searchsorted(self._arc, middles)]
