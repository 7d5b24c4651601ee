"""Cutting holes in a shield's mesh, and preparing its rims.

A mesh is given as `vertices` (n, 3) in m and `triangles` (m, 3), which index them.
"""

import numpy as np

from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.triangles import (
    area_vectors,
    bisect_long_edges,
    edges_of,
    rim_crossings,
    rim_edges,
    without_unused_vertices,
)
from streamcoil.support.arrays import Array, dot, norm, unit

# Edges may grow by this much per unit of distance from a hole. Any that crosses a hole
# is then halved, however long it is.
GROWTH = 0.9

# Charge is singular at a rim. Each of this many rows of triangles there is thinner than
# the last by this share.
GRADED_ROWS = 2
GRADING = 0.15

# A parabola's mean height over its chord, as a share of its greatest.
MEAN_BULGE = 2 / 3
# The slope of a hole's clearance is taken over this share of an edge. Below the least
# slope the hole only grazes the wall, and its rim is left where it is.
SLOPE_STEP = 0.01
LEAST_SLOPE = 0.1


def with_holes(
    shield: Shield, vertices: Array, triangles: Array, edge_per_radius: float
) -> tuple[Array, Array]:
    """The mesh on the shield's surface, without what lies in its holes.

    At a rim, edges are at most `edge_per_radius` times the radius of the hole.
    """

    def longest(points: Array) -> Array:
        lengths = np.full(len(points), np.inf)
        for hole in shield.holes:
            growth = GROWTH * abs(hole.clearance(points))
            lengths = np.minimum(lengths, edge_per_radius * hole.radius + growth)
        return lengths

    vertices, triangles = bisect_long_edges(vertices, triangles, longest)
    vertices = shield.surface.project(vertices)
    if not shield.holes:
        return vertices, triangles

    clearance = shield.hole_clearance(vertices)
    edges, _ = edges_of(triangles)
    near, far, share = rim_crossings(edges, clearance)

    moved = vertices[near] + share[:, None] * (vertices[far] - vertices[near])
    vertices[near] = shield.surface.project(moved)

    on_metal = clearance > 0
    on_metal[near] = False
    kept = on_metal[triangles].any(axis=1)
    return without_unused_vertices(vertices, triangles[kept])


def rim_moves(shield: Shield, vertices: Array, triangles: Array) -> Array:
    """(n, 3) m along the wall, after which the rims' chords are right on average."""
    _, sides = edges_of(triangles)
    owner, corner = np.nonzero(np.bincount(sides.ravel())[sides] == 1)
    moves = np.zeros_like(vertices)
    if not len(owner):
        return moves

    ends = triangles[owner[:, None], (corner[:, None] + np.arange(2)) % 3]
    chords = vertices[ends[:, 1]] - vertices[ends[:, 0]]
    lengths = norm(chords)
    outward = unit(np.cross(chords, area_vectors(vertices, triangles[owner])))
    middles = vertices[ends].mean(axis=1)
    bulges = _metal_beyond(shield, middles, outward, lengths)

    swept = (MEAN_BULGE * bulges * lengths)[:, None] * outward
    np.add.at(moves, ends, swept[:, None])
    widths = np.bincount(ends.ravel(), np.repeat(lengths, 2), len(vertices))
    moves[widths > 0] /= widths[widths > 0, None]
    return moves


def _metal_beyond(
    shield: Shield, middles: Array, outward: Array, lengths: Array
) -> Array:
    """(k,) m from the middles (k, 3) of a rim's chords out to the true rim."""
    beyond = middles + lengths[:, None] * outward
    to_edge = dot(shield.surface.project(beyond) - middles, outward)

    to_hole = np.full(len(middles), np.inf)
    if shield.holes:
        step = SLOPE_STEP * lengths
        clearance = shield.hole_clearance(middles)
        further = shield.hole_clearance(middles + step[:, None] * outward)
        slope = (clearance - further) / step
        steep = slope > LEAST_SLOPE
        to_hole[steep] = clearance[steep] / slope[steep]

    bulges = np.minimum(to_edge, to_hole)
    return np.where(abs(bulges) < lengths / 2, bulges, 0)


def graded(vertices: Array, triangles: Array) -> tuple[Array, Array]:
    """The same surface, with ever thinner rows of triangles along its rims."""
    for _ in range(GRADED_ROWS):
        vertices, triangles = _with_thin_row(vertices, triangles)
    return vertices, triangles


def _with_thin_row(vertices: Array, triangles: Array) -> tuple[Array, Array]:
    """Split every edge that leaves a rim, close to that rim."""
    on_rim = np.zeros(len(vertices), bool)
    on_rim[rim_edges(triangles)] = True
    edges, sides = edges_of(triangles)
    leaving = on_rim[edges].sum(axis=1) == 1
    shares = np.where(on_rim[edges[leaving]], 1 - GRADING, GRADING)
    added = np.einsum("ke,kei->ki", shares, vertices[edges[leaving]])
    new_vertex = len(vertices) + np.cumsum(leaving) - 1

    # Such a triangle has two split sides. They meet at its apex, opposite its base.
    is_split = leaving[sides].any(axis=1)
    rows = np.flatnonzero(is_split)[:, None]
    base = leaving[sides[is_split]].argmin(axis=1)
    in_turn = (base[:, None] + np.arange(3)) % 3
    start, end, apex = triangles[rows, in_turn].T
    _, after_end, before_start = new_vertex[sides[rows, in_turn]].T

    parts = [
        [apex, before_start, after_end],
        [start, end, after_end],
        [start, after_end, before_start],
    ]
    pieces = np.transpose(parts, (0, 2, 1)).reshape(-1, 3)
    return np.vstack([vertices, added]), np.vstack([triangles[~is_split], pieces])
