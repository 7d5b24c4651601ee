"""Bringing folders of earlier formats up to date, in memory, one version at a time."""

from pathlib import Path

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.model.conductor import Conductor
from streamcoil.model.wire import NO_SURFACE, ON_SURFACE
from streamcoil.storage.conductors import conductor_data
from streamcoil.storage.formats import (
    FORMAT_VERSION,
    Contents,
    saved_layout,
    saved_spec,
)
from streamcoil.support.arrays import Array


def migrate(contents: Contents, folder: Path) -> None:
    """Change contents of any earlier format into those of the present one."""
    for version in range(contents.report["format_version"], FORMAT_VERSION):
        STEPS[version](contents, folder)


def _from_1(contents: Contents, folder: Path) -> None:
    """Format 1 held neither the conductor nor the surface that each point lies on."""
    spec = saved_spec(contents, folder)
    conductor = Conductor.round_wire(contents.report["wire_diameter_m"], spec.winding)
    contents.design["conductor"] = conductor_data(conductor)

    contents.arrays["wire.surface"] = surfaces_by_distance(
        contents.points, contents.parts, saved_layout(contents, spec)
    )


def _from_2(contents: Contents, folder: Path) -> None:
    """Format 3 only adds `[[shield]]` tables and rectangular ports."""


def _from_3(contents: Contents, folder: Path) -> None:
    """Format 4 only adds shared walls, toroidal and guide fields, and `[beam]`."""


def surfaces_by_distance(points: Array, parts: Array, layout: Layout) -> Array:
    """(n,) `Wire.surface_indices` for a wire that did not record them."""
    indices = np.full(len(points), NO_SURFACE)
    if not layout.wound:
        return indices

    # Surfaces never touch, so the nearest is the one that a turn lies on.
    on_surface = np.isin(parts, ON_SURFACE)
    turns = points[on_surface]
    distances = [abs(surface.signed_distance(turns)) for _, surface in layout.wound]
    indices[on_surface] = np.argmin(distances, axis=0)

    # A bridge stays above the surface of the last turn before it.
    last_turn = np.maximum.accumulate(on_surface * np.arange(len(points)))
    bridges = parts == "bridge"
    indices[bridges] = indices[last_turn[bridges]]
    return indices


STEPS = {1: _from_1, 2: _from_2, 3: _from_3}
