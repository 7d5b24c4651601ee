"""The [field] table: the wanted B as a sum of terms."""

from collections.abc import Callable
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, PlainValidator, model_validator

from streamcoil.spec.axis import AxisProfile, axis_table, function_of
from streamcoil.spec.base import (
    BadKey,
    Table,
    at_key,
    each,
    expected,
    listed,
    one_of,
)
from streamcoil.spec.field_map import HIGHEST_DEGREE, FieldMap, map_table
from streamcoil.spec.units import (
    Quantity,
    Vector,
    field_derivative,
    whole,
)
from streamcoil.support.arrays import Array
from streamcoil.support.units import CURRENT

MOST_GLM_TERMS = 1000  # over twice the number of different terms up to that degree

# A gradient may break Maxwell's equations by this share of its largest entry, since
# decimal numbers that cancel on paper do not quite cancel as floats.
GRADIENT_ROUNDING = 1e-9

# The (l, m) of the G_lm term that makes each shim's Bz.
SHIMS = {
    "Z0": (0, 0),
    "Z": (1, 0),
    "X": (1, 1),
    "Y": (1, -1),
    "Z2": (2, 0),
    "ZX": (2, 1),
    "ZY": (2, -1),
    "X2-Y2": (2, 2),
    "XY": (2, -2),
    "Z3": (3, 0),
    "Z2X": (3, 1),
    "Z2Y": (3, -1),
    "Z(X2-Y2)": (3, 2),
    "XYZ": (3, -2),
    "X3": (3, 3),
    "Y3": (3, -3),
    "Z4": (4, 0),
    "Z3X": (4, 1),
    "Z3Y": (4, -1),
    "Z2(X2-Y2)": (4, 2),
    "Z2XY": (4, -2),
    "ZX3": (4, 3),
    "ZY3": (4, -3),
    "Z5": (5, 0),
    "Z6": (6, 0),
}
_OTHER_SHIM_SPELLINGS = {
    "XZ": "ZX",
    "YZ": "ZY",
    "ZXY": "XYZ",
    "Z1": "Z",
    "X2Y2": "X2-Y2",
    "ZX2Y2": "Z(X2-Y2)",
}

_degree = whole(0, HIGHEST_DEGREE)
_toroidal = Quantity(
    'a current within ±100 MA, such as "100 A"', CURRENT, least=-1e8, most=1e8
)
_shim_name = one_of(SHIMS)
_uniform = each(field_derivative(0), "three components [Bx, By, Bz]", 3)
_gradient_row = each(field_derivative(1), "a row of three gradients", 3)
_gradient_rows = each(_gradient_row, "three rows of three gradients", 3)


def _gradient(value: object) -> tuple[Vector, ...]:
    rows = _gradient_rows(value)
    matrix = np.array(rows)
    rounding = GRADIENT_ROUNDING * abs(matrix).max()

    trace = np.trace(matrix)
    if abs(trace) > rounding:
        raise BadKey(
            "",
            f"expected a trace of 0, because div B = 0, got {trace:g} T/m; "
            "an axial gradient g has the diagonal -g/2, -g/2, g",
        )

    asymmetry = abs(matrix - matrix.T)
    if asymmetry.max() > rounding:
        i, j = np.argwhere(asymmetry == asymmetry.max())[0]
        raise BadKey(
            "",
            "expected a symmetric matrix, because curl B = 0, got the asymmetry "
            f"{_gradient_entry(matrix, i, j)} but {_gradient_entry(matrix, j, i)}",
        )
    return rows


def _gradient_entry(matrix: Array, row: int, column: int) -> str:
    axes = "xyz"
    return f"dB{axes[row]}/d{axes[column]} = {matrix[row, column]:g} T/m"


def _glm_term(value: object) -> tuple[int, int, float]:
    what = "a term [l, m, strength], as in glm = [[1, 0, 1e-3]]"
    degree, order, strength = listed(value, what, least=3, most=3)
    l = at_key("l", _degree, degree)
    m = at_key("m", whole(-l - 1, l + 1), order)
    return l, m, at_key("strength", field_derivative(l), strength)


_glm_terms = each(_glm_term, "a list of [l, m, strength]", 0, MOST_GLM_TERMS)


