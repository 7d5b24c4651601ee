"""The layers of the 3-D view, as pyvista meshes with the options to draw them by.

The functions in BUILDERS all take the scene, and whether the cut-away is on.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap

from streamcoil.geometry import polyline
from streamcoil.geometry.layout import Port
from streamcoil.support.arrays import Array
from streamcoil.view import meshes, style
from streamcoil.view.arrows import MARKED_PARTS, Arrows, current_arrows
from streamcoil.view.detail import drawable_corners
from streamcoil.view.flux import field_lines
from streamcoil.view.scene import RIM_SIDES, Scene
from streamcoil.view.survey import Survey, plane_grid

Options = dict[str, Any]  # the keywords of pyvista's add_mesh
Drawing = Iterator[tuple[Any, Options]]

# Highlights make thin tubes look round. Surfaces have none, so their colours read true.
SHINY = {
    "smooth_shading": True,
    "ambient": 0.3,
    "diffuse": 0.75,
    "specular": 0.35,
    "specular_power": 25,
}
MATT = {
    "smooth_shading": True,
    "split_sharp_edges": True,
    "ambient": 0.7,
    "diffuse": 0.33,
}
# Pale, and unlike the colours of the wire that lies on them.
STREAM_COLOURS = LinearSegmentedColormap.from_list(
    "stream", ["#a99bd0", "#f7f7f5", "#efcf7a"]
)
# Each of these encloses something that must stay visible.
REGION_OPACITY = 0.16
PORT_OPACITY = 0.2
UNCUT_SHIELD_OPACITY = 0.3

# Sizes in bounding radii, so that coils of all sizes look alike.
POLE_RADIUS = 0.014
PORT_END = 1.1
RIM_RADIUS = 0.005
FIELD_LINE_RADIUS = 0.003
FIELD_ARROW_LENGTH = 0.04
# Thin wire is drawn with a radius in this range, to be seen. It is thinner where turns
# are close, yet not so thin that it sinks into the facets of its surface.
THINNEST_WIRE = 0.002
THICKEST_WIRE = 0.005
RADII_PER_PITCH = 6

# A field line's arrow is this share along it: away from its middle, and the slice.
FIELD_ARROW_PLACE = 0.25

LEAST_SLICE_CELLS = 41  # along a side, so that the slice's edge looks smooth
SLICE_MARGIN = 1e-6  # of the region's bounding radius; keeps points on its surface
SLICE_RANGE = 1e-4  # the bottom of the colour scale, over its top
# A logarithmic scale cannot show zero.
LEAST_ERROR = 1e-16
LEAST_SCALE_TOP = 1e-12

# The colour bars stand one above the other at the right. pyvista knows each by its
# title, in which the line break makes a gap above the bar.
_BAR = {
    "vertical": True,
    "position_x": 0.885,
    "width": 0.05,
    "height": 0.27,
    "color": style.INK,
    "title_font_size": 16,
    "label_font_size": 14,
}
COLOUR_BARS: dict[str, Options] = {
    "surfaces": {
        "title": "stream function (A)\n",
        "position_y": 0.2,
        "fmt": "%.3g",
        **_BAR,
    },
    "slice": {
        "title": "field error\n",
        "position_y": 0.55,
        "fmt": "%.0e",
        **_BAR,
    },
}


def wire(scene: Scene, cutaway: bool) -> Drawing:
    """The conductor, coloured by part."""
    for part, lines in scene.lines(cutaway).items():
        if lines:
            tubes = meshes.tubes(lines, _wire_radius(scene, part))
            yield tubes, _shiny(style.PART_COLOURS[part])


def arrows(scene: Scene, cutaway: bool) -> Drawing:
    """Arrowheads along the current."""
    for part, lines in scene.lines(cutaway).items():
        if lines and part in MARKED_PARTS:
            cones = meshes.cones(current_arrows(scene, part, lines))
            yield cones, _shiny(style.PART_COLOURS[part])


def surfaces(scene: Scene, cutaway: bool) -> Drawing:
    """The wound surfaces coloured by stream function, and shields in grey."""
    yield from _sheets(scene, cutaway)
    yield from _shields(scene, cutaway)
    if cutaway:
        yield from _cut_edges(scene)


def poles(scene: Scene, cutaway: bool) -> Drawing:
    """A ball at each place where a helix meets a jumper."""
    radius = max(POLE_RADIUS * scene.bounding_radius, scene.wire.diameter)
    for pole in scene.result.poles:
        yield pv.Sphere(radius=radius, center=pole), _shiny(style.POLE)


def ports(scene: Scene, cutaway: bool) -> Drawing:
    """A faint pipe through each opening, and its rims."""
    faint = {"color": style.PORT, "opacity": PORT_OPACITY, **MATT}
    for port in scene.result.layout.ports:
        yield _pipe(scene, port), faint

        rims = scene.port_rims(port)
        if rims:
            tubes = meshes.tubes(rims, RIM_RADIUS * scene.bounding_radius)
            yield tubes, _shiny(style.PORT)


def region(scene: Scene, cutaway: bool) -> Drawing:
    """The surface of the region in which the field is judged."""
    skin = meshes.skin(drawable_corners(scene.result.layout.region))
    yield skin, _shiny(style.REGION) | {"opacity": REGION_OPACITY}


def flux(scene: Scene, cutaway: bool) -> Drawing:
    """Field lines, each with an arrowhead."""
    lines = field_lines(scene)
    if not lines:
        return
    tubes = meshes.tubes(lines, FIELD_LINE_RADIUS * scene.bounding_radius)
    yield tubes, _shiny(style.FIELD_LINE)

    marks = [(line, FIELD_ARROW_PLACE * polyline.length(line)) for line in lines]
    heads = Arrows.at(marks, FIELD_ARROW_LENGTH * scene.bounding_radius)
    yield meshes.cones(heads), {"color": style.FIELD_LINE}


def error_slice(survey: Survey, axis: int, at: float) -> Drawing:
    """The relative error in the region, where the coordinate `axis` equals `at` m."""
    piece = _region_slice(survey, axis, at)
    if not piece.n_points:
        return
    errors = survey.error(np.array(piece.points, float))
    piece["error"] = np.maximum(errors, LEAST_ERROR)

    largest = max(survey.criterion.error, LEAST_SCALE_TOP)
    top = 10 ** np.ceil(np.log10(largest))
    options = {
        "scalars": "error",
        "cmap": "viridis",
        "log_scale": True,
        "clim": (SLICE_RANGE * top, top),
        "lighting": False,
        "scalar_bar_args": dict(COLOUR_BARS["slice"]),
    }
    yield piece, options


BUILDERS: dict[str, Callable[[Scene, bool], Drawing]] = {
    "wire": wire,
    "arrows": arrows,
    "surfaces": surfaces,
    "poles": poles,
    "ports": ports,
    "region": region,
    "field-lines": flux,
}


def _shiny(colour: str) -> Options:
    return {"color": colour, **SHINY}


def _wire_radius(scene: Scene, part: str) -> float:
    visible = np.clip(
        scene.pitch(part) / RADII_PER_PITCH,
        THINNEST_WIRE * scene.bounding_radius,
        THICKEST_WIRE * scene.bounding_radius,
    )
    return max(scene.wire.conductor.radius, float(visible))


def _sheets(scene: Scene, cutaway: bool) -> Drawing:
    sheets = scene.result.sheets
    streams = [_centred(sheet.whole_stream) for sheet in sheets]
    limit = max((stream.max() for stream in streams), default=0)
    options = {
        "cmap": STREAM_COLOURS,
        "clim": (-limit, limit),
        "scalar_bar_args": dict(COLOUR_BARS["surfaces"]),
        **MATT,
    }
    for sheet, stream in zip(sheets, streams, strict=True):
        corners = np.column_stack([sheet.vertices, stream])[sheet.triangles]
        if cutaway:
            corners, _ = scene.cut(sheet.part).divide_triangles(corners)
        if len(corners):
            yield meshes.skin(corners), options


def _centred(stream: Array) -> Array:
    """On each surface, the stream function is known only up to a constant."""
    return stream - (stream.min() + stream.max()) / 2


def _shields(scene: Scene, cutaway: bool) -> Drawing:
    walls = [drawable_corners(each) for name, each in scene.shells if name == "shield"]
    if not walls:
        return
    corners = np.concatenate(walls)
    if cutaway:
        corners, _ = scene.cut("shield").divide_triangles(corners)
    options = {
        "color": style.SHELL_COLOURS["shield"],
        "opacity": 1 if cutaway else UNCUT_SHIELD_OPACITY,
        **MATT,
    }
    yield meshes.skin(corners), options


def _cut_edges(scene: Scene) -> Drawing:
    for name, surface in scene.shells:
        edges = scene.cut_edges(name, drawable_corners(surface))
        if len(edges):
            segments = pv.line_segments_from_points(edges.reshape(-1, 3))
            yield segments, {"color": style.EDGE, "line_width": 2}


def _pipe(scene: Scene, port: Port) -> Any:
    """It starts beyond the region, so as not to veil the slice."""
    _, region_radius = scene.result.layout.region.largest_ball
    to_centre = (scene.centre - port.position) @ port.direction
    start = max(to_centre + region_radius, 0)
    end = to_centre + PORT_END * scene.bounding_radius
    length = max(end - start, port.radius)
    mouth = port.position + start * port.direction + port.outline(RIM_SIDES)
    return pv.lines_from_points(mouth).extrude(length * port.direction, capping=False)


def _region_slice(survey: Survey, axis: int, at: float) -> Any:
    """The mesh of the part of a plane that is inside the region."""
    through = np.zeros(3)
    through[axis] = at
    plane = ((axis + 1) % 3, (axis + 2) % 3)
    cells = max(survey.cells, LEAST_SLICE_CELLS)
    points = plane_grid(plane, survey.region_bounds, through, cells)
    x, y, z = np.moveaxis(points, -1, 0)[..., None]
    grid = pv.StructuredGrid(x, y, z)

    boundary = survey.result.layout.region
    distances = boundary.signed_distance(np.array(grid.points))
    grid["distance"] = distances - SLICE_MARGIN * boundary.bounding_radius
    return grid.clip_scalar(scalars="distance", value=0.0)
