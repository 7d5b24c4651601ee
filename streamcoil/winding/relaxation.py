"""Small sideways moves that make tracks fit to wind: smooth, apart, and out of ports.

Each move treats the wire as a stiff beam that is pushed where it breaks a rule. The
field plays no part here; that is left to tuning.
"""

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from streamcoil.support.arrays import TINY, Array
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.neighbours import Neighbours, neighbours_of
from streamcoil.winding.track import Track

MOST_ROUNDS = 200
# A round is idle unless it brings the violation below this share of the least so far.
PROGRESS = 0.97
# Idle rounds in a row before giving up. Limits that the user stated are worth more.
PATIENCE = 4
PATIENCE_FOR_STATED_LIMITS = 10

# Turns should be this many spacings apart, so that resampling leaves them clear.
LEAST_GAP = 1.01
# Wire that touches cannot be built, so that counts for this many times a tight bend.
TOUCHING_WEIGHT = 20

# Moves aim past each limit by this factor, or they would only creep up to it.
OVERSHOOT = 1.04
# A bend springs back more than a gap does, so it aims further.
BEND_OVERSHOOT = OVERSHOOT**3
# Of two turns that are too close, each moves this share of the way: just over half.
PUSH_SHARE = 0.6
# Wire nearer a port or rim than the first is pushed to the second, in diameters.
LOW_CLEARANCE = 0.1
RESTORED_CLEARANCE = 0.2
PROBE_SHARE = 1e-3  # of a step, to find on which side the clearance grows
# A station that is pushed insists on its move this many times as much as others resist.
PUSHED_WEIGHT = 30
PINNED_WEIGHT = 1e12  # the ends of an open track stay where they are
# The length over which a move spreads, in least bend radii: far at a bend that is too
# tight, so that it opens, and little elsewhere.
TIGHT_SPREAD = 2
USUAL_SPREAD = 0.5

# One move may take this share of the gap, since the neighbour may take as much.
GAP_SHARE = 0.4
# It may take one part in this many of a bend's radius, and tilt the wire as much.
FOLD_MARGIN = 3
# A move is held back over this many stations, and more for a large bend radius.
HOLD_STATIONS = 21
HOLD_BEND_RADII = 8

# A track is resampled when its steps differ by the first factor, or outgrow the usual
# step by the second.
MOST_UNEVENNESS = 2
MOST_STRETCH = 1.5

# A loop is solved as an open track of this many laps. The middle one feels no ends.
LAPS = 3


def smoothed(tracks: list[Track], length: float, rules: DesignRules) -> list[Track]:
    """The tracks without kinks shorter than `length` m, such as a mesh leaves."""
    moved = []
    for track, near in zip(tracks, neighbours_of(tracks, rules), strict=True):
        shift = _beam_shift(
            track,
            push=np.zeros_like(track.arc),
            weight=np.ones_like(track.arc),
            excess=track.curvature,
            stiffness=np.full_like(track.arc, length**4),
        )
        moved.append(_safely_shifted(track, shift, near.gaps, rules))
    return moved


def relaxed(tracks: list[Track], rules: DesignRules) -> list[Track]:
    """Tracks that keep the rules, as far as local moves can achieve that.

    Open tracks keep their ends.
    """
    conductor = rules.conductor
    patience = PATIENCE
    if conductor.bend_radius or conductor.spacing > conductor.diameter:
        patience = PATIENCE_FOR_STATED_LIMITS

    best = tracks
    least = np.inf
    idle_rounds = 0
    for _ in range(MOST_ROUNDS):
        neighbours = neighbours_of(tracks, rules)
        violations = [
            _violation(track, near.gaps, rules)
            for track, near in zip(tracks, neighbours, strict=True)
        ]
        total = sum(violations)
        idle_rounds = 0 if total < PROGRESS * least else idle_rounds + 1
        if total < least:
            best = tracks
            least = total
        if least == 0 or idle_rounds > patience:
            break

        tracks = [
            _relaxed_once(track, near, rules) if violation else track
            for track, near, violation in zip(
                tracks, neighbours, violations, strict=True
            )
        ]
    return best


def _violation(track: Track, gaps: Array, rules: DesignRules) -> float:
    """How far a track is from keeping the rules; zero if it does."""
    conductor = rules.conductor
    crowding = np.maximum(LEAST_GAP - gaps / conductor.spacing, 0)
    clearance = rules.clearance(track.stations, track.surface)
    intrusion = np.maximum(-clearance / conductor.width, 0)
    limit = rules.curvature_limits(track)
    bending = np.maximum(abs(track.curvature) / limit - 1, 0)

    violations = TOUCHING_WEIGHT * (crowding + intrusion) + bending
    if not track.closed:
        violations = violations[1:-1]
    return float(violations.sum())


