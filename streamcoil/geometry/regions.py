"""The region of a Target, if the design names none."""

import numpy as np
from scipy.ndimage import label

from streamcoil.geometry.surfaces import Ellipsoid, Revolved, Surface
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# Without a [region], it is the largest ball in the Target, shrunk by this factor to
# keep it away from the ripple near the wire.
DEFAULT_REGION_SHARE = 0.5
# For a field along the z axis it is a cylinder of that radius. It ends where the axis,
# at so many points, has only this share of its greatest depth in the Target.
AXIS_POINTS = 2001
AXIS_DEPTH_SHARE = 0.75


def central_region(target: Surface) -> Surface:
    """A ball where the Target is widest."""
    centre, radius = target.largest_ball
    radii = np.full(3, DEFAULT_REGION_SHARE * radius)
    return Ellipsoid(radii=radii, position=centre, rotation=target.rotation)


def region_along_axis(target: Surface) -> Surface:
    """A cylinder round the z axis, where that is deep in the Target."""
    z = target.centre[2] + target.bounding_radius * np.linspace(-1, 1, AXIS_POINTS)
    depths = -target.signed_distance(np.outer(z, [0, 0, 1]))
    if depths.max() <= 0:
        raise InputError(
            "target: expected the z axis to pass through it, since field.axis gives "
            f"the field there, but it misses by {millimetres(-depths.max())}"
        )

    stretches, _ = label(depths > AXIS_DEPTH_SHARE * depths.max())
    low, high = z[stretches == stretches[depths.argmax()]][[0, -1]]
    radius = DEFAULT_REGION_SHARE * depths.max()
    half = (high - low) / 2
    profile = np.array([(0, -half), (radius, -half), (radius, half), (0, half)])
    return Revolved(profile=profile, position=np.array([0, 0, low + half]))
