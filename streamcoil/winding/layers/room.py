"""Refusing layers that would reach into something."""

import numpy as np

from streamcoil.geometry.open_surfaces import surface_names
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.layers.grooves import Grooves

MOST_POINTS = 4000  # of each layer. The things that it may meet are smooth beside them.


def check_room(grooves: Grooves, rules: DesignRules) -> None:
    """Make sure that the upper layers keep clear of the region and the other surfaces.

    Raises:
        InputError: If they do not. It says how many layers there is room for.
    """
    deepest = max(grooves.depths, default=1)
    if deepest == 1:
        return
    surface = grooves.sheet.surface
    points = np.vstack(grooves.loops)
    depths = np.repeat(grooves.depths, [len(loop) for loop in grooves.loops])
    names = _names(rules)
    rise = rules.conductor.layer_step
    # A layer that passes through a thin wall comes at least this near it.
    least = max(rules.conductor.radius, rise / 2)

    for layer in range(1, deepest):
        covered = points[depths > layer]
        feet, normals = surface.closest(covered[:: len(covered) // MOST_POINTS + 1])
        turns = feet + layer * rise * normals
        for other in (each for each in names if each is not surface):
            distances = abs(other.signed_distance(turns))
            if distances.min() < least:
                raise InputError(
                    f"winding.layers: the {deepest} layers on {names[surface]} stand "
                    f"{millimetres((deepest - 1) * rise)} high, and would reach into "
                    f"{names[other]} near {place(turns[distances.argmin()])}; there is "
                    f"room for {layer}. Use fewer turns, a thinner wire or a wider gap"
                )


def _names(rules: DesignRules) -> dict[Surface, str]:
    """All the surfaces of the layout, with what messages call them."""
    layout = rules.layout
    outer = "the shield" if layout.shield else "the Return"
    named = [
        (layout.region, "the region"),
        (layout.target, "the Target"),
        (layout.outer, outer),
        *((shield.surface, "a shield") for shield in layout.listed_shields),
        *(
            (each, "another coil")
            for each in (layout.company.surfaces if layout.company else ())
        ),
        (layout.outside, "the outside"),
        *zip(layout.surfaces, surface_names(layout.surfaces), strict=True),
    ]
    return {surface: name for surface, name in named if surface}
