"""Coaxial coils designed by nulling zonal harmonics. Lengths are in metres, and fields in tesla per ampere."""

from streamcoil.classical.heat import compensating_current, fabry_factor, heated, power
from streamcoil.classical.one_pair import gradient_pair, helmholtz, spacing_allowance
from streamcoil.classical.rings import Ring, System
from streamcoil.classical.several_pairs import braunbeck, fanselau, multipair
from streamcoil.classical.solenoid import CompensatedSolenoid, compensated_solenoid

__all__ = [
    "CompensatedSolenoid",
    "Ring",
    "System",
    "braunbeck",
    "compensated_solenoid",
    "compensating_current",
    "fabry_factor",
    "fanselau",
    "gradient_pair",
    "heated",
    "helmholtz",
    "multipair",
    "power",
    "spacing_allowance",
]
