"""Whether a spin that flies along the z axis can follow the field.

It does if it precesses many times while the field turns by a radian. The *adiabaticity*
is the ratio of those two angular speeds, γ |B| over v dθ/dz.
"""

from collections.abc import Iterator

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.layout import Layout
from streamcoil.model.report import BeamFigures
from streamcoil.model.result import Result
from streamcoil.objective.judged import axis_span, on_axis
from streamcoil.spec.beam import gyromagnetic_ratio
from streamcoil.support.arrays import dot, norm
from streamcoil.support.formatting import millimetres

STEPS = 1000  # along the region
LEAST_CHANGE = 1e-15  # in one step: rounding, which keeps the figures finite
# A spin that enters along the field swings up to 2 / adiabaticity radians off it. Below
# this, that can cost more than 2 % of the polarisation.
LEAST_SAFE = 10


def beam_span(layout: Layout) -> tuple[float, float]:
    """The stretch of the z axis in m that lies in the region."""
    return axis_span(layout.region, "[beam] runs")


def beam_figures(result: Result) -> BeamFigures:
    """The least adiabaticity of the real wire's field, on the axis in the region."""
    beam = result.spec.beam
    if beam is None:
        return {}

    z = np.linspace(*beam_span(result.layout), STEPS + 1)
    field = result.field(on_axis(z))
    before, after = field[:-1], field[1:]
    strengths = norm(polyline.midpoints(field))
    precession = gyromagnetic_ratio(beam) * strengths * np.diff(z) / beam.speed

    turning = np.arctan2(norm(np.cross(before, after)), dot(before, after))
    change = norm(after - before) / polyline.midpoints(norm(field))
    adiabaticity = precession / np.maximum(turning, LEAST_CHANGE)
    cautious = precession / np.maximum(np.maximum(change, turning), LEAST_CHANGE)
    return {
        "beam_speed_m_per_s": beam.speed,
        "least_adiabaticity": float(adiabaticity.min()),
        "least_adiabaticity_z_m": float(polyline.midpoints(z)[adiabaticity.argmin()]),
        "least_gradient_adiabaticity": float(cautious.min()),
    }


def beam_warnings(figures: BeamFigures) -> Iterator[str]:
    """A sentence if spins will not follow the field."""
    least = figures.get("least_adiabaticity", np.inf)
    if least < LEAST_SAFE:
        height = millimetres(round(figures["least_adiabaticity_z_m"], 4) + 0.0)
        yield (
            f"Spins may not follow the field near z = {height}, where the adiabaticity "
            f"falls to {least:.2g}. It grows with the field's strength, and with the "
            "length over which it turns."
        )
