"""The few patterns of current that have much effect on the field points.

Fine detail in a current fades quickly with distance. So of thousands of free values of
ψ only some hundreds of combinations, the *modes*, matter to an objective. The dense
part of a fit works with those.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, qr, solve_triangular, svd

from streamcoil.objective.objective import Objective
from streamcoil.sheet.stream_space import StreamSpace, vertex_fields
from streamcoil.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Response:
    """What k variables do to one term, in units of the term's own figure.

    Components that have no weight are left out, so there are c of them, at most 3.

    Attributes:
        effect: (k, p, c) at each of the term's points, for one unit of each variable.
        wanted: (p, c) what a perfect coil would have there.
    """

    effect: Array
    wanted: Array

    @property
    def matrix(self) -> Array:
        """(k, p c) the effect, with one column for each row of the term."""
        return self.effect.reshape(len(self.effect), -1)

    def misses(self, values: Array) -> Array:
        """(..., p) how far each point is off, for values (..., k) of the variables."""
        made = np.tensordot(values, self.effect, 1)
        return np.linalg.norm(made - self.wanted, axis=-1)

    def through(self, patterns: Array) -> "Response":
        """The response to the amplitudes of patterns (k, j) of the variables."""
        effect = patterns.T @ self.matrix
        return Response(effect.reshape(-1, *self.wanted.shape), self.wanted)


def responses_of(space: StreamSpace, objective: Objective) -> dict[str, Response]:
    """For each term, by its name, the response to the free values of ψ."""
    blocks = []
    for sheet, spread in zip(space.sheets, space.spreads, strict=True):
        rows = objective.jacobian(vertex_fields(sheet, objective.points))
        blocks.append(spread.T @ rows)
        del rows  # as large as the result, and so worth freeing early

    responses = {}
    for term in objective.terms:
        own = objective.rows_of[term.name]
        effect = np.vstack([block[:, own] for block in blocks])
        effect = effect.reshape(len(effect), -1, 3)
        wanted = term.goal_rows.reshape(-1, 3)
        counted = effect.any(axis=(0, 1))
        if not counted.all():
            effect = np.compress(counted, effect, axis=-1)
        effect *= term.figure_per_row
        responses[term.name] = Response(
            effect, wanted[:, counted] * term.figure_per_row
        )
    return responses


def extended(
    space: StreamSpace, modes: Array, response: Response, count: int, weakest: float
) -> Array:
    """The modes, followed by the patterns that do most for one term beyond them.

    Those are singular vectors, found by iterating on a random subspace. All are
    orthogonal and of unit power, so the power of a sum is the sum of the squared
    amplitudes.

    Args:
        space: The u free values.
        modes: (u, j) found so far.
        response: Of the term to the free values.
        count: The most to add.
        weakest: None is added whose effect is below this share of the strongest's.
    """
    loads = space.power @ modes
    known = modes.T @ response.matrix

    def pull(fields: Array) -> Array:
        """The term's rows (r, k) as loads (u, k) on what the modes leave free."""
        return response.matrix @ fields - loads @ (known @ fields)

    row_count = response.wanted.size
    count = min(count, row_count, len(modes) - modes.shape[1])
    fields = np.random.default_rng(0).standard_normal((row_count, count))
    fields = _orthonormal(response.matrix.T @ space.solve_power(pull(fields)))

    patterns = space.solve_power(_orthonormal(pull(fields)))
    patterns = with_unit_power(space, np.hstack([modes, patterns]))[:, -count:]
    rotation, strengths, _ = svd(patterns.T @ response.matrix, full_matrices=False)
    strong = strengths >= weakest * strengths[0]
    return np.hstack([modes, patterns @ rotation[:, strong]])


def with_overlooked(
    space: StreamSpace, modes: Array, responses: Iterable[Response], values: Array
) -> Array:
    """The modes, the part of a pattern that they leave out, and what cancels that.

    Args:
        space: The u free values.
        modes: (u, j) orthogonal and of unit power.
        responses: Of each term to the free values.
        values: (u,) the pattern.
    """
    stray = values - modes @ (modes.T @ (space.power @ values))
    pulls = [each.matrix @ (stray @ each.matrix) for each in responses]
    cures = space.solve_power(np.column_stack(pulls))
    return with_unit_power(space, np.column_stack([modes, stray, cures]))


def with_unit_power(space: StreamSpace, patterns: Array) -> Array:
    """Orthogonal patterns (u, k) of unit power. The first j span the first j given."""
    factor = cholesky(patterns.T @ (space.power @ patterns))
    return solve_triangular(factor, patterns.T, trans="T").T


def _orthonormal(columns: Array) -> Array:
    return qr(columns, mode="economic", overwrite_a=True)[0]
