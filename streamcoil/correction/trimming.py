"""From a built coil's measured field to the winding that corrects it."""

from dataclasses import replace
from typing import Any

import numpy as np

from streamcoil.analysis.tolerance_model import Assumed, coil_size
from streamcoil.coil import Coil, as_coil
from streamcoil.correction.error_map import DRAWS, ErrorMap
from streamcoil.correction.maps import MapLike, measurement_of
from streamcoil.correction.trim_surfaces import trim_surfaces
from streamcoil.fields.harmonics import Harmonics
from streamcoil.fields.maps import distance_beyond
from streamcoil.geometry import polyline
from streamcoil.geometry.apart import distance_between
from streamcoil.geometry.arrangement import build_layout
from streamcoil.geometry.company import Company
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surfaces import Revolved, Surface
from streamcoil.model.report import Criterion, Report, TrimFigures
from streamcoil.model.result import Result
from streamcoil.sets.places import exit_of
from streamcoil.spec import Field, Spec, Winding
from streamcoil.spec.base import at_key
from streamcoil.spec.units import distance
from streamcoil.stages import pipeline
from streamcoil.support.arrays import norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction, millimetres, place
from streamcoil.support.kernels import single_threaded_blas
from streamcoil.support.progress import Progress, silent

USUAL_TURNS = 30
# The trim's own design error is to be this share of what is left in any case, which
# adds little to it. As a share of the trim's field, its goal stays in this range.
GOAL_SHARE = 0.4
GOAL_RANGE = (5e-4, 0.05)
# Built as the main coil is, a trim errs by about this many times its placement over its
# size.
BUILDING_FACTOR = 2
# If building costs this many times that, and as many times the design's error, a looser
# goal is tried.
MAGNIFIED = 3
MOST_GOALS = 3
# Its wire fits this many times between it and the main coil, and into its size.
DIAMETERS_PER_STEP = 8
DIAMETERS_PER_SIZE = 300
WORTHWHILE = 0.5  # a trim should leave less than this share of the error
EXTRAPOLATION = 0.1  # of the region's size; a map may fall this far short of its edge


def trim(
    coil: Coil,
    field_map: MapLike,
    turns: int = USUAL_TURNS,
    probe_placement: float | str | None = None,
    progress: Progress | None = None,
) -> Coil:
    """Design a second winding that cancels the measured error of a built coil.

    It lies just inside that coil, clear of its wire, and has its ports and shields.

    Args:
        coil: The design of the coil that was built.
        field_map: Its whole field at its design current, without any background: a
            file, or a `FieldMap`. `points_to_measure` says where to take it.
        turns: Of the trim winding.
        probe_placement: How well each point of the map was placed: in m rms, or as a
            string such as "0.1 mm". By default, as well as the coil's wire.
        progress: A function that is called with the name of each stage.

    Returns:
        An ordinary coil. Its `report["trim"]` has the main coil's error as measured,
        what is predicted to be left of it, and the resistor for a common supply.

    Raises:
        InputError: If the map is not of this coil, or there is no room for a trim.

    Example:
        >>> import streamcoil
        >>> built = streamcoil.load("sphere")  # doctest: +SKIP
        >>> print(streamcoil.trim(built, "measured.csv"))  # doctest: +SKIP
    """
    say = progress or silent
    if not isinstance(coil, Coil):
        raise InputError("coil: expected one coil; take it from its set by name")
    if coil.wanted.profile or coil.wanted.has_components:
        raise InputError(
            "coil: its wanted field is known only on the axis, or need not obey "
            "Maxwell's equations, so a map cannot be fitted to its error"
        )
    assumed = Assumed.of(coil)
    if probe_placement is None:
        probe_placement = assumed.placement
    probe_placement = at_key("probe_placement", distance.read, probe_placement)

    say("fitting the map")
    with single_threaded_blas():
        measured = ErrorMap.of(coil, measurement_of(field_map))
        doubts = measured.doubts(probe_placement)
        winding, figures = _best_winding(measured, turns, doubts, say)

    warnings = [*_warnings(measured, winding, figures), *_own_warnings(winding)]
    report: Report = {**winding.report, "trim": figures, "warnings": warnings}
    report["notes"] = [*report["notes"], *_notes(coil, winding)]
    return as_coil(replace(winding, report=report))


