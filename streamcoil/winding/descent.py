"""Levenberg–Marquardt steps on the exact Biot–Savart sum, within the wire's clearance.

Each step solves a linear model for a move. The *damping* sets how much the cost of that
move counts beside the residual: it rises until a move is found that keeps the rules and
helps, and falls again after a success.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import LinAlgError
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import are_near
from streamcoil.model.current_path import current_path
from streamcoil.objective.objective import Objective
from streamcoil.support.arrays import Array
from streamcoil.winding.cuts import loose_ends
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.displacements import DisplacementBasis, displacement_basis
from streamcoil.winding.linear_model import LinearModel, Solver
from streamcoil.winding.neighbours import neighbours_of
from streamcoil.winding.pieces import Piece, as_wire, connector_lines, tracks_of
from streamcoil.winding.track import Track
from streamcoil.winding.weighting import Weighting

# Shares of the trace of the model's matrix. Less is lost in rounding, and with more
# there is hardly a move left.
LEAST_DAMPING = 1e-15
MOST_DAMPING = 1
FIRST_DAMPING = 1e-6
DAMPING_RISE = 6  # after a move that fails
# After a move that succeeds at once, it falls. It falls faster if no station took more
# than a small share of its limit.
DAMPING_FALL = 5
FAST_DAMPING_FALL = 50
SMALL_USAGE = 0.2

# A move is worth trying if this share of the stations take less than this many times
# their limit. The few others can be held back without spoiling it.
MOST_STATIONS = 0.99
MOST_USAGE = 2

# The field is not quite linear in a move, so the move is corrected. That ends when a
# trial fails to bring the residual down to the first share of the last one's, or comes
# within the second factor of what the model expected.
MOST_TRIALS = 5
TRIAL_GAIN = 0.97
NEAR_EXPECTED = 1.05

# A station that goes too far is held back by this factor more than its excess, so that
# holding back comes to an end.
HOLD_MARGIN = 1.05
# Splines that make too sharp a bend are divided by this, up to this many times.
SHARP_BEND_DIVISOR = 3.0
MOST_STRAIGHTENINGS = 12
PATCH_RADIUS = 3  # in spacings, round turns that have come too close
# A bend already at its limit may sharpen by this factor, or it would block all moves.
CURVATURE_SLACK = 1.001

# Where a move was held back the wire becomes stiffer, so that the next model avoids
# that place. Each step then raises the stiffness to a power, and so back towards 1.
MOST_STIFFNESS = 1e4
STIFFNESS_DECAY = 0.7


@dataclass(frozen=True, eq=False)
class TrackObjective:
    """An objective as a function of the tracks, while the connectors stay in place.

    Attributes:
        objective: Judges the field of the whole wire.
        current: In the wire, in A.
        connector_field: (p, 3) T, the connectors' own field at the objective's points.
    """

    objective: Objective
    current: float
    connector_field: Array

    @classmethod
    def of(
        cls,
        pieces: list[Piece],
        objective: Objective,
        current: float,
        rules: DesignRules | None = None,
    ) -> Self:
        """For the connectors of a whole wire, and the step through its supply.

        If `rules` are those of a board, what the traces' width adds to the field counts
        as fixed too. It is small, and hardly changes as they move.
        """
        if rules and rules.is_printed:
            path, share = current_path(as_wire(pieces, rules), rules.layout)
            lines = [track.points for track in tracks_of(pieces)]
            whole = objective.own_field([path], share * current)
            return cls(objective, current, whole - objective.own_field(lines, current))

        lines = [loose_ends(pieces), *connector_lines(pieces)]
        return cls(objective, current, objective.own_field(lines, current))

    def residual(self, tracks: list[Track]) -> Array:
        """(r,) the rows that the wire with these tracks still lacks."""
        lines = [track.points for track in tracks]
        track_field = self.objective.own_field(lines, self.current)
        return self.objective.residual(self.connector_field + track_field)

    def jacobian(self, basis: DisplacementBasis) -> Array:
        """(k, r) how much one metre of each amplitude takes off the residual."""
        fields = basis.fields(self.objective.points, self.current)
        return self.objective.jacobian(fields)

    def contacts(self, tracks: list[Track], rules: DesignRules) -> Array:
        """(k, 3) m, where any wire that follows the tracks is too close to other."""
        return np.zeros((0, 3))

    def worst(self, tracks: list[Track]) -> dict[str, float]:
        """Each term's figure, by its name."""
        return self.objective.worst(self.residual(tracks))


