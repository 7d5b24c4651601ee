"""The points at which a coil is compared with the wanted field.

Usually they lie on the region's surface, because an error that obeys Maxwell's
equations is largest there. Two kinds of wanted field need others. A profile is known
only on the z axis. A function for one component need not obey those equations, so its
error may be largest anywhere in the region.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.symmetry import Mirror, symmetric
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# A coil's field on the axis varies over lengths like the distance to its wire. For the
# usual count of points on a surface, the axis gets this many in each such distance.
USUAL_COUNT = 400
POINTS_PER_DISTANCE = 8
AXIS_COUNT_RANGE = (0.25, 3)  # as multiples of the count that is asked for

SURFACE_PER_VOLUME_POINT = 3
# Points in the volume are picked from this many times as many in its bounding box.
TRIES_PER_VOLUME_POINT = 10

# The axis is searched for the region at this many points. Each halving then brings an
# end closer, until it is found to rounding.
SEARCH_POINTS = 2001
HALVINGS = 40
ROUNDING = 1e-9  # of the region's size: a point this near its surface is in it


def fit_points(
    layout: Layout, wanted: WantedField, count: int, mirrors: Sequence[Mirror] = ()
) -> Array:
    """(n, 3) m, for a fit or a tuning. `count` is as for `Layout.region_points`.

    Those on the region's surface are their own images in the mirrors.
    """
    parts = _off_the_surface(layout, wanted, count)
    if not wanted.is_axial:
        parts.insert(0, symmetric(layout.region_points(count), layout.region, mirrors))
    return np.vstack(parts)


def check_points(layout: Layout, wanted: WantedField, count: int) -> Array:
    """(n, 3) m, to measure a finished coil. `count` is as for `Surface.outline`."""
    parts = _off_the_surface(layout, wanted, count)
    if not wanted.is_axial:
        parts.insert(0, layout.region.outline(count))
    return np.vstack(parts)


def stated_points(layout: Layout, wanted: WantedField) -> Array:
    """(n, 3) m, a profile's own points in the region. There may be none."""
    if wanted.profile is None:
        return np.zeros((0, 3))
    points = on_axis(wanted.profile.z)
    return points[_is_in(layout.region, points)]


def counted_weights(wanted: WantedField, weights: Iterable[float]) -> Array:
    """(3,) the weights of Bx, By and Bz over the largest; 0 for a free component."""
    counted = np.array(list(weights), float) * wanted.components
    if not counted.any():
        raise InputError(
            "winding.weights: expected a weight above zero for a component that "
            "[field] gives, got none"
        )
    return counted / counted.max()


def on_axis(z: Array) -> Array:
    """(n, 3) m, the points of the z axis at (n,) heights in m."""
    return np.column_stack([np.zeros((len(z), 2)), z])


def axis_span(
    region: Surface, reason: str = "field.axis gives the field"
) -> tuple[float, float]:
    """The lowest and the highest z in m at which the z axis is in the region.

    `reason` says in a message what lies along that axis.
    """
    reach = 2 * region.bounding_radius  # so that the first and last points are outside
    z = region.centre[2] + np.linspace(-reach, reach, SEARCH_POINTS)
    distances = region.signed_distance(on_axis(z))
    inside = np.flatnonzero(distances < 0)
    if not len(inside):
        raise InputError(
            f"region: expected the z axis to pass through it, since {reason} "
            f"there, but it misses by {millimetres(distances.min())}"
        )

    within = z[inside[[0, -1]]]
    beyond = z[inside[[0, -1]] + [-1, 1]]
    for _ in range(HALVINGS):
        middle = (within + beyond) / 2
        is_inside = region.signed_distance(on_axis(middle)) < 0
        within = np.where(is_inside, middle, within)
        beyond = np.where(is_inside, beyond, middle)
    return float(within[0]), float(within[1])


def profile_span(layout: Layout, wanted: WantedField) -> tuple[float, float]:
    """The stretch of z in m that both the region and the profile cover."""
    assert wanted.profile is not None
    low, high = axis_span(layout.region)
    first, last = wanted.profile.z[[0, -1]].tolist()
    if min(high, last) - max(low, first) <= ROUNDING * layout.region.size:
        raise InputError(
            f"field.axis: expected points in the region, which runs from z = "
            f"{millimetres(low)} to {millimetres(high)}, got z = {millimetres(first)} "
            f"to {millimetres(last)}"
        )
    return max(low, first), min(high, last)


def volume_points(region: Surface, count: int) -> Array:
    """(n, 3) m, about `count` points spread through the region, alike in every run."""
    from scipy.stats import qmc  # slow to load

    vertices, _ = region.triangulation()
    corners = region.to_local(vertices)
    sequence = qmc.Halton(3, seed=count).random(TRIES_PER_VOLUME_POINT * count)
    in_box = corners.min(axis=0) + sequence * np.ptp(corners, axis=0)
    deepest, _ = region.largest_ball
    candidates = np.vstack([deepest, region.to_world(in_box)])
    return candidates[region.signed_distance(candidates) < 0][:count]


def _off_the_surface(layout: Layout, wanted: WantedField, count: int) -> list[Array]:
    parts = []
    if wanted.profile:
        parts.append(_axis_points(layout, wanted, count))
    if wanted.has_components:
        parts.append(volume_points(layout.region, count // SURFACE_PER_VOLUME_POINT))
    return parts


def _axis_points(layout: Layout, wanted: WantedField, count: int) -> Array:
    """Evenly along the profile, and the closer together the nearer the wire is."""
    low, high = profile_span(layout, wanted)
    trial = on_axis(np.linspace(low, high, count))
    distance = min(abs(each.signed_distance(trial)).min() for _, each in layout.wound)

    needed = POINTS_PER_DISTANCE * (high - low) / max(distance, ROUNDING)
    factor = np.clip(needed / USUAL_COUNT, *AXIS_COUNT_RANGE)
    points = on_axis(np.linspace(low, high, int(factor * count)))
    return points[_is_in(layout.region, points)]


def _is_in(region: Surface, points: Array) -> Array:
    return region.signed_distance(points) <= ROUNDING * region.size
