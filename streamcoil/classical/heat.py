"""The heat of thick coils. Power and uneven heating follow Lin and Kaufmann (1953)."""

from dataclasses import replace

import numpy as np

from streamcoil.classical.packing import layers
from streamcoil.classical.rings import Ring
from streamcoil.classical.system import System
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.model.conductor import COPPER, Conductor
from streamcoil.model.cooling import Cooling
from streamcoil.support.errors import InputError

# G is quoted for oersteds, watts, ohm centimetres and centimetres.
G_PER_SI = 4 * np.pi / 10


def power(
    system: System, current: float, resistivity: float, fill_factor: float = 1.0
) -> float:
    """The heat that a direct current makes in the coils.

    Args:
        system: Of rings that each have a width and a depth.
        current: In A.
        resistivity: Of the conductor, in Ω m.
        fill_factor: The share of each section that is conductor, at most 1.

    Returns:
        The power in W.

    Example:
        >>> from streamcoil.classical import helmholtz
        >>> pair = helmholtz(0.1, turns=100, width=0.01, depth=0.01)
        >>> print(f"{power(pair, 2.0, resistivity=1.72e-8, fill_factor=0.6):.1f} W")
        14.4 W
    """
    if not all(ring.width and ring.depth for ring in system.rings):
        raise InputError("the power needs a width and a depth for every coil")
    if not 0 < fill_factor <= 1:
        raise InputError(
            f"fill_factor: expected more than 0 and at most 1, got {fill_factor}"
        )

    length_over_area = sum(map(_length_over_area, system.rings))
    return current**2 * resistivity / fill_factor * length_over_area


def _length_over_area(ring: Ring) -> float:
    """In 1/m, of a conductor whose turns fill the section."""
    section = ring.width * ring.depth
    return 2 * np.pi * ring.radius * ring.turns**2 / section


def ring_cooling(ring: Ring, conductor: Conductor) -> Cooling:
    """How still air cools one coil by itself, if it is wound with this wire."""
    places = layers(ring, conductor)
    along = max(map(len, places))
    deep = len(places)
    depth, width = np.ptp(np.vstack(places), axis=0)
    pitch = (width + depth) / max(along + deep - 2, 1)
    return Cooling.of_block(conductor, along, deep, pitch)


def fabry_factor(system: System) -> float:
    """How much central field a system's shape gives for its power.

    Args:
        system: Of rings that each have a width and a depth.

    Returns:
        G in H = G √(W λ / (ρ r₁)). Here H is in Oe, the power W in watts, λ is the
        fill factor, the resistivity ρ is in Ω cm and the inner radius r₁ in cm.

    Example:
        >>> from streamcoil.classical import helmholtz
        >>> magnet = helmholtz(0.1, width=0.0736, depth=0.0766)
        >>> round(fabry_factor(magnet), 3)
        0.144
    """
    bore = min(ring.inner_radius for ring in system.rings)
    (central_field,) = system.zonal(0)
    unit_power = power(system, current=1.0, resistivity=1.0)
    return float(G_PER_SI * central_field / MU0 * np.sqrt(bore / unit_power))


def heated(
    system: System,
    temperature_gradient: float,
    coefficient: float = COPPER.temperature_coefficient,
) -> System:
    """The system when each coil is warmer on one face than on the other.

    Warm metal resists more, so the current moves to the cold side. That happens where
    one turn spans the coil's width: a strip, or wires in parallel.

    Args:
        system: Of rings with a width.
        temperature_gradient: In K/m along +z, within each coil.
        coefficient: The relative rise of the resistivity, per K.

    Returns:
        The same rings, each with a `taper`.

    Example:
        >>> from streamcoil.classical import helmholtz
        >>> magnet = helmholtz(0.1, width=0.0736, depth=0.0766)
        >>> field, gradient = heated(magnet, temperature_gradient=100).zonal(1)
        >>> print(f"{gradient / field * 1e4:.0f} ppm/cm")
        60 ppm/cm
    """
    taper = coefficient * temperature_gradient
    if any(abs(taper) * ring.width >= 2 for ring in system.rings):
        raise InputError(
            f"temperature_gradient: {temperature_gradient:.4g} K/m would reverse the "
            "current at one face"
        )
    rings = tuple(replace(ring, taper=taper) for ring in system.rings)
    return System(rings, system.walls)


def compensating_current(system: System, gradient_coil: System) -> float:
    """The current in a gradient coil that cancels a system's gradient at the centre.

    Args:
        system: Such as a `heated` one.
        gradient_coil: An opposed pair.

    Returns:
        Amperes in `gradient_coil`, for each ampere in `system`.

    Example:
        >>> from streamcoil.classical import gradient_pair, helmholtz
        >>> warm = heated(helmholtz(0.1, 40, width=0.0736, depth=0.0766), 100)
        >>> round(compensating_current(warm, gradient_pair(0.05, turns=10)), 4)
        -0.0006
    """
    if not gradient_coil.degree:
        raise InputError(
            "gradient_coil: expected an opposed pair, "
            "got a system with a field at its centre"
        )

    _, unwanted = system.zonal(1)
    _, per_ampere = gradient_coil.zonal(1)
    return float(-unwanted / per_ampere)
