"""The stages of a design in order: Spec → Layout → Sheets → Wire → Report."""

from dataclasses import dataclass, replace
from typing import cast

from streamcoil.analysis.adiabaticity import beam_figures, beam_span, beam_warnings
from streamcoil.analysis.boards import board_figures, board_warnings
from streamcoil.analysis.electrical import electrical_figures, electrical_notes
from streamcoil.analysis.heat import heat_figures, heat_warnings
from streamcoil.analysis.map_check import map_check_figures, map_check_warnings
from streamcoil.analysis.shielding import shield_figures, shield_notes, shield_warnings
from streamcoil.analysis.tolerance import tolerance_figures, tolerance_warnings
from streamcoil.analysis.verification import field_figures, shortfalls, wire_figures
from streamcoil.fields import WantedField
from streamcoil.geometry.arrangement import build_layout, layout_warnings
from streamcoil.geometry.layout import CoilKind, Layout
from streamcoil.geometry.open_surfaces import surface_names
from streamcoil.model.report import MapFigures, Report
from streamcoil.model.result import Result
from streamcoil.spec import Spec
from streamcoil.stages.advice import Advice
from streamcoil.stages.closed_design import design_closed
from streamcoil.stages.open_design import design_open
from streamcoil.stages.planning import Plan
from streamcoil.stages.realising import Realisation
from streamcoil.stages.sizing import check_before_solving
from streamcoil.stages.wanted import wanted_field, with_region
from streamcoil.support.kernels import single_threaded_blas
from streamcoil.support.progress import Progress


def run(spec: Spec, progress: Progress) -> Result:
    """Design the coil and verify it.

    Args:
        spec: The request.
        progress: Is told the name of each stage as it begins.
    """
    with single_threaded_blas():
        draft = _classical(spec, progress) if spec.classical else _wound(spec, progress)
        return verified(draft, progress)


def _classical(spec: Spec, progress: Progress) -> Result:
    # Its optimisers are slow to import.
    from streamcoil.classical.build import build_classical

    progress("solving")
    made = build_classical(spec)
    report = cast(Report, {**made.figures})
    report["notes"] = list(made.notes)
    report["warnings"] = list(made.warnings)
    return Result(
        spec, made.layout, made.wanted, made.wire, made.current, report=report
    )


def _wound(spec: Spec, progress: Progress) -> Result:
    progress("checking")
    spec = with_region(spec)
    return drafted(spec, build_layout(spec), progress).result()


@dataclass(frozen=True, eq=False)
class Draft:
    """A wound coil that is not verified yet, with all that it takes to change it."""

    spec: Spec
    wanted: WantedField
    plan: Plan
    made: Realisation
    advice: Advice

    def result(self) -> Result:
        """The coil, whose report has only what its making found."""
        plan, made = self.plan, self.made
        result = Result(
            spec=self.spec,
            layout=plan.rules.layout,
            wanted=self.wanted,
            wire=made.wire,
            current=plan.levels.current,
            sheets=tuple(plan.sheets),
            poles=plan.poles,
        )

        notes = [*plan.notes, *_bare_notes(result)]
        report = Report(turns=plan.turns, notes=notes, warnings=made.warnings)
        if plan.sheet_error:
            report["sheet_error"] = plan.sheet_error
        if self.advice.text:
            report["advice"] = self.advice.text
        if self.advice.limits:
            report["binding_limits"] = self.advice.limits
        if self.spec.winding.tune:
            before = field_figures(replace(result, wire=made.untuned))
            report["untuned_field_error"] = before["field_error"]
            if "weighted_error" in before:
                report["untuned_weighted_error"] = before["weighted_error"]
            report["untuned_leakage"] = before["leakage"]
            report["tuning_steps"] = made.steps
        return replace(result, report=report)


def drafted(spec: Spec, layout: Layout, progress: Progress) -> Draft:
    """Design a coil on closed or open surfaces."""
    check_before_solving(spec.winding, layout)
    if spec.beam:
        beam_span(layout)  # which refuses a region off the axis, before any solving
    wanted = wanted_field(spec, layout)

    if layout.kind is CoilKind.OPEN:
        return Draft(spec, wanted, *design_open(spec, layout, wanted, progress))
    plan, made = design_closed(spec, layout, wanted, progress)
    return Draft(spec, wanted, plan, made, Advice(plan.advice))


def _bare_notes(draft: Result) -> list[str]:
    """A sentence for each open surface that the wire does not visit."""
    visited = set(draft.wire.surface_indices)
    return [
        f"There is no wire on {name}: these goals need less than one turn there."
        for index, name in enumerate(surface_names(draft.layout.surfaces))
        if index not in visited
    ]


def verified(draft: Result, progress: Progress) -> Result:
    """The draft, whose report has only what its making found, with all the figures."""
    progress("verifying")
    report: Report = {
        "current_A": draft.current,
        **field_figures(draft),
        **wire_figures(draft.wire),
        **board_figures(draft),
        **heat_figures(draft),
        **beam_figures(draft),
        **map_check_figures(draft),
        **cast(MapFigures, draft.wanted.figures),
        **draft.report,
    }

    report = {**report, **shield_figures(draft, report)}

    progress("estimating the coil as built")
    report = {**report, **electrical_figures(draft), **tolerance_figures(draft, report)}
    report["notes"] = [
        *draft.layout.notes,
        *draft.wanted.notes,
        *draft.report["notes"],
        *shield_notes(draft),
        *electrical_notes(draft),
    ]
    report["warnings"] = [
        *shortfalls(draft, report),
        *board_warnings(draft, report),
        *heat_warnings(draft, report),
        *shield_warnings(draft, report),
        *beam_warnings(report),
        *map_check_warnings(draft, report),
        *layout_warnings(draft.layout),
        *draft.wanted.warnings,
        *draft.report["warnings"],
        *tolerance_warnings(draft, report),
    ]
    return replace(draft, report=report)
