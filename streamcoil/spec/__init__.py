"""A design, as a file with units or as plain Python objects, checked and in SI.

Each table of a design file is a class here, with the same keys and the same checks. A
quantity is given as a bare number in SI units, or as a string with its unit, such as
"100 mm". Either way the attribute holds a float in SI units. A bad value raises
`streamcoil.InputError`, whose message names the key.
"""

from streamcoil.spec.axis import AxisProfile
from streamcoil.spec.beam import Beam
from streamcoil.spec.board import Board
from streamcoil.spec.classical import Classical
from streamcoil.spec.design import Return, Spec
from streamcoil.spec.field import Field
from streamcoil.spec.field_map import FieldMap
from streamcoil.spec.meshing import Meshing
from streamcoil.spec.port import Port
from streamcoil.spec.reader import read_spec, spec_from_dict
from streamcoil.spec.sets import SetSpec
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
from streamcoil.spec.shield import Shield
from streamcoil.spec.tolerance import Tolerance
from streamcoil.spec.winding import Winding

__all__ = [
    "Apple",
    "AxisProfile",
    "Beam",
    "Board",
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
    "SetSpec",
    "Shape",
    "Shield",
    "Spec",
    "Sphere",
    "Tolerance",
    "Tube",
    "Winding",
    "read_spec",
    "spec_from_dict",
]
