"""An open Return with shields of any kind in it.

Outside the Target, U is the sum of a potential that fades in free space and that of the
shields' charges. The first is found by finite elements, for what is left of the wanted
normal field once the shields' is taken off. It draws those charges in turn, so the two
are solved together, with the sensors' readings as the unknowns.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from streamcoil.geometry.meshing.domain import Domain
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.magnetics.sensitivity import dipole_fields
from streamcoil.magnetics.shields.null_field import point_charge_field
from streamcoil.magnetics.shields.sensing import SensorFit
from streamcoil.sheet.laplace import FieldFunction, ReturnSolver
from streamcoil.support.arrays import Array, dot

# The iteration gains about a digit a step. Tuning mends what this leaves, which is less
# than separate turns cost.
TOLERANCE = 1e-3
MOST_STEPS = 20


class ShieldedReturn(ReturnSolver):
    """Finds potentials on the Target's surface. At other nodes they lack the shields'.

    Args:
        domain: The mesh out to a distant sphere, which takes no notice of the shields.
        sensing: Their model.
    """

    def __init__(self, domain: Domain, sensing: SensorFit) -> None:
        super().__init__(domain, "open")
        self._sensing = sensing
        self._on_target = np.unique(self.inner.facets)

    def solve(
        self,
        inner_field: FieldFunction,
        outer_field: FieldFunction | None = None,
        wall_potential: Array | None = None,
    ) -> Array:
        """As `ReturnSolver.solve`, where the shields meet the Target's field alone."""
        return self.solve_beside(inner_field, np.zeros_like)

    def solve_beside(self, inner_field: FieldFunction, other: FieldFunction) -> Array:
        """The potential (n,) in A, if the shields meet an `other` field H as well."""
        sensing = self._sensing
        wanted = inner_field(self.inner.points)
        drawn = self._readings(wanted) + sensing.readings(other(sensing.sensors))

        def with_echo(readings: Array) -> Array:
            return readings + self._readings(self._shields_field(readings))

        operator = LinearOperator((len(drawn),) * 2, with_echo, dtype=float)
        readings, _ = gmres(
            operator, drawn, rtol=TOLERANCE, restart=MOST_STEPS, maxiter=1
        )

        potential = self._in_free_space(wanted - self._shields_field(readings))
        walls = sensing.equation.walls
        nodes = self.nodes[self._on_target]
        potential[self._on_target] += walls.potential(sensing.density(readings), nodes)
        return potential

    def _in_free_space(self, field: Array) -> Array:
        """(n,) U in A, for H (q, 3) at the points of the Target's surface."""
        return super().solve(lambda _: field)

    def _shields_field(self, readings: Array) -> Array:
        """H (q, 3) at the points of the Target's surface, for readings of H."""
        at_nodes = np.zeros_like(self.nodes)
        nodes = self.nodes[self._on_target]
        at_nodes[self._on_target] = self._sensing.added_field(readings, nodes)
        return self.inner.at_points(at_nodes)

    def _readings(self, field: Array) -> Array:
        """Of H outside a Target through which H (q, 3) passes, by Green's identity."""
        inner = self.inner
        sensors = self._sensing.sensors
        charges = dot(field, inner.area_vectors) / (4 * np.pi)
        of_charges = point_charge_field(inner.points, charges, sensors)

        potential = inner.at_points(self._in_free_space(field))
        moments = potential[:, None] * inner.area_vectors
        columns = np.zeros((len(moments), 1), int)
        weights = np.ones(columns.shape)
        (of_dipoles,) = dipole_fields(inner.points, moments, columns, weights, sensors)
        return self._sensing.readings(of_charges + of_dipoles / MU0)
