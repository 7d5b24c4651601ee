"""What the wire must keep to."""

import numpy as np
import pytest

from designs import ball, nested


@pytest.mark.parametrize("radius", [0.002, 0.02])
@pytest.mark.parametrize("index", [0, 1], ids=["target", "return"])
def test_the_ends_of_a_step_that_grazes_a_round_port_are_too_near(bench, radius, index):
    port = {"direction": [0, 0, 1], "radius": radius}
    surfaces = bench(nested(ball(0.1), ball(0.4)) | {"port": [port]})
    _, surface = surfaces.layout.wound[index]
    half_step = surfaces.rules.step(surface) / 2

    def clearance(aside):
        end = np.array([[radius + 2.5e-4 + aside, half_step, surface.size]])
        return surfaces.rules.clearance(end, surface)[0]

    assert clearance(0) < 0 < clearance(half_step)
