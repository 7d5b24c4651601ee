"""The wiring diagram: which poles the jumpers join.

The current enters the Target's surface at one pole, follows a helix, and leaves at
another. *Jumpers* are the wires that carry it back through the Return: directly from
pole to pole or, if the Return is wound, to and from a helix on that.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import distance_matrix

from streamcoil.geometry.layout import Layout
from streamcoil.geometry.routing import End
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.jumper_paths import Wiring, connect
from streamcoil.sheet.poles import HILL, HOLLOW, Lobe, balanced, find_lobes, place_pole
from streamcoil.support.arrays import TINY, Array

# A pole's clearance is widened by this many edges of the mesh, so that the triangles
# round it are clear too.
POLE_MARGIN_IN_EDGES = 2


def plan_wiring(
    sheets: list[Sheet], layout: Layout, current: float, room: float
) -> Wiring:
    """Put a pole on each hill and hollow of ψ, and join the poles in pairs.

    A pair for which there is no way is left out. The contours round its poles then stay
    closed loops, which are joined later.

    Args:
        sheets: The Target's and, if it is wound, the Return's.
        layout: The surfaces and the ports that the jumpers must avoid.
        current: In A. A hill needs about this height to get a pole.
        room: The clearance in m that a jumper needs round its axis.

    Returns:
        The jumpers, and the closed circuits that `with_axial_potential` takes.

    Example:
        A uniform field in a sphere has two poles, and one jumper from top to bottom.

        >>> from streamcoil.geometry.surfaces import Ellipsoid
        >>> ball = Ellipsoid(radii=np.full(3, 0.1))
        >>> vertices, triangles = ball.triangulation()
        >>> z = vertices[:, 2]
        >>> sheet = Sheet("target", ball, vertices, triangles, 100 * z, 0 * z)
        >>> layout = Layout(region=ball, target=ball)
        >>> (jumper,) = plan_wiring([sheet], layout, current=2.0, room=0.002).jumpers
        >>> jumper[[0, -1], 2].round(2).tolist()
        [0.1, -0.1]
    """
    clearance = room
    entries, exits = balanced(find_lobes(sheets[0], current))
    lobes = entries + exits
    summits = [lobe.summit for lobe in lobes]
    poles = _place_poles(sheets[0], summits, layout, clearance)

    # On a wound Return, each of the Target's poles has a partner with the same index.
    partners = []
    if len(sheets) > 1:
        facing = _facing_summits(lobes, sheets[1], current)
        # A pole that made way for another coil takes its partner along.
        if layout.company and layout.company.wires:
            moves = [
                pole.point - summit for pole, summit in zip(poles, summits, strict=True)
            ]
            facing = [place + move for place, move in zip(facing, moves, strict=True)]
        partners = _place_poles(sheets[1], facing, layout, clearance)

    points = [pole.point for pole in poles]
    first_exit = len(entries)
    wiring = Wiring()
    for entry, leaving in _match(points[:first_exit], points[first_exit:]):
        pair = (entry, first_exit + leaving)
        own_poles, other_poles = _separate(poles, pair)
        own_partners, other_partners = _separate(partners, pair)

        # The other poles will need space for their own jumpers to leave.
        stubs = [_stub(pole, clearance) for pole in other_poles + other_partners]
        obstacles = [*stubs, *wiring.jumpers]
        wiring += connect(
            own_poles, own_partners, layout, obstacles, clearance, sheets[0].mesh_size
        )
    return wiring


def _place_poles(
    sheet: Sheet, summits: list[Array], layout: Layout, clearance: float
) -> list[End]:
    widened = clearance + POLE_MARGIN_IN_EDGES * sheet.mesh_size
    poles: list[End] = []
    for summit in summits:
        poles.append(place_pole(sheet, summit, layout, poles, widened))
    return poles


def _facing_summits(lobes: list[Lobe], outer: Sheet, current: float) -> list[Array]:
    """For each of the Target's lobes, the place of its partner on the Return.

    That is the summit of a lobe of the opposite sign, or else the nearest point.
    """
    places = [outer.surface.project(lobe.summit[None])[0] for lobe in lobes]
    outer_lobes = find_lobes(outer, current)

    for sign in (HILL, HOLLOW):
        indices = [k for k, lobe in enumerate(lobes) if lobe.sign == sign]
        summits = [lobes[k].summit for k in indices]
        opposites = [lobe.summit for lobe in outer_lobes if lobe.sign == -sign]
        for summit, opposite in _match(summits, opposites):
            places[indices[summit]] = opposites[opposite]
    return places


def _match(these: list[Array], those: list[Array]) -> list[tuple[int, int]]:
    """Indices of as many pairs of points as can be, with least squared distances."""
    if not these or not those:
        return []

    squares = distance_matrix(these, those) ** 2
    # The solver takes a cost of zero to forbid a pair. Raising all alike avoids that.
    costs = squares + squares.max() + TINY
    rows, columns = min_weight_full_bipartite_matching(csr_array(costs))
    return list(zip(rows, columns, strict=True))


def _separate(poles: list[End], pair: tuple[int, int]) -> tuple[list[End], list[End]]:
    """The poles whose indices are in `pair`, and the rest. Both keep their order."""
    chosen = [pole for k, pole in enumerate(poles) if k in pair]
    others = [pole for k, pole in enumerate(poles) if k not in pair]
    return chosen, others


def _stub(pole: End, length: float) -> Array:
    """(2, 3) m, a short line out of a pole."""
    tip = pole.point + length * pole.direction
    return np.array([pole.point, tip])
