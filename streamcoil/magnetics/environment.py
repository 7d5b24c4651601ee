"""What surrounds a coil, and how it changes the field of any source.

Magnetic material answers linearly. So it is enough to know a source's own field, as it
would be in free space, at a few fixed *sensors* near the material. That serves alike
for a wire, for a sheet of current, and for the change that a small move makes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.support.arrays import Array

# A source's own B (..., p, 3) in tesla at points (p, 3) in m. Leading axes hold several
# sources at once.
Source = Callable[[Array], Array]

# The displacements (n, 3) of points that lie at arms (n, 3) from a body's centre.
Motion = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Observer:
    """Turns the own field of any source into the total field at fixed points.

    Attributes:
        points: (p, 3) m, where the total field is wanted.
        sensors: (s, 3) m, where the environment needs the source's own field.
        response: From the own field (..., s, 3) at the sensors to the field
            (..., p, 3) that the environment adds at the points. None in free space.
    """

    points: Array
    sensors: Array = field(default_factory=lambda: np.zeros((0, 3)))
    response: Callable[[Array], Array] | None = None

    @property
    def inputs(self) -> Array:
        """(p + s, 3) m: the points, then the sensors."""
        return np.vstack([self.points, self.sensors])

    def total(self, own_field: Array) -> Array:
        """B (..., p, 3) at the points, from the own field (..., p + s, 3) at `inputs`.

        The arrays can be large, so `own_field` is overwritten and a view is returned.
        """
        count = len(self.points)
        at_points = own_field[..., :count, :]
        if self.response:
            at_points += self.response(own_field[..., count:, :])
        return at_points


@dataclass(frozen=True, eq=False)
class CircuitField:
    """The total field of a current round a closed polyline (n, 3) m, at any points."""

    circuit: Array
    current: float  # A

    def own(self, points: ArrayLike) -> Array:
        """B (..., 3) in tesla at points (..., 3) in m, as it would be in free space."""
        return biot_savart(self.circuit, points, self.current)

    def __call__(self, points: ArrayLike) -> Array:
        """B (..., 3) in tesla at points (..., 3) in m."""
        return self.own(points)


class Environment:
    """Free space. An environment with material in it overrides what differs."""

    @property
    def source_count(self) -> int:
        """How many sources stand for the material. Each adds to a field's cost."""
        return 0

    @property
    def sensors_are_exact(self) -> bool:
        """Whether an `observer` and `field_of` agree in the region to rounding."""
        return True

    def observer(self, points: Array) -> Observer:
        """For many sources at the same points (p, 3) m."""
        return Observer(points)

    def field_of(self, circuit: Array, current: float) -> CircuitField:
        """For one closed polyline (n, 3) m, carrying `current` A, at many points."""
        return CircuitField(circuit, current)

    def added_inductance(self, circuit: Array) -> float | None:
        """Henries that the material adds to a closed polyline; None without any."""
        return None

    def movement_effects(
        self,
        observer: Observer,
        source: Source,
        moved_source: Callable[[Motion, Array], Array],
        motion: Motion,
    ) -> Iterator[Array]:
        """If there is any material, what a small rigid motion of it does to the field.

        Args:
            observer: One of this environment's, for the points of interest.
            source: The own field of the currents, which stay where they are.
            moved_source: The change (1, p + s, 3) of that own field at the observer's
                inputs, if the currents instead make a motion about a centre (3,).
            motion: Per unit of its size, such as a metre or a radian.

        Yields:
            (1, p, 3) tesla per unit of the motion.
        """
        return iter(())

    def permeability_effects(self, circuit: Array, points: Array) -> Iterator[Array]:
        """For each wall of finite permeability, what a small change of that does.

        Args:
            circuit: (n, 3) m, a closed polyline.
            points: (p, 3) m.

        Yields:
            (1, p, 3) tesla per ampere, and per relative change.
        """
        return iter(())

    def is_reached(self, points: Array) -> Array:
        """(n,) which points (n, 3) m any field reaches: no perfect wall is between."""
        return np.ones(len(points), bool)

    def field_is_rough(self, points: Array) -> bool:
        """Whether any of the points (n, 3) m lies where the field is only rough."""
        return False

    def inductance_notes(self, turns: Array) -> Iterator[str]:
        """Sentences on the inductance of turns through the points (n, 3) m."""
        return iter(())


FREE_SPACE = Environment()
