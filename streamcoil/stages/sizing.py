"""The current and the conductor that a request implies, and whether they fit."""

from dataclasses import replace

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.model.conductor import Conductor
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.levels import ContourLevels, current_for, least_pitch, turns_of
from streamcoil.spec import Winding
from streamcoil.spec.winding import MOST_LAYERS, MOST_TURNS
from streamcoil.stages.automatic import (
    AMPLE_MARGIN,
    SPACINGS_PER_SIZE,
    automatic_diameter,
)
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, with_unit
from streamcoil.winding.layers.grooves import PITCH_MARGIN, layers_needed

# A surface's size must hold each of these this many times, or no turn can be laid.
LEAST_PER_SIZE = {"wire_diameter": 5, "min_spacing": 2, "min_bend_radius": 1}

# Advice leaves a wider margin of pitch than is needed, so that it is sure to work.
ADVISED_MARGIN = 1.1

# Two neighbours may each be misplaced towards the other.
PLACEMENTS_PER_SPACING = 2


def check_before_solving(winding: Winding, layout: Layout) -> None:
    """Refuse what no stream function could mend."""
    for _, surface in layout.wound:
        for key, count in LEAST_PER_SIZE.items():
            given = getattr(winding, key) or 0
            most = surface.size / count
            if given > most:
                raise InputError(
                    f"winding.{key}: expected at most {millimetres(most)} on a coil "
                    f"of this size, got {millimetres(given)}"
                )

    spacing = winding.min_spacing or winding.wire_diameter
    if layout.target and not layout.slit and winding.turns and spacing:
        girth = 2 * np.pi * layout.target.bounding_radius
        if winding.turns * spacing > winding.layers * girth:
            raise _too_thick(
                winding,
                f"{winding.turns:g} turns side by side are wider than the way round "
                f"the Target{_in_layers(winding)}; more layers would help",
            )


def levels_for(sheets: list[Sheet], winding: Winding) -> ContourLevels:
    """The contour levels that give the request's turns or current."""
    current = current_for(sheets, winding)
    turns = turns_of(sheets, current)
    if winding.current and not winding.starts <= turns <= MOST_TURNS:
        least = with_unit(turns * current / MOST_TURNS, "A")
        most = with_unit(turns * current / winding.starts, "A")
        raise InputError(
            f"winding.current: this field needs {turns:.3g} turns at "
            f"{with_unit(current, 'A')}; expected {winding.starts} to {MOST_TURNS} "
            f"turns, that is {least} to {most}"
        )
    return ContourLevels(current, winding.starts, loops=winding.style == "loops")


def conductor_for(
    sheets: list[Sheet],
    winding: Winding,
    current: float,
    placement: float = 0.0,
    shares_walls: bool = False,
) -> Conductor:
    """The conductor for sheets that are fixed, so that it has to fit their pitch.

    Args:
        sheets: The currents.
        winding: If it names no wire, one is chosen that suits the pitch.
        current: In the wire, in A.
        placement: In m rms, which the default spacing allows for as far as it can.
        shares_walls: Whether the Target does, which rules out more layers.
    """
    pitch = least_pitch(sheets, current)
    allowed_for = affordable_placement(placement, pitch)
    conductor = fitted_conductor(sheets, winding, current, allowed_for)
    layers = layers_for(sheets, current, conductor)
    if layers <= winding.layers:
        return conductor

    turns = turns_of(sheets, current)
    pitch *= winding.layers
    share = pitch / conductor.spacing / ADVISED_MARGIN
    remedy = f"about {int(turns * share)} turns would fit"
    if winding.current:
        remedy = f"a current of {with_unit(current / share, 'A')} or more would fit"
    if shares_walls:
        remedy += ". Beside shared walls there is no room for more layers"
    elif layers <= MOST_LAYERS:
        remedy += f", and layers = {layers} would hold them all"
    raise _too_thick(
        winding,
        f"{turns:.4g} turns{_in_layers(winding)} come as close as {millimetres(pitch)} "
        f"and need {PITCH_MARGIN - 1:.0%} to spare; {remedy}",
    )


def affordable_placement(placement: float, pitch: float) -> float:
    """As much of a placement in m as a default spacing can allow for, at this pitch.

    A spacing that nobody asked for must not cost the field its accuracy.
    """
    return min(placement, pitch / (AMPLE_MARGIN * PLACEMENTS_PER_SPACING))


def layers_for(sheets: list[Sheet], current: float, conductor: Conductor) -> int:
    """How many layers the most crowded of some fixed sheets needs, at `current` A."""
    return max(layers_needed(sheet, current, conductor.spacing) for sheet in sheets)


def fitted_conductor(
    sheets: list[Sheet], winding: Winding, current: float, placement: float
) -> Conductor:
    """As `conductor_for`, for sheets that can still be fitted to its spacing."""
    size = min(sheet.surface.size for sheet in sheets)
    for_placement = min(PLACEMENTS_PER_SPACING * placement, size / SPACINGS_PER_SIZE)
    diameter = winding.wire_diameter or automatic_diameter(sheets, winding, current)
    conductor = Conductor.round_wire(diameter, winding)
    if winding.min_spacing:
        return conductor
    return replace(conductor, spacing=max(diameter, for_placement))


def _in_layers(winding: Winding) -> str:
    return f" in {winding.layers} layers" if winding.layers > 1 else ""


def _too_thick(winding: Winding, reason: str) -> InputError:
    key = "min_spacing" if winding.min_spacing else "wire_diameter"
    given = millimetres(getattr(winding, key))
    return InputError(
        f"winding.{key}: {given} is too much for the pitch, because {reason}"
    )