def _shims(value: object) -> dict[str, float]:
    if not isinstance(value, dict):
        raise expected('names with strengths, as in shim = {Z2 = "1 mT/m^2"}', value)

    strengths: dict[str, float] = {}
    for key, written in value.items():
        spelling = _OTHER_SHIM_SPELLINGS.get(str(key).upper(), key)
        name = _shim_name(spelling)
        degree, _ = SHIMS[name]
        strength = at_key(key, field_derivative(degree), written)
        strengths[name] = strengths.get(name, 0.0) + strength
    return strengths


_Uniform = Annotated[Vector, PlainValidator(_uniform)]
_Gradient = Annotated[tuple[Vector, Vector, Vector], PlainValidator(_gradient)]
_GlmTerms = Annotated[tuple[tuple[int, int, float], ...], PlainValidator(_glm_terms)]
_Shims = Annotated[dict[str, float], PlainValidator(_shims)]
_Map = Annotated[FieldMap, BeforeValidator(map_table)]
_Axis = Annotated[AxisProfile, BeforeValidator(axis_table)]
_function = function_of("(n, 3) points")
_Function = Annotated[Callable[[Array], Array], PlainValidator(_function)]


class Field(Table):
    """The wanted B: a sum of terms, taken about the origin of the coordinates.

    Each term is absent by default, and at least one must be given that is not zero.

    Attributes:
        uniform: (3,) T, the components Bx, By and Bz.
        gradient: (3, 3) T/m, with dB_i/dx_j in row i and column j. It must be
            symmetric (curl B = 0) and have no trace (div B = 0).
        glm: A list of [l, m, G_lm]: harmonic terms in the neutron-EDM convention. The
            degree l is from 0 to 20, m is from −l−1 to l+1, and G_lm is in T/m^l.
        shim: The strengths of MRI shims by name, such as {"Z2": "1 mT/m^2"}, in T/m^l
            for a shim of degree l. Bz is the strength times a harmonic polynomial, in
            which the first monomial of the name has the coefficient 1.
        map: A `FieldMap`, or only the name of its file.
        potential: A Python function from (n, 3) points in m to (n,) values in T m,
            whose gradient is +B.
        function: A Python function from (n, 3) points in m to (n, 3) values of B in T.
        toroidal: A, the current along the z axis whose field is wanted. The Target
            must keep off that axis, and is usually a ring round it.
        axis: The field along the z axis: an `AxisProfile`, or only its file's name, its
            function of z, or a pair of arrays (z, Bz).
        Bx: A Python function from (n, 3) points in m to (n,) values in T of this
            component alone, for open surfaces. It need not obey Maxwell's equations.
            Once any of `Bx`, `By` and `Bz` is given, only those that are given count.
        By: Likewise.
        Bz: Likewise.

    Example:
        >>> field = Field(uniform=[0, 0, "50 uT"], shim={"Z2": "1 mT/m^2"})
        >>> field.uniform, field.shim
        ((0.0, 0.0, 5e-05), {'Z2': 0.001})
    """

    uniform: _Uniform | None = None
    gradient: _Gradient | None = None
    glm: _GlmTerms = ()
    shim: _Shims | None = None
    map: _Map | None = None
    potential: _Function | None = None
    function: _Function | None = None
    toroidal: Annotated[float, PlainValidator(_toroidal.read)] | None = None
    axis: _Axis | None = None
    Bx: _Function | None = None
    By: _Function | None = None
    Bz: _Function | None = None

    @property
    def has_function(self) -> bool:
        """Whether any term is a Python function, which a design file cannot hold."""
        of_z = self.axis.function if self.axis else None
        functions = (self.potential, self.function, of_z, self.Bx, self.By, self.Bz)
        return any(each is not None for each in functions)

    @model_validator(mode="after")
    def _is_not_zero(self) -> Self:
        if not self.has_function and not any(self._strengths()):
            raise BadKey(
                "",
                "expected a uniform, gradient, glm, shim, map, toroidal or axis term "
                "that is not zero, got a zero field",
            )
        return self

    def _strengths(self) -> list[float]:
        strengths = [strength for _, _, strength in self.glm]
        if self.uniform:
            strengths.extend(self.uniform)
        if self.gradient:
            strengths.extend(np.ravel(self.gradient))
        if self.shim:
            strengths.extend(self.shim.values())
        if self.map:
            strengths.append(self.map.scale)
        if self.toroidal:
            strengths.append(self.toroidal)
        if self.axis:
            strengths.append(self.axis.scale)
        return strengths
