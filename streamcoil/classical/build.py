"""From the [classical] table to an ideal system, its real wire, and their figures."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from streamcoil.classical.automatic import automatic_diameters
from streamcoil.classical.figures import (
    Findings,
    describe_shielding,
    describe_system,
    describe_wire,
)
from streamcoil.classical.one_pair import gradient_pair, helmholtz
from streamcoil.classical.packing import whole_turns
from streamcoil.classical.series import series_wire
from streamcoil.classical.several_pairs import braunbeck, fanselau, multipair
from streamcoil.classical.shielded import with_shields
from streamcoil.classical.solenoid import compensated_solenoid
from streamcoil.classical.system import AXIAL_GRADIENT, System
from streamcoil.classical.turns import WoundRing
from streamcoil.classical.walls import circles
from streamcoil.fields import WantedField
from streamcoil.geometry.arrangement import build_shields
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shapes import build_surface
from streamcoil.geometry.shields.checks import check_shields
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surfaces import Ellipsoid, Surface
from streamcoil.model.conductor import Conductor
from streamcoil.model.report import Report
from streamcoil.model.wire import Wire
from streamcoil.spec import Classical, Spec, Winding
from streamcoil.spec.classical import MOST_TURNS
from streamcoil.support.arrays import Array, norm
from streamcoil.support.errors import InputError

# The default region is a ball of this share of the distance to the nearest current.
# There even a single pair is within 1 %.
REGION_SHARE = 0.25
# The error of a coaxial system hardly depends on the azimuth, so few points find it.
REGION_POINTS = 240

# A turn has as many sides as this many points in all allow, within the limits below.
WIRE_POINTS = 80_000
# At 0.6 of a turn's radius, 48 sides cost 6 ppm and 128 cost 0.1 ppm.
FEWEST_SIDES = 48
MOST_SIDES = 128


@dataclass(frozen=True, eq=False)
class ClassicalDesign:
    """A classical coil, not yet verified.

    Attributes:
        system: The ideal coils.
        layout: The region, and where the leakage is taken.
        wanted: The ideal central field or gradient, at the current.
        wire: The real wire through all the coils.
        current: In A.
        figures: The report's `turns` and its `ClassicalFigures`.
        notes: Sentences for the report.
        warnings: The same, on what may be wrong.
    """

    system: System
    layout: Layout
    wanted: WantedField
    wire: Wire
    current: float
    figures: Report
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def build_classical(spec: Spec) -> ClassicalDesign:
    """Solve and wind the system that a request's [classical] table asks for."""
    request = spec.classical
    if request is None:
        raise InputError("classical: this table is missing")

    # The default region depends on the system, and the best spacing on the region.
    system = ideal_system(request)
    region = build_surface(spec.region) if spec.region else _default_region(system)
    points = field_points(region, REGION_POINTS)

    shields = build_shields(spec)
    layout_for = partial(
        Layout.classical, region, shields=shields, refinement=spec.mesh.refinement
    )

    in_shields = Findings({})
    if shields:
        free = system
        main_turn = circles(np.array([[request.radius, 0]]))
        layout = layout_for(main_turn)
        check_shields(layout)
        system, is_null = with_shields(free, request, layout, points)
        in_shields = describe_shielding(free, system, is_null)
    elif request.spacing == "best":
        system = ideal_system(request, best_over=points)

    coils, wire = _wound(system, spec.winding, request.current, region, shields)
    layout = layout_for(wire.points[wire.on_surface])
    check_shields(layout)

    real = layout.environment.field_of(wire.closed, current=1.0)
    findings = describe_system(system, request, points) + in_shields
    findings += describe_wire(system, coils, real, points)
    return ClassicalDesign(
        system=system,
        layout=layout,
        wanted=_wanted_field(system, request.current),
        wire=wire,
        current=request.current,
        figures={"turns": whole_turns(*system.rings), **findings.figures},
        notes=findings.notes,
        warnings=findings.warnings,
    )


