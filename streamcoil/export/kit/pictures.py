"""The pictures of the instructions: parts, wire and labels, seen from two sides."""

import io
from dataclasses import dataclass, field

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from streamcoil.export.kit.catalogue import Item
from streamcoil.geometry import polyline
from streamcoil.support.arrays import Array, norm, unit
from streamcoil.support.kernels import kernel
from streamcoil.view import style
from streamcoil.view.canvas import LIGHT, WHITE, Projection

# Pillow does not smooth edges, so a picture is drawn larger and then reduced. All the
# pixels below are those of the larger one.
OVERSAMPLING = 2
SIZE = (520 * OVERSAMPLING, 480 * OVERSAMPLING)
FILLING = (0.88, 0.88)
COLOURS_IN_FILE = 96

AMBIENT = 0.62
DIFFUSE = 0.42
OUTLINE_SHADE = 0.45
STEP = 3  # between the points at which a wire's visibility is tested
ALLOWANCE = 2.5  # by which a visible point may lie behind a face
FONT_SIZE = 28
# A part is labelled where it shows this many pixels, and this share of its best view.
LEAST_LABELLED = 20
LABELLED_SHARE = 0.6
DOT = 9
ARROW = 26

# The eye is raised and turned from what it looks at, so that nothing is seen edge-on.
USUAL_VIEW = unit(np.array([0.8, -1.0, 0.65]))
AXES_CORNER = (70, SIZE[1] - 70)
AXIS_LENGTH = 42


@dataclass(frozen=True, eq=False)
class Part:
    """An item in a colour, moved by `shift` (3,) m, with or without its label."""

    item: Item
    colour: str
    shift: Array = field(default_factory=lambda: np.zeros(3))
    is_labelled: bool = False


@dataclass(frozen=True, eq=False)
class Scene:
    """What a picture shows.

    Attributes:
        parts: The solids.
        wires: Each a path (n, 3) m, a colour and a width in pixels.
        spots: Places (3,) m to point out, each with a word.
        arrows: Paths (2, 3) m, of which the second point is the way to go.
        looks_at: (3,) the direction in which the first view should face the scene.
    """

    parts: list[Part]
    wires: list[tuple[Array, str, int]] = field(default_factory=list)
    spots: list[tuple[Array, str]] = field(default_factory=list)
    arrows: list[Array] = field(default_factory=list)
    looks_at: Array = field(default_factory=lambda: np.zeros(3))


def picture(scene: Scene) -> bytes:
    """A PNG file with two views of a scene, from opposite sides."""
    eye = unit(USUAL_VIEW * np.where(scene.looks_at * USUAL_VIEW < 0, -1, 1))
    views = [_view(scene, side) for side in (eye, -eye)]
    count = len(scene.parts)
    shown = [np.bincount(owners[owners >= 0], minlength=count) for _, owners in views]
    least = np.maximum(LABELLED_SHARE * np.max(shown, axis=0), LEAST_LABELLED)

    whole = Image.new("RGB", (2 * SIZE[0], SIZE[1]))
    for k, (image, owners) in enumerate(views):
        for index in np.flatnonzero(shown[k] >= least):
            if (part := scene.parts[index]).is_labelled:
                _draw_label(_pen(image), owners == index, part.item.label)
        whole.paste(image, (k * SIZE[0], 0))

    file = io.BytesIO()
    small = whole.reduce(OVERSAMPLING)
    small.quantize(COLOURS_IN_FILE, Image.Quantize.FASTOCTREE).save(file, "PNG")
    return file.getvalue()


def _pen(image: Image.Image) -> ImageDraw.ImageDraw:
    draw = ImageDraw.Draw(image)
    draw.font = ImageFont.load_default(FONT_SIZE)
    return draw


def _view(scene: Scene, eye: Array) -> tuple[Image.Image, Array]:
    """Without the labels of its parts, and the part that each pixel shows, or −1."""
    right = unit(np.cross([0, 0, 1], eye))
    axes = np.array([right, np.cross(eye, right), eye])
    clouds = [part.item.vertices + part.shift for part in scene.parts]
    everything = np.vstack([*clouds, *(path for path, _, _ in scene.wires)])
    project = Projection.framing(everything, axes, SIZE, FILLING)

    depths = np.full(SIZE[::-1], -np.inf)
    lights = np.zeros(SIZE[::-1])
    owners = np.full(SIZE[::-1], -1)
    for index, (part, cloud) in enumerate(zip(scene.parts, clouds, strict=True)):
        triangles = part.item.own_shape.triangles
        _rasterise(project(cloud), triangles, LIGHT, index, depths, lights, owners)

    image = _shaded(scene, lights, owners)
    draw = _pen(image)
    for path, colour, width in scene.wires:
        points = polyline.subdivided(project(path), STEP)
        shown = _is_visible(polyline.midpoints(points), depths)
        for run in polyline.chosen_pieces(points, shown):
            draw.line(run[:, :2].ravel().tolist(), colour, width)

    for path in map(project, scene.arrows):
        if _is_visible(path[:1], depths, DOT)[0]:
            _draw_arrow(draw, path[:, :2])
    for point, word in scene.spots:
        if _is_visible(project(point)[None], depths, DOT)[0]:
            _draw_spot(draw, project(point)[:2], word)
    _draw_axes(draw, axes)
    return image, owners


