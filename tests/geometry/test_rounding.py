"""Boxes and cylinders with rounded edges."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import streamcoil
from streamcoil.geometry.arrangement import build_layout
from streamcoil.geometry.rounding import rounded
from streamcoil.geometry.shapes import build_surface
from streamcoil.geometry.surfaces import Polyhedron
from streamcoil.spec import Box, Cylinder, Revolution, Sphere

from designs import BOXES, box, design, nested, spec_of

PLACE = {"position": [0.1, -0.2, 0.05], "rotation": [0.3, 0.2, 0.1]}
RING = [[0.1, 0], [0.16, 0], [0.16, 0.2], [0.1, 0.2], [0.1, 0]]
SHAPES = {
    "box": Box(size=[0.1, 0.2, 0.3], **PLACE),
    "cylinder": Cylinder(radius=0.1, length=0.15, **PLACE),
    "ring": Revolution(profile=RING, **PLACE),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_exact_surface_is_that_of_its_facets(name):
    surface = rounded(build_surface(SHAPES[name]), 0.02)
    vertices, triangles = surface.triangulation()
    facets = Polyhedron(vertices=vertices, triangles=triangles)
    points = surface.centre + np.random.default_rng(0).uniform(-0.2, 0.2, (2000, 3))
    assert_allclose(surface.signed_distance(vertices), 0, atol=1e-12)
    assert_allclose(
        surface.signed_distance(points), facets.signed_distance(points), atol=2e-4
    )


def test_a_rounded_box_has_steiners_area():
    a, b, c = np.array([0.1, 0.2, 0.3]) - 0.04
    area = 2 * (a * b + b * c + c * a) + 2 * np.pi * 0.02 * (a + b + c + 2 * 0.02)
    assert rounded(build_surface(SHAPES["box"]), 0.02).area == pytest.approx(area, 2e-3)


def test_other_shapes_stay_as_they_are():
    cone = Revolution(profile=[[0, 0], [0.1, 0], [0, 0.2]])
    for surface in map(build_surface, [Sphere(radius=0.1), cone]):
        assert rounded(surface, 0.01) is surface


def test_edges_are_rounded_less_where_they_would_meet_the_region():
    tables = BOXES | {"region": box(0.18, 0.22, 0.28)}
    layout = build_layout(spec_of(tables, min_bend_radius=0.03))
    assert layout.target.radius == 0.015


@pytest.mark.slow
def test_the_wire_keeps_its_bend_radius_over_the_edges(tmp_path):
    cylinders = [
        {"shape": "cylinder", "radius": r, "length": 3 * r} for r in (0.1, 0.15)
    ]
    tables = nested(*cylinders) | {"field": {"uniform": [1e-4, 0, 0]}}
    coil = design(tables, turns=20, min_bend_radius=0.008, tune=True, goal=1e-4)
    assert coil.report["least_bend_radius_m"] > 0.99 * 0.008
    assert coil.report["field_error"] < 1e-4
    assert coil.report["warnings"] == []

    coil.save(tmp_path)
    target = streamcoil.load(tmp_path).layout.target
    turns = coil.wire.points[coil.wire.parts == "target"]
    assert_allclose(target.signed_distance(turns), 0, atol=1e-9)


@pytest.mark.slow
def test_a_rounded_box_still_has_flat_panels(tmp_path):
    coil = design(BOXES, min_bend_radius=0.008)
    exported = coil.export(tmp_path / "panels.svg", "target-former")
    assert "Round the edges of the finished box to a radius of 9.15 mm" in str(exported)
