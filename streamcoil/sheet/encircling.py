"""The Target's own share of the stream function, also if its field encircles a current.

The potential then grows by that current on each lap round the ring, and has no one
value. It is split into an ordinary part and the current times an *azimuth*, which
counts the laps.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from streamcoil.fields import WantedField
from streamcoil.fields.integration import line_integrals
from streamcoil.geometry.triangles import corner_angles
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.stream_space import sparse_inverse
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import place, with_unit
from streamcoil.support.graphs import graph_of

# A loop of edges that fails to close by less than this share of the potential's range
# encircles nothing. That is far more than the error of the integrals.
CLOSURE = 1e-5
CURRENT_DIGITS = 9  # which the integrals get right


def with_target_potential(sheet: Sheet, wanted: WantedField) -> Sheet:
    """The Target's sheet, with −U_target added to its stream function.

    Raises:
        InputError: If no one wire can make the currents that the field encircles.
    """
    if not wanted.may_encircle:
        # As B is +∇ of `potential`, and H is −∇U.
        own = wanted.potential(sheet.vertices) / MU0
        return replace(sheet, stream=sheet.stream + own)

    start, end = sheet.edges.T
    rises = line_integrals(wanted.field, sheet.vertices[start], sheet.vertices[end])
    rises /= MU0
    own = _summed_along_tree(sheet, rises)
    jumps = rises - (own[end] - own[start])
    tolerance = CLOSURE * np.ptp(own)
    if abs(jumps).max() <= tolerance:
        return replace(sheet, stream=sheet.stream + own)

    encircled = float(f"{np.median(_least(abs(jumps), tolerance)):.{CURRENT_DIGITS}g}")
    laps = np.round(jumps / encircled)
    _check_laps(sheet, jumps, laps * encircled, tolerance)
    azimuth = _smoothest(sheet, laps)
    stream = sheet.stream + own - encircled * azimuth
    return replace(sheet, stream=stream, encircled=encircled, azimuth=azimuth % 1)


def _summed_along_tree(sheet: Sheet, rises: Array) -> Array:
    """(n,) values at the vertices that rise so along a spanning tree of the edges."""
    count = len(sheet.vertices)
    graph = graph_of(sheet.edges, rises, count)
    links = graph_of(sheet.edges, np.ones(len(rises)), count)
    order, parent_of = breadth_first_order(links, 0, directed=False)
    children = order[1:]
    parents = parent_of[children]
    steps = graph[parents, children] - graph[children, parents]

    values = np.zeros(count)
    for child, parent, step in zip(children, parents, steps, strict=True):
        values[child] = values[parent] + step
    return values


def _least(sizes: Array, tolerance: float) -> Array:
    """Those that equal the smallest which is not zero, within the tolerance."""
    real = sizes[sizes > tolerance]
    return real[real <= real.min() + tolerance]


def _check_laps(sheet: Sheet, jumps: Array, whole: Array, tolerance: float) -> None:
    """The jumps (k,) in A must be `whole` laps, and none may go round a triangle."""
    is_forward = sheet.triangles < np.roll(sheet.triangles, -1, axis=1)
    along_sides = jumps[sheet.connections[1]] * np.where(is_forward, 1, -1)
    through = abs(along_sides.sum(axis=1))
    if through.max() > tolerance:
        raise InputError(
            "field: expected no current inside the Target, got one of "
            f"{with_unit(through.max(), 'A')} that enters it near "
            f"{place(sheet.centres[through.argmax()])}"
        )
    if abs(jumps - whole).max() > tolerance:
        raise InputError(
            "field: the currents through the Target's holes are no multiples of the "
            "smallest, so one wire cannot make them all"
        )


def _smoothest(sheet: Sheet, laps: Array) -> Array:
    """(n,) the function of least slope that jumps by −laps (k,) along the edges."""
    count = len(sheet.vertices)
    edge_count = len(laps)
    # Linear finite elements weigh each edge by the cotangents of the angles opposite.
    opposite = np.roll(corner_angles(sheet.vertices, sheet.triangles), 1, axis=1)
    weights = np.bincount(sheet.connections[1].ravel(), 1 / np.tan(opposite).ravel())

    rows = np.repeat(np.arange(edge_count), 2)
    signs = np.tile([-1.0, 1.0], edge_count)
    differences = sparse.csr_array(
        (signs, (rows, sheet.edges.ravel())), shape=(edge_count, count)
    )[:, 1:]
    weighted = differences.T @ sparse.diags_array(weights)
    solve = sparse_inverse(weighted @ differences)
    return np.r_[0, solve(-weighted @ laps)]
