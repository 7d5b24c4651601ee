"""A report at a glance: the text that `print(coil)` and report.html begin with."""

import math
from collections.abc import Iterator

import numpy as np

from streamcoil.model.cooling import MOST_RISE
from streamcoil.model.report import Criterion, Report, Tolerances
from streamcoil.support.formatting import fraction, millimetres, with_unit
from streamcoil.view.trim_summary import trim_rows

Row = tuple[str, str]  # a label, and the figures that go with it

LABEL_WIDTH = 12  # characters: the longest label, and two spaces
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def summary(report: Report) -> str:
    """The main figures in two columns, followed by the notes and the warnings."""
    lines = [label.ljust(LABEL_WIDTH) + text for label, text in headline(report)]
    lines += report["notes"]
    lines += [f"WARNING: {warning}" for warning in report["warnings"]]
    return "\n".join(lines)


def headline(report: Report) -> Iterator[Row]:
    """The main figures of a report, as labelled rows of text."""
    yield from _field_rows(report)
    if "least_adiabaticity" in report:
        yield "Spin", _adiabaticity(report)
    if "shields" in report:
        yield from _shield_rows(report)
    if "as_built_error" in report:
        yield from _as_built_rows(report)
    yield from _wire_rows(report)
    if "inductance_H" in report:
        yield from _electrical_rows(report)
    if "trim" in report:
        yield from trim_rows(report["trim"], report["current_A"])


def _field_rows(report: Report) -> Iterator[Row]:
    """The field's strength, and its errors if the coil is built perfectly."""
    criterion = Criterion.of(report)
    current = report["current_A"]
    field = with_unit(criterion.scale, "T")
    if criterion.scale != report["field_scale_T"]:
        field += criterion.qualifier
    per_ampere = with_unit(criterion.scale / current, "T/A")
    text = f"{field} at {with_unit(current, 'A')}, or {per_ampere}"
    where = "on the axis" if "axis_span_m" in report else "in the region"
    yield "Field", f"{text} (the largest {where})"

    yield from _error_rows(report, criterion)
    if "axis_span_m" in report:
        yield from _axis_rows(report)

    if "map_error" in report:
        yield (
            "On the map",
            f"error {fraction(report['map_error'])} at its own points in the region; "
            f"{fraction(report['map_error_rms'])} rms, and "
            f"{fraction(report['map_wanted_rms'])} without the coil",
        )

    leakage = report["leakage"]
    if leakage is not None:
        yield "Leakage", fraction(leakage) + _untuned(report.get("untuned_leakage"))
    if "linearity" in report:
        yield "Efficiency", _efficiency(report)


def _error_rows(report: Report, criterion: Criterion) -> Iterator[Row]:
    error = fraction(criterion.error) + criterion.qualifier
    whole_field = with_unit(report["field_scale_T"], "T")

    if criterion.is_weighted:
        yield "Error", error + _untuned(report.get("untuned_weighted_error"))
        if "least_possible_error" not in report:  # else nothing is wanted of the others
            unweighted = f"{fraction(report['field_error'])} of {whole_field}"
            yield "Unweighted", f"{unweighted}, if all components counted"
        return

    yield "Error", error + _untuned(report.get("untuned_field_error"))
    if "weighted_error" in report:  # as the first release saved it
        weighted = fraction(report["weighted_error"])
        yield "Weighted", f"{weighted} of the unweighted field, {whole_field}"


def _axis_rows(report: Report) -> Iterator[Row]:
    """Of a coil that is judged on the z axis alone."""
    heights = [*report["axis_span_m"], report["axis_worst_z_m"]]
    low, high, worst = (millimetres(round(z, 4) + 0.0) for z in heights)  # never −0
    yield "On axis", f"judged from z = {low} to {high}; the error is largest at {worst}"
    change = fraction(report["off_axis_change"])
    yield (
        "Off axis",
        f"in the region, B differs from that on the axis by up to {change}",
    )


