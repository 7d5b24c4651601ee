"""Places where a circuit can be cut open, so that a pair of wires can be attached."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d

from streamcoil.support.arrays import Array
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.lands import AMPLE
from streamcoil.winding.neighbours import neighbours_of
from streamcoil.winding.pieces import Circuit, Piece, tracks_of
from streamcoil.winding.track import Track

# Sites are compared in pairs, so their number is limited. Each track gets its share by
# length, and a short one still enough to face every way.
SITES = 500
LEAST_SITES_PER_TRACK = 8

# A site stays this many cut lengths, and as many steps, from the ends of its track.
END_MARGIN = 2
# The wire may turn by this many radians within a cut, so that its ends stay in line.
MOST_TURNING = 0.5
# On a crowded board, the roomiest stations are offered: this share of them.
LEAST_SHARE_KEPT = 0.1


@dataclass(frozen=True, eq=False)
class CutSite:
    """A station at which a circuit can be cut.

    Attributes:
        circuit: What would be cut.
        track: One of its pieces.
        station: An index into the track's stations.
    """

    circuit: Circuit
    track: Track
    station: int

    @property
    def point(self) -> Array:
        """(3,) m."""
        return self.track.stations[self.station]

    @property
    def normal(self) -> Array:
        """(3,) the surface's unit normal."""
        return self.track.normals[self.station]

    @property
    def left(self) -> Array:
        """(3,) the unit vector in the surface to the left of the current."""
        return self.track.left[self.station]

    def opened(self, length: float) -> list[Piece]:
        """The circuit less `length` m, from just after here to just before."""
        track = self.track
        end = track.arc[self.station] + length / 2
        if track.closed:
            return [track.section(end, end - length + track.length)]

        end = min(end, track.length)
        index = self.circuit.index(track)
        pieces = self.circuit[index + 1 :] + self.circuit[:index]
        if end < track.length:
            pieces.insert(0, track.section(end, track.length))
        pieces.append(track.section(0, end - length))
        return pieces


def loose_ends(pieces: list[Piece]) -> Array:
    """(2, 3) m, where the current leaves an opened circuit and where it comes back."""
    return np.array([pieces[-1].points[-1], pieces[0].points[0]])


def cut_sites(circuits: list[Circuit], rules: DesignRules) -> list[CutSite]:
    """Sites spread over all tracks, away from their ends, edges and tight bends."""
    total = sum(track.length for circuit in circuits for track in tracks_of(circuit))
    sites = []
    for circuit in circuits:
        tracks = tracks_of(circuit)
        stations = [usable_stations(track, rules) for track in tracks]
        if rules.conductor.bulge:
            stations = _roomiest(tracks, stations, rules)
        for track, usable in zip(tracks, stations, strict=True):
            share = int(SITES * track.length / total)
            count = min(len(usable), max(LEAST_SITES_PER_TRACK, share))
            for rank in range(count):
                station = usable[rank * len(usable) // count]
                sites.append(CutSite(circuit, track, station))
    return sites


def _roomiest(
    tracks: list[Track], stations: list[Array], rules: DesignRules
) -> list[Array]:
    """Of each track's stations, those where lands have room, or else the most."""
    rooms = []
    for track, near, usable in zip(
        tracks, neighbours_of(tracks, rules), stations, strict=True
    ):
        reach = int(np.ceil(rules.cut / track.station_lengths.mean()))
        mode = "wrap" if track.closed else "nearest"
        rooms.append(minimum_filter1d(near.gaps, 2 * reach + 1, mode=mode)[usable])

    ample = AMPLE * (rules.conductor.spacing + rules.conductor.bulge)
    kept = list(stations)
    # Each surface keeps some, since a link may have to start on any of them.
    for surface in {track.surface for track in tracks}:
        own = [k for k, track in enumerate(tracks) if track.surface is surface]
        all_rooms = np.concatenate([rooms[k] for k in own])
        if len(all_rooms):
            least = min(ample, np.quantile(all_rooms, 1 - LEAST_SHARE_KEPT))
            for k in own:
                kept[k] = stations[k][rooms[k] >= least]
    return kept


def usable_stations(track: Track, rules: DesignRules) -> Array:
    """(k,) those at which a track can be cut."""
    usable = abs(track.curvature) * rules.cut < MOST_TURNING
    if not track.closed:
        margin = END_MARGIN * (rules.cut + track.station_lengths.max())
        usable &= track.from_ends > margin
    usable[track.steps.over_edge] = False
    usable[track.steps.over_edge + 1] = False
    return np.flatnonzero(usable)
