"""The report's maps of the error and of |B|, on three planes through the region."""

import numpy as np

from streamcoil.geometry.layout import CoilKind
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array
from streamcoil.view import style
from streamcoil.view.cutting import section
from streamcoil.view.decades import FLOOR, decades, logarithm
from streamcoil.view.detail import drawable_corners
from streamcoil.view.plotly_json import (
    MM,
    Json,
    axis,
    broken_line,
    coordinates,
    figure,
    packed,
    title,
)
from streamcoil.view.scene import CUT_OFFSET, Scene
from streamcoil.view.survey import PLANES, Map, Plane, Survey

HEIGHT = 330  # pixels, which makes three maps in a row about square
COLOUR_BAR = {"thickness": 10, "outlinewidth": 0, "xpad": 4}
OUTLINE = {
    "hoverinfo": "skip",
    "line": {"color": "white", "width": 1.5},
    "marker": {"color": "white", "size": 3},
}

# The error passes through zero here and there, which must not stretch its colour scale.
MOST_ERROR_DECADES = 4
# For the same reason the scale of |B| ignores this share of the weakest points. It
# starts between these two powers of ten, and ends above the region's own field.
WEAKEST_SHARE = 0.05
STRENGTH_START_EXPONENTS = (-9, -2)
STRENGTH_END_EXPONENT = 1
# The width in decades of a band of one colour, by the decades that the scale spans.
#
BAND_WIDTHS = {1: 1 / 16, 2: 1 / 8, 3: 1 / 4, 4: 1 / 4}
WIDEST_BAND = 1 / 2

# Maps of |B| go out to this many bounding radii, or to where leakage is measured if
# that is further, and a margin more. They end just beyond a wall that lets none out.
LEAST_HALF_WIDTH = 2
OPEN_MARGIN = 1.1
SHIELD_MARGIN = 1.05


def error_maps(scene: Scene, survey: Survey) -> list[Json]:
    """Three figures of the relative error in the region, on one colour scale.

    There are none if the field is wanted on the z axis alone.
    """
    if scene.result.wanted.is_axial:
        return []

    maps = [survey.error_map(plane) for plane in PLANES]
    least = min(each.values.min() for each in maps)
    low, high = decades([least, survey.criterion.error])
    low = max(low, high - MOST_ERROR_DECADES)

    solid = [scene.result.layout.region]
    return [_map_figure(each, (low, high), scene.centre, solid, []) for each in maps]


def leakage_maps(scene: Scene, survey: Survey) -> list[Json]:
    """Three figures of relative |B| in and around the coil, on one colour scale."""
    half_width = surroundings_half_width(scene)
    maps = [survey.strength_map(plane, half_width) for plane in PLANES]

    values = np.concatenate([each.values.ravel() for each in maps])
    known = values[np.isfinite(values)]
    weak = np.quantile(known, WEAKEST_SHARE) if len(known) else FLOOR
    low = np.clip(np.floor(logarithm(weak)), *STRENGTH_START_EXPONENTS)
    exponents = (int(low), STRENGTH_END_EXPONENT)

    shells = [surface for _, surface in scene.shells]
    solid = shells or [scene.result.layout.region]
    dotted = _leakage_surfaces(scene)
    return [_map_figure(each, exponents, scene.centre, solid, dotted) for each in maps]


def surroundings_half_width(scene: Scene) -> float:
    """How far from the region's centre the maps and profiles of |B| go, in m."""
    if scene.result.layout.is_sealed:
        return SHIELD_MARGIN * scene.bounding_radius

    half_width = LEAST_HALF_WIDTH * scene.bounding_radius
    for surface in _leakage_surfaces(scene):
        offset = abs(surface.centre - scene.centre).max()
        half_width = max(half_width, offset + surface.bounding_radius)
    return float(OPEN_MARGIN * half_width)


def _leakage_surfaces(scene: Scene) -> list[Surface]:
    """Those to mark. For a bare classical coil the caption says where it is."""
    layout = scene.result.layout
    surfaces: list[Surface] = []
    if layout.leakage_surface and scene.kind is not CoilKind.CLASSICAL:
        surfaces.append(layout.leakage_surface)
    if layout.shields and not layout.is_sealed:
        surfaces.append(layout.surroundings)
    return surfaces


def _map_figure(
    field_map: Map,
    exponents: tuple[int, int],
    centre: Array,
    solid: list[Surface],
    dotted: list[Surface],
) -> Json:
    """A map in colours between two powers of ten, with the outlines of surfaces."""
    plane = field_map.plane
    traces = [_shading(field_map, *exponents)]
    for surface in solid:
        line = broken_line(_section(surface, plane, centre), 2)
        traces.append({"mode": "lines", **coordinates(line), **OUTLINE})
    for surface in dotted:
        dots = _section(surface, plane, centre).mean(axis=1)
        traces.append({"mode": "markers", **coordinates(dots), **OUTLINE})

    normal = _normal_axis(plane)
    position = round(MM * centre[normal], 3) + 0.0  # the sum turns −0 into 0
    return figure(
        traces,
        HEIGHT,
        title=title(f"{'xyz'[normal]} = {position:g} mm"),
        showlegend=False,
        plot_bgcolor=style.EDGE,
        xaxis=_map_axis(plane[0], field_map.across),
        yaxis=_map_axis(plane[1], field_map.up) | {"scaleanchor": "x"},
    )


def _shading(field_map: Map, low: int, high: int) -> Json:
    across, up = ("xyz"[index] for index in field_map.plane)
    ticks = list(range(low, high + 1))
    labels = [f"10<sup>{tick}</sup>".replace("-", "−") for tick in ticks]
    band = BAND_WIDTHS.get(high - low, WIDEST_BAND)
    return {
        "type": "contour",
        "x": packed(MM * field_map.across),
        "y": packed(MM * field_map.up),
        "z": packed(logarithm(field_map.values)),
        "colorscale": "Viridis",
        "autocontour": False,
        # Bands are centred on round values. On the edge between two, a uniform field
        # would look mottled.
        "contours": {
            "start": low - band / 2,
            "end": high + band / 2,
            "size": band,
            "showlines": False,
        },
        "colorbar": {"tickvals": ticks, "ticktext": labels, **COLOUR_BAR},
        "hovertemplate": (
            f"{across} %{{x:.4g}} mm, {up} %{{y:.4g}} mm<br>"
            "10<sup>%{z:.2f}</sup><extra></extra>"
        ),
    }


def _map_axis(index: int, steps: Array) -> Json:
    return axis(
        f"{'xyz'[index]} (mm)",
        range=(MM * steps[[0, -1]]).tolist(),
        constrain="domain",
        showgrid=False,
    )


def _section(surface: Surface, plane: Plane, centre: Array) -> Array:
    """(k, 2, 2) m, the segments in which a surface meets the plane of a map."""
    normal = np.eye(3)[_normal_axis(plane)]
    origin = centre + CUT_OFFSET * surface.bounding_radius * normal
    return section(drawable_corners(surface), origin, normal)[..., plane]


def _normal_axis(plane: Plane) -> int:
    """The one of the axes 0, 1 and 2 that is not in the plane."""
    return 3 - sum(plane)
