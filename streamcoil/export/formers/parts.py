"""Grooved formers and their supports, as named solids where they stand in the coil."""

from functools import partial

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.blank import TARGET, Blank
from streamcoil.export.formers.dimensions import blank_for, review
from streamcoil.export.formers.dowels import PIN_HALF_LENGTH, place_dowels
from streamcoil.export.formers.parting import Parting
from streamcoil.export.formers.spokes import Spoke, place_spokes
from streamcoil.export.job import Job
from streamcoil.geometry.offsets import grown, slab
from streamcoil.geometry.open_surfaces import surface_names
from streamcoil.geometry.solids import union, without_crumbs
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres, place

# For each kind of wound surface, the part that is its former, and its name in messages.
FORMERS = {"target": "target-former", "return": "return-former", "surface": "former"}
NAMES = {"target": "Target", "return": "wound Return", "surface": "open surfaces"}

# The axes across which a split is tried. Among equally good ones, the first wins.
SPLIT_AXES = "zxy"
LEAST_DOWELS = 2  # with fewer, the halves can turn
ENOUGH_DOWELS = 3  # more make a split no better
# Pegs are compared in steps of the wall over this, so that a slightly thicker one does
# not decide the split.
PEG_STEPS_PER_WALL = 4


def closed_former(job: Job) -> dict[str, Manifold]:
    """The chosen pieces of the Target's or the Return's former: halves and dowels."""
    surfaces = closed_surfaces(job)
    blank = blank_for(job)
    if blank.layout.slit:
        return job.chosen(_beside_slit(job, blank, surfaces))

    (surface,) = surfaces.values()
    parting, spokes = _choose_split(job, blank)

    if spokes:
        job.notes.append(
            "Export the other former and the supports with the same options."
        )
    elif len(blank.shapes) > 1:
        job.warnings.append(
            "No supports fit, so there are no sockets for them; "
            "try another split or a thinner wall."
        )
    return job.chosen(_in_halves(job, blank, surface, parting, spokes))


def open_formers(job: Job) -> dict[str, Manifold]:
    """The formers of the chosen open surfaces. A closed one comes in halves."""
    _index_of(job, "surface")
    blank = blank_for(job)
    names = surface_names(blank.shapes)
    surfaces = {name: index for index, name in enumerate(names)}

    pieces = {}
    for name, surface in job.chosen(surfaces).items():
        shape = blank.shapes[surface]
        if shape.closed:
            parting = Parting.across("z", shape, shape.centre)
            for half, solid in _in_halves(job, blank, surface, parting, []).items():
                pieces[f"{name}, {half}"] = solid
        else:
            job.say(f"shaping {name}")
            margin = rim_margin(job, blank, surface)
            body = slab(shape, blank.back, blank.lip, margin, blank.sag)
            pieces[name] = _grooved(job, blank, surface, body)
    return pieces


def supports(job: Job) -> dict[str, Manifold]:
    """The chosen spokes between the Target's former and the Return's."""
    _index_of(job, "return")
    if job.result.layout.slit:
        raise InputError(
            "supports: there are none, as the Target shares walls with its Return and "
            "sits directly in that former"
        )
    blank = blank_for(job)
    _, spokes = _choose_split(job, blank)
    if not spokes:
        raise InputError(
            "supports: found no room for three spokes round the Target; "
            "try another split or a thinner wall"
        )

    without_peg = sum(not spoke.peg_radius for spoke in spokes)
    if without_peg:
        job.warnings.append(
            f"The turns are too close for a peg under {without_peg} of the spokes; "
            "centre and glue those."
        )

    if job.others:
        job.warnings.append(
            "These spokes take no account of the set's other coils, and cross any "
            "former that lies between this Target and its Return."
        )

    target_body = grown(blank.shapes[TARGET], blank.lip, blank.sag)
    named = {f"spoke at {place(spoke.foot)}": spoke for spoke in spokes}
    return {
        name: without_crumbs(spoke.solid(blank, target_body))
        for name, spoke in job.chosen(named).items()
    }


def closed_surfaces(job: Job) -> dict[str, int]:
    """The indices of the surfaces whose "target-former" or "return-former" is wanted.

    Each key is what the names of that surface's pieces begin with.
    """
    first = _index_of(job, job.part.removesuffix("-former"))
    count = len(job.result.layout.return_volumes)
    if first == TARGET or count < 2:
        return {"": first}
    return {f"volume {k + 1}, ": first + k for k in range(count)}


