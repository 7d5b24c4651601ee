"""What the report and the summary say about a classical system and its wire."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from streamcoil.classical.heat import fabry_factor, heated
from streamcoil.classical.rings import Ring
from streamcoil.classical.solenoid import CompensatedSolenoid
from streamcoil.classical.system import AXIAL_GRADIENT, System
from streamcoil.classical.turns import WoundRing
from streamcoil.magnetics.environment import Source
from streamcoil.model.report import ClassicalFigures, RingFigures
from streamcoil.spec import Classical
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import fraction, with_unit

# Every report has k2, k4 and k6, so that the kinds can be compared.
LEAST_ORDER = 6
# A smaller coefficient has been nulled: only the solver's rounding is left of it.
NULLED = 1e-8
# The wire may change the field by this much, 1 ppm, with no warning.
NEGLIGIBLE = 1e-6

SPACING_REASONS = {"null": "which nulls k2", "best": "the best over the region"}


@dataclass(frozen=True)
class Findings:
    """A part of a report. Parts are joined with +."""

    figures: ClassicalFigures
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(
            self.figures | other.figures,
            self.notes + other.notes,
            self.warnings + other.warnings,
        )


def describe_system(system: System, request: Classical, points: Array) -> Findings:
    """The ideal system, judged at points (n, 3) m of the region's surface."""
    findings = _geometry(system, request.kind) + _series(system, request)
    if isinstance(system, CompensatedSolenoid):
        return findings + _compensation(system)

    if len(system.rings) == 2:
        findings += _spacing(system, request)
    if request.width and request.depth and not system.degree:
        findings += _power_factor(system)
    if request.temperature_gradient is not None:
        warming = request.temperature_gradient
        findings += _heating(system, warming, request.current, points)
    return findings


def describe_shielding(free: System, system: System, is_null: bool) -> Findings:
    """How a `system` that was solved in shields differs from the `free` one."""
    notes = []
    if system.rings != free.rings:
        before = [
            f"{ring.turns:g} at radius {ring.radius * 1e3:.6g} mm, "
            f"z = ±{ring.z * 1e3:.6g} mm"
            for ring in free.rings
            if ring.z > 0
        ]
        notes.append(
            "These coils allow for the shields. In free space their turns would be: "
            f"{'; '.join(before)}."
        )
    if is_null:
        return Findings({}, tuple(notes))

    warning = (
        "No coils of this kind were found that fit the shields and cancel all the "
        "terms which they cancel in free space. These are the best of those tried; "
        "smaller coils would feel the walls less."
    )
    return Findings({}, tuple(notes), (warning,))


def describe_wire(
    system: System, coils: list[WoundRing], real: Source, points: Array
) -> Findings:
    """What each step towards the real wire does to the field at points (n, 3) m.

    The steps lead from the wanted field to the ideal system, then to one circle for
    each turn, and then to the `real` field of the wire with its seams and connections.
    """
    wanted = system.leading_term(points)
    fields = [
        wanted,
        system.field(points),
        System(_circles(coils), system.walls).field(points),
        real(points),
    ]
    changes = norm(np.diff(fields, axis=0)).max(axis=1)
    ideal, turns, connections = (changes / norm(wanted).max()).tolist()

    figures = ClassicalFigures(
        ideal_error=ideal,
        discrete_turns_effect=turns,
        connections_effect=connections,
        layers=[list(map(len, coil.layers)) for coil in coils],
    )
    note = (
        f"The ideal system's error is {fraction(ideal)}. "
        f"Separate turns change the field by {fraction(turns)}, "
        f"and their connections by {fraction(connections)}."
    )
    if turns + connections <= max(ideal, NEGLIGIBLE):
        return Findings(figures, (note,))

    warning = (
        "The real wire, not the design, limits the field: it departs from the ideal "
        f"system by up to {fraction(turns + connections)}, whose own error is "
        f"{fraction(ideal)}. More turns of thinner wire would come closer."
    )
    return Findings(figures, (note,), (warning,))


def _circles(coils: list[WoundRing]) -> tuple[Ring, ...]:
    circles = []
    for coil in coils:
        sense = np.sign(coil.ring.turns)
        circles += [Ring(radius, z, sense) for radius, z in coil.places]
    return tuple(circles)


def _geometry(system: System, kind: str) -> Findings:
    coils = [
        RingFigures(
            radius_m=ring.radius,
            z_m=ring.z,
            turns=round(ring.turns),
            width_m=ring.width,
            depth_m=ring.depth,
        )
        for ring in system.rings
    ]
    opposed = bool(system.degree)
    notes = [_pair_note(ring, opposed) for ring in system.rings if ring.z > 0]
    return Findings({"kind": kind, "coils": coils}, tuple(notes))


