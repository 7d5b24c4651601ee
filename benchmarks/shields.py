"""Accuracy, time and memory of designs in real shields, and of a room's coil.

    python benchmarks/shields.py [NAME ...]

With names, only those designs are run, and the time of each stage is printed too.
"""

import sys

from harness import ball, print_designs, tube

MU_METAL = {"permeability": 20_000, "thickness": 1e-3}
HOLES = [
    {"direction": [0, 0, 1], "radius": 0.05},
    {"direction": [0, 0, -1], "radius": 0.03},
]


def box(*size):
    return {"shape": "box", "size": list(size)}


def can(radius):
    return {"shape": "cylinder", "radius": radius, "length": 3 * radius, "holes": HOLES}


def winding(turns, goal, diameter=5e-4):
    return {"winding": {"turns": turns, "wire_diameter": diameter, "goal": goal}}


SOLENOID = {
    "surface": [tube(0.095, 0.27)],
    "field": {"uniform": [0, 0, 1e-6]},
    "region": ball(0.06),
    **winding(30, 2e-4),
}

DESIGNS = {
    "shield-finite": {
        "target": ball(0.1),
        "return": {"boundary": "open"},
        "shield": [ball(0.15) | {"permeability": 2000, "thickness": 5e-4}],
        "field": {"uniform": [0, 0, 1e-5]},
        "region": ball(0.05),
        **winding(40, 1e-4),
    },
    "shield-open": {
        "surface": [tube(0.095, 0.27)],
        "shield": [tube(0.1, 0.3)],
        "field": {"uniform": [1e-6, 0, 0]},
        "region": ball(0.04),
        **winding(24, 5e-4),
    },
    "shield-can": SOLENOID | {"shield": [can(0.1)]},
    "three-cans": SOLENOID
    | {"shield": [can(r) | MU_METAL for r in (0.1, 0.115, 0.13)]},
    # The size of the B0 coil of n2EDM (arXiv:2410.07914).
    "room": {
        "target": box(2.73, 2.73, 2.73),
        "return": box(2.93, 2.93, 2.93) | {"boundary": "shield"},
        "field": {"uniform": [0, 0, 1e-6]},
        "region": {"shape": "cylinder", "radius": 0.4, "length": 0.3},
        **winding(181, 5e-6, diameter=1.5e-3),
    },
    "box-slot": {
        "target": box(0.2, 0.24, 0.3),
        "return": box(0.3, 0.34, 0.4),
        "port": [{"direction": [0, 1, 0], "size": [0.08, 0.03]}],
        "field": {"uniform": [0, 0, 1e-4]},
        "region": ball(0.05),
        **winding(40, 5e-5),
    },
}

COLUMNS = {
    "Error": ("error", ".1e"),
    "Through the shield": ("shield_leakage", ".1e"),
    "As built": ("as_built_error", ".1e"),
    "Wire, m": ("wire_length_m", ".1f"),
    "Time, s": ("seconds", ".1f"),
    "Memory, GB": ("peak_GB", ".2f"),
}

if __name__ == "__main__":
    print_designs(DESIGNS, COLUMNS, sys.argv[1:])
