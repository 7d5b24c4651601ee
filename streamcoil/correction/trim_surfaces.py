"""Where a trim winding lies: between a coil's wire and its region."""

from contextlib import suppress

import numpy as np

from streamcoil.geometry.layout import CoilKind
from streamcoil.geometry.shapes import build_surface
from streamcoil.model.result import Result
from streamcoil.spec import Shape, Sphere, Tube
from streamcoil.spec.stacking import moved_out
from streamcoil.support.arrays import norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# The trim lies this share of the way from the wire to the region. Far from the region,
# few turns give a smooth field.
STEP_SHARE = 0.2
LEAST_CLEARANCE = 0.5  # of that step, which a moved surface must keep from the wire
REGION_POINTS = 400
TUBE_LENGTH_IN_RADII = 4  # inside a classical coil, if the region is no longer


def trim_surfaces(coil: Result) -> tuple[list[Shape], float]:
    """The surfaces, and about how far in m they lie from the coil's wire.

    They are the coil's own, moved towards the region. Failing that, a sphere fits in a
    closed coil, and a tube along the axis in any other.

    Raises:
        InputError: If there is no room.
    """
    spec, region = coil.spec, coil.layout.region
    turns = coil.wire.points
    step = STEP_SHARE * float(region.signed_distance(turns).min())

    with suppress(InputError):  # a mesh cannot be moved
        own = [spec.target] if spec.target else list(spec.surfaces)
        moved = [moved_out(shape, -step, region.centre) for shape in own]
        if moved and all(_has_room(each, coil, step) for each in moved):
            return moved, step

    reach = float(norm(turns - region.centre).min())
    step = STEP_SHARE * (reach - region.bounding_radius)
    plain: Shape = Sphere(radius=reach - max(step, 0), position=tuple(region.centre))
    if coil.layout.kind is CoilKind.CLASSICAL:
        on_turns = turns[coil.wire.on_surface]
        radius = float(norm(on_turns[:, :2]).min())
        step = STEP_SHARE * (radius - norm(region.outline(REGION_POINTS)[:, :2]).max())
        length = max(TUBE_LENGTH_IN_RADII * (radius - step), np.ptp(on_turns[:, 2]))
        plain = Tube(radius=radius - max(step, 0), length=length)
    if step <= 0 or not _has_room(plain, coil, step):
        raise InputError(
            "trim: found no surface between the region and the wire, which comes "
            f"within {millimetres(reach)} of its centre. Design the trim on surfaces "
            "of your own, with the map as its field"
        )
    return [plain], step


def _has_room(shape: Shape, coil: Result, step: float) -> bool:
    surface = build_surface(shape, closed=False)
    to_wire = abs(surface.signed_distance(coil.wire.points)).min()
    outline = surface.outline(REGION_POINTS)
    to_region = coil.layout.region.signed_distance(outline).min()
    return bool(min(to_wire, to_region) > LEAST_CLEARANCE * step)
