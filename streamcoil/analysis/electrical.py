"""What it takes to order the wire and a supply, and to hold the coil in a magnet."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.analysis.gradient import gradient_figures
from streamcoil.geometry import polyline
from streamcoil.magnetics import force
from streamcoil.magnetics.inductance import self_inductance
from streamcoil.model.report import ElectricalFigures
from streamcoil.model.result import Result
from streamcoil.model.trace import Trace
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.messages import shown

# A uniform B (3,) in tesla, or a function from points (n, 3) in m to B (n, 3).
OutsideField = ArrayLike | Callable[[Array], ArrayLike]

# An outside field may vary along a long segment, so the force is summed over steps of
# which at least this many span the coil.
FORCE_STEPS_PER_SIZE = 100


def electrical_figures(result: Result) -> ElectricalFigures:
    """The circuit's figures, for direct current at 20 °C.

    Args:
        result: A design. Its report is not read.

    Returns:
        These keys of the report, in SI units.

        - `material`, `mass_kg`, `current_density_A_per_m2`: of the metal.
        - `metal_diameter_m`, `insulation_m`: of a round wire. If a gauge was given,
          also `wire_gauge` and `insulation_is_default`.
        - `resistance_ohm`, `voltage_V`, `power_W`: from terminal to terminal.
        - `inductance_H`, `time_constant_s`, `stored_energy_J`: with the shields, if
          there are any. `shield_inductance_H` is then their share.
        - `magnetic_moment_A_m2`: (3,) of the wire alone.
        - `balance_field_T`, `torque_N_m`, `torque_size_N_m`: with `winding.balance`,
          that field (3,), and the torque (3,) on the wire in it, with its length.
        - `gradient_degree`, `gradient_term`, `efficiency_T_per_mn_per_A`, `linearity`,
          `efficiency_squared_over_inductance`: for a gradient or a shim of degree n,
          its strength per ampere, and how far its shape is off.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> figures = electrical_figures(streamcoil.design(pair))
        >>> print(f"{figures['resistance_ohm']:.2f} ohm of {figures['material']}")
        0.13 ohm of copper
    """
    wire = result.wire
    conductor = wire.conductor
    current = result.current

    resistance = conductor.resistance(wire.length)
    own_inductance = self_inductance(wire.closed, conductor.mean_distance)
    added_inductance = result.layout.environment.added_inductance(wire.closed)
    inductance = own_inductance + (added_inductance or 0)
    moment = force.magnetic_moment(wire.closed, current)

    figures: ElectricalFigures = {
        "material": conductor.material.name,
        **_insulation_figures(result),
        "mass_kg": conductor.mass(wire.length),
        "resistance_ohm": resistance,
        "voltage_V": resistance * current,
        "power_W": resistance * current**2,
        "current_density_A_per_m2": current / conductor.section,
        "inductance_H": inductance,
    }
    if added_inductance is not None:
        figures["shield_inductance_H"] = added_inductance
    figures |= {
        "time_constant_s": inductance / resistance,
        "stored_energy_J": inductance * current**2 / 2,
        "magnetic_moment_A_m2": moment.tolist(),
    }

    balance = result.spec.winding.balance
    if balance:
        torque = np.cross(moment, balance)
        figures["balance_field_T"] = list(balance)
        figures["torque_N_m"] = torque.tolist()
        figures["torque_size_N_m"] = float(np.linalg.norm(torque))
    return {**figures, **gradient_figures(result, inductance)}


def _insulation_figures(result: Result) -> ElectricalFigures:
    conductor = result.wire.conductor
    if isinstance(conductor, Trace):
        return {}
    figures: ElectricalFigures = {
        "metal_diameter_m": conductor.metal_diameter,
        "insulation_m": conductor.insulation,
    }
    winding = result.spec.winding
    if winding.gauge:
        figures["wire_gauge"] = winding.gauge
        figures["insulation_is_default"] = winding.insulation is None
    return figures


def electrical_notes(result: Result) -> Iterator[str]:
    """What a reader should know about the `electrical_figures`.

    Args:
        result: A design.

    Yields:
        A sentence if the turns lie so near a shield that its share of the inductance
        is only rough.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> list(electrical_notes(streamcoil.design(pair)))
        []
    """
    turns = result.wire.points[result.wire.on_surface]
    return result.layout.environment.inductance_notes(turns)


def force_and_torque(
    result: Result, field: OutsideField, pivot: ArrayLike
) -> tuple[Array, Array]:
    """The load that an outside field puts on the whole circuit.

    Args:
        result: A design.
        field: A uniform [Bx, By, Bz] in tesla, or a function from points (n, 3) in m
            to B (n, 3) in tesla.
        pivot: (3,) m, the point about which the torque is taken.

    Returns:
        The force (3,) in N and the torque (3,) in N m.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> _, torque = force_and_torque(streamcoil.design(pair), [1, 0, 0], [0, 0, 0])
        >>> print(f"{torque[1]:.3f} N m")
        0.063 N m
    """
    size = np.ptp(result.wire.points, axis=0).max()
    circuit = polyline.subdivided(result.wire.closed, size / FORCE_STEPS_PER_SIZE)
    about = _vectors(pivot, (3,), "pivot: expected [x, y, z] in metres")
    field_at = partial(_outside_field, field)
    return force.force_and_torque(circuit, result.current, field_at, about)


def _outside_field(field: OutsideField, points: Array) -> Array:
    if callable(field):
        expectation = "field: expected the function to return B in tesla"
        return _vectors(field(points), points.shape, expectation)

    expectation = "field: expected a function of points, or [Bx, By, Bz] in tesla"
    return _vectors(field, (3,), expectation)


def _vectors(values: object, shape: tuple[int, ...], expectation: str) -> Array:
    """A user's values as finite numbers, of the given shape or as one vector (3,)."""
    try:
        array = np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(f"{expectation}, got {shown(values)}") from None

    if array.shape not in (shape, (3,)):
        raise InputError(f"{expectation}, of shape {shape}, got shape {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{expectation}, got NaN or infinity")
    return array
