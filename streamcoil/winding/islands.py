"""Islands: families of nested loops that branch off from the rest of a pattern.

The loops of a sheet cut it into bands, and each loop borders two of them. An island
starts at a band that has only one loop round it, and takes in loop after loop until a
band has a third, or holds a rim. Each island needs a bridge of its own.
"""

from typing import NamedTuple

import numpy as np

from streamcoil.geometry.triangles import components, rim_edges
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.support.arrays import Array
from streamcoil.winding.contours import Contours


class Island(NamedTuple):
    """A family of nested loops.

    Attributes:
        loops: Their indices, from the innermost outward.
        height: How far ψ goes on beyond the innermost's level, as a share of a step.
    """

    loops: list[int]
    height: float


def islands_of(sheet: Sheet, levels: Array, contours: Contours) -> list[Island]:
    """All the islands of a sheet's contours.

    Args:
        sheet: Without helices.
        levels: (n,) the function at its vertices whose contours were traced.
        contours: Those.
    """
    if not contours.loops:
        return []
    vertex_bands, loop_bands = bands_of(sheet, levels, contours)
    loops_at = np.bincount(loop_bands.ravel())
    at_rim = np.isin(np.arange(len(loops_at)), vertex_bands[rim_edges(sheet.triangles)])

    islands = []
    for band in np.flatnonzero((loops_at == 1) & ~at_rim):
        inside = levels[vertex_bands == band]
        is_hill = band in loop_bands[:, 1]
        height = (inside % 1 if is_hill else -inside % 1).max()

        island: list[int] = []
        while not island or (loops_at[band] == 2 and not at_rim[band]):
            bordering = np.flatnonzero((loop_bands == band).any(axis=1))
            loop = next(each for each in bordering.tolist() if each not in island)
            island.append(loop)
            band = loop_bands[loop].sum() - band
        islands.append(Island(island, height))
    return islands


def bands_of(
    sheet: Sheet, levels: Array, contours: Contours, jumps: Array | int = 0
) -> tuple[Array, Array]:
    """The band of each vertex (n,), and those below and above each loop (k, 2).

    Going up an edge, each thing that is met shares a band with the next: the lower
    vertex, the low and high sides of each loop that crosses, the higher vertex.
    `levels` and `jumps` are as they were traced.
    """
    count = len(sheet.vertices)
    loop_count = len(contours.loops)
    rising = levels[sheet.edges[:, 0]] <= levels[sheet.edges[:, 1]] - jumps
    lower, higher = np.where(rising, sheet.edges.T, sheet.edges.T[::-1])

    edge = contours.crossing_edges
    order = np.lexsort((np.where(rising[edge], 1, -1) * np.arange(len(edge)), edge))
    edge = edge[order]
    low_side = count + 2 * contours.crossing_curves[order]
    is_first = np.r_[True, edge[1:] != edge[:-1]]
    is_last = np.roll(is_first, -1)

    below = np.where(is_first, lower[edge], np.roll(low_side, 1) + 1)
    pairs = [
        np.column_stack([below, low_side]),
        np.column_stack([low_side + 1, higher[edge]])[is_last],
        np.delete(sheet.edges, edge, axis=0),
    ]
    labels = components(np.vstack(pairs), count + 2 * loop_count)
    return labels[:count], labels[count:].reshape(-1, 2)
