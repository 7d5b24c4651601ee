"""The [beam] table."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Table, one_of
from streamcoil.spec.units import Quantity
from streamcoil.support.units import SPEED

# Their sizes in rad/(s T), from CODATA 2018. That of helium-3 is for the atom.
GYROMAGNETIC_RATIOS = {
    "neutron": 1.83247171e8,
    "proton": 2.6752218744e8,
    "helium-3": 2.037894569e8,
    "electron": 1.76085963023e11,
}

_speed = Quantity(
    'a speed from 1 mm/s to that of light, such as "800 m/s"',
    SPEED,
    least=1e-3,
    most=3e8,
)
_ratio = Quantity("a number of rad/(s T) from 1e3 to 1e13", least=1e3, most=1e13)


class Beam(Table):
    """Polarised particles that fly along the z axis, whose spins the field must guide.

    Attributes:
        speed: m/s. Required.
        particle: "neutron" (the default), "proton", "helium-3" or "electron".
        gyromagnetic_ratio: rad/(s T), without its sign, for any other particle.

    Example:
        >>> Beam(speed="0.8 km/s").to_dict()
        {'speed': 800.0}
    """

    speed: Annotated[float, PlainValidator(_speed.read)]
    particle: Annotated[str, PlainValidator(one_of(GYROMAGNETIC_RATIOS))] | None = None
    gyromagnetic_ratio: Annotated[float, PlainValidator(_ratio.read)] | None = None

    @model_validator(mode="after")
    def _names_one_particle(self) -> Self:
        if self.particle and self.gyromagnetic_ratio:
            raise BadKey("", "expected particle or gyromagnetic_ratio, got both")
        return self


def gyromagnetic_ratio(beam: Beam) -> float:
    """The size of γ in rad/(s T)."""
    return beam.gyromagnetic_ratio or GYROMAGNETIC_RATIOS[beam.particle or "neutron"]
