"""Refusing shields that cannot stand where a design puts them."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from streamcoil.geometry.approach import LEAST_GAP, closest_to
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.open_surfaces import surface_names
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surface import Surface
from streamcoil.geometry.surfaces import Polyhedron
from streamcoil.geometry.triangles import area_vectors
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place

# The thin-wall model errs by about the thickness over the size, in the field outside
# and in the shielding factors.
MOST_THICKNESS_PER_SIZE = 0.05
LARGEST_HOLE_SHARE = 0.9  # of a shield's area, for all its holes together
THINNEST_BODY = 0.03  # of its size; a closed shape that is thinner is a sheet of metal
SAMPLES = 2000


def check_shields(layout: Layout) -> None:
    """Check the `[[shield]]` tables, against each other and against the surfaces.

    Raises:
        InputError: With the table, and what is wrong with it.
    """
    named = dict(_named(layout.listed_shields))
    for name, shield in named.items():
        _check_wall(name, shield)
        for part, surface in _parts(layout).items():
            _require_clear(name, shield, part, surface)
        _check_sides(name, shield, layout)

    if layout.shield:
        named["the Return's shield"] = layout.shields[0]
    for (name, one), (other_name, other) in combinations(named.items(), 2):
        _require_clear(name, one, other_name, other.surface, other)


def check_wire(shields: Sequence[Shield], wire: Array, radius: float) -> None:
    """Refuse shields that cut a wire (n, 3) m of `radius` m."""
    for name, shield in _named(shields):
        # Only a segment that is as long as its ends are far from the metal can meet it.
        starts, ends = wire[:-1], wire[1:]
        while len(starts):
            to_starts, to_ends = shield.distance(starts), shield.distance(ends)
            if to_starts.min() < radius:
                raise InputError(
                    f"{name}: expected it clear of the winding, but it cuts the wire "
                    f"near {place(starts[to_starts.argmin()])}"
                )
            doubtful = norm(ends - starts) > np.maximum(to_starts + to_ends, radius)
            starts, ends = starts[doubtful], ends[doubtful]
            middles = (starts + ends) / 2
            starts, ends = np.vstack([starts, middles]), np.vstack([middles, ends])


def _named(shields: Sequence[Shield]) -> Iterator[tuple[str, Shield]]:
    for number, shield in enumerate(shields, 1):
        yield f"shield[{number}]", shield


def _parts(layout: Layout) -> dict[str, Surface]:
    """What a shield must not cut, by the names that messages give them."""
    parts = {
        "the region": layout.region,
        "the Target": layout.target,
        "the Return": layout.outer if layout.boundary == "wound" else None,
        **dict(zip(surface_names(layout.surfaces), layout.surfaces, strict=True)),
        "[outside]": layout.outside if layout.surfaces else None,
    }
    return {name: surface for name, surface in parts.items() if surface}


def _check_wall(name: str, shield: Shield) -> None:
    surface = shield.surface
    most = MOST_THICKNESS_PER_SIZE * surface.size
    if shield.permeability and shield.thickness and shield.thickness > most:
        raise InputError(
            f"{name}.thickness: expected at most {millimetres(most)}, as the wall is "
            f"modelled as thin beside its size, got {millimetres(shield.thickness)}; "
            "check the units, or leave out permeability for an ideal wall"
        )

    if isinstance(surface, Polyhedron) and surface.closed:
        _check_hollow(name, surface)

    for number, hole in enumerate(shield.holes, 1):
        miss = hole.misses_by(surface)
        if miss:
            raise InputError(
                f"{name}.holes[{number}]: expected it to meet the wall, but its ray "
                f"passes {millimetres(miss)} from it; check its position and direction"
            )

    points, _ = surface.sample(SAMPLES)
    share = np.mean(shield.hole_clearance(points) < 0)
    if share > LARGEST_HOLE_SHARE:
        raise InputError(
            f"{name}.holes: expected them to leave a wall, but they take {share:.0%} "
            "of it"
        )


def _check_hollow(name: str, surface: Polyhedron) -> None:
    """A drawing of the metal itself has two faces, which would count as two walls."""
    vertices, triangles = surface.local_triangulation
    volume = dot(vertices[triangles[:, 0]], area_vectors(vertices, triangles)).sum() / 3
    thickness = 2 * abs(volume) / surface.area
    if thickness < THINNEST_BODY * surface.size:
        raise InputError(
            f"{name}: expected the inner face of a wall, got a solid that is about "
            f"{millimetres(thickness)} thick; give that face alone, or the solid that "
            "fills the shield, and list its holes"
        )


def _require_clear(
    name: str, shield: Shield, part: str, surface: Surface, other: Shield | None = None
) -> None:
    """Of a surface or, if that is `other`'s, of the metal of that shield."""

    def gaps(points: Array) -> Array:
        gap = shield.distance(points)
        return gap + other.distance(points) if other else gap

    gap = closest_to(surface, shield.surface, gaps)
    needed = LEAST_GAP * min(surface.size, shield.surface.size)
    # The metal lies outside the inner face.
    for wall, neighbour in ((shield, surface), (other, shield.surface)):
        if wall and wall.surface.closed and not wall.surface.encloses(neighbour):
            needed = max(needed, wall.thickness or 0)

    if gap.distance < needed:
        raise InputError(
            f"{name}: expected it at least {millimetres(needed)} from {part}, but it "
            f"cuts or touches that near {place(gap.place)}"
        )


def _check_sides(name: str, shield: Shield, layout: Layout) -> None:
    metal, _ = shield.surface.sample(SAMPLES)
    metal = metal[shield.hole_clearance(metal) > 0][:1]
    for part, surface in _parts(layout).items():
        must_be_free = part in ("the Target", "the Return", "the region")
        if must_be_free and surface.signed_distance(metal)[0] < 0:
            raise InputError(f"{name}: expected it outside {part}, but it lies in it")

    if not shield.closed:
        return
    holds_region = shield.surface.encloses(layout.region)
    turns = layout.winding_points
    beyond = shield.encloses(turns) != holds_region
    if beyond.any():
        raise InputError(
            f"{name}: expected all of the winding on the region's side of this closed "
            f"wall, but some lies beyond it, near {place(turns[beyond][0])}"
        )

    outside = _parts(layout).get("[outside]")
    is_beyond = outside and shield.surface.encloses(outside) != holds_region
    if is_beyond and shield.is_perfect:
        raise InputError(
            f"outside: expected none beyond {name}, which is closed and ideal and so "
            "lets no field through; remove [outside], or give the shield a permeability"
        )
