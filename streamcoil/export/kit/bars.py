"""Spacers and posts as pieces to print, or as lengths of rod to cut."""

from functools import partial
from itertools import pairwise

import numpy as np
from manifold3d import Manifold

from streamcoil.export.job import MM
from streamcoil.export.kit.catalogue import Catalogue, Item
from streamcoil.export.kit.cuts import HAIRLINE
from streamcoil.export.kit.dowels import DIAMETERS, LENGTH_IN_DIAMETERS, Dowel
from streamcoil.export.kit.marks import (
    DEPTH,
    LETTER_HEIGHTS,
    engraving,
    number_lines,
    number_size,
    stroke_width,
)
from streamcoil.export.kit.poses import Shape
from streamcoil.export.kit.printer import Printer, dimensions
from streamcoil.export.kit.spacers import Spacer
from streamcoil.export.kit.supports import WIDTHS_PER_PIN
from streamcoil.geometry.solids import hull, mesh_of, union
from streamcoil.support.arrays import Array

MOST_SECTIONS = 2  # a longer bar is cut from stock
ALIKE = 0.01 * MM
# A post's eye for a cable tie, in its width: its size, and how far from the top.
EYE = (0.45, 0.25)
EYE_FROM_TOP = 0.45


def is_stock(spacer: Spacer, printer: Printer) -> bool:
    """Whether it is too long to print."""
    return _sections(spacer, printer) > MOST_SECTIONS


def bar_items(spacer: Spacer, catalogue: Catalogue) -> tuple[list[Item], list[Dowel]]:
    """The sections of a bar, and the dowels between them."""
    printer = catalogue.printer
    if is_stock(spacer, printer):
        return [Item("rod", Shape(*mesh_of(spacer.solid)))], []

    bottom, top = spacer.corners
    count = _sections(spacer, printer)
    heights = np.linspace(bottom[:, 2].mean(), top[:, 2].mean(), count + 1)[1:-1]
    faces = [bottom, *(bottom * [1, 1, 0] + [0, 0, z] for z in heights), top]

    origin, axis = spacer.place[:3, 3], spacer.place[:3, 2]
    thick = max((d for d in DIAMETERS if d * WIDTHS_PER_PIN <= spacer.width), default=0)
    dowels = [
        Dowel(origin + z * axis, axis, thick, LENGTH_IN_DIAMETERS * thick)
        for z in (heights if thick else ())
    ]
    pins = [pin for pin, _ in spacer.pins] + dowels
    sockets = union(pin.socket(printer.play) for pin in pins)
    cuts = sockets.transform(np.linalg.inv(spacer.place)[:3]) + _eye(spacer)

    items = []
    for k, ends in enumerate(pairwise(faces)):
        corners = np.array(ends) + HAIRLINE * np.array([[[0, 0, 1]], [[0, 0, -1]]])
        solid = hull(corners.reshape(-1, 3)) - cuts
        kind = "spacer" if len(spacer.ends) == 2 else "post"
        name = f"{kind}, {dimensions((spacer.width, spacer.width, spacer.length))}"
        name += f", section {k + 1} of {count}" if count > 1 else ""
        sizes = np.r_[corners.ravel(), _pin_places(spacer).ravel()]
        key = name, *np.round(sizes / ALIKE).tolist()
        mark = partial(_number, corners, printer)
        items.append(catalogue.add(name, solid, mark, spacer.place, key))
    return items, dowels


def _sections(spacer: Spacer, printer: Printer) -> int:
    longest = printer.space[:2].max() - spacer.width
    return int(np.ceil(np.ptp(spacer.corners[..., 2]) / max(longest, spacer.width)))


def _pin_places(spacer: Spacer) -> Array:
    """(k, 5) m, each pin's centre in the bar's own frame, and its size."""
    origin, axes = spacer.place[:3, 3], spacer.place[:3, :3]
    return np.array(
        [
            [*(pin.centre - origin) @ axes, pin.diameter, pin.length]
            for pin, _ in spacer.pins
        ]
    )


def _eye(spacer: Spacer) -> Manifold:
    if len(spacer.ends) == 2:
        return Manifold()
    width = spacer.width
    eye = Manifold.cube((EYE[1] * width, 2 * width, EYE[0] * width), center=True)
    return eye.translate((0, 0, spacer.corners[1, 0, 2] - EYE_FROM_TOP * width))


def _number(corners: Array, printer: Printer, number: int) -> Manifold:
    """On a side of a bar with these corners (2, 4, 3) m, or on top of a washer."""
    width = np.ptp(corners[..., 0])
    low, high = corners[0, :, 2].max(), corners[1, :, 2].min()
    x_axis, y_axis, z_axis = np.eye(3)
    if high - low > width:
        middle = np.array([width / 2, 0, (low + high) / 2])
        room = np.array([high - low, width]) / 2
        axes = np.array([z_axis, -y_axis, x_axis])
    else:  # beside its pin
        middle = np.array([0, width / 3, corners[1, :, 2].mean()])
        room = np.array([width / 2, width / 4])
        axes = np.array([x_axis, y_axis, z_axis])

    for height in LETTER_HEIGHTS:
        if (number_size(number, height) <= room).all():
            lines = [middle + line @ axes[:2] for line in number_lines(number, height)]
            normals = [np.tile(axes[2], (len(line), 1)) for line in lines]
            depth = min(DEPTH, (high - low) / 3)
            return engraving(lines, normals, stroke_width(height, printer), depth)
    return Manifold()
