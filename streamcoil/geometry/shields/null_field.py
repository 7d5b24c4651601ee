"""From a closed, ideal wall to the points of the null-field method."""

import numpy as np

from streamcoil.geometry.nearest import farthest_points
from streamcoil.geometry.surfaces import Surface
from streamcoil.magnetics.shields.null_field import NullField
from streamcoil.support.arrays import Array, sphere_points, unit

# With this many, a box's response is good to 1e-5 in its middle, and takes 0.3 s.
SENSORS = 1100
# More charges than conditions, so that the smallest set that meets them is smooth.
CHARGES = 2 * SENSORS + 1
# Nearer the wall than this many sensor spacings, the response may be off by 1e-3.
MARGIN_IN_SPACINGS = 2

# The sensors' distance from the wall, in their own spacings. Nearer, they would see the
# grain of the charges; farther, they could not tell neighbouring ones apart.
STANDOFF = 3.3
# Candidates for each sensor, from which evenly spread ones are picked.
CANDIDATES = 4
# Candidates scatter by this share of the standoff, and so stay outside a flat wall.
SCATTER = 0.9
# In a hollow of the wall, a sensor nearer than this share of the standoff is dropped.
LEAST_STANDOFF = 0.7


def margin_of(wall: Surface) -> float:
    """Nearer the wall than this, in m, the method is only rough."""
    return MARGIN_IN_SPACINGS * float(np.sqrt(wall.area / SENSORS))


def null_field(wall: Surface) -> NullField:
    """The method for the inside of a closed wall of infinite permeability."""
    sensors, normals = _parallel_surface(wall, SENSORS)
    sites = wall.sample(CHARGES)[0]
    return NullField(sites, sensors, normals)


def _parallel_surface(wall: Surface, count: int) -> tuple[Array, Array]:
    """Evenly spread points (count, 3) at one distance outside, and their normals."""
    distance = STANDOFF * np.sqrt(wall.area / count)
    points, normals = wall.sample(CANDIDATES * count)

    # Scattering the directions fills the rounded parts beyond edges and corners.
    scatter = np.random.default_rng(0).permutation(sphere_points(len(points)))
    scattered = points + distance * (normals + SCATTER * scatter)
    scattered = scattered[wall.signed_distance(scattered) > 0]

    feet = wall.project(scattered)
    normals = unit(scattered - feet)
    points = feet + distance * normals

    clear = np.flatnonzero(wall.signed_distance(points) > LEAST_STANDOFF * distance)
    chosen = clear[farthest_points(points[clear], min(count, len(clear)))]
    return points[chosen], normals[chosen]
