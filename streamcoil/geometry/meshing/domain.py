"""The space between the Target and the Return, as a mesh of tetrahedra."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry.meshing.process import Mesher, MesherError, native_mesher
from streamcoil.geometry.meshing.surface_mesh import (
    SIZE_DECIMALS,
    distance_to_sharp_edges,
    mesh_surface,
    rounded_coordinates,
)
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

# Edges are this share of a surface's size. Tuning absorbs the error that this leaves.
ELEMENT_SIZE = 0.2
# An edge of length h on a sphere of radius R bulges by h² / 8R. With h² at this many
# times R × gap, that is a twentieth of the gap between the surfaces.
GAP_FACTOR = 0.4
# However narrow the gap, edges keep this share of their usual length.
SMALLEST_SHARE = 0.2
# The field is singular where it flows round a sharp edge. Elements there have this
# share of their usual size, and grow by this much per unit of distance from it.
SHARP_EDGE_SHARE = 0.5
SHARP_EDGE_GROWTH = 0.5

# Small holes and thin ribs can fold a coarse surface mesh into itself. Meshing is then
# tried again, with the surfaces followed this many times more closely.
FIDELITIES = (1, 4, 16)
# This bounds the time and the memory of the solve.
MOST_TETRAHEDRA = 600_000
# A vertex that filling moves by less than this share of the size is the same vertex.
SAME_VERTEX = 1e-6

# A volume of more than this many times the Target's size gets larger elements.
LARGEST_VOLUME = 2
NO_MESH = (np.zeros((0, 3)), np.zeros((0, 3), int))


@dataclass(frozen=True, eq=False)
class Domain:
    """Straight tetrahedra between two closed surfaces, or within one.

    Attributes:
        inner: The surface inside, if there is one.
        outer: The surface round it.
        vertices: (n, 3) m.
        tetrahedra: (m, 4) indices of vertices.
        on_inner: (n,) true for the vertices that lie on the inner surface.
    """

    inner: Surface | None
    outer: Surface
    vertices: Array
    tetrahedra: Array
    on_inner: Array


def mesh_domain(inner: Surface, outer: Surface, refinement: float = 1.0) -> Domain:
    """Fill the space between two closed surfaces with tetrahedra.

    They are smaller in narrow gaps and at the sharp edges of the inner surface.

    Args:
        inner: Such as a layout's `target`.
        outer: A surface round it, such as the layout's `outer`.
        refinement: The elements' edges are shorter by this factor.

    Returns:
        The mesh.

    Raises:
        InputError: If the shapes cannot be meshed, or need too many tetrahedra.
        ImportError: If a mesher's package is missing or broken.

    Example:
        >>> from streamcoil.geometry.surfaces import Ellipsoid
        >>> inner = Ellipsoid(radii=np.full(3, 0.1))
        >>> outer = Ellipsoid(radii=np.full(3, 0.15))
        >>> domain = mesh_domain(inner, outer, refinement=0.5)
        >>> on_inner = domain.vertices[domain.on_inner]
        >>> np.allclose(np.linalg.norm(on_inner, axis=1), 0.1)
        True
    """
    return _ever_closer(partial(_mesh_domain, inner, outer, refinement))


def mesh_volume(surface: Surface, size: float, refinement: float = 1.0) -> Domain:
    """Fill one closed surface, with tetrahedra that suit a Target of `size` m."""
    edge = ELEMENT_SIZE * max(size, surface.size / LARGEST_VOLUME) / refinement

    def mesh(fidelity: float) -> Domain:
        with native_mesher() as run:
            skin = mesh_surface(
                run, surface, lambda at: np.full(len(at), edge), fidelity
            )
            return _filled(run, None, surface, NO_MESH, skin, edge)

    return _ever_closer(mesh)


def _ever_closer(mesh: Callable[[float], Domain]) -> Domain:
    """The mesh at the first of the FIDELITIES that the meshers can manage."""
    *first_tries, last_try = FIDELITIES
    for fidelity in first_tries:
        with suppress(MesherError):
            return mesh(fidelity)
    return mesh(last_try)


def _mesh_domain(
    inner: Surface, outer: Surface, refinement: float, fidelity: float
) -> Domain:
    element_share = ELEMENT_SIZE / refinement

    def sizes_in_gap(points: Array, surface: Surface, other: Surface) -> Array:
        gap = abs(other.signed_distance(points))
        sizes = np.sqrt(GAP_FACTOR * surface.size * gap) / refinement
        usual = surface.size * element_share
        return np.clip(sizes, SMALLEST_SHARE * usual, usual)

    def inner_sizes(points: Array) -> Array:
        at_edge = SHARP_EDGE_SHARE * inner.size * element_share
        growth = SHARP_EDGE_GROWTH * distance_to_sharp_edges(inner, points)
        return np.minimum(sizes_in_gap(points, inner, outer), at_edge + growth)

    def outer_sizes(points: Array) -> Array:
        return sizes_in_gap(points, outer, inner)

    with native_mesher() as run:
        inner_mesh = mesh_surface(run, inner, inner_sizes, fidelity)
        outer_mesh = mesh_surface(run, outer, outer_sizes, fidelity)
        largest = element_share * outer.size
        return _filled(run, inner, outer, inner_mesh, outer_mesh, largest)


def _filled(
    run: Mesher,
    inner: Surface | None,
    outer: Surface,
    inner_mesh: tuple[Array, Array],
    outer_mesh: tuple[Array, Array],
    element_size: float,
) -> Domain:
    """Tetrahedra of up to `element_size` m between the meshes of the two surfaces."""
    inner_vertices, inner_triangles = inner_mesh
    outer_vertices, outer_triangles = outer_mesh
    inner_count = len(inner_vertices)

    # The mesher works in the inner surface's frame, scaled to its size.
    frame = inner or outer
    origin = frame.to_local(frame.centre)

    def scaled(points: Array) -> Array:
        return (frame.to_local(points) - origin) / frame.size

    boundary = rounded_coordinates(scaled(np.vstack([inner_vertices, outer_vertices])))
    holes = [scaled(inner.largest_ball[0])] if inner else []
    mesh = run(
        "fill",
        vertices=boundary,
        triangles=np.vstack([inner_triangles, outer_triangles + inner_count]),
        holes=np.reshape(holes, (-1, 3)),
        size=np.round(element_size / frame.size, SIZE_DECIMALS),
    )

    tetrahedra = mesh["tetrahedra"]
    if len(tetrahedra) > MOST_TETRAHEDRA:
        raise InputError(
            f"these shapes need {len(tetrahedra)} tetrahedra, and the limit is "
            f"{MOST_TETRAHEDRA}: lower mesh.refinement, widen the gap or remove small "
            "details"
        )

    inner_tree = KDTree(boundary[:inner_count])
    to_inner, _ = inner_tree.query(mesh["vertices"], distance_upper_bound=SAME_VERTEX)
    return Domain(
        inner=inner,
        outer=outer,
        vertices=frame.to_world(mesh["vertices"] * frame.size + origin),
        tetrahedra=tetrahedra,
        on_inner=to_inner < np.inf,
    )