def _beside_slit(
    job: Job, blank: Blank, surfaces: dict[str, int]
) -> dict[str, Manifold]:
    """The pieces of formers that are wound one by one, and then put together."""
    pieces = {}
    for prefix, surface in surfaces.items():
        shape = blank.shapes[surface]
        axes = job.options.split or SPLIT_AXES
        partings = [Parting.across(axis, shape, shape.centre) for axis in axes]
        parting = max(partings, key=partial(_dowel_merit, blank, surface))
        for name, solid in _in_halves(job, blank, surface, parting, []).items():
            pieces[prefix + name] = solid
    return pieces


def _index_of(job: Job, kind: str) -> int:
    """The index of the first wound surface of a kind. Refuses a coil that has none."""
    kinds = [each for each, _ in job.result.layout.wound]
    if kind in kinds:
        return kinds.index(kind)

    offered = dict.fromkeys(FORMERS[each] for each in kinds)
    expected = " or ".join(offered) or "wire or steps"
    raise InputError(
        f"part: this coil has no {NAMES[kind]}; expected {expected}, got {job.part}"
    )


def _choose_split(job: Job, blank: Blank) -> tuple[Parting, list[Spoke]]:
    """The parting plane that both formers share, and the spokes in it."""
    job.say("choosing where to split")
    centre = blank.shapes[TARGET].centre
    outermost = blank.shapes[-1]
    axes = job.options.split or SPLIT_AXES
    partings = [Parting.across(axis, outermost, centre) for axis in axes]

    if len(blank.shapes) == 1:
        return max(partings, key=partial(_dowel_merit, blank, TARGET)), []

    closing = [parting for parting in partings if parting.lets_close(blank)]
    if not closing:
        job.warnings.append(
            f"Split across {' or '.join(axes)}, the Return's halves cannot slide "
            "straight over the Target; they will have to be cut further."
        )

    plans = [(each, place_spokes(blank, each)) for each in closing or partings]
    return max(plans, key=lambda plan: _spoke_merit(blank, plan[1]))


def _dowel_merit(blank: Blank, surface: int, parting: Parting) -> int:
    dowels = place_dowels(blank, surface, parting, [])
    return min(len(dowels), ENOUGH_DOWELS)


def _spoke_merit(blank: Blank, spokes: list[Spoke]) -> int:
    """A point for each spoke, and one for each step of its peg's radius."""
    steps = [PEG_STEPS_PER_WALL * spoke.peg_radius / blank.wall for spoke in spokes]
    return len(spokes) + sum(map(round, steps))


def _in_halves(
    job: Job, blank: Blank, surface: int, parting: Parting, spokes: list[Spoke]
) -> dict[str, Manifold]:
    job.say("shaping the shell")
    shape = blank.shapes[surface]
    dowels = place_dowels(blank, surface, parting, spokes)

    cavity = grown(shape, -blank.back, blank.sag)
    cavity -= union(dowel.boss(blank) for dowel in dowels)
    sockets = [dowel.socket(blank) for dowel in dowels]
    sockets += [spoke.socket(blank, surface) for spoke in spokes]
    shell = grown(shape, blank.lip, blank.sag) - cavity - union(sockets)
    former = _grooved(job, blank, surface, shell)

    job.say("splitting")
    halves = parting.halves(former, shape.bounding_radius)
    pieces = {name: without_crumbs(half) for name, half in halves.items()}

    if len(dowels) < LEAST_DOWELS:
        job.warnings.append(
            "Fewer than two dowels fit; align the halves by their grooves, "
            "or try another split."
        )
    if dowels:
        pieces["dowels"] = union(dowel.pin(blank) for dowel in dowels)
        length = 2 * PIN_HALF_LENGTH * blank.wall
        job.notes.append(
            f"Dowels: {len(dowels)}, "
            f"each {millimetres(blank.wall)} by {millimetres(length)}."
        )
    return pieces


def _grooved(job: Job, blank: Blank, surface: int, body: Manifold) -> Manifold:
    review(job, blank, surface)
    job.say("cutting the grooves and holes")
    body = body - blank.ports - blank.holes
    body -= blank.grooves(surface, blank.turns(surface)) + blank.ramps(surface)
    return without_crumbs(body)


def rim_margin(job: Job, blank: Blank, surface: int) -> float:
    """How far an open former must pass its rim, in m.

    The outermost groove needs an outer side, a quarter of a wall thick.
    """
    rim = blank.segments(list(blank.shapes[surface].rim))
    distances = [rim.distance(path).min() for path in blank.turns(surface)]
    needed = (blank.groove_width + blank.wall / 2) / 2
    margin = max(0.0, needed - min(distances, default=np.inf))
    if margin:
        job.notes.append(
            f"Surface {surface + 1} is carried {millimetres(margin)} past its rim, "
            "to hold the outermost turn."
        )
    return margin
