"""Rules for the mean of a function over a triangle."""

from functools import cache

import numpy as np

from streamcoil.support.arrays import Array

# Strang and Fix's rule of six points, exact to degree 4. Each row of barycentric
# coordinates stands for its three rotations.
_SITES = [
    [0.816847572980459, 0.091576213509771, 0.091576213509771],
    [0.108103018168070, 0.445948490915965, 0.445948490915965],
]
RULE_SITES = np.array([np.roll(site, k) for site in _SITES for k in range(3)])
RULE_WEIGHTS = np.repeat([0.109951743655322, 0.223381589678011], 3)


@cache
def compound_rule(parts: int) -> tuple[Array, Array]:
    """Barycentric sites (q, 3) and weights (q,): the rule on parts² small triangles."""
    corners = np.eye(3)
    cells = []
    for i in range(parts):
        for j in range(parts - i):
            origin = np.array([i, j, parts - 1 - i - j])
            cells.append(origin + corners)
            if origin[2]:
                cells.append(origin + np.array([1, 1, 0]) - corners)
    sites = RULE_SITES @ np.array(cells) / parts
    return sites.reshape(-1, 3), np.tile(RULE_WEIGHTS, parts**2) / parts**2
