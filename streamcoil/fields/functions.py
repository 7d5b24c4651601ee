"""Wanted fields given as Python functions, and the checks of Maxwell's equations."""

from dataclasses import dataclass

import numpy as np

from streamcoil.fields.components import COMPONENTS, Component
from streamcoil.fields.harmonics import fit_glm
from streamcoil.fields.integration import Function, IntegratedField, place_in_metres
from streamcoil.fields.wanted import Term, WantedField
from streamcoil.support.arrays import Array, norm
from streamcoil.support.errors import InputError

# Of the bounding radius. For differences of fourth order, this balances the error of
# truncation against that of rounding.
DIFFERENCE_STEP = 3e-4
# The same formula, on the four differences between five points.
RISE_WEIGHTS = np.array([-1, 7, 7, -1]) / 12
THIRD_DIFFERENCE = np.array([-1, 3, -3, 1])
JUMP_FACTOR = 3  # a difference that stands out by this many usual ones is a jump

# The divergence and curl may be this share of the field's own derivatives, which leaves
# room for the error of the differences.
MAXWELL_TOLERANCE = 1e-5
MAXWELL_POINTS = 400  # a sample, since each point costs a dozen values of B

# A field with no source inside is close to a sum of harmonics. One that such a fit
# misses by more than SOURCE_MISFIT (rms, relative) is warned of.
SOURCE_FIT_DEGREE = 10
SOURCE_FIT_POINTS = 600  # several times the 143 terms of that degree
SOURCE_MISFIT = 0.3


def field_from_potential(
    potential: Function, probe: Array, is_ring: bool = False
) -> WantedField:
    """The gradient of a function from (n, 3) points in m to (n,) values in T m.

    It is checked at `probe`, (n, 3) points in m. If those lie on a ring, it may jump
    somewhere on the way round, as an angle does.
    """
    key = "field.potential"
    checked = _checked(potential, key, shape=())
    step = DIFFERENCE_STEP * _bounding_radius(probe)
    term: Term = _DifferentiatedPotential(checked, step, may_jump=is_ring)
    _check_maxwell(term.field, probe, key, "its Laplacian")
    if is_ring:
        integrated = IntegratedField.through(term.field, probe, is_ring)
        term = integrated if integrated.encircles else term
    return WantedField(terms=(term,), warnings=_source_warnings(term, probe))


def field_from_function(
    function: Function, probe: Array, is_ring: bool = False
) -> WantedField:
    """The field of a function from (n, 3) points in m to (n, 3) values of B in T.

    It is checked at `probe`, (n, 3) points in m, which also anchor its potential. If
    those lie on a ring, it may encircle a current.
    """
    key = "field.function"
    checked = _checked(function, key, shape=(3,))
    _check_maxwell(checked, probe, key, "div B")
    term = IntegratedField.through(checked, probe, is_ring)
    return WantedField(terms=(term,), warnings=_source_warnings(term, probe))


def field_from_component(index: int, function: Function, samples: Array) -> WantedField:
    """Bx, By or Bz alone, by its `index`, from a function of (n, 3) points in m.

    It must be finite at `samples`, (n, 3) points in m throughout the region.
    """
    key = f"field.{COMPONENTS[index]}"
    values = _checked(function, key, shape=())(samples)
    anywhere = _shaped(function, key, shape=())
    return WantedField(terms=(Component(index, samples, values, anywhere),))


def checked_profile(function: Function, z: Array) -> Array:
    """(n, 3) T, from a function of (n,) z in m to finite values of B, or of Bz."""

    def whole_field(z: Array) -> Array:
        values = np.asarray(function(z))
        is_bz_alone = values.shape == z.shape and values.dtype.kind in "fiu"
        return np.pad(values[:, None], ((0, 0), (2, 0))) if is_bz_alone else values

    values = _shaped(whole_field, "field.axis", shape=(3,))(z)
    _check_finite(values, np.column_stack([np.zeros((len(z), 2)), z]), "field.axis")
    return values


@dataclass(frozen=True, eq=False)
class _DifferentiatedPotential:
    potential: Function
    step: float  # m
    may_jump: bool = False

    def field(self, points: Array) -> Array:
        """(n, 3) B in T at (n, 3) points in m."""
        if not self.may_jump:
            return _derivative(self.potential, points, self.step)

        offsets = self.step * np.arange(-2, 3)[:, None, None] * np.eye(3)
        values = [[self.potential(points + each) for each in row] for row in offsets]
        rises = _without_jump(np.diff(values, axis=0))
        return np.tensordot(RISE_WEIGHTS, rises, 1).T / self.step


