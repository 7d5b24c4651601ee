"""Solids as files for a printer, which are still watertight when they are read."""

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers import parts
from streamcoil.export.formers.dimensions import check_size
from streamcoil.export.formers.extrusion import tube
from streamcoil.export.formers.mesh_files import Mesh, as_3mf, as_stl
from streamcoil.export.job import Job
from streamcoil.export.paths.thinning import path_for
from streamcoil.geometry.solids import mesh_of
from streamcoil.support.arrays import Array

# Vertices are put on a grid this fine, relative to the largest coordinate. Single
# precision, which STL files and most readers use, holds that grid exactly.
GRID = 2.0**-21
CM3_PER_M3 = 1e6


def wire_file(job: Job) -> bytes:
    """The wire as a solid, in STL or 3MF like the files below."""
    wire = path_for(job)
    check_size(wire)
    job.say("sweeping the wire")
    return _solids_file(job, {"wire": tube(wire.points, wire.conductor.radius)})


def closed_former_file(job: Job) -> bytes:
    """The Target's or the Return's former."""
    return _solids_file(job, parts.closed_former(job))


def open_former_file(job: Job) -> bytes:
    """The formers of a coil on open surfaces."""
    return _solids_file(job, parts.open_formers(job))


def supports_file(job: Job) -> bytes:
    """The spokes between the Target and the Return."""
    return _solids_file(job, parts.supports(job))


def _solids_file(job: Job, solids: dict[str, Manifold]) -> bytes:
    job.say("writing")
    meshes = meshes_on_grid(solids, job.unit)

    vertices = np.vstack([mesh.vertices for mesh in meshes.values()])
    extent = " × ".join(f"{side:.4g}" for side in np.ptp(vertices, axis=0))
    volume = sum(solid.volume() for solid in solids.values())
    job.notes.append(
        f"In {job.unit_name}: {extent} overall, "
        f"with {volume * CM3_PER_M3:.4g} cm³ of material."
    )

    if job.suffix == ".stl":
        return as_stl(meshes, job.units)
    return as_3mf(meshes, job.units)


def meshes_on_grid(solids: dict[str, Manifold], unit: float) -> dict[str, Mesh]:
    """The solids' meshes in units of `unit` m, with no two vertices alike."""
    largest = max(np.abs(solid.bounding_box()).max() for solid in solids.values())
    exact = [mesh_of(solid.simplify(GRID * largest)) for solid in solids.values()]

    exponent = np.ceil(np.log2(largest / unit))
    points = np.vstack([vertices for vertices, _ in exact]) / unit
    points = _kept_apart(points, GRID * 2**exponent)

    meshes = {}
    for name, (vertices, triangles) in zip(solids, exact, strict=True):
        own, points = np.split(points, [len(vertices)])
        meshes[name] = Mesh(own, triangles)
    return meshes


def _kept_apart(points: Array, spacing: float) -> Array:
    """Points (n, 3) on a grid, each at a node of its own.

    Readers weld equal vertices, which would pinch the surface. So a point that shares
    a node steps to a neighbouring one at random, until none does.
    """
    nodes = np.round(points / spacing).astype(np.int64)
    random = np.random.default_rng(0)
    while True:
        order = np.lexsort(nodes.T)
        differs = np.diff(nodes[order], axis=0).any(axis=1)
        repeated = order[1:][~differs]
        if len(repeated) == 0:
            return nodes * spacing
        nodes[repeated] += random.integers(-1, 2, (len(repeated), 3))