def _relaxed_once(track: Track, near: Neighbours, rules: DesignRules) -> Track:
    limit = rules.curvature_limits(track)
    aim = limit / BEND_OVERSHOOT
    excess = track.curvature - np.clip(track.curvature, -aim, aim)
    stiffness = np.where(
        excess != 0,
        (TIGHT_SPREAD / limit) ** 4,
        (USUAL_SPREAD / limit) ** 4,
    )
    push = _push(track, near, rules)
    weight = np.where(push != 0, PUSHED_WEIGHT, 1)
    shift = _beam_shift(track, push, weight, excess, stiffness)

    # A small gap should not slow a move that widens it.
    widening = shift * near.sides < 0
    at_least_spacing = np.maximum(near.gaps, rules.conductor.spacing)
    gaps = np.where(widening, at_least_spacing, near.gaps)
    return _safely_shifted(track, shift, gaps, rules)


def _push(track: Track, near: Neighbours, rules: DesignRules) -> Array:
    """(n,) m to the left that would clear a port or rim, or else a neighbour."""
    conductor = rules.conductor
    shortfall = np.maximum(OVERSHOOT * conductor.spacing - near.gaps, 0)
    from_neighbour = -near.sides * PUSH_SHARE * shortfall

    step = rules.step(track.surface)
    clearance = rules.clearance(track.stations, track.surface)
    outward = np.zeros_like(clearance)
    if clearance.min() < step:
        probes = track.stations + PROBE_SHARE * step * track.left
        outward = np.sign(rules.clearance(probes, track.surface) - clearance)
    lacking = np.maximum(RESTORED_CLEARANCE * conductor.width - clearance, 0)

    too_near = clearance < LOW_CLEARANCE * conductor.width
    return np.where(too_near, outward * lacking, from_neighbour)


def _safely_shifted(
    track: Track, shift: Array, gaps: Array, rules: DesignRules
) -> Track:
    """Move, but never so far as to cross a neighbour or to fold a bend over."""
    slope = abs(np.gradient(shift)) / track.station_lengths
    overuses = [
        abs(shift) / (GAP_SHARE * gaps + TINY),
        FOLD_MARGIN * shift * track.curvature,
        FOLD_MARGIN * slope,
    ]
    share = 1 / np.max(overuses, axis=0, initial=1)

    # Holding back one station alone would make a kink, so a whole stretch round it is
    # held back. The minimum is as wide as the two averages, which so never exceed it.
    steps_per_radius = int(rules.conductor.bend_radius / track.station_lengths.mean())
    width = HOLD_STATIONS + HOLD_BEND_RADII * steps_per_radius
    mode = "wrap" if track.closed else "nearest"
    share = minimum_filter1d(share, 2 * width - 1, mode=mode)
    share = uniform_filter1d(share, width, mode=mode)
    share = uniform_filter1d(share, width, mode=mode)
    moved = track.shifted(share * shift)

    step = rules.step(track.surface)
    lengths = np.diff(moved.arc)
    uneven = lengths.max() > MOST_UNEVENNESS * lengths.min()
    stretched = lengths.max() > MOST_STRETCH * step
    return moved.resampled(step) if uneven or stretched else moved


def _beam_shift(
    track: Track, push: Array, weight: Array, excess: Array, stiffness: Array
) -> Array:
    """The shift d (n,) with the least Σ weight (d − push)² + stiffness (d″ + excess)².

    A shift to the left adds its second derivative d″ to the curvature.

    Args:
        track: Gives the n stations.
        push: (n,) m, the shift that each station asks for.
        weight: (n,) how much it insists.
        excess: (n,) 1/m, the curvature to be taken out.
        stiffness: (n,) m⁴, the fourth power of the length over which a move spreads.
    """
    columns = np.array([push, weight, excess, stiffness, track.station_lengths])
    if track.closed:
        columns = np.tile(columns[:, :-1], LAPS)
    push, weight, excess, stiffness, lengths = columns
    if not track.closed:
        push[[0, -1]] = 0
        weight[[0, -1]] = PINNED_WEIGHT

    # The normal equations, in which d″ is the difference (1, −2, 1) / length² at each
    # inner station. The matrix is symmetric with two bands above its diagonal.
    rigidity = np.pad((stiffness / lengths**4)[1:-1], 2)
    moment = np.pad((stiffness * excess / lengths**2)[1:-1], 2)
    before = rigidity[:-2]
    here = rigidity[1:-1]
    after = rigidity[2:]
    diagonal = weight + before + 4 * here + after
    bands = np.array([before, -2 * (before + here), diagonal])
    try:
        shift = solveh_banded(bands, weight * push - np.diff(moment, 2))
    except LinAlgError:
        # Stations that coincide make the matrix singular to rounding. The track stays
        # where it is, and is then resampled for its uneven steps.
        return np.zeros_like(track.arc)

    if track.closed:
        middle_lap = shift.reshape(LAPS, -1)[LAPS // 2]
        return np.append(middle_lap, middle_lap[0])
    return np.pad(shift[1:-1], 1)