def _best_winding(
    measured: ErrorMap, turns: int, doubts: dict[str, float], say: Progress
) -> tuple[Result, TrimFigures]:
    """The one that is predicted to leave the least, as built.

    A close goal can take strong currents that nearly cancel, and those magnify the
    errors of building. A looser one is then tried.
    """
    spec = _request(measured, turns, float(np.linalg.norm(list(doubts.values()))))
    layout = _beside(measured.coil, build_layout(spec))
    tried = []
    for _ in range(MOST_GOALS):
        winding = pipeline.verified(pipeline.drafted(spec, layout, say).result(), say)
        figures = _figures(measured, winding, doubts)
        tried.append((winding, figures))

        own = Criterion.of(winding.report).error
        built = winding.report["as_built_error"]
        if built < MAGNIFIED * max(own, _usual_building_error(measured.coil)):
            break
        looser = spec.winding.model_copy(
            update={"goal": float(f"{np.sqrt(own * built):.1g}")}
        )
        spec = spec.model_copy(update={"winding": looser})
    return min(tried, key=lambda each: each[1]["predicted_error"])


def _usual_building_error(coil: Result) -> float:
    """Of a plain winding from the same workshop, as a share of its own field."""
    assumed = Assumed.of(coil)
    return BUILDING_FACTOR * max(assumed.warp, assumed.placement) / coil_size(coil)


def _request(measured: ErrorMap, turns: int, doubt: float) -> Spec:
    coil = measured.coil
    main, assumed = coil.spec, Assumed.of(coil)
    surfaces, step = trim_surfaces(coil)
    size = float(norm(coil.wire.points - coil.layout.region.centre).min())
    harmonics = measured.fit.harmonics

    unavoidable = np.hypot(
        doubt / norm(measured.error).max(), _usual_building_error(coil)
    )
    thickest = min(
        step / DIAMETERS_PER_STEP, size / DIAMETERS_PER_SIZE, coil.wire.diameter
    )
    winding = Winding(
        turns=turns,
        wire_diameter=float(f"{thickest:.1g}"),
        goal=float(f"{np.clip(GOAL_SHARE * unavoidable, *GOAL_RANGE):.1g}"),
        weights=measured.fit.weights,
        material=main.winding.material,
        min_bend_radius=main.winding.min_bend_radius,
    )
    workshop = main.tolerance.to_dict() | {"placement": assumed.placement}
    workshop = {
        key: workshop[key] for key in workshop if key not in ("goal", "offset", "tilt")
    }
    opposite = Harmonics(-harmonics.coefficients, harmonics.centre)
    tables: dict[str, Any] = {
        "surface": surfaces,
        "return": main.return_ if main.boundary == "shield" else None,
        "field": Field(potential=opposite.potential),
        "region": main.region or _default_region(coil.layout.region),
        "winding": winding,
        "port": main.ports,
        "shield": main.shields,
        "tolerance": workshop,
        "mesh": main.mesh,
    }
    return Spec(**tables)


def _default_region(region: Surface) -> dict[str, Any]:
    """The table of the region that a design without one was given."""
    if isinstance(region, Revolved):
        shape = {"shape": "revolution", "profile": region.profile}
        return shape | {"position": region.position}
    return {
        "shape": "sphere",
        "radius": region.bounding_radius,
        "position": region.centre,
    }


def _beside(coil: Result, layout: Layout) -> Layout:
    """The built coil cannot make way, so the trim's lead needs a gap in its wire."""
    layouts = [layout, coil.layout] if coil.layout.wound else [layout]
    diameter = coil.wire.diameter
    way_out = replace(exit_of(layouts[::-1], diameter), lane=np.zeros(3))
    surfaces = tuple(surface for _, surface in coil.layout.wound)
    return layout.among(Company(surfaces, diameter, way_out, wires=(coil.wire.points,)))


