"""Any results side by side, all measured in the same way from their own wires.

A *ball* is a sphere about the centre of a result's region. Its error is the largest
|B − wanted| in it, over the largest |wanted| in it. Both are weighted if the
result has unequal weights. For a coil that is judged on the z axis alone, a ball is the
stretch of the axis within its radius of the profile's middle, and the error is over the
largest |wanted| in the whole profile.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from streamcoil.geometry.layout import LEAKAGE_RADIUS
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.objective.field_points import weighted_scale
from streamcoil.objective.judged import on_axis
from streamcoil.support.arrays import TINY, Array, norm, sphere_points
from streamcoil.support.console import printable
from streamcoil.support.errors import InputError

# More would not fit a terminal's width, or be told apart in a figure.
MOST_RESULTS = 12

# The errors for which the largest ball is found: 1 to 1000 ppm.
LEVELS = (1e-6, 1e-5, 1e-4, 1e-3)
# The error is largest on a ball's surface, and often on an axis of symmetry.
DIRECTIONS = np.vstack([sphere_points(200), np.eye(3), -np.eye(3)])
# The radii tried, as shares of the distance from the region's centre to the wire.
# Near the centre the error is a power of the radius, so there they rise by a factor.
RADIUS_SHARES = np.r_[
    np.geomspace(0.002, 0.1, 10, endpoint=False),
    np.linspace(0.1, 0.95, 18),
]
# Between two of those radii, so many halvings leave an error that is nearly one power.
BISECTIONS = 3

MILLI = 1e-3
MICRO = 1e-6


@dataclass(frozen=True, eq=False)
class Performance:
    """One result of a comparison. Its *field* is the largest |wanted| in its region.

    With unequal weights, that field and all errors but `field_error` are weighted.

    Attributes:
        name: As it was given.
        radii: (n,) m, of balls about the region's centre.
        errors: (n,) the largest |B − wanted| over the largest |wanted| in each ball.
        balls: For the errors 1e-6, 1e-5, 1e-4 and 1e-3, the radius in m of the
            largest ball within it. That is 0 if there is none, and `radii[-1]` at most.
        reach: In m, from the region's centre to the farthest turn.
        region_reach: In m, from there to the region's farthest point.
        field_error: In its own region, with all three components counted alike.
        as_built_error: Its `error` as built, with its own tolerances.
        leakage: The largest |B| at the comparison's `leakage_distance`, over the
            field. None behind a closed, ideal shield.
        field_per_ampere: In T/A.
        field_per_root_watt: In T/√W, which does not depend on the current.
        wire_length: In m.
        wire_diameter: In m.
        weighted_error: In its own region, over the field. None with equal weights.
        components: Those that count, in words, such as "Bz".
        is_axial: Whether its errors and balls are on the z axis alone.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> (measured,) = compare({"pair": streamcoil.design(pair)}).coils
        >>> print(f"within 1000 ppm out to {measured.balls[1e-3] * 1e3:.0f} mm")
        within 1000 ppm out to 17 mm
    """

    name: str
    radii: Array
    errors: Array
    balls: dict[float, float]
    reach: float
    region_reach: float
    field_error: float
    as_built_error: float
    leakage: float | None
    field_per_ampere: float
    field_per_root_watt: float
    wire_length: float
    wire_diameter: float
    weighted_error: float | None = None
    components: str = "Bx, By and Bz"
    is_axial: bool = False

    @property
    def error(self) -> float:
        """In its own region, on the components that count."""
        if self.weighted_error is None:
            return self.field_error
        return self.weighted_error


@dataclass(frozen=True, eq=False)
class Comparison:
    """Several results, measured alike. Print it for a table.

    Attributes:
        coils: The `Performance` of each, in the order given.
        leakage_distance: In m from each region's centre: twice the largest `reach`.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> comparison = compare({"pair": streamcoil.design(pair)})
        >>> comparison.rows()[-1]
        ['wire diameter (mm)', '0.5']
    """

    coils: tuple[Performance, ...]
    leakage_distance: float

    def rows(self) -> list[list[str]]:
        """The table as text.

        Returns:
            A row of names, then a row for each quantity: its label with its unit,
            and a cell for each coil.
        """
        columns = [self._column(coil) for coil in self.coils]
        return [[label, *(column[label] for column in columns)] for label in columns[0]]

    def __str__(self) -> str:
        # Spelling out a symbol widens its cell, so it comes before the alignment.
        rows = [list(map(printable, row)) for row in self.rows()]
        columns = zip(*rows, strict=True)
        label_width, *widths = (max(map(len, column)) for column in columns)

        lines = []
        for label, *cells in rows:
            aligned = map(str.rjust, cells, widths)
            lines.append("  ".join([label.ljust(label_width), *aligned]))
        return "\n".join(lines)

    def _column(self, coil: Performance) -> dict[str, str]:
        """One coil's cells, by the labels of their rows."""
        balls = {
            f"{level * 1e6:g} ppm ball, radius (mm)": _ball_cell(coil, level)
            for level in LEVELS
        }
        leakage_label = f"leakage at {self.leakage_distance * 1e3:.4g} mm"
        per_root_watt = _cell(coil.field_per_root_watt, ".4g", MICRO)

        heading = {"": coil.name}
        if any(each.weighted_error is not None for each in self.coils):
            heading["components that count"] = coil.components
        if any(each.is_axial for each in self.coils):
            heading["errors and balls"] = "on the axis" if coil.is_axial else "in space"
        return {
            **heading,
            "winding's reach (mm)": _cell(coil.reach, ".4g", MILLI),
            "region's reach (mm)": _cell(coil.region_reach, ".4g", MILLI),
            "error in the region": _cell(coil.error, ".2e"),
            "the same, as built": _cell(coil.as_built_error, ".2e"),
            **balls,
            leakage_label: _cell(coil.leakage, ".2e"),
            "field per ampere (uT/A)": _cell(coil.field_per_ampere, ".4g", MICRO),
            "field per root watt (uT/W^0.5)": per_root_watt,
            "wire length (m)": _cell(coil.wire_length, ".4g"),
            "wire diameter (mm)": _cell(coil.wire_diameter, ".3g", MILLI),
        }


