"""The current and the axial potential of a ring whose field encircles a current."""

from dataclasses import replace

from streamcoil.geometry.rings import core_line
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.jumper_paths import Wiring
from streamcoil.sheet.levels import ContourLevels, dividing_current, turns_of
from streamcoil.spec import Winding
from streamcoil.spec.winding import MOST_TURNS
from streamcoil.stages.sizing import levels_for
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import with_unit

SAME_CURRENT = 1e-8  # a relative change below this is rounding


def dividing_levels(
    sheets: list[Sheet], winding: Winding
) -> tuple[ContourLevels, list[str]]:
    """Levels at which whole turns make the encircled current, and a note on any change.

    Raises:
        InputError: If that leaves too many turns.
    """
    levels = levels_for(sheets, winding)
    encircled = sheets[0].encircled
    if not encircled:
        return levels, []

    current = dividing_current(encircled, levels.current)
    if abs(current / levels.current - 1) < SAME_CURRENT:
        return levels, []
    if turns_of(sheets, current) > MOST_TURNS:
        raise InputError(
            f"field: it encircles {with_unit(encircled, 'A')}, which the current "
            f"must divide. The rest of the field then needs over {MOST_TURNS} turns; "
            "make it with a second coil"
        )

    note = (
        f"The current is {current:.6g} A in place of {levels.current:.6g} A. That is "
        f"the nearest at which whole turns ({round(encircled / current)}) make the "
        f"{encircled:.6g} A that the field encircles."
    )
    return replace(levels, current=current), [note]


def net_turn(sheet: Sheet) -> Wiring:
    """The circuit that stands for a toroidal helix's one lap round its ring.

    Its axial potential spreads that lap over the surface so that it makes no field
    inside, as a superconducting ring would carry it.
    """
    core = core_line(sheet.surface, sheet.vertices, sheet.edges, sheet.laps)
    return Wiring(circuits=(core,), crossing=(core,))
