"""Measuring the finished wire: its field, and its lengths, clearances and bends."""

import numpy as np

from streamcoil.analysis.axis import axis_figures
from streamcoil.analysis.shortfalls import shortfalls
from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import least_distance
from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.model.report import FieldFigures, WireFigures
from streamcoil.model.result import Result
from streamcoil.model.wire import ON_SURFACE, Wire
from streamcoil.objective.field_points import weighted_scale
from streamcoil.objective.judged import check_points, counted_weights, stated_points
from streamcoil.support.arrays import Array, norm

__all__ = ["field_figures", "shortfalls", "wire_figures"]

# Many more points than a fit or the tuning uses, so that a peak between theirs is seen.
REGION_POINTS = 2400
LEAKAGE_POINTS = 600

# Straight wire is taken to bend by this many radians, so that its radius is finite.
LEAST_BEND = 1e-9


def field_figures(result: Result) -> FieldFigures:
    """The error and the leakage, at points that neither fit nor tuning has used.

    The error is B − wanted on the region's surface, where it is largest; for a profile
    it is on the z axis, the table's own points included. A component that the wanted
    field leaves free has no error. The leakage is B on the layout's `leakage_surface`.

    Args:
        result: A design. Its report is not read.

    Returns:
        These keys of the report.

        - `field_scale_T`: the largest wanted |B| in the region.
        - `field_per_ampere_T_per_A`: the same over the current.
        - `field_error`, `field_error_rms`: the error's largest and rms length, over
          `field_scale_T`.
        - `field_error_by_component`: (3,) its largest x, y and z components.
        - `weights`, `weighted_scale_T`, `weighted_error`: only if the weights are
          unequal. They are the weights (3,) over the largest of them, the largest
          weighted wanted field, and the largest weighted error over that field.
        - `leakage`: the largest |B| outside, over `weighted_scale_T` if there is one
          and else over `field_scale_T`. It is None where there is no outside.
        - `axis_span_m` (2,), `axis_worst_z_m`, `off_axis_change`: only if the z axis
          alone is judged. They are the stretch of z, the place of the largest error,
          and the most by which B in the region differs from that on the axis at the
          same z, on the leakage's scale.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> figures = field_figures(streamcoil.design(pair))
        >>> print(f"{figures['field_error']:.1%} of {figures['field_scale_T']:.1e} T")
        0.6% of 9.0e-06 T
    """
    spread = check_points(result.layout, result.wanted, REGION_POINTS)
    points = np.vstack([spread, stated_points(result.layout, result.wanted)])
    asked_for = result.wanted.components
    wanted = asked_for * result.wanted.field(points)
    scale = norm(wanted).max()

    weights = counted_weights(result.wanted, result.spec.winding.weights)
    counted_scale = weighted_scale(wanted, weights)

    error = asked_for * result.field(points) - wanted
    mean_square = (error[: len(spread)] ** 2).sum(axis=1).mean()
    by_component = abs(error).max(axis=0)
    figures: FieldFigures = {
        "field_error": _largest(error, scale),
        "field_error_rms": float(np.sqrt(mean_square) / scale),
        "field_error_by_component": (by_component / scale).tolist(),
        "leakage": _leakage(result, counted_scale),
        "field_scale_T": float(scale),
        "field_per_ampere_T_per_A": float(scale / result.current),
    }

    if np.ptp(weights):
        figures["weighted_error"] = _largest(weights * error, counted_scale)
        figures["weighted_scale_T"] = counted_scale
        figures["weights"] = weights.tolist()
    return figures | axis_figures(result, points, norm(weights * error), counted_scale)


def wire_figures(wire: Wire) -> WireFigures:
    """Lengths, clearances and bends. Turns are the stretches on the surfaces.

    Args:
        wire: With at least one turn.

    Returns:
        These keys of the report. Lengths are in m.

        - `wire_length_m`, `length_by_part_m`, `wire_diameter_m`.
        - `least_clearance_m`: between the skins of any two stretches of wire. It is
          negative if they overlap. `least_clearance_at_m` (3,) is the place.
        - `least_spacing_m`: between the axes of turns.
        - `least_bend_radius_m`: of the turns.
        - `bridges`: how many stretches of the wire are bridges.
        - `layers_by_surface`: the most on each wound surface, if any has several.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> figures = wire_figures(streamcoil.design(pair).wire)
        >>> round(figures["length_by_part_m"]["surface"], 2)
        1.26
    """
    turns = _turns(wire)
    distance, where = least_distance([wire.points], wire.diameter)
    spacing, _ = least_distance(turns, wire.diameter)
    figures: WireFigures = {
        "wire_length_m": wire.length,
        "length_by_part_m": _length_by_part(wire),
        "wire_diameter_m": wire.diameter,
        "least_clearance_m": distance - wire.diameter,
        "least_clearance_at_m": where.tolist(),
        "least_spacing_m": spacing,
        "least_bend_radius_m": min(map(_least_bend_radius, turns)),
        "bridges": sum(part == "bridge" for part, _ in wire.runs()),
    }
    if wire.is_layered:
        surfaces = range(wire.surface_indices.max() + 1)
        figures["layers_by_surface"] = [wire.layers_on(each) for each in surfaces]
    return figures


def _largest(fields: Array, scale: float) -> float:
    return float(norm(fields).max() / scale)


def _leakage(result: Result, scale: float) -> float | None:
    points = result.layout.leakage_points(LEAKAGE_POINTS)
    if not len(points):
        return None
    return _largest(leaked_field(result, points), scale)


def leaked_field(result: Result, points: Array) -> Array:
    """B (n, 3) in tesla at points (n, 3) m, as it counts for the leakage."""
    if not result.layout.leakage_is_bare:
        return result.field(points)
    return biot_savart(result.wire.closed, points, result.current)


def _turns(wire: Wire) -> list[Array]:
    """The stretches on the surfaces that have enough points to bend."""
    lines = [wire.points[run] for part, run in wire.runs() if part in ON_SURFACE]
    return [line for line in lines if len(line) > 2]


def _length_by_part(wire: Wire) -> dict[str, float]:
    segment_lengths = norm(np.diff(wire.points, axis=0))
    segment_parts = wire.parts[wire.segment_owners]
    return {
        str(part): float(segment_lengths[segment_parts == part].sum())
        for part in np.unique(segment_parts)
    }


def _least_bend_radius(line: Array) -> float:
    """Each corner is taken as that of a regular polygon in a circle."""
    angles, side_lengths = polyline.turning(line)
    side_over_radius = 2 * np.sin(angles / 2)
    radii = side_lengths / np.maximum(side_over_radius, LEAST_BEND)
    return float(radii.min())
