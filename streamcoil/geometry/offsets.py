"""Solids whose faces run parallel to a winding surface.

The quick way moves each vertex of a mesh along its "mitre": the vector that lifts all
the facets round it by one unit. Where that folds the mesh, the solid is built facet by
facet instead. Throughout, `sag` is how far a facet may fall short of a curve, in m.
"""

import numpy as np
from manifold3d import CrossSection, JoinType, Manifold

from streamcoil.geometry.solids import circle, hull, mesh_of, solid_of, union
from streamcoil.geometry.surfaces import Ellipsoid, Revolved, Surface, revolve
from streamcoil.geometry.triangles import area_vectors, edges_of, vertex_mitres
from streamcoil.support.arrays import Array, dot, norm, sphere_points, unit
from streamcoil.support.errors import InputError

# The least and most facets round a body of revolution: smooth, yet quick to cut.
MERIDIANS = (48, 720)
# A profile's sharp corner is cut off where it would move this many times the offset.
MITRE_LIMIT = 4.0
# Rounding to this many decimals makes sin(π) zero, so that a pole is one point.
POLE_DECIMALS = 15

# A moved vertex must end at least this share of the offset from the surface. If not,
# it has come near another part of it.
LEAST_OFFSET = 0.7
ROUNDING = 1e-9  # of the surface's size, so that an offset of zero passes

# Building facet by facet is slow, so the mesh may have only so many facets. A closed
# one is first simplified, to within the offset over this.
MOST_FACETS = 20_000
DETAILS_PER_OFFSET = 10
# The ball that is rolled over it has few corners, for speed. It is a little small, so
# that the facets' own offsets make the face.
BALL_POINTS = 14
BALL_SHRINKAGE = 0.9
# The tiles of an open mesh overlap by at least their depth over this, to leave no gap.
OVERLAPS_PER_DEPTH = 20
TILE_RING_POINTS = 6


def grown(surface: Surface, distance: float, sag: float) -> Manifold:
    """The body within a closed surface, grown by `distance` m or shrunk if negative."""
    if isinstance(surface, Revolved):
        half = CrossSection([np.array(surface.profile)])
        section = half + half.mirror((1, 0))
        section = section.offset(distance, JoinType.Miter, MITRE_LIMIT)
        return _revolved(surface, section, sag)

    if isinstance(surface, Ellipsoid):
        vertices, triangles, mitres = _ellipsoid_mesh(surface, sag)
    else:
        vertices, triangles = surface.triangulation()
        mitres = vertex_mitres(vertices, triangles)

    if _is_parallel(surface, vertices, triangles, mitres, distance):
        return solid_of(vertices + distance * mitres, triangles)

    body = solid_of(vertices, triangles).simplify(abs(distance) / DETAILS_PER_OFFSET)
    return _grown_by_facets(body, distance)


def slab(
    surface: Surface, below: float, above: float, margin: float, sag: float
) -> Manifold:
    """An open surface made thick. Lengths are in m.

    Args:
        surface: A tube, a disc or an open mesh.
        below: The thickness against its normal.
        above: The thickness along its normal.
        margin: How far the slab is carried past the surface's rim.
        sag: How far a facet may fall short of a curve.
    """
    if isinstance(surface, Revolved):
        section = _thick_line(surface.profile, below, above, margin)
        return _revolved(surface, section, sag)

    vertices, triangles = surface.triangulation()
    mitres = vertex_mitres(vertices, triangles)
    rim = _directed_rim(triangles)
    widened = vertices + margin * _rim_mitres(vertices, mitres, rim)

    is_sound = (
        _is_unfolded(vertices, widened, triangles)
        and _is_parallel(surface, vertices, triangles, mitres, above)
        and _is_parallel(surface, vertices, triangles, mitres, -below)
    )
    if not is_sound:
        return _slab_by_facets(vertices, triangles, unit(mitres), below, above, margin)

    top = widened + above * mitres
    bottom = widened - below * mitres
    return solid_of(np.vstack([top, bottom]), _slab_faces(triangles, rim, len(top)))


def _meridians(radius: float, sag: float) -> int:
    """The sides of a polygon within `sag` of a circle; a multiple of 4."""
    needed = np.pi * np.sqrt(radius / (2 * sag))
    return 4 * int(np.clip(needed, *MERIDIANS) / 4)


def _revolved(surface: Revolved, section: CrossSection, sag: float) -> Manifold:
    """A section in (ρ, z), turned about the surface's axis where that stands."""
    radius = surface.profile[:, 0].max()
    solid = section.revolve(_meridians(radius, sag))
    return solid.transform(np.column_stack([surface.rotation, surface.position]))


def _thick_line(
    profile: Array, below: float, above: float, margin: float
) -> CrossSection:
    """The rectangle round the straight profile (2, 2) of a tube or a disc."""
    start, end = profile
    along = unit(end - start)
    normal = np.array([along[1], -along[0]])
    ends = np.array([start - margin * along, end + margin * along])

    top = ends + above * normal
    bottom = ends[::-1] - below * normal
    return CrossSection([np.vstack([top, bottom])])


