"""Spokes: the rods that hold the Target's former inside the Return's.

They lie in the parting plane, and their radius is the wall's thickness. A spoke's foot
stands on the Target, with a thinner peg that enters it between two turns. The halves
of the Return close over its tip.
"""

from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from streamcoil.export.formers.blank import RETURN, TARGET, Blank
from streamcoil.export.formers.extrusion import tube
from streamcoil.export.formers.parting import Parting
from streamcoil.geometry import polyline
from streamcoil.geometry.solids import circle, rod, union
from streamcoil.support.arrays import Array, dot, norm

SPOKES = 4  # one for each quarter of the way round
LEAST_SPOKES = 3  # fewer cannot hold the Target in every direction

# A peg whose radius is less than the wall over this would snap, and is left out.
THINNEST_PEGS_PER_WALL = 6
# The tip stops the wall over this short of the floor of the Return's grooves.
TIP_COVERS_PER_WALL = 3

# Clearances, in walls: between two feet, and from the axis to holes and ports.
TO_OTHER_FEET = 4
TO_OPENINGS = 1.3
# The axis must leave the Target at this slope until it is this many walls above it,
# and stay there. Otherwise a lobe of the Target is in its way.
LEAST_SLOPE = 0.8
TO_TARGET = 2
# The axis is checked about once for each wall of its length, within these counts.
AXIS_POINTS = (3, 80)

# A spoke must meet both surfaces squarely: this is the least cosine to their normals.
LEAST_SQUARENESS = 0.85
# A tip that has to be drawn back by more walls than this has too shallow a socket.
MOST_SETBACK = 0.6
# The setback is divided by the cosine, but by no less than this, to keep it finite.
LEAST_DIVISOR = 0.5
TIP_RIM_POINTS = 8  # at which the depth of the tip is measured
MARCHING_STEPS = 30  # ample, since a square spoke's error shrinks sixfold in each

# Among feet with like pegs, this much weight goes to standing mid-quarter.
CENTRING_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class Spoke:
    """Where a spoke stands. Lengths are in m.

    Attributes:
        foot: (3,) on the Target's surface.
        direction: (3,) a unit vector from there to the Return.
        length: From the foot to the tip, which is in the Return's wall.
        peg_radius: Zero if the turns leave no space for a peg.
    """

    foot: Array
    direction: Array
    length: float
    peg_radius: float

    @property
    def tip(self) -> Array:
        """(3,) the end of its axis in the Return."""
        return self._at(self.length)

    def solid(self, blank: Blank, target_body: Manifold) -> Manifold:
        """The spoke itself, given all that lies within the Target's outer face.

        Its foot is shaped to that face, and arched over any wire that stands proud.
        Where the turns lie in layers, it stands on the highest.
        """
        wall = blank.wall
        if height := self._top_of_layers(blank):
            return rod(self._at(height), self.tip, wall)

        spoke = rod(self._at(-wall), self.tip, wall) - target_body
        spoke -= union(
            tube(path, blank.groove_width / 2) for path in self._wires_under(blank)
        )
        if self.peg_radius:
            peg_end = self._at(-wall / 2)
            peg_root = self._at(blank.lip + wall)
            spoke += rod(peg_end, peg_root, self.peg_radius)
        return spoke

    def socket(self, blank: Blank, surface: int) -> Manifold:
        """What is cut out of the former of the TARGET or of the RETURN."""
        play = blank.clearance / 2
        if surface == RETURN:
            return rod(self.foot, self.tip, blank.wall + play)
        if not self.peg_radius:
            return Manifold()

        bottom = self._at(-blank.wall / 2 - play)
        return rod(bottom, self.tip, self.peg_radius + play)

    def _at(self, distance: float) -> Array:
        return self.foot + distance * self.direction

    def _top_of_layers(self, blank: Blank) -> float:
        """How far along the axis upper layers reach into the spoke; 0 if none do."""
        paths = blank.upper_turns(TARGET)
        if not paths:
            return 0.0
        points = np.vstack([polyline.subdivided(path, blank.wall) for path in paths])
        along = (points - self.foot) @ self.direction
        aside = norm(points - self.foot - along[:, None] * self.direction)
        is_under = (aside < blank.wall + blank.groove_width) & (along > 0)
        is_under &= along < self.length
        return float(along[is_under].max() + blank.radius) if is_under.any() else 0.0

    def _wires_under(self, blank: Blank) -> list[Array]:
        """The pieces (n, 3) of the Target's turns that may touch the foot."""
        radius = 2 * blank.wall + blank.groove_width
        pieces = []
        for path in blank.turns(TARGET):
            lengths = norm(np.diff(path, axis=0))
            near = norm(path[:-1] - self.foot) < radius + lengths
            pieces += polyline.chosen_pieces(path, near)
        return pieces


