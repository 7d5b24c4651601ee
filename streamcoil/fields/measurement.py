"""A map's readings, as components of B."""

from dataclasses import dataclass

import numpy as np

from streamcoil.spec import FieldMap
from streamcoil.spec.beam import GYROMAGNETIC_RATIOS
from streamcoil.spec.field_map import COMPONENTS
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.tables import read_map

# In rad/(s T), from CODATA 2018. A probe's protons are shielded by their water.
PROTONS_IN_WATER = 2.675153151e8


@dataclass(frozen=True, eq=False)
class Measurement:
    """What a map says about B, with the request's `scale` and `negate` applied.

    Attributes:
        request: The map's table.
        points: (n, 3) m.
        field: (n, 3) T, with NaN for whatever was not measured.
        is_scalar: Whether the readings are sizes or frequencies beside a strong field.
    """

    request: FieldMap
    points: Array
    field: Array
    is_scalar: bool = False

    @property
    def components(self) -> Array:
        """(3,) whether there are any values of Bx, By and Bz."""
        return np.asarray(np.isfinite(self.field).any(axis=0))

    def complete(self, components: Array) -> tuple[Array, Array]:
        """The points (k, 3) m that have all these (3,), and B there, 0 for others."""
        has_all = np.isfinite(self.field[:, components]).all(axis=1)
        return self.points[has_all], np.where(components, self.field[has_all], 0)

    def counted(self, weights: Array) -> Array:
        """(3,) the weights over their largest, with 0 for what was not measured."""
        counted = weights * self.components
        if not counted.any():
            measured = ", ".join(np.array(COMPONENTS)[self.components])
            raise InputError(
                f"{self.request.file}: expected a component that has a weight in "
                f"winding.weights, got only {measured}"
            )
        return counted / counted.max()


def read_measurement(request: FieldMap) -> Measurement:
    """Read a map's files.

    Raises:
        InputError: If they cannot be read, or do not suit the request's keys.
    """
    table = read_map(
        request.file,
        request.length_unit,
        request.field_unit,
        request.columns,
        request.positions,
    )
    readings = table.readings
    is_scalar = not readings.keys() & set(COMPONENTS)
    _check_keys(request, is_scalar, "f" in readings)
    if is_scalar:
        readings = _as_component(request, readings)

    missing = np.full(len(table.points), np.nan)
    field = np.column_stack([readings.get(name, missing) for name in COMPONENTS])
    field *= -request.scale if request.negate else request.scale
    if not np.nan_to_num(field).any():
        raise InputError(f"{request.file}: expected a field, got only zeros or blanks")
    return Measurement(request, table.points, field, is_scalar)


def _check_keys(request: FieldMap, is_scalar: bool, is_frequency: bool) -> None:
    name = request.file.name
    if is_scalar and not request.along:
        raise InputError(
            f"field.map.along: {name} holds only the size of B, so say along which "
            'axis the strong field points, as in along = "z" or along = "-x"'
        )
    if request.along and not is_scalar:
        raise InputError(
            f"field.map.along: this key goes with a map of B or f, and {name} has "
            "components; choose its column with columns = {B = ...}"
        )
    if request.particle and not is_frequency:
        raise InputError(f"field.map.particle: {name} holds no frequency f")


def _as_component(request: FieldMap, readings: dict[str, Array]) -> dict[str, Array]:
    """Beside a strong field, a weak one changes |B| only by its part along that."""
    assert request.along is not None
    (values,) = readings.values()
    if "f" in readings:
        ratios = GYROMAGNETIC_RATIOS | {"proton": PROTONS_IN_WATER}
        values = 2 * np.pi * values / ratios[request.particle or "proton"]
    sign = -1 if request.along.startswith("-") else 1
    return {f"B{request.along[-1]}": sign * values}
