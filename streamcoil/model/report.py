"""The figures of a result: the keys of report.json, and the type of each.

A report is a plain dictionary when the program runs. Its keys are part of the saved
format and of the public interface, so none may be renamed. A key's ending is its unit;
a figure without one is a count, or a ratio to the field scale.

With unequal weights a coil is judged on the components that count, and its errors and
leakages are over `weighted_scale_T`. Only the keys with "field_error" in their names
stay on the whole field. `Criterion` says which holds for a report.
"""

from dataclasses import dataclass
from typing import NotRequired, TypedDict

EQUAL_WEIGHTS = (1.0, 1.0, 1.0)
COMPONENTS = ("Bx", "By", "Bz")


class FieldFigures(TypedDict, total=False):
    """What the real wire's field does."""

    field_error: float
    field_error_rms: float
    field_error_by_component: list[float]
    weighted_error: float  # these three only with unequal weights
    weighted_scale_T: float
    weights: list[float]  # over the largest of them
    leakage: float | None  # None where there is no outside
    field_scale_T: float
    field_per_ampere_T_per_A: float
    axis_span_m: list[float]  # these three only if the z axis alone is judged
    axis_worst_z_m: float
    off_axis_change: float


class BoardFigures(TypedDict, total=False):
    """Of printed boards. Only the last two are in the report of a round wire too."""

    trace_width_m: float
    copper_thickness_m: float
    board_thickness_m: float
    via_diameter_m: float
    least_clearance_m: float  # on a board, the least gap in the copper
    least_clearance_at_m: list[float]


class WireFigures(BoardFigures, total=False):
    """Lengths, clearances and bends."""

    wire_length_m: float
    length_by_part_m: dict[str, float]
    wire_diameter_m: float  # over the insulation
    least_spacing_m: float
    least_bend_radius_m: float
    bridges: int
    layers_by_surface: list[int]  # only if some surface has more than one


class WindingFigures(TypedDict, total=False):
    """How the wire came from its sheets."""

    turns: float
    sheet_error: float  # only on open surfaces
    untuned_field_error: float
    untuned_weighted_error: float  # only with unequal weights
    untuned_leakage: float | None
    tuning_steps: int
    advice: str  # how to do better; a warning on the field repeats it
    binding_limits: dict[str, float]  # keys of [winding], with values that would do


class GradientFigures(TypedDict, total=False):
    """Only of a gradient or a shim: a wanted field of one degree n ≥ 1."""

    gradient_degree: int
    gradient_term: str | None  # the shim or harmonic whose coefficient is the strength
    efficiency_T_per_mn_per_A: float
    linearity: float
    efficiency_squared_over_inductance: float  # (T/mⁿ/A)² per H


class ElectricalFigures(GradientFigures, total=False):
    """For direct current at 20 °C."""

    material: str
    metal_diameter_m: float  # these two only of round wire
    insulation_m: float
    wire_gauge: str  # these two only if a gauge was given
    insulation_is_default: bool
    mass_kg: float
    resistance_ohm: float
    voltage_V: float
    power_W: float
    current_density_A_per_m2: float
    inductance_H: float
    shield_inductance_H: float  # the shields' share of the above, if there are any
    time_constant_s: float
    stored_energy_J: float
    magnetic_moment_A_m2: list[float]
    balance_field_T: list[float]  # these three only with winding.balance
    torque_N_m: list[float]
    torque_size_N_m: float


class HeatFigures(TypedDict, total=False):
    """For a steady current in still air at 20 °C."""

    temperature_rise_K: float  # of the hottest place
    uncooled_current_A: float  # the most that needs no cooling


class WallFigures(TypedDict):
    """One shield."""

    permeability: float | None  # None if it is ideal
    thickness_m: float | None
    flux_T_m: float  # the largest along the wall, per unit of width


class ShieldFigures(TypedDict, total=False):
    """Only of a coil in shields."""

    shield_leakage: float
    shielding_factors: list[float] | None  # None behind a closed, ideal wall
    shielding_factor_limit: float  # up to which they are resolved
    shields: list[WallFigures]


class Tolerances(TypedDict):
    """What the as-built figures assume. Offset and tilt need two bodies."""

    placement_m: float
    correlation_length_m: float
    warp_m: NotRequired[float]  # these two are missing before format 4
    warp_length_m: NotRequired[float]
    offset_m: float | None
    tilt_rad: float | None
    temperature_change_K: float
    expansion_per_K: float
    permeability_spread: NotRequired[float]  # only with a wall of finite permeability


class AsBuiltFigures(TypedDict, total=False):
    """Medians and 95th percentiles over many imperfect builds."""

    as_built_error: float
    as_built_error_95: float
    as_built_error_adjusted: float  # once the current is set for the best fit
    as_built_leakage: float | None
    as_built_leakage_95: float | None
    as_built_error_by_cause: dict[str, float]
    dominant_error: str
    tolerances: Tolerances
    as_built_goal: float  # these two only with tolerance.goal
    placement_needed_m: float | None


