"""A current sheet, and the levels whose contours are its wires."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil.arrays import Array, norm
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import area_vectors, curl_matrices, edges_of
from streamcoil.spec import Winding

SEAM = 0.04  # share of a turn in which the wire of linked loops steps to the next loop


@dataclass(frozen=True, eq=False)
class Sheet:
    """The surface current K = ∇ψ × n on a fine mesh. Seen from outside, it runs with higher ψ on its left."""

    part: str  # "target", "return" or "surface"
    surface: Surface
    vertices: Array  # (n, 3) m
    triangles: Array  # (m, 3)
    stream: Array  # (n,) ψ in A, without the axial current
    phase: Array  # (n,) the axial potential over its current, known modulo 1; zero where there is none

    @cached_property
    def connections(self) -> tuple[Array, Array]:
        return edges_of(self.triangles)

    @cached_property
    def areas(self) -> Array:
        return norm(area_vectors(self.vertices, self.triangles))

    @property
    def mesh_size(self) -> float:
        """The typical length of an edge, in m."""
        return float(np.sqrt(2.3 * self.areas.mean()))

    @cached_property
    def current_density(self) -> Array:
        """(m, 3) K in A/m on the triangles, without the axial current."""
        return np.column_stack([curl @ self.stream for curl in curl_matrices(self.vertices, self.triangles)])

    @cached_property
    def peak_density(self) -> float:
        """The largest |K| in A/m, overlooking a small share of the area: the corners of a Target are singular."""
        share = 0.9998 if self.part == "surface" else 0.995
        return float(np.quantile(norm(self.current_density), share, weights=self.areas, method="inverted_cdf"))


@dataclass(frozen=True)
class Pitch:
    """How sheets are divided into wires."""

    current: float  # A in the wire
    starts: int = 1  # interleaved helices
    loops: bool = False  # gather the axial current in a narrow seam, leaving plain loops elsewhere

    def advance(self, phase: Array) -> Array:
        """The levels that the axial current adds at each phase."""
        if self.loops:
            whole = np.round(phase)
            phase = whole + np.clip((phase - whole) / SEAM, -0.5, 0.5)
        return self.starts * phase

    def levels(self, sheet: Sheet) -> tuple[Array, Array]:
        """g (n,), a whole number on the wires, and the whole numbers (k,) by which it jumps along each edge."""
        start, end = sheet.connections[0].T
        jumps = self.starts * np.round(sheet.phase[end] - sheet.phase[start]).astype(int)
        return sheet.stream / self.current + self.advance(sheet.phase), jumps


def turns_of(sheets: list[Sheet], current: float) -> float:
    """The range of the stream function over the current: the Target's, or the largest among open surfaces."""
    return float(max(np.ptp(sheet.stream) for sheet in sheets if sheet.part != "return") / current)


def current_for(sheets: list[Sheet], winding: Winding) -> float:
    return winding.current or turns_of(sheets, 1.0) / (winding.turns or 1)


def least_pitch(sheets: list[Sheet], current: float) -> float:
    """The distance in m between the most crowded turns."""
    return current / max(sheet.peak_density for sheet in sheets)
