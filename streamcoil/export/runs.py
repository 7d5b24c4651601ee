"""The wire as stretches that each lie on one surface, or off them all."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from streamcoil.arrays import Array
from streamcoil.result import Result
from streamcoil.wire import ON_SURFACE


@dataclass(frozen=True, eq=False)
class Run:
    """Each run begins with the point that ends the one before it."""

    part: str
    points: Array  # (n, 3) m
    sheet: int | None  # which of `layout.wound` it lies on or, if it is a bridge, above


def runs_of(result: Result) -> list[Run]:
    wire = result.wire
    # A segment between two parts belongs to the one that is off the surface.
    owners = np.where(np.isin(wire.parts[:-1], ON_SURFACE), wire.parts[1:], wire.parts[:-1])
    bounds = np.r_[0, np.flatnonzero(owners[1:] != owners[:-1]) + 1, len(owners)]
    stretches = [(str(owners[start]), wire.points[start : end + 1]) for start, end in pairwise(bounds)]
    return [
        Run(part, points, sheet_at(result, points[0]) if part in (*ON_SURFACE, "bridge") else None)
        for part, points in stretches
    ]


def sheet_at(result: Result, point: Array) -> int | None:
    distances = [abs(surface.signed_distance(point[None])[0]) for _, surface in result.layout.wound]
    return int(np.argmin(distances)) if distances else None


def turns_on(runs: list[Run], sheet: int) -> list[Array]:
    return [run.points for run in runs if run.sheet == sheet and run.part in ON_SURFACE]


def exits(runs: list[Run], held: list[bool]) -> dict[tuple[int, int], str]:
    """Names for the places where the wire leaves the runs that are `held`, by run and end (0 or −1).

    The terminals are + and -. The two ends of any other loose wire share a number.
    """
    names, number = {}, 0
    kept = np.flatnonzero(held).tolist()
    for before, after in pairwise(kept):
        if after > before + 1:
            number += 1
            names[before, -1] = names[after, 0] = str(number)
    return {(kept[0], 0): "+", **names, (kept[-1], -1): "-"}