def _figures(
    measured: ErrorMap, winding: Result, doubts: dict[str, float]
) -> TrimFigures:
    coil, report = measured.coil, winding.report
    own = Criterion.of(report)
    share = own.scale / measured.scale
    building = [
        error
        for cause, error in report["as_built_error_by_cause"].items()
        if cause != "design"
    ]
    inherent = doubts | {"the trim's design": share * own.error}
    causes = inherent | {
        "its building": share * float(np.linalg.norm(building)),
        "its mounting": _mounting_error(measured),
    }

    # Trim and resistor lie across the main coil, so both have its voltage.
    divider = coil.report["voltage_V"] / winding.current - report["resistance_ohm"]
    adjusted, best_current, turned, rotation = measured.without_trim()
    return {
        "measured_error": float(norm(measured.error).max()),
        "error_at_best_current": adjusted,
        "best_current_A": best_current,
        "error_when_turned_too": turned,
        "best_rotation_rad": rotation.tolist(),
        "degree": measured.fit.harmonics.degree,
        "noise_T": measured.scatter,
        "predicted_error": float(np.linalg.norm(list(causes.values()))),
        "predicted_error_if_perfect": float(np.linalg.norm(list(inherent.values()))),
        "predicted_error_by_cause": causes,
        "divider_ohm": divider if divider >= 0 else None,
        "supply_current_A": coil.current + winding.current,
    }


def _mounting_error(measured: ErrorMap) -> float:
    """The median error from an offset and a tilt of the whole trim."""
    assumed = Assumed.of(measured.coil)
    field = measured.fit.harmonics.field
    shifts = assumed.offset * measured.slopes(field, measured.points)
    modes = np.vstack([shifts, assumed.tilt * measured.rotations(field)])
    draws = np.random.default_rng(0).standard_normal((DRAWS, len(modes)))
    errors = norm(measured.relative(np.tensordot(draws, modes, 1)))
    return float(np.median(errors.max(axis=1)))


def _warnings(measured: ErrorMap, winding: Result, figures: TrimFigures) -> list[str]:
    coil = measured.coil
    warnings = list(measured.fit.warnings)
    beyond = distance_beyond(measured.fit.points, measured.points)
    if beyond > EXTRAPOLATION * coil.layout.region.size:
        warnings.append(
            f"The region reaches {millimetres(beyond)} beyond the map's points, where "
            "the error is only extrapolated."
        )
    if figures["predicted_error"] > WORTHWHILE * figures["measured_error"]:
        causes = figures["predicted_error_by_cause"]
        warnings.append(
            f"This trim gains little: about {fraction(figures['predicted_error'])} "
            f"would be left of {fraction(figures['measured_error'])}, mostly "
            f"from {max(causes, key=causes.__getitem__)}."
        )

    gap, where = distance_between([winding.wire.points], [coil.wire.points])
    if gap < (winding.wire.diameter + coil.wire.diameter) / 2:
        warnings.append(f"The trim's wire meets the main coil's near {place(where)}.")
    return warnings


def _notes(coil: Result, winding: Result) -> list[str]:
    """Where the trim's lead needs holes in the main coil's formers."""
    leads = [each.points for each in winding.wire.stretches() if each.part == "lead"]
    lead = polyline.resample(leads[-1], winding.wire.diameter)
    places = []
    for _, surface in coil.layout.wound:
        distances = abs(surface.signed_distance(lead))
        if distances.min() < winding.wire.diameter:
            places.append(place(lead[distances.argmin()]))
    if not places:
        return []
    return [f"The lead passes between the main coil's turns at {' and '.join(places)}."]


def _own_warnings(winding: Result) -> list[str]:
    """Without those on the goal, which nobody asked for and the prediction counts."""
    return [
        each for each in winding.report["warnings"] if "misses the goal" not in each
    ]
