"""The calls into the meshers Mmg and TetGen, as a program of its own.

They can hang, crash or leave files behind, so `process` runs this file as a child.
Requests and answers pass over the standard streams, each as its length and an npz
archive. Nothing of streamcoil is imported, so that the child starts quickly.

Lengths are in units of the size of the shape.
"""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

HEADER_BYTES = 8  # these hold the length of a message

# Neighbouring edges may differ in length by these factors. Mmg's default of 1.3 spreads
# small elements farther from a detail than is needed.
SURFACE_GRADATION = 1.5
VOLUME_GRADATION = 1.6
MMG_SILENT = -1

# TetGen's switches: fill a surface mesh (p), leave that mesh as it is (Y), and print
# nothing (Q). Refine (q) until a tetrahedron's circumradius is at most 1.3 of its
# shortest edge, and its faces meet at 12° or more.
TETGEN_SWITCHES = "pYQq1.3/12"
TETRAHEDRA_PER_CUBE = 6


def send(stream: IO[bytes], arrays: dict[str, Any]) -> None:
    """Write one message of named arrays."""
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    header = archive.tell().to_bytes(HEADER_BYTES)
    stream.write(header + archive.getvalue())
    stream.flush()


def receive(stream: IO[bytes]) -> dict[str, Any]:
    """The arrays of the next message, or none if the other side has gone."""
    size = int.from_bytes(stream.read(HEADER_BYTES))
    archive = stream.read(size)
    if not size or len(archive) < size:
        return {}
    return dict(np.load(io.BytesIO(archive)))


def remesh(
    vertices: Array,
    triangles: Array,
    sizes: Array,
    corners: Array,
    tolerance: Array,
    smallest: Array,
) -> dict[str, Array]:
    """Well-shaped triangles on the same surface, with its sharp edges kept.

    Args:
        vertices: (n, 3) of the given mesh.
        triangles: (m, 3) indices of vertices.
        sizes: (n,) the wanted length of the edges near each vertex.
        corners: (k,) indices of vertices that must stay.
        tolerance: How far the new mesh may stray from the surface.
        smallest: The shortest edge allowed.

    Returns:
        The new "vertices" and "triangles".
    """
    with _importing("mmgpy"):
        from mmgpy import MmgMeshS

    mesh = MmgMeshS(vertices, triangles.astype(np.int32))
    if len(corners):
        mesh.set_corners(corners.astype(np.int32))
        mesh.set_required_vertices(corners.astype(np.int32))
    mesh["metric"] = sizes[:, None]
    mesh.remesh(
        hausd=float(tolerance),
        hmin=float(smallest),
        hmax=sizes.max(),
        hgrad=SURFACE_GRADATION,
        verbose=MMG_SILENT,
    )
    return {"vertices": mesh.get_vertices(), "triangles": mesh.get_triangles()}


def fill(
    vertices: Array, triangles: Array, holes: Array, size: Array
) -> dict[str, Array]:
    """Tetrahedra in one closed surface or between two, whose meshes stay as they are.

    Args:
        vertices: (n, 3) of the surfaces.
        triangles: (m, 3) indices of vertices.
        holes: (k, 3) a point inside the inner surface, if there is one.
        size: About the longest edge wanted.

    Returns:
        The "vertices" (p, 3) and the "tetrahedra" (q, 4).
    """
    with _importing("tetgen"):
        import tetgen
    with _importing("mmgpy"):
        from mmgpy import MmgMesh3D

    generator = tetgen.TetGen(vertices, triangles.astype(np.int32))
    for hole in holes:
        generator.add_hole(hole.tolist())
    largest_volume = size**3 / TETRAHEDRA_PER_CUBE
    switches = f"{TETGEN_SWITCHES}a{largest_volume:.9f}"
    nodes, cells, *_ = generator.tetrahedralize(switches=switches)

    # TetGen leaves some nearly flat tetrahedra, which Mmg removes.
    mesh = MmgMesh3D(nodes, cells.astype(np.int32))
    mesh.remesh(optim=1, nosurf=1, hgrad=VOLUME_GRADATION, verbose=MMG_SILENT)
    return {"vertices": mesh.get_vertices(), "tetrahedra": mesh.get_elements()}


@contextmanager
def _importing(package: str) -> Iterator[None]:
    """Whatever stops an import, such as a missing library, ends as an ImportError."""
    try:
        yield
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise ImportError(f"the package {package} does not import ({cause})") from None


JOBS: dict[str, Callable[..., dict[str, Array]]] = {"remesh": remesh, "fill": fill}


def serve() -> None:
    """Answer requests until the standard input ends."""
    # What the meshers print must not mix with the answers, so it goes to stderr.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    # The parent may still be busy. If this fails, the first job will say why.
    with suppress(Exception):
        import_module("mmgpy")

    while request := receive(sys.stdin.buffer):
        job = JOBS[str(request.pop("job"))]
        send(answers, job(**request))


if __name__ == "__main__":
    serve()
