"""Where a field is compared with the wish, and how much each difference counts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil.arrays import Array, norm
from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.magnetics.biot_savart import biot_savart

ROUGH, FINE, CHECK = 150, 400, 900  # points on the region: to choose by, to fit at, and to judge the fit at
LEAKAGE_WEIGHT = 0.15  # against an equal error in the region
EVEN = 0.1  # share of the weight that stays spread over all points


@dataclass(frozen=True, eq=False)
class Probes:
    """Points on the region's surface, where a harmonic error is largest, and points where the field should vanish."""

    layout: Layout
    inside: Array  # (n, 3) m
    outside: Array  # (m, 3) m
    wanted: Array  # (n, 3) T
    weights: Array  # (3,) of the error's components, at most 1

    @classmethod
    def place(cls, layout: Layout, wanted: WantedField, weights: Iterable[float], count: int) -> "Probes":
        inside, emphasis = layout.region_points(count), np.array(list(weights))
        if layout.target:  # a closed winding has every component right, and should not let one run wild
            emphasis = np.maximum(emphasis, emphasis.max() / 100)
        outside = layout.leakage_points(count // (2 if layout.outside else 5))
        return cls(layout, inside, outside, wanted.field(inside), emphasis / emphasis.max())

    @cached_property
    def points(self) -> Array:
        """(p, 3) all the points at which the currents' own field is needed."""
        wall = self.layout.wall
        return np.vstack([self.inside, self.outside, *([wall.probes] if wall else [])])

    @cached_property
    def scale(self) -> float:
        return float(norm(self.wanted).max())

    @cached_property
    def _wall_response(self) -> Array | None:
        return self.layout.wall.response(self.inside) if self.layout.wall else None

    def field_of(self, lines: Iterable[Array], current: float) -> Array:
        """(p, 3) B at `points` of a current along polylines."""
        return sum((biot_savart(line, self.points, current) for line in lines), np.zeros_like(self.points))

    def rows(self, fields: Array) -> Array:
        """Fields (..., p, 3) at `points` as weighted rows (..., 3n + 3m) whose length is a relative rms.

        The fields may be overwritten.
        """
        n, m, batch = len(self.inside), len(self.outside), fields.shape[:-2]
        if self.layout.wall and self._wall_response is not None:
            normal = np.einsum("...pi,pi->...p", fields[..., n + m :, :], self.layout.wall.normals)
            fields[..., :n, :] += (normal @ self._wall_response.T).reshape(*batch, n, 3)
        rows = fields[..., : n + m, :].reshape(*batch, -1)
        rows *= self._row_weights
        return rows

    @cached_property
    def _row_weights(self) -> Array:
        n, m = len(self.inside), len(self.outside)
        return (
            np.r_[np.tile(self.weights / np.sqrt(n), n), np.full(3 * m, LEAKAGE_WEIGHT / np.sqrt(m or 1))] / self.scale
        )

    def residual(self, field: Array) -> Array:
        """The rows of what a field (p, 3) at `points` lacks: they are zero for a perfect coil."""
        wanted = np.r_[self.wanted.ravel(), np.zeros(self.outside.size)]
        return wanted * self._row_weights - self.rows(field.copy())

    def worst(self, residual: Array) -> tuple[float, float]:
        """The largest weighted error and the largest leakage in a residual."""
        n, sizes = len(self.inside), norm(residual.reshape(-1, 3))
        return sizes[:n].max() * np.sqrt(n), sizes[n:].max(initial=0) * np.sqrt(len(self.outside)) / LEAKAGE_WEIGHT

    def merit(self, residual: Array) -> float:
        """One figure for both: lower is better."""
        error, leakage = self.worst(residual)
        return float(error + LEAKAGE_WEIGHT * leakage)


def towards_worst(emphasis: Array, residual: Array) -> Array:
    """Row weights shifted towards the points that are worst off, so that least squares approaches least maximum."""
    sizes = norm(residual.reshape(-1, 3))
    squares = emphasis[::3] ** 2 * (sizes / (sizes.max() + 1e-300)) ** 0.7
    return np.repeat(np.sqrt(EVEN + (1 - EVEN) * squares / (squares.mean() + 1e-300)), 3)
