"""Where to sense the field of a coil, and where to check that those places suffice."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry.nearest import farthest_points
from streamcoil.geometry.shields.shield import Shield, distance_to_metal
from streamcoil.geometry.triangles import area_vectors, rim_edges
from streamcoil.magnetics.shields.walls import Walls
from streamcoil.support.arrays import Array, unit

SENSORS = 450  # each gives three readings; the fit's time grows as their square
# Sensors stand this many of their spacings behind the wall, where the field is smooth
# however near the wall the wire runs. Near a rim, which has to be sensed where it is,
# they stand at most this many times their distance from it.
STANDOFF = 2.5
STANDOFF_PER_RIM_DISTANCE = 2
# They scatter by this share of that, which fills the space beyond edges and corners.
SCATTER = 0.6

# Check points outnumber the readings, so that the fit averages the mesh's ripple away.
CHECKS = 3500
CANDIDATES_PER_CHECK = 6
MOST_REFINEMENT = 1.5  # bounds the memory; calibration makes up for the rest
# Bridges, layers and jumpers leave the winding surfaces, by up to this share of the way
# to the wall, and of the coil's extent.
STRAYING = 0.4


def sensors_and_checks(
    shields: Sequence[Shield], walls: Walls, coil: Array, refinement: float = 1
) -> tuple[Array, Array]:
    """Sensors (s, 3) m about the walls, and check points (k, 3) m where wire may be.

    Args:
        shields: Those of the `walls`.
        walls: Their mesh.
        coil: (n, 3) m, points all over the winding and the region.
        refinement: Multiplies the number of both.
    """
    random = np.random.default_rng(0)
    refinement = min(refinement, MOST_REFINEMENT)
    count = round(refinement * CHECKS)
    space = _wiring_space(shields, coil, CANDIDATES_PER_CHECK * count, random)
    sensors = _sensors(shields, walls, space, round(refinement * SENSORS), random)

    # Check points fill a volume, and sensors a surface. Hence the two powers.
    to_sensors, _ = KDTree(sensors).query(space)
    return sensors, space[farthest_points(space, count, to_sensors**-3)]


def _wiring_space(
    shields: Sequence[Shield], coil: Array, count: int, random: np.random.Generator
) -> Array:
    """Points (k, 3) m round those of the coil, and in the space that they span."""
    gaps = distance_to_metal(shields, coil)
    reach = STRAYING * np.minimum(gaps, coil.std(axis=0).max())
    first, second = random.integers(len(coil), size=(2, count))
    directions = unit(random.normal(size=(count, 3)))
    around = coil[first] + reach[first, None] * directions

    # Most lie near one end, since the field is hardest to match near the winding.
    shares = random.random((count, 1)) ** 2
    between = coil[first] + shares * (coil[second] - coil[first])
    is_clear = distance_to_metal(shields, between) >= np.minimum(
        gaps[first], gaps[second]
    )
    return np.vstack([around, between[is_clear]])


def _sensors(
    shields: Sequence[Shield],
    walls: Walls,
    space: Array,
    count: int,
    random: np.random.Generator,
) -> Array:
    rims = walls.vertices[rim_edges(walls.triangles)].mean(axis=1)
    to_rims, _ = KDTree(rims).query(walls.centres)
    areas = np.array([shield.surface.area for shield in shields])
    spacings = np.sqrt(areas / count)[walls.shields[walls.triangles[:, 0]]]
    standoffs = np.minimum(STANDOFF * spacings, STANDOFF_PER_RIM_DISTANCE * to_rims)

    normals = unit(area_vectors(walls.vertices, walls.triangles))
    scatter = SCATTER * unit(random.normal(size=normals.shape))
    offsets = standoffs[:, None] * unit(normals + scatter)
    choices = walls.centres + np.multiply.outer([1, -1, 0], offsets)

    # Of both sides and the wall itself, take the place farthest from any wire.
    distances, _ = KDTree(space).query(choices)
    best = distances.argmax(axis=0), np.arange(len(normals))
    candidates = choices[best]
    count = min(count, len(candidates))
    return candidates[farthest_points(candidates, count, distances[best] ** -2)]
