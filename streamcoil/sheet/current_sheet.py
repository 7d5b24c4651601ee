"""A continuous current on one surface."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import (
    area_vectors,
    curl_matrices,
    edges_of,
    vertex_mitres,
)
from streamcoil.support.arrays import Array, norm

# An equilateral triangle's squared side over its area, which is about 4 / √3.
SQUARED_SIDE_PER_AREA = 2.3

# The peak current density is that which this share of the area stays below. At a
# Target's sharp corners the density is infinite in theory, so more is overlooked there
# than on a fitted sheet.
PEAK_QUANTILE_CLOSED = 0.995
PEAK_QUANTILE_FITTED = 0.9998


@dataclass(frozen=True, eq=False)
class Sheet:
    """The surface current K = ∇ψ × n on a fine mesh, where n is the outward normal.

    Seen from outside, the current runs with higher ψ on its left.

    Attributes:
        part: "target" or "return" on a closed coil, otherwise "surface".
        surface: The exact shape that the mesh stands for.
        vertices: (n, 3) m.
        triangles: (m, 3) their corners, counter-clockwise as seen from outside.
        stream: (n,) the stream function ψ in A, without the axial current, which is
            the one that runs from pole to pole and joins the turns into a helix.
        phase: (n,) the stream function of one ampere of axial current. It changes by
            1 on a way round a pole, so it is known only up to a whole number. It is
            zero on a sheet without one.
        encircled: The current in A that the field in a ring goes round, or 0. The whole
            stream function is then `stream` plus this times the `azimuth`.
        azimuth: (n,) the share of a lap round that ring, from 0 to 1; or None.

    Example:
        On a sphere, ψ = 100 z is a current round the z axis, of up to 100 A/m.

        >>> from streamcoil.geometry.surfaces import Ellipsoid
        >>> ball = Ellipsoid(radii=np.full(3, 0.1))
        >>> vertices, triangles = ball.triangulation()
        >>> z = vertices[:, 2]
        >>> sheet = Sheet("target", ball, vertices, triangles, 100 * z, 0 * z)
        >>> round(sheet.peak_density)
        100
    """

    part: str
    surface: Surface
    vertices: Array
    triangles: Array
    stream: Array
    phase: Array
    encircled: float = 0.0
    azimuth: Array | None = None

    @property
    def whole_stream(self) -> Array:
        """(n,) ψ in A, which jumps by `encircled` where the azimuth begins again."""
        if self.azimuth is None:
            return self.stream
        return self.stream + self.encircled * self.azimuth

    @cached_property
    def laps(self) -> Array:
        """(k,) the whole numbers by which the azimuth jumps along the `edges`."""
        if self.azimuth is None:
            return np.zeros(len(self.edges), int)
        start, end = self.azimuth[self.edges.T]
        return np.round(end - start).astype(int)

    def raised(self, heights: Array) -> "Sheet":
        """The same stream function on a mesh that is lifted off the surface.

        Args:
            heights: (n,) m, of each vertex.
        """
        mitres = vertex_mitres(self.vertices, self.triangles)
        return replace(self, vertices=self.vertices + heights[:, None] * mitres)

    @cached_property
    def connections(self) -> tuple[Array, Array]:
        """The edges (k, 2), and (m, 3) the edge from each corner to the next."""
        return edges_of(self.triangles)

    @property
    def edges(self) -> Array:
        """(k, 2) the two vertices of each edge."""
        return self.connections[0]

    @cached_property
    def areas(self) -> Array:
        """(m,) of the triangles, in m²."""
        return norm(area_vectors(self.vertices, self.triangles))

    @property
    def centres(self) -> Array:
        """(m, 3) of the triangles, in m."""
        return self.vertices[self.triangles].mean(axis=1)

    @property
    def mesh_size(self) -> float:
        """The typical length of an edge, in m."""
        return float(np.sqrt(SQUARED_SIDE_PER_AREA * self.areas.mean()))

    @cached_property
    def current_density(self) -> Array:
        """(m, 3) K in A/m on the triangles, without the axial current."""
        curls = curl_matrices(self.vertices, self.triangles)
        density = np.column_stack([curl @ self.stream for curl in curls])
        if self.azimuth is None:
            return density

        at_corners = self.azimuth[self.triangles]
        at_corners -= np.round(at_corners - at_corners[:, :1])
        corners = self.vertices[self.triangles]
        opposite_sides = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
        round_ring = np.einsum("mk,mki->mi", at_corners, opposite_sides)
        return density + self.encircled * round_ring / (2 * self.areas[:, None])

    @cached_property
    def peak_density(self) -> float:
        """The largest |K| in A/m, overlooking a small share of the area."""
        fitted = self.part == "surface"
        peak = np.quantile(
            norm(self.current_density),
            PEAK_QUANTILE_FITTED if fitted else PEAK_QUANTILE_CLOSED,
            weights=self.areas,
            method="inverted_cdf",
        )
        return float(peak)
