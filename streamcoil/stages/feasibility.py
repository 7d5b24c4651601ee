"""Refusing a wanted field that no winding on this layout can make."""

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shared_walls import WALL_SAMPLES, shared_points
from streamcoil.objective.judged import on_axis
from streamcoil.support.arrays import dot, norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import fraction, millimetres, place, with_unit

# This share of the largest field may cross a shared wall. Tuning takes up as much, and
# a measured map or the facets of a mesh bring it.
MOST_CROSSING = 0.01

AXIS_POINTS = 4001
# A toroidal field grows without bound towards the axis. Nearer than this share of the
# Target's size, no turns could follow it.
LEAST_TO_AXIS = 0.005


def check_tangential(layout: Layout, wanted: WantedField) -> None:
    """Refuse a field that crosses a shared wall, beyond which there is to be none."""
    target, outer = layout.target, layout.outer
    assert target is not None and outer is not None
    points, normals = shared_points(target, outer, WALL_SAMPLES)
    crossing = abs(dot(wanted.field(points), normals))
    largest = norm(wanted.field(target.sample(WALL_SAMPLES)[0])).max()

    share = crossing.max() / largest
    if share > MOST_CROSSING:
        raise InputError(
            f"field: it crosses a wall that the Target shares with the Return, with "
            f"{with_unit(crossing.max(), 'T')} ({fraction(share)} of its largest "
            f"value) at {place(points[crossing.argmax()])}. No flux can pass a wall "
            "with no field outside it; ask for a field along that wall, or leave a gap "
            "there for the flux to return through"
        )


def check_off_axis(layout: Layout) -> None:
    """Refuse a toroidal field in a Target, or else a region, that holds the z axis."""
    volume = layout.target or layout.region
    name = "Target" if layout.target else "region"
    z = volume.centre[2] + volume.bounding_radius * np.linspace(-1, 1, AXIS_POINTS)
    distances = volume.signed_distance(on_axis(z))
    if distances.min() >= LEAST_TO_AXIS * volume.size:
        return

    fault = "holds" if distances.min() < 0 else "touches"
    height = millimetres(round(z[distances.argmin()], 4) + 0.0)
    raise InputError(
        f"field.toroidal: the {name} {fault} the z axis near z = {height}, where this "
        f"field's current would have to flow. Make the {name} a ring round that axis, "
        'such as a shape = "revolution" whose profile stays off it'
    )
