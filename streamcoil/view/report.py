"""report.html: one file that needs no network."""

import base64
import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from streamcoil.analysis.spectrum import residual_spectrum
from streamcoil.geometry.layout import CoilKind
from streamcoil.model.result import Result
from streamcoil.spec import Spec
from streamcoil.support.formatting import fraction, with_unit
from streamcoil.support.kernels import single_threaded_blas
from streamcoil.view import charts, maps
from streamcoil.view.model import winding_figure
from streamcoil.view.pattern import patterns
from streamcoil.view.plotly_json import Json
from streamcoil.view.scene import Scene
from streamcoil.view.sketch import sketch
from streamcoil.view.summary import headline
from streamcoil.view.survey import Survey

# The rows of the summary with which the page opens.
FOR_BUILDERS = {
    *("As built", "Assuming", "Metal", "Needed"),
    *("Wire", "Board", "Insulation", "Room", "Conductor"),
    *("Supply", "Heat", "Drive"),
}


def illustrate(result: Result, folder: Path) -> None:
    """Write winding.png and report.html of a verified result into a folder."""
    scene = Scene(result)
    with single_threaded_blas():
        picture = sketch(scene)
        text = page(scene, picture)
    (folder / "winding.png").write_bytes(picture)
    (folder / "report.html").write_text(
        text,
        encoding="utf-8",
        errors="replace",
        newline="\n",
    )


def page(scene: Scene, picture: bytes) -> str:
    """The text of report.html.

    `picture`, a PNG file, stands in for the 3-D model in a browser without WebGL.
    """
    result = scene.result
    survey = Survey(result)
    spectrum = residual_spectrum(result, weights=survey.criterion.weights)
    figures = {
        "winding": [winding_figure(scene)],
        "pattern": patterns(scene),
        "axis": charts.axis_profiles(scene, survey),
        "error": maps.error_maps(scene, survey),
        "leakage": maps.leakage_maps(scene, survey),
        "components": charts.component_profiles(scene, survey),
        "profiles": charts.profiles(scene, survey),
        "spectrum": charts.spectrum_bars(spectrum, survey.scale),
    }

    scale = with_unit(survey.scale, "T")
    is_part_of_field = survey.scale != result.report["field_scale_T"]
    design_title, design = _design_listing(result.spec)
    texts = {
        "title": f"{scale} at {with_unit(result.current, 'A')}",
        "scale": scale,
        "in_components": survey.criterion.qualifier,
        "of_components": survey.criterion.qualifier if is_part_of_field else "",
        "cells": str(survey.cells),
        "outside": _about_leakage(result),
        "fitted_on": "the axis" if result.wanted.is_axial else "the region's surface",
        "rest": fraction(spectrum.rest / survey.scale),
        "export": "board.zip --piece 1" if result.spec.board else "kit.zip --part kit",
        "design_title": design_title,
        "design": design,
    }

    rows = list(headline(result.report))
    warnings = _paragraphs("warning", result.report["warnings"])
    notes = _paragraphs("note", result.report["notes"])
    template = files("streamcoil.view") / "report.html"
    plotly = files("plotly") / "package_data" / "plotly.min.js"
    return Template(template.read_text(encoding="utf-8")).substitute(
        {key: escape(text) for key, text in texts.items()},
        for_builders=_definition_list(rows, is_for_builders=True),
        for_designers=_definition_list(rows, is_for_builders=False),
        pattern_section="" if figures["pattern"] else "hidden",
        warnings=warnings,
        notes=notes,
        axis_section="" if figures["axis"] else "hidden",
        error_section="" if figures["error"] else "hidden",
        cutaway=_cutaway_attribute(scene),
        picture=base64.b64encode(picture).decode(),
        figures=_script_json(figures),
        plotly=plotly.read_text(encoding="utf-8"),
    )


def _definition_list(rows: list[tuple[str, str]], is_for_builders: bool) -> str:
    return "".join(
        f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd>"
        for label, text in rows
        if (label in FOR_BUILDERS) == is_for_builders
    )


def _paragraphs(kind: str, sentences: Iterable[str]) -> str:
    return "".join(f'<p class="{kind}">{escape(each)}</p>' for each in sentences)


def _cutaway_attribute(scene: Scene) -> str:
    """The switch starts on, except for open surfaces, whose pattern is what matters."""
    if not scene.has_cutaway:
        return "hidden"
    return "" if scene.kind is CoilKind.OPEN else "data-on"


def _script_json(figures: dict[str, list[Json]]) -> str:
    """JSON without a "<", which could end the script element that holds it."""
    text = json.dumps(figures, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _design_listing(spec: Spec) -> tuple[str, str]:
    """A heading, and the design file or else the request as JSON, a table to a line."""
    if spec.source:
        return "Design file", spec.source

    tables = [
        f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in spec.to_dict().items()
    ]
    return "Design, as made in Python", "{\n  " + ",\n  ".join(tables) + "\n}"


def _about_leakage(result: Result) -> str:
    if result.layout.is_sealed:
        return "No field passes the closed, ideal shield."
    if result.layout.shields:
        leaked = fraction(result.report["shield_leakage"])
        return (
            f"The leakage of {leaked} through the shields is the largest value on the "
            "dotted sphere round them."
        )

    leakage = result.report["leakage"]
    if leakage is None:
        return (
            "This coil has nothing to cancel its field outside, so it has no leakage "
            "figure."
        )

    if result.layout.kind is CoilKind.CLASSICAL:
        where = "at twice the wire's reach"
    else:
        where = "on the dotted surface"
    return f"The leakage of {fraction(leakage)} is the largest value {where}."
