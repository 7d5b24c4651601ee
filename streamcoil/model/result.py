"""A finished design, as data."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.fields import WantedField
from streamcoil.geometry import polyline
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.magnetics.environment import CircuitField
from streamcoil.magnetics.expansion import LEAST_POINTS, expanded_field
from streamcoil.model.current_path import current_path
from streamcoil.model.report import Report
from streamcoil.model.wire import Wire
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.spec import Spec
from streamcoil.support.arrays import Array

# Of an expansion, over the field. The shields' own field is not smooth to the first.
TOLERANCE = 1e-9
SHIELDED_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A wire, with the request that it answers.

    Attributes:
        spec: The request.
        layout: Its surfaces, region and ports.
        wanted: The field that was asked for.
        wire: The conductor's path.
        current: In A, positive, from the wire's first point to its last.
        sheets: The continuous currents that the wire follows, in the order of
            `layout.wound`. A classical coil has none.
        poles: (k, 3) m, where helices begin and end.
        report: The figures; empty until the wire is verified.
    """

    spec: Spec
    layout: Layout
    wanted: WantedField
    wire: Wire
    current: float
    sheets: tuple[Sheet, ...] = ()
    poles: Array = dataclasses.field(default_factory=lambda: np.zeros((0, 3)))
    report: Report = dataclasses.field(default_factory=lambda: Report())

    def field(self, points: ArrayLike) -> Array:
        """The field of the real wire at its current, with the shields' response.

        A board's traces count with their width. It is safe to call from several
        threads, and from forked processes. Where 8000 points or more lie away from the
        wire, their field comes from an expansion, which is checked to 1e-9 of the field
        there, or to 1e-7 in shields.

        Args:
            points: (..., 3) x, y and z in m.

        Returns:
            (..., 3) B in tesla. Beyond a closed, ideal shield it is zero.

        Example:
            >>> import streamcoil
            >>> from streamcoil.spec import Classical, Spec
            >>> pair = Classical(kind="helmholtz", radius=0.1, turns=4, current=1)
            >>> coil = streamcoil.design(Spec(classical=pair))
            >>> print(f"{coil.field([0, 0, 0])[2] * 1e6:.1f} uT")
            36.0 uT
            >>> coil.field(np.zeros((5, 7, 3))).shape
            (5, 7, 3)
        """
        places = np.asarray(points, float)
        is_many = places.size >= 3 * LEAST_POINTS and places.shape[-1] == 3
        if not (is_many and np.isfinite(places).all()):
            return self._field(points)

        tolerance = SHIELDED_TOLERANCE if self.layout.shields else TOLERANCE
        rows = places.reshape(-1, 3)
        field = expanded_field(self._field, self._to_sources, rows, tolerance)
        return field.reshape(places.shape)

    def _to_sources(self, points: Array) -> Array:
        """(n,) m from a few points (n, 3) m to the wire or the nearest shield."""
        circuit = self._field.circuit
        to_wire = [polyline.distance_to(circuit, point) for point in points]
        return np.minimum(to_wire, distance_to_metal(self.layout.shields, points))

    @cached_property
    def _field(self) -> CircuitField:
        path, share = current_path(self.wire, self.layout)
        return self.layout.environment.field_of(path, share * self.current)
