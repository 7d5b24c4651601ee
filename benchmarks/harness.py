"""What the benchmarks share: standard designs, and a way to time one.

A design is a dictionary with the tables of a design file. Run as a script, this file
is the child process of `timed`.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

BALL = {"shape": "sphere", "radius": 0.05}
SPHERES = {
    "target": {"shape": "sphere", "radius": 0.1},
    "return": {"shape": "sphere", "radius": 0.15},
}
BOXES = {
    "target": {"shape": "box", "size": [0.2, 0.24, 0.3]},
    "return": {"shape": "box", "size": [0.3, 0.34, 0.4]},
}
CYLINDERS = {
    "target": {"shape": "cylinder", "radius": 0.1, "length": 0.3},
    "return": {"shape": "cylinder", "radius": 0.15, "length": 0.4},
}

UNIFORM = {"uniform": [0, 0, 1e-4]}
CLOSED_WINDING = {"turns": 40, "wire_diameter": 5e-4}
OPEN_WINDING = {"current": 1.0, "wire_diameter": 5e-4}

# The system gives a process's peak memory in bytes on macOS, and in KiB on Linux.
GB_PER_MEMORY_UNIT = 1e-9 if sys.platform == "darwin" else 1.024e-6


def closed(shapes=SPHERES, field=UNIFORM, **winding):
    """A closed coil's design. Further arguments are keys of [winding]."""
    return shapes | {
        "field": field,
        "region": BALL,
        "winding": CLOSED_WINDING | winding,
    }


def open_surfaces(surfaces, field, region=BALL, **winding):
    """A design on a list of open surfaces. Further arguments are keys of [winding]."""
    return {
        "surface": surfaces,
        "field": field,
        "region": region,
        "winding": OPEN_WINDING | winding,
    }


def ball(radius):
    """A spherical region about the origin."""
    return {"shape": "sphere", "radius": radius}


def tube(radius, length, z=0.0):
    """A tube about the z axis, with its middle at `z`."""
    return {"shape": "tube", "radius": radius, "length": length, "position": [0, 0, z]}


def pair(shape, gap):
    """Two flat surfaces that face each other across the origin."""
    return [shape | {"position": [0, 0, z]} for z in (-gap / 2, gap / 2)]


def plate(width, depth):
    """A rectangle in the plane z = 0."""
    return {"shape": "plane", "size": [width, depth]}


def print_row(cells):
    """Print one row of a Markdown table."""
    print(f"| {' | '.join(cells)} |", flush=True)


def print_headings(headings):
    """Print the top of a Markdown table."""
    print_row(headings)
    print("|---" * len(headings) + "|")


def print_designs(designs, columns, names):
    """Time some designs, and print a row of a table for each.

    Args:
        designs: By name.
        columns: For each heading, a key of what `timed` returns and a number format.
        names: Of the designs to run, with the time of each stage. If there are none,
            all are run.
    """
    timed(next(iter(designs.values())))  # fills numba's cache
    print_headings(["Design", *columns])
    for name in names or designs:
        report = timed(designs[name])
        cells = [_cell(report, *column) for column in columns.values()]
        print_row([name, *cells])
        if names:
            stages = report["stages"].items()
            print(", ".join(f"{stage} {seconds:.2f} s" for stage, seconds in stages))


def _cell(report, key, number_format):
    """One figure as text, or nothing if this design has no such figure."""
    figure = report.get(key)
    return format(figure, number_format) if figure else ""


def designed(tables):
    """The coil that a design asks for, made in this process."""
    import streamcoil

    spec = streamcoil.spec.spec_from_dict(tables, Path())
    return streamcoil.design(spec)


def timed(tables):
    """Design and save a coil or a set in a process of its own.

    Returns:
        Its report, with four more keys: the `error` that counts, `seconds` for the
        whole process, `stages` with the seconds of each, and `peak_GB` of memory.
    """
    command = [sys.executable, __file__, json.dumps(tables)]
    started = time.perf_counter()
    child = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    seconds = time.perf_counter() - started
    return json.loads(child.stdout) | {"seconds": seconds}


def _design_and_save(tables):
    import resource  # Windows lacks it, and can still use the rest of this file

    import streamcoil

    starts = []

    def begin(stage):
        starts.append((stage, time.perf_counter()))

    begin("importing")
    spec = streamcoil.spec.spec_from_dict(tables, Path())
    coil = streamcoil.design(spec, progress=begin)
    begin("saving")
    with tempfile.TemporaryDirectory() as folder:
        coil.save(folder)
    begin("done")

    stages = defaultdict(float)  # a stage comes again if the wire is tried again
    for (stage, start), (_, end) in pairwise(starts):
        stages[stage] += end - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    coils = coil.values() if isinstance(coil, streamcoil.CoilSet) else [coil]
    return coil.report | {
        "error": max(_error(each.report) for each in coils),
        "stages": stages,
        "peak_GB": GB_PER_MEMORY_UNIT * peak,
    }


def _error(report):
    return report.get("weighted_error", report["field_error"])


if __name__ == "__main__":
    design = json.loads(sys.argv[1])
    print(json.dumps(_design_and_save(design)))
