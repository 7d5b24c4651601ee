"""Accuracy, time and memory of coils with shared walls, toroids and guide fields.

    python benchmarks/neutron_coils.py [NAME ...]

With names, only those designs are run, and the time of each stage is printed too.
"""

import sys
import tomllib
from pathlib import Path

import numpy as np
from harness import ball, print_designs

EXAMPLES = Path(__file__).parents[1] / "examples"
ANGLES = np.linspace(0, 2 * np.pi, 25)
SECTION = np.column_stack([0.2 + 0.05 * np.cos(ANGLES), 0.05 * np.sin(ANGLES)])


def cylinder(radius, length):
    return {"shape": "cylinder", "radius": radius, "length": length}


def example(name):
    tables = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    return tables | {"field": {"axis": str(EXAMPLES / tables["field"]["axis"])}}


DESIGNS = {
    "double-cos-theta": {
        "target": cylinder(0.16, 0.4),
        "return": cylinder(0.2, 0.4),
        "field": {"uniform": [4e-4, 0, 0]},
        "region": ball(0.09),
        "winding": {"current": 5, "wire_diameter": 1e-3, "goal": 2e-5},
    },
    "toroid": {
        "target": {"shape": "revolution", "profile": SECTION.round(6).tolist()},
        "return": {"boundary": "open"},
        "field": {"toroidal": 100},
        "region": ball(0.02) | {"position": [0.2, 0, 0]},
        "winding": {"turns": 120, "wire_diameter": 5e-4, "goal": 1e-5},
    },
    "guide-taper": example("guide-taper"),
    "guide-turn": example("guide-turn"),
}

COLUMNS = {
    "Error": ("field_error", ".1e"),
    "Untuned": ("untuned_field_error", ".1e"),
    "Leakage": ("leakage", ".1e"),
    "Wire, m": ("wire_length_m", ".0f"),
    "Time, s": ("seconds", ".1f"),
    "Memory, GB": ("peak_GB", ".2f"),
}

if __name__ == "__main__":
    print_designs(DESIGNS, COLUMNS, sys.argv[1:])
