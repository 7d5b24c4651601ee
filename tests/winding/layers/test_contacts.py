"""Where a wire runs into itself, near some places."""

import numpy as np
import pytest

from streamcoil.winding.layers.contacts import contacts_near
from streamcoil.winding.pieces import Connector


@pytest.mark.parametrize(("gap", "is_touching"), [(2e-4, True), (2e-3, False)])
def test_wire_that_leaves_the_search_for_a_moment_is_still_one_stretch(
    plates, gap, is_touching
):
    along = np.outer(np.linspace(-0.01, 0.01, 201), [1, 0, 0])
    back = along[::-1] * 0.5 + [0.005, gap, 0]
    pieces = [Connector("bridge", np.vstack([along, [0.012, 1e-3, 0], back]))]
    # Two balls hold all of it but a few points, at x = −5 mm.
    places = np.array([[-0.025, 0, 0], [0.015, 0, 0]])
    contacts = contacts_near(pieces, places, 0.01985, plates.rules)
    assert bool(len(contacts)) == is_touching
