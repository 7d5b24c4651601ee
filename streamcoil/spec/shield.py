"""The [[shield]] tables."""

from typing import Annotated, Any, Self

from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Table, expected
from streamcoil.spec.port import Port, port_list
from streamcoil.spec.shapes import AnyShape, Shape, any_shape
from streamcoil.spec.units import Length, Quantity
from streamcoil.support.messages import suggestion

# The thin-wall model leaves out the magnetisation across the wall, which is about
# 1 / permeability of the wall's whole effect.
_permeability = Quantity(
    "a relative permeability from 10 to 1e7, such as 20000", least=10, most=1e7
)
_holes = port_list("as in [{direction = [0, 0, 1], radius = 0.03}]")

_OWN_KEYS = ("permeability", "thickness", "holes")


class Shield(Table):
    """A thin wall of soft magnetic metal, such as mu-metal.

    Attributes:
        shape: Its inner face: any shape, open or closed. Required.
        permeability: Relative to that of free space. By default the wall is ideal,
            with an infinite one.
        thickness: m. Required with `permeability`. An ideal wall needs it only for the
            check of saturation.
        holes: Up to 64 openings, each a `Port`. They are kept free of wire only if
            they are among the design's `ports` too.

    Example:
        >>> from streamcoil.spec import Sphere
        >>> can = Shield(shape=Sphere(radius=0.2), permeability=2e4, thickness="1 mm")
        >>> can.to_dict()
        {'shape': 'sphere', 'radius': 0.2, 'permeability': 20000.0, 'thickness': 0.001}
    """

    shape: AnyShape
    permeability: Annotated[float, PlainValidator(_permeability.read)] | None = None
    thickness: Length | None = None
    holes: Annotated[tuple[Port, ...], PlainValidator(_holes)] = ()

    @model_validator(mode="after")
    def _permeability_has_a_thickness(self) -> Self:
        if self.permeability is not None and self.thickness is None:
            raise BadKey(
                "thickness",
                "this key is required with permeability, and is missing; a wall's "
                "effect depends on the product of the two",
            )
        return self

    def to_dict(self) -> dict[str, Any]:
        """The shape's keys in SI units, with the others beside them as in a file."""
        own_keys = super().to_dict()
        return own_keys.pop("shape") | own_keys


def shield(value: Any) -> Shield:
    """Read a Shield, a shape alone (which is an ideal wall), or a file's table."""
    if isinstance(value, Shield):
        return value
    if isinstance(value, Shape):
        return Shield(shape=value)
    if not isinstance(value, dict):
        raise expected("a table with a shape", value)

    own_keys = {key: value[key] for key in value if key in _OWN_KEYS}
    shape_keys = {key: value[key] for key in value if key not in _OWN_KEYS}
    for key in shape_keys:
        # The shape would refuse this key too, but could not suggest one of these.
        hint = suggestion(key, _OWN_KEYS)
        if hint:
            raise BadKey(key, f"unknown key{hint}")
    return Shield(shape=any_shape(shape_keys), **own_keys)
