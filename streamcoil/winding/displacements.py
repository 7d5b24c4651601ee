"""The ways in which tuning may move the tracks, and their costs and fields.

A move shifts each station sideways within its surface. Along a track the shift is a sum
of cubic B-splines, whose *amplitudes* in m are the unknowns of tuning.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg import cholesky_banded

from streamcoil.geometry import polyline
from streamcoil.magnetics.sensitivity import dipole_fields
from streamcoil.support.arrays import TINY, Array
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.neighbours import neighbours_of
from streamcoil.winding.track import Track

OVERLAP = 4  # the number of cubic B-splines that reach any one point

# As a share of the distance to the region. The field of finer moves hardly reaches it.
KNOT_SPACING = 0.3
# That distance varies slowly, so it is measured at one station in this many.
DISTANCE_THINNING = 8
# Knots are at least this many steps apart, so that the stations resolve each spline,
# and at most this share of the surface's size.
LEAST_STEPS_PER_KNOT = 4
WIDEST_KNOT_SPACING = 0.4
# A short track still gets this many knots, as long as they are this many steps apart.
LEAST_KNOTS = 12
LEAST_STEPS_PER_KNOT_IF_SHORT = 3
MOST_KNOTS = 12_000  # in all, which bounds the memory of the Jacobian

# A station may use this share of its clearance in one step. Its neighbour may use as
# much, so it is under a half.
CLEARANCE_SHARE = 0.45
# Turns stay this many spacings apart, and this many diameters are kept off the
# clearance to ports and rims, because a move is only nearly as planned.
LEAST_GAP = 1.02
OBSTACLE_MARGIN = 0.05
# Turns that slide together are measured after the move, so they may come this close. If
# they are closer already, they keep this share of their gap.
SLIDING_GAP = 1.005
SLIDING_SLACK = 0.9995
# Turns that have bunched up may still use this share of their gap, so that they can
# move together.
BUNCHED_SHARE = 0.05
# A station that may move less than this many spacings is held still.
LEAST_SHIFT = 0.02

# One step should use only one part in this many of the curvature left below the limit.
CURVATURE_RESERVE = 4
# At the limit, this share of the usual change remains, so that the cost stays finite.
LEAST_CURVATURE_SHARE = 0.02

# A relative addition to the cost's diagonal. A spline that barely reaches the end of
# its track would otherwise leave the matrix singular to rounding.
RIDGE = 1e-9


@dataclass(frozen=True, eq=False)
class DisplacementBasis:
    """Sideways shifts of all n stations, as k cubic B-splines along the tracks.

    Attributes:
        tracks: As they are before the move.
        columns: (n, 4) the indices of the splines that reach each station.
        values: (n, 4) their values there; zero for a spline that is held.
        second_derivatives: (n, 4) 1/m², of those values along the wire.
        shift_limits: (n,) m that each station may move in one step.
        curvature_scales: (n,) 1/m, the change of curvature that costs as much as that.
        least_gaps: (n,) m. Where that limit does not keep a station clear of its
            neighbours, the distance to them that it must keep; elsewhere zero.
    """

    tracks: list[Track]
    columns: Array
    values: Array
    second_derivatives: Array
    shift_limits: Array
    curvature_scales: Array
    least_gaps: Array

    @property
    def size(self) -> int:
        """The number k of splines."""
        return int(self.columns.max()) + 1

    def shifts(self, amplitudes: Array) -> Array:
        """(n,) m that each station moves to its left, for amplitudes (k,) in m."""
        return (self.values * amplitudes[self.columns]).sum(axis=1)

    def usage(self, amplitudes: Array) -> Array:
        """(n,) the share of its limit that each station moves."""
        return abs(self.shifts(amplitudes)) / self.shift_limits

    def moved(self, amplitudes: Array) -> list[Track]:
        """The tracks after a move with amplitudes (k,) in m."""
        shifts = self._by_track(self.shifts(amplitudes))
        return [
            track.shifted(shift)
            for track, shift in zip(self.tracks, shifts, strict=True)
        ]

    def moved_again(
        self, amplitudes: Array, earlier: list[Track], changed: Array
    ) -> list[Track]:
        """As `moved`, but faster after a small change of the amplitudes.

        Args:
            amplitudes: (k,) m.
            earlier: The tracks after the earlier move.
            changed: (n,) marks stations. Tracks with none are taken from `earlier`.
        """
        shifts = self._by_track(self.shifts(amplitudes))
        tracks = list(earlier)
        for index, marks in enumerate(self._by_track(changed)):
            if marks.any():
                tracks[index] = self.tracks[index].shifted(shifts[index])
        return tracks

    def _by_track(self, at_stations: Array) -> list[Array]:
        ends = np.cumsum([len(track.arc) for track in self.tracks])
        return np.split(at_stations, ends[:-1])

    def largest_per_spline(self, at_stations: Array) -> Array:
        """(k,) the largest of some figures (n,) ≥ 0 that each spline reaches."""
        largest = np.zeros(self.size)
        stations = np.flatnonzero(at_stations)
        splines = self.columns[stations].ravel()
        np.maximum.at(largest, splines, np.repeat(at_stations[stations], OVERLAP))
        return largest

    def fields(self, points: Array, current: float) -> Array:
        """(k, p, 3) T/m, the change of B for each amplitude.

        Wire that moves sweeps out a narrow ribbon. The change of the current runs round
        that ribbon, so its field is that of dipoles along the surface's normal.

        Args:
            points: (p, 3) m.
            current: In the wire, in A.
        """
        stations = np.vstack([track.stations for track in self.tracks])
        moments = [
            -current * track.station_lengths[:, None] * track.normals
            for track in self.tracks
        ]
        return dipole_fields(
            stations, np.vstack(moments), self.columns, self.values, points
        )

    def shortenings(self) -> Array:
        """(k,) by how many metres the wire shrinks for one metre of each amplitude."""
        angles = [track.curvature * track.station_lengths for track in self.tracks]
        shares = np.concatenate(angles)[:, None] * self.values
        return np.bincount(self.columns.ravel(), shares.ravel(), self.size)

    def cost_factor(self, stiffness: Array) -> Array:
        """(4, k) the banded Cholesky factor of the cost of a move.

        The cost is ∫ stiffness [(shift / limit)² + (curvature change / scale)²] ds.

        Args:
            stiffness: (n,) a pure number for each station.
        """
        lengths = np.concatenate([track.station_lengths for track in self.tracks])
        weights = stiffness * lengths
        shift = self.values / self.shift_limits[:, None]
        bend = self.second_derivatives / self.curvature_scales[:, None]

        # In LAPACK's layout, the last band is the diagonal.
        size = self.size
        bands = np.zeros((OVERLAP, size))
        for i, j in combinations_with_replacement(range(OVERLAP), 2):
            products = shift[:, i] * shift[:, j] + bend[:, i] * bend[:, j]
            band = np.bincount(self.columns[:, j], weights * products, size)
            bands[i - j - 1] += band

        # A held spline has neither cost nor effect, so any positive entry will do.
        diagonal = bands[-1]
        bands[-1] = np.where(diagonal > 0, diagonal * (1 + RIDGE), 1)
        return cholesky_banded(bands)


def displacement_basis(
    tracks: list[Track], rules: DesignRules, bunched_gaps: list[Array]
) -> DisplacementBasis:
    """The basis for one step of tuning.

    Moves cost more where wire is crowded or sharply bent. Wire with no clearance at all
    is held still, and so are the ends of the tracks.

    Args:
        tracks: As they are now.
        rules: What they must keep to.
        bunched_gaps: For each track, (n,) m. Wire counts as crowded as its distance
            from its neighbours comes down to this.
    """
    densities = _knot_densities(tracks, rules)
    neighbours = neighbours_of(tracks, rules)
    curvatures = np.concatenate([track.curvature for track in tracks])
    waviness = rules.smoothness.waviness * np.median(abs(curvatures))
    least_shift = LEAST_SHIFT * rules.conductor.spacing

    parts = []
    first_column = 0
    for track, density, near, bunched in zip(
        tracks, densities, neighbours, bunched_gaps, strict=True
    ):
        columns, values, second_derivatives = _splines(track.arc, density)
        limits = _shift_limits(track, near.gaps, bunched, rules)
        held = columns[limits < least_shift]
        free = ~np.isin(columns, held)
        part = (
            first_column + columns,
            values * free,
            second_derivatives * free,
            np.maximum(limits, least_shift),
            _curvature_scales(track, waviness, rules),
            _least_gaps(near.gaps, rules),
        )
        parts.append(part)
        first_column += columns.max() + 1

    arrays = [np.concatenate(of_tracks) for of_tracks in zip(*parts, strict=True)]
    return DisplacementBasis(tracks, *arrays)


def _knot_densities(tracks: list[Track], rules: DesignRules) -> list[Array]:
    """For each track, (n,) knots per metre."""
    densities = [_wanted_knot_density(track, rules) for track in tracks]
    knots = sum(
        density @ track.station_lengths
        for density, track in zip(densities, tracks, strict=True)
    )
    thinning = min(1, MOST_KNOTS / knots)
    return [density * thinning for density in densities]


def _wanted_knot_density(track: Track, rules: DesignRules) -> Array:
    some = slice(None, None, DISTANCE_THINNING)
    distance = rules.layout.region.signed_distance(track.stations[some])
    spacing = np.clip(
        KNOT_SPACING * distance,
        LEAST_STEPS_PER_KNOT * rules.step(track.surface),
        WIDEST_KNOT_SPACING * track.surface.size,
    )
    if_short = max(
        track.length / LEAST_KNOTS,
        LEAST_STEPS_PER_KNOT_IF_SHORT * track.station_lengths.max(),
    )
    density = 1 / np.minimum(spacing, if_short)
    return np.interp(track.arc, track.arc[some], density)


def _shift_limits(
    track: Track, gaps: Array, bunched_gaps: Array, rules: DesignRules
) -> Array:
    """(n,) m that each station may move in one step; not positive if it may not."""
    conductor = rules.conductor
    to_touching = gaps - LEAST_GAP * conductor.spacing
    if sliding := rules.smoothness.sliding:
        to_touching = np.maximum(to_touching, sliding * conductor.spacing)
    to_bunching = np.maximum(gaps - bunched_gaps, BUNCHED_SHARE * gaps)
    # A port or a rim does not come to meet the wire, so its clearance counts twice.
    to_obstacle = 2 * rules.clearance(track.stations, track.surface)
    to_obstacle -= OBSTACLE_MARGIN * conductor.width
    # A bend folds over if it is moved past its centre.
    to_folding = 1 / (abs(track.curvature) + TINY)

    clearance = np.min([to_touching, to_bunching, to_obstacle, to_folding], axis=0)
    limits = CLEARANCE_SHARE * clearance
    limits[[0, -1]] = 0
    return limits


def _least_gaps(gaps: Array, rules: DesignRules) -> Array:
    """(n,) m, for the stations that may slide further than their clearance."""
    spacing = rules.conductor.spacing
    sliding = rules.smoothness.sliding
    slides = (gaps < (LEAST_GAP + sliding) * spacing) & (sliding > 0)
    least = np.where(slides, np.minimum(SLIDING_GAP * spacing, SLIDING_SLACK * gaps), 0)
    if rules.is_printed:  # the gap is a promise, which many small losses would break
        return np.maximum(least, np.minimum(gaps, spacing))
    return least


def _curvature_scales(track: Track, waviness: float, rules: DesignRules) -> Array:
    """(n,) 1/m, the change of curvature that is reasonable in one step.

    A helix should bend no more than its surface does. A fitted pattern bends more than
    that anyway, by about `waviness` in 1/m.
    """
    usual = max(1 / track.surface.size, waviness)
    remaining = rules.curvature_limits(track) - abs(track.curvature)
    return np.clip(remaining / CURVATURE_RESERVE, LEAST_CURVATURE_SHARE * usual, usual)


def _splines(arc: Array, density: Array) -> tuple[Array, Array, Array]:
    """The four splines that reach each station of a track.

    Args:
        arc: (n,) m along the track.
        density: (n,) knots per metre.

    Returns:
        Their indices (n, 4), their values (n, 4), and their second derivatives (n, 4)
        along the wire.
    """
    knots_per_step = polyline.midpoints(density) * np.diff(arc)
    knots_passed = np.r_[0, np.cumsum(knots_per_step)]
    interval, t = np.divmod(knots_passed, 1)
    columns = interval.astype(np.int64)[:, None] + np.arange(OVERLAP)

    # The uniform cubic B-splines, at the share t of the way from one knot to the next.
    rest = 1 - t
    sixfold = [
        rest**3,
        4 - 3 * t * t * (2 - t),
        4 - 3 * rest**2 * (1 + t),
        t**3,
    ]
    values = np.column_stack(sixfold) / 6
    second_derivatives = np.column_stack([rest, 3 * t - 2, 1 - 3 * t, t])
    return columns, values, second_derivatives * density[:, None] ** 2
