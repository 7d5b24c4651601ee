"""The field of one circuit in shields, each point by the method that suits it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.magnetics.environment import CircuitField
from streamcoil.magnetics.shields.ripple import Ripple
from streamcoil.support.arrays import Array

if TYPE_CHECKING:
    from streamcoil.geometry.shields.environment import Shields


@dataclass(frozen=True, eq=False)
class ShieldedField(CircuitField):
    """A circuit's field, with that of the charges which it draws."""

    shields: "Shields"

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """As `Shields.__reduce__`."""
        return ShieldedField, (self.circuit, self.current, self.shields)

    def __call__(self, points: ArrayLike) -> Array:
        total = self.own(points)
        rows = total.reshape(-1, 3)
        places = np.asarray(points, float).reshape(-1, 3)
        shields = self.shields

        left = shields.is_reached(places)
        rows[~left] = 0

        deep = shields.is_deep(places)
        if deep.any():
            rows[deep] += shields.sensing.added_field(self._readings, places[deep])
        left &= ~deep

        if left.any() and shields.last_wall:
            index, _ = shields.last_wall
            beyond = left & shields.is_beyond(shields.shields[index], places)
            if beyond.any():
                rows[beyond] = self._leaked(places[beyond])
            left &= ~beyond

        if left.any():
            rows[left] += shields.walls.field(self.density, places[left])
            for ripple in self._ripples:
                rows[left] += ripple.field(places[left])
        return total

    @cached_property
    def density(self) -> Array:
        """(n,) T, the charge at the vertices of the walls."""
        loads = self.shields.loads(self.circuit)
        return self.current * self.shields.equation.density(loads)

    @cached_property
    def _ripples(self) -> list[Ripple]:
        equation = self.shields.equation
        return [
            Ripple(equation, index, self.density, self.own, gap)
            for index, gap in self.shields.beside_the_wire.items()
        ]

    @cached_property
    def _readings(self) -> Array:
        sensing = self.shields.sensing
        return sensing.readings(self.own(sensing.sensors))

    def _leaked(self, points: Array) -> Array:
        """B (n, 3) beyond the last wall, from the potential of that wall alone.

        As the sum of the fields of the wire and the charges, it would be the small
        difference of two large numbers.
        """
        assert self.shields.last_wall
        _, alone = self.shields.last_wall
        return alone.walls.field(self._equivalent_density, points)

    @cached_property
    def _equivalent_density(self) -> Array:
        assert self.shields.last_wall
        index, alone = self.shields.last_wall
        loads = self.shields.equation.wall_loads(self.density)
        return alone.density(-loads[self.shields.walls.shields == index])