def _cell(value: float | None, form: str, unit: float = 1.0) -> str:
    if value is None:
        return "shielded"
    return format(value / unit, form) if value else "none"


def _ball_cell(coil: Performance, level: float) -> str:
    radius = coil.balls[level]
    text = _cell(radius, ".3g", MILLI)
    return f">{text}" if radius == coil.radii[-1] else text


def compare(results: Mapping[str, Result]) -> Comparison:
    """Measure 1 to `MOST_RESULTS` verified results, each under its name."""
    if not 1 <= len(results) <= MOST_RESULTS:
        raise InputError(
            f"expected 1 to {MOST_RESULTS} results to compare, got {len(results)}"
        )

    distance = max(map(_leakage_distance, results.values()))
    coils = [_measure(name, result, distance) for name, result in results.items()]
    return Comparison(tuple(coils), distance)


def _measure(name: str, result: Result, leakage_distance: float) -> Performance:
    report = result.report
    criterion = Criterion.of(report)
    scale = criterion.scale
    radii = RADIUS_SHARES * _clear_radius(result)
    errors = _ball_errors(result, radii)
    return Performance(
        name=name,
        radii=radii,
        errors=errors,
        balls={level: _largest_ball(result, radii, errors, level) for level in LEVELS},
        reach=_bounding_radius(result),
        region_reach=result.layout.region.bounding_radius,
        field_error=report["field_error"],
        as_built_error=report["as_built_error"],
        leakage=_leakage(result, leakage_distance),
        field_per_ampere=scale / result.current,
        field_per_root_watt=scale / report["power_W"] ** 0.5,
        wire_length=result.wire.length,
        wire_diameter=result.wire.diameter,
        weighted_error=criterion.error if criterion.is_weighted else None,
        components=criterion.components,
        is_axial=result.wanted.is_axial,
    )


