"""A design, as a file with units or as plain Python objects, checked and in SI."""

from streamcoil.spec.classical import Classical
from streamcoil.spec.design import Return, Spec
from streamcoil.spec.field import Field, FieldMap
from streamcoil.spec.reader import read_spec, spec_from_dict
from streamcoil.spec.shapes import (
    Apple,
    Box,
    Cylinder,
    Disc,
    Ellipsoid,
    Lemon,
    Mesh,
    Plane,
    Revolution,
    Shape,
    Sphere,
    Tube,
)
from streamcoil.spec.winding import Meshing, Port, Tolerance, Winding

__all__ = [
    "Apple",
    "Box",
    "Classical",
    "Cylinder",
    "Disc",
    "Ellipsoid",
    "Field",
    "FieldMap",
    "Lemon",
    "Mesh",
    "Meshing",
    "Plane",
    "Port",
    "Return",
    "Revolution",
    "Shape",
    "Spec",
    "Sphere",
    "Tolerance",
    "Tube",
    "Winding",
    "read_spec",
    "spec_from_dict",
]