def _ellipsoid_mesh(surface: Ellipsoid, sag: float) -> tuple[Array, Array, Array]:
    """Vertices (n, 3), triangles (m, 3) and the exact normals (n, 3)."""
    # A facet sags in two directions, so each gets half.
    meridians = _meridians(surface.radii.max(), sag / 2)
    polar = np.linspace(np.pi, 0, meridians // 2 + 2)
    semicircle = np.column_stack([np.sin(polar).round(POLE_DECIMALS), np.cos(polar)])
    on_sphere, triangles = revolve(semicircle, meridians)

    vertices, normals = surface.closest(surface.to_world(on_sphere * surface.radii))
    return vertices, triangles, normals


def _directed_rim(triangles: Array) -> Array:
    """(k, 2) the rim's edges, with the surface on their left."""
    edge_of_side = edges_of(triangles)[1]
    facets_per_edge = np.bincount(edge_of_side.ravel())
    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1)
    return sides[facets_per_edge[edge_of_side] == 1]


def _rim_mitres(vertices: Array, mitres: Array, rim: Array) -> Array:
    """(n, 3) the move of each vertex that shifts the rim outward by one unit."""
    edges = np.diff(vertices[rim], axis=1)
    outward = unit(np.cross(edges, mitres[rim]))
    sums = np.zeros_like(vertices)
    np.add.at(sums, rim, outward)

    # If two unit vectors add up to s, then 2 s / |s|² goes one unit along each. The
    # floor limits the move at a sharp corner, and leaves inner vertices in place.
    squares = np.maximum(dot(sums, sums), 1)
    return 2 * sums / squares[:, None]


def _slab_faces(triangles: Array, rim: Array, count: int) -> Array:
    """(m, 3) the triangles of a slab whose bottom follows its `count` top vertices."""
    start, end = rim.T
    return np.vstack(
        [
            triangles,
            triangles[:, ::-1] + count,
            np.column_stack([end, start, start + count]),
            np.column_stack([end, start + count, end + count]),
        ]
    )


def _is_unfolded(vertices: Array, moved: Array, triangles: Array) -> bool:
    """Whether moving the vertices turns no facet over."""
    before = area_vectors(vertices, triangles)
    after = area_vectors(moved, triangles)
    return bool((dot(before, after) >= 0).all())


def _is_parallel(
    surface: Surface, vertices: Array, triangles: Array, mitres: Array, distance: float
) -> bool:
    """Whether an offset neither folds the mesh nor nears another part of it."""
    moved = vertices + distance * mitres
    offsets = surface.signed_distance(moved)
    if surface.closed:
        offsets = offsets * np.sign(distance)

    least = LEAST_OFFSET * abs(distance) - ROUNDING * surface.size
    return _is_unfolded(vertices, moved, triangles) and offsets.min() >= least


def _grown_by_facets(body: Manifold, distance: float) -> Manifold:
    """The slow way, which no detail upsets: a ball is rolled over every facet."""
    vertices, triangles = mesh_of(body)
    _check_size(triangles)
    ball = BALL_SHRINKAGE * (abs(distance) * sphere_points(BALL_POINTS))
    lifts = abs(distance) * unit(area_vectors(vertices, triangles))

    skin = union(
        _smeared(corners, np.vstack([ball, lift, -lift]))
        for corners, lift in zip(vertices[triangles], lifts, strict=True)
    )
    return body + skin if distance > 0 else body - skin


def _slab_by_facets(
    vertices: Array,
    triangles: Array,
    normals: Array,
    below: float,
    above: float,
    margin: float,
) -> Manifold:
    """The slow way to a slab: an overlapping tile on every facet."""
    _check_size(triangles)
    top = vertices + above * normals
    bottom = vertices - below * normals
    overlap = max(margin, below / OVERLAPS_PER_DEPTH)

    tiles = []
    for corners, area in zip(triangles, area_vectors(vertices, triangles), strict=True):
        if norm(area) > 0:
            prism = np.vstack([top[corners], bottom[corners]])
            tiles.append(_smeared(prism, circle(area, overlap, TILE_RING_POINTS)))
    return union(tiles)


def _smeared(points: Array, shifts: Array) -> Manifold:
    """The convex hull of points (n, 3), each moved by every one of `shifts` (k, 3)."""
    moved = points[:, None] + shifts
    return hull(moved.reshape(-1, 3))


def _check_size(triangles: Array) -> None:
    if len(triangles) > MOST_FACETS:
        raise InputError(
            "wall: this mesh has details finer than the wall, and then may have at "
            f"most {MOST_FACETS:,} facets, got {len(triangles):,}; "
            "use a thinner wall or a simpler mesh"
        )
