"""Crawford and Straley's prescription: the sheets on a Target and its Return.

Where no current flows, H = −∇U for a scalar potential U. In the Target, U is that of
the wanted field. In the Return it solves Laplace's equation, with the same normal field
on the Target's surface. Outside a wound Return it is zero. The jump of U across each
surface is the stream function of the current that the surface must carry.

The contours of that stream function are separate loops. An *axial* current, which runs
from pole to pole and back through the jumpers, turns them into one helix. Its own
potential is chosen so that it makes no field in the Target or outside.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.meshing.domain import mesh_domain
from streamcoil.geometry.shields.environment import Shields
from streamcoil.geometry.surfaces import Ellipsoid, Revolved, Surface
from streamcoil.magnetics.biot_savart import MU0, biot_savart
from streamcoil.magnetics.solid_angle import circuit_potential
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.encircling import with_target_potential
from streamcoil.sheet.laplace import ReturnSolver
from streamcoil.sheet.shielded_return import ShieldedReturn
from streamcoil.support.arrays import Array, dot, unit
from streamcoil.support.reuse import Recent

# An open Return is cut off at this many times the Target's bounding radius. The field
# there is nearly a dipole's, which the solver continues to infinity.
OPEN_RETURN_RADIUS = 5

# Contours are traced on flat triangles. Each side of a curved facet is cut into this
# many parts, so that they follow it closely; into fewer if the facets are smaller.
SUBDIVISIONS = 6
LEAST_SUBDIVISIONS = 2  # then every node of a facet is still a vertex

# The last one serves again if only the field or the winding changes.
SOLVERS: Recent[ReturnSolver] = Recent(1)


@dataclass(frozen=True, eq=False)
class SolvedReturn:
    """The sheets of a closed coil, with the solution that they come from.

    Attributes:
        sheets: The Target's and, if it is wound, the Return's.
        potential: (n,) U in A, at the solver's nodes in the Return.
        solver: Can find other potentials in the same Return.
        interpolations: For each sheet, the matrix (v, n) from values at those nodes to
            values at its vertices.
    """

    sheets: list[Sheet]
    potential: Array
    solver: ReturnSolver
    interpolations: list[sparse.csr_array]


def solve_return(
    layout: Layout, wanted: WantedField, refinement: float = 1.0
) -> SolvedReturn:
    """Find the surface currents that make the wanted field in a Target.

    The stream function is U_return − U_target on the Target, and −U_return on a wound
    Return. Each is shifted so that its median is zero.

    Args:
        layout: With a Target.
        wanted: The field in the Target.
        refinement: Divides the size of the mesh's elements.

    Returns:
        The sheets, which have no axial current yet, and the potential in the Return.

    Raises:
        InputError: If the Return cannot be meshed, or solved on its mesh.

    Example:
        A uniform H in a sphere of radius r, in open space, takes 3 H r ampere-turns.

        >>> from streamcoil.fields import build_field
        >>> from streamcoil.spec import Field
        >>> ball = Ellipsoid(radii=np.full(3, 0.1))
        >>> wanted = build_field(Field(uniform=[0, 0, 100 * MU0]), ball.sample(50)[0])
        >>> solved = solve_return(Layout(region=ball, target=ball), wanted, 0.5)
        >>> print(f"{np.ptp(solved.sheets[0].stream):.0f} A")
        30 A
    """
    solver = _solver(layout, refinement)
    potential = solver.solve(partial(_leaving_field, layout.target, wanted))

    parts = subdivisions(refinement)
    sheets = []
    interpolations = []
    for part, surface in layout.wound:
        boundary = solver.inner if part == "target" else solver.outer
        interpolation, triangles = boundary.subdivided(parts)
        in_return = interpolation @ potential
        sheet = Sheet(
            part=part,
            surface=surface,
            vertices=interpolation @ solver.nodes,
            triangles=triangles,
            stream=in_return if part == "target" else -in_return,
            phase=np.zeros(len(in_return)),
        )
        if part == "target":
            sheet = with_target_potential(sheet, wanted)
        sheets.append(centred(sheet))
        interpolations.append(interpolation)

    return SolvedReturn(sheets, potential, solver, interpolations)


def subdivisions(refinement: float) -> int:
    """The number of parts into which a sheet's mesh cuts each side of a facet."""
    return max(LEAST_SUBDIVISIONS, round(SUBDIVISIONS / np.sqrt(refinement)))


def centred(sheet: Sheet) -> Sheet:
    """The same current, with the median of its stream function at zero."""
    return replace(sheet, stream=sheet.stream - np.median(sheet.stream))


