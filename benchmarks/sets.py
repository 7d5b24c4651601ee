"""Accuracy and time of sets of coils.

    python benchmarks/sets.py [NAME ...]

With names, only those sets are run, and the time of each stage is printed too.
"""

import sys

from harness import BALL, SPHERES, ball, pair, plate, print_designs

FIELDS_AND_GRADIENTS = [5e-8, 1e-7]  # T and T/m

DESIGNS = {
    "three-axis": SPHERES
    | {
        "stack": 0.006,
        "region": BALL,
        "winding": {"turns": 40, "wire_diameter": 5e-4, "goal": 1e-5},
        "coil": [
            {"name": "x", "field": {"uniform": [1e-4, 0, 0]}},
            {"name": "y", "field": {"uniform": [0, 1e-4, 0]}},
            {"name": "z", "field": {"uniform": [0, 0, 1e-4]}},
        ],
    },
    "nulling-set": {
        "harmonics": FIELDS_AND_GRADIENTS,
        "stack": 0.004,
        "surface": pair(plate(1.6, 1.6), gap=1.5),
        "shield": [{"shape": "box", "size": [3.0, 2.4, 2.6]}],
        "region": ball(0.2),
        "winding": {
            "turns": 20,
            "wire_diameter": 6e-4,
            "min_spacing": 3e-3,
            "goal": 0.025,
        },
    },
}

COLUMNS = {
    "Largest error": ("error", ".1e"),
    "Condition number": ("condition_number", ".3f"),
    "Least clearance, m": ("least_clearance_m", ".1e"),
    "Time, s": ("seconds", ".0f"),
}

if __name__ == "__main__":
    print_designs(DESIGNS, COLUMNS, sys.argv[1:])
