"""Flat tops and bottoms of a stream function, such as on the lids of a room's coil.

A plateau holds no turn that tuning could slide. The wire makes ψ a whole number of
turns there, so any fraction of a turn between two plateaus would be lost.
"""

from dataclasses import replace

import numpy as np

from streamcoil.sheet.current_sheet import Sheet
from streamcoil.support.arrays import Array

# A plateau lies within this share of a turn from the highest ψ, and covers at least
# this share of the surface. Most of it is level to this share of that depth.
PLATEAU_DEPTH = 0.5
LEAST_PLATEAU = 0.05
PLATEAU_ROUGHNESS = 0.05
NEGLIGIBLE_TURNS = 0.02  # tuning makes up for such a fraction as it is


def cut_to_plateaus(sheet: Sheet, current: float) -> Sheet:
    """Without the mesh's ripples beyond any plateaus, which would count as turns."""
    bottom, top = _plateaus(sheet, current)
    if bottom is None and top is None:
        return sheet
    return replace(sheet, stream=np.clip(sheet.stream, bottom, top))


def whole_turns_factor(sheet: Sheet, current: float) -> float:
    """On ψ, for whole turns of `current` A between two plateaus; else 1."""
    bottom, top = _plateaus(sheet, current)
    if bottom is None or top is None:
        return 1.0
    turns = (top - bottom) / current
    whole = max(round(turns), 1)
    return whole / turns if abs(whole - turns) > NEGLIGIBLE_TURNS else 1.0


def _plateaus(sheet: Sheet, current: float) -> tuple[float | None, float | None]:
    """ψ in A on the lowest ground and on the highest, where that is a plateau."""
    depth = PLATEAU_DEPTH * min(current, np.ptp(sheet.stream))
    by_triangle = sheet.stream[sheet.triangles].mean(axis=1)
    low = by_triangle < by_triangle.min() + depth
    high = by_triangle > by_triangle.max() - depth

    def level_of(cap: Array) -> float | None:
        level = float(np.median(by_triangle[cap]))
        is_level = abs(by_triangle[cap] - level) < PLATEAU_ROUGHNESS * depth
        is_flat = np.average(is_level, weights=sheet.areas[cap]) > 1 / 2
        is_wide = sheet.areas[cap].sum() > LEAST_PLATEAU * sheet.areas.sum()
        return level if is_flat and is_wide else None

    return level_of(low), level_of(high)
