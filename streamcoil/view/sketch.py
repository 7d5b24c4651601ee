"""winding.png: the wire coloured by part, on its surfaces."""

import io
import math

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from streamcoil.geometry.layout import CoilKind
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import bisect_long_edges
from streamcoil.support.arrays import Array
from streamcoil.support.formatting import millimetres
from streamcoil.view import style
from streamcoil.view.canvas import (
    Y_DOWN,
    Faces,
    Line,
    Pen,
    Projection,
    draw_edges,
    draw_lines,
)
from streamcoil.view.detail import drawable_mesh
from streamcoil.view.scene import Scene

Body = tuple[str, Array]  # a name, and the corners (m, 3, 3) of its triangles in m

# Pillow does not smooth edges, so the picture is drawn larger and then reduced. All
# the pixels below are those of the larger picture.
OVERSAMPLING = 2
SIZE = (960 * OVERSAMPLING, 760 * OVERSAMPLING)
FILLING = (0.74, 0.92)  # of the width and the height; the legend needs the rest
PNG_COMPRESSION = 2  # of 9, for speed

# A body encloses those with lower numbers.
NESTING = {"region": 0, "surface": 0, "target": 1, "return": 2, "shield": 2}
# Triangles are painted in order of depth, which fails for large ones. So a mesh with
# few of them is refined until there are several edges to its bounding radius.
FEWEST_TRIANGLES = 200
EDGES_PER_RADIUS = 3

EDGE_PEN = Pen(style.EDGE, 3)
RIM_PEN = Pen(style.PORT, 6)
# Thin wire is drawn this many pixels wide, unless that would be more than a share of
# the pitch, and turns would merge.
VISIBLE_WIDTH = 6
WIDTHS_PER_PITCH = 4

FONT_SIZE = 30
# The legend, at the top left: a sample of each colour, and its name.
LEGEND_TOP = 56
LEGEND_ROW = 44
SAMPLE_START = 40
SAMPLE_END = 90
NAME_START = 106
LINE_SAMPLE_WIDTH = 8
AREA_SAMPLE_WIDTH = 24
# The scale bar, at the bottom right, has a round length.
BAR_MARGIN = 50
BAR_LONGEST = 0.15  # of the picture's width
BAR_WIDTH = 4
BAR_LABEL_GAP = 12
ROUND_FACTORS = (1, 2, 5)
# The axes x, y and z, at the bottom left.
AXES_FROM_LEFT = 110
AXES_FROM_BOTTOM = 90
AXIS_LENGTH = 70
AXIS_WIDTH = 3
AXIS_LABEL_GAP = 20


def sketch(scene: Scene) -> bytes:
    """The contents of winding.png.

    Open surfaces are not cut, since their pattern is what matters. Instead, what is
    behind them shows through.
    """
    is_open = scene.kind is CoilKind.OPEN
    project = Projection.framing(scene.outline, scene.camera, SIZE, FILLING)
    region = ("region", _corners(scene.result.layout.region))
    shells, edges = _shells_and_edges(scene)

    faces, image = _painted([region, *shells], project)
    draw_edges(image, faces, project(edges), EDGE_PEN)

    behind = None
    if is_open:
        _, behind = _painted([region], project)
    draw_lines(image, faces, _lines(scene, project, cutaway=not is_open), behind)

    draw = ImageDraw.Draw(image)
    draw.font = ImageFont.load_default(FONT_SIZE)
    _draw_legend(draw, scene)
    _draw_scale_bar(draw, project)
    _draw_axes(draw, project)

    file = io.BytesIO()
    image.reduce(OVERSAMPLING).save(file, "PNG", compress_level=PNG_COMPRESSION)
    return file.getvalue()


def _shells_and_edges(scene: Scene) -> tuple[list[Body], Array]:
    """What is drawn of each shell, and the segments (k, 2, 3) m at which that ends."""
    shells = []
    edges = [np.zeros((0, 2, 3))]
    for name, surface in scene.shells:
        corners = _corners(surface)
        if name == "surface":
            edges.append(surface.rim)
        else:
            edges.append(scene.cut_edges(name, corners))
            corners, _ = scene.cut(name).divide_triangles(corners)
        shells.append((name, corners))
    return shells, np.concatenate(edges)


