"""A report at a glance."""

from collections.abc import Iterator
from typing import Any

from streamcoil.words import fraction, millimetres, with_unit


def summary(report: dict[str, Any]) -> str:
    lines = [f"{label:<12}{text}" for label, text in headline(report)]
    return "\n".join([*lines, *report["notes"], *(f"WARNING: {warning}" for warning in report["warnings"])])


def headline(report: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The main figures, each with a label."""

    def tuned(key: str) -> str:
        before = report.get(f"untuned_{key}")
        return fraction(report[key]) + (f" ({fraction(before)} before tuning)" if before else "")

    field, per_ampere = with_unit(report["field_scale_T"], "T"), with_unit(report["field_per_ampere_T_per_A"], "T/A")
    yield "Field", f"{field} at {with_unit(report['current_A'], 'A')}, or {per_ampere} (the largest in the region)"
    yield "Error", tuned("field_error")
    if "weighted_error" in report:
        yield "Weighted", fraction(report["weighted_error"])
    if report["leakage"] is not None:
        yield "Leakage", tuned("leakage")
    diameter = millimetres(report["wire_diameter_m"])
    yield "Wire", f"{report['turns']:.4g} turns, {report['wire_length_m']:.4g} m of {diameter} wire in one piece"
    yield (
        "Room",
        (
            f"turns {millimetres(report['least_spacing_m'])} apart or more, least clearance "
            f"{millimetres(report['least_clearance_m'])}, least bend radius {millimetres(report['least_bend_radius_m'])}"
        ),
    )
