"""The flat sides of a former whose faces all meet at right angles, with butt joints.

The z panels cover the edges of all the others, and the y panels those of the x panels.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from manifold3d import CrossSection, JoinType, Manifold

from streamcoil.export.formers.blank import Blank
from streamcoil.geometry.offsets import grown
from streamcoil.geometry.rounding import unrounded
from streamcoil.geometry.solids import hull, in_frame, union
from streamcoil.geometry.surfaces import Polyhedron, Surface
from streamcoil.geometry.triangles import area_vectors, components, edges_of
from streamcoil.support.arrays import Array, unit

# By name, the axis of each panel's outward normal, its sign, and the axis drawn upward.
SIDES = {
    "+x": (0, 1, 2),
    "-x": (0, -1, 2),
    "+y": (1, 1, 2),
    "-y": (1, -1, 2),
    "+z": (2, 1, 1),
    "-z": (2, -1, 1),
}
SQUARE_COSINE = 1 - 1e-6  # of a face's normal and its axis
# Cuts are taken over this many times a panel's size, so that they cross its edges.
OVERSIZE = 1.1
# Details below this share of a panel's thickness are rounding errors of the cutting.
NOISE = 1e-2


@dataclass(frozen=True, eq=False)
class Panel:
    """One side of the former. Lengths are in m.

    Attributes:
        origin: (3,) the middle of the side, on the winding surface.
        axes: (3, 3) as rows: the drawing's x and y, and the outward normal.
        outline: In the drawing.
        back: The depth of its inner face.
        rank: It covers the edges of panels with a lower one.
    """

    origin: Array
    axes: Array
    outline: CrossSection
    back: float
    rank: int

    @property
    def half_size(self) -> Array:
        """(2,) along x and y, of a rectangle round the origin that holds it."""
        return abs(np.reshape(self.outline.bounds(), (2, 2))).max(axis=0)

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

    def solid(self, lip: float) -> Manifold:
        """The whole panel, up to the height `lip`, where it stands in the coil."""
        slab = self.outline.extrude(self.back + lip).translate((0, 0, -self.back))
        return slab.transform(np.column_stack([self.axes.T, self.origin]))


def is_boxy(shape: Surface) -> bool:
    """Whether all its faces are flat, and at right angles to its own axes."""
    shape = unrounded(shape)
    if not isinstance(shape, Polyhedron):
        return False
    normals = unit(area_vectors(shape.vertices, shape.triangles))
    return bool(abs(normals).max(axis=1).min() > SQUARE_COSINE)


def panels_of(blank: Blank, shape: Surface) -> dict[str, Panel]:
    """Those of a boxy shape, by name. Of two that face one way, the outer is first."""
    shape = unrounded(shape)
    faces = dict(_faces(shape, blank.back))
    body = grown(shape, blank.lip, blank.sag)
    thickness = blank.back + blank.lip

    panels: dict[str, Panel] = {}
    for name in sorted(faces, key=lambda name: -faces[name].rank):
        face = faces[name]
        higher = [each for each in panels.values() if each.rank > face.rank]
        left = body - union(each.solid(blank.lip) for each in higher)
        section = in_frame(left, face.origin, face.axes).slice(-blank.back / 2)
        outline = section ^ face.outline.offset(blank.back, JoinType.Miter)
        for change in (-NOISE * thickness, NOISE * thickness):
            outline = outline.offset(change, JoinType.Miter)
        panels[name] = replace(face, outline=outline.simplify(NOISE * thickness))
    return {name: panels[name] for name in faces}


def _faces(shape: Surface, back: float) -> Iterator[tuple[str, Panel]]:
    """Panels of just the size of each flat face, with their names."""
    vertices, triangles = shape.local_triangulation
    normals = unit(area_vectors(vertices, triangles))
    for side, (axis, sign, up_axis) in SIDES.items():
        normal = sign * np.eye(3)[axis]
        up = np.eye(3)[up_axis]
        axes = np.array([np.cross(up, normal), up, normal])  # in the shape's own frame

        facing = triangles[normals @ normal > SQUARE_COSINE]
        labels = components(edges_of(facing)[0], len(vertices))[facing[:, 0]]
        faces = [vertices[facing[labels == label]] for label in np.unique(labels)]
        faces.sort(key=lambda corners: -corners[0, 0] @ normal)
        for number, corners in enumerate(faces):
            origin = (corners.min(axis=(0, 1)) + corners.max(axis=(0, 1))) / 2
            outline = CrossSection(list((corners - origin) @ axes[:2].T))
            panel = Panel(
                shape.to_world(origin), axes @ shape.rotation.T, outline, back, axis
            )
            name = f"{side} inner {number}" if number else side
            yield name, panel
