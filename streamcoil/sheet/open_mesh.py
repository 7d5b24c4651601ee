"""Meshing open surfaces for a fit."""

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.geometry.meshing.grids import regular_mesh
from streamcoil.geometry.meshing.surface_mesh import (
    AREA_PER_VERTEX,
    MESHER_ALLOWANCE,
    mesh_surface,
    native_mesher,
)
from streamcoil.geometry.surfaces import Surface
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

# An edge of the mesh, as a share of the distance to the region. Finer detail in the
# current hardly shows there.
EDGE_PER_DISTANCE = 1 / 5
USUAL_ERROR = 0.01  # for which that share, and the most vertices below, are meant
DISTANCE_SAMPLES = 500  # points on each surface, enough to find that distance
LEAST_EDGES_PER_SIZE = 7  # so that a small surface keeps its shape

# The least and the most vertices on all surfaces before refinement: enough for smooth
# contours, and few enough for a constrained fit to take seconds.
VERTEX_RANGE = (2_500, 4_000)
MOST_VERTICES_FOR_ENERGY = 12_000  # after refinement, since its matrix is dense


def mesh_sheets(
    layout: Layout, minimize: str, refinement: float, error: float = USUAL_ERROR
) -> list[Sheet]:
    """A sheet without current on each of the layout's open surfaces.

    Args:
        layout: The surfaces, and the region whose distance sets the mesh's size.
        minimize: "energy" if the fit will need the stored energy, else "power".
        refinement: Divides the length of the edges.
        error: The relative error that the fit will aim at.
    """
    edge = _edge_length(layout, minimize, error) / refinement

    sheets = []
    for surface in layout.surfaces:
        length = min(edge, surface.size / LEAST_EDGES_PER_SIZE)
        vertices, triangles = regular_mesh(surface, length) or _free_mesh(
            surface, length
        )
        stream = np.zeros(len(vertices))
        phase = np.zeros(len(vertices))
        sheets.append(Sheet("surface", surface, vertices, triangles, stream, phase))

    total = sum(len(sheet.vertices) for sheet in sheets)
    if minimize == "energy" and total > MOST_VERTICES_FOR_ENERGY:
        raise InputError(
            'mesh.refinement: minimize = "energy" and max_inductance take at most '
            f"{MOST_VERTICES_FOR_ENERGY} vertices, got {total}"
        )
    return sheets


def _free_mesh(surface: Surface, edge: float) -> tuple[Array, Array]:
    asked = MESHER_ALLOWANCE * edge
    with native_mesher() as mesher:
        return mesh_surface(mesher, surface, lambda points: np.full(len(points), asked))


def _edge_length(layout: Layout, minimize: str, error: float) -> float:
    """The length in m of the mesh's edges, before refinement."""
    samples = [surface.sample(DISTANCE_SAMPLES)[0] for surface in layout.surfaces]
    distance = _distance(layout.region, samples)

    area = sum(surface.area for surface in layout.surfaces)
    # The field of finer detail fades exponentially, so each digit needs as much more.
    closeness = max(1, np.log(error) / np.log(USUAL_ERROR))
    least, most = VERTEX_RANGE
    counts = np.array([least, most if minimize == "energy" else most * closeness])
    longest, shortest = np.sqrt(area / AREA_PER_VERTEX / counts)
    return np.clip(EDGE_PER_DISTANCE * distance / closeness, shortest, longest)


def _distance(region: Surface, point_sets: list[Array]) -> float:
    """From the region to the nearest of all the points, in m."""
    return float(min(region.signed_distance(points).min() for points in point_sets))
