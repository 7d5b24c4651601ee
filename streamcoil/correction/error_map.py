"""A built coil's error, from a map of its field: how large, and how well known."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from streamcoil.analysis.adjusting import at_best_current
from streamcoil.fields.harmonics import Harmonics, term_count
from streamcoil.fields.map_basis import MapBasis
from streamcoil.fields.maps import MapFit, fit_map
from streamcoil.fields.measurement import Measurement
from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.support.arrays import Array, norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction

Field = Callable[[Array], Array]  # from points (n, 3) in m to B (n, 3) in T

REGION_POINTS = 600
DRAWS = 200
# Points count if they lie within this share of the way from the region to the wire.
# Beyond, they would show ripples that no trim is meant to follow.
NEAR_SHARE = 0.25
# A coil that seems farther off than this was mapped at another current, or not at all.
LARGEST_ERROR = 0.5
SLOPE_STEP = 1e-3  # of the region's size
# The terms that the fit leaves out are taken to fall off as its last ones do, but by at
# least this factor from one degree to the next.
SLOWEST_FALL = 0.8
# A turn that changes the field by less than this share of the best one's does nothing.
IDLE_ROTATION = 1e-3


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """The measured field less the wanted one. Errors are over the coil's field scale.

    Attributes:
        coil: The design.
        fit: Of that difference.
    """

    coil: Result
    fit: MapFit

    @classmethod
    def of(cls, coil: Result, measurement: Measurement) -> "ErrorMap":
        """From a map of the coil's whole field, at its design current."""
        region = coil.layout.region
        gap = region.signed_distance(coil.wire.points).min()
        is_near = region.signed_distance(measurement.points) <= NEAR_SHARE * gap
        name = measurement.request.file
        if not is_near.any():
            raise InputError(f"{name}: expected points in the coil's region, got none")

        points = measurement.points[is_near]
        difference = measurement.field[is_near] - coil.wanted.field(points)
        weights = np.array(Criterion.of(coil.report).weights)
        near = replace(measurement, points=points, field=difference)
        found = cls(coil, fit_map(near, weights.tolist()))

        typical = (
            np.nanmedian(norm(np.nan_to_num(difference) * found.fit.weights))
            / found.scale
        )
        if typical > LARGEST_ERROR:
            raise InputError(
                f"{name}: expected the built coil's whole field at {coil.current:.6g} "
                f"A, got one that differs from the wanted field by {fraction(typical)}"
                ". Check its units, axes and sign, or scale it to that current"
            )
        return found

    @property
    def scale(self) -> float:
        """In T."""
        return Criterion.of(self.coil.report).scale

    @cached_property
    def points(self) -> Array:
        """(p, 3) m, on the region's surface."""
        return self.coil.layout.region.outline(REGION_POINTS)

    @cached_property
    def error(self) -> Array:
        """(p, 3) at the `points`, weighted."""
        return self.relative(self.fit.harmonics.field(self.points))

    def relative(self, fields: Array) -> Array:
        """Fields (..., 3) in T, weighted and over the scale."""
        return fields * self.fit.weights / self.scale

    def without_trim(self) -> tuple[float, float, float, Array]:
        """What a change of current and a small rotation of the coil would leave.

        Returns:
            The error at the best current, that current in A, the error with the best
            rotation too, and that rotation (3,) in rad.
        """
        wanted = self.relative(self.coil.wanted.field(self.points))
        (adjusted,), (multiple,) = at_best_current(self.error[None], wanted)

        turned = self.relative(self.rotations(self.coil.wanted.field))
        patterns = np.vstack([wanted[None], turned]).reshape(4, -1).T
        amounts, *_ = np.linalg.lstsq(patterns, -self.error.ravel(), IDLE_ROTATION)
        rotation = amounts[1:]
        left = self.error + np.tensordot(rotation, turned, 1)
        (both,), _ = at_best_current(left[None], wanted)
        if both >= adjusted:
            both, rotation = adjusted, np.zeros(3)
        return (
            float(adjusted),
            float(self.coil.current / (1 + multiple)),
            float(both),
            rotation,
        )

    def slopes(self, field: Field, points: Array) -> Array:
        """(3, n, 3) T/m, a field's derivatives along x, y and z at points (n, 3) m."""
        step = SLOPE_STEP * self.coil.layout.region.size
        changes = [field(points + d) - field(points - d) for d in step * np.eye(3)]
        return np.array(changes) / (2 * step)

    def rotations(self, field: Field) -> Array:
        """(3, p, 3) T/rad at the `points`, as the source turns about each axis."""
        arms = self.points - self.coil.layout.region.centre
        slopes = self.slopes(field, self.points)
        return np.array(
            [
                np.cross(axis, field(self.points))
                - np.einsum("pk,kpi->pi", np.cross(axis, arms), slopes)
                for axis in np.eye(3)
            ]
        )

    @cached_property
    def scatter(self) -> float:
        """In T rms, of one weighted reading about the true field."""
        readings = self.fit.misfit[:, self.fit.weights > 0].size
        spare = max(readings - self._basis.counts[-1], 1)
        return float(
            np.linalg.norm(self.fit.misfit * self.fit.weights) / np.sqrt(spare)
        )

    def doubts(self, probe_placement: float) -> dict[str, float]:
        """The median error of the fit in the region, by its cause.

        Args:
            probe_placement: In m rms along each axis, anew at each point.
        """
        fit = self.fit
        slopes = self.slopes(
            lambda at: self.coil.wanted.field(at) + fit.harmonics.field(at), fit.points
        )
        counted = (slopes * fit.weights)[..., fit.weights > 0]
        by_probe = probe_placement * np.sqrt(np.mean(np.sum(counted**2, axis=0)))
        # The scatter holds both, so it bounds what the probe can have added.
        by_probe = min(by_probe, self.scatter)
        by_noise = np.sqrt(self.scatter**2 - by_probe**2)
        return {
            "noise": float(by_noise * self._error_per_tesla),
            "probe positions": float(by_probe * self._error_per_tesla),
            "higher degrees": self._left_out(),
        }

    @cached_property
    def _basis(self) -> MapBasis:
        return MapBasis.on(self.fit.points, self.fit.harmonics.degree, self.fit.weights)

    @cached_property
    def _error_per_tesla(self) -> float:
        """Of the fit, for 1 T rms of independent noise on each weighted reading."""
        system = self._basis.system(self.fit.points, self.fit.misfit)
        count = self._basis.counts[-1]
        noise = np.random.default_rng(0).standard_normal((count, DRAWS))
        amounts, *_ = np.linalg.lstsq(system[:count, :count], noise[: len(system)])
        fields = np.moveaxis(self._basis.fields(self.points) @ amounts, -1, 0)
        return float(np.median(norm(self.relative(fields)).max(axis=1)))

    def _left_out(self) -> float:
        harmonics = self.fit.harmonics
        if harmonics.degree < 2:
            return 0.0

        def size_of(degree: int) -> float:
            own = np.zeros_like(harmonics.coefficients)
            terms = slice(term_count(degree - 1), term_count(degree))
            own[terms] = harmonics.coefficients[terms]
            field = Harmonics(own, harmonics.centre).field(self.points)
            return float(norm(self.relative(field)).max())

        last, earlier = size_of(harmonics.degree), size_of(harmonics.degree - 2)
        fall = min(np.sqrt(last / earlier), SLOWEST_FALL) if earlier else SLOWEST_FALL
        return float(last * fall / np.sqrt(1 - fall**2))