@kernel
def _rasterise(
    vertices: Array,
    triangles: Array,
    light: Array,
    owner: int,
    depths: Array,
    lights: Array,
    owners: Array,
) -> None:
    """Keep at each pixel the depth, the lighting and the owner of the nearest face."""
    height, width = depths.shape
    for triangle in triangles:
        ax, ay, az = vertices[triangle[0]]
        bx, by, bz = vertices[triangle[1]]
        cx, cy, cz = vertices[triangle[2]]
        # With y down, a face that looks at the eye runs clockwise.
        nx = (cy - ay) * (bz - az) - (cz - az) * (by - ay)
        ny = (cz - az) * (bx - ax) - (cx - ax) * (bz - az)
        nz = (cx - ax) * (by - ay) - (cy - ay) * (bx - ax)
        if nz <= 0:
            continue
        lit = (nx * light[0] + ny * light[1] + nz * light[2]) / np.sqrt(
            nx * nx + ny * ny + nz * nz
        )

        for y in range(
            max(int(min(ay, by, cy)), 0), min(int(max(ay, by, cy)) + 1, height)
        ):
            for x in range(
                max(int(min(ax, bx, cx)), 0), min(int(max(ax, bx, cx)) + 1, width)
            ):
                to_b = ((cx - ax) * (y - ay) - (cy - ay) * (x - ax)) / nz
                to_c = ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / nz
                depth = az + to_b * (bz - az) + to_c * (cz - az)
                if min(to_b, to_c, 1 - to_b - to_c) >= -1e-9 and depth > depths[y, x]:
                    depths[y, x] = depth
                    lights[y, x] = lit
                    owners[y, x] = owner


def _shaded(scene: Scene, lights: Array, owners: Array) -> Image.Image:
    """The lit parts on white, each with a dark outline."""
    brightness = np.where(owners < 0, 1, AMBIENT + DIFFUSE * lights.clip(0))
    is_border = (owners != np.roll(owners, 1, 0)) | (owners != np.roll(owners, 1, 1))
    brightness[is_border] = OUTLINE_SHADE
    # The last colour, which the owner −1 picks, is the background.
    colours = [*(part.colour for part in scene.parts), "white"]
    palette = np.array([ImageColor.getrgb(each) for each in colours], np.float32)
    pixels = palette[owners] * brightness[..., None].astype(np.float32)
    return Image.fromarray(np.minimum(pixels, WHITE).astype(np.uint8))


def _is_visible(points: Array, depths: Array, allowance: float = ALLOWANCE) -> Array:
    column, row = np.clip(points[:, :2].round().astype(int), 0, np.subtract(SIZE, 1)).T
    return points[:, 2] > depths[row, column] - allowance


def _draw_arrow(draw: ImageDraw.ImageDraw, path: Array) -> None:
    start, onward = path
    along = ARROW * unit(onward - start)
    aside = along[::-1] * [0.4, -0.4]
    corners = [onward + along, onward + aside, onward - aside]
    draw.polygon([tuple(each) for each in corners], style.INK)


def _draw_spot(draw: ImageDraw.ImageDraw, place: Array, word: str) -> None:
    draw.ellipse([*(place - DOT), *(place + DOT)], style.PLUS_TERMINAL, "white", 2)
    _write(draw, place - [0, DOT + FONT_SIZE * 0.7], word, style.PLUS_TERMINAL)


def _draw_label(draw: ImageDraw.ImageDraw, is_shown: Array, label: str) -> None:
    pixels = np.argwhere(is_shown)[:, ::-1]
    middle = pixels[norm(pixels - pixels.mean(axis=0)).argmin()]
    _write(draw, middle, label, style.INK)


def _write(draw: ImageDraw.ImageDraw, place: Array, text: str, colour: str) -> None:
    draw.text(
        tuple(place), text, colour, anchor="mm", stroke_width=4, stroke_fill="white"
    )


def _draw_axes(draw: ImageDraw.ImageDraw, axes: Array) -> None:
    for name, direction in zip("xyz", axes.T[:, :2] * [1, -1], strict=True):
        tip = AXES_CORNER + AXIS_LENGTH * direction
        draw.line([*AXES_CORNER, *tip], style.INK, 3)
        _write(draw, tip + FONT_SIZE * 0.6 * unit(direction), name, style.INK)
