"""The scalar potential of a field that is given only as B, by line integrals.

The potential is first found at *anchors*, points on the surface of the Target. Any
other point is reached from its nearest anchor, because a longer line may leave a Target
that is not convex, and pass through a source of the field.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from streamcoil.magnetics.biot_savart import MU0
from streamcoil.support.arrays import Array, dot, norm
from streamcoil.support.errors import InputError
from streamcoil.support.graphs import graph_of

Function = Callable[[Array], Array]

# About the ring of points round each anchor. It is doubled until all are joined.
FIRST_NEIGHBOUR_COUNT = 8
# A loop of anchors may fail to close by this share of the potential's range, which is
# far more than the error of the integrals.
CIRCULATION_TOLERANCE = 1e-3

# Each line is integrated by two Gauss rules, whose difference estimates the error.
ROUGH_ORDER = 4
FINE_ORDER = 6
INTEGRAL_TOLERANCE = 1e-9  # of ∫ |B| dl
MOST_HALVINGS = 5  # bounds the work on a field that is noisy, or has a jump


@dataclass(frozen=True, eq=False)
class IntegratedField:
    """A field with the potential that integrating it gives.

    Attributes:
        field: From (n, 3) points in m to (n, 3) B in T.
        anchors: A search tree of the k anchors.
        anchor_potentials: (k,) T m.
        encircles: Whether it goes round a current, so that the potential jumps.
    """

    field: Function
    anchors: KDTree
    anchor_potentials: Array
    encircles: bool = False

    @classmethod
    def through(
        cls, field: Function, points: Array, is_ring: bool = False
    ) -> "IntegratedField":
        """With anchors at (n, 3) points in m. Only a ring may go round a current."""
        anchors = np.unique(points, axis=0)
        start, end = _connected_neighbours(anchors)
        potentials = _anchor_potentials(field, anchors, start, end)

        # Each link closes a loop with the tree, round which ∮ B·dl is μ0 I (Ampère).
        along_link = line_integrals(field, anchors[start], anchors[end])
        circulation = abs(potentials[end] - potentials[start] - along_link)
        worst = circulation.argmax()
        encircles = circulation[worst] > CIRCULATION_TOLERANCE * np.ptp(potentials)
        if encircles and not is_ring:
            raise InputError(
                "field.function: expected a field with a single-valued potential, got "
                f"one that encircles a current of {circulation[worst] / MU0:.3g} A, on "
                f"a loop through {place_in_metres(anchors[start[worst]])}; only a "
                "ring-shaped Target can go round a current"
            )
        return cls(field, KDTree(anchors), potentials, bool(encircles))

    def potential(self, points: Array) -> Array:
        """(n,) T m at (n, 3) points in m."""
        _, nearest = self.anchors.query(points)
        starts = self.anchors.data[nearest]
        rises = line_integrals(self.field, starts, points)
        return self.anchor_potentials[nearest] + rises


def place_in_metres(point: Array) -> str:
    """A point (3,) for a message, in the unit that the user's function works in."""
    x, y, z = point
    return f"({x:.4g}, {y:.4g}, {z:.4g}) m"


def _connected_neighbours(points: Array) -> tuple[Array, Array]:
    """Links (start and end indices) to each point's nearest few, which join all."""
    tree = KDTree(points)
    count = len(points)
    neighbour_count = FIRST_NEIGHBOUR_COUNT
    while True:
        _, nearest = tree.query(points, min(neighbour_count + 1, count))
        neighbours = nearest[:, 1:]  # the very nearest is the point itself
        start = np.repeat(np.arange(count), neighbours.shape[1])
        end = neighbours.ravel()

        links = np.column_stack([start, end])
        graph = graph_of(links, np.ones(len(links)), count)
        pieces, _ = csgraph.connected_components(graph, directed=False)
        if pieces == 1:
            return start, end
        neighbour_count *= 2


def _anchor_potentials(
    field: Function, anchors: Array, start: Array, end: Array
) -> Array:
    """Integrate B outwards from the first anchor, along the shortest tree of links."""
    count = len(anchors)
    lengths = norm(anchors[end] - anchors[start])
    graph = graph_of(np.column_stack([start, end]), lengths, count)
    tree = csgraph.minimum_spanning_tree(graph)
    order, parent_of = csgraph.breadth_first_order(tree, 0, directed=False)

    children = order[1:]
    parents = parent_of[children]
    rises = line_integrals(field, anchors[parents], anchors[children])

    potentials = np.zeros(count)
    for child, parent, rise in zip(children, parents, rises, strict=True):
        potentials[child] = potentials[parent] + rise
    return potentials


def line_integrals(
    field: Function, start: Array, end: Array, halvings: int = MOST_HALVINGS
) -> Array:
    """∫ B·dl along straight lines, halving those on which two Gauss rules disagree."""
    rough, _ = _gauss(field, start, end, ROUGH_ORDER)
    fine, magnitude = _gauss(field, start, end, FINE_ORDER)
    unsure = abs(fine - rough) > INTEGRAL_TOLERANCE * magnitude

    if halvings and unsure.any():
        middle = (start[unsure] + end[unsure]) / 2
        half_starts = np.vstack([start[unsure], middle])
        half_ends = np.vstack([middle, end[unsure]])
        halves = line_integrals(field, half_starts, half_ends, halvings - 1)
        fine[unsure] = halves.reshape(2, -1).sum(axis=0)
    return fine


def _gauss(
    field: Function, start: Array, end: Array, order: int
) -> tuple[Array, Array]:
    """∫ B·dl and ∫ |B| dl by a Gauss–Legendre rule."""
    half = (end - start) / 2
    nodes, weights = leggauss(order)
    stations = [start + (1 + node) * half for node in nodes]
    values = np.array([field(points) for points in stations])

    integral = weights @ dot(values, half)
    magnitude = weights @ norm(values) * norm(half)
    return integral, magnitude
