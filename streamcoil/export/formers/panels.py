"""A boxy former as flat panels with grooves, for a router or a laser."""

from itertools import product

import numpy as np

from streamcoil.export.drawing import ARROWS_PER_SIZE, Drawing, arrows, drawing_file
from streamcoil.export.formers.blank import TARGET, Blank
from streamcoil.export.formers.dimensions import blank_for, review
from streamcoil.export.formers.parts import closed_surfaces
from streamcoil.export.formers.sides import SIDES, Panel, is_boxy, panels_of
from streamcoil.export.job import Job
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# Wire within this share of the former's size from a face lies on it, but for rounding.
ON_FACE = 1e-5


def panels_file(job: Job) -> bytes:
    """A DXF or SVG file with the chosen panels of a Target's or a Return's former."""
    surfaces = closed_surfaces(job)
    for surface in surfaces.values():
        _check_boxy(job, surface)

    blank = blank_for(job)
    panels = {}
    for prefix, surface in surfaces.items():
        review(job, blank, surface)
        for name, panel in panels_of(blank, blank.shapes[surface]).items():
            panels[prefix + name] = surface, panel, "xyz"[SIDES[name[:2]][2]]
    job.notes.append(
        f"Cut from sheet {millimetres(blank.wall + blank.groove_depth)} thick "
        "(wall plus groove depth). In mm, seen from outside; "
        "the lines are finished edges and the centres of grooves."
    )

    drawings = {}
    for name, (surface, panel, up) in job.chosen(panels).items():
        job.say(f"drawing panel {name}")
        drawings[f"{name} ({up} up)"] = _drawing(blank, surface, panel)
    return drawing_file(job.suffix, drawings, blank.groove_width)


def _check_boxy(job: Job, surface: int) -> None:
    request = job.result.spec
    layout = job.result.layout
    if is_boxy(layout.wound[surface][1]):
        return
    table = request.target if surface == TARGET else request.outer
    assert table is not None and request.target is not None
    found = repr(table.shape)
    if layout.slit and surface != TARGET:
        found += f" round a {request.target.shape!r}"
    raise InputError(
        f"part: flat panels need a box, got {found}; export .stl or .3mf instead"
    )


def _drawing(blank: Blank, surface: int, panel: Panel) -> Drawing:
    size = blank.shapes[surface].size
    on_face = []
    on_edges = []
    for path in blank.turns(surface):
        heights = panel.heights(path)
        lower_ends = np.minimum(heights[1:], heights[:-1])
        upper_ends = np.maximum(heights[1:], heights[:-1])
        is_on_face = np.maximum(-lower_ends, upper_ends) < ON_FACE * size
        is_near = upper_ends > -blank.back - blank.groove_width
        is_near &= lower_ends < blank.lip + blank.groove_width
        on_face += polyline.chosen_pieces(path, is_on_face)
        on_edges += polyline.chosen_pieces(path, is_near & ~is_on_face)

    # A groove of the next panel runs on over this one's bare edge, as a notch.
    cuts = panel.shadow(blank.grooves(surface, on_edges), blank.lip)
    cuts += panel.shadow(blank.ports, blank.lip)
    # Only a wire that passes through the wall needs a hole; a bridge does not.
    mid_wall = -blank.radius - blank.wall / 2
    cuts += panel.shadow(blank.holes, mid_wall)

    grooves = []
    for path in on_face:
        grooves += _within(panel.places(path), panel.half_size + blank.groove_width)

    lines = {
        "CUT": borders_of(panel.outline - cuts),
        "GROOVE": grooves,
        "MARKS": arrows(grooves, size / ARROWS_PER_SIZE),
    }
    return Drawing(lines)


def _within(line: Array, half_size: Array) -> list[Array]:
    """The parts of a line (n, 2) inside a centred rectangle."""
    # With a point wherever it crosses a side, each segment is wholly in or out.
    for axis, sign in product((0, 1), (-1, 1)):
        beyond = sign * line[:, axis] - half_size[axis]
        before = np.flatnonzero(beyond[1:] * beyond[:-1] < 0)
        after = before + 1
        shares = beyond[before] / (beyond[before] - beyond[after])
        crossings = line[before] + shares[:, None] * (line[after] - line[before])
        line = np.insert(line, after, crossings, axis=0)

    middles = (line[1:] + line[:-1]) / 2
    is_inside = (abs(middles) <= half_size).all(axis=1)
    return polyline.chosen_pieces(line, is_inside)