def _corners(surface: Surface) -> Array:
    vertices, triangles = drawable_mesh(surface)
    if len(triangles) < FEWEST_TRIANGLES:
        longest = surface.bounding_radius / EDGES_PER_RADIUS
        vertices, triangles = bisect_long_edges(vertices, triangles, longest)
    return vertices[triangles]


def _painted(bodies: list[Body], project: Projection) -> tuple[Faces, Image.Image]:
    names, corners = zip(*bodies, strict=True)
    counts = [len(each) for each in corners]
    nesting = np.repeat([NESTING[name] for name in names], counts)
    faces = Faces.paint(project(np.concatenate(corners)), nesting, project.size)

    palette = style.SHELL_COLOURS | {"region": style.REGION}
    colours = [ImageColor.getrgb(palette[name]) for name in names]
    return faces, faces.shaded(np.repeat(colours, counts, axis=0))


def _lines(scene: Scene, project: Projection, cutaway: bool) -> list[Line]:
    """The wire, and the rims of the ports."""
    lines = []
    for part, polylines in scene.lines(cutaway).items():
        pen = _wire_pen(scene, part, project.scale)
        lines += [(pen, project(line)) for line in polylines]
    for port in scene.result.layout.ports:
        lines += [(RIM_PEN, project(rim)) for rim in scene.port_rims(port)]
    return lines


def _wire_pen(scene: Scene, part: str, pixels_per_metre: float) -> Pen:
    true_width = pixels_per_metre * scene.wire.diameter
    pitch = pixels_per_metre * scene.pitch(part)
    visible_width = min(VISIBLE_WIDTH, pitch / WIDTHS_PER_PITCH)
    width = max(true_width, visible_width, 1)
    return Pen(style.PART_COLOURS[part], round(width))


def _draw_legend(draw: ImageDraw.ImageDraw, scene: Scene) -> None:
    layout = scene.result.layout
    pens = {
        part: Pen(style.PART_COLOURS[part], LINE_SAMPLE_WIDTH) for part in scene.parts
    }
    pens["region"] = Pen(style.REGION, AREA_SAMPLE_WIDTH)
    if layout.ports:
        pens["port"] = Pen(style.PORT, LINE_SAMPLE_WIDTH)
    if layout.shields:
        pens["shield"] = Pen(style.SHELL_COLOURS["shield"], AREA_SAMPLE_WIDTH)

    for row, (name, pen) in enumerate(pens.items()):
        y = LEGEND_TOP + LEGEND_ROW * row
        draw.line([SAMPLE_START, y, SAMPLE_END, y], pen.colour, pen.width)
        draw.text((NAME_START, y), name, style.INK, anchor="lm")


def _draw_scale_bar(draw: ImageDraw.ImageDraw, project: Projection) -> None:
    width, height = project.size
    longest = BAR_LONGEST * width / project.scale
    decade = 10 ** math.floor(math.log10(longest))
    lengths = [factor * decade for factor in ROUND_FACTORS]
    length = max(each for each in lengths if each <= longest)

    right = width - BAR_MARGIN
    left = right - length * project.scale
    y = height - BAR_MARGIN
    draw.line([left, y, right, y], style.INK, BAR_WIDTH)
    draw.text((right, y - BAR_LABEL_GAP), millimetres(length), style.INK, anchor="rd")


def _draw_axes(draw: ImageDraw.ImageDraw, project: Projection) -> None:
    _, height = project.size
    origin = np.array([AXES_FROM_LEFT, height - AXES_FROM_BOTTOM])
    directions = (project.axes.T * Y_DOWN)[:, :2]
    for name, direction in zip("xyz", directions, strict=True):
        tip = origin + AXIS_LENGTH * direction
        label = tip + AXIS_LABEL_GAP * direction / np.hypot(*direction)
        draw.line([*origin, *tip], style.INK, AXIS_WIDTH)
        draw.text(tuple(label), name, style.INK, anchor="mm")
