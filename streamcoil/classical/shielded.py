"""Solving a classical system again, with the field that its shields add.

The same terms are to vanish as in free space. First the pairs keep their radii, and
their spacings and turns change. The turns are then rounded to whole numbers, and the
radii of all but the main coil take up that rounding.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from streamcoil.classical.figures import NULLED
from streamcoil.classical.one_pair import SEARCH_PRECISION
from streamcoil.classical.rings import Ring
from streamcoil.classical.solenoid import CompensatedSolenoid
from streamcoil.classical.system import System
from streamcoil.classical.walls import RingWalls, circles, farthest_clear
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shields.environment import Shields
from streamcoil.spec import Classical
from streamcoil.support.arrays import Array

# The columns of an array of pairs.
RADIUS, Z, TURNS = range(3)

# A pair may move out along z by this share of the system's radius, and may grow by
# this factor. It may shrink, or come closer to the midplane, by that other factor.
MOST_SHIFT = 0.6
MOST_GROWTH = 1.3
MOST_SHRINKAGE = 4
MOST_TURNS_FACTOR = 5  # by which its turns may change
ROWS_OF_SPACE = 12  # circles that stand for the way along which a pair may move

SOLVER_TOLERANCE = 1e-14
MOST_STEPS = 60


def with_shields(
    free: System, request: Classical, layout: Layout, points: Array
) -> tuple[System, bool]:
    """A system that suits the shields, and whether it cancels the terms that it should.

    Args:
        free: The solution in free space.
        request: The table that it answers.
        layout: The region and the shields.
        points: (n, 3) m, on the region.
    """
    problem = _Problem(free, request, layout)
    if isinstance(request.spacing, float):
        return replace(free, walls=problem.walls), True

    pairs = problem.solved(problem.start, Z, TURNS)
    if not problem.is_null(pairs):
        pairs = problem.solved(pairs, Z, TURNS, RADIUS)
    rounded = pairs.copy()
    rounded[:, TURNS] = _whole(pairs[:, TURNS])
    pairs = problem.solved(rounded, Z, RADIUS)
    if request.spacing == "best":
        return problem.best_spaced(pairs, points), True
    if problem.is_null(pairs) and problem.is_clear(pairs):
        return problem.system(pairs), True

    # There is no null within the walls, so take whatever serves the region best.
    trials = [pairs, problem.solved(rounded, Z), problem.start]
    systems = [problem.system(each) for each in trials if problem.is_clear(each)]
    systems = systems or [problem.system(problem.start)]
    return min(systems, key=lambda system: system.error(points)), False


def _whole(turns: Array) -> Array:
    return np.copysign(np.maximum(abs(turns).round(), 1), turns)


@dataclass(frozen=True, eq=False)
class _Problem:
    """Pairs are arrays (k, 3) of the radius, z and turns of their upper rings."""

    free: System
    request: Classical
    layout: Layout

    @cached_property
    def _rings(self) -> list[Ring]:
        return [ring for ring in self.free.rings if ring.z > 0]

    @cached_property
    def _staying(self) -> tuple[Ring, ...]:
        """The solenoid, if there is one."""
        return tuple(ring for ring in self.free.rings if not ring.z)

    @cached_property
    def _main(self) -> Ring:
        """The coil whose radius and turns the request gives."""
        if isinstance(self.free, CompensatedSolenoid):
            return self.free.sheet
        return max(self._rings, key=lambda ring: ring.radius)

    @cached_property
    def start(self) -> Array:
        """The pairs of free space, drawn in towards the main coil if a wall is near."""
        shields = self.layout.shields
        rings = []
        for ring in self._rings:
            beside_main = replace(ring, radius=self._main.radius, z=ring.width / 2)
            rings.append(farthest_clear(shields, beside_main, ring.radius, ring.z))
        return np.array([[ring.radius, ring.z, ring.turns] for ring in rings])

    @cached_property
    def _bounds(self) -> tuple[Array, Array]:
        """The least and the greatest pairs."""
        shields = self.layout.shields
        least = []
        most = []
        for ring in self._placed(self.start):
            far_z = ring.z + MOST_SHIFT * self.request.radius
            highest = farthest_clear(shields, ring, ring.radius, far_z)
            widest = farthest_clear(shields, ring, MOST_GROWTH * ring.radius, ring.z)
            few, many = sorted(ring.turns * MOST_TURNS_FACTOR**k for k in (-1.0, 1.0))

            radius = ring.depth / 2 + ring.inner_radius / MOST_SHRINKAGE
            z = ring.width / 2 + (ring.z - ring.width / 2) / MOST_SHRINKAGE
            least.append([radius, z, few])
            most.append([widest.radius, highest.z, many])
        return np.array(least), np.array(most)

    @cached_property
    def walls(self) -> RingWalls:
        """For rings anywhere within the bounds, and those of free space that stay."""
        _, most = self._bounds
        if isinstance(self.request.spacing, float):
            ways = [(ring, ring.z) for ring in self._rings]
        else:
            ways = list(zip(self._placed(self.start), most[:, Z], strict=True))

        section = []
        for ring, highest in ways + [(ring, 0.0) for ring in self._staying]:
            top = highest + ring.width / 2
            radius = ring.radius + ring.depth / 2
            section += [(radius, z) for z in np.linspace(-top, top, ROWS_OF_SPACE)]

        shields = replace(self.layout, turns=circles(np.array(section))).environment
        assert isinstance(shields, Shields)
        return RingWalls(shields)

    def _placed(self, pairs: Array) -> list[Ring]:
        return [
            replace(ring, radius=radius, z=z, turns=turns)
            for ring, (radius, z, turns) in zip(
                self._rings, pairs.tolist(), strict=True
            )
        ]

    def system(self, pairs: Array) -> System:
        """Those pairs in the shields, after the solenoid if there is one."""
        mirrored = System.of_pairs(self._placed(pairs), opposed=bool(self.free.degree))
        return replace(
            self.free, rings=self._staying + mirrored.rings, walls=self.walls
        )

    def _terms(self, pairs: Array) -> Array:
        """The relative terms (2 k − 1,) or, for a solenoid, (2,) that should vanish."""
        system = self.system(pairs)
        scale = self.request.radius
        if self.request.kind == "fanselau":
            own = [system.rings[:2], system.rings[2:]]
            fourth = [System(rings, self.walls).relative(4, scale) for rings in own]
            return np.array([system.relative(2, scale), *fourth])

        count = len(system.rings) - 1
        degree = self.free.degree
        series = system.zonal(2 * count + degree)[degree::2]
        return series[1:] / series[0] * scale ** (2 * np.arange(1.0, count + 1))

    def is_null(self, pairs: Array) -> bool:
        return bool(abs(self._terms(pairs)).max() < NULLED)

    def is_clear(self, pairs: Array) -> bool:
        """Whether they are still on their side of all the metal."""
        shields = self.layout.shields
        for before, ring in zip(*map(self._placed, (self.start, pairs)), strict=True):
            reached = farthest_clear(shields, before, ring.radius, ring.z)
            if (reached.radius, reached.z) != (ring.radius, ring.z):
                return False
        return True

    def solved(self, pairs: Array, *columns: int) -> Array:
        """The pairs, with the values in some columns changed to cancel the terms."""
        least, most = self._bounds
        is_free = np.zeros(pairs.shape, bool)
        is_free[:, columns] = True
        is_main = [ring is self._main for ring in self._rings]
        is_free[np.ix_(is_main, [RADIUS, TURNS])] = False
        is_free &= least < most
        if not is_free.any():
            return pairs

        def changed(values: Array) -> Array:
            trial = pairs.copy()
            trial[is_free] = values
            return trial

        fit = least_squares(
            lambda values: self._terms(changed(values)),
            pairs.clip(least, most)[is_free],
            bounds=(least[is_free], most[is_free]),
            x_scale=abs(self.start[is_free]),
            xtol=SOLVER_TOLERANCE,
            ftol=SOLVER_TOLERANCE,
            gtol=None,
            max_nfev=MOST_STEPS,
        )
        return changed(fit.x)

    def best_spaced(self, pair: Array, points: Array) -> System:
        """One pair (1, 3), spaced for the least error at points (n, 3) m."""

        def shifted(offset: float) -> System:
            return self.system(pair + offset * np.eye(3)[Z])

        least, most = ((bound - pair)[0, Z] for bound in self._bounds)
        fit = minimize_scalar(
            lambda offset: shifted(offset).error(points),
            bounds=(least, most),
            options={"xatol": SEARCH_PRECISION * self.request.radius},
        )
        return min(shifted(fit.x), shifted(0), key=lambda each: each.error(points))
