"""The [winding] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, PrivateAttr, model_validator

from streamcoil.spec.base import BadKey, Flag, Table, at_key, each, expected, one_of
from streamcoil.spec.gauges import Gauge
from streamcoil.spec.units import (
    Current,
    Length,
    Quantity,
    Ratio,
    Vector,
    WireDiameter,
    field_derivative,
    whole,
)
from streamcoil.support.formatting import millimetres
from streamcoil.support.units import INDUCTANCE, LENGTH, POWER

# These bound the work that one design can ask for.
MOST_TURNS = 2000
MOST_STARTS = 8
MOST_LAYERS = 40

_turns = Quantity(f"a number of turns from 1 to {MOST_TURNS}", least=1, most=MOST_TURNS)
_weight = Quantity("a weight from 0 to 1e6", least=0, most=1e6)
_three_weights = each(_weight.read, "three weights, for Bx, By and Bz", 3)
_wire_length = Quantity(
    'a length of wire from 1 mm to 1000 km, such as "40 m"', LENGTH, 1e-3, 1e6
)
# The upper limit catches millimetres that were given without their unit.
_insulation = Quantity(
    'a thickness from 0 to 9 mm with its unit, such as "25 um"', LENGTH, 0, 9e-3
)
_power = Quantity('a power from 1 fW to 1 GW, such as "5 W"', POWER, 1e-15, 1e9)
_inductance = Quantity(
    'an inductance from 1 pH to 1000 H, such as "200 uH"', INDUCTANCE, 1e-12, 1e3
)
_three_fields = each(field_derivative(0), "an outside field [Bx, By, Bz]", 3)
_metal = one_of(["copper", "aluminium"])
_style = one_of(["helix", "loops"])
_cost = one_of(["power", "energy"])


def _weights(value: object) -> Vector:
    weights = _three_weights(value)
    if not any(weights):
        raise expected("at least one weight above zero", value)
    return weights


def _balance(value: object) -> Vector:
    field = _three_fields(value)
    if not any(field):
        raise expected("an outside field that is not zero", value)
    return field


def _material(value: object) -> str:
    if str(value).lower() == "aluminum":
        return "aluminium"
    return _metal(value)


_Turns = Annotated[float, PlainValidator(_turns.read)]
_Material = Annotated[Literal["copper", "aluminium"], PlainValidator(_material)]
_Style = Annotated[Literal["helix", "loops"], PlainValidator(_style)]
_Starts = Annotated[int, PlainValidator(whole(1, MOST_STARTS))]
_Layers = Annotated[int, PlainValidator(whole(1, MOST_LAYERS))]
_Weights = Annotated[Vector, PlainValidator(_weights)]
_WireLength = Annotated[float, PlainValidator(_wire_length.read)]
_Insulation = Annotated[float, PlainValidator(_insulation.read)]
_Power = Annotated[float, PlainValidator(_power.read)]
_Inductance = Annotated[float, PlainValidator(_inductance.read)]
_Balance = Annotated[Vector, PlainValidator(_balance)]
_Cost = Annotated[Literal["power", "energy"], PlainValidator(_cost)]


class Winding(Table):
    """How the coil is wound, and with what wire.

    Give either `turns` or `current`: for a given field, each fixes the other. A
    classical coil takes only `wire_diameter`, `insulation` and `material` from here.

    Attributes:
        turns: From 1 to 2000: the range of the stream function on the Target (or its
            largest on any open surface), divided by the current.
        current: A, in the wire.
        wire_diameter: m, over the insulation. A gauge such as "24 AWG" names the bare
            metal, and the insulation is added to it. By default about a quarter of the
            least distance between turns, or more if that would run warm.
        insulation: m, its thickness on each side of the metal. By default a gauge has
            a heavy build of enamel, and any other wire has none.
        material: "copper" (the default) or "aluminium".
        style: "helix" (the default), in which each turn rises steadily into the next,
            or "loops": closed contours with a short step from each to the next.
        starts: The number of interleaved helices, from 1 (the default) to 8. Only for
            a helix on a Target.
        tune: Whether to slide the wire over its surfaces to lessen the field error and
            the leakage. Default True.
        goal: The relative field error at which to stop, such as "1 ppm". On open
            surfaces a looser goal also gives a shorter, simpler wire, and the default
            is about half the error that building will add.
        weights: (3,) how much the errors of Bx, By and Bz count. `goal` then applies
            to the weighted error. Default (1, 1, 1).
        min_bend_radius: m, of the turns on the surfaces. The edges of boxes and
            cylinders are rounded for it. Default none.
        min_spacing: m, between turns, from centre to centre. Default `wire_diameter`,
            or twice the tolerance of placement if that is more.
        minimize: "power" (the default), or "energy" for a low inductance. Only for
            open surfaces.
        bridge_height: m, from the axis of the turns to that of a wire which crosses
            over them. Default two wire diameters.
        leakage_goal: The largest field outside, relative as `goal` is. It needs an
            `outside` or a wound Return. Default none.
        max_length: m, of the whole wire with its lead. Default none.
        max_power: W, in the whole wire at 20 °C. Default none.
        max_inductance: H. Default none.
        balance: (3,) T, a uniform outside field in which the coil must feel no net
            torque. Default none.
        layers: The most layers of wire on one surface, from 1 (the default) to 40.
            They are stacked away from the region, only where the current needs them.

    Example:
        >>> winding = Winding(turns=40, wire_diameter="24 AWG", goal="10 ppm")
        >>> round(winding.wire_diameter, 6), winding.goal, winding.style
        (0.000563, 1e-05, 'helix')
    """

    turns: _Turns | None = None
    current: Current | None = None
    wire_diameter: WireDiameter | None = None
    material: _Material = "copper"
    style: _Style = "helix"
    starts: _Starts = 1
    tune: Flag = True
    goal: Ratio | None = None
    weights: _Weights = (1.0, 1.0, 1.0)
    min_bend_radius: Length | None = None
    min_spacing: Length | None = None
    minimize: _Cost = "power"
    bridge_height: Length | None = None
    leakage_goal: Ratio | None = None
    max_length: _WireLength | None = None
    max_power: _Power | None = None
    max_inductance: _Inductance | None = None
    balance: _Balance | None = None
    layers: _Layers = 1
    insulation: _Insulation | None = None

    _gauge: Gauge | None = PrivateAttr(default=None)

    def __init__(self, /, **keys: Any) -> None:
        gauge = at_key("wire_diameter", Gauge.named, keys.get("wire_diameter"))
        if gauge:
            thickness = gauge.enamel
            if keys.get("insulation") is not None:
                thickness = at_key("insulation", _insulation.read, keys["insulation"])
            keys["wire_diameter"] = gauge.diameter + 2 * thickness
        super().__init__(**keys)
        self._gauge = gauge
        self._check_that_wires_do_not_overlap()

    def to_dict(self) -> dict[str, Any]:
        """As for any table. A gauge stays one, to keep its metal and its enamel."""
        gauge = {"wire_diameter": self._gauge.name} if self._gauge else {}
        return super().to_dict() | gauge

    @property
    def gauge(self) -> str | None:
        """Such as "24 AWG", if that is how `wire_diameter` was given."""
        return self._gauge.name if self._gauge else None

    @property
    def insulation_thickness(self) -> float:
        """In m, `insulation` or its default."""
        if self.insulation is not None:
            return self.insulation
        return self._gauge.enamel if self._gauge else 0.0

    @property
    def needs_energy(self) -> bool:
        """Whether a fit has to know the stored energy."""
        return self.minimize == "energy" or self.max_inductance is not None

    @model_validator(mode="after")
    def _turns_are_consistent(self) -> Self:
        if self.turns is not None and self.current is not None:
            raise BadKey(
                "current",
                "expected turns or current, because each fixes the other, got both",
            )
        if self.starts > 1 and self.style != "helix":
            raise BadKey(
                "starts",
                f"expected 1 with style = {self.style!r}, got {self.starts}",
            )
        if self.turns is not None and self.starts > self.turns:
            raise BadKey(
                "starts",
                f"expected no more than the {self.turns:g} turns, got {self.starts}",
            )
        return self

    @model_validator(mode="after")
    def _insulation_leaves_metal(self) -> Self:
        for key in ("wire_diameter", "min_spacing", "bridge_height"):
            room = getattr(self, key)
            if room and self.insulation and 2 * self.insulation >= room:
                raise BadKey(
                    "insulation",
                    f"expected less than half the {key} of {millimetres(room)}, as it "
                    "lies on both sides of the metal, "
                    f"got {millimetres(self.insulation)}",
                )
        return self

    def _check_that_wires_do_not_overlap(self) -> None:
        diameter = self.wire_diameter
        # Enamel that is only assumed is no reason to refuse. Room is made for it.
        if self._gauge and self.insulation is None:
            diameter = self._gauge.diameter
        for key in ("min_spacing", "bridge_height"):
            distance = getattr(self, key)
            if distance and diameter and distance < diameter:
                raise BadKey(
                    key,
                    f"expected at least the wire_diameter of {diameter:g} m, "
                    f"as it is from centre to centre, got {distance:g} m; for flat "
                    "traces, give trace_width and thickness in a [board] table instead",
                )