def _untuned(before: float | None) -> str:
    return f" ({fraction(before)} before tuning)" if before else ""


def _efficiency(report: Report) -> str:
    """Of a gradient or a shim."""
    degree = report["gradient_degree"]
    exponent = str(degree).translate(SUPERSCRIPTS) if degree > 1 else ""
    unit = f"T/m{exponent}/A"

    text = with_unit(report["efficiency_T_per_mn_per_A"], unit)
    if report["gradient_term"]:
        text += f" of {report['gradient_term']}"
    linearity = fraction(report["linearity"])
    merit = report["efficiency_squared_over_inductance"]
    return f"{text}, linearity {linearity}, efficiency²/L {merit:.3g} ({unit})²/H"


def _adiabaticity(report: Report) -> str:
    speed = f"{report['beam_speed_m_per_s']:.4g} m/s"
    height = millimetres(round(report["least_adiabaticity_z_m"], 4) + 0.0)
    return (
        f"least adiabaticity {report['least_adiabaticity']:.3g} at {speed}, near z = "
        f"{height}; {report['least_gradient_adiabaticity']:.3g} if changes of strength "
        "count too"
    )


def _shield_rows(report: Report) -> Iterator[Row]:
    factors = report["shielding_factors"]
    if factors is None:
        text = "closed and ideal, so no field passes"
    else:
        limit = report["shielding_factor_limit"]
        x, y, z = (_factor(each, limit) for each in factors)
        leakage = fraction(report["shield_leakage"])
        text = f"leakage {leakage}; shielding factor {x} along x, {y} y, {z} z"

    walls = report["shields"]
    in_metal = [w["flux_T_m"] / w["thickness_m"] for w in walls if w["thickness_m"]]
    if in_metal:
        text += f"; up to {with_unit(max(in_metal), 'T')} in the metal"
    yield "Shield", text


def _factor(factor: float, limit: float) -> str:
    if factor >= limit:
        return f"over {limit:.0f}"
    return np.format_float_positional(factor, 3, fractional=False, trim="-")


def _as_built_rows(report: Report) -> Iterator[Row]:
    """The errors to expect of a real build, and the tolerances behind them."""
    median = fraction(report["as_built_error"]) + Criterion.of(report).qualifier
    high = fraction(report["as_built_error_95"])
    cause = report["dominant_error"]
    text = f"error {median} (median; 95 % within {high}), led by {cause}"
    if "as_built_error_adjusted" in report:
        text += f"; {fraction(report['as_built_error_adjusted'])} at the best current"
    leakage = report["as_built_leakage"]
    if leakage is not None:
        text += f"; leakage {fraction(leakage)}"
    yield "As built", text

    yield "Assuming", _assumptions(report["tolerances"])

    of_metal = report["as_built_error_by_cause"].get("permeability")
    if of_metal:
        yield "Metal", f"that spread of permeability alone costs {fraction(of_metal)}"

    needed = report.get("placement_needed_m")
    if needed:
        placement = with_unit(needed, "m")
        goal = fraction(report["as_built_goal"])
        yield "Needed", f"placement within {placement} rms for {goal}"


def _assumptions(tolerances: Tolerances) -> str:
    placement = with_unit(tolerances["placement_m"], "m")
    correlation = with_unit(tolerances["correlation_length_m"], "m")
    text = f"wire placed to {placement} rms, smooth over {correlation}"

    if tolerances.get("warp_m"):
        warp = with_unit(tolerances["warp_m"], "m")
        length = with_unit(tolerances["warp_length_m"], "m")
        text += f"; formers warped by {warp} over {length}"

    offset = tolerances["offset_m"]
    tilt = tolerances["tilt_rad"]
    if offset is not None and tilt is not None:
        text += f"; formers aligned to {with_unit(offset, 'm')}"
        text += f", {with_unit(tilt, 'rad')}"

    warming = tolerances["temperature_change_K"]
    if warming:
        expansion = tolerances["expansion_per_K"] * 1e6
        text += f"; {warming:+g} K at {expansion:g} ppm/K"

    spread = tolerances.get("permeability_spread")
    if spread:
        text += f"; permeability known to {fraction(spread)}"
    return text


