"""Paper templates: stick one on a surface that unrolls, and lay the wire on it."""

import numpy as np

from streamcoil.export.drawing import ARROWS_PER_SIZE, Drawing, arrows, drawing_file
from streamcoil.export.flat import (
    Flat,
    creases,
    flat_of,
    open_surfaces,
    outline,
    with_best_seam,
)
from streamcoil.export.job import Job
from streamcoil.export.pages import tiled_pdf
from streamcoil.export.stretches import START, exit_names
from streamcoil.geometry.polygons import borders_of, closed_line, regular_polygon
from streamcoil.model.wire import NO_SURFACE, Stretch
from streamcoil.support.arrays import Array

# A ring's seam keeps this many wire diameters from the ends of the stretches, so that
# it does not cut the circles that mark them.
SEAM_CLEARANCE = 3
RING_SIDES = 12  # enough for so small a ring to look round
LABEL_DISTANCE = 2  # from a ring to its name, in arrow lengths


def template_file(job: Job) -> bytes:
    """A DXF, SVG or PDF file with the template of each chosen surface."""
    stretches = job.result.wire.stretches()
    surfaces = job.chosen(open_surfaces(job))
    drawings: dict[str, Drawing] = {}
    for name, surface in surfaces.items():
        drawings |= _templates(job, stretches, name, surface)
    job.notes.append(
        "In mm at true scale, seen from the side that is wound. "
        "Arrows show the current."
    )
    if job.suffix == ".pdf":
        return tiled_pdf(job, drawings, job.conductor.width)
    return drawing_file(job.suffix, drawings, job.conductor.width)


def _templates(
    job: Job, stretches: list[Stretch], name: str, surface: int
) -> dict[str, Drawing]:
    """One surface's drawing by its name, or one for each of its layers."""
    own = [stretch for stretch in stretches if stretch.surface == surface]
    paths = [stretch.points for stretch in own]
    clearance = SEAM_CLEARANCE * job.conductor.width
    flat = with_best_seam(flat_of(job.result.layout, surface), paths, clearance)
    job.notes.append(f"On surface {surface + 1}, {flat}.")

    lowest = _lowest_layer(job, stretches, surface, flat)
    layers = job.result.wire.layers_on(surface)
    if layers <= 1:
        return {name: lowest}

    job.notes.append("Upper layers are drawn at their places on the surface itself.")
    drawings = {f"{name}, layer 1": lowest}
    for layer in range(1, layers):
        in_layer = [stretch for stretch in own if stretch.layer == layer]
        turns = _lines_of("surface", in_layer, flat)
        marks = arrows(turns, flat.shape.size / ARROWS_PER_SIZE)
        lines = {"CUT": lowest.lines["CUT"], "TURNS": turns, "MARKS": marks}
        drawings[f"{name}, layer {layer + 1}"] = Drawing(lines)
    return drawings


def _lowest_layer(
    job: Job, stretches: list[Stretch], surface: int, flat: Flat
) -> Drawing:
    """With the bridges, and the places where the wire leaves."""
    layout = job.result.layout
    shape = layout.surfaces[surface]
    diameter = job.conductor.width
    own = [each for each in stretches if each.surface == surface and not each.layer]

    turns = _lines_of("surface", own, flat)
    bridges = _lines_of("bridge", own, flat)
    crossings = len(turns) + len(bridges) - len(own)
    if crossings:
        job.notes.append(f"The wire crosses that seam {crossings} times.")

    arrow_length = shape.size / ARROWS_PER_SIZE
    marks = arrows(turns, arrow_length)
    ring = diameter * closed_line(regular_polygon(RING_SIDES))
    labels = []
    for name, tip, neighbour in _exits(stretches, surface, flat):
        marks.append(tip + ring)
        inward = neighbour - tip
        shift = LABEL_DISTANCE * arrow_length * inward / np.linalg.norm(inward)
        labels.append((name, tip + shift))

    folds = [line for edge in creases(flat) for line in flat.cut_at_seam(edge)]
    if folds:
        job.notes.append("Fold it along the thin black lines.")

    lines = {
        "CUT": borders_of(outline(flat, layout)),
        "TURNS": turns,
        "BRIDGES": bridges,
        "MARKS": marks + folds,
    }
    return Drawing(lines, labels)


def _lines_of(part: str, stretches: list[Stretch], flat: Flat) -> list[Array]:
    """The lines (n, 2) that the stretches of one part make on the paper."""
    lines = []
    for stretch in stretches:
        if stretch.part == part:
            lines += flat.cut_at_seam(stretch.points)
    return lines


def _exits(
    stretches: list[Stretch], surface: int, flat: Flat
) -> list[tuple[str, Array, Array]]:
    """Where the wire leaves a surface: the name, the place (2,) and the next point."""
    carried = [stretch.surface != NO_SURFACE for stretch in stretches]
    exits = []
    for (index, end), name in exit_names(carried).items():
        stretch = stretches[index]
        if stretch.surface == surface:
            outermost = [0, 1] if end == START else [-1, -2]
            tip, neighbour = flat.flattened(stretch.points[outermost])
            exits.append((name, tip, neighbour))
    return exits
