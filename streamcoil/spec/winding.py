"""The tables that say how the coil is wound, built and computed."""

from typing import Annotated, Literal, Self

from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Flag, Table, each, expected, one_of
from streamcoil.spec.units import (
    Angle,
    Current,
    Direction,
    Distance,
    Expansion,
    Length,
    Point,
    Quantity,
    Ratio,
    Size,
    TemperatureChange,
    Vector,
    WireDiameter,
    whole,
)

MOST_TURNS = 2000

_turns = Quantity(f"a number of turns from 1 to {MOST_TURNS}", least=1, most=MOST_TURNS)
_refinement = Quantity("a factor from 0.5 to 4", least=0.5, most=4)


def _weights(value: object) -> Vector:
    weight = Quantity("a weight from 0 to 1e6", least=0, most=1e6)
    weights = each(weight.read, "three weights, for Bx, By and Bz", 3)(value)
    if not any(weights):
        raise expected("at least one weight above zero", value)
    return weights


def _material(value: object) -> str:
    return one_of(["copper", "aluminium"])("aluminium" if str(value).lower() == "aluminum" else value)


class Winding(Table):
    """Either `turns` or `current` sets how finely the sheet is wound. `min_spacing` is from centre to centre."""

    turns: Annotated[float, PlainValidator(_turns.read)] | None = None
    current: Current | None = None
    wire_diameter: WireDiameter | None = None
    material: Annotated[Literal["copper", "aluminium"], PlainValidator(_material)] = "copper"
    style: Annotated[Literal["helix", "loops"], PlainValidator(one_of(["helix", "loops"]))] = "helix"
    starts: Annotated[int, PlainValidator(whole(1, 8))] = 1
    tune: Flag = True
    goal: Ratio | None = None
    weights: Annotated[Vector, PlainValidator(_weights)] = (1.0, 1.0, 1.0)
    min_bend_radius: Length | None = None
    min_spacing: Length | None = None
    minimize: Annotated[Literal["power", "energy"], PlainValidator(one_of(["power", "energy"]))] = "power"
    bridge_height: Length | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.turns is not None and self.current is not None:
            raise BadKey("current", "expected turns or current, because each fixes the other, got both")
        if self.starts > 1 and self.style != "helix":
            raise BadKey("starts", f"expected 1 with style = {self.style!r}, got {self.starts}")
        if self.turns is not None and self.starts > self.turns:
            raise BadKey("starts", f"expected no more than the {self.turns:g} turns, got {self.starts}")
        for key in ("min_spacing", "bridge_height"):
            gap = getattr(self, key)
            if gap and self.wire_diameter and gap < self.wire_diameter:
                wanted = f"at least the wire_diameter of {self.wire_diameter:g} m, as it is from centre to centre"
                raise BadKey(key, f"expected {wanted}, got {gap:g} m")
        return self


class Port(Table):
    """An opening free of wire: all within `radius` of the ray from `position` along `direction` (of any length)."""

    direction: Direction
    radius: Size
    position: Point = (0.0, 0.0, 0.0)


class Tolerance(Table):
    """How well the coil will be built. `goal` is the as-built error for which to find the placement needed."""

    placement: Distance | None = None
    correlation_length: Length | None = None
    offset: Distance | None = None
    tilt: Angle | None = None
    temperature_change: TemperatureChange | None = None
    expansion: Expansion | None = None
    goal: Ratio | None = None

    @model_validator(mode="after")
    def _tilt_is_small(self) -> Self:
        if self.tilt is not None and not 0 <= self.tilt <= 0.2:
            raise BadKey("tilt", f'expected an angle from 0 to 0.2 rad, such as "0.1 deg", got {self.tilt:g} rad')
        return self


class Meshing(Table):
    """`refinement` divides the size of the elements that the coil's own size suggests."""

    refinement: Annotated[float, PlainValidator(_refinement.read)] = 1.0
