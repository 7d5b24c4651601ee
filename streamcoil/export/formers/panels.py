"""A boxy former as flat panels with grooves, for a router or a laser."""

import numpy as np
from manifold3d import Manifold

from streamcoil.export.drawing import (
    ARROWS_PER_SIZE,
    Drawing,
    arrows,
    clipped,
    drawing_file,
)
from streamcoil.export.formers.blank import TARGET, Blank
from streamcoil.export.formers.dimensions import blank_for, review
from streamcoil.export.formers.parts import closed_surfaces
from streamcoil.export.formers.sides import SIDES, Panel, is_boxy, panels_of
from streamcoil.export.job import Job
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.geometry.rounding import RoundedBox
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
        review_edges(job, blank, surface)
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
        drawings[f"{name} ({up} up)"] = panel_drawing(blank, surface, panel)
    return drawing_file(job.suffix, drawings, blank.groove_width)


def review_edges(job: Job, blank: Blank, surface: int) -> None:
    """Say how to finish the edges of a box that the design has rounded."""
    shape = blank.shapes[surface]
    if not isinstance(shape, RoundedBox):
        return
    radius = shape.radius + blank.lip
    job.notes.append(
        f"Round the edges of the finished box to a radius of {millimetres(radius)}, "
        "and carry the grooves on over them."
    )
    # The middle of a rounded edge lies (1 − 1/√2) radii under both faces.
    if radius * (1 - np.sqrt(1 / 2)) > blank.wall:
        job.warnings.append(
            "That would cut through the panels, so glue a batten into each edge first."
        )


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


def panel_drawing(
    blank: Blank, surface: int, panel: Panel, more_holes: Manifold | None = None
) -> Drawing:
    """The edges, holes and grooves of one side."""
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
    if more_holes is not None:
        cuts += panel.shadow(more_holes, mid_wall)

    grooves = []
    reach = panel.half_size + blank.groove_width
    for path in on_face:
        grooves += clipped(panel.places(path), -reach, reach)

    lines = {
        "CUT": borders_of(panel.outline - cuts),
        "GROOVE": grooves,
        "MARKS": arrows(grooves, size / ARROWS_PER_SIZE),
    }
    return Drawing(lines)