def ideal_system(request: Classical, best_over: Array | None = None) -> System:
    """A table's coils. Given points (n, 3) m, a pair is spaced to suit them best."""
    radius = request.radius
    coil = (request.turns, request.width, request.depth)
    spacing = None if isinstance(request.spacing, str) else request.spacing
    try:
        match request.kind:
            case "helmholtz":
                return helmholtz(radius, *coil, spacing=spacing, best_over=best_over)
            case "gradient-pair":
                return gradient_pair(
                    radius, *coil, spacing=spacing, best_over=best_over
                )
            case "fanselau":
                return fanselau(radius, *coil)
            case "braunbeck":
                return braunbeck(radius, *coil)
            case "multipair":
                return multipair(radius, request.pairs or 1, *coil)
            case _:
                return _solenoid(request)
    except InputError as error:
        # Each message begins with the name of an argument, which is also its key.
        raise InputError(f"classical.{error}") from None


def _solenoid(request: Classical) -> System:
    auxiliary_turns = request.auxiliary_turns or 0.0
    system = compensated_solenoid(
        request.radius,
        request.length or 0.0,
        request.turns,
        auxiliary_turns,
        request.width,
        request.depth,
    )
    if auxiliary_turns == round(auxiliary_turns):
        return system

    coil = system.auxiliary
    raise InputError(
        "auxiliary_turns: one wire in series needs a whole number, "
        f"got {auxiliary_turns:g}. Those coils would have radius "
        f"{coil.radius * 1e3:.5g} mm at z = ±{coil.z * 1e3:.5g} mm and a current of "
        f"their own; {_whole_turns_advice(request.turns, auxiliary_turns)}"
    )


def _whole_turns_advice(turns: int, auxiliary_turns: float) -> str:
    """The coils' place depends only on the ratio of the turns, so both can grow."""
    whole = np.copysign(np.ceil(abs(auxiliary_turns)), auxiliary_turns)
    scaled = round(turns * whole / auxiliary_turns)
    if scaled + 2 * abs(whole) > MOST_TURNS:
        return f"in one wire that geometry would take more than {MOST_TURNS} turns"
    return f"turns = {scaled} with auxiliary_turns = {whole:g} gives that geometry"


def _default_region(system: System) -> Surface:
    return Ellipsoid(radii=np.full(3, REGION_SHARE * system.clear_radius))


def field_points(region: Surface, count: int) -> Array:
    """Points (n, 3) m on the region, with its top and bottom, where errors peak."""
    up = np.array([0, 0, region.bounding_radius])
    top_and_bottom = region.project(region.centre + np.array([up, -up]))
    return np.vstack([region.outline(count), top_and_bottom])


def _wound(
    system: System,
    winding: Winding,
    current: float,
    region: Surface,
    shields: tuple[Shield, ...],
) -> tuple[list[WoundRing], Wire]:
    turns = whole_turns(*system.rings)
    if turns > MOST_TURNS:
        raise InputError(
            f"classical.turns: expected at most {MOST_TURNS} in all the coils "
            f"together, got {turns}"
        )
    sides = min(max(WIRE_POINTS // turns, FEWEST_SIDES), MOST_SIDES)

    def wind(diameter: float) -> tuple[list[WoundRing], Wire]:
        conductor = Conductor.round_wire(diameter, winding)
        coils = [WoundRing(ring, conductor, sides) for ring in system.rings]
        wire = series_wire(coils, conductor, shields)
        _check_region(region, wire)
        return coils, wire

    if winding.wire_diameter:
        return wind(winding.wire_diameter)

    # Coils close to each other, to the region or to a shield need a thinner wire.
    *thicker, thinnest = automatic_diameters(system, winding, current)
    for diameter in thicker:
        with suppress(InputError):
            return wind(diameter)
    return wind(thinnest)


def _check_region(region: Surface, wire: Wire) -> None:
    from_centre = norm(wire.points - region.centre)
    near = wire.points[from_centre < region.bounding_radius + wire.diameter]
    if len(near) and region.signed_distance(near).min() < wire.conductor.radius:
        raise InputError(
            "region: expected a region clear of the wire, which passes "
            f"{from_centre.min() * 1e3:.4g} mm from its centre; "
            f"got one that reaches {region.bounding_radius * 1e3:.4g} mm"
        )


def _wanted_field(system: System, current: float) -> WantedField:
    field, gradient = current * system.zonal(1)
    if system.degree:
        return WantedField.gradient(gradient * np.diag(AXIAL_GRADIENT))
    return WantedField.uniform([0.0, 0.0, field])
