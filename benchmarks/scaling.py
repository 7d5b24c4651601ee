"""Time and memory at ten times the usual turns, mesh elements and coils.

python benchmarks/scaling.py [NAME ...]
"""

import sys

from harness import ball, closed, open_surfaces, pair, plate, print_designs

TENFOLD_VOLUME = {"refinement": 10 ** (1 / 3)}  # elements shrink in three directions
COARSE = 0.65  # ten times its shield's elements are within the limit
SHIELD = {"shape": "sphere", "radius": 0.15, "permeability": 2e4, "thickness": 1e-3}


def shielded(refinement):
    """A sphere in a real shield."""
    tables = {"return": {"boundary": "open"}, "shield": [SHIELD]}
    return closed(goal=1e-4) | tables | {"mesh": {"refinement": refinement}}


def stacked(count):
    """A set of this many pairs of plates, with fields along x, y and z by turns."""
    coils = [
        {"name": f"c{k}", "field": {"glm": [[0, k % 3 - 1, 1e-6]]}}
        for k in range(count)
    ]
    plates = pair(plate(1.2, 1.2), gap=0.6)
    tables = open_surfaces(plates, {}, ball(0.1), current=0.1, goal=0.02)
    del tables["field"]
    return tables | {"stack": 0.004, "coil": coils}


JOBS = {
    "40 turns": closed(),
    "400 turns": closed(turns=400, wire_diameter=2e-4),
    "ten times the elements": closed() | {"mesh": TENFOLD_VOLUME},
    "a shield": shielded(COARSE),
    "ten times its elements": shielded(COARSE * 10**0.5),
    "3 coils": stacked(3),
    "30 coils": stacked(30),
}
COLUMNS = {
    "Error": ("error", ".1e"),
    "Time, s": ("seconds", ".1f"),
    "Memory, GB": ("peak_GB", ".2f"),
}

if __name__ == "__main__":
    print_designs(JOBS, COLUMNS, sys.argv[1:])
