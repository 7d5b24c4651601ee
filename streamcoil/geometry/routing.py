"""Smooth paths through free space, for jumpers and leads.

A path is one cubic curve if that keeps clear of all obstacles. Otherwise it is the
cheapest chain through a cloud of points, with its corners rounded off. Its *margin* is
the clearance that it tries to keep.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surfaces import Surface
from streamcoil.support.arrays import Array, norm
from streamcoil.support.graphs import graph_of

# Points of a cubic, and the least steps of any path: enough to follow a U-turn.
PATH_POINTS = 49

# Passing close to a port or a wire does no harm, so clearance from them counts this
# much extra, and a path keeps its margin from the walls alone.
HARMLESS_CLEARANCE_BONUS = 10

# A cubic whose handles are its chord over this runs at a nearly even speed.
CHORD_PER_HANDLE = 3
# A cubic is accepted with this share of the margin, since it is the smoothest path.
LEAST_MARGIN_SHARE = 0.4
# Its bends must have a radius of the margin over this, or more.
MARGIN_PER_BEND_RADIUS = 5
# A turn of this many radians at one vertex is a kink, however long the segments.
KINK = 1

# Heights above an end, as shares of the margin, at which its clearance is tried.
HEADROOM_HEIGHTS = np.geomspace(0.01, 1, 40)
# A fall in clearance below this share of the margin is rounding error.
HEADROOM_NOISE = 1e-9

# The cloud has points on the straight line between the ends, and layers of points on
# both sides of each wall. The heights are in margins; the lowest serves in narrow gaps.
LINE_POINTS = 30
LAYER_POINTS = 700
LAYER_HEIGHTS = np.array([0.4, 1, 2, -0.4, -1, -2])
# Each point is linked to its nearest, enough to reach along its layer and into others.
CLOUD_NEIGHBOURS = 24
# A link is surely free if the clearances at its ends add up to its length. Below this
# many lengths it may pass close to something, and is tested at these fractions too.
DOUBTFUL_LENGTHS = 1.5
LINK_TESTS = (0.25, 0.5, 0.75)
# A link through a thin wall has a tested point within its length over this of the wall.
LENGTH_PER_TEST_RANGE = 2 * (len(LINK_TESTS) + 1)
# The ends come first in the cloud.
START, END = 0, 1

# A chain is smoothed in steps of the margin over this, unless that makes too many.
STEPS_PER_MARGIN = 5
MOST_STEPS = 600
# This many rounds of averaging spread a corner over about a margin on either side.
SMOOTHING_ROUNDS = 30
# Smoothing must leave each point this share of its clearance.
KEPT_CLEARANCE = 0.5


@dataclass(frozen=True, eq=False)
class End:
    """Where a path meets a surface.

    Attributes:
        point: (3,) m.
        direction: (3,) the unit vector along which the path leaves.
    """

    point: Array
    direction: Array

    def reversed(self) -> "End":
        """The same point, left in the opposite direction."""
        return End(self.point, -self.direction)

    def ahead(self, distance: Array | float) -> Array:
        """The point (3,) at a distance in m straight on, or (n, 3) for (n, 1)."""
        return self.point + distance * self.direction


@dataclass(frozen=True, eq=False)
class Space:
    """Where a path may run.

    Attributes:
        depth: From points (n, 3) m to their clearance (n,) m from the nearest
            obstacle, which is negative inside one.
        walls: The surfaces along which a way is sought.
        thin: Whether some obstacles have no inside. A step may then pass through one
            although all its points have a positive clearance.
        step: In m. A path is tested at least this often, as the wires of another coil
            are slender.
        to_ports: Like `depth`, but from the ports alone and in true metres. As a path
            may graze them, they are tested more closely than the rest.
        port_step: In m, how closely.
    """

    depth: Callable[[Array], Array]
    walls: Sequence[Surface]
    thin: bool = False
    step: float = np.inf
    to_ports: Callable[[Array], Array] | None = None
    port_step: float = np.inf

    def cuts_a_port(self, path: Array) -> bool:
        """Whether a polyline (n, 3) m does, between its points too."""
        if self.to_ports is None:
            return False
        points = polyline.subdivided(path, self.port_step)
        return bool(self.to_ports(points).min() < self.port_step / 2)


def free_space(layout: Layout, wires: Sequence[Array], room: float) -> Space:
    """Where wire may run between surfaces: in the Return, and out of the region.

    Args:
        layout: The surfaces and the ports.
        wires: Polylines (n, 3) m that are already laid.
        room: The clearance in m that each wire needs, from ports and from each other.
    """
    # Each wall, with 1 if the free side is outside it and −1 if it is inside.
    walls = [(layout.target or layout.region, 1)]
    if layout.slit:  # wire can pass only round the outside
        assert layout.outer is not None
        walls = [(layout.outer, 1)]
    elif layout.outer:
        walls.append((layout.outer, -1))
    walls += [(surface, 1) for surface in layout.surfaces]
    # Holes are no way out: a circuit through two of them would encircle the metal.
    for shield in layout.listed_shields:
        is_around = shield.surface.encloses(layout.region)
        walls.append((shield.surface, -1 if is_around else 1))

    wire_points = [polyline.resample(wire, room) for wire in wires]
    wire_tree = KDTree(np.vstack([np.zeros((0, 3)), *wire_points]))

    def clearance(points: Array) -> Array:
        to_wires, _ = wire_tree.query(points)
        to_ports = layout.clearance(points)
        to_harmless = np.minimum(to_ports - room, to_wires - 2 * room)
        bonus = HARMLESS_CLEARANCE_BONUS * np.maximum(to_harmless, 0)
        to_walls = [side * wall.signed_distance(points) for wall, side in walls]
        return np.min([to_harmless + bonus, *to_walls], axis=0)

    surfaces = [wall for wall, _ in walls]
    thin = not all(surface.closed for surface in surfaces)
    has_wires = layout.company is not None and bool(layout.company.wires)
    step = room if has_wires else np.inf
    to_ports = layout.port_clearance if layout.ports else None
    return Space(clearance, surfaces, thin, step, to_ports, room)


def route(start: End, end: End, space: Space, margin: float) -> Array | None:
    """A smooth path (n, 3) m between two ends, or None if there is no way.

    It keeps about `margin` m from the obstacles, where they are far enough apart.
    """
    margin = min(headroom(start, space, margin), headroom(end, space, margin))

    natural_handle = float(norm(end.point - start.point)) / CHORD_PER_HANDLE
    for handle in (natural_handle, min(natural_handle, margin)):
        path = bezier(start, end, handle)
        is_clear = keeps_clear(path, start, end, space, margin)
        if is_clear and is_gentle(path, margin / MARGIN_PER_BEND_RADIUS):
            return path

    chain = _cheapest_chain(start.ahead(margin), end.ahead(margin), space, margin)
    if chain is None:
        return None
    return _smoothed(np.vstack([start.point, chain, end.point]), space, margin)


def bezier(start: End, end: End, handle: float, count: int = PATH_POINTS) -> Array:
    """(count, 3) m: the cubic whose control points lie `handle` m ahead of its ends."""
    t = np.linspace(0, 1, count)[:, None]
    rest = 1 - t
    controls = rest * start.ahead(handle) + t * end.ahead(handle)
    return rest**3 * start.point + 3 * t * rest * controls + t**3 * end.point


def is_gentle(path: Array, radius: float) -> bool:
    """Whether a path (n, 3) m nowhere bends more tightly than `radius` m."""
    angles, lengths = polyline.turning(path)
    is_wide = angles * radius <= lengths
    return bool(is_wide.all() and angles.max() < KINK)


def keeps_clear(path: Array, start: End, end: End, space: Space, margin: float) -> bool:
    """Whether the path has its clearance, of which less is asked near its ends."""
    if space.cuts_a_port(path):
        return False
    if space.step < np.inf:
        path = polyline.subdivided(path, space.step)
    from_ends = np.minimum(norm(path - start.point), norm(path - end.point))
    needed = LEAST_MARGIN_SHARE * np.minimum(from_ends, margin)
    is_clear = space.depth(path) >= needed
    return bool(is_clear[1:-1].all())


def headroom(end: End, space: Space, wanted: float) -> float:
    """How far, up to `wanted`, a path can run straight out before it nears a wall."""
    heights = wanted * HEADROOM_HEIGHTS
    clearance = space.depth(end.ahead(heights[:, None]))
    falling = np.flatnonzero(np.diff(clearance) < -HEADROOM_NOISE * wanted)
    return float(heights[falling[0]]) if len(falling) else wanted


def _cheapest_chain(
    start: Array, end: Array, space: Space, margin: float
) -> Array | None:
    """A polyline through the cloud, in which links near an obstacle cost more."""
    nodes = _cloud(start, end, space, margin)
    clearance = space.depth(nodes)
    if clearance[[START, END]].min() <= 0:
        return None

    free = clearance > 0
    nodes = nodes[free]
    links, costs = _links(nodes, clearance[free], space, margin)
    graph = graph_of(links, costs, len(nodes))
    cost_to_end, next_node = dijkstra(
        graph, directed=False, indices=END, return_predecessors=True
    )
    if np.isinf(cost_to_end[START]):
        return None

    chain = [START]
    while chain[-1] != END:
        chain.append(next_node[chain[-1]])
    return nodes[chain]


def _cloud(start: Array, end: Array, space: Space, margin: float) -> Array:
    line = np.linspace(start, end, LINE_POINTS)
    layers = [start, end, line[1:-1]]
    for wall in space.walls:
        points, normals = wall.sample(LAYER_POINTS)
        for height in LAYER_HEIGHTS * margin:
            layers.append(points + height * normals)
    return np.vstack(layers)


def _links(
    nodes: Array, clearance: Array, space: Space, margin: float
) -> tuple[Array, Array]:
    """The pairs (k, 2) of nearby nodes with a free way between, and their costs."""
    count = min(CLOUD_NEIGHBOURS, len(nodes))
    _, nearest = KDTree(nodes).query(nodes, k=count)
    first = np.repeat(np.arange(len(nodes)), count - 1)
    second = nearest[:, 1:].ravel()  # the very nearest is the node itself
    lengths = norm(nodes[first] - nodes[second])

    least = np.minimum(clearance[first], clearance[second])
    doubtful = clearance[first] + clearance[second] < DOUBTFUL_LENGTHS * lengths
    if space.to_ports:
        to_ports = space.to_ports(nodes)
        doubtful |= to_ports[first] + to_ports[second] < DOUBTFUL_LENGTHS * lengths
    one_end = nodes[first[doubtful]]
    other_end = nodes[second[doubtful]]
    for fraction in LINK_TESTS:
        between = fraction * one_end + (1 - fraction) * other_end
        least[doubtful] = np.minimum(least[doubtful], space.depth(between))

    needed = np.zeros(len(lengths))
    if space.thin:
        needed[doubtful] = lengths[doubtful] / LENGTH_PER_TEST_RANGE
    free = least > needed

    links = np.column_stack([first, second])
    crowding = np.maximum(margin / least[free], 1)
    return links[free], lengths[free] * crowding**2


def _smoothed(path: Array, space: Space, margin: float) -> Array:
    """Round the corners off, keeping most of the clearance and the ends' directions."""
    step = max(margin / STEPS_PER_MARGIN, polyline.length(path) / MOST_STEPS)
    path = polyline.resample(path, step, PATH_POINTS)
    needed = KEPT_CLEARANCE * np.minimum(space.depth(path), margin)

    for _ in range(SMOOTHING_ROUNDS):
        rounded = path.copy()
        rounded[2:-2] = (path[1:-3] + 2 * path[2:-2] + path[3:-1]) / 4
        allowed = space.depth(rounded) >= needed
        path = np.where(allowed[:, None], rounded, path)
    return path
