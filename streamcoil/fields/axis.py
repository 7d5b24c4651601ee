"""From the `axis` key of [field] to its term."""

import numpy as np

from streamcoil.fields.components import COMPONENTS
from streamcoil.fields.guide import Bore, GuideField
from streamcoil.fields.profiles import Profile
from streamcoil.spec.axis import FEWEST_POINTS, MOST_POINTS, AxisProfile, first_disorder
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.tables import read_axis_table

# A function is replaced by this many samples, which is also how it is saved. The curve
# through them follows ten whole waves of a sine to a part in 10⁸.
FUNCTION_SAMPLES = 2001


def build_axis_term(
    request: AxisProfile, bore: Bore, fills_bore: bool
) -> Profile | GuideField:
    """The field that is asked for along the axis of a bore.

    Bz alone stays a profile, which counts on the axis only, unless it `fills_bore`.
    """
    z, values = axis_samples(request, (bore.low, bore.high))
    if fills_bore or values[:, :2].any():
        return GuideField.following(z, values, bore)
    return Profile(z, values[:, 2])


def axis_samples(
    request: AxisProfile, span: tuple[float, float]
) -> tuple[Array, Array]:
    """(n,) rising z in m and (n, 3) B in T. A function is sampled over `span`, in m."""
    if request.function:
        # Imported late, as it brings in scipy, which the other terms do without.
        from streamcoil.fields.functions import checked_profile

        z = np.linspace(*span, FUNCTION_SAMPLES)
        values = checked_profile(request.function, z)
    else:
        z, values = profile_points(request)
    return z, request.scale * values


def profile_points(request: AxisProfile) -> tuple[Array, Array]:
    """(n,) rising z in m and (n, 3) B in T, of a request that is not a function."""
    if request.file:
        z, values = _read_points(request)
    else:
        z = np.array(request.z)
        columns = [getattr(request, name) or np.zeros(len(z)) for name in COMPONENTS]
        values = np.column_stack(columns)
    order = np.argsort(z)
    return z[order], values[order]


def _read_points(request: AxisProfile) -> tuple[Array, Array]:
    path = request.file
    assert path is not None
    z, values, line_numbers = read_axis_table(
        path, MOST_POINTS, request.length_unit, request.field_unit
    )
    if len(z) < FEWEST_POINTS:
        raise InputError(
            f"{path}: expected a profile of at least {FEWEST_POINTS} rows, got {len(z)}"
        )

    disorder = first_disorder(z.tolist())
    if disorder:
        index, problem = disorder
        raise InputError(f"{path}, line {line_numbers[index]}: {problem}")
    return z, values