def _wire_rows(report: Report) -> Iterator[Row]:
    """How much wire there is, and how tightly it is laid."""
    turns = report["turns"]
    length = report["wire_length_m"]
    is_printed = "trace_width_m" in report
    if is_printed:
        conductor = f"{millimetres(report['trace_width_m'])} trace"
    else:
        conductor = f"{millimetres(report['wire_diameter_m'])} wire in one piece"
    text = f"{turns:.4g} turns"
    if "layers_by_surface" in report:
        text += f" in up to {max(report['layers_by_surface'])} layers"
    text += f", {length:.4g} m of {conductor}"
    if "bridges" in report:
        count = report["bridges"]
        noun = "bridge" if count == 1 else "bridges"
        text += f", with {count or 'no'} {noun}"
    yield "Wire", text

    if is_printed:
        thickness = millimetres(report["board_thickness_m"])
        foil = with_unit(report["copper_thickness_m"], "m")
        via = millimetres(report["via_diameter_m"])
        yield "Board", f"{thickness} thick, with foil of {foil} and vias of {via}"

    spacing = millimetres(report["least_spacing_m"])
    clearance = millimetres(report["least_clearance_m"])
    bend_radius = millimetres(report["least_bend_radius_m"])
    kind = "gap in the copper" if is_printed else "clearance"
    text = (
        f"turns {spacing} apart or more, least {kind} {clearance}, "
        f"least bend radius {bend_radius}"
    )
    yield "Room", text


def _electrical_rows(report: Report) -> Iterator[Row]:
    """The metal, and what it asks of a power supply."""
    mass = with_unit(report["mass_kg"] * 1e3, "g")
    density = report["current_density_A_per_m2"] / 1e6
    moment = math.hypot(*report["magnetic_moment_A_m2"])
    metal = report["material"]
    if report.get("insulation_m") == 0:
        metal = f"bare {metal}"
    text = (
        f"{mass} of {metal} at {density:.3g} A/mm², magnetic moment {moment:.3g} A m²"
    )
    yield "Conductor", text
    if report.get("insulation_m"):
        yield "Insulation", _insulation(report)

    voltage = with_unit(report["voltage_V"], "V")
    resistance = with_unit(report["resistance_ohm"], "Ω")
    power = with_unit(report["power_W"], "W")
    yield "Supply", f"{voltage} across {resistance}, {power}"
    # A hotter coil has a warning instead.
    if report.get("temperature_rise_K", math.inf) <= MOST_RISE:
        yield "Heat", _heat(report)

    inductance = with_unit(report["inductance_H"], "H")
    time = with_unit(report["time_constant_s"], "s")
    energy = with_unit(report["stored_energy_J"], "J")
    yield "Inductance", f"{inductance}, time constant {time}, stored energy {energy}"

    if "torque_N_m" in report:
        size = report["torque_size_N_m"]
        torque = ", ".join(f"{each:z.3g}" for each in report["torque_N_m"])
        field = with_unit(math.hypot(*report["balance_field_T"]), "T")
        yield (
            "Torque",
            f"{size:.3g} N m in the balance field of {field}: ({torque}) N m",
        )


def _insulation(report: Report) -> str:
    text = f"{with_unit(report['insulation_m'], 'm')} thick"
    if report.get("insulation_is_default"):
        text += " (enamel of heavy build, assumed)"
    text += f", on {millimetres(report['metal_diameter_m'])} of metal"
    if "wire_gauge" in report:
        text += f" ({report['wire_gauge']})"
    return text


def _heat(report: Report) -> str:
    rise = report["temperature_rise_K"]
    amount = f"about {rise:.0f} K" if rise >= 1 else "less than 1 K"
    return f"warms by {amount} in still air, and needs no cooling"
