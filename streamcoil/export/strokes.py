"""Digits and signs as straight strokes, for printing on a board and for engraving."""

import numpy as np

from streamcoil.support.arrays import Array

# The shape of the letters, in their height.
HALF_WIDTH = 0.3
LETTER_PITCH = 0.9  # from the middle of one to the middle of the next

# Each stroke passes through nodes of a 3 × 3 grid, numbered like a telephone's keys.
_STROKES = {
    "0": "13971",
    "1": "28",
    "2": "136479",
    "3": "1397 46",
    "4": "146 39",
    "5": "314697",
    "6": "317964",
    "7": "138",
    "8": "13971 46",
    "9": "641397",
    "+": "28 46",
    "-": "46",
}


def strokes(text: str, centre: Array, height: float) -> list[Array]:
    """Lines (n, 2) that spell `text`, `height` high, round `centre` (2,); all in m."""
    middle = (len(text) - 1) / 2
    lines = []
    for k, letter in enumerate(text):
        for stroke in _STROKES[letter].split():
            nodes = [int(key) - 1 for key in stroke]
            rows, columns = np.divmod(nodes, 3)
            x = HALF_WIDTH * (columns - 1) + LETTER_PITCH * (k - middle)
            y = 0.5 * (1 - rows)
            lines.append(centre + height * np.column_stack([x, y]))
    return lines