def _pair_note(ring: Ring, opposed: bool) -> str:
    noun = "turn" if abs(ring.turns) == 1 else "turns"
    sense = ", opposed" if opposed else ""
    return (
        f"Two coils of {ring.turns:g} {noun}{sense}: "
        f"radius {ring.radius * 1e3:.6g} mm at z = ±{ring.z * 1e3:.6g} mm."
    )


def _series(system: System, request: Classical) -> Findings:
    """k2, k4, … as far as the first that the design cannot null."""
    last_order = max(LEAST_ORDER, 2 * len(system.rings))
    orders = range(2, last_order + 1, 2)
    terms = {f"k{n}": system.relative(n, request.radius) for n in orders}
    left = [f"{name} = {k:.6g}" for name, k in terms.items() if abs(k) > NULLED]

    # How many keys there are depends on the system, which a TypedDict cannot say.
    figures = cast(ClassicalFigures, terms)
    field, gradient = (request.current * system.zonal(1)).tolist()
    if system.degree:
        quantity = "gradient"
        figures["central_gradient_T_per_m"] = gradient
    else:
        quantity = "field"
        figures["central_field_T"] = field

    first_two = " and ".join(left[:2])
    note = f"The {quantity}'s series in z/radius starts with {first_two}."
    return Findings(figures, (note,))


def _spacing(system: System, request: Classical) -> Findings:
    spacing = 2 * system.rings[0].z
    reason = SPACING_REASONS.get(str(request.spacing), "as given")
    if request.spacing == "null" and abs(system.relative(2, request.radius)) > NULLED:
        reason = "the nearest to a null that the shields allow"
    note = f"The spacing is {spacing * 1e3:.7g} mm, {reason}."
    return Findings({"spacing_m": spacing}, (note,))


def _power_factor(system: System) -> Findings:
    factor = fabry_factor(system)
    note = f"The power factor G is {factor:.4f}."
    return Findings({"fabry_G": factor}, (note,))


def _compensation(system: CompensatedSolenoid) -> Findings:
    compensated = system.compensated_radius()
    bare = system.bare_radius()
    share = system.auxiliary_share
    accuracy = system.auxiliary_accuracy()
    radial, axial = system.auxiliary_tolerances()

    figures = ClassicalFigures(
        compensated_radius_m=compensated,
        uncompensated_radius_m=bare,
        auxiliary_share=share,
        auxiliary_accuracy=accuracy,
        auxiliary_radius_tolerance_m=radial,
        auxiliary_position_tolerance_m=axial,
        auxiliary_inside_bore=system.inside_bore,
    )
    notes = (
        "The compensated radius, where the term in z⁶ reaches 1 ppm, is "
        f"{compensated * 1e3:.3g} mm; the bare solenoid reaches 1 ppm at "
        f"{bare * 1e3:.3g} mm.",
        f"The auxiliary coils change the central field by {share * 100:+.3g} %, "
        f"so 1 ppm needs them accurate to 1 part in {1 / accuracy:.0f}.",
    )
    if not system.inside_bore:
        return Findings(figures, notes)

    warning = (
        f"The auxiliary coils, of radius {system.auxiliary.radius * 1e3:.4g} mm, "
        f"fall inside the solenoid's bore of {system.sheet.radius * 1e3:.4g} mm "
        "and narrow it."
    )
    return Findings(figures, notes, (warning,))


def _heating(
    system: System, temperature_gradient: float, current: float, points: Array
) -> Findings:
    warm = heated(system, temperature_gradient)
    central, slope = warm.zonal(1)
    relative_slope = float(slope / central)
    compensating_gradient = float(-slope * current)

    deviation = warm.field(points) - np.array([0.0, 0.0, central])
    remainder = deviation - slope * points * AXIAL_GRADIENT
    error = float(norm(deviation).max() / central)
    compensated_error = float(norm(remainder).max() / central)

    figures = ClassicalFigures(
        heating_slope_per_m=relative_slope,
        heating_error=error,
        heating_compensated_error=compensated_error,
        compensating_gradient_T_per_m=compensating_gradient,
    )
    ppm_per_centimetre = relative_slope * 1e4
    note = (
        f"Wound in copper strip, {temperature_gradient:g} K/m would tilt the field by "
        f"{ppm_per_centimetre:.3g} ppm/cm and make the ideal error {fraction(error)}; "
        f"a gradient coil set to {with_unit(compensating_gradient, 'T/m')} "
        f"leaves {fraction(compensated_error)}."
    )
    return Findings(figures, (note,))
