"""Solids parallel to a surface, against that surface's signed distance."""

import numpy as np
import pytest
import trimesh

from streamcoil import spec
from streamcoil.geometry import offsets
from streamcoil.geometry.shapes import build_surface
from streamcoil.geometry.surfaces import Polyhedron


def polyhedron(mesh):
    return Polyhedron(vertices=np.array(mesh.vertices), triangles=np.array(mesh.faces))


SURFACES = {
    "sharper than the offset": build_surface(
        spec.Ellipsoid(radii=(1, 0.25, 0.6), rotation=(0.3, 0.2, 0.1))
    ),
    "apple": build_surface(spec.Apple(radius=1, position=(0.1, 0, 0))),
    "facets that a mitre would fold": polyhedron(
        trimesh.creation.box().subdivide_to_size(0.2)
    ),
    "torus": polyhedron(trimesh.creation.torus(1, 0.3, 24, 12)),
}


@pytest.mark.parametrize("distance", [0.02, -0.12])
@pytest.mark.parametrize("name", SURFACES)
def test_offsets_lie_at_their_distance(name, distance):
    surface = SURFACES[name]
    points = np.random.default_rng(1).uniform(-1.3, 1.3, (20_000, 3))
    beyond = surface.signed_distance(points) - distance
    winding = np.array(offsets.grown(surface, distance, 3e-3).winding_number(points))
    assert (winding[beyond < -0.03] == 1).all()
    assert (winding[beyond > 0.04] == 0).all()


@pytest.mark.parametrize("below", [0.1, 1.1])  # the second exceeds the bowl's radius
def test_curved_open_mesh_is_thickened_inward(below):
    ball = trimesh.creation.icosphere(2)
    cap = np.flatnonzero(ball.triangles_center[:, 2] > 0.3)
    bowl = ball.submesh([cap], append=True)

    slab = offsets.slab(polyhedron(bowl), below, 0.02, 0.03, 1e-3)
    for scale, expected in ((1.04, 0), (1.01, 1), (1 - 0.8 * below, 1)):
        assert set(slab.winding_number(bowl.triangles_center * scale)) == {expected}
