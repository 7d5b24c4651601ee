"""The shapes that a design can name, and the readers that choose among them."""

from typing import Annotated

from pydantic import PlainValidator

from streamcoil.spec.base import BadKey, Reader, at_key, expected, one_of
from streamcoil.spec.shapes.closed import (
    Apple,
    Box,
    Cylinder,
    Ellipsoid,
    Lemon,
    Revolution,
    Sphere,
)
from streamcoil.spec.shapes.mesh import STEP_SUFFIXES, Mesh
from streamcoil.spec.shapes.open import Disc, Plane, Tube
from streamcoil.spec.shapes.placement import Shape

__all__ = [
    "STEP_SUFFIXES",
    "AnyShape",
    "Apple",
    "Box",
    "ClosedShape",
    "Cylinder",
    "Disc",
    "Ellipsoid",
    "Lemon",
    "Mesh",
    "OpenShape",
    "Plane",
    "Revolution",
    "Shape",
    "Sphere",
    "Tube",
    "closed_shape",
    "open_shape",
]


def _shape_reader(*kinds: type[Shape], takes_face: bool = False) -> Reader:
    """A reader of a shape of one of these kinds, as an object or as a file's table.

    Only with `takes_face` may a mesh choose one face of a wall.
    """
    by_name = {kind.model_fields["shape"].default: kind for kind in kinds}
    read_name = one_of(by_name)
    choices = ", ".join(by_name)

    def read(value: object) -> Shape:
        shape = read_any(value)
        if isinstance(shape, Mesh) and shape.face and not takes_face:
            raise BadKey(
                "face",
                "this key goes with [[surface]]; here the whole mesh is the shape",
            )
        return shape

    def read_any(value: object) -> Shape:
        if isinstance(value, Shape):
            at_key("shape", read_name, value.shape)
            return value
        if not isinstance(value, dict):
            raise expected("one table with a shape", value)
        if "shape" not in value:
            raise BadKey(
                "shape",
                f"expected one of {choices}, got only the keys {list(value)}",
            )

        name = at_key("shape", read_name, value["shape"])
        keys = value | {"shape": name}
        return by_name[name](**keys)

    return read


closed_shape = _shape_reader(
    Sphere, Ellipsoid, Cylinder, Box, Revolution, Lemon, Apple, Mesh
)
open_shape = _shape_reader(
    Tube,
    Plane,
    Disc,
    Mesh,
    Sphere,
    Ellipsoid,
    Cylinder,
    Box,
    Revolution,
    Lemon,
    Apple,
    takes_face=True,
)
any_shape = _shape_reader(
    Sphere, Ellipsoid, Cylinder, Box, Revolution, Lemon, Apple, Mesh, Tube, Plane, Disc
)

ClosedShape = Annotated[
    Sphere | Ellipsoid | Cylinder | Box | Revolution | Lemon | Apple | Mesh,
    PlainValidator(closed_shape),
]
OpenShape = Shape  # a fit takes closed surfaces too
AnyShape = Annotated[Shape, PlainValidator(any_shape)]
