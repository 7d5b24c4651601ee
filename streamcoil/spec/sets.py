"""A set of coils: the [[coil]] tables, which share the design file's other tables."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Self

import pydantic
from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import BadKey, Table, at_key, expected, listed
from streamcoil.spec.design import Spec
from streamcoil.spec.stacking import stacked
from streamcoil.spec.units import Length, field_derivative

MOST_COILS = 48  # all the harmonics up to degree 5
HIGHEST_SET_DEGREE = 5
SET_KEYS = ("coil", "harmonics")  # either makes a design file a set

# A name is that of a folder too, on any system.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_+-]{0,39}")
_DEVICE_NAME = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_COILS = f"1 to {MOST_COILS} tables, each headed [[coil]] in double brackets"


def _name(value: object) -> str:
    is_plain = isinstance(value, str) and _NAME.fullmatch(value)
    if is_plain and not _DEVICE_NAME.fullmatch(str(value)):
        return str(value)
    raise expected("a name for a folder, of letters, digits, _, + and -", value)


def _coils(value: object) -> dict[str, Spec]:
    if not isinstance(value, dict) or not 1 <= len(value) <= MOST_COILS:
        raise expected(f"1 to {MOST_COILS} designs by name", value)
    for spec in value.values():
        if not isinstance(spec, Spec):
            raise expected("a Spec for each name", spec)
    _check_different([_name(name) for name in value])
    return dict(value)


def _check_different(names: list[str]) -> None:
    lowered = [name.lower() for name in names]
    for name in names:
        if lowered.count(name.lower()) > 1:
            raise BadKey("", f"expected a name of its own for each, got {name!r} twice")


class SetSpec(Table):
    """Several coils that are built together, so that no two may touch.

    Attributes:
        coils: Up to 48 designs, each a `Spec` under its name. Required. They must all
            have the same shields.
        stack: m. Each coil's wound surfaces are moved this much farther out than those
            of the one before. Default none.

    Example:
        >>> from streamcoil.spec import Field, Spec, Sphere, Winding
        >>> shared = {"target": Sphere(radius=0.1), "return_": Sphere(radius=0.15)}
        >>> coils = {
        ...     name: Spec(**shared, field=Field(uniform=b), winding=Winding(turns=40))
        ...     for name, b in [("x", [1e-4, 0, 0]), ("z", [0, 0, 1e-4])]
        ... }
        >>> round(SetSpec(coils=coils, stack="6 mm").members()["z"].target.radius, 6)
        0.106
    """

    coils: Annotated[dict[str, Spec], PlainValidator(_coils)]
    stack: Length | None = None

    _source: str = pydantic.PrivateAttr(default="")

    @property
    def source(self) -> str:
        """The text of the design file, or "" for a set made in Python."""
        return self._source

    def members(self) -> dict[str, Spec]:
        """Each coil's design by its name, with its surfaces in their stacked places."""
        return {
            name: stacked(spec, rank * (self.stack or 0))
            for rank, (name, spec) in enumerate(self.coils.items())
        }

    def to_dict(self) -> dict[str, Any]:
        """As a design file spells it, with every table written out for each coil."""
        coils = [{"name": name} | spec.to_dict() for name, spec in self.coils.items()]
        return {"coil": coils} | ({"stack": self.stack} if self.stack else {})

    @model_validator(mode="after")
    def _stand_together(self) -> Self:
        (first_name, first), *others = self.members().items()
        for name, spec in others:
            if _metal(spec) != _metal(first):
                raise BadKey(
                    "shield",
                    f"expected the same shields for all coils, got other ones for "
                    f"{name} than for {first_name}; state them once, above the first "
                    "[[coil]]",
                )
        return self


def _metal(spec: Spec) -> list[dict[str, Any]]:
    walls = [shield.to_dict() for shield in spec.shields]
    return walls + (
        [spec.outer.to_dict()] if spec.outer and spec.boundary == "shield" else []
    )


def set_from_tables(
    tables: dict[str, Any], read: Callable[[dict[str, Any], str], Spec]
) -> SetSpec:
    """From a design file's tables. `read` checks those of one coil, given its name."""
    shared = dict(tables)
    stack = shared.pop("stack", None)
    own_tables = at_key("harmonics", _harmonic_coils, shared.pop("harmonics", None))
    if "coil" in shared:
        own_tables += at_key("coil", _coil_tables, shared.pop("coil"))

    names = [own.pop("name") for own in own_tables]
    at_key("coil", _check_different, names)
    coils = {}
    for name, own in zip(names, own_tables, strict=True):
        try:
            coils[name] = read(_merged(shared, own), name)
        except BadKey as error:
            raise BadKey(
                f"coil {name}: {error.key}".strip(": "), error.problem
            ) from None
    return SetSpec(coils=coils, stack=stack)


def _coil_tables(value: object) -> list[dict[str, Any]]:
    tables = []
    for number, table in enumerate(listed(value, _COILS, 1, MOST_COILS), 1):
        if not isinstance(table, dict):
            raise expected(_COILS, value)
        if "name" not in table:
            raise BadKey(f"[{number}].name", "this key is required, and is missing")
        tables.append(
            table | {"name": at_key(f"[{number}].name", _name, table["name"])}
        )
    return tables


def _harmonic_coils(value: object) -> list[dict[str, Any]]:
    """A coil for each G_lm, from the strength of each degree."""
    if value is None:
        return []
    what = 'a strength for each degree from 0, as in ["1 uT", "10 uT/m"]'
    coils = []
    for l, written in enumerate(listed(value, what, 1, HIGHEST_SET_DEGREE + 1)):
        strength = at_key(f"[{l + 1}]", field_derivative(l), written)
        orders = range(-l - 1, l + 2) if strength else ()
        coils += [
            {"name": f"g{l}_{m}", "field": {"glm": [[l, m, strength]]}} for m in orders
        ]
    return coils


def _merged(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """A coil's keys replace the shared ones, and those that they rule out."""
    tables = shared | own
    for name, table in own.items():
        common = shared.get(name)
        if not (isinstance(table, dict) and isinstance(common, dict)):
            continue
        has_other_shape = table.get("shape", common.get("shape")) != common.get("shape")
        if ("shape" in common and has_other_shape) or table.get("boundary") == "open":
            continue
        if name == "winding" and table.keys() & {"turns", "current"}:
            common = {k: v for k, v in common.items() if k not in ("turns", "current")}
        tables[name] = common | table
    return tables
