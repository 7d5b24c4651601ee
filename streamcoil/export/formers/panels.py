"""A box former as six flat panels with butt joints, for a router or a laser.

The z panels cover the edges of all the others, and the y panels those of the x panels.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from manifold3d import CrossSection, Manifold

from streamcoil import spec
from streamcoil.export.drawing import ARROWS_PER_SIZE, Drawing, arrows, drawing_file
from streamcoil.export.formers.blank import TARGET, Blank
from streamcoil.export.formers.dimensions import blank_for, review
from streamcoil.export.formers.parts import closed_surface
from streamcoil.export.job import Job
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.geometry.solids import hull, in_frame
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# By name, the axis of each panel's outward normal, its sign, and the axis drawn upward.
SIDES = {
    "+x": (0, 1, 2),
    "-x": (0, -1, 2),
    "+y": (1, 1, 2),
    "-y": (1, -1, 2),
    "+z": (2, 1, 1),
    "-z": (2, -1, 1),
}
# Wire within this share of the box's size from a face lies on it, but for rounding.
ON_FACE = 1e-6
# Cuts are taken over this many times a panel's size, so that they cross its edges.
OVERSIZE = 1.1


@dataclass(frozen=True, eq=False)
class _Panel:
    """One side of the box. Lengths are in m."""

    origin: Array  # (3,) the middle of the side, on the winding surface
    axes: Array  # (3, 3) as rows: the drawing's x and y, and the outward normal
    half_size: Array  # (2,) along x and y
    back: float  # the depth of its inner face

    def heights(self, points: Array) -> Array:
        """(n,) of points (n, 3) above the winding surface."""
        return (points - self.origin) @ self.axes[2]

    def places(self, points: Array) -> Array:
        """(n, 2) of points (n, 3) in the drawing."""
        return (points - self.origin) @ self.axes[:2].T

    def shadow(self, cutter: Manifold, top: float) -> CrossSection:
        """What a solid takes from the panel below the height `top`, seen face on."""
        x, y = OVERSIZE * self.half_size
        corners = product((-x, x), (-y, y), (-self.back, top))
        block = hull(np.array(list(corners)))
        return (in_frame(cutter, self.origin, self.axes) ^ block).project()


def panels_file(job: Job) -> bytes:
    """A DXF or SVG file with the chosen panels of the Target's or the Return's box."""
    surface = closed_surface(job)
    request = job.result.spec
    box = request.target if surface == TARGET else request.outer
    if not isinstance(box, spec.Box):
        raise InputError(
            f"part: flat panels need a box, got {box and box.shape!r}; "
            "export .stl or .3mf instead"
        )

    blank = blank_for(job)
    review(job, blank, surface)
    job.notes.append(
        f"Cut from sheet {millimetres(blank.wall + blank.groove_depth)} thick "
        "(wall plus groove depth). In mm, seen from outside; "
        "the lines are finished edges and the centres of grooves."
    )

    drawings = {}
    for name, (axis, sign, up_axis) in job.chosen(SIDES).items():
        job.say(f"drawing panel {name}")
        panel = _panel(blank, surface, box, axis, sign, up_axis)
        drawings[f"{name} ({'xyz'[up_axis]} up)"] = _drawing(blank, surface, panel)
    return drawing_file(job.suffix, drawings, blank.groove_width)


def _panel(
    blank: Blank, surface: int, box: spec.Box, axis: int, sign: int, up_axis: int
) -> _Panel:
    normal = sign * np.eye(3)[axis]
    up = np.eye(3)[up_axis]
    axes = np.array([np.cross(up, normal), up, normal])  # in the box's own frame

    # A panel ends at the inner face of a panel that covers it, else at the outer face.
    half_box = np.array(box.size) / 2
    is_covered = np.arange(3) > axis
    extents = half_box + np.where(is_covered, -blank.back, blank.lip)

    shape = blank.shapes[surface]
    return _Panel(
        origin=shape.to_world(normal * half_box),
        axes=axes @ shape.rotation.T,
        half_size=abs(axes[:2]) @ extents,
        back=blank.back,
    )


def _drawing(blank: Blank, surface: int, panel: _Panel) -> Drawing:
    size = blank.shapes[surface].size
    on_face = []
    on_edges = []
    for path in blank.turns(surface):
        heights = panel.heights(path)
        lower_ends = np.minimum(heights[1:], heights[:-1])
        upper_ends = np.maximum(heights[1:], heights[:-1])
        is_on_face = lower_ends > -ON_FACE * size
        is_near = upper_ends > -blank.back - blank.groove_width
        on_face += polyline.chosen_pieces(path, is_on_face)
        on_edges += polyline.chosen_pieces(path, is_near & ~is_on_face)

    # A groove of the next panel runs on over this one's bare edge, as a notch.
    cuts = panel.shadow(blank.grooves(surface, on_edges), blank.lip)
    cuts += panel.shadow(blank.ports, blank.lip)
    # Only a wire that passes through the wall needs a hole; a bridge does not.
    mid_wall = -blank.radius - blank.wall / 2
    cuts += panel.shadow(blank.holes, mid_wall)
    rectangle = CrossSection.square(tuple(2 * panel.half_size), center=True)

    grooves = []
    for path in on_face:
        grooves += _within(panel.places(path), panel.half_size + blank.groove_width)

    lines = {
        "CUT": borders_of(rectangle - cuts),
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
