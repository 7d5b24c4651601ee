"""The sheets of a Target that shares walls with its Return.

The Target's sheet has ψ = −U_target, as if there were no field round it. The sheet of
each return volume has ψ = −U_return in the same way. Side by side across the slit, the
two add up to the sheet of Crawford and Straley's prescription.
"""

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.meshing.domain import ELEMENT_SIZE, mesh_volume
from streamcoil.geometry.meshing.process import native_mesher
from streamcoil.geometry.meshing.surface_mesh import mesh_surface
from streamcoil.geometry.surfaces import Surface
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.sheet.boundary import Boundary
from streamcoil.sheet.closed import centred, subdivisions
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.curving import curved_surface
from streamcoil.sheet.encircling import with_target_potential
from streamcoil.sheet.laplace import ReturnSolver
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction, place

# A facet of a return volume lies in the Return's own surface if it is nearer to that
# than this share of the slit.
IN_OUTER_WALL = 0.25
# Of the flux that enters a return volume, this share may fail to leave it again. That
# covers the error of the integrals, and what is lost where a volume thins out.
MOST_NET_FLUX = 0.02
FLUX_SAMPLES = 2000


def solve_shared(layout: Layout, wanted: WantedField, refinement: float) -> list[Sheet]:
    """The sheets of the Target and of each return volume, without an axial current.

    Raises:
        InputError: If the flux cannot return through the volumes.
    """
    target = layout.target
    assert target is not None
    parts = subdivisions(refinement)
    edge = ELEMENT_SIZE * target.size / refinement
    with native_mesher() as run:
        mesh = mesh_surface(run, target, lambda points: np.full(len(points), edge))
    boundary = curved_surface(*mesh, target)

    blank = _sheet("target", target, boundary, np.zeros(len(boundary.nodes)), parts)
    sheets = [centred(with_target_potential(blank, wanted))]
    for volume in layout.return_volumes:
        solver = ReturnSolver(mesh_volume(volume, layout.size, refinement))
        inflow = _inflow(solver.outer, volume, layout, wanted)
        potential = solver.solve_inflow(inflow)
        sheets.append(
            centred(_sheet("return", volume, solver.outer, -potential, parts))
        )
    return sheets


def _sheet(
    part: str, surface: Surface, boundary: Boundary, stream: Array, parts: int
) -> Sheet:
    """From ψ (n,) in A at the boundary's nodes."""
    interpolation, triangles = boundary.subdivided(parts)
    vertices = interpolation @ boundary.nodes
    phase = np.zeros(len(vertices))
    return Sheet(part, surface, vertices, triangles, interpolation @ stream, phase)


def _inflow(
    boundary: Boundary, volume: Surface, layout: Layout, wanted: WantedField
) -> Array:
    """(n,) A m, the flux of H that each node of a return volume gets from the Target."""
    target, outer = layout.target, layout.outer
    assert target is not None and outer is not None
    middles = volume.project(boundary.nodes[boundary.facets].mean(axis=1))
    faces_target = outer.signed_distance(middles) < -IN_OUTER_WALL * layout.slit
    facets = boundary.facets[faces_target]

    # The flux is taken on the Target's side of the slit, so that none is lost or made.
    nodes = boundary.nodes.copy()
    used = np.unique(facets)
    nodes[used] = target.project(nodes[used])
    across = Boundary(nodes, facets)
    inflow = -across.flux(wanted.field(across.points) / MU0)

    _check_balance(inflow, volume, target, wanted)
    return inflow


def _check_balance(
    inflow: Array, volume: Surface, target: Surface, wanted: WantedField
) -> None:
    points, normals = target.sample(FLUX_SAMPLES)
    through = abs((wanted.field(points) * normals).sum(axis=1)).mean() * target.area
    least = MOST_NET_FLUX * abs(wanted.field(points)).mean() * target.area
    share = MU0 * abs(inflow.sum()) / (max(through, least) / 2)
    if share > MOST_NET_FLUX:
        raise InputError(
            f"return: {fraction(min(share, 1))} of the Target's flux would end in the "
            f"space round {place(volume.largest_ball[0])}, with no way back. The "
            "shared walls close that space off, or the gap beyond it is too narrow for "
            "wire; share fewer walls, or widen the gap"
        )
