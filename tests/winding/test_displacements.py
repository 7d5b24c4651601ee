"""The displacement basis, and its Jacobian against finite differences."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from streamcoil.winding.displacements import displacement_basis

from designs import BOXES, SPHERES, P, Q, ball, nested
from measures import circle

CURRENT = 1.7
NUDGE = 1e-6  # m
HALF_BOX = np.array([0.1, 0.12, 0.15])

TABLES = {
    ("sphere", "free"): SPHERES,
    ("sphere", "shield"): nested(ball(P), ball(Q, boundary="shield")),
    ("box", "free"): BOXES,
    ("box", "shield"): nested(BOXES["target"], ball(0.3, boundary="shield")),
}


def basis_on(surfaces, shape):
    """For a loop and an open track on the Target, both slanting over any edges."""
    tracks = []
    for height, vertices in ((0.35, None), (-0.3, 600)):
        ring = circle(1, height)[:vertices]
        rays = Rotation.from_rotvec([0.3, 0.2, 0.1]).apply(ring)
        if shape == "box":
            points = rays / abs(rays / HALF_BOX).max(axis=1, keepdims=True)
        else:
            points = rays
        tracks.append(surfaces.track(points))
    no_bunching = [np.zeros(len(track.stations)) for track in tracks]
    return displacement_basis(tracks, surfaces.rules, no_bunching)


# A station beside an edge stands for some wire on the next face. That makes an error in
# proportion to the step. A bend radius rounds the edges and shortens the step.
@pytest.mark.parametrize(
    ("shape", "environment", "bend_radius", "tolerance"),
    [
        ("sphere", "free", None, 1e-3),
        ("sphere", "shield", None, 1e-3),
        ("box", "free", None, 0.1),
        ("box", "free", 2e-3, 5e-3),
        ("box", "shield", None, 0.03),
    ],
)
def test_the_jacobian_is_the_slope_of_the_residual(
    shape, environment, bend_radius, tolerance, bench
):
    surfaces = bench(TABLES[shape, environment], min_bend_radius=bend_radius)
    objective = surfaces.objective(40)
    basis = basis_on(surfaces, shape)
    edges = sum(len(track.steps.over_edge) for track in basis.tracks)
    assert (edges >= 6) == (shape == "box" and bend_radius is None)

    def residual(amplitudes):
        lines = [track.points for track in basis.moved(amplitudes)]
        return objective.residual(objective.own_field(lines, CURRENT))

    jacobian = objective.jacobian(basis.fields(objective.points, CURRENT))
    nudges = NUDGE * np.eye(basis.size)
    slopes = np.array([residual(-each) - residual(each) for each in nudges]) / NUDGE / 2

    # Every spline and every term by itself, so that no small one can hide.
    for rows in objective.rows_of.values():
        sizes = norm(slopes[:, rows], axis=1)
        errors = norm((jacobian - slopes)[:, rows], axis=1)
        free = sizes > 0
        assert free.sum() > 20
        assert (errors <= tolerance * sizes).all()
        assert np.median(errors[free] / sizes[free]) < 2e-3


def test_the_shortenings_are_the_slopes_of_the_length(bench):
    basis = basis_on(bench(SPHERES), "sphere")

    def length(amplitudes):
        steps = [np.diff(track.points, axis=0) for track in basis.moved(amplitudes)]
        return norm(np.vstack(steps), axis=1).sum()

    nudges = NUDGE * np.eye(basis.size)
    slopes = np.array([length(-each) - length(each) for each in nudges]) / NUDGE / 2
    assert slopes.min() < 0 < slopes.max()  # the tracks bend opposite ways
    assert_allclose(basis.shortenings(), slopes, rtol=2e-3, atol=1e-6)


def test_the_ends_of_tracks_are_held(bench):
    basis = basis_on(bench(SPHERES), "sphere")
    moved = basis.moved(np.full(basis.size, 1e-3))
    for before, after in zip(basis.tracks, moved, strict=True):
        distances = norm(after.stations - before.stations, axis=1)
        assert_allclose(distances[[0, -1]], 0, atol=1e-15)
        # Away from the ends, the splines add up to one.
        assert distances[len(distances) // 2] == pytest.approx(1e-3, rel=1e-3)


def test_the_cost_factor_gives_the_cost_s_integral(bench):
    basis = basis_on(bench(SPHERES), "sphere")
    random = np.random.default_rng(0)
    stiffness = random.uniform(1, 5, len(basis.columns))
    amplitudes = np.zeros(basis.size)
    free = np.unique(basis.columns[basis.values > 0])
    amplitudes[free] = random.normal(0, 1e-3, len(free))

    bands = basis.cost_factor(stiffness)
    factor = sum(np.diag(bands[3 - above, above:], above) for above in range(4))
    bends = (basis.second_derivatives * amplitudes[basis.columns]).sum(axis=1)
    density = basis.usage(amplitudes) ** 2 + (bends / basis.curvature_scales) ** 2
    lengths = np.concatenate([track.station_lengths for track in basis.tracks])
    cost = (stiffness * density) @ lengths
    assert norm(factor @ amplitudes) ** 2 == pytest.approx(cost, rel=1e-6)