def _without_jump(rises: Array) -> Array:
    """Four successive differences (4, 3, n), with a jump replaced by the others' trend.

    Their third difference is tiny on a smooth function, and is made to vanish.
    """
    usual = np.median(rises, axis=0)
    excess = abs(rises - usual)
    is_jump = (excess > JUMP_FACTOR * norm(usual.T)) & (excess == excess.max(axis=0))
    third = np.tensordot(THIRD_DIFFERENCE, rises, 1)
    return rises - is_jump * third / THIRD_DIFFERENCE[:, None, None]


def _checked(function: Function, key: str, shape: tuple[int, ...]) -> Function:
    """The user's function, which must give finite numbers of `shape` for each point."""
    shaped = _shaped(function, key, shape)

    def call(points: Array) -> Array:
        values = shaped(points)
        _check_finite(values, points, key)
        return values

    return call


def _shaped(function: Function, key: str, shape: tuple[int, ...]) -> Function:
    """The same, except that the numbers need not be finite."""

    def call(points: Array) -> Array:
        full_shape = (len(points), *shape)
        wanted = (
            f"{key}: expected a function from points of shape {points.shape} "
            f"to {full_shape} numbers"
        )
        try:
            with np.errstate(all="ignore"):
                result = function(points.copy())
                values = np.asarray(result)
        except InputError:
            raise
        except Exception as error:
            kind = type(error).__name__
            raise InputError(f"{wanted}, got {kind}: {error}") from error

        is_real = values.dtype.kind in "fiu"  # floats, or signed or unsigned integers
        if values.shape != full_shape or not is_real:
            raise InputError(f"{wanted}, got {values.dtype} of shape {values.shape}")
        return values.astype(float)

    return call


def _check_finite(values: Array, points: Array, key: str) -> None:
    finite = np.isfinite(values)
    if finite.all():
        return

    first = tuple(np.argwhere(~finite)[0])
    place = place_in_metres(points[first[0]])
    raise InputError(f"{key}: expected finite values, got {values[first]} at {place}")


def _derivative(function: Function, points: Array, step: float) -> Array:
    """The function's values differentiated along x, y and z, on a new last axis."""

    def difference(offset: Array) -> Array:
        ahead = function(points + offset)
        behind = function(points - offset)
        return ahead - behind

    slopes = []
    for offset in step * np.eye(3):
        near = difference(offset)
        far = difference(2 * offset)
        slope = (8 * near - far) / (12 * step)  # the central formula of fourth order
        slopes.append(slope)
    return np.stack(slopes, axis=-1)


def _check_maxwell(
    field: Function, probe: Array, key: str, divergence_name: str
) -> None:
    points = _sample(probe, MAXWELL_POINTS)
    radius = _bounding_radius(probe)
    jacobian = _derivative(field, points, DIFFERENCE_STEP * radius)

    # A uniform field has no derivatives, so its strength over the radius counts too.
    strength = norm(field(points)).max()
    typical_slope = abs(jacobian).max() + strength / radius
    allowed = MAXWELL_TOLERANCE * typical_slope

    divergence = np.trace(jacobian, axis1=1, axis2=2)
    asymmetry = jacobian - jacobian.transpose(0, 2, 1)
    curl = asymmetry[:, [2, 0, 1], [1, 2, 0]]
    violations = {divergence_name: abs(divergence), "curl B": norm(curl)}
    for name, values in violations.items():
        worst = values.argmax()
        if values[worst] > allowed:
            raise InputError(
                f"{key}: expected {name} to be 0, as Maxwell's equations demand, "
                f"got {values[worst]:.3g} T/m at {place_in_metres(points[worst])}"
            )


def _source_warnings(term: Term, probe: Array) -> tuple[str, ...]:
    """Look for a source inside, which the local checks on the surface cannot see."""
    if isinstance(term, IntegratedField) and term.encircles:
        return ()  # its source is in the ring's hole

    points = _sample(probe, SOURCE_FIT_POINTS)
    field = term.field(points)
    centre = points.mean(axis=0)
    fit = fit_glm(points, field, SOURCE_FIT_DEGREE, centre)

    misfit = np.linalg.norm(fit.field(points) - field)
    if misfit <= SOURCE_MISFIT * np.linalg.norm(field):
        return ()
    return (
        "The field function seems to have a source inside the coil or close to it; "
        "no winding makes one inside.",
    )


def _sample(points: Array, count: int) -> Array:
    """At most `count` of the points, chosen at random but alike in every run."""
    random = np.random.default_rng(0)
    return random.permutation(points)[:count]


def _bounding_radius(points: Array) -> float:
    offsets = points - points.mean(axis=0)
    return float(norm(offsets).max())
