"""The whole command for the standard sphere, by turns with bfieldtools.

    python benchmarks/speed.py peer/bin/python

beside_bfieldtools.py says how to make that second Python.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import print_headings, print_row

import streamcoil

HERE = Path(__file__).parent
DESIGN = HERE.parent / "examples/sphere.toml"
ROUNDS = 7  # after one that fills the caches


def run(command):
    """Its seconds, and what it prints."""
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, done.stdout


def main(python, folder):
    """Print the median times."""
    untuned = folder / "untuned.toml"
    untuned.write_text(
        DESIGN.read_text().replace("[winding]", "[winding]\ntune = false")
    )
    ours = [sys.executable, "-m", "streamcoil", "design"]
    commands = {
        "bfieldtools": [python, HERE / "bfieldtools_sphere.py"],
        "untuned": [*ours, untuned, "-o", folder / "untuned"],
        "tuned": [*ours, DESIGN, "-o", folder / "tuned"],
    }

    printed = {name: run(command)[1] for name, command in commands.items()}
    rounds = [[run(each)[0] for each in commands.values()] for _ in range(ROUNDS)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]

    print_headings(["The sphere", "Error", "Time, s", "Times bfieldtools'"])
    for name, seconds in zip(commands, medians, strict=True):
        if name == "bfieldtools":
            error = float(printed[name].split()[-1])
        else:
            error = streamcoil.load(folder / name).report["field_error"]
        ratio = seconds / medians[0]
        print_row([name, f"{error:.1e}", f"{seconds:.1f}", f"{ratio:.1f}"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
