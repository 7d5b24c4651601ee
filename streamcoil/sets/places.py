"""Where the coils of a set stand: apart from each other, with one way out for leads."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from streamcoil.geometry.approach import (
    EITHER_SIDE,
    closer,
    closest_approach,
    surely_apart,
)
from streamcoil.geometry.company import APART, Company, Exit
from streamcoil.geometry.layout import CoilKind, Layout
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.conductor import Conductor
from streamcoil.spec import Spec
from streamcoil.support.arrays import Array, norm, perpendicular, unit
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place
from streamcoil.winding.lead import LENGTH_PER_SIZE, SHARE_TO_WALL
from streamcoil.winding.rim_runs import nearest_on_rim

# Ways out of closed coils, in order of preference. They avoid the axes and diagonals,
# where the poles of simple fields lie.
WAYS_OUT = unit(np.array([[2, 5, 3], [-2, 5, -3], [5, -3, 2], [-5, -2, 3], [3, 2, -5]]))
WAY_POINTS = 400
CLEAR_OF_PORTS = 0.2  # of the size
# Leads through closed coils are this many diameters apart, and at least this share of
# the size, which is more than a step of the wire.
LANE_IN_DIAMETERS = 8
LEAST_LANE = 0.03
# Until a wire is chosen, it is taken to be this share of the size. It is seldom more.
USUAL_DIAMETER = 0.005


def companies(
    specs: Mapping[str, Spec], layouts: Mapping[str, Layout]
) -> dict[str, Company]:
    """What each wound coil sees of the others, before any has a wire.

    Raises:
        InputError: If the surfaces of two coils leave no room for their wire.
    """
    if not layouts:
        return {}
    for one, other in combinations(layouts, 2):
        _check_apart({name: (specs[name], layouts[name]) for name in (one, other)})

    diameter = max(
        specs[name].winding.wire_diameter or USUAL_DIAMETER * layout.size
        for name, layout in layouts.items()
    )
    common = exit_of(list(layouts.values()), diameter)
    found = {}
    for rank, name in enumerate(layouts):
        others = [_surfaces(each) for key, each in layouts.items() if key != name]
        shift = (rank - (len(layouts) - 1) / 2) * common.lane
        own = replace(common, point=common.point + shift)
        found[name] = Company(sum(others, ()), diameter, own, rank)
    return found


def exit_of(layouts: Sequence[Layout], diameter: float) -> Exit:
    """Over a rim if all the surfaces have one, and else straight through them all."""
    surfaces = [surface for layout in layouts for surface in _surfaces(layout)]
    size = max(layout.size for layout in layouts)
    if any(surface.closed for surface in surfaces):
        point, direction = _through(surfaces, layouts, size)
        width = max(LANE_IN_DIAMETERS * diameter, LEAST_LANE * size)
        lane = width * unit(perpendicular(direction) + np.cross(direction, WAYS_OUT[1]))
    else:
        point, direction = _over_the_rim(_surfaces(layouts[-1])[0])
        lane = np.zeros(3)

    (to_metal,) = distance_to_metal(layouts[0].shields, point[None])
    length = min(LENGTH_PER_SIZE * size, SHARE_TO_WALL * to_metal)
    return Exit(point, direction, length, lane)


def _surfaces(layout: Layout) -> tuple[Surface, ...]:
    return tuple(surface for _, surface in layout.wound)


def _through(
    surfaces: list[Surface], layouts: Sequence[Layout], size: float
) -> tuple[Array, Array]:
    """The last point of the surfaces on a way out from the region, and its normal."""
    centre = layouts[0].region.centre
    reach = max(norm(each.centre - centre) + each.bounding_radius for each in surfaces)
    along = np.linspace(reach, 0, WAY_POINTS)[:, None]

    options = []
    for way in WAYS_OUT @ surfaces[-1].rotation.T:
        points = centre + along * way
        distances = np.array([abs(each.signed_distance(points)) for each in surfaces])
        step = int(np.argmax(distances.min(axis=0) < reach / WAY_POINTS))
        feet, normals = surfaces[distances[:, step].argmin()].closest(points[[step]])
        to_ports = min(layout.port_clearance(feet)[0] for layout in layouts)
        options.append((min(to_ports, CLEAR_OF_PORTS * size), feet[0], normals[0]))
    _, point, normal = max(options, key=lambda option: option[0])
    return point, normal


def _over_the_rim(surface: Surface) -> tuple[Array, Array]:
    """A point in the middle of a rim, and the direction that leads off it."""
    towards = surface.rotation @ np.array([1.0, 0, 1e-3])
    far = surface.centre + 2 * surface.bounding_radius * towards
    (point,) = nearest_on_rim(surface, far[None])
    _, (normal,) = surface.closest(point[None])

    starts, ends = surface.rim.swapaxes(0, 1)
    segment = (norm(starts - point) + norm(ends - point) - norm(ends - starts)).argmin()
    across = unit(np.cross(ends[segment] - starts[segment], normal))
    trials = point + np.outer([1, -1], across) * surface.size / WAY_POINTS
    is_off = abs(surface.signed_distance(trials))
    return point, across if is_off[0] > is_off[1] else -across


def _check_apart(pair: dict[str, tuple[Spec, Layout]]) -> None:
    (first, one), (second, other) = ((name, each[1]) for name, each in pair.items())
    needed = max(_room_needed(*each) for each in pair.values())
    for this in _surfaces(one):
        for that in _surfaces(other):
            if surely_apart(this, that) > needed:
                continue
            gap = closer(
                closest_approach(this, that, EITHER_SIDE),
                closest_approach(that, this, EITHER_SIDE),
            )
            if gap.distance < needed:
                raise InputError(
                    f"coil {second}: expected its surfaces at least "
                    f"{millimetres(needed)} from those of {first}, got "
                    f"{millimetres(round(gap.distance, 6))} "
                    f"near {place(gap.place)}; set the coils apart with a key such as "
                    f'stack = "{millimetres(2 * needed)}" above the first [[coil]]'
                )


def _room_needed(spec: Spec, layout: Layout) -> float:
    """In m above a coil's surfaces: for its turns and, on open ones, its bridges."""
    winding = spec.winding
    diameter = winding.wire_diameter or USUAL_DIAMETER * layout.size
    if layout.kind is CoilKind.CLOSED:
        return APART * diameter
    height = Conductor.round_wire(diameter, winding).layer_height
    if spec.board:
        height = spec.board.thickness or height
    return height + APART * diameter
