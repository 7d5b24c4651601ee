"""What it takes to order the wire and a supply, and to hold the coil in an outside field."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from streamcoil import polyline
from streamcoil.arrays import Array, dot
from streamcoil.errors import InputError
from streamcoil.magnetics import force
from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.magnetics.inductance import self_inductance, wall_inductance
from streamcoil.result import Result
from streamcoil.text import shown
from streamcoil.wire import ON_SURFACE
from streamcoil.words import millimetres

OutsideField = ArrayLike | Callable[[Array], ArrayLike]


@dataclass(frozen=True)
class Material:
    """A conductor at 20 °C."""

    resistivity: float  # Ω m
    density: float  # kg/m³
    expansion: float  # per K


MATERIALS = {"copper": Material(1.7241e-8, 8890, 17e-6), "aluminium": Material(2.8264e-8, 2703, 23e-6)}


def electrical_figures(result: Result) -> dict[str, Any]:
    """For direct current in the bare conductor at 20 °C."""
    wire, current, material = result.wire, result.current, MATERIALS[result.spec.winding.material]
    section = np.pi * wire.diameter**2 / 4
    resistance = material.resistivity * wire.length / section
    shield = {"shield_inductance_H": _shield_inductance(result)} if result.layout.shield else {}
    inductance = self_inductance(wire.closed, wire.diameter) + sum(shield.values())
    return {
        "material": result.spec.winding.material,
        "mass_kg": material.density * wire.length * section,
        "resistance_ohm": resistance,
        "voltage_V": resistance * current,
        "power_W": resistance * current**2,
        "current_density_A_per_m2": current / section,
        "inductance_H": inductance,
        **shield,
        "time_constant_s": inductance / resistance,
        "stored_energy_J": inductance * current**2 / 2,
        "magnetic_moment_A_m2": force.magnetic_moment(wire.closed, current).tolist(),
    }


def electrical_notes(result: Result) -> Iterator[str]:
    """A sentence if the turns lie too near a shield for its charges to resolve each one's own image."""
    wall, shield = result.layout.wall, result.layout.shield
    if wall and shield:
        turns = result.wire.points[np.isin(result.wire.parts, ON_SURFACE)]
        gap = abs(shield.signed_distance(turns[:: len(turns) // 500 + 1])).min()
        if gap < (resolved := 1.5 * np.sqrt(shield.area / len(wall.sites))):
            yield (
                f"The inductance is a lower bound: the shield's share leaves out detail finer than "
                f"{millimetres(resolved)}, and turns come within {millimetres(gap)} of the wall."
            )


def force_and_torque(result: Result, field: OutsideField, pivot: ArrayLike) -> tuple[Array, Array]:
    """(3,) N and (3,) N m on the whole circuit."""

    def at(points: Array) -> Array:
        if callable(field):
            return _vectors(field(points), points.shape, "field: expected the function to return B in tesla")
        return _vectors(field, (3,), "field: expected a function of points, or [Bx, By, Bz] in tesla")

    circuit = polyline.subdivided(result.wire.closed, np.ptp(result.wire.points, axis=0).max() / 100)
    about = _vectors(pivot, (3,), "pivot: expected [x, y, z] in metres")
    return force.force_and_torque(circuit, result.current, at, about)


def _shield_inductance(result: Result) -> float:
    wall, shield = result.layout.wall, result.layout.shield
    assert wall and shield
    charges = wall.charging @ dot(biot_savart(result.wire.closed, wall.probes), wall.normals)
    return wall_inductance(wall.sites, charges, shield.area)


def _vectors(values: object, shape: tuple[int, ...], expectation: str) -> Array:
    try:
        array = np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(f"{expectation}, got {shown(values)}") from None
    if array.shape not in (shape, (3,)):
        raise InputError(f"{expectation}, of shape {shape}, got shape {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{expectation}, got NaN or infinity")
    return array
