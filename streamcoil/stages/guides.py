"""What a layout says about a field that is continued off the z axis."""

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.fields.axis import axis_samples
from streamcoil.fields.guide import Bore, GuideField
from streamcoil.fields.profiles import curves_through
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shared_walls import FLUSH, WALL_SAMPLES, shared_points
from streamcoil.objective.judged import axis_span, on_axis
from streamcoil.spec import Spec
from streamcoil.support.arrays import norm
from streamcoil.support.formatting import fraction, millimetres

MISFIT_POINTS = 1001
# Without a goal, a misfit up to this gets a note and no warning.
TOLERATED_MISFIT = 0.01


def bore_of(layout: Layout) -> Bore:
    """The cylinder round the Target or, for open surfaces, round the region."""
    low, high = axis_span(layout.region)
    target = layout.target
    if target is None:
        around = Bore.round(layout.region.triangulation()[0])
        return Bore(low, high, around.radius)

    bore = Bore.round(target.triangulation()[0])
    if not layout.slit:
        return bore
    assert layout.outer is not None
    points, _ = shared_points(target, layout.outer, WALL_SAMPLES)
    is_low, is_high = (
        bool(np.any(abs(points[:, 2] - end) < FLUSH * target.size))
        for end in (bore.low, bore.high)
    )
    return bore._replace(flat_ends=(is_low, is_high))


def about_the_guide(spec: Spec, layout: Layout, wanted: WantedField) -> WantedField:
    """No field, but how far the guide field is from its profile, within the region."""
    assert spec.field is not None and spec.field.axis is not None
    guide = next(term for term in wanted.terms if isinstance(term, GuideField))
    bore = bore_of(layout)
    stated_z, stated = axis_samples(spec.field.axis, (bore.low, bore.high))

    z = np.linspace(*axis_span(layout.region), MISFIT_POINTS)
    z = np.union1d(z, np.clip(stated_z, z[0], z[-1]))
    misfits = norm(guide.field(on_axis(z)) - curves_through(stated_z, stated, z))
    misfit = float(misfits.max() / norm(wanted.field(on_axis(z))).max())

    sentence = (
        f"The wanted field is the profile's continuation off the axis, which differs "
        f"from it by up to {fraction(misfit)}"
    )
    figures = {"profile_misfit": misfit}
    if misfit <= (spec.winding.goal or TOLERATED_MISFIT):
        return WantedField(terms=(), notes=(f"{sentence}.",), figures=figures)

    height = millimetres(round(z[misfits.argmax()], 4) + 0.0)
    warning = (
        f"{sentence}, near z = {height}. Within {millimetres(bore.radius)} of the "
        "axis a field cannot change so abruptly"
    )
    if any(bore.flat_ends):
        warning += ", and it must be level where it meets a shared wall"
    warning += ". A smoother profile, given to more digits, would help."
    return WantedField(terms=(), warnings=(warning,), figures=figures)
