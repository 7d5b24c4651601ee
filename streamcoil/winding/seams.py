"""Finding seams: lines across nested loops, where the wire steps from loop to loop."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from streamcoil.support.arrays import Array, dot, norm
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.track import Track

# How many stations are searched for the next wire. The nearest are mostly the track's
# own, so the search widens until it finds one.
SEARCH_SIZES = (24, 200, 2000)
# A station stands for the wire within this share of a step: half, and some overlap.
STATION_EXTENT = 0.6
# Wire counts as beside a track within this cosine of straight across, about 53°.
BESIDE_COSINE = 0.6

# Faces whose normals have less than this cosine meet in a sharp edge.
EDGE_COSINE = 0.7
# With less than this, they are the two sides of a thin body.
BACK_COSINE = -0.5

# Neighbours carry their current the same way within this cosine, about 73°.
PARALLEL_COSINE = 0.3
# Loops fewer than this many steps apart can have no obstacle between them.
CLOSE_STEPS = 2
# Between others, the straight way is tested at the inner ones of this many points.
CHORD_POINTS = 9
# It may leave the surface by this share of its length, or it crosses a hollow.
MOST_SAG = 0.3
# And it keeps its length over this from ports and rims, since the step is wide too.
GAP_PER_CLEARANCE = 8


@dataclass(frozen=True, eq=False)
class Crossing:
    """Where a seam crosses a track.

    Attributes:
        track: The one that is crossed.
        distance: In m along it.
        point: (3,) m.
        left: (3,) the unit vector in the surface to the left of the current.
        normal: (3,) that of the surface.
    """

    track: Track
    distance: float
    point: Array
    left: Array
    normal: Array

    @property
    def heading(self) -> Array:
        """(3,) the unit vector along the current."""
        return np.cross(self.left, self.normal)


Seam = list[Crossing]


def seam_gaps(seam: Seam) -> Array:
    """(k − 1,) m between each of a seam's k crossings and the next."""
    points = [crossing.point for crossing in seam]
    return norm(np.diff(points, axis=0))


class SeamFinder:
    """Walks sideways from wire to wire, among all the tracks of one surface.

    Args:
        tracks: Those of the surface.
        rules: What the wire must keep to.
        over_edges: Whether a seam goes on round a sharp edge of the surface.
    """

    def __init__(
        self, tracks: list[Track], rules: DesignRules, over_edges: bool = False
    ) -> None:
        self.rules = rules
        self._over_edges = over_edges
        self._owners = [track for track in tracks for _ in track.arc]
        self._stations = np.concatenate([track.stations for track in tracks])
        self._left = np.concatenate([track.left for track in tracks])
        self._normals = np.concatenate([track.normals for track in tracks])
        self._arc = np.concatenate([track.arc for track in tracks])
        self._lengths = np.concatenate([track.station_lengths for track in tracks])
        self._tree = KDTree(self._stations)

    def seam(self, loop: Track, station: int, unused: set[Track]) -> Seam:
        """The longest run of loops side by side, all with their current the same way.

        Args:
            loop: One of them.
            station: The index of the station at which the seam crosses that one.
            unused: The loops that may take part.
        """
        first = Crossing(
            track=loop,
            distance=loop.arc[station],
            point=loop.stations[station],
            left=loop.left[station],
            normal=loop.normals[station],
        )
        seam = [first]
        unused = unused - {loop}
        for side in (1, -1):
            while there := self._beside(seam[-1], side):
                if there.track not in unused or not self._can_step(seam[-1], there):
                    break
                unused.remove(there.track)
                seam.append(there)
            seam.reverse()
        return seam

    def _beside(self, here: Crossing, side: int) -> Crossing | None:
        """The nearest wire to the left (+1) or the right (−1), if there is any."""
        least_offset = self.rules.conductor.spacing / 2
        for size in SEARCH_SIZES:
            _, near = self._tree.query(here.point, k=min(size, len(self._arc)))
            stations = self._stations[near]

            # The nearest point of the short piece of wire round each station.
            heading = np.cross(self._left[near], self._normals[near])
            extent = STATION_EXTENT * self._lengths[near]
            along = np.clip(dot(here.point - stations, heading), -extent, extent)
            offsets = stations + along[:, None] * heading - here.point
            distances = norm(offsets)

            sideways = side * (offsets @ here.left)
            if self._over_edges:  # the next wire may then lie straight below this one
                beyond = side * dot(offsets, self._left[near])
                is_round_edge = self._normals[near] @ here.normal < EDGE_COSINE
                sideways = np.where(is_round_edge, sideways + beyond, sideways)
            needed = np.maximum(BESIDE_COSINE * distances, least_offset)
            is_behind = self._normals[near] @ here.normal < BACK_COSINE
            beside = np.flatnonzero((sideways > needed) & ~is_behind)
            if len(beside):
                best = beside[distances[beside].argmin()]
                station = near[best]
                return Crossing(
                    track=self._owners[station],
                    distance=self._arc[station] + along[best],
                    point=here.point + offsets[best],
                    left=self._left[station],
                    normal=self._normals[station],
                )
        return None

    def _can_step(self, here: Crossing, there: Crossing) -> bool:
        alignment = here.left @ there.left
        if self._over_edges:
            alignment = here.heading @ there.heading
        if alignment < PARALLEL_COSINE:
            return False
        surface = here.track.surface
        gap = norm(there.point - here.point)
        if gap < CLOSE_STEPS * self.rules.step(surface):
            return True

        chord = np.linspace(here.point, there.point, CHORD_POINTS)[1:-1]
        feet = surface.project(chord)
        if norm(feet - chord).max() >= MOST_SAG * gap:
            return False
        return bool(self.rules.clearance(feet).min() > gap / GAP_PER_CLEARANCE)
