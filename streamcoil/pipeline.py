"""The stages of a design in order: Spec → Layout → Sheets → Wire → Report."""

from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from streamcoil.analysis.electrical import electrical_figures, electrical_notes
from streamcoil.analysis.tolerance import tolerance_figures, tolerance_warnings
from streamcoil.analysis.verification import field_figures, shield_notes, shortfalls, wire_figures
from streamcoil.fields import build_field
from streamcoil.geometry.arrangement import build_layout
from streamcoil.planning import plan_closed, plan_open
from streamcoil.progress import Progress
from streamcoil.realising import realise
from streamcoil.result import Result
from streamcoil.sizing import check_before_solving
from streamcoil.spec import Spec


def run(spec: Spec, progress: Progress) -> Result:
    """Design the coil and verify it."""
    # Idle BLAS threads spin, and slow the field kernels by more than they gain. One thread also makes results repeat.
    with threadpool_limits(1, "blas"):
        return _verified(_classical(spec, progress) if spec.classical else _wound(spec, progress), progress)


def _verified(draft: Result, progress: Progress) -> Result:
    progress("verifying")
    figures = field_figures(draft) | wire_figures(draft.wire)
    report: dict[str, Any] = {"current_A": draft.current} | figures | draft.wanted.figures | draft.report
    report["notes"] = [*draft.wanted.notes, *draft.report.get("notes", ()), *shield_notes(draft.layout)]
    report["warnings"] = [*shortfalls(draft, figures), *draft.wanted.warnings, *draft.report["warnings"]]
    progress("estimating the coil as built")
    report |= electrical_figures(draft) | tolerance_figures(draft, report)
    report["notes"] += electrical_notes(draft)
    report["warnings"] += tolerance_warnings(draft, report)
    return replace(draft, report=report)


def _classical(spec: Spec, progress: Progress) -> Result:
    from streamcoil.classical.build import build_classical  # its optimisers are slow to import

    progress("solving")
    made = build_classical(spec)
    report = made.figures | {"notes": made.notes, "warnings": made.warnings}
    return Result(spec, made.layout, made.wanted, made.wire, made.current, report=report)


def _wound(spec: Spec, progress: Progress) -> Result:
    assert spec.field is not None
    progress("checking")
    layout = build_layout(spec)
    check_before_solving(spec.winding, layout)
    wanted = build_field(spec.field, (layout.target or layout.region).sample(500)[0])
    plan = (plan_closed if layout.target else plan_open)(spec, layout, wanted, progress)
    made = realise(plan, wanted, spec.winding, progress)
    poles = np.array([jumper[end] for jumper in plan.jumpers for end in (0, -1)]).reshape(-1, 3)
    draft = Result(spec, layout, wanted, made.wire, plan.pitch.current, tuple(plan.sheets), poles)
    report: dict[str, Any] = {"turns": plan.turns, "warnings": made.warnings}
    if plan.sheet_error:
        report["sheet_error"] = plan.sheet_error
    if spec.winding.tune:
        before = field_figures(replace(draft, wire=made.untuned))
        report |= {f"untuned_{key}": before[key] for key in ("field_error", "leakage")} | {"tuning_steps": made.steps}
    return replace(draft, report=report)