class MapFigures(TypedDict, total=False):
    """How well a real field can match a map, a profile or one component."""

    map_points: int
    map_degree: int
    map_residual_rms: float
    map_residual_max: float
    map_extrapolation_m: float
    map_error: float  # these three of the finished wire, at the map's own points
    map_error_rms: float
    map_wanted_rms: float  # which is the error without the coil
    least_possible_error: float  # that Laplace's equation allows such a function
    profile_misfit: float  # of a guide field, from the profile that it continues


class TrimFigures(TypedDict):
    """What a trim winding does for the coil that was mapped, over that coil's scale."""

    measured_error: float  # the largest in the region, from the fit to the map
    error_at_best_current: float
    best_current_A: float
    error_when_turned_too: float
    best_rotation_rad: list[float]  # about the region's centre
    degree: int
    noise_T: float  # rms of each reading
    predicted_error: float  # the median that is left with the trim
    predicted_error_if_perfect: float  # if that were built and mounted perfectly
    predicted_error_by_cause: dict[str, float]
    divider_ohm: float | None  # None if the main coil's voltage is too low
    supply_current_A: float


class BeamFigures(TypedDict, total=False):
    """Only with a [beam]: along the z axis, in the region."""

    beam_speed_m_per_s: float
    least_adiabaticity: float  # the spin's precession over the field's turning
    least_adiabaticity_z_m: float
    least_gradient_adiabaticity: float  # γ B² / (v |dB/dz|), for the vector B


class RingFigures(TypedDict):
    """One coil of a classical system."""

    radius_m: float
    z_m: float
    turns: int
    width_m: float
    depth_m: float


class ClassicalFigures(TypedDict, total=False):
    """Of a classical system. Most apply to some kinds only."""

    kind: str
    coils: list[RingFigures]
    layers: list[list[int]]
    spacing_m: float
    central_field_T: float
    central_gradient_T_per_m: float
    ideal_error: float
    discrete_turns_effect: float
    connections_effect: float
    fabry_G: float
    # Coefficients of the series along the axis. They go on to k(2 × the coils).
    k2: float
    k4: float
    k6: float
    compensated_radius_m: float
    uncompensated_radius_m: float
    auxiliary_share: float
    auxiliary_accuracy: float
    auxiliary_radius_tolerance_m: float
    auxiliary_position_tolerance_m: float
    auxiliary_inside_bore: bool
    heating_slope_per_m: float
    heating_error: float
    heating_compensated_error: float
    compensating_gradient_T_per_m: float


class Report(
    FieldFigures,
    WireFigures,
    WindingFigures,
    ElectricalFigures,
    HeatFigures,
    ShieldFigures,
    AsBuiltFigures,
    MapFigures,
    BeamFigures,
    ClassicalFigures,
    total=False,
):
    """All the figures of a result."""

    current_A: float
    trim: TrimFigures  # only of a trim winding
    notes: list[str]
    warnings: list[str]
    generator: str  # these two once it has been saved
    format_version: int


@dataclass(frozen=True)
class Criterion:
    """What a report's headline, as-built figures and leakage are measured on.

    Attributes:
        weights: How much Bx, By and Bz count; the largest is 1.
        scale: In T, the field to which they are relative.
        error: The largest error of the design, on those terms.
    """

    weights: tuple[float, ...]
    scale: float
    error: float

    @classmethod
    def of(cls, figures: FieldFigures) -> "Criterion":
        """That of a report, or of its `FieldFigures`.

        The first release saved no `weighted_scale_T`. It measured everything on the
        whole field, `weighted_error` included, so its reports count as unweighted.
        """
        if "weighted_scale_T" not in figures:
            return cls(EQUAL_WEIGHTS, figures["field_scale_T"], figures["field_error"])
        return cls(
            weights=tuple(figures["weights"]),
            scale=figures["weighted_scale_T"],
            error=figures["weighted_error"],
        )

    @property
    def is_weighted(self) -> bool:
        """Whether some components count for more than others."""
        return self.weights != EQUAL_WEIGHTS

    @property
    def components(self) -> str:
        """Those that count, in words.

        Example:
            >>> Criterion((0.0, 0.5, 1.0), scale=1e-3, error=0.01).components
            '0.5 By and Bz'
        """
        *others, last = [
            name if weight == 1 else f"{weight:.3g} {name}"
            for name, weight in zip(COMPONENTS, self.weights, strict=True)
            if weight
        ]
        return f"{', '.join(others)} and {last}" if others else last

    @property
    def qualifier(self) -> str:
        """What to write after an error, such as " in Bz"; nothing if unweighted."""
        return f" in {self.components}" if self.is_weighted else ""
