"""From the [field] table to the wanted field."""

from collections.abc import Iterator, Sequence

from streamcoil.fields.axis import build_axis_term
from streamcoil.fields.guide import Bore
from streamcoil.fields.harmonics import Harmonics
from streamcoil.fields.maps import about_the_fit, fit_map
from streamcoil.fields.measurement import read_measurement
from streamcoil.fields.shims import shim_field
from streamcoil.fields.toroidal import Toroidal
from streamcoil.fields.wanted import WantedField
from streamcoil.spec import Field
from streamcoil.support.arrays import Array, norm
from streamcoil.support.errors import InputError

# T. A field outside this range is a slip in a unit or in a power of ten.
WEAKEST = 1e-18
STRONGEST = 1e3

# A sum below this share of its largest term is taken for the rounding error of zero.
CANCELLATION = 1e-9


def build_field(
    request: Field,
    probe: Array,
    bore: Bore | None = None,
    fills_bore: bool = False,
    is_ring: bool = False,
    weights: Sequence[float] = (1, 1, 1),
) -> WantedField:
    """Add up the terms of a [field] table, and check that a coil can make the sum.

    Args:
        request: The terms.
        probe: (n, 3) m, points spread over the surface of the Target or, for open
            surfaces, of the region. The field is checked there. A function for one
            component is sampled there too, and needs points in the volume as well.
        bore: Where a field that is given along the z axis is needed. By default, the
            cylinder round `probe`.
        fills_bore: Whether even Bz alone is to be continued off the axis.
        is_ring: Whether `probe` lies on a ring, so that a function may encircle a
            current.
        weights: How much Bx, By and Bz count in the fit of a map.

    Returns:
        The wanted field, with any notes and warnings about its terms.

    Raises:
        InputError: If the field is zero or out of range, breaks Maxwell's equations,
            or comes from a table that cannot be read or fitted.

    Example:
        >>> from streamcoil.support.arrays import sphere_points
        >>> request = Field(uniform=[0, 0, "1 mT"], shim={"Z": "10 mT/m"})
        >>> wanted = build_field(request, 0.1 * sphere_points(100))
        >>> wanted.field([0, 0, 0.05]).round(9).tolist()
        [0.0, 0.0, 0.0015]
    """
    parts = list(_parts(request))
    fit = fit_map(read_measurement(request.map), weights) if request.map else None
    if fit:
        parts.append(fit.wanted)
    if request.axis:
        term = build_axis_term(request.axis, bore or Bore.round(probe), fills_bore)
        parts.append(WantedField(terms=(term,)))
    if request.has_function:
        parts += _functions(request, probe, is_ring)
    fields = [part.field(probe) for part in parts]
    total = sum(fields[1:], start=fields[0])

    largest = norm(total).max()
    largest_part = max(norm(field).max() for field in fields)
    if largest <= CANCELLATION * largest_part:
        raise InputError(
            "field: expected a field that is not zero, got terms that vanish or cancel"
        )
    if not WEAKEST <= largest <= STRONGEST:
        raise InputError(
            f"field: expected a largest |B| from {WEAKEST:g} to {STRONGEST:g} T, "
            f"got {largest:.3g} T"
        )
    wanted = sum(parts[1:], start=parts[0])
    return wanted + about_the_fit(fit, wanted, probe) if fit else wanted


def _parts(request: Field) -> Iterator[WantedField]:
    if request.uniform:
        yield WantedField.uniform(request.uniform)
    if request.gradient:
        yield WantedField.gradient(request.gradient)
    if request.glm:
        harmonics = Harmonics.from_terms(request.glm)
        yield WantedField(terms=(harmonics,))
    if request.shim:
        for name, strength in request.shim.items():
            yield shim_field(name, strength)
    if request.toroidal:
        yield WantedField(terms=(Toroidal(request.toroidal),))


def _functions(request: Field, probe: Array, is_ring: bool) -> Iterator[WantedField]:
    # Imported late, as it brings in scipy, which the other terms do without.
    from streamcoil.fields import functions

    if request.potential:
        yield functions.field_from_potential(request.potential, probe, is_ring)
    if request.function:
        yield functions.field_from_function(request.function, probe, is_ring)
    for index, function in enumerate((request.Bx, request.By, request.Bz)):
        if function:
            yield functions.field_from_component(index, function, probe)
