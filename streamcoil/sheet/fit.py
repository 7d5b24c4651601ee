"""The stream functions that make a field for the least power or stored energy."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve, eigh
from scipy.sparse.linalg import splu
from scipy.spatial.distance import cdist

from streamcoil.arrays import Array
from streamcoil.geometry.triangles import components, curl_matrices
from streamcoil.magnetics.sensitivity import element_fields
from streamcoil.sheet.probes import Probes
from streamcoil.sheet.sheet import Sheet

# From a heavy penalty on cost to almost none, as shares of the strongest mode's squared field.
PENALTIES = np.geomspace(1e-1, 1e-13, 73)


@dataclass(frozen=True, eq=False)
class Trial:
    """One point on the trade-off between error and cost."""

    streams: list[Array]  # ψ (n,) in A for each sheet
    error: float  # the largest, plus the weighted leakage
    cost: float  # in proportion to the power or the energy


class SheetFit:
    """Stream functions on several sheets, equal along each chain of `ties` (k, 2), which join pairs of vertices."""

    def __init__(self, sheets: list[Sheet], ties: list[Array], probes: Probes, minimize: str = "power") -> None:
        self.probes, self._bounds = probes, np.cumsum([len(sheet.vertices) for sheet in sheets])[:-1]
        self._spread = sparse.block_diag([_spread(*each) for each in zip(sheets, ties, strict=True)], format="csr")
        self._effect = np.vstack([probes.rows(_vertex_fields(sheet, probes.points)) for sheet in sheets])
        self._metric, self._invert = _cost(sheets, self._spread, minimize)
        # Few patterns of field reach the probes at all, and only those need the costly inverse.
        effect = self._spread.T @ self._effect
        strengths, patterns = eigh(effect.T @ effect)
        patterns = patterns[:, strengths > 1e-13 * strengths[-1]]
        effect = effect @ patterns
        cheapest = self._invert(effect)
        self._strengths, rotation = eigh(effect.T @ cheapest)
        self._patterns, self._modes = patterns @ rotation, self._spread @ (cheapest @ rotation)

    def trials(self, lacking: Array, forced: list[Array] | None = None) -> list[Trial]:
        """Ever closer and dearer ways to supply `lacking` rows of field. Tied vertices differ as in `forced`."""
        base = np.concatenate(forced) if forced else np.zeros(len(self._effect))
        base = base - self._spread @ self._invert(self._spread.T @ self._metric(base))
        demand = (lacking - base @ self._effect) @ self._patterns
        amplitudes = demand / (self._strengths + PENALTIES[:, None] * self._strengths[-1])
        streams = base + amplitudes @ self._modes.T
        costs = base @ self._metric(base) + amplitudes**2 @ self._strengths
        errors = [self.probes.merit(residual) for residual in lacking - streams @ self._effect]
        return [
            Trial(np.split(each, self._bounds), *figures) for each, *figures in zip(streams, errors, costs, strict=True)
        ]


def _spread(sheet: Sheet, ties: Array) -> sparse.csr_array:
    """(n, free values): gives tied vertices one value. The first is held at zero, as a constant carries no current."""
    group = components(ties, len(sheet.vertices))
    return sparse.csr_array((np.ones(len(group)), (np.arange(len(group)), group)))[:, 1:]


def _vertex_fields(sheet: Sheet, points: Array) -> Array:
    """(n, p, 3) B for one ampere of ψ at each vertex, which sends half an ampere along each opposite side."""
    corners = sheet.vertices[sheet.triangles]
    elements = (np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)) / 2
    centres = np.repeat(corners.mean(axis=1), 3, axis=0)
    return element_fields(centres, elements.reshape(-1, 3), sheet.triangles.ravel().astype(np.int64), points)


def _cost(
    sheets: list[Sheet], spread: sparse.csr_array, minimize: str
) -> tuple[Callable[[Array], Array], Callable[[Array], Array]]:
    """The cost's matrix over all vertices, and its inverse over the free values, both as functions."""
    areas = np.concatenate([sheet.areas for sheet in sheets])
    curls = zip(*(curl_matrices(sheet.vertices, sheet.triangles) for sheet in sheets), strict=True)
    elements = [sparse.diags_array(areas) @ sparse.block_diag(blocks, format="csr") for blocks in curls]
    if minimize == "power":
        power = sum(each.T @ sparse.diags_array(1 / areas) @ each for each in elements)
        factor = splu(sparse.csc_array(spread.T @ power @ spread), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        return lambda stream: power @ stream, factor.solve
    centres = np.vstack([sheet.vertices[sheet.triangles].mean(axis=1) for sheet in sheets])
    energy = np.zeros((spread.shape[0],) * 2)
    for rows in np.array_split(np.arange(len(areas)), len(areas) // 1000 + 1):
        # The softening makes a triangle's own term that of an even current over an equilateral one.
        coupling = (cdist(centres, centres[rows], "sqeuclidean") + 0.064 * (areas[:, None] + areas[rows])) ** -0.5
        energy += sum(each[rows].T @ (each.T @ coupling).T for each in elements)
    dense_factor = cho_factor(spread.T @ energy @ spread)
    return lambda stream: energy @ stream, lambda load: cho_solve(dense_factor, load)
