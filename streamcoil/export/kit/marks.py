"""What is engraved on a piece: its number, and a ring round each solder joint."""

from collections.abc import Callable

import numpy as np
from manifold3d import Manifold

from streamcoil.export.job import MM
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.poses import Shape
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.walls import BACK
from streamcoil.export.strokes import LETTER_PITCH, strokes
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import closed_line, regular_polygon
from streamcoil.geometry.solids import circle, hull, mesh_of, union
from streamcoil.support.arrays import Array, dot, norm, perpendicular, unit

LETTER_HEIGHTS = tuple(each * MM for each in (10, 6, 4, 3))  # the first that fits
STROKES_PER_HEIGHT = 8
UNDERLINE = 0.75  # in heights below the middle; it tells a 6 from a 9
DEPTH = 0.4 * MM
DEPTHS_PER_WALL = 4
PEN_SIDES = 6

PLACES = 300  # at which a number is tried
ON_FACE = 0.1  # of the wall's thickness
SMOOTH_COSINE = np.cos(np.radians(25))
JOINT_RING = 4 * MM
RING_SIDES = 16


def number_lines(number: int, height: float) -> list[Array]:
    """Lines (n, 2) m about the origin that spell a number."""
    half = height * LETTER_PITCH * len(str(number)) / 2
    underline = np.array([[-half, 0], [half, 0]]) - [0, UNDERLINE * height]
    return [*strokes(str(number), np.zeros(2), height), underline]


def number_size(number: int, height: float) -> Array:
    """(2,) m, half the width and half the height that it needs, with a margin."""
    return height * np.array(
        [LETTER_PITCH * len(str(number)) / 2 + 0.2, UNDERLINE + 0.2]
    )


def engraving(
    lines: list[Array], normals: list[Array], width: float, depth: float
) -> Manifold:
    """What is cut away along lines (n, 3) m on a face with these outward normals."""
    cuts = []
    for line, outward in zip(lines, normals, strict=True):
        pens = []
        for point, normal in zip(line, outward, strict=True):
            tip = point + circle(normal, width / 2, PEN_SIDES)
            pens.append(np.vstack([tip - depth * normal, tip + depth * normal]))
        cuts += [hull(np.vstack(pens[k : k + 2])) for k in range(len(pens) - 1)]
    return union(cuts)


def stroke_width(height: float, printer: Printer) -> float:
    """In m, for letters of this height."""
    return max(height / STROKES_PER_HEIGHT, printer.skin)


def number_on_back(
    former: Former,
    piece: Manifold,
    number: int,
    room: Callable[[Array], Array],
    printer: Printer,
) -> Manifold:
    """The engraving of a piece's number, which is empty if there is no place for it.

    Args:
        former: That it is cut from.
        piece: Without a number.
        number: Its own.
        room: The distances (n,) m from points (n, 3) m to the nearest cut or socket.
        printer: Gives the finest line.
    """
    wall = former.wall
    sites = wall.nearest(_on_back(former, piece))
    own_z = former.surface.rotation[:, 2]
    ups = own_z - sites.normals * (sites.normals @ own_z)[:, None]
    for k in np.flatnonzero(norm(ups) < 1 / 2):
        ups[k] = perpendicular(sites.normals[k])
    ups = unit(ups)
    axes = np.stack([np.cross(ups, sites.normals), ups], axis=1)

    for height in LETTER_HEIGHTS if len(ups) else ():
        size = number_size(number, height)
        box = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]) * size
        probes = (sites.points[:, None] + box @ axes).reshape(-1, 3)
        near = wall.nearest(probes + wall.thickness * sites.normals.repeat(len(box), 0))
        is_good = dot(near.normals, sites.normals.repeat(len(box), 0)) > SMOOTH_COSINE
        is_good &= ~wall.offsets(probes).beside.any(axis=1)
        is_good &= room(near.points) > height / 2
        fits = is_good.reshape(-1, len(box)).all(axis=1)
        if not fits.any():
            continue

        from_middle = norm(sites.points - sites.points.mean(axis=0))
        best = np.where(fits, from_middle, np.inf).argmin()
        lines = [
            sites.points[best] + polyline.subdivided(line, height / 2) @ axes[best]
            for line in number_lines(number, height)
        ]
        on_face = [
            wall.nearest(line + wall.back * sites.normals[best]) for line in lines
        ]
        return engraving(
            [each.points for each in on_face],
            [each.normals for each in on_face],
            stroke_width(height, printer),
            min(DEPTH, former.blank.wall / DEPTHS_PER_WALL),
        )
    return Manifold()


def _on_back(former: Former, piece: Manifold) -> Array:
    """(n, 3) m, random points of a piece's back, a hair behind it."""
    shape = Shape(*mesh_of(piece))
    wall = former.wall
    large = np.argsort(-shape.areas)[: 20 * PLACES]
    random = np.random.default_rng(0)
    shares = shape.areas[large] / shape.areas[large].sum()
    chosen = random.choice(large, 3 * PLACES, p=shares)
    weights = random.dirichlet(np.ones(3), len(chosen))
    points = np.einsum("nk,nki->ni", weights, shape.vertices[shape.triangles[chosen]])

    sites = wall.nearest(points)
    is_on_back = (sites.sides == BACK) & (
        dot(sites.normals, shape.normals[chosen]) > 0.9
    )
    is_on_back &= norm(sites.points - points) < ON_FACE * wall.thickness
    return sites.points[is_on_back]


def joint_ring(former: Former, point: Array, printer: Printer) -> Manifold:
    """The engraving round a solder joint at a point (3,) m of the wire."""
    blank = former.blank
    (foot,), (normal,) = former.surface.closest(point[None])
    x_axis = perpendicular(normal)
    radius = min(JOINT_RING + blank.hole_radius, former.surface.size / 10)
    ring = radius * closed_line(regular_polygon(RING_SIDES))
    feet, normals = former.surface.closest(
        foot + ring @ np.array([x_axis, np.cross(normal, x_axis)])
    )
    # It stays above the flanks that seat the wire.
    depth = min(DEPTH, blank.lip + blank.radius / 2)
    return engraving([feet + blank.lip * normals], [normals], printer.skin, depth)
