"""Designing a set: each coil by itself, and then clear of the others.

First all are designed at once, knowing only the others' surfaces. A coil whose jumpers
or lead then meet those of an earlier one is designed again, round them. Last, turns
make way for whatever passes through their surface, and are tuned once more.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from streamcoil.geometry.apart import distance_between
from streamcoil.geometry.company import APART
from streamcoil.model.result import Result
from streamcoil.sets.coil_set import CoilSet
from streamcoil.sets.figures import set_figures
from streamcoil.sets.teams import Arguments, Team, team_for
from streamcoil.spec import SetSpec
from streamcoil.support.progress import Progress

MOST_ROUNDS = 4
# Wires that were laid to be APART may come this share nearer between their samples.
GRACE = 0.9

Outlines = dict[str, dict[str, Any]]  # by name, what `Crew.design` returned


def design_set(
    request: SetSpec, as_coil: Callable[[Result], Result], progress: Progress
) -> CoilSet:
    """Design and verify a set. `as_coil` gives each result its users' methods."""
    with team_for(request) as team:
        results = _members(request, team, progress)
    coils = {name: as_coil(result) for name, result in results.items()}

    progress("measuring the set")
    made = CoilSet(request, coils, set_figures(coils))
    made._pictures.update({coils[name]: each for name, each in team.pictures.items()})
    return made


def _members(request: SetSpec, team: Team, progress: Progress) -> dict[str, Result]:
    """The verified coils by name, in the request's order."""
    names = list(request.coils)
    progress(f"designing {len(names)} coils")
    alone: Arguments = {name: {"wires": [], "diameter": 0.0} for name in names}
    outlines = team.do("design", alone, lambda name: progress(f"designed {name}"))

    for _ in range(MOST_ROUNDS):
        others = _others(outlines)
        is_stuck = team.do("must_start_again", others, lambda name: None)
        again = _latecomers(outlines) | {name for name in names if is_stuck[name]}
        if not again:
            break
        outlines |= team.do(
            "design",
            {name: others[name] for name in names if name in again},
            lambda name: progress(f"designed {name} again, round the others' wires"),
        )

    return team.finish(_others(outlines), lambda name: progress(f"verified {name}"))


def _others(outlines: Outlines) -> Arguments:
    """For each coil, the wires of all the others, and their largest diameter."""
    arguments = {}
    for name in outlines:
        others = [each for key, each in outlines.items() if key != name]
        arguments[name] = {
            "wires": [line for each in others for line in each["wires"]],
            "diameter": max((each["diameter"] for each in others), default=0.0),
        }
    return arguments


def _latecomers(outlines: Outlines) -> set[str]:
    """The coils whose wires meet those of an earlier one that can stay as it is."""
    lines = {
        name: list(map(np.array, each["wires"])) for name, each in outlines.items()
    }
    late: set[str] = set()
    for earlier, later in combinations(outlines, 2):
        if earlier in late or later in late:
            continue
        touching = (outlines[earlier]["diameter"] + outlines[later]["diameter"]) / 2
        distance, _ = distance_between(lines[earlier], lines[later])
        if distance < GRACE * APART * touching:
            late.add(later)
    return late
