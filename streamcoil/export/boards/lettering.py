"""The names of a board's pads, as strokes: Gerber has no text."""

import numpy as np
from manifold3d import CrossSection

from streamcoil.export.boards.copper import Land
from streamcoil.export.boards.rules import (
    LEAST_LETTER_HEIGHT,
    LETTER_HEIGHT,
    SILK_WIDTH,
)
from streamcoil.export.strokes import LETTER_PITCH, strokes
from streamcoil.support.arrays import Array, norm, unit

# A name is tried at these angles round its pad, from the side away from the next land.
ANGLES = np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120])
DISTANCES = (1, 1.5, 2)  # and this far, in the letters' height plus the pad's diameter
# A small board gets smaller letters, so that this many fit along its shorter side.
LETTERS_PER_SIDE = 25


def labels(lands: list[Land], edges: list[Array]) -> list[Array]:
    """The lines (n, 2) in m that name the pads, if possible within the edges."""
    free = CrossSection([edge[:-1] for edge in edges])
    pads = [land for land in lands if land.name]
    for pad in pads:
        free -= _box(pad.point, np.full(2, pad.diameter))

    low, high = np.reshape(free.bounds(), (2, 2))
    height = min(high - low) / LETTERS_PER_SIDE
    height = float(np.clip(height, LEAST_LETTER_HEIGHT, LETTER_HEIGHT))

    lines = []
    for pad in pads:
        offsets = [pad.point - land.point for land in lands if land is not pad]
        x, y = unit(min(offsets, key=lambda offset: float(norm(offset))))
        ways = np.outer(np.cos(ANGLES), [x, y]) + np.outer(np.sin(ANGLES), [-y, x])
        steps = (pad.diameter + height) * ways
        centres = pad.point + np.vstack([each * steps for each in DISTANCES])

        size = height * np.array([LETTER_PITCH * len(pad.name), 1])
        clear = (each for each in centres if (_box(each, size) - free).is_empty())
        centre = next(clear, centres[0])
        free -= _box(centre, size)
        lines += strokes(pad.name, centre, height)
    return lines


def _box(centre: Array, size: Array) -> CrossSection:
    """A rectangle, with a margin for the width of the ink."""
    box = CrossSection.square(tuple(size + 2 * SILK_WIDTH), center=True)
    return box.translate(tuple(centre))
