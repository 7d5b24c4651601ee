"""The [tolerance] table."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Table
from streamcoil.spec.units import (
    Angle,
    Distance,
    Expansion,
    Length,
    Quantity,
    Ratio,
    TemperatureChange,
)

MOST_TILT = 0.2  # rad; the as-built estimate is linear, and holds for small angles only

_spread = Quantity('a relative spread from 0 to 1, such as "20 %"', least=0, most=1)


class Tolerance(Table):
    """How well the coil will be built, for the estimate of its as-built error.

    A key that is left out is None here, and gets its default when the coil is verified.
    The coil's *size* is the radius of the sphere with the area of the Target or of the
    largest open surface, or a classical coil's radius. A *former* is a rigid body that
    carries wire.

    Attributes:
        placement: m, the rms misplacement of the wire along each of x, y and z. Default
            size / 1000.
        correlation_length: m, the distance along the wire over which misplacements are
            alike. Default 0.7 size.
        warp: m, the rms distortion of each former along each axis. Default `placement`.
        warp_length: m, the distance over which that is alike. Default 0.7 size.
        offset: m, the rms shift along each axis of each former but the first, and of
            the shields together. Default `placement`.
        tilt: rad, from 0 to 0.2, the rms turn of the same about each axis. Default
            `placement` / size.
        temperature_change: K, by which the whole winding warms and grows. Default 0,
            or 1 if `expansion` is given.
        expansion: 1/K, the coefficient of thermal expansion. Default the wire's own.
        permeability: From 0 to 1, the relative rms spread of the permeability of each
            shield that states one. Default 0.3.
        goal: The relative as-built error for which to find the placement needed.
            Default none.

    Example:
        >>> workshop = Tolerance(placement="50 um", tilt="1 mrad", goal="300 ppm")
        >>> workshop.placement, workshop.tilt, workshop.goal
        (5e-05, 0.001, 0.0003)
    """

    placement: Distance | None = None
    correlation_length: Length | None = None
    warp: Distance | None = None
    warp_length: Length | None = None
    offset: Distance | None = None
    tilt: Angle | None = None
    temperature_change: TemperatureChange | None = None
    expansion: Expansion | None = None
    permeability: Annotated[float, PlainValidator(_spread.read)] | None = None
    goal: Ratio | None = None

    @model_validator(mode="after")
    def _tilt_is_small(self) -> Self:
        if self.tilt is not None and not 0 <= self.tilt <= MOST_TILT:
            raise BadKey(
                "tilt",
                f'expected an angle from 0 to {MOST_TILT} rad, such as "0.1 deg", '
                f"got {self.tilt:g} rad",
            )
        return self
