"""Refusing a [board] design whose surfaces cannot become boards, before the fit."""

from streamcoil.export.flat import NotFlat, flat_of
from streamcoil.geometry.arrangement import build_layout
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.open_surfaces import surface_names
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.model.trace import thickness_of
from streamcoil.spec import Spec
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# A surface's size must hold each of these this many times, or no turn can be laid.
LEAST_PER_SIZE = {"trace_width": 5, "gap": 5, "via": 4, "thickness": 2}
# Enough points of a board's far face to see whether it reaches something.
FACE_POINTS = 300
# Two boards lie face to face if more than this share of one meets the other.
FACING_SHARE = 0.1


def check_surfaces(spec: Spec) -> None:
    """Make sure that each surface of a design with [board] can be one.

    Raises:
        InputError: If one cannot lie flat, or is too small for what is to go on it.
    """
    assert spec.board is not None
    layout = build_layout(spec)
    thickness = thickness_of(spec.board, layout.surfaces)
    sizes = {"gap": spec.board.least_gap, "thickness": thickness}

    for index, name in enumerate(surface_names(layout.surfaces)):
        try:
            flat_of(layout, index)
        except NotFlat as error:
            raise InputError(
                f"board: {error.fault}; wind it with wire instead"
            ) from None

        for key, count in LEAST_PER_SIZE.items():
            given = sizes.get(key) or getattr(spec.board, key) or 0
            most = layout.surfaces[index].size / count
            if given > most:
                raise InputError(
                    f"board.{key}: expected at most {millimetres(most)} on {name}, "
                    f"which is too small for more, got {millimetres(given)}"
                )

        obstacle = _obstacle(layout, index, thickness)
        if obstacle:
            raise InputError(
                f"board.thickness: a board of {millimetres(thickness)} on {name} would "
                f"reach {obstacle}; use a thinner one"
            )


def _obstacle(layout: Layout, index: int, thickness: float) -> str:
    """The name of what one board would run into, or ""."""
    points, normals = layout.surfaces[index].sample(FACE_POINTS)
    far_face = points + thickness * normals
    if layout.region.signed_distance(far_face).min() < 0:
        return "the region"
    middle = points + thickness / 2 * normals
    if distance_to_metal(layout.shields, middle).min() < thickness / 2:
        return "the shield"

    # Boards may meet along an edge, so only lying face to face counts.
    for other, name in enumerate(surface_names(layout.surfaces)):
        within = abs(layout.surfaces[other].signed_distance(middle)) < thickness / 2
        if other != index and within.mean() > FACING_SHARE:
            return name
    return ""