def with_axial_potential(
    solved: SolvedReturn,
    circuits: tuple[Array, ...],
    crossing: tuple[Array, ...] | None = None,
) -> list[Sheet]:
    """Give the sheets the axial current, which joins their loops into helices.

    Its potential is the circuits' own, plus a solution of Laplace's equation that
    confines their field to the Return.

    Args:
        solved: From `solve_return`.
        circuits: Closed polylines (n, 3) in m through the poles, from `plan_wiring`.
        crossing: Those of them whose field needs confining; by default all.

    Returns:
        The same sheets, whose `phase` is the jump of that potential over its current.

    Example:
        The phase takes every value on the way round the helix's axis.

        >>> from streamcoil.fields import build_field
        >>> from streamcoil.sheet.jumpers import plan_wiring
        >>> from streamcoil.spec import Field
        >>> ball = Ellipsoid(radii=np.full(3, 0.1))
        >>> layout = Layout(region=ball, target=ball)
        >>> wanted = build_field(Field(uniform=[0, 0, 1e-4]), ball.sample(50)[0])
        >>> solved = solve_return(layout, wanted, refinement=0.5)
        >>> wiring = plan_wiring(solved.sheets, layout, current=2.0, room=0.002)
        >>> (sheet,) = with_axial_potential(solved, wiring.circuits)
        >>> print(f"{np.ptp(sheet.phase % 1):.1f}")
        1.0
    """
    if not circuits:
        return solved.sheets

    confining = np.zeros_like(solved.potential)
    crossing = circuits if crossing is None else crossing
    if crossing:
        confining = _confining_potential(solved.solver, crossing)
    sheets = []
    for sheet, interpolation in zip(solved.sheets, solved.interpolations, strict=True):
        own = _own_potential(circuits, sheet.vertices)
        in_return = own + interpolation @ confining
        # The Return lies outside the Target's surface, but inside its own.
        phase = in_return if sheet.part == "target" else -in_return
        sheets.append(replace(sheet, phase=phase))
    return sheets


def _leaving_field(target: Surface | None, wanted: WantedField, points: Array) -> Array:
    """(p, 3) H in A/m, of which only the part through the Target's surface counts."""
    field = wanted.field(points) / MU0
    if not (wanted.may_encircle and isinstance(target, Revolved)):
        return field
    # What goes round the axis crosses the facets of the mesh, but not the true surface.
    around = unit(np.cross(target.rotation[:, 2], points - target.position))
    return field - dot(field, around)[:, None] * around


def _solver(layout: Layout, refinement: float) -> ReturnSolver:
    """For the Return of a layout. A wound one leaves no field to reach a shield."""
    target = layout.target
    assert target is not None
    shields = layout.environment
    if layout.boundary == "wound" or not isinstance(shields, Shields):
        outer = layout.outer or _distant_sphere(target)
        return _solver_between(target, outer, refinement, layout.boundary)

    if shields.enclosure:
        wall = shields.enclosure.surface
        if layout.shield or wall.size < OPEN_RETURN_RADIUS * target.size:
            return _solver_between(target, wall, refinement, "shield")
    domain = mesh_domain(target, _distant_sphere(target), refinement)
    return ShieldedReturn(domain, shields.sensor_fit)


def _solver_between(
    target: Surface, outer: Surface, refinement: float, boundary: str
) -> ReturnSolver:
    return SOLVERS.get(
        (target, outer, refinement, boundary),
        lambda: ReturnSolver(mesh_domain(target, outer, refinement), boundary),
    )


def _distant_sphere(target: Surface) -> Surface:
    return Ellipsoid(
        radii=np.full(3, OPEN_RETURN_RADIUS * target.bounding_radius),
        position=target.centre,
        rotation=target.rotation,
    )


def _confining_potential(solver: ReturnSolver, circuits: tuple[Array, ...]) -> Array:
    """(n,) U / I at the nodes, which keeps the circuits' field within the Return."""
    opposed = partial(_opposed_field, circuits)
    if isinstance(solver, ShieldedReturn):
        return solver.solve_beside(opposed, lambda points: -opposed(points))
    if solver.boundary == "wound":
        return solver.solve(opposed, outer_field=opposed)
    if solver.boundary == "open":
        return solver.solve(opposed)

    # An ideal shield is at one potential, so the two potentials cancel on its wall.
    on_wall = _own_potential(circuits, solver.nodes[solver.held])
    return solver.solve(opposed, wall_potential=-_unwrapped(solver, on_wall))


def _opposed_field(circuits: tuple[Array, ...], points: Array) -> Array:
    """(p, 3) −H in A/m, of one ampere round each circuit."""
    fields = [biot_savart(circuit, points) for circuit in circuits]
    return -np.sum(fields, axis=0) / MU0


def _own_potential(circuits: tuple[Array, ...], points: Array) -> Array:
    """(p,) U / I of the circuits in free space, between −1/2 and 1/2."""
    potentials = [circuit_potential(circuit, points) for circuit in circuits]
    total = np.sum(potentials, axis=0)
    return total - np.round(total)


def _unwrapped(solver: ReturnSolver, phase: Array) -> Array:
    """A phase on the shield's nodes, plus the whole numbers that make it continuous.

    That is possible because no current crosses the wall.
    """
    neighbours = solver.stiffness[solver.held][:, solver.held]
    order, parents = breadth_first_order(neighbours, 0)

    phase = phase.copy()
    for node in order[1:]:
        step = phase[node] - phase[parents[node]]
        phase[node] -= round(step)
    return phase
