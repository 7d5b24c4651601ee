"""From a plan to one wire: lay the contours, join them, tune them, and try other contours if that goes badly."""

from dataclasses import dataclass, replace

import numpy as np

from streamcoil.errors import InputError
from streamcoil.fields import WantedField
from streamcoil.planning import Plan
from streamcoil.progress import Progress
from streamcoil.sheet.probes import CHECK, FINE, ROUGH, Probes
from streamcoil.spec import Winding
from streamcoil.winding.assembly import assemble
from streamcoil.winding.circuit import Piece, as_wire, tracks_of
from streamcoil.winding.descent import Score
from streamcoil.winding.laying import Lay, choose_lays
from streamcoil.winding.tuning import tuned
from streamcoil.wire import Wire
from streamcoil.words import place

MOST_ATTEMPTS = 5
MOST_EFFORT = 60_000  # vertices of wire in all attempts, beyond which no new one is made


@dataclass(frozen=True, eq=False)
class Realisation:
    wire: Wire
    untuned: Wire
    warnings: list[str]
    steps: int = 0
    error: float = 0.0  # after tuning


def realise(plan: Plan, wanted: WantedField, winding: Winding, progress: Progress) -> Realisation:
    rough, fit, check = (Probes.place(plan.rules.layout, wanted, winding.weights, n) for n in (ROUGH, FINE, CHECK))
    # It is partly luck how well one set of contours can be tuned. A goal, or a fitted sheet, tells what is due.
    enough = max(winding.goal or 0, 3 * (plan.sheet_error or 0)) or np.inf
    made: list[Realisation] = []
    failures: list[InputError] = []
    choices = choose_lays(plan.sheets, plan.jumpers, plan.pitch, plan.rules, rough)
    for _ in range(MOST_ATTEMPTS):
        progress("laying the turns")
        lays = next(choices)
        try:
            progress("joining them")
            pieces = assemble(lays, plan.jumpers, plan.pitch, plan.rules)
        except InputError as failure:
            failures.append(failure)
            effort = sum(len(line) for lay in lays for line in lay.helices + lay.loops) * len(failures) / 4
        else:
            made.append(_finished(pieces, lays, plan, winding, fit, check, progress))
            effort = len(made[-1].wire.points) * (len(made) + 1)
        if effort > MOST_EFFORT or (made and made[-1].error <= enough):
            break
    if not made:
        raise failures[0]
    return min(made, key=lambda each: each.error)


def _finished(
    pieces: list[Piece], lays: list[Lay], plan: Plan, winding: Winding, fit: Probes, check: Probes, progress: Progress
) -> Realisation:
    wire, current = as_wire(pieces, plan.rules.diameter), plan.pitch.current
    specks = [speck.mean(axis=0) for lay in lays for speck in lay.specks]
    dropped = f"Loops too small to wind were left out: {len(specks)}, near {', '.join(map(place, specks[:3]))}."
    plain = Realisation(wire, wire, [dropped] if specks else [])
    if not winding.tune:
        return plain
    progress("tuning")
    # A long wire's steps are dear, and gain little once it is about as good as its sheet.
    due = 1.4 * plan.sheet_error if plan.sheet_error and len(wire.points) > MOST_EFFORT / 2 else None
    pieces, steps = tuned(pieces, current, plan.rules, fit, check, winding.goal or due)
    error = Score.of(pieces, check, current).worst(tracks_of(pieces))[0]
    return replace(plain, wire=as_wire(pieces, wire.diameter), steps=steps, error=error)
