"""Paths round obstacles."""

import numpy as np
import pytest

from streamcoil.geometry import polyline, routing
from streamcoil.geometry.arrangement import build_layout
from streamcoil.geometry.legs import straightened
from streamcoil.geometry.routing import End, Space, route
from streamcoil.geometry.surfaces import Ellipsoid
from streamcoil.support.arrays import unit

from designs import ball, nested, spec_of

BALL = Ellipsoid(radii=np.ones(3))
UP = np.array([0.0, 0, 1])


def test_a_path_goes_round_a_ball_with_the_indices_that_old_scipy_takes(monkeypatch):
    index_types = set()
    dijkstra = routing.dijkstra

    def watched(graph, **options):
        index_types.update([graph.indices.dtype.name, graph.indptr.dtype.name])
        return dijkstra(graph, **options)

    monkeypatch.setattr(routing, "dijkstra", watched)
    path = route(End(UP, UP), End(-UP, -UP), Space(BALL.signed_distance, [BALL]), 0.2)

    assert index_types == {"int32"}
    assert np.allclose(path[[0, -1]], [UP, -UP])
    assert np.linalg.norm(path[1:-1], axis=1).min() > 1
    assert np.pi < polyline.length(path) < 1.5 * np.pi


@pytest.mark.parametrize("seed", range(4))
def test_no_leg_cuts_a_port_that_lies_in_its_way(seed):
    random = np.random.default_rng(seed)
    port = {"direction": [1, 0, 0], "radius": random.uniform(0.004, 0.02)}
    layout = build_layout(spec_of(nested(ball(0.1), ball(0.3)) | {"port": [port]}))
    space = routing.free_space(layout, [], 1e-3)
    for _ in range(5):
        first, last = unit(random.normal([[1, -0.5, 0], [1, 0.7, 0]], 0.05))
        ends = End(0.1 * first, first), End(0.3 * last, -last)
        legs = straightened(route(*ends, space, 0.06), *ends, space, 0.06)
        assert layout.port_clearance(polyline.subdivided(legs, 1e-4)).min() > 0
