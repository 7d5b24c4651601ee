"""Laplace's equation in the Return, by finite elements on curved tetrahedra."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg
from skfem import Basis, ElementTetP2, MeshTet2

from streamcoil.geometry.meshing.domain import Domain
from streamcoil.sheet.boundary import Boundary
from streamcoil.sheet.curving import NODES_PER_CELL, curved_mesh
from streamcoil.support.arrays import Array
from streamcoil.support.assembly import assembled
from streamcoil.support.errors import InputError

CELLS_AT_ONCE = 20_000  # bounds the memory of the assembly

# The solve ends at this relative residual, far below the error that the mesh leaves.
TOLERANCE = 1e-8
# A sound mesh needs far fewer iterations. This only ends a solve that has stalled.
MOST_ITERATIONS = 50_000

# From points (p, 3) in m to H (p, 3) in A/m.
FieldFunction = Callable[[Array], Array]


class ReturnSolver:
    """Finds potentials U in the Return, where H = −∇U.

    Building it is the slow part; each solve after that is quick.

    Args:
        domain: The Return's mesh.
        boundary: What the outer surface is. On a "wound" one the normal field is
            given, and on a "shield" the potential. An "open" one is a distant sphere,
            beyond which the field is a dipole's.

    Attributes:
        nodes: (n, 3) m, where the potential is found.
        inner: The Target's surface.
        outer: The outer surface.
        stiffness: (n, n) m, ∫ ∇φ·∇φ′ dV for the shape functions of each two nodes.
        held: The indices of the nodes whose potential is given.
    """

    def __init__(self, domain: Domain, boundary: str = "wound") -> None:
        mesh, self.inner, self.outer = curved_mesh(domain)
        self.boundary = boundary
        self.nodes = self.inner.nodes

        self.stiffness = _stiffness(mesh)
        if boundary == "open":
            # A dipole's potential falls as 1 / r², so ∂U/∂r = −2 U / r on the sphere.
            self.stiffness += 2 / domain.outer.bounding_radius * self.outer.mass()

        self.held = _held_nodes(self.outer, boundary)
        self._free = np.setdiff1d(np.arange(len(self.nodes)), self.held)
        self._matrix = self.stiffness[self._free][:, self._free]
        # The Return is a shell only a few elements thick, so scaling by the diagonal
        # is all the preconditioning that it needs.
        self._preconditioner = sparse.diags_array(1 / self._matrix.diagonal())

    def solve(
        self,
        inner_field: FieldFunction,
        outer_field: FieldFunction | None = None,
        wall_potential: Array | None = None,
    ) -> Array:
        """The potential (n,) in A at the nodes, for given fields through the surfaces.

        Args:
            inner_field: Its normal part is the field through the Target's surface.
            outer_field: The same for a wound outer surface. By default none crosses it.
            wall_potential: In A, at a shield's nodes `held`. By default it is zero.

        Raises:
            InputError: If the iteration does not converge on this mesh.
        """
        load = self.inner.flux(inner_field(self.inner.points))
        if outer_field:
            load -= self.outer.flux(outer_field(self.outer.points))

        load = _balanced(load, self.inner)

        potential = np.zeros(len(load))
        if wall_potential is not None:
            potential[self.held] = wall_potential
        load -= self.stiffness @ potential

        potential[self._free] = self._iterate(load[self._free])
        return potential

    def solve_inflow(self, inflow: Array) -> Array:
        """The potential (n,) in A within one surface, for a flux of H (n,) in A m."""
        potential = np.zeros(len(inflow))
        potential[self._free] = self._iterate(_balanced(inflow, self.outer)[self._free])
        return potential

    def energy(self, potential: Array) -> float:
        """∫ |∇U|² dV in A² m, of U (n,) in A. The field's energy is μ0 / 2 times it."""
        return float(potential @ (self.stiffness @ potential))

    def _iterate(self, load: Array) -> Array:
        """The potential at the free nodes, by conjugate gradients."""
        potential, failed = cg(
            self._matrix,
            load,
            rtol=TOLERANCE,
            maxiter=MOST_ITERATIONS,
            M=self._preconditioner,
        )
        if failed:
            # The iterations grow with the number of elements and with their flatness.
            raise InputError(
                "the field in the Return did not converge, because its mesh has too "
                "many or too flat elements: lower mesh.refinement, widen the narrowest "
                "gap round the Target, or remove small details from the shapes"
            )
        return potential


def _balanced(load: Array, boundary: Boundary) -> Array:
    """Integration leaves a little net flux, which is taken off a boundary evenly."""
    node_areas = boundary.mass().sum(axis=1)
    return load - load.sum() * node_areas / node_areas.sum()


def _held_nodes(outer: Boundary, boundary: str) -> Array:
    if boundary == "shield":
        return np.unique(outer.facets)
    if boundary == "wound":
        # The normal field is given all round, which leaves a constant free in the
        # potential. Holding any one node fixes that.
        return outer.facets[0, :1]
    return np.zeros(0, int)


def _stiffness(mesh: MeshTet2) -> sparse.csr_array:
    """(n, n) ∫ ∇φ·∇φ′ dV.

    One batched product of scikit-fem's gradients is several times as fast as its
    general assembly.
    """
    count = mesh.doflocs.shape[1]
    matrix = sparse.csr_array((count, count))

    chunks = mesh.nelements // CELLS_AT_ONCE + 1
    for cells in np.array_split(np.arange(mesh.nelements), chunks):
        basis = Basis(
            mesh,
            ElementTetP2(),
            intorder=2,  # the degree of a product of two gradients
            elements=cells,
            disable_doflocs=True,
        )

        # Each of the two gradients carries the root of the quadrature's weight.
        root_volumes = np.sqrt(basis.dx)
        gradients = np.array([shape[0].grad * root_volumes for shape in basis.basis])
        # From (node, axis, cell, point) to one row for each node of each cell.
        rows = gradients.transpose(2, 0, 1, 3).reshape(len(cells), NODES_PER_CELL, -1)

        blocks = rows @ rows.transpose(0, 2, 1)
        matrix += assembled(blocks, basis.element_dofs.T, count)
    return matrix
