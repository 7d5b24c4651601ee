"""The wanted field of a design, with what its layout says about it."""

import numpy as np

from streamcoil.fields import WantedField, build_field
from streamcoil.fields.axis import profile_points
from streamcoil.fields.components import COMPONENTS, mean_value_gap
from streamcoil.geometry.layout import CoilKind, Layout
from streamcoil.geometry.rings import has_holes
from streamcoil.objective.field_points import weighted_scale
from streamcoil.objective.judged import (
    axis_span,
    check_points,
    counted_weights,
    on_axis,
    profile_span,
    volume_points,
)
from streamcoil.spec import Cylinder, Spec
from streamcoil.stages.feasibility import check_off_axis, check_tangential
from streamcoil.stages.guides import about_the_guide, bore_of
from streamcoil.support.arrays import norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction, millimetres

# Points of the Target or the region at which a wanted field is checked for sense.
FIELD_CHECK_POINTS = 500
# A function for one component is saved at those, and at this many in the volume.
VOLUME_SAMPLES = 700
BALL_COUNT = 150  # on which such a function is tested against Laplace's equation

# Without a [region], a profile gets a cylinder of its own length and this much less
# radius: thin enough for the bore of any slower.
LENGTH_PER_RADIUS = 500
# A region may pass a profile's ends by this share of its length without a warning.
OVERHANG = 0.01
# Without a goal, a relative doubt about the wanted field below this is not mentioned.
NEGLIGIBLE_DOUBT = 1e-3
ROUNDING = 1e-9  # of the field scale


def with_region(spec: Spec) -> Spec:
    """The request, with a thin region along its profile's points if it has none."""
    axis = spec.field.axis if spec.field else None
    if spec.region or not spec.surfaces or axis is None:
        return spec

    z, _ = profile_points(axis)
    length = float(np.ptp(z))
    middle = float(z[0] + length / 2)
    try:
        region = Cylinder(
            radius=length / LENGTH_PER_RADIUS, length=length, position=(0, 0, middle)
        )
    except InputError:
        raise InputError(
            f"field.axis: expected a length that a coil can have, got {length:g} m; "
            "check the unit of z, or give a [region]"
        ) from None
    return spec.model_copy(update={"region": region})


def wanted_field(spec: Spec, layout: Layout) -> WantedField:
    """Build the [field] table, and check that it can be asked for in this layout."""
    request = spec.field
    assert request is not None
    volume = layout.target or layout.region
    probe, _ = volume.sample(FIELD_CHECK_POINTS)
    if request.toroidal:
        check_off_axis(layout)

    if partial := [key for key in request.given() if key in COMPONENTS]:
        if layout.kind is not CoilKind.OPEN:
            raise InputError(
                f"field.{partial[0]}: this key goes with [[surface]], such as a tube; "
                "a [target] needs the whole field all over its surface"
            )
        probe = np.vstack([probe, volume_points(layout.region, VOLUME_SAMPLES)])

    wanted = build_field(
        request,
        probe,
        bore=bore_of(layout) if request.axis else None,
        fills_bore=layout.target is not None,
        is_ring=has_holes(volume),
        weights=spec.winding.weights,
    )
    if layout.slit:
        check_tangential(layout, wanted)
    if wanted.profile:
        wanted += _about_the_profile(spec, layout, wanted)
    elif request.axis:
        wanted += about_the_guide(spec, layout, wanted)
    if wanted.has_components:
        wanted += _about_the_components(spec, layout, wanted)
    return wanted


def _about_the_profile(spec: Spec, layout: Layout, wanted: WantedField) -> WantedField:
    """No field, but warnings on where the region asks for more than a profile says."""
    low, high = profile_span(layout, wanted)
    if wanted.is_axial:
        _check_strength(wanted, low, high)

    warnings = []
    region_low, region_high = axis_span(layout.region)
    region_length = region_high - region_low
    if high - low < (1 - OVERHANG) * region_length:
        beyond = "is left free" if wanted.is_axial else "keeps the value at its end"
        warnings.append(
            f"The region runs from z = {millimetres(region_low)} to "
            f"{millimetres(region_high)}, but the profile covers it only from "
            f"{millimetres(low)} to {millimetres(high)}. Beyond that, the field "
            f"{beyond}."
        )
    if not wanted.is_axial:
        warnings += _beyond_paraxial_range(spec, layout, wanted)
    return WantedField(terms=(), warnings=tuple(warnings))


def _check_strength(wanted: WantedField, low: float, high: float) -> None:
    """Of the part of a profile, between two heights in m, that lies in the region."""
    assert wanted.profile is not None
    z = np.r_[np.clip(wanted.profile.z, low, high), (low + high) / 2]
    largest = norm(wanted.field(on_axis(z))).max()
    if largest <= ROUNDING * abs(wanted.profile.values).max():
        raise InputError(
            "field.axis: expected a field that is not zero in the region, from z = "
            f"{millimetres(low)} to {millimetres(high)}"
        )


def _beyond_paraxial_range(
    spec: Spec, layout: Layout, wanted: WantedField
) -> list[str]:
    assert wanted.profile is not None
    points = layout.region.outline(FIELD_CHECK_POINTS)
    doubts = wanted.profile.uncertainty(points) / norm(wanted.field(points)).max()
    if doubts.max() <= (spec.winding.goal or NEGLIGIBLE_DOUBT):
        return []

    worst = points[doubts.argmax()]
    return [
        "The region is too wide for the profile to fix the field in it: "
        f"{millimetres(float(norm(worst[:2])))} from the axis, at z = "
        f"{millimetres(worst[2])}, the wanted field is itself uncertain by about "
        f"{fraction(doubts.max())}. A narrower region would help."
    ]


def _about_the_components(
    spec: Spec, layout: Layout, wanted: WantedField
) -> WantedField:
    """No field, but the least error that Laplace's equation allows, and a note."""
    weights = counted_weights(wanted, spec.winding.weights)
    judged = wanted.field(check_points(layout, wanted, FIELD_CHECK_POINTS))
    scale = weighted_scale(wanted.components * judged, weights)
    if not scale:
        raise InputError("field: expected a component that is not zero, got zeros")

    centres = volume_points(layout.region, BALL_COUNT)
    radii = -layout.region.signed_distance(centres)
    gap = mean_value_gap(lambda points: weights * wanted.field(points), centres, radii)
    # A real field has no such gap, so it errs by half of it at a centre or round it.
    least = gap / 2 / scale

    if least <= ROUNDING:
        return WantedField(terms=(), figures={"least_possible_error": 0.0})
    note = (
        "The wanted field does not obey Laplace's equation in the region, so no coil "
        f"can come closer to it than {fraction(least)}."
    )
    return WantedField(terms=(), notes=(note,), figures={"least_possible_error": least})
