"""Design the gallery's coils, print their figures and redraw their pictures.

python benchmarks/gallery.py [NAME ...]
"""

import contextlib
import io
import runpy
import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import print_headings, print_row
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

import streamcoil
from streamcoil.support.formatting import fraction, with_unit
from streamcoil.view.style import INK, PART_COLOURS

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
PICTURES = ROOT / "docs/images/gallery"

CAPTIONS = {
    "edm-room": "Neutron EDM room",
    "double-cos-theta": "Double cos-theta",
    "guide-taper": "Spin-transport taper",
    "nulling-set": "Nulling set",
    "cell-board": "Vapour-cell boards",
    "shield-insert": "Shield insert",
    "low-field-gradients": "Low-field MRI",
    "head-gradient": "Head gradient",
    "zeeman_slower": "Zeeman slower",
    "trim_from_map": "Trim winding",
}
HEADINGS = ["Coil", "Current", "Error", "As built", "Leakage", "Wire", "R", "L"]

# In pixels. The overview shows the middle of each sketch, without its legend.
MIDDLE = (135, 10, 815, 750)
TILE = (300, 326)
BLANKED = [(0, 0, 46, 24), (280, 304, 300, 326)]  # the ends of a legend and a scale bar
CAPTION_HEIGHT = 40
CAPTION_SIZE = 22
TILES_ACROSS = 5

PANEL_INCHES = 2.6
PANELS_ACROSS = 4


def designed(name):
    """The coils of one job by their names, each saved in a folder of that name."""
    if name == "trim_from_map":
        runpy.run_path(str(EXAMPLES / f"{name}.py"))["main"]()
        return {each: streamcoil.load(each) for each in ("sphere", "trim")}

    if name == "zeeman_slower":
        with contextlib.redirect_stdout(io.StringIO()):
            made = runpy.run_path(str(EXAMPLES / f"{name}.py"))["main"]()
    else:
        made = streamcoil.design(EXAMPLES / f"{name}.toml")

    coils = dict(made) if isinstance(made, streamcoil.CoilSet) else {name: made}
    for key, coil in coils.items():
        coil.save(key)
    return coils


def cells(report):
    """One row of the table, after the coil's name."""
    error = report.get("weighted_error", report["field_error"])
    leakage = report["leakage"]
    return [
        with_unit(report["current_A"], "A"),
        fraction(error),
        fraction(report["as_built_error"]),
        fraction(leakage) if leakage else "",
        f"{report['wire_length_m']:.3g} m",
        with_unit(report["resistance_ohm"], "Ω"),
        with_unit(report["inductance_H"], "H"),
    ]


def patterns(coils):
    """Each coil's first surface: a plane from above, or a tube unrolled."""
    across = min(len(coils), PANELS_ACROSS)
    down = -(-len(coils) // across)
    figure = Figure((PANEL_INCHES * across, PANEL_INCHES * down), layout="constrained")
    for index, (name, coil) in enumerate(coils.items()):
        axes = figure.add_subplot(down, across, index + 1, title=name)
        axes.set(xticks=[], yticks=[])
        for stretch in coil.wire.stretches():
            if stretch.surface == 0:
                places = _laid_flat(stretch.points, coil.spec.surfaces[0].shape)
                axes.plot(*places, color=PART_COLOURS[stretch.part], linewidth=0.8)
    file = io.BytesIO()
    figure.savefig(file, format="png")
    return Image.open(file)


def _laid_flat(points, shape):
    x, y, z = points.T
    if shape == "plane":
        return x, y
    angle = np.arctan2(y, x)
    angle[1:][abs(np.diff(angle)) > np.pi] = np.nan  # where it leaves the drawing
    return angle, z


def save(image, name):
    """With a palette, which keeps the file small."""
    small = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    small.save(PICTURES / f"{name}.png", optimize=True)


def overview(sketches):
    """All the jobs in one picture."""
    width, height = TILE[0], TILE[1] + CAPTION_HEIGHT
    rows = -(-len(sketches) // TILES_ACROSS)
    image = Image.new("RGB", (TILES_ACROSS * width, rows * height), "white")
    draw = ImageDraw.Draw(image)
    draw.font = ImageFont.load_default(CAPTION_SIZE)
    for index, (name, sketch) in enumerate(sketches.items()):
        row, column = divmod(index, TILES_ACROSS)
        left, top = column * width, row * height
        tile = sketch.crop(MIDDLE).resize(TILE, Image.LANCZOS)
        for corner in BLANKED:
            tile.paste("white", corner)
        image.paste(tile, (left, top))
        draw.text((left + width / 2, top + TILE[1]), CAPTIONS[name], INK, anchor="ma")
    return image


def main(*names):
    """The overview is redrawn only if no job is named."""
    sketches = {}
    for name in names or CAPTIONS:
        print(f"\n{name}")
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            coils = designed(name)
            last = Path(list(coils)[-1], "winding.png")
            sketches[name] = Image.open(last).convert("RGB")

        is_set = len(coils) > 1 and name != "trim_from_map"
        save(patterns(coils) if is_set else sketches[name], name)
        print_headings(HEADINGS)
        for key, coil in coils.items():
            print_row([key, *cells(coil.report)])
    if not names:
        save(overview(sketches), "overview")


if __name__ == "__main__":
    main(*sys.argv[1:])
