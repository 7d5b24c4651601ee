"""The space that is left for the flux to return in, if the Target shares walls.

Three sheets of current would meet at the rim of a shared wall, and no wire can branch.
So the Target is wound by itself, and so is each *return volume*: a connected part of
the space between the two surfaces. Where a volume faces the Target, their two layers of
wire lie on either side of a narrow *slit*.
"""

from collections.abc import Sequence

import numpy as np
from manifold3d import CrossSection, JoinType, Manifold

from streamcoil.geometry.offsets import grown
from streamcoil.geometry.polygons import closed_line
from streamcoil.geometry.shapes import CUBE_CORNERS
from streamcoil.geometry.solids import hull, mesh_of
from streamcoil.geometry.surfaces import Polyhedron, Revolved, Surface
from streamcoil.geometry.triangles import folds
from streamcoil.support.arrays import Array, norm

# Round walls become flat facets that stray by this share of the Target's size.
SAG = 1e-4
# Two axes count as one within this angle in radians, and this share of the size.
SAME_AXIS = 1e-6
# Parts of a volume that are thinner than this many slits have no room for wire on both
# of their sides, and are left out.
THINNEST = 1.5
# Corners sharper than 60° are cut off, as wire cannot turn round a knife's edge.
BLUNTING_LIMIT = 2.0
KNIFE_EDGE = np.radians(120)  # the same, as the angle between the normals
OVERSIZE = 1.2  # so that the tool which does that leaves other faces whole
# Lengths below this share of the slit are rounding errors of the cutting.
NOISE = 1e-3


def return_volumes(target: Surface, outer: Surface, slit: float) -> tuple[Surface, ...]:
    """The closed surfaces of the space within `outer` and `slit` m clear of `target`.

    The largest comes first. There are none if the Target fills its Return.
    """
    volumes: Sequence[Surface]
    if (
        isinstance(target, Revolved)
        and isinstance(outer, Revolved)
        and _are_coaxial(target, outer)
    ):
        volumes = _revolved_volumes(target, outer, slit)
    else:
        volumes = _faceted_volumes(target, outer, slit)
    return tuple(sorted(volumes, key=lambda volume: -volume.area))


def _are_coaxial(one: Revolved, other: Revolved) -> bool:
    tilt = norm(np.cross(one.rotation[:, 2], other.rotation[:, 2]))
    offset = norm(other.to_local(one.position)[:2])
    return bool(tilt < SAME_AXIS and offset < SAME_AXIS * one.size)


def _revolved_volumes(target: Revolved, outer: Revolved, slit: float) -> list[Revolved]:
    """Cut in a section through the axis, so that round walls stay exactly round."""
    r, z = target.profile.T
    on_axis = target.to_world(np.outer(z, [0, 0, 1]))
    profile = np.column_stack([r, outer.to_local(on_axis)[:, 2]])

    hollow = _whole_section(profile).offset(slit, JoinType.Miter, BLUNTING_LIMIT)
    section = _whole_section(outer.profile) - hollow
    for change in (-THINNEST * slit / 2, THINNEST * slit / 2):
        section = section.offset(change, JoinType.Miter, BLUNTING_LIMIT)

    reach = 2 * abs(outer.profile).max()
    right_half = CrossSection.square((reach, 2 * reach)).translate((0, -reach))
    section = (section ^ right_half).simplify(NOISE * slit)
    return [
        Revolved(
            profile=_as_profile(corners, NOISE * slit),
            position=outer.position,
            rotation=outer.rotation,
        )
        for corners in section.to_polygons()
    ]


def _whole_section(profile: Array) -> CrossSection:
    """On both sides of the axis, so that the axis is no border."""
    r, z = profile.T
    is_counter_clockwise = (r[1:] + r[:-1]) @ np.diff(z) > 0
    half = CrossSection([np.array(profile if is_counter_clockwise else profile[::-1])])
    return half + half.mirror((1, 0))


def _as_profile(corners: Array, noise: float) -> Array:
    """(k, 2) from the axis to the axis or, for a ring, back to its first point."""
    corners = np.array(corners)
    on_axis = corners[:, 0] < noise
    if not on_axis.any():
        return closed_line(corners)

    corners[on_axis, 0] = 0
    leaving = np.flatnonzero(on_axis & ~np.roll(on_axis, -1))[0]
    return np.roll(corners, -leaving, axis=0)[: np.sum(~on_axis) + 2]


def _thick_parts(target: Surface, outer: Surface, slit: float, sag: float) -> Manifold:
    """All that a small cube can reach as it moves about between the two surfaces."""
    half = THINNEST * slit / 2
    centres = grown(outer, -half, sag) - grown(target, slit + half, sag)
    cube = hull(OVERSIZE * 2 * half * CUBE_CORNERS @ outer.rotation.T)
    return centres.simplify(sag).minkowski_sum(cube)


def _faceted_volumes(target: Surface, outer: Surface, slit: float) -> list[Polyhedron]:
    sag = SAG * target.size
    # Facets lie inside the round wall that they stand for, which would narrow the slit.
    margin = 0 if isinstance(target, Polyhedron) else sag
    space = grown(outer, 0, sag) - grown(target, slit + margin, sag)

    _, angles = folds(*mesh_of(space))
    if angles.max(initial=0) > KNIFE_EDGE:
        space ^= _thick_parts(target, outer, slit + margin, sag)

    volumes = []
    for body in space.simplify(NOISE * slit).decompose():
        if 2 * body.volume() > THINNEST * slit * body.surface_area():
            vertices, triangles = mesh_of(body)
            volume = Polyhedron(
                vertices=outer.to_local(vertices),
                triangles=triangles,
                position=outer.position,
                rotation=outer.rotation,
            )
            volumes.append(volume)
    return volumes
