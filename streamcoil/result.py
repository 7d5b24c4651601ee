"""A finished design, as data."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.arrays import Array
from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.sheet.sheet import Sheet
from streamcoil.spec import Spec
from streamcoil.wire import Wire


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    spec: Spec
    layout: Layout
    wanted: WantedField
    wire: Wire
    current: float  # A, positive
    sheets: tuple[Sheet, ...] = ()  # in the order of `layout.wound`; a classical coil has none
    poles: Array = dataclasses.field(default_factory=lambda: np.zeros((0, 3)))  # (k, 3) m
    report: dict[str, Any] = dataclasses.field(default_factory=dict)

    def field(self, points: ArrayLike) -> Array:
        """B (..., 3) in tesla at points (..., 3) in metres, with a shield's response. Outside a shield it is zero."""
        total = biot_savart(self.wire.closed, points, self.current)
        if self.layout.shield and self.layout.wall:
            flat, rows = np.asarray(points, float).reshape(-1, 3), total.reshape(-1, 3)
            inside = self.layout.shield.signed_distance(flat) < 0
            rows[inside] += self.layout.wall.field(self._at_wall, flat[inside])
            rows[~inside] = 0
        return total

    @cached_property
    def _at_wall(self) -> Array:
        assert self.layout.wall
        return biot_savart(self.wire.closed, self.layout.wall.probes, self.current)
