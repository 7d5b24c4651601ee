"""The current and the wire that a request and its sheets imply, and whether that wire fits."""

import numpy as np

from streamcoil.errors import InputError
from streamcoil.geometry.layout import Layout
from streamcoil.sheet.sheet import Pitch, Sheet, current_for, least_pitch, turns_of
from streamcoil.spec import Winding
from streamcoil.spec.winding import MOST_TURNS
from streamcoil.winding.rules import Rules
from streamcoil.words import millimetres, with_unit


def check_before_solving(winding: Winding, layout: Layout) -> None:
    """Refuse what no stream function could mend."""
    for _, surface in layout.wound:
        for key, most in (
            ("wire_diameter", surface.size / 5),
            ("min_spacing", surface.size / 2),
            ("min_bend_radius", surface.size),
        ):
            if (getattr(winding, key) or 0) > most:
                got = millimetres(getattr(winding, key))
                raise InputError(
                    f"winding.{key}: expected at most {millimetres(most)} on a coil of this size, got {got}"
                )
    spacing = winding.min_spacing or winding.wire_diameter
    if layout.target and winding.turns and spacing and winding.turns * spacing > 2 * np.pi * layout.target.reach:
        raise _too_thick(winding, f"{winding.turns:g} turns side by side are wider than the way round the Target")


def pitch_for(sheets: list[Sheet], winding: Winding) -> Pitch:
    current = current_for(sheets, winding)
    turns = turns_of(sheets, current)
    if winding.current and not winding.starts <= turns <= MOST_TURNS:
        least, most = (with_unit(turns * current / count, "A") for count in (MOST_TURNS, winding.starts))
        raise InputError(
            f"winding.current: this field needs {turns:.3g} turns at {with_unit(current, 'A')}; expected "
            f"{winding.starts} to {MOST_TURNS} turns, that is {least} to {most}"
        )
    return Pitch(current, winding.starts, winding.style == "loops")


def rules_for(sheets: list[Sheet], winding: Winding, layout: Layout, current: float) -> Rules:
    """Without a stated diameter, the wire is a third as thick as the least pitch, and slender beside the coil."""
    pitch = least_pitch(sheets, current)
    most = min(pitch / 3, min(sheet.surface.size for sheet in sheets) / 100, winding.min_spacing or np.inf)
    diameter = winding.wire_diameter or float(f"{min(most, winding.bridge_height or np.inf):.1g}") * 0.8
    spacing = winding.min_spacing or diameter
    if spacing > pitch / 1.05:
        turns = turns_of(sheets, current)
        fitting = int(turns * pitch / spacing / 1.1)
        raise _too_thick(winding, f"{turns:.4g} turns come as close as {millimetres(pitch)}; about {fitting} would fit")
    return Rules(layout, diameter, spacing, winding.min_bend_radius or 0.0, winding.bridge_height or 2 * diameter)


def _too_thick(winding: Winding, reason: str) -> InputError:
    key = "min_spacing" if winding.min_spacing else "wire_diameter"
    return InputError(
        f"winding.{key}: {millimetres(getattr(winding, key))} is too much for the pitch, because {reason}"
    )
