"""Cutting a former again and again, until its pieces fit the bed."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from manifold3d import Manifold

from streamcoil.export.kit.cuts import Cut
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.planes import ranked_planes
from streamcoil.export.kit.poses import best_pose
from streamcoil.export.kit.printer import Printer, dimensions
from streamcoil.geometry.polygons import borders_of
from streamcoil.geometry.solids import bodies_of, in_frame, mesh_of
from streamcoil.support.arrays import Array, norm, perpendicular
from streamcoil.support.errors import InputError

MOST_PIECES = 200  # of one former
MOST_CUTS_DEEP = 16
# A piece is cut again if the bed makes it need this many times the supports that its
# shape does, and more than this area in m².
MOST_SUPPORT = 3
WORTH_A_CUT = 50e-4
POINTS = 1500  # on which the cuts of a group are compared
CLOSING_STEPS = 12  # at which each half is tried on its way over what it encloses


def plan_cuts(
    former: Former, solid: Manifold, contents: Array, printer: Printer
) -> tuple[Cut | None, bool]:
    """The first cut of a former, with all that follow.

    Args:
        former: A printed one.
        solid: Its body, with all that stands out of it.
        contents: (n, 3) m, points of what a closed former has to be closed round.
        printer: Gives the bed.

    Returns:
        The cut, or None if it needs none; and whether its two halves can close.
    """
    _check_count(former, printer)
    planner = _Planner(former, printer)
    if not former.surface.closed:
        return planner.plan(solid, 0), True

    def closes(normal: Array, offset: float) -> bool:
        shares = np.linspace(0, 1, CLOSING_STEPS)[:, None, None]
        passed = contents - shares * np.outer(contents @ normal - offset, normal)
        depths = -former.surface.signed_distance(passed.reshape(-1, 3))
        return bool(depths.min() > former.wall.back)

    # A closed former is always cut, or nothing could be put into it or taken out.
    cut = planner.cut(solid, 0, closes if len(contents) else None)
    return cut, not len(contents) or closes(cut.normal, cut.offset)


def _check_count(former: Former, printer: Printer) -> None:
    _, width, length = np.sort(printer.space)
    if former.surface.area > MOST_PIECES / 2 * width * length:
        raise _too_many(former, printer)


def _too_many(former: Former, printer: Printer) -> InputError:
    return InputError(
        f"bed: {former.name} would take too many pieces on a bed of "
        f"{dimensions(printer.bed)}, as the limit is about {MOST_PIECES}; use a larger "
        "bed or, for a tube, its template"
    )


@dataclass(frozen=True, eq=False)
class _Planner:
    former: Former
    printer: Printer

    def plan(self, solid: Manifold, depth: int) -> Cut | None:
        if all(map(self._prints_well, bodies_of(solid))):
            return None
        if depth > MOST_CUTS_DEEP:
            raise _too_many(self.former, self.printer)
        return self.cut(solid, depth)

    def _prints_well(self, body: Manifold) -> bool:
        """Whether it fits the bed, and not only with needless supports."""
        pose = best_pose(body, self.printer.space)
        if pose is None or pose.unsupported < WORTH_A_CUT:
            return pose is not None
        freely = best_pose(body, np.full(3, np.inf))
        return freely is None or pose.unsupported < MOST_SUPPORT * freely.unsupported

    def cut(
        self,
        solid: Manifold,
        depth: int,
        is_allowed: Callable[[Array, float], bool] | None = None,
    ) -> Cut:
        planes = ranked_planes(
            self.former.surface, _scattered(solid), self.printer.space
        )
        allowed = (each for each in planes if not is_allowed or is_allowed(*each))
        normal, offset = next(allowed, planes[0])

        above, below = solid.split_by_plane(normal, offset)
        onward = (self.plan(side, depth + 1) for side in (below, above))
        return Cut(normal, offset, _faces(solid, normal, offset), *onward)


def _scattered(solid: Manifold) -> Array:
    """(n, 3) m, random points on a solid and its farthest ones in 26 directions."""
    vertices, triangles = mesh_of(solid)
    corners = vertices[triangles]
    areas = norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    random = np.random.default_rng(0)
    chosen = random.choice(len(areas), POINTS, p=areas / areas.sum())
    weights = random.dirichlet(np.ones(3), POINTS)
    directions = np.array(list(product((-1, 0, 1), repeat=3)))
    farthest = vertices[(vertices @ directions.T).argmax(axis=0)]
    return np.vstack([np.einsum("nk,nki->ni", weights, corners[chosen]), farthest])


def _faces(solid: Manifold, normal: Array, offset: float) -> list[Array]:
    x_axis = perpendicular(normal)
    axes = np.array([x_axis, np.cross(normal, x_axis), normal])
    section = in_frame(solid, offset * normal, axes).slice(0)
    borders = [borders_of(face)[0] for face in section.decompose()]
    return [offset * normal + border @ axes[:2] for border in borders]
