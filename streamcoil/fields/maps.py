"""A measured or simulated field table, fitted with harmonics."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from streamcoil.fields.harmonics import Harmonics
from streamcoil.fields.map_basis import MapBasis
from streamcoil.fields.map_degree import choose_degree
from streamcoil.fields.maxwell import maxwell_warnings
from streamcoil.fields.measurement import Measurement
from streamcoil.fields.wanted import WantedField
from streamcoil.spec.field_map import COMPONENTS
from streamcoil.support.arrays import Array, norm, sphere_points
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import MM_PER_METRE

# A misfit (rms, over the largest net wanted field) beyond this hints at a bad map.
WARNED_MISFIT = 0.02
# Of the bounding radius of the points where the field is needed. A fit is smooth, so a
# shorter step beyond the map's own points is harmless.
WARNED_EXTRAPOLATION = 0.05
HULL_DIRECTIONS = 200  # some 14 degrees apart, which is fine enough for a warning


@dataclass(frozen=True, eq=False)
class MapFit:
    """The harmonics that follow the components of a map which count.

    Attributes:
        measurement: The map.
        weights: (3,) how much Bx, By and Bz count; 0 if one was not measured.
        harmonics: The fit.
        points: (n, 3) m, of the rows that were used.
        misfit: (n, 3) T, by how much those rows exceed the fit, where they count.
        warnings: Sentences on what is doubtful in the map itself.
    """

    measurement: Measurement
    weights: Array
    harmonics: Harmonics
    points: Array
    misfit: Array
    warnings: list[str]

    @property
    def wanted(self) -> WantedField:
        """The fit as a term of a wanted field."""
        unknown = np.flatnonzero(~self.measurement.components)
        return WantedField(
            terms=(self.harmonics,),
            free=tuple(unknown.tolist()),
            mapped=(self.points, self.misfit),
        )


def fit_map(measurement: Measurement, weights: Sequence[float]) -> MapFit:
    """Fit those components of a map that have a weight, of Bx, By and Bz."""
    counted = measurement.counted(np.array(weights, float))
    points, field = measurement.complete(counted > 0)
    if not len(points):
        raise InputError(
            f"{measurement.request.file}: expected rows with all the components, "
            "got none"
        )

    degree, warnings = choose_degree(measurement.request, points, field, counted)
    harmonics = MapBasis.on(points, degree, counted).fitted(points, field)
    misfit = (field - harmonics.field(points)) * (counted > 0)
    warnings += maxwell_warnings(measurement, degree)
    return MapFit(measurement, counted, harmonics, points, misfit, warnings)


def about_the_fit(fit: MapFit, net: WantedField, probe: Array) -> WantedField:
    """No field, but a note, warnings and figures on how good a fit is.

    Args:
        fit: Of a map.
        net: The sum of all the terms. A shim's is far weaker than its magnet's map.
        probe: (n, 3) m, where the field is needed. Any points that lie beyond the map's
            own show that the fit is extrapolated.
    """
    degree = fit.harmonics.degree
    scale = norm(fit.weights * (net.field(fit.points) + fit.misfit)).max()
    misfit = norm(fit.weights * fit.misfit) / (scale or 1)
    rms = float(np.sqrt(np.mean(misfit**2)))
    worst = float(misfit.max())
    beyond = distance_beyond(fit.points, probe)
    warnings = _fit_warnings(degree, rms, beyond, probe)

    fitted = " and ".join(np.array(COMPONENTS)[fit.weights > 0])
    part = "" if fit.weights.all() else f" in {fitted}"
    note = (
        f"The map {fit.measurement.request.file.name} ({len(fit.points)} points) is "
        f"fitted{part} with harmonics up to degree {degree}; the residual is {rms:.2g} "
        f"rms and at most {worst:.2g} of the largest wanted field there."
    )
    if left_out := len(fit.measurement.points) - len(fit.points):
        note += f" Rows left out for want of a value: {left_out}."

    return WantedField(
        terms=(),
        notes=(note,),
        warnings=(*fit.warnings, *warnings),
        figures={
            "map_points": len(fit.points),
            "map_degree": degree,
            "map_residual_rms": rms,
            "map_residual_max": worst,
            "map_extrapolation_m": beyond,
        },
    )


def distance_beyond(points: Array, probe: Array) -> float:
    """How far in m the probe extends past the convex hull of the points."""
    beyond = 0.0
    for direction in sphere_points(HULL_DIRECTIONS):
        needed = (probe @ direction).max()
        mapped = (points @ direction).max()
        beyond = max(beyond, float(needed - mapped))
    return beyond


def _fit_warnings(degree: int, rms: float, beyond: float, probe: Array) -> list[str]:
    warnings = []
    if rms > WARNED_MISFIT:
        warnings.append(
            f"The fit misses the map by {rms:.1%} rms. Look for noise, a source among "
            "the points, a probe axis swapped or reversed, or too low a degree."
        )

    bounding_radius = norm(probe - probe.mean(axis=0)).max()
    if beyond > WARNED_EXTRAPOLATION * bounding_radius:
        warnings.append(
            "The map is extrapolated: the field is needed up to "
            f"{MM_PER_METRE * beyond:.3g} mm beyond its points, "
            f"where the fit of degree {degree} is unchecked."
        )
    return warnings
