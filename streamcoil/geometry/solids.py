"""Plain solids, and combining them. Lengths are in m.

A solid is a `Manifold`, for which a + b is the union, a − b is what remains of a, and
a ^ b is what the two have in common.
"""

from collections.abc import Iterable

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

from streamcoil.geometry.polygons import regular_polygon
from streamcoil.geometry.ports import Port, RectangularPort
from streamcoil.support.arrays import Array, perpendicular, sphere_points, unit

# A loose bit with less than this share of a solid's volume is a leftover of cutting.
CRUMB = 1e-4

# A rod is within 0.5 % of round. A port is wider, so it has more sides.
ROD_SIDES = 32
PORT_SIDES = 96
PORT_END_POINTS = 400  # on the ball in which a port begins


def solid_of(vertices: Array, triangles: Array) -> Manifold:
    """The solid within vertices (n, 3) and outward-facing triangles (m, 3)."""
    mesh = Mesh64(
        np.array(vertices, np.float64, order="C"),
        np.array(triangles, np.uint64, order="C"),
    )
    return Manifold(mesh)


def mesh_of(solid: Manifold) -> tuple[Array, Array]:
    """A solid's vertices (n, 3) and triangles (m, 3)."""
    mesh = solid.to_mesh64()
    vertices = np.array(mesh.vert_properties[:, :3])
    triangles = np.array(mesh.tri_verts, np.int64)
    return vertices, triangles


def hull(points: Array) -> Manifold:
    """The smallest convex solid that holds points (n, 3)."""
    return Manifold.hull_points(np.array(points, np.float64, order="C"))


def union(solids: Iterable[Manifold]) -> Manifold:
    """All the solids as one, which is empty if there are none."""
    return Manifold.batch_boolean(list(solids), OpType.Add)


def bodies_of(solid: Manifold) -> list[Manifold]:
    """The separate parts of a solid, without its tiny loose bits."""
    least = CRUMB * solid.volume()
    return [bit for bit in solid.decompose() if bit.volume() > least]


def without_crumbs(solid: Manifold) -> Manifold:
    """The solid without its tiny loose bits."""
    return union(bodies_of(solid))


def circle(axis: Array, radius: float, sides: int) -> Array:
    """(sides, 3) points round the origin, at right angles to `axis` (3,)."""
    x_axis = perpendicular(axis)
    y_axis = np.cross(unit(axis), x_axis)
    return radius * regular_polygon(sides) @ np.array([x_axis, y_axis])


def rod(start: Array, end: Array, radius: float) -> Manifold:
    """A cylinder between two points (3,)."""
    ring = circle(end - start, radius, ROD_SIDES)
    return hull(np.vstack([start + ring, end + ring]))


def opening(port: Port, length: float) -> Manifold:
    """All that a port keeps free, up to `length` along its ray."""
    if isinstance(port, RectangularPort):
        corners = port.position + port.outline(4)
        return hull(np.vstack([corners, corners + length * port.direction]))

    # The polygon's sides touch the port's circle, so that no material is left in it.
    corner_radius = port.radius / np.cos(np.pi / PORT_SIDES)
    near_ring = circle(port.direction, corner_radius, PORT_SIDES)
    far_ring = near_ring + length * port.direction
    ball = port.radius * sphere_points(PORT_END_POINTS)
    return hull(port.position + np.vstack([ball, near_ring, far_ring]))


def in_frame(solid: Manifold, origin: Array, axes: Array) -> Manifold:
    """The solid in coordinates from `origin` (3,), along the rows of `axes` (3, 3)."""
    return solid.transform(np.column_stack([axes, -axes @ origin]))
