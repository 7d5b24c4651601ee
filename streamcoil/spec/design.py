"""A whole design, and which of its tables go together."""

from typing import Annotated, Any, Literal, Self

import pydantic
from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Table, at_key, each, expected, one_of
from streamcoil.spec.beam import Beam
from streamcoil.spec.board import Board, check_winding
from streamcoil.spec.classical import Classical
from streamcoil.spec.field import Field
from streamcoil.spec.meshing import Meshing
from streamcoil.spec.port import Port, port_list
from streamcoil.spec.shapes import (
    AnyShape,
    ClosedShape,
    OpenShape,
    Shape,
    closed_shape,
    open_shape,
)
from streamcoil.spec.shield import Shield, shield
from streamcoil.spec.tolerance import Tolerance
from streamcoil.spec.winding import Winding
from streamcoil.support.messages import suggestion

# These bound the work that one design file can ask for.
MOST_SURFACES = 32
MOST_SHIELDS = 8

_CLASSICAL_TABLES = ("classical", "region", "winding", "tolerance", "shield", "beam")
_CLASSICAL_WINDING_KEYS = ("wire_diameter", "insulation", "material")

Boundary = Literal["wound", "open", "shield"]
_boundary = one_of(["wound", "open", "shield"])


class Return(Table):
    """The outer boundary of a coil, inside which its flux returns.

    Attributes:
        shape: A closed shape round the Target or the open surfaces. Required, except
            that an open boundary takes none (the default).
        boundary: "wound" (the default): a second winding on the shape cancels the field
            outside it. "shield": the shape is a wall of infinite permeability.
            "open": the flux returns through free space.

    Example:
        >>> from streamcoil.spec import Sphere
        >>> Return(shape=Sphere(radius="150 mm"), boundary="shield").to_dict()
        {'shape': 'sphere', 'radius': 0.15, 'boundary': 'shield'}
    """

    shape: ClosedShape | None = None
    boundary: Annotated[Boundary, PlainValidator(_boundary)] = "wound"

    @model_validator(mode="after")
    def _has_the_right_shape(self) -> Self:
        is_open = self.boundary == "open"
        if is_open and self.shape is not None:
            raise BadKey(
                "shape",
                f'expected none with boundary = "open", got {self.shape.shape!r}',
            )
        if not is_open and self.shape is None:
            raise BadKey(
                "shape",
                'this key is required unless boundary = "open", and is missing',
            )
        return self

    def to_dict(self) -> dict[str, Any]:
        """The shape's keys in SI units, with `boundary` beside them as in a file."""
        shape_keys = self.shape.to_dict() if self.shape else {}
        return shape_keys | {"boundary": self.boundary}


def _return(value: Any) -> Return:
    """A Return, a shape alone (which is wound), or a file's table."""
    if isinstance(value, Return):
        return value
    if isinstance(value, Shape):
        return Return(shape=closed_shape(value))
    if not isinstance(value, dict):
        raise expected("one table with a shape or a boundary", value)

    shape_keys = dict(value)
    written_boundary = shape_keys.pop("boundary", "wound")
    boundary = at_key("boundary", _boundary, written_boundary)
    for key in shape_keys:
        # The shape would refuse this key too, but could not suggest "boundary".
        hint = suggestion(key, ["boundary"])
        if hint:
            raise BadKey(key, f"unknown key{hint}")
        if boundary == "open":
            raise BadKey(
                key,
                'expected no other key with boundary = "open", '
                "which has no outer surface",
            )

    shape = closed_shape(shape_keys) if shape_keys else None
    return Return(shape=shape, boundary=boundary)


_surfaces = each(
    open_shape,
    f"at most {MOST_SURFACES} tables, each headed [[surface]] in double brackets",
    least=0,
    most=MOST_SURFACES,
)
_ports = port_list("each headed [[port]] in double brackets")
_shields = each(
    shield,
    f"at most {MOST_SHIELDS} tables, each headed [[shield]] in double brackets",
    least=0,
    most=MOST_SHIELDS,
)

_Return = Annotated[Return, PlainValidator(_return)]
_Surfaces = Annotated[tuple[OpenShape, ...], PlainValidator(_surfaces)]
_Ports = Annotated[tuple[Port, ...], PlainValidator(_ports)]
_Shields = Annotated[tuple[Shield, ...], PlainValidator(_shields)]


