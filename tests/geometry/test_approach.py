"""How near two surfaces come."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from streamcoil.geometry.approach import surely_apart
from streamcoil.geometry.surfaces import Ellipsoid


@pytest.mark.parametrize("seed", range(5))
def test_the_quick_bound_is_just_under_the_gap_between_two_balls(seed):
    first, second = Rotation.random(2, random_state=seed).as_matrix()
    one = Ellipsoid(radii=np.full(3, 0.1), rotation=first)
    position = 0.35 * first[:, seed % 3]
    other = Ellipsoid(radii=np.full(3, 0.2), rotation=second, position=position)
    assert 0.045 < surely_apart(one, other) <= 0.05