class Descent:
    """Tracks that are being improved, and what earlier steps have taught.

    Attributes:
        tracks: The latest.
        residual: (r,) theirs, once `aim` has been called.
    """

    def __init__(self, tracks: list[Track], rules: DesignRules) -> None:
        self.tracks = tracks
        self._rules = rules
        self._damping = FIRST_DAMPING
        self._stiffness = np.ones_like(_curvatures(tracks))  # of each station
        self._old_contacts: KDTree | None = None  # that tuning is not to blame for

        # The smoothness limits are relative to the untuned tracks.
        smoothness = rules.smoothness
        self._most_bending = smoothness.bending * _bending(tracks)
        self._bunched_gaps = [
            smoothness.bunching * near.gaps for near in neighbours_of(tracks, rules)
        ]
        limits = [
            np.maximum(rules.curvature_limits(track), abs(track.curvature))
            for track in tracks
        ]
        self._most_curvature = np.concatenate(limits)

    def aim(self, fit: TrackObjective, weighting: Weighting) -> None:
        """Set what the next steps make small."""
        self._fit = fit
        self._weighting = weighting
        self.residual = fit.residual(self.tracks)
        if self._old_contacts is None:
            self._old_contacts = KDTree(fit.contacts(self.tracks, self._rules))

    def step(self) -> bool:
        """Move to better tracks, and say whether any were found."""
        basis = displacement_basis(self.tracks, self._rules, self._bunched_gaps)
        jacobian = self._fit.jacobian(basis)
        jacobian *= self._weighting.weights
        model = LinearModel(jacobian, basis.cost_factor(self._stiffness))
        self._stiffness **= STIFFNESS_DECAY

        first_try = True
        while self._damping < MOST_DAMPING:
            usage = self._try_move(basis, model)
            if usage is not None:
                if first_try:
                    self._lower_damping(usage)
                self._weighting.learn(self.residual)
                return True
            self._damping *= DAMPING_RISE
            first_try = False
        return False

    def _weighted(self) -> Array:
        return self._weighting.weights * self.residual

    def _lower_damping(self, usage: float) -> None:
        if usage > 1:
            return
        fall = DAMPING_FALL if usage > SMALL_USAGE else FAST_DAMPING_FALL
        self._damping = max(self._damping / fall, LEAST_DAMPING)

    def _try_move(self, basis: DisplacementBasis, model: LinearModel) -> float | None:
        """Make the model's move at the present damping, if it helps.

        Returns:
            The largest share of its limit that the model asked of a station, or None
            if no move was made.
        """
        try:
            solve = model.solver(self._damping)
        except LinAlgError:
            return None

        amplitudes, expected = self._weighting.best_move(solve, self._weighted())
        usage = basis.usage(amplitudes)
        modest = np.quantile(usage, MOST_STATIONS) < MOST_USAGE
        if modest and self._move(basis, solve, amplitudes, expected):
            return usage.max()
        return None

    def _move(
        self,
        basis: DisplacementBasis,
        solve: Solver,
        amplitudes: Array,
        expected: Array,
    ) -> bool:
        """Correct a move for as long as that helps, and keep it if it is a gain."""
        best = self.tracks, self.residual
        lowest = np.inf
        for _ in range(MOST_TRIALS):
            amplitudes, tracks = self._restrained(basis, amplitudes)
            residual = self._fit.residual(tracks)
            weighted = self._weighting.weights * residual
            size = self._weighting.size(weighted)
            if size > TRIAL_GAIN * lowest or _bending(tracks) > self._most_bending:
                break

            best = tracks, residual
            lowest = size
            if size <= NEAR_EXPECTED * self._weighting.size(expected):
                break
            correction, _ = solve(weighted - expected)
            amplitudes = amplitudes + correction

        gained = lowest < self._weighting.size(self._weighted())
        if gained:
            self.tracks, self.residual = best
        return gained

    def _restrained(
        self, basis: DisplacementBasis, amplitudes: Array
    ) -> tuple[Array, list[Track]]:
        """The move, held back just where it goes too far, bends too much or crowds."""
        usage = basis.usage(amplitudes)
        while usage.max() > 1:
            divisors = np.where(usage > 1, HOLD_MARGIN * usage, 0)
            amplitudes = self._held_back(basis, amplitudes, divisors)
            usage = basis.usage(amplitudes)

        present = abs(_curvatures(self.tracks))
        allowed = np.maximum(self._most_curvature, CURVATURE_SLACK * present)
        tracks = basis.moved(amplitudes)
        for _ in range(MOST_STRAIGHTENINGS):
            troubled = abs(_curvatures(tracks)) > allowed
            if not troubled.any():
                troubled = self._crowded(basis, tracks)
            if not troubled.any():
                troubled = self._under_contacts(tracks)
            if not troubled.any():
                return amplitudes, tracks
            divisors = np.where(troubled, SHARP_BEND_DIVISOR, 0)
            amplitudes = self._held_back(basis, amplitudes, divisors)
            tracks = basis.moved_again(amplitudes, tracks, troubled)
        return np.zeros_like(amplitudes), self.tracks

    def _crowded(self, basis: DisplacementBasis, tracks: list[Track]) -> Array:
        """(n,) the stations whose neighbours have not moved along with them."""
        if not basis.least_gaps.any():
            return basis.least_gaps > 0
        gaps = [near.gaps for near in neighbours_of(tracks, self._rules)]
        crowded = np.concatenate(gaps) < basis.least_gaps
        if not crowded.any():
            return crowded

        stations = np.vstack([track.stations for track in tracks])
        return self._patches(stations, stations[crowded])

    def _under_contacts(self, tracks: list[Track]) -> Array:
        """(n,) the stations that have moved upper layers into each other."""
        stations = np.vstack([track.stations for track in tracks])
        contacts = self._fit.contacts(tracks, self._rules)
        if not len(contacts):
            return np.zeros(len(stations), bool)

        assert self._old_contacts is not None
        distances, _ = self._old_contacts.query(contacts)
        is_new = distances > self._rules.conductor.spacing
        _, nearest = KDTree(stations).query(contacts[is_new])
        return self._patches(stations, stations[nearest])

    def _patches(self, stations: Array, places: Array) -> Array:
        """(n,) which of the stations (n, 3) are near some places (k, 3)."""
        # Holding one turn back puts it in the way of the next, so a patch is held.
        radius = PATCH_RADIUS * self._rules.conductor.spacing
        return are_near(stations, places, radius)

    def _held_back(
        self, basis: DisplacementBasis, amplitudes: Array, divisors: Array
    ) -> Array:
        """Smaller amplitudes, for divisors (n,) that are zero at untroubled stations.

        The wire also grows stiffer there.
        """
        by_spline = np.maximum(basis.largest_per_spline(divisors), 1)
        by_station = by_spline[basis.columns].mean(axis=1)
        self._stiffness = np.minimum(self._stiffness * by_station, MOST_STIFFNESS)
        return amplitudes / by_spline


def _curvatures(tracks: list[Track]) -> Array:
    return np.concatenate([track.curvature for track in tracks])


def _bending(tracks: list[Track]) -> float:
    """The total angle in radians through which the tracks turn in space."""
    angles = [polyline.turning(track.stations)[0].sum() for track in tracks]
    return float(sum(angles))
