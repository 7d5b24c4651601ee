"""How much of an error a change of the current would remove."""

import numpy as np

from streamcoil.support.arrays import Array, dot, norm

HALVINGS = 14  # of the range in which the best change lies


def at_best_current(errors: Array, wanted: Array) -> tuple[Array, Array]:
    """(k,) the largest of the errors (k, p, 3), less a multiple of `wanted` (p, 3).

    Each multiple is the one that leaves the least. That figure is convex in it, so its
    slope says on which side the best lies.

    Returns:
        Those lengths, and the multiples (k,).
    """
    squares = dot(errors, errors)
    products = dot(errors, wanted)
    strengths = dot(wanted, wanted)
    builds = np.arange(len(errors))

    multiples = np.zeros((len(errors), 1))
    step = np.sqrt(squares.max(axis=1, keepdims=True)) / (norm(wanted).max() or np.inf)
    least = np.full(len(errors), np.inf)
    best = np.zeros(len(errors))
    for _ in range(HALVINGS):
        left = squares - 2 * multiples * products + multiples**2 * strengths
        worst = left.argmax(axis=1)
        best = np.where(left[builds, worst] < least, multiples[:, 0], best)
        least = np.minimum(least, left[builds, worst])
        downhill = products[builds, worst] - multiples[:, 0] * strengths[worst]
        multiples += step * np.sign(downhill)[:, None]
        step /= 2
    return np.sqrt(np.maximum(least, 0)), best
