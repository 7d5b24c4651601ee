"""The order of winding, against a search of all orders."""

from itertools import permutations

import numpy as np
import pytest

from streamcoil.export.kit.schedule import Rules


def rules_for(levels, lies_on=(), crossings=()):
    count = len(levels)
    matrices = np.zeros((2, count, count), int)
    for matrix, entries in zip(matrices, (lies_on, crossings), strict=True):
        for upper, lower, number in entries:
            matrix[upper, lower] = number
    return Rules(
        np.array(levels), matrices[0] > 0, matrices[1], np.ones(count - 1, bool)
    )


def lengths_of_wire(order):
    """A run needs a new one if neither of its neighbours is laid."""
    return sum({k - 1, k + 1}.isdisjoint(order[:time]) for time, k in enumerate(order))


@pytest.mark.parametrize("seed", range(20))
def test_no_order_takes_fewer_lengths_of_wire(seed):
    levels = np.random.default_rng(seed).integers(0, 3, 7)
    laid = rules_for(levels).wound().laid
    order = [each.index for each in laid]
    assert sorted(order) == list(range(7))
    assert (np.diff(levels[order]) >= 0).all()

    allowed = (x for x in permutations(range(7)) if (np.diff(levels[[*x]]) >= 0).all())
    least = min(map(lengths_of_wire, allowed))
    assert len({each.strand for each in laid}) == lengths_of_wire(order) == least


def test_layers_that_the_current_runs_down_are_wound_against_it():
    laid = rules_for([0, 0, 0], lies_on=[(0, 1, 1), (1, 2, 1)]).wound().laid
    assert [(each.index, each.way) for each in laid] == [(2, -1), (1, -1), (0, -1)]


def test_a_bridge_is_laid_after_the_turns_under_it():
    # It comes in over a spiral, which then runs outward.
    laid = rules_for([0, 0, 0], crossings=[(1, 2, 9)]).wound().laid
    assert [each.index for each in laid] == [2, 1, 0]
    assert sum(each.threadings for each in laid) == 0


def test_threading_that_cannot_be_avoided_is_counted():
    laid = rules_for([0, 0, 0], crossings=[(1, 0, 2), (1, 2, 9)]).wound().laid
    assert sum(each.threadings for each in laid) == 2
