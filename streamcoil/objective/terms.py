"""The terms of an objective. Each is a residual that is linear in the field."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np

from streamcoil.magnetics.biot_savart import MU0
from streamcoil.support.arrays import Array, norm

# In sizes of the coil. There, its field is that of its magnetic moment to 1e-5, and
# rounding has not yet set in.
FAR_AWAY = 1e5


class Term(Protocol):
    """One wish about the field, as rows that vanish for a perfect coil.

    Rows come in threes, one vector for each of `points`.
    """

    @property
    def name(self) -> str:
        """What its figure is called, such as "error"."""

    @property
    def points(self) -> Array:
        """(p, 3) m, where it needs the field."""

    @property
    def importance(self) -> float:
        """How much its figure counts, beside an equal one of importance 1."""

    @property
    def figure_per_row(self) -> float:
        """The norm of a point's three rows, times this, is its share of the figure."""

    @property
    def feels_environment(self) -> bool:
        """Whether it takes the total field, or only the currents' own."""

    @property
    def goal_rows(self) -> Array:
        """(3 p,) the rows that a perfect coil would have."""

    def to_rows(self, fields: Array) -> None:
        """Turn fields (..., p, 3) in tesla into their rows, in place."""

    def worst(self, residual: Array) -> float:
        """The figure that users see, from the rows (3 p,) that a coil lacks."""


@dataclass(frozen=True, eq=False)
class FieldTerm:
    """The field at some points should be the wanted one.

    The rows are scaled so that their length is the relative rms of the difference,
    times the importance, however many points there are.

    Attributes:
        name: "error" in the region, "leakage" outside it.
        points: (p, 3) m.
        wanted: (p, 3) T.
        scale: The field in T to which differences are relative.
        weights: (3,) how much Bx, By and Bz count; at most 1.
        importance: How much the term counts beside others.
        feels_environment: Whether it takes the total field, or the currents' own.
    """

    name: str
    points: Array
    wanted: Array
    scale: float
    weights: Array
    importance: float = 1.0
    feels_environment: bool = True

    @property
    def figure_per_row(self) -> float:
        return float(np.sqrt(len(self.points)) / self.importance)

    @cached_property
    def _factors(self) -> Array:
        """(3,) from tesla to rows."""
        return self.importance * self.weights / np.sqrt(len(self.points)) / self.scale

    @property
    def goal_rows(self) -> Array:
        return (self.wanted * self._factors).ravel()

    def to_rows(self, fields: Array) -> None:
        # A run of rows as long as the points vectorises; a run of three does not.
        rows = fields.reshape(*fields.shape[:-2], -1, copy=False)
        rows *= np.tile(self._factors, len(self.points))

    def worst(self, residual: Array) -> float:
        """The largest weighted difference, over `scale`."""
        largest = norm(residual.reshape(-1, 3)).max()
        return float(largest * np.sqrt(len(self.points)) / self.importance)


@dataclass(frozen=True, eq=False)
class TorqueTerm:
    """The coil should feel no torque in a uniform field from outside.

    The torque is m × B, so the magnetic moment m must have no part across that field.
    That part is read off the coil's own field far away along the field's direction,
    where it alone points sideways. So the term serves for any source of field.

    Attributes:
        name: "torque".
        direction: (3,) the unit vector along the outside field.
        centre: (3,) m, of the coil.
        size: Of the coil, in m.
        moment: In A m², to which the figure is relative.
    """

    name: str
    direction: Array
    centre: Array
    size: float
    moment: float

    importance: ClassVar[float] = 1.0
    figure_per_row: ClassVar[float] = 1.0
    feels_environment: ClassVar[bool] = False

    @property
    def points(self) -> Array:
        return (self.centre + FAR_AWAY * self.size * self.direction)[None]

    @property
    def goal_rows(self) -> Array:
        return np.zeros(3)

    def to_rows(self, fields: Array) -> None:
        fields -= (fields @ self.direction)[..., None] * self.direction
        fields *= -4 * np.pi * (FAR_AWAY * self.size) ** 3 / (MU0 * self.moment)

    def worst(self, residual: Array) -> float:
        """The moment across the field, over `moment`."""
        return float(norm(residual))
