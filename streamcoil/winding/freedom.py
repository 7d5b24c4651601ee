"""The ways in which tuning may move the tracks, what each costs, and what each does to the field."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from streamcoil import polyline
from streamcoil.arrays import Array
from streamcoil.magnetics.sensitivity import dipole_fields
from streamcoil.winding.easing import surroundings
from streamcoil.winding.rules import Rules
from streamcoil.winding.track import Track

KNOT_SPACING = 0.4  # of the distance to the region: finer moves hardly reach it
MOST_KNOTS = 12_000
STRIDE = 0.45  # the share of its free room that a station may use in one step; its neighbour may use as much
CALM = 1.0  # bending by this over the surface's size costs as much as moving by a whole gap


@dataclass(frozen=True, eq=False)
class Freedom:
    """Sideways shifts of all the stations, as cubic B-splines along each track."""

    tracks: list[Track]
    columns: Array  # (n, 4) the splines that reach each station
    values: Array  # (n, 4) their values there; zero for a spline that is held
    room: Array  # (n,) m that each station may move in one step
    cost: Array  # (4, k) upper bands of the matrix of the cost of a move

    def moved(self, amplitudes: Array) -> list[Track]:
        shifts = np.split(self.shifts(amplitudes), np.cumsum([len(track.arc) for track in self.tracks])[:-1])
        return [track.shifted(shift) for track, shift in zip(self.tracks, shifts, strict=True)]

    def shifts(self, amplitudes: Array) -> Array:
        return (self.values * amplitudes[self.columns]).sum(axis=1)

    def fields(self, points: Array, current: float) -> Array:
        """(k, p, 3) the change of B at points per metre of each amplitude: moving wire sweeps a ribbon of dipoles."""
        stations = np.vstack([track.stations for track in self.tracks])
        moments = np.vstack([-current * track.strides[:, None] * track.normals for track in self.tracks])
        return dipole_fields(stations, moments, self.columns, self.values, points)


def freedom_of(tracks: list[Track], rules: Rules) -> Freedom:
    densities = [_knot_density(track, rules) for track in tracks]
    thinning = min(
        1, MOST_KNOTS / sum(density @ track.strides for density, track in zip(densities, tracks, strict=True))
    )
    columns, values, rooms, bands, first = [], [], [], [], 0
    for track, density, (gaps, _) in zip(tracks, densities, surroundings(tracks, rules), strict=True):
        room = _room(track, gaps, rules)
        reaching, heights = _splines(np.r_[0, np.cumsum(polyline.midpoints(density) * np.diff(track.arc))] * thinning)
        heights[np.isin(reaching, reaching[room < 0.02 * rules.spacing])] = 0
        bands.append(_cost_bands(track, reaching, heights, np.maximum(room, 0.02 * rules.spacing), rules))
        columns.append(first + reaching)
        values.append(heights)
        rooms.append(np.maximum(room, 0.02 * rules.spacing))
        first += bands[-1].shape[1]
    return Freedom(tracks, np.vstack(columns), np.vstack(values), np.concatenate(rooms), np.hstack(bands))


def _knot_density(track: Track, rules: Rules) -> Array:
    """(n,) knots per metre."""
    distance = KNOT_SPACING * rules.layout.region.signed_distance(track.stations[::8])
    spacing = np.clip(distance, 4 * rules.step(track.surface), 0.4 * track.surface.size)
    return np.interp(track.arc, track.arc[::8], 1 / spacing)


def _room(track: Track, gaps: Array, rules: Rules) -> Array:
    room = np.minimum(gaps - 1.02 * rules.spacing, 2 * rules.leeway(track.stations) - 0.05 * rules.diameter)
    room = STRIDE * np.minimum(room, 1 / (abs(track.curvature) + 1e-300))
    room[[0, -1]] = 0
    return room


def _splines(knot: Array) -> tuple[Array, Array]:
    """For positions (n,) counted in knots, the four splines that reach each and their values."""
    cell, t = np.divmod(knot, 1)
    values = np.column_stack([(1 - t) ** 3, 4 - 3 * t * t * (2 - t), 4 - 3 * (1 - t) ** 2 * (1 + t), t**3]) / 6
    return cell.astype(np.int64)[:, None] + np.arange(4), values


def _cost_bands(track: Track, columns: Array, values: Array, room: Array, rules: Rules) -> Array:
    """∫ (shift / room)² + (change of curvature / what is left to bend)² ds: crowded or bent wire is stiff."""
    count = columns.max() + 1
    shift = sparse.csr_array(
        (values.ravel(), (np.repeat(np.arange(len(room)), 4), columns.ravel())), (len(room), count)
    )
    slope = sparse.diags_array(1 / np.maximum(np.diff(track.arc), 1e-3 * track.strides.mean())) @ (
        shift[1:] - shift[:-1]
    )
    bend = sparse.diags_array(1 / track.strides[1:-1]) @ (slope[1:] - slope[:-1])
    calm, limit = CALM / track.surface.size, rules.most_curvature(track.surface)
    spare = np.clip((limit - abs(track.curvature[1:-1])) / 4, 1e-3 * calm, calm)
    cost = shift.T @ sparse.diags_array(track.strides / room**2) @ shift
    cost += bend.T @ sparse.diags_array(track.strides[1:-1] / spare**2) @ bend
    bands = np.array([np.pad(cost.diagonal(k), (min(k, count), 0)) for k in (4, 3, 2, 1, 0)])
    bands[-1] = np.where(bands[-1] > 0, bands[-1] * (1 + 1e-9), 1)
    return bands
