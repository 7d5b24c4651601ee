"""Guide fields in a layout, and their adiabaticity."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.constants import physical_constants

import streamcoil
from streamcoil.analysis.adiabaticity import beam_figures, beam_warnings
from streamcoil.geometry.arrangement import build_layout
from streamcoil.spec import Beam, Classical, Spec
from streamcoil.spec.beam import GYROMAGNETIC_RATIOS
from streamcoil.stages.wanted import wanted_field
from streamcoil.support.errors import InputError

from designs import ball, design, nested, spec_of

NEUTRON, _, _ = physical_constants["neutron gyromag. ratio"]
RAMP = {"field": {"axis": {"z": [-0.2, 0.2], "Bx": [1e-3, 1e-4]}}}
TURN_RATE = 5.0  # rad/m


def cylinders(outer_length):
    inner = {"shape": "cylinder", "radius": 0.05, "length": 0.4}
    return nested(inner, inner | {"radius": 0.1, "length": outer_length})


def wanted_in(tables):
    spec = spec_of(tables).model_copy(update={"region": None})
    layout = build_layout(spec)
    return layout, wanted_field(spec, layout)


def twisted(z):
    return 1e-4 * np.c_[np.cos(TURN_RATE * z), np.sin(TURN_RATE * z), 0 * z]


def test_the_usual_region_runs_along_the_axis():
    layout, wanted = wanted_in(cylinders(0.5) | RAMP)
    radius, half = layout.region.profile.max(axis=0)
    assert (radius, half) == pytest.approx((0.025, 0.2 - 0.0375), rel=2e-3)
    assert wanted.figures["profile_misfit"] < 1e-4
    assert wanted.warnings == ()


def test_a_slope_at_a_shared_wall_is_levelled_and_a_miss_is_named():
    tables = cylinders(0.4) | RAMP | {"region": ball(0.015, position=[0, 0, 0.18])}
    spec = spec_of(tables, goal=1e-4)
    wanted = wanted_field(spec, build_layout(spec))
    assert wanted.field([0.04, 0, 0.2])[2] == pytest.approx(0, abs=1e-15)
    (warning,) = wanted.warnings
    assert "must be level where it meets a shared wall" in warning


@pytest.mark.slow
def test_a_steady_twist_has_the_textbook_adiabaticity():
    tables = cylinders(0.5) | {"field": {"axis": twisted}, "region": ball(0.02)}
    coil = design(tables | {"beam": {"speed": "600 m/s"}}, tune=True, goal=2e-4)
    expected = NEUTRON * 1e-4 / (600 * TURN_RATE)
    assert coil.report["least_adiabaticity"] == pytest.approx(expected, rel=0.01)
    assert "adiabaticity falls to 6" in coil.report["warnings"][-1]
    assert "least adiabaticity" in str(coil)


def test_a_change_of_strength_counts_in_the_cautious_figure_only():
    pair = Classical(kind="helmholtz", radius=0.1)
    beam = Beam(speed=100, particle="helium-3")
    coil = streamcoil.design(Spec(classical=pair, beam=beam))
    z = np.linspace(-1, 1, 2001) * coil.layout.region.bounding_radius
    bz = coil.field(np.outer(z, [0, 0, 1]))[:, 2]
    expected = GYROMAGNETIC_RATIOS["helium-3"] * bz**2 / (100 * abs(np.gradient(bz, z)))

    cautious = coil.report["least_gradient_adiabaticity"]
    assert cautious == pytest.approx(expected.min(), rel=0.02)
    assert coil.report["least_adiabaticity"] > 3 * cautious

    faster = coil.spec.model_copy(update={"beam": Beam(speed=1e7)})
    assert len(list(beam_warnings(beam_figures(replace(coil, spec=faster))))) == 1


@pytest.mark.parametrize(
    ("particle", "name"),
    [
        ("neutron", "neutron"),
        ("proton", "proton"),
        ("helium-3", "shielded helion"),
        ("electron", "electron"),
    ],
)
def test_the_ratios_are_codatas(particle, name):
    value, _, _ = physical_constants[f"{name} gyromag. ratio"]
    assert GYROMAGNETIC_RATIOS[particle] == pytest.approx(value, rel=1e-6)


def test_a_beam_that_misses_the_region_is_refused():
    beside = {"region": ball(0.01, position=[0.03, 0, 0]), "beam": {"speed": 500}}
    with pytest.raises(InputError, match=r"since \[beam\] runs there"):
        design(cylinders(0.5) | beside)
