"""Sliding the real wire until its field is right: Levenberg–Marquardt on the exact Biot–Savart sum."""

import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cholesky_banded
from scipy.linalg.lapack import dtbtrs

from streamcoil import polyline
from streamcoil.arrays import Array
from streamcoil.sheet.probes import LEAKAGE_WEIGHT, Probes
from streamcoil.winding.circuit import Connector, Piece, tracks_of, with_tracks
from streamcoil.winding.freedom import Freedom, freedom_of
from streamcoil.winding.rules import Rules
from streamcoil.winding.track import Track

MOST_STEPS = 30
FLOOR = 3e-8  # of the error; nothing that can be built comes within a thousand times of it
EXTRA_BENDING = 0.08  # share by which tuning may add to the wire's total bending
LEAST_DAMPING = 1e-15


@dataclass(frozen=True, eq=False)
class Score:
    """The residual of any tracks, together with the connectors, which stay where they are."""

    probes: Probes
    current: float
    fixed: Array  # (p, 3) the connectors' field

    @classmethod
    def of(cls, pieces: list[Piece], probes: Probes, current: float) -> "Score":
        supply = np.array([pieces[-1].points[-1], pieces[0].points[0]])
        connectors = [piece.points for piece in pieces if isinstance(piece, Connector)]
        return cls(probes, current, probes.field_of([supply, *connectors], current))

    def residual(self, tracks: list[Track]) -> Array:
        return self.probes.residual(self.fixed + self.probes.field_of([track.points for track in tracks], self.current))

    def worst(self, tracks: list[Track]) -> Array:
        """The largest error and the largest leakage."""
        return np.array(self.probes.worst(self.residual(tracks)))


class Linearisation:
    """The cheapest move that makes up a residual, to first order."""

    def __init__(self, freedom: Freedom, score: Score) -> None:
        self.freedom, self._cost = freedom, cholesky_banded(freedom.cost)
        rows = score.probes.rows(freedom.fields(score.probes.points, score.current))
        self._effect = dtbtrs(self._cost, rows, trans="T")[0]  # (k, rows), per unit of cost
        self._dual = len(rows) > rows.shape[1]
        self._gram = self._effect.T @ self._effect if self._dual else self._effect @ self._effect.T

    def solver(self, damping: float) -> Callable[[Array], tuple[Array, Array]]:
        """A function from a residual to the amplitudes of the move and the residual that it should leave."""
        damped = self._gram.copy()
        damped[np.diag_indices_from(damped)] += damping * self._gram.trace() + 1e-300
        factor = cho_factor(damped.T, overwrite_a=True, check_finite=False)

        def solve(residual: Array) -> tuple[Array, Array]:
            if self._dual:
                move = self._effect @ cho_solve(factor, residual, check_finite=False)
            else:
                move = cho_solve(factor, self._effect @ residual, check_finite=False)
            return dtbtrs(self._cost, move[:, None])[0][:, 0], residual - move @ self._effect

        return solve


def tuned(
    pieces: list[Piece], current: float, rules: Rules, fit: Probes, check: Probes, goal: float | None = None
) -> tuple[list[Piece], int]:
    """The best pieces found, and the number of steps that led to them.

    Steps are fitted at one set of probes and judged at another, and only one that worsens neither error nor leakage
    can be returned. Tuning ends at the goal, or when further steps gain little or would make the wire restless.
    """
    fitting, checking = Score.of(pieces, fit, current), Score.of(pieces, check, current)
    tracks = best = tracks_of(pieces)
    start = lowest = checking.worst(tracks)
    is_calm = _calmness(tracks, rules)
    residual, damping, steps, slow = fitting.residual(tracks), 1e-6, 0, 0
    for step in range(1, MOST_STEPS + 1):
        if lowest[0] <= (goal or FLOOR) * 0.95 or slow >= 3:
            break
        found = _step(Linearisation(freedom_of(tracks, rules), fitting), fitting, residual, damping, is_calm)
        if found is None:
            break
        tracks, residual, damping = found
        figures = checking.worst(tracks)
        gain = (figures @ [1, LEAKAGE_WEIGHT]) / (lowest @ [1, LEAKAGE_WEIGHT])
        slow = slow + 1 if gain > 0.93 else 0
        if os.environ.get("DBG"):
            print(step, figures, np.linalg.norm(residual), damping, _bending(tracks) / 2 / np.pi)
        if gain < 1 and (figures <= start).all():
            best, lowest, steps = tracks, figures, step
    return with_tracks(pieces, best), steps


def _step(
    linear: Linearisation, score: Score, residual: Array, damping: float, is_calm: Callable[[list[Track]], bool]
) -> tuple[list[Track], Array, float] | None:
    """Better tracks, their residual and the damping to try next; or None if no damping gives any."""
    freedom, eager = linear.freedom, True
    while damping < 1:
        solve = linear.solver(damping)
        amplitudes, expected = solve(residual)
        use = (abs(freedom.shifts(amplitudes)) / freedom.room).max()
        if use < 2:
            share = min(1, 0.9 / (use + 1e-300))
            tracks, left = _follow(freedom, score, solve, share * amplitudes, residual + share * (expected - residual))
            if left @ left < residual @ residual and is_calm(tracks):
                bolder = 1 if not eager or share < 1 else 10 if use > 0.2 else 100
                return tracks, left, max(damping / bolder, LEAST_DAMPING)
        damping, eager = damping * 6, False
    return None


def _follow(
    freedom: Freedom, score: Score, solve: Callable[[Array], tuple[Array, Array]], amplitudes: Array, expected: Array
) -> tuple[list[Track], Array]:
    """Make a move, then correct it for as long as that helps, since the field is not quite linear in it."""
    tracks = freedom.moved(amplitudes)
    residual = score.residual(tracks)
    for _ in range(4):
        amplitudes = amplitudes + solve(residual - expected)[0]
        if residual @ residual < 1.1 * (expected @ expected) or (abs(freedom.shifts(amplitudes)) > freedom.room).any():
            break
        corrected = freedom.moved(amplitudes)
        left = score.residual(corrected)
        if left @ left >= residual @ residual:
            break
        tracks, residual = corrected, left
    return tracks, residual


def _calmness(start: list[Track], rules: Rules) -> Callable[[list[Track]], bool]:
    """A test that tracks bend little more than at the start, and nowhere more sharply than is allowed."""
    budget = (1 + EXTRA_BENDING) * _bending(start)
    limits = [np.maximum(rules.most_curvature(track.surface), 1.1 * abs(track.curvature)) for track in start]

    def is_calm(tracks: list[Track]) -> bool:
        if os.environ.get("DBG"):
            print(
                "    ",
                _bending(tracks) / budget,
                max((abs(track.curvature) / limit).max() for track, limit in zip(tracks, limits, strict=True)),
            )
        gentle = all((abs(track.curvature) <= limit).all() for track, limit in zip(tracks, limits, strict=True))
        return gentle and _bending(tracks) <= budget

    return is_calm


def _bending(tracks: list[Track]) -> float:
    """The total angle in radians through which the tracks turn in space."""
    return float(sum(polyline.turning(track.stations)[0].sum() for track in tracks))
