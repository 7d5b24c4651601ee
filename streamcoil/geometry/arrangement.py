"""Building a design's Layout, and refusing arrangements that cannot work."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from streamcoil.geometry.approach import (
    EITHER_SIDE,
    INSIDE,
    LEAST_GAP,
    OUTSIDE,
    closer,
    closest_approach,
)
from streamcoil.geometry.layout import CoilKind, Layout, Port
from streamcoil.geometry.open_surfaces import build_open_surfaces, surface_names
from streamcoil.geometry.regions import central_region, region_along_axis
from streamcoil.geometry.rounding import Rounded, rounded
from streamcoil.geometry.shapes import build_surface
from streamcoil.geometry.shared_walls import shares_walls
from streamcoil.geometry.shields.checks import check_shields
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surfaces import Surface
from streamcoil.spec import Shape, Spec, Winding
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place

# A Return more than this many times the Target's size points to a mistake in the units.
LARGEST_RATIO = 50
# A surface that enters the region by more than its size over this passes through it.
# Less deep, it is said to touch it.
SIZE_PER_INTRUSION = 100
# A port may take this share of a surface. The rest has to carry all of its current.
LARGEST_PORT_SHARE = 0.4

# Beside shared walls, the slit is this share of the Target's size until the wire is
# known.
FIRST_SLIT = 0.005

# Edges are rounded to the first of these multiples of the bend radius that fits. Its
# margin lets a wire curve sideways too as it passes the edge.
ROUNDING_SHARES = (1.1, 0.5, 0.25)

PORT_SAMPLES = 2000  # enough to measure a port's share to about a per cent


def build_layout(spec: Spec) -> Layout:
    """Place the surfaces and the ports of a design, and check that they fit together.

    Args:
        spec: The request for a coil on closed or open surfaces.

    Returns:
        Its layout. Without a `[region]`, that is a sphere in the middle of the Target.

    Raises:
        InputError: If a mesh file is faulty, if surfaces touch or are not nested, if a
            port leaves too little to wind on, or if a shield is in the way.

    Example:
        >>> from pathlib import Path
        >>> from streamcoil.spec import spec_from_dict
        >>> tables = {
        ...     "target": {"shape": "sphere", "radius": "100 mm"},
        ...     "return": {"shape": "sphere", "radius": "150 mm"},
        ...     "field": {"uniform": [0, 0, "100 uT"]},
        ...     "winding": {"turns": 20},
        ... }
        >>> layout = build_layout(spec_from_dict(tables, Path()))
        >>> round(layout.region.bounding_radius, 6)
        0.05
    """
    target = _optional_surface(spec.target)
    outer = _optional_surface(spec.outer)
    region = _optional_surface(spec.region)
    outside = build_surface(spec.outside, closed=False) if spec.outside else None
    if region is None:
        assert target is not None
        is_guide = spec.field is not None and spec.field.axis is not None
        region = region_along_axis(target) if is_guide else central_region(target)

    surfaces, notes = build_open_surfaces(spec.surfaces, region)
    layout = Layout(
        region=region,
        target=target,
        outer=outer,
        boundary=spec.boundary,
        surfaces=surfaces,
        outside=outside,
        ports=tuple(Port.of(port) for port in spec.ports),
        notes=notes,
        listed_shields=build_shields(spec),
        refinement=spec.mesh.refinement,
    )
    if _shares_walls(spec, layout):
        layout = with_slit(layout, FIRST_SLIT * layout.size)
    _check_nesting(layout)
    _check_open_surfaces(layout)
    _check_outside(layout)
    _check_ports(layout)
    check_shields(layout)
    return layout if layout.slit else with_round_edges(layout, spec.winding)


def with_round_edges(layout: Layout, winding: Winding) -> Layout:
    """With the edges of its wound boxes and cylinders rounded to `min_bend_radius`.

    If they would then come too near the region or each other, they are rounded less.
    """
    for share in ROUNDING_SHARES if winding.min_bend_radius else ():
        trial = _rounded_layout(layout, share * (winding.min_bend_radius or 0))
        with suppress(InputError):
            _check_nesting(trial)
            _check_open_surfaces(trial)
            return trial
    return layout


def _rounded_layout(layout: Layout, radius: float) -> Layout:
    outer = layout.outer
    if outer and layout.boundary == "wound" and not layout.slit:
        outer = rounded(outer, radius)
    layout = replace(
        layout,
        target=layout.target and rounded(layout.target, radius),
        outer=outer,
        surfaces=tuple(rounded(each, radius) for each in layout.surfaces),
        return_volumes=tuple(rounded(each, radius) for each in layout.return_volumes),
    )

    radii = [each.radius for _, each in layout.wound if isinstance(each, Rounded)]
    if not radii:
        return layout
    note = f"Boxes and cylinders have edges of radius {millimetres(min(radii))}."
    return replace(layout, notes=(*layout.notes, note))


def with_slit(layout: Layout, slit: float) -> Layout:
    """A layout with shared walls, whose return volumes are `slit` m from the Target."""
    # The solids' library is slow to import.
    from streamcoil.geometry.return_volumes import return_volumes

    assert layout.target and layout.outer
    volumes = return_volumes(layout.target, layout.outer, slit)
    return replace(layout, return_volumes=volumes, slit=slit)


def _shares_walls(spec: Spec, layout: Layout) -> bool:
    if not (layout.target and layout.outer and layout.boundary == "wound"):
        return False
    assert spec.target and spec.outer
    return shares_walls(layout.target, layout.outer, (spec.target, spec.outer))


def build_shields(spec: Spec) -> tuple[Shield, ...]:
    """Those of the `[[shield]]` tables of a design, not yet checked."""
    return tuple(
        Shield.of(table, build_surface(table.shape, closed=False))
        for table in spec.shields
    )


def layout_warnings(layout: Layout) -> Iterator[str]:
    """Sentences on what works in a layout, but was probably not meant."""
    for index, distance in layout.idle_ports().items():
        yield (
            f"Port {index + 1} meets no wound surface, so it makes no opening: its ray "
            f"passes {millimetres(distance)} from the nearest one. Check its size, "
            "position and direction, unless it is only meant to keep jumpers and "
            "leads away."
        )
    # A classical coil's outside is only where its leakage is measured.
    if layout.kind is CoilKind.OPEN and layout.outside is not None:
        yield from _outside_warnings(layout, layout.outside)


def _outside_warnings(layout: Layout, outside: Surface) -> Iterator[str]:
    intrusion = closest_approach(outside, layout.region, OUTSIDE)
    if intrusion.distance < 0:
        yield (
            f"[outside] lies in the region, near {place(intrusion.place)}, so the "
            "field is asked to vanish where it is also wanted. Check its size and "
            "position."
        )
        return

    # A field that vanishes all over a closed surface without currents vanishes in it.
    has_wire = any(outside.encloses(surface) for surface in layout.surfaces)
    if outside.encloses(layout.region) and not has_wire:
        yield (
            "[outside] encloses the region but no winding surface, so the field "
            "cannot vanish on it without vanishing in the region too. To shield the "
            "coil, make it larger than the winding surfaces."
        )


def _optional_surface(shape: Shape | None) -> Surface | None:
    return build_surface(shape) if shape else None


def _check_nesting(layout: Layout) -> None:
    target = layout.target
    outer = layout.outer
    if outer and not layout.slit:
        if target:
            enclosed = {"target": target}
        else:
            enclosed = {"region": layout.region} | _numbered_surfaces(layout)
        for name, surface in enclosed.items():
            _require_inside(name, surface, "return", outer)

    if target:
        _require_inside("region", layout.region, "target", target)

    if target and outer and outer.size > LARGEST_RATIO * target.size:
        raise InputError(
            f"return: expected at most {LARGEST_RATIO} times the size of the target, "
            f"got {outer.size / target.size:.0f} times; check the units, or use "
            'boundary = "open"'
        )


def _require_inside(name: str, inner: Surface, outer_name: str, outer: Surface) -> None:
    gap = closest_approach(inner, outer, INSIDE)
    if gap.distance > 0:
        # A spike of the outer surface may slip between the inner one's sample points.
        gap = closer(gap, closest_approach(outer, inner, OUTSIDE))

    needed = LEAST_GAP * inner.size
    if gap.distance >= needed:
        return

    if gap.distance < -needed:
        fault = f"sticks out of it by {millimetres(-gap.distance)}"
    else:
        fault = "touches it"
    raise InputError(
        f"{name}: expected it inside the {outer_name} by at least "
        f"{millimetres(needed)}, but it {fault} near {place(gap.place)}"
    )


def _check_open_surfaces(layout: Layout) -> None:
    region = layout.region
    surfaces = _numbered_surfaces(layout)
    for name, surface in surfaces.items():
        intrusion = -closest_approach(surface, region, OUTSIDE).distance
        if intrusion > region.size / SIZE_PER_INTRUSION:
            raise InputError(
                f"region: expected it clear of {name}, but that surface passes "
                "through it"
            )
        _require_apart("region", region, name, surface)

    for one, other in combinations(surfaces, 2):
        _require_apart(one, surfaces[one], other, surfaces[other])


def _check_outside(layout: Layout) -> None:
    outside = layout.outside
    if outside is None:
        return

    for name, surface in _numbered_surfaces(layout).items():
        _require_apart("outside", outside, name, surface)
    _require_apart("outside", outside, "the region", layout.region)


def _require_apart(name: str, one: Surface, other_name: str, other: Surface) -> None:
    gap = closer(
        closest_approach(one, other, EITHER_SIDE),
        closest_approach(other, one, EITHER_SIDE),
    )
    needed = LEAST_GAP * min(one.size, other.size)
    if gap.distance < needed:
        raise InputError(
            f"{name}: expected it at least {millimetres(needed)} from {other_name}, "
            f"but they touch near {place(gap.place)}"
        )


def _check_ports(layout: Layout) -> None:
    for number, port in enumerate(layout.ports, 1):
        share = max(_share_taken(port, surface) for _, surface in layout.wound)
        if share > LARGEST_PORT_SHARE:
            raise InputError(
                f"port {number}: expected a size that leaves room to wind, but it "
                f"takes {share:.0%} of a surface"
            )


def _share_taken(port: Port, surface: Surface) -> float:
    points, _ = surface.sample(PORT_SAMPLES)
    return float(np.mean(port.clearance(points) < 0))


def _numbered_surfaces(layout: Layout) -> dict[str, Surface]:
    """The open surfaces, by the names that messages give them."""
    return dict(zip(surface_names(layout.surfaces), layout.surfaces, strict=True))
