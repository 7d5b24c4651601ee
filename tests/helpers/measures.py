"""Measurements of a coil that share no code with its report."""

import numpy as np
from numpy.linalg import norm
from scipy.spatial import KDTree

MU0 = 4e-7 * np.pi


def directions(count, seed=0):
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    return vectors / norm(vectors, axis=1, keepdims=True)


def circle(radius, z=0.0, count=720):
    """A closed polygon, counter-clockwise about the z axis."""
    angle = 2 * np.pi * (np.arange(count + 1) % count) / count
    return np.column_stack(
        [radius * np.cos(angle), radius * np.sin(angle), np.full(count + 1, z)]
    )


def beads(line, step):
    """Points every `step` along a polyline, and their distances along it."""
    arc = np.r_[0, np.cumsum(norm(np.diff(line, axis=0), axis=1))]
    along = np.arange(0, arc[-1], step)
    return np.column_stack([np.interp(along, arc, column) for column in line.T]), along


def least_gap(line, within):
    """The least distance between points more than 3 `within` apart along the line, if
    less than `within`.
    """
    points, along = beads(line, within / 10)
    i, j = KDTree(points).query_pairs(within, output_type="ndarray").T
    apart = abs(along[i] - along[j]) > 3 * within
    return norm(points[i[apart]] - points[j[apart]], axis=1).min(initial=within)


def bend_radii(line):
    """Radii of the circles through each three consecutive vertices."""
    a, b = line[1:-1] - line[:-2], line[2:] - line[1:-1]
    return (
        norm(a, axis=1)
        * norm(b, axis=1)
        * norm(a + b, axis=1)
        / (2 * norm(np.cross(a, b), axis=1) + 1e-300)
    )


def error_from(coil, wanted, radius=0.04, centre=(0, 0, 0)):
    """The largest error on a sphere over the largest wanted field, which is a vector or
    a function of points.
    """
    points = centre + radius * directions(1500)
    wanted = wanted(points) if callable(wanted) else np.array([wanted])
    return norm(coil.field(points) - wanted, axis=1).max() / norm(wanted, axis=1).max()


def circulation(coil, loop):
    """∮ H·dl in amperes."""
    return (coil.field((loop[1:] + loop[:-1]) / 2) * np.diff(loop, axis=0)).sum() / MU0


def assert_one_sound_wire(coil):
    """Lead to lead with the terminals side by side, on its surfaces, with no leap, and
    nowhere inside itself.
    """
    wire, layout = coil.wire, coil.layout
    assert wire.parts[0] == wire.parts[-1] == "lead"
    assert [part for part, _ in wire.runs()].count("lead") == 2
    assert wire.diameter <= norm(wire.points[0] - wire.points[-1]) < 2 * wire.diameter
    assert least_gap(wire.points, wire.diameter) > 0.97 * wire.diameter
    for part in {part for part, _ in layout.wound}:
        surfaces, mine = (
            [surface for name, surface in layout.wound if name == part],
            (wire.parts == part) & (wire.layer_indices == 0),
        )
        middles = ((wire.points[1:] + wire.points[:-1]) / 2)[mine[1:] & mine[:-1]]
        for points, most in ((wire.points[mine], 1e-9), (middles, 1e-2)):
            height = np.min(
                [
                    abs(surface.signed_distance(points)) / surface.size
                    for surface in surfaces
                ],
                axis=0,
            )
            assert height.max() < most
    jumpers = wire.points[wire.parts == "jumper"]
    if layout.slit:
        assert layout.outer.signed_distance(jumpers).min(initial=0) > -wire.diameter
    elif layout.target and not coil.sheets[0].encircled:
        assert layout.target.signed_distance(jumpers).min() > -wire.diameter
        assert (
            not layout.outer
            or layout.outer.signed_distance(jumpers).max() < wire.diameter
        )
