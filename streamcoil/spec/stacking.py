"""Moving a design's winding surfaces outward, so that coils can lie one on another."""

from typing import Any

import numpy as np

from streamcoil.spec.base import BadKey
from streamcoil.spec.design import Return, Spec
from streamcoil.spec.shapes import Disc, Plane, Revolution, Shape, closed_shape
from streamcoil.support.arrays import Array, dot, unit

# How many times the step each key of a shape grows by, unless it is an open length.
GROWTH = {"radius": 1, "radii": 1, "length": 2, "size": 2}


def stacked(spec: Spec, distance: float) -> Spec:
    """The design with every wound surface `distance` m farther from the region."""
    if not distance:
        return spec
    centre = np.array(spec.region.position if spec.region else (0, 0, 0))

    changes: dict[str, Any] = {}
    if spec.classical:
        radius = spec.classical.radius + distance
        changes["classical"] = spec.classical.model_copy(update={"radius": radius})
    if spec.surfaces:
        moved = [moved_out(each, distance, centre) for each in spec.surfaces]
        changes["surfaces"] = tuple(moved)
    if spec.target:
        changes["target"] = moved_out(spec.target, distance, centre)
    if spec.outer and spec.boundary == "wound":
        changes["return_"] = Return(
            shape=closed_shape(moved_out(spec.outer, distance, centre))
        )
    return spec.model_copy(update=changes)


def moved_out(shape: Shape, distance: float, centre: Array) -> Shape:
    """A shape whose faces are `distance` m farther from a centre (3,) m, or nearer."""
    keys = shape.to_dict()
    if isinstance(shape, Plane | Disc):
        normal = shape.rotation_matrix[:, 2]
        side = 1 if (shape.position - centre) @ normal >= 0 else -1
        keys["position"] = shape.position + side * distance * normal
    elif isinstance(shape, Revolution):
        keys["profile"] = _offset_profile(np.array(shape.profile), distance)
    elif shape.shape == "mesh":
        raise BadKey(
            "stack", "a mesh cannot be moved out by a step; give each coil its own file"
        )
    else:
        for key, factor in GROWTH.items():
            if hasattr(shape, key) and (shape.shape, key) != ("tube", "length"):
                keys[key] = np.add(getattr(shape, key), factor * distance).tolist()
    return type(shape)(**keys)


def _offset_profile(profile: Array, distance: float) -> Array:
    """(k, 2) m, with each side moved along its outward normal."""
    profile = profile[np.r_[True, np.diff(profile, axis=0).any(axis=1)]]
    r, z = profile.T
    turning = np.sign((r[1:] + r[:-1]) @ np.diff(z))
    normals = turning * unit(np.diff(profile, axis=0))[:, ::-1] * [1, -1]

    # A ring goes on round. Any other profile meets its mirror image on the axis.
    is_ring = r[0] > 0
    ends = normals[[-1, 0]] if is_ring else normals[[0, -1]] * [-1, 1]
    before = np.vstack([ends[0], normals])
    after = np.vstack([normals, ends[1]])
    mitres = (before + after) / (1 + dot(before, after))[:, None]
    return profile + distance * mitres
