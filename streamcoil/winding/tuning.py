"""Sliding the real wire until its field is right, and knowing when to stop."""

from streamcoil.sheet.probes import LEAKAGE_WEIGHT, Probes
from streamcoil.winding.circuit import Piece, tracks_of, with_tracks
from streamcoil.winding.descent import Descent, Score
from streamcoil.winding.rules import Rules

MOST_STEPS = 40
PATIENCE, GAIN = 4, 0.87  # stop when this many steps together do not bring the error down to this share
SHORT = 15_000  # stations
FLOOR = 3e-8  # of the error; nothing that can be built comes within a thousand times of it
SHIELDED_FLOOR = 5e-6  # the response of a wall with edges is known no better


def tuned(
    pieces: list[Piece], current: float, rules: Rules, fit: Probes, check: Probes, goal: float | None = None
) -> tuple[list[Piece], int]:
    """The best pieces found, and the number of steps that led to them.

    Steps are fitted at one set of probes and judged at another, and only one that worsens neither error nor leakage
    can be returned. Tuning ends at the goal, or when further steps gain little or would make the wire restless.
    """
    goal = goal or (SHIELDED_FLOOR if rules.layout.shield else FLOOR)
    best, steps, judge = tracks_of(pieces), 0, Score.of(pieces, check, current)
    descent = Descent(best, Score.of(pieces, fit, current), rules)
    start = lowest = judge.worst(best)
    merits = [start @ [1, LEAKAGE_WEIGHT]]
    # A short fitted winding gains in fits and starts, and its steps are cheap.
    patience = PATIENCE * (2 if rules.layout.surfaces and len(descent.stiffness) < SHORT else 1)
    for step in range(1, MOST_STEPS + 1):
        stalled = len(merits) > patience and min(merits) > GAIN * min(merits[:-patience])
        if lowest[0] <= 0.9 * goal or stalled or not descent.step():
            break
        figures = judge.worst(descent.tracks)
        merit = figures @ [1, LEAKAGE_WEIGHT]
        if (figures <= start).all():
            if merit < min(merits):
                best, lowest, steps = descent.tracks, figures, step
            merits.append(merit)
        elif figures[1] <= start[1]:
            merits.append(merits[-1])
        if figures[1] > 0.9 * start[1]:
            descent.mind_leakage(min(1.5 * figures[1] / start[1], 10))
    return with_tracks(pieces, best), steps