def _leakage_distance(result: Result) -> float:
    """In m from the region's centre: well outside the turns, and any leaking shield."""
    layout = result.layout
    if layout.shields and not layout.is_sealed:
        return layout.surroundings.bounding_radius
    return LEAKAGE_RADIUS * _bounding_radius(result)


def _leakage(result: Result, distance: float) -> float | None:
    layout = result.layout
    if layout.is_sealed:
        return None
    points = layout.region.centre + distance * DIRECTIONS
    largest = norm(result.field(points)).max()
    return float(largest / Criterion.of(result.report).scale)


def _bounding_radius(result: Result) -> float:
    """From the region's centre to the farthest turn, in m."""
    turns = result.wire.points[result.wire.on_surface]
    return float(norm(turns - result.layout.region.centre).max())


def _clear_radius(result: Result) -> float:
    """How far from the region's centre the wanted field could hold, in m.

    That is up to the wire, the Target's surface or a shield, whichever is nearest. A
    profile or a single component is known only as far as the region goes.
    """
    if result.wanted.is_axial:
        return float(np.ptp(result.report["axis_span_m"]) / 2)

    layout = result.layout
    is_partial = result.wanted.profile or result.wanted.has_components
    centre = layout.region.centre
    distances = [norm(result.wire.points - centre).min()]
    distances.append(distance_to_metal(layout.shields, centre[None])[0])
    for wall in (layout.target, layout.region if is_partial else None):
        if wall:
            (signed_distance,) = wall.signed_distance(centre[None])
            distances.append(abs(signed_distance))
    return float(min(distances))


def _ball_errors(result: Result, radii: Array) -> Array:
    """(n,) the error of the ball of each radius (n,) m."""
    criterion = Criterion.of(result.report)
    weights = np.array(criterion.weights)
    points = _ball_points(result, radii)
    wanted = result.wanted.components * result.wanted.field(points)
    largest = norm(weights * (result.field(points) - wanted)).max(axis=1)
    if result.wanted.is_axial:  # a profile may well be zero in its middle
        return largest / criterion.scale

    scales = [weighted_scale(on_ball, weights) for on_ball in wanted]
    return largest / np.maximum(scales, TINY)


def _ball_points(result: Result, radii: Array) -> Array:
    """(n, p, 3) m, where the error of the ball of each radius (n,) m may be largest."""
    centre = result.layout.region.centre
    unit_ball = DIRECTIONS
    if result.wanted.is_axial:
        (centre,) = on_axis(np.mean(result.report["axis_span_m"], keepdims=True))
        unit_ball = on_axis(np.linspace(-1, 1, len(DIRECTIONS)))
    elif result.wanted.has_components:
        unit_ball = np.vstack([DIRECTIONS, DIRECTIONS / 2, np.zeros(3)])
    return centre + radii[:, None, None] * unit_ball


def _largest_ball(result: Result, radii: Array, errors: Array, level: float) -> float:
    """The radius in m at which the error last rises through `level`.

    It may cross more than once: round a gradient's zero, where little field is wanted,
    the error first falls as the radius grows.
    """
    within = np.flatnonzero(errors <= level)
    if not len(within):
        return 0.0
    last = within[-1]
    if last == len(radii) - 1:
        return float(radii[last])

    bracket = radii[[last, last + 1]]
    bracket_errors = errors[[last, last + 1]]
    for _ in range(BISECTIONS):
        middle = np.sqrt(bracket.prod())
        (error,) = _ball_errors(result, np.array([middle]))
        end = 1 if error > level else 0
        bracket[end] = middle
        bracket_errors[end] = error

    log_radius = np.interp(np.log(level), np.log(bracket_errors), np.log(bracket))
    return float(np.exp(log_radius))