def place_spokes(blank: Blank, parting: Parting) -> list[Spoke]:
    """A spoke in each quarter, where the turns leave most space for its peg.

    There are none unless together they surround the Target.
    """
    loops = parting.loops(blank.shapes[TARGET])
    if not loops:
        return []

    feet = np.vstack([points for points, _ in loops])
    directions = np.vstack([outward for _, outward in loops])
    lengths, fits = _span_to_return(blank, feet, directions)
    fits &= _passes_everything(blank, feet, directions, lengths)

    pegs = _peg_radii(blank, feet)
    peg_merits = pegs / blank.wall + (pegs > 0)  # any peg is much better than none
    headings = _angles(parting, directions)
    bearings = _angles(parting, feet - parting.origin)

    chosen = []
    for middle in np.arange(SPOKES) * 2 * np.pi / SPOKES:
        in_quarter = np.cos(headings - middle) > np.cos(np.pi / SPOKES)
        candidates = np.flatnonzero(fits & in_quarter)
        if len(candidates) == 0:
            continue

        merits = peg_merits + CENTRING_WEIGHT * np.cos(bearings - middle)
        best = candidates[merits[candidates].argmax()]
        chosen.append(best)
        fits &= norm(feet - feet[best]) > TO_OTHER_FEET * blank.wall

    if len(chosen) < LEAST_SPOKES or not _surround(headings[chosen]):
        return []
    return [
        Spoke(feet[k], directions[k], float(lengths[k]), float(pegs[k])) for k in chosen
    ]


def _span_to_return(
    blank: Blank, feet: Array, directions: Array
) -> tuple[Array, Array]:
    """The length (n,) of a spoke from each foot, and whether it is well seated (n,)."""
    outer = blank.shapes[RETURN]
    tip_depth = blank.radius + blank.wall / TIP_COVERS_PER_WALL

    # March outward by the distance that remains, which cannot overshoot.
    lengths = np.zeros(len(feet))
    for _ in range(MARCHING_STEPS):
        tips = feet + lengths[:, None] * directions
        lengths += -outer.signed_distance(tips) - tip_depth
    tips = feet + lengths[:, None] * directions

    # A slanting tip is drawn back until its whole rim is that deep.
    socket_radius = blank.wall + blank.clearance / 2
    rings = np.array(
        [circle(axis, socket_radius, TIP_RIM_POINTS) for axis in directions]
    )
    rims = tips[:, None] + rings
    heights = outer.signed_distance(rims.reshape(-1, 3)).reshape(len(feet), -1)
    setbacks = heights.max(axis=1) + tip_depth

    _, tip_normals = outer.closest(tips)
    squareness = dot(tip_normals, directions)
    lengths -= setbacks / np.maximum(squareness, LEAST_DIVISOR)

    _, foot_normals = blank.shapes[TARGET].closest(feet)
    seated = squareness > LEAST_SQUARENESS
    seated &= dot(foot_normals, directions) > LEAST_SQUARENESS
    seated &= setbacks < MOST_SETBACK * blank.wall
    return lengths, seated


def _passes_everything(
    blank: Blank, feet: Array, directions: Array, lengths: Array
) -> Array:
    """(n,) whether each spoke keeps clear of holes, ports and the Target itself."""
    wall = blank.wall
    target = blank.shapes[TARGET]
    count = int(np.clip(lengths.max() / wall, *AXIS_POINTS))

    passes = np.ones(len(feet), bool)
    for share in np.linspace(0, 1, count):
        points = feet + share * lengths[:, None] * directions
        passes &= blank.distance_to_openings(points) > TO_OPENINGS * wall

        least_height = np.minimum(LEAST_SLOPE * share * lengths, TO_TARGET * wall)
        passes &= target.signed_distance(points) >= least_height - blank.radius
    return passes


def _peg_radii(blank: Blank, feet: Array) -> Array:
    """(n,) the thickest peg between the grooves at each foot, up to half a wall."""
    # A spoke that stands on upper layers cannot reach the former.
    upper = [blank.shapes[TARGET].project(path) for path in blank.upper_turns(TARGET)]
    to_turns = blank.segments(blank.turns(TARGET)).distance(feet)
    if upper:
        to_upper = blank.segments(upper).distance(feet)
        to_turns[to_upper < blank.wall + blank.groove_width] = 0
    available = to_turns - blank.groove_width / 2 - blank.clearance
    strong_enough = available > blank.wall / THINNEST_PEGS_PER_WALL
    return np.where(strong_enough, np.minimum(available, blank.wall / 2), 0)


def _angles(parting: Parting, vectors: Array) -> Array:
    """(n,) the angles of vectors (n, 3) in the parting plane, in radians."""
    y_and_x = vectors @ parting.axes[1::-1].T
    return np.arctan2(*y_and_x.T)


def _surround(headings: Array) -> bool:
    """Whether every half circle holds one of these angles."""
    ordered = np.sort(headings)
    gaps = np.diff(ordered, append=ordered[0] + 2 * np.pi)
    return bool(gaps.max() < np.pi)
