"""Time `coil.field` on a million points in the region.

python benchmarks/many_points.py
"""

import time

import numpy as np
from harness import designed, print_headings, print_row
from open_designs import DESIGNS as OPEN
from shields import DESIGNS as SHIELDED

from designs import DESIGNS as CLOSED

DESIGNS = {
    "sphere": CLOSED["sphere"],
    "shield-can": SHIELDED["shield-can"],
    "halbach-axial": OPEN["halbach-axial"],
}
COUNT = 1_000_000
FEW = 4000  # which are always summed directly


def points_in(region):
    """(COUNT, 3) m, at random."""
    vertices, _ = region.triangulation()
    bounds = vertices.min(axis=0), vertices.max(axis=0)
    points = np.random.default_rng(0).uniform(*bounds, (3 * COUNT, 3))
    return points[region.signed_distance(points) < 0][:COUNT]


def timed(coil, points):
    started = time.perf_counter()
    return coil.field(points), time.perf_counter() - started


if __name__ == "__main__":
    print_headings(["Design", "Time, s", "Directly, s", "Largest difference"])
    for name, tables in DESIGNS.items():
        coil = designed(tables)
        points = points_in(coil.layout.region)
        coil.field(points)  # fills numba's cache
        field, seconds = timed(coil, points)
        direct, for_few = timed(coil, points[:FEW])
        difference = abs(field[:FEW] - direct).max() / abs(direct).max()
        slowly = for_few * COUNT / FEW
        print_row([name, f"{seconds:.1f}", f"{slowly:.0f}", f"{difference:.0e}"])
