"""The `axis` term of the [field] table: a wanted field along the z axis."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, NoReturn, Self

from pydantic import PlainValidator, model_validator

from streamcoil.spec.base import SAVED_FUNCTION, BadKey, File, Table, each, expected
from streamcoil.spec.units import (
    FieldUnit,
    LengthUnit,
    Number,
    coordinate,
    field_derivative,
)
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import MM_PER_METRE

COMPONENTS = ("Bx", "By", "Bz")

FEWEST_POINTS = 2  # a straight ramp
MOST_POINTS = 10_000  # the finished wire's field is computed at every one

_COUNT = f"a list of {FEWEST_POINTS} to {MOST_POINTS}"
_positions = each(coordinate.read, f"{_COUNT} positions", FEWEST_POINTS, MOST_POINTS)
_fields = each(field_derivative(0), f"{_COUNT} fields", FEWEST_POINTS, MOST_POINTS)


def _lost_function(points: Array) -> NoReturn:
    """Stands in for the function of a design that was saved and loaded again."""
    raise InputError(
        "field: this design came from a Python function, which is not saved; "
        "give the function again"
    )


def function_of(argument: str) -> Callable[[object], Callable[[Array], Array]]:
    """A reader of a Python function. `argument` says in messages what it takes."""

    def read(value: object) -> Callable[[Array], Array]:
        if isinstance(value, str) and value == SAVED_FUNCTION:
            return _lost_function
        if not callable(value):
            raise expected(
                f"a Python function of {argument}, which a design file cannot hold",
                value,
            )
        return value

    return read


def first_disorder(z: Sequence[float]) -> tuple[int, str] | None:
    """The index of the first position in m that is out of order, and what is wrong.

    Positions may rise or fall, as long as they keep to that.
    """
    rises = sum(after > before for before, after in pairwise(z))
    falls = sum(after < before for before, after in pairwise(z))
    for index, (before, after) in enumerate(pairwise(z), start=1):
        found = f"{after * MM_PER_METRE:.9g} mm"
        if after == before:
            return index, f"expected each z once, got {found} again"
        if (after > before) != (rises >= falls):
            previous = f"{before * MM_PER_METRE:.9g} mm"
            return index, f"expected points sorted by z, got {found} after {previous}"
    return None


_Positions = Annotated[tuple[float, ...], PlainValidator(_positions)]
_Fields = Annotated[tuple[float, ...], PlainValidator(_fields)]
_Function = Annotated[Callable[[Array], Array], PlainValidator(function_of("z"))]


class AxisProfile(Table):
    """A wanted field along the z axis, from a `file`, a `function`, or values at `z`.

    A component that is not given is zero on the axis.

    Attributes:
        file: A table with a column z and any of Bx, By and Bz, of 2 to 10,000 rows that
            are sorted by z. A relative path starts from the design file's folder or, in
            Python, the working one.
        z: (n,) m, sorted positions.
        Bx: (n,) T, that component at each of them.
        By: Likewise.
        Bz: Likewise.
        function: A Python function from (n,) values of z in m to (n, 3) B in T, or to
            (n,) Bz alone.
        scale: A factor on the field. Default 1.
        length_unit: Such as "mm", for a `file` whose heading for z states no unit.
            Default none: a unit is never assumed.
        field_unit: Such as "G", likewise for the field.

    Example:
        >>> ramp = AxisProfile(z=["0 mm", "200 mm"], Bz=["1 mT", "3 mT"])
        >>> ramp.z, ramp.Bz
        ((0.0, 0.2), (0.001, 0.003))
    """

    file: File | None = None
    z: _Positions | None = None
    Bx: _Fields | None = None
    By: _Fields | None = None
    Bz: _Fields | None = None
    function: _Function | None = None
    scale: Number = 1.0
    length_unit: LengthUnit | None = None
    field_unit: FieldUnit | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        given = self.given()
        components = [key for key in given if key in COMPONENTS]
        sources = [
            key for key in given if key in ("file", "z", "function", *components)
        ]
        has_values = bool(components) and sources == ["z", *components]
        if not has_values and sources not in (["file"], ["function"]):
            found = " and ".join(sources) or "none of them"
            raise BadKey(
                "", f"expected a file, a function, or z with Bx, By or Bz, got {found}"
            )

        for key in ("length_unit", "field_unit"):
            if key in given and not self.file:
                raise BadKey(key, "this key goes with file; other numbers are in SI")
        if self.z:
            _check_points(self.z, {key: getattr(self, key) for key in components})
        return self


def _check_points(z: Sequence[float], fields: dict[str, Sequence[float]]) -> None:
    for key, values in fields.items():
        if len(values) != len(z):
            raise BadKey(key, f"expected {len(z)} values, as z has, got {len(values)}")
    disorder = first_disorder(z)
    if disorder:
        index, problem = disorder
        raise BadKey(f"z[{index + 1}]", problem)


def axis_table(value: Any) -> Any:
    """A file name, a function or a pair (z, Bz) alone is short for a table."""
    if isinstance(value, dict | AxisProfile):
        return value
    if isinstance(value, str | Path):
        return {"file": value}
    if callable(value):
        return {"function": value}
    if isinstance(value, tuple) and len(value) == 2:
        z, values = value
        return {"z": z, "Bz": values}
    raise expected(
        "a file name, {z = [...], Bz = [...]} or, in Python, a function of z", value
    )
