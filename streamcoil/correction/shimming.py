"""The currents of a set that best cancel a measured field."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from streamcoil.analysis.map_check import in_region
from streamcoil.coil import Coil
from streamcoil.correction.maps import MapLike, measurement_of
from streamcoil.fields.maxwell import maxwell_warnings
from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.sets.coil_set import CoilSet
from streamcoil.sets.figures import common_environment, field_per_ampere
from streamcoil.spec.base import at_key
from streamcoil.spec.units import current as current_quantity
from streamcoil.support.arrays import Array, norm
from streamcoil.support.console import printable
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import with_unit

Limit = float | str  # in A, or with its unit

MOST_POINTS = 20_000  # a larger map is thinned evenly
# The points in the region are used alone if they give this many readings for each coil.
READINGS_PER_COIL = 4
# A mix of currents whose field the map sees less than this share of is left at zero,
# as noise or the coils' own errors would set it.
UNSEEN = 0.02
AT_LIMIT = 1 - 1e-6
MAXWELL_DEGREE = 6


@dataclass(frozen=True)
class Shim:
    """What `shim` found. Print it for the residuals, notes and warnings.

    Attributes:
        currents: In A, with their signs, by the coils' names.
        rms_before: In T, of the map at the points that were used.
        rms_after: The same with those currents on.
        largest_before: In T, likewise.
        largest_after: Likewise.
        notes: Sentences on what was cancelled.
        warnings: Sentences on what is doubtful, such as a current at its limit.
    """

    currents: dict[str, float]
    rms_before: float
    rms_after: float
    largest_before: float
    largest_after: float
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        figures = {
            "Before": (self.rms_before, self.largest_before),
            "After": (self.rms_after, self.largest_after),
        }
        lines = [
            f"{label:<8}{with_unit(rms, 'T')} rms, at most {with_unit(largest, 'T')}"
            for label, (rms, largest) in figures.items()
        ]
        warnings = [f"WARNING: {each}" for each in self.warnings]
        return printable("\n".join([*lines, *self.notes, *warnings]))


def shim(
    coils: CoilSet | Coil,
    field_map: MapLike,
    limits: Limit | Mapping[str, Limit] | None = None,
    keep_mean: bool | None = None,
) -> Shim:
    """The currents that best cancel a map, by least squares with the real wires.

    Args:
        coils: A set, or one coil, which is then called "coil".
        field_map: The field with those coils off: a file, or a `FieldMap`.
        limits: The largest size of every current, or of some by name: in A, or as a
            string such as "500 mA". Default none.
        keep_mean: Whether to cancel only the field's variation, as in a magnet. By
            default that is so for a map of |B| or of a frequency.

    Returns:
        A record with the `currents` by name, and the residual before and after.

    Raises:
        InputError: If the map cannot be read, or has too few points.

    Example:
        >>> import streamcoil
        >>> from pathlib import Path
        >>> from streamcoil.spec import Classical, Spec
        >>> helmholtz = Classical(kind="helmholtz", radius=1)
        >>> pair = streamcoil.design(Spec(classical=helmholtz))
        >>> _ = Path("earth.csv").write_text("x_m,y_m,z_m,Bz_uT \\n 0,0,0,45")
        >>> round(streamcoil.shim(pair, "earth.csv").currents["coil"])
        -50
    """
    named: Mapping[str, Result] = (
        {"coil": coils} if isinstance(coils, Coil) else coils.coils
    )
    bounds = _bounds(limits, list(named))
    measurement = measurement_of(field_map)
    if measurement.request.degree is not None:
        raise InputError("degree: a shim uses the map's own readings, and no fit")
    keeps_mean = measurement.is_scalar if keep_mean is None else keep_mean

    every_weights = [Criterion.of(coil.report).weights for coil in named.values()]
    weights = measurement.counted(np.max(every_weights, axis=0))
    points, field = measurement.complete(weights > 0)
    used, note = _used_rows(named, points, int((weights > 0).sum()))
    points, field = points[used], field[used]

    environment = common_environment(named)
    whole = np.array(
        [field_per_ampere(each, environment, points) for each in named.values()]
    )
    fields, field = weights * whole, weights * field
    if keeps_mean:
        fields, field = (
            fields - fields.mean(axis=1, keepdims=True),
            field - field.mean(axis=0),
        )
        note += " The mean of the field is left as it is."

    currents, unseen = _best_currents(fields, field, whole, bounds)
    before, after = norm(field), norm(field + np.tensordot(currents, fields, 1))
    warnings = [*_current_warnings(named, currents, bounds, unseen)]
    warnings += maxwell_warnings(measurement, MAXWELL_DEGREE)
    return Shim(
        currents=dict(zip(named, currents.tolist(), strict=True)),
        rms_before=float(np.sqrt(np.mean(before**2))),
        rms_after=float(np.sqrt(np.mean(after**2))),
        largest_before=float(before.max()),
        largest_after=float(after.max()),
        notes=(note,),
        warnings=tuple(warnings),
    )


def _bounds(limits: Limit | Mapping[str, Limit] | None, names: list[str]) -> Array:
    """(k,) A."""
    if not isinstance(limits, Mapping):
        limits = {} if limits is None else dict.fromkeys(names, limits)
    bounds = np.full(len(names), np.inf)
    for name, limit in limits.items():
        if name not in names:
            raise InputError(
                f"limits: expected one of {', '.join(names)}, got {name!r}"
            )
        bounds[names.index(name)] = at_key("limits", current_quantity.read, limit)
    return bounds


def _used_rows(
    coils: Mapping[str, Result], points: Array, components: int
) -> tuple[Array, str]:
    """The indices of the points that count, and a sentence on them."""
    if len(points) * components < len(coils):
        raise InputError(
            f"map: expected at least {len(coils)} readings for as many coils, got "
            f"{len(points) * components}"
        )
    rows = np.flatnonzero(in_region(next(iter(coils.values())), points))
    inside, total = len(rows), len(points)
    note = f"These are for the {inside} of the map's {total} points in the region."
    are_too_few = inside * components < READINGS_PER_COIL * len(coils)
    if are_too_few and inside < total:
        note = f"These are for all {total} points, as only {inside} lie in the region."
        rows = np.arange(total)
    return rows[:: len(rows) // MOST_POINTS + 1], note


def _best_currents(
    fields: Array, field: Array, whole: Array, bounds: Array
) -> tuple[Array, Array]:
    """Least squares, within bounds.

    Args:
        fields: (k, p, 3) T/A, as much of each coil's field as counts.
        field: (p, 3) T, to be cancelled.
        whole: (k, p, 3) T/A, each coil's whole field, which sets its scale.
        bounds: (k,) A.

    Returns:
        The currents (k,) in A, and (k,) whether the map leaves each undetermined.
    """
    strengths = np.linalg.norm(whole, axis=(1, 2))
    strengths = np.where(strengths > 0, strengths, 1)
    size = np.linalg.norm(field) or 1.0
    rows = fields.reshape(len(fields), -1).T / strengths
    _, seen, mixes = np.linalg.svd(rows, full_matrices=False)
    hidden = mixes[seen < UNSEEN]

    goals = np.r_[-field.ravel() / size, np.zeros(len(hidden))]
    most = bounds * strengths / size
    best = lsq_linear(np.vstack([rows, hidden]), goals, (-most, most), method="bvls")
    return best.x * size / strengths, np.linalg.norm(hidden, axis=0) > 1 / 2


def _current_warnings(
    coils: Mapping[str, Result], currents: Array, bounds: Array, unseen: Array
) -> Iterator[str]:
    names = np.array(list(coils))
    if unseen.any():
        yield (
            f"The map does not determine the currents of {', '.join(names[unseen])}: "
            "it hardly sees their fields, or cannot tell them apart. They are kept "
            "small."
        )
    if (is_held := abs(currents) >= AT_LIMIT * bounds).any():
        yield f"The limit holds back the current of {', '.join(names[is_held])}."
    for (name, coil), current in zip(coils.items(), currents, strict=True):
        if abs(current) > coil.report.get("uncooled_current_A", np.inf):
            yield f"At {with_unit(abs(current), 'A')}, the coil {name} needs cooling."
