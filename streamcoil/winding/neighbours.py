"""How near each station of the tracks is to other wire."""

from typing import NamedTuple

import numpy as np

from streamcoil.geometry.proximity import Segments
from streamcoil.model import copper
from streamcoil.model.trace import Trace
from streamcoil.support.arrays import Array, dot, norm, unit
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.track import Track

# Wire within this many spacings along a track is the same stretch, and no neighbour.
SAME_STRETCH = 3
# A step leaves its surface by at most this share of its length, or it gets a corner.
MOST_SAG = 0.05


class Neighbours(NamedTuple):
    """The nearest other wire, at each station of one track.

    Attributes:
        gaps: (n,) m between the axes.
        sides: (n,) +1 if it lies to the left, −1 to the right, and 0 if it is so far
            that the gap is only a lower bound.
    """

    gaps: Array
    sides: Array


def neighbours_of(tracks: list[Track], rules: DesignRules) -> list[Neighbours]:
    """For each track, the nearest wire among all the tracks, its own turns included."""
    if not rules.layout.slit:
        return _among(tracks, rules)

    # Turns slide freely past those across the slit, however near they are.
    found: dict[Track, Neighbours] = {}
    for surface in {track.surface for track in tracks}:
        own = [track for track in tracks if track.surface is surface]
        found.update(zip(own, _among(own, rules), strict=True))
    return [found[track] for track in tracks]


def _among(tracks: list[Track], rules: DesignRules) -> list[Neighbours]:
    segments = Segments.of([track.stations for track in tracks])
    if isinstance(rules.conductor, Trace):
        gaps, offsets = _printed_gaps(tracks, segments, rules.conductor)
    else:
        gaps, offsets = segments.gaps(SAME_STRETCH * rules.conductor.spacing)

    found = []
    first = 0
    for track in tracks:
        own = first + np.arange(len(track.stations) - 1)
        first += len(own)

        # A station takes the nearer neighbour of the two segments that meet there.
        padded = np.pad(own, 1, mode="wrap" if track.closed else "edge")
        before = padded[:-1]
        after = padded[1:]
        nearer = np.where(gaps[before] < gaps[after], before, after)
        sides = np.sign(dot(offsets[nearer], track.left))
        found.append(Neighbours(gaps[nearer], sides))
    return found


def _printed_gaps(
    tracks: list[Track], segments: Segments, trace: Trace
) -> tuple[Array, Array]:
    """As `Segments.gaps`, but a land counts as wire that is nearer by its bulge."""
    gaps, offsets = copper.all_gaps(segments, trace.spacing)
    normals = np.vstack([track.normals[:-1] + track.normals[1:] for track in tracks])
    normals = unit(normals)
    sag = MOST_SAG * norm(segments.ends - segments.starts)

    def along_surface(distances: Array, offsets: Array, which: Array | slice) -> Array:
        """Chords sag below a curved surface, which makes them seem farther apart."""
        height = np.minimum(abs(dot(offsets, normals[which])), sag[which])
        return np.sqrt(np.maximum(distances**2 - height**2, 0))

    gaps = along_surface(gaps, offsets, slice(None))
    lands = copper.ends_of([track.stations for track in tracks if not track.closed])
    if not (len(lands) and trace.bulge):
        return gaps, offsets

    _, which, to_lands = copper.near_lands(lands, segments, trace)
    distances = along_surface(norm(to_lands), to_lands, which)
    distances = np.maximum(distances - trace.bulge, 0)
    np.minimum.at(gaps, which, distances)
    nearest = distances == gaps[which]
    offsets[which[nearest]] = to_lands[nearest]
    return gaps, offsets
