"""A field that is the wanted one in the region, and as weak as can be elsewhere.

A gradient or a shim keeps growing towards the ends of a long Target, and most turns
would go to making it there. Sources outside the Target can cancel it at those ends, at
the price of a small error in the region. The result still obeys Maxwell's equations in
the whole Target, so it is wound like any other field.
"""

import numpy as np
from scipy.linalg import svd

from streamcoil.fields import WantedField
from streamcoil.fields.charges import Charges, unit_fields
from streamcoil.geometry.cover import is_exposed
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array, dot, norm

# The sources stand this share of the radius of the Target's largest ball outside it, so
# that their field is smooth on its surface. Those in a hollow may be a little nearer.
STANDOFF = 0.8
LEAST_STANDOFF = 0.6
SOURCES = 500
WALL_POINTS = 1500
REGION_POINTS = 400

# Sums of sources that are this much weaker than the strongest are rounding errors.
WEAKEST = 1e-9
# Field through a shared wall counts this many times, which all but forbids it.
CROSSING_WEIGHT = 300
# How much the region counts beside the walls. These are tried in turn.
REGION_WEIGHTS = np.geomspace(1, 1e7, 57)


def freed(layout: Layout, wanted: WantedField, error: float) -> WantedField:
    """The weakest field on the Target, within a relative `error` of `wanted`."""
    target = layout.target
    assert target is not None
    places = _places(target)
    on_walls, strong = _wall_rows(layout, wanted, places)
    inside = layout.region.outline(REGION_POINTS)
    in_region = unit_fields(places, inside).reshape(-1, len(places))
    allowed = error * norm(wanted.field(inside)).max()

    # In these sums of sources, both sums of squares have no cross terms.
    patterns, sizes, mixes = svd(on_walls, full_matrices=False)
    real = sizes > WEAKEST * sizes[0]
    whitened = mixes[real].T / sizes[real]
    _, reaches, turn = svd(in_region @ whitened, full_matrices=False)
    modes = whitened @ turn.T
    cancelling = -turn @ (patterns[:, real].T @ strong)

    for weight in REGION_WEIGHTS:
        strengths = modes @ (cancelling / (1 + (weight * reaches) ** 2))
        if norm((in_region @ strengths).reshape(-1, 3)).max() <= allowed:
            return wanted + WantedField(terms=(Charges(places, strengths),))
    return wanted


def _places(target: Surface) -> Array:
    _, radius = target.largest_ball
    points, normals = target.sample(SOURCES)
    places = points + STANDOFF * radius * normals
    return places[target.signed_distance(places) > LEAST_STANDOFF * radius]


def _wall_rows(
    layout: Layout, wanted: WantedField, places: Array
) -> tuple[Array, Array]:
    """The field on the Target as rows: (r, k) of each source, and (r,) as wanted."""
    assert layout.target is not None
    points, normals = layout.target.sample(WALL_POINTS)
    fields = unit_fields(places, points)
    rows = fields.reshape(-1, len(places))
    values = wanted.field(points).ravel()
    if not layout.slit:
        return rows, values

    shared = is_exposed(points, layout)
    crossing = dot(fields[shared].transpose(0, 2, 1), normals[shared, None])
    rows = np.vstack([rows, CROSSING_WEIGHT * crossing])
    return rows, np.r_[values, np.zeros(len(crossing))]
