"""Which wire is covered, on a Target that shares walls with its Return.

Turns in the slit are covered by the layer across it. No lead or jumper can leave them,
and a bridge over them must fit in the slit. All other turns are *exposed*: they lie in
the Return's outer surface. On the Target those are the shared walls, where a beam is to
meet one layer of wire only.
"""

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.support.arrays import Array

# Wire is in the outer surface within this share of the slit.
IN_OUTER_WALL = 0.25


def is_exposed(points: Array, layout: Layout) -> Array:
    """(n,) for points (n, 3) m of the turns. Without shared walls, all are."""
    if not layout.slit:
        return np.ones(len(points), bool)
    assert layout.outer is not None
    return layout.outer.signed_distance(points) > -IN_OUTER_WALL * layout.slit


def is_in_window(points: Array, part: str, layout: Layout) -> Array:
    """(n,) whether points (n, 3) m of this part of the wire lie on a shared wall."""
    if not layout.slit or part != "target":
        return np.zeros(len(points), bool)
    return is_exposed(points, layout)