class Spec(Table):
    """A whole design: where wire may lie, and what is asked of it.

    There are three kinds. A closed coil needs `target`, `return_`, `field` and
    `winding`. A coil on open surfaces needs `surfaces`, `region`, `field` and
    `winding`. A classical coil needs only `classical`. A table that is left out is
    None or empty, or has the defaults of its class.

    Attributes:
        target: The closed shape that is wound, and inside which the field is made.
        return_: The outer boundary, `[return]` in a file: a `Return`, or a closed
            shape, which is then wound. With `surfaces` it is a shield or, by default,
            open.
        surfaces: Up to 32 open shapes to be wound, each a `[[surface]]` in a file.
        field: The wanted `Field`.
        region: The closed shape in which the field is judged and tuned. By default, a
            ball in the middle of the Target, half as wide as the largest that fits.
            For a classical coil its radius is a quarter of the distance from the origin
            to the nearest current. For `field.axis` it is a cylinder: half as wide as
            a Target or, with `surfaces`, a thin one along the profile's points.
        outside: A shape round `surfaces`, open or closed, on which the field should
            vanish.
        winding: The `Winding`: turns or current, the wire, and the tuning.
        ports: Up to 64 openings free of wire, each a `Port`, or `[[port]]` in a file.
        shields: Up to 8 walls of magnetic metal, each a `Shield`, or `[[shield]]` in a
            file. They go with every kind of coil.
        tolerance: The `Tolerance`: how well the coil will be built.
        mesh: The `Meshing`: how fine the finite elements are.
        classical: A `Classical` system of coaxial coils.
        board: A `Board`, if the `surfaces` are printed boards rather than wound.
        beam: A `Beam` along the z axis, whose adiabaticity is to be reported.

    Example:
        >>> from streamcoil.spec import Field, Sphere, Winding
        >>> spec = Spec(
        ...     target=Sphere(radius="100 mm"),
        ...     return_=Sphere(radius="150 mm"),
        ...     field=Field(uniform=[0, 0, "100 uT"]),
        ...     winding=Winding(turns=40),
        ... )
        >>> spec.outer.radius, spec.boundary
        (0.15, 'wound')
    """

    target: ClosedShape | None = None
    return_: _Return | None = pydantic.Field(default=None, alias="return")
    surfaces: _Surfaces = pydantic.Field(default=(), alias="surface")
    field: Field | None = None
    region: ClosedShape | None = None
    outside: AnyShape | None = None
    winding: Winding = pydantic.Field(default_factory=Winding)
    ports: _Ports = pydantic.Field(default=(), alias="port")
    shields: _Shields = pydantic.Field(default=(), alias="shield")
    tolerance: Tolerance = pydantic.Field(default_factory=Tolerance)
    mesh: Meshing = pydantic.Field(default_factory=Meshing)
    classical: Classical | None = None
    board: Board | None = None
    beam: Beam | None = None

    _source: str = pydantic.PrivateAttr(default="")

    @property
    def source(self) -> str:
        """The text of the design file, or "" for a design made in Python."""
        return self._source

    @property
    def outer(self) -> ClosedShape | None:
        """The shape of the wound Return or of the shield, if there is one."""
        return self.return_.shape if self.return_ else None

    @property
    def boundary(self) -> Boundary:
        """The Return's kind of boundary, which is "open" if there is no Return."""
        return self.return_.boundary if self.return_ else "open"

    @model_validator(mode="after")
    def _tables_go_together(self) -> Self:
        if self.classical is not None:
            self._check_classical()
            return self

        if self.surfaces:
            self._check_open_surfaces()
        else:
            self._check_target()
        self._check_leakage_goal()

        if self.field is None:
            raise BadKey(
                "field",
                "this table is missing; expected a wanted field, "
                'such as uniform = [0, 0, "50 uT"]',
            )
        if self.winding.turns is None and self.winding.current is None:
            raise BadKey("winding", "expected turns or current, got neither")
        return self

    def _check_classical(self) -> None:
        allowed = (*_CLASSICAL_TABLES, "mesh") if self.shields else _CLASSICAL_TABLES
        for name, table in self.to_dict().items():
            if (table or name == "board") and name not in allowed:
                raise BadKey(
                    name,
                    "this table does not go with [classical]; remove one of them",
                )
        for key in self.winding.given():
            if key not in _CLASSICAL_WINDING_KEYS:
                raise BadKey(
                    f"winding.{key}",
                    "with [classical], which holds turns and current, "
                    "expected only wire_diameter, insulation and material",
                )

    def _check_leakage_goal(self) -> None:
        has_outside = self.outside is not None or self.boundary == "wound"
        if self.winding.leakage_goal and not has_outside:
            raise BadKey(
                "winding.leakage_goal",
                "this key needs a place where leakage counts: [outside] round open "
                "surfaces, or a wound [return]",
            )

    def _check_open_surfaces(self) -> None:
        if self.target is not None:
            raise BadKey("target", "expected [target] or [[surface]], got both")
        if self.boundary == "wound":
            raise BadKey(
                "return.boundary",
                'expected "shield" or "open" with [[surface]], got "wound"',
            )
        axis = self.field.axis if self.field else None
        if self.region is None and (axis is None or axis.function):
            raise BadKey(
                "region",
                "this table is required with [[surface]], and is missing",
            )
        if self.outside is not None and self.boundary == "shield":
            raise BadKey(
                "outside",
                "expected [outside] or a shield, which lets no field out, got both",
            )
        if self.winding.starts > 1:
            raise BadKey(
                "winding.starts",
                f"expected 1 with [[surface]], got {self.winding.starts}",
            )
        if self.board is not None:
            check_winding(self.board, self.winding)

    def _check_target(self) -> None:
        if self.target is None:
            raise BadKey(
                "target",
                "expected one of the tables [target], [[surface]] or [classical], "
                "got none",
            )
        if self.board is not None:
            raise BadKey(
                "board",
                "this table goes with [[surface]]; a closed Target cannot lie flat",
            )
        if self.return_ is None:
            raise BadKey(
                "return",
                "this table is missing; expected a shape round the Target, "
                'or boundary = "open"',
            )
        if self.outside is not None:
            raise BadKey(
                "outside",
                "this table goes with [[surface]]; "
                "round a Target, a wound [return] does its job",
            )
        if "minimize" in self.winding.given():
            raise BadKey(
                "winding.minimize",
                "this key goes with [[surface]]; "
                "on a Target the field fixes the winding",
            )
