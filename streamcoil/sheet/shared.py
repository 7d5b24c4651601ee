"""The sheets of a Target that shares walls with its Return.

The Target's sheet has ψ = −U_target, as if there were no field round it. The sheet of
each return volume has ψ = −U_return in the same way. Side by side across the slit, the
two add up to the sheet of Crawford and Straley's prescription.
"""

from dataclasses import dataclass

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.cover import is_exposed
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
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction, millimetres, place

# This share of the Target's flux may find no way back, as where a volume thins out to a
# wedge. Tuning makes up for that.
MOST_LOST_FLUX = 0.05
# Flux counts as at least this share of the field times the area, since rounding makes
# some of a field that lies along every wall.
LEAST_FLUX = 0.02
FLUX_SAMPLES = 2000
# In slits: how far flux may go to reach a volume, and the gap in which one is sure.
REACH_IN_SLITS = 3
LEAST_GAP = 3


def solve_shared(layout: Layout, wanted: WantedField, refinement: float) -> list[Sheet]:
    """The sheets of the Target and of each return volume, without an axial current.

    Raises:
        InputError: If the flux cannot return through the volumes.
    """
    target = layout.target
    assert target is not None
    flux = _Flux.of(target, wanted)
    flux.check_reaches_volumes(layout)

    parts = subdivisions(refinement)
    edge = ELEMENT_SIZE * target.size / refinement
    with native_mesher() as run:
        mesh = mesh_surface(run, target, lambda points: np.full(len(points), edge))
    boundary = curved_surface(*mesh, target)

    blank = _sheet("target", target, boundary, np.zeros(len(boundary.nodes)), parts)
    sheets = [centred(with_target_potential(blank, wanted))]
    for volume in layout.return_volumes:
        solver = ReturnSolver(mesh_volume(volume, layout.size, refinement))
        across = _across_slit(solver.outer, volume, layout)
        inflow = -across.flux(wanted.field(across.points) / MU0)
        flux.check_returns(inflow, volume)
        stream = _in_slit(solver.outer, across, wanted) - solver.solve_inflow(inflow)
        sheets.append(centred(_sheet("return", volume, solver.outer, stream, parts)))
    return sheets


def _sheet(
    part: str, surface: Surface, boundary: Boundary, stream: Array, parts: int
) -> Sheet:
    """From ψ (n,) in A at the boundary's nodes."""
    interpolation, triangles = boundary.subdivided(parts)
    vertices = interpolation @ boundary.nodes
    phase = np.zeros(len(vertices))
    return Sheet(part, surface, vertices, triangles, interpolation @ stream, phase)


def _across_slit(boundary: Boundary, volume: Surface, layout: Layout) -> Boundary:
    """The facets of a return volume that face the Target, moved onto the Target.

    The flux is taken there, so that none is lost or made in the slit.
    """
    target = layout.target
    assert target is not None
    middles = volume.project(boundary.nodes[boundary.facets].mean(axis=1))
    facets = boundary.facets[~is_exposed(middles, layout)]

    nodes = boundary.nodes.copy()
    used = np.unique(facets)
    nodes[used] = target.project(nodes[used])
    return Boundary(nodes, facets)


def _in_slit(boundary: Boundary, across: Boundary, wanted: WantedField) -> Array:
    """(n,) U in A just outside a return volume, from the flux that crosses the slit."""
    used = np.unique(across.facets)
    feet = across.nodes[used]
    potential = np.zeros(len(boundary.nodes))
    potential[used] = -dot(wanted.field(feet), boundary.nodes[used] - feet) / MU0
    return potential


@dataclass(frozen=True, eq=False)
class _Flux:
    """What leaves the Target.

    Attributes:
        points: (n, 3) m, evenly on its surface.
        outward: (n,) A m, the flux of H through the patch round each.
        whole: In A m, that which leaves and comes back; never quite zero.
    """

    points: Array
    outward: Array
    whole: float

    @classmethod
    def of(cls, target: Surface, wanted: WantedField) -> "_Flux":
        points, normals = target.sample(FLUX_SAMPLES)
        by_patch = wanted.field(points) / MU0 * target.area / FLUX_SAMPLES
        outward = dot(by_patch, normals)
        least = LEAST_FLUX * norm(by_patch).sum()
        return cls(points, outward, max(abs(outward).sum() / 2, least))

    def check_reaches_volumes(self, layout: Layout) -> None:
        distances = [
            each.signed_distance(self.points) for each in layout.return_volumes
        ]
        nearest = np.min([np.full(FLUX_SAMPLES, np.inf), *distances], axis=0)
        is_lost = nearest > REACH_IN_SLITS * layout.slit
        lost = abs(self.outward) * (is_lost & ~is_exposed(self.points, layout))
        if lost.sum() / 2 > MOST_LOST_FLUX * self.whole:
            needed = millimetres(LEAST_GAP * layout.slit)
            raise InputError(
                f"return: the gap near {place(self.points[lost.argmax()])} is too "
                "narrow. Beside shared walls the Return has a second layer of wire "
                f"round the Target, which needs {needed}; widen the gap, or use a "
                "thinner wire"
            )

    def check_returns(self, inflow: Array, volume: Surface) -> None:
        share = abs(inflow.sum()) / self.whole
        if share > MOST_LOST_FLUX:
            raise InputError(
                f"return: {fraction(min(share, 1))} of the Target's flux would end in "
                f"the space round {place(volume.largest_ball[0])}, with no way back, "
                "as the shared walls close that space off; share fewer walls"
            )
