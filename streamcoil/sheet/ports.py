"""Keeping the current out of the ports.

No contour crosses a patch on which the level function is constant. So the mesh is
fitted to each port's rim, and the edges within it are *tied*: their ends must have one
level.
"""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.geometry.triangles import components, rim_crossings
from streamcoil.objective.objective import Objective
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.sheet.least_change import least_changes
from streamcoil.sheet.levels import ContourLevels, least_pitch
from streamcoil.sheet.stream_space import StreamSpace
from streamcoil.support.arrays import Array

# Making up for the ports may cost this many times what merely going round them does.
EXTRA_COST = 2.0
# It uses only patterns of field of at least this share of the strongest, and lowers
# its penalty in coarse steps. Tuning the wire mends what is left.
DETAIL = 1e-3
PENALTY_STEP = 3
# It must leave a pitch of this many times the wire's spacing, for the tuning to use.
PITCH_MARGIN = 1.4
# The mesh cuts a port's corners, and the wire's segments cut them again.
CHORD_IN_EDGES = 2


def fitted_to_ports(
    sheets: list[Sheet], layout: Layout, margin: float
) -> tuple[list[Sheet], list[Array]]:
    """Move the nearest vertices onto the rim of each port, widened by `margin` m.

    Returns:
        The changed sheets and, for each, the edges (k, 2) that lie within the rims.
    """
    fitted_sheets = []
    ties = []
    for sheet in sheets:
        fitted, edges = _fitted(sheet, layout, margin)
        fitted_sheets.append(fitted)
        ties.append(edges)
    return fitted_sheets, ties


def around_ports(
    sheets: list[Sheet],
    ties: list[Array],
    levels: ContourLevels,
    objective: Objective,
    spacing: float,
) -> list[Sheet]:
    """Sheets whose current avoids the ports, and whose field is almost unchanged.

    Args:
        sheets: From `fitted_to_ports`, and with their axial current.
        ties: For each sheet, the edges (k, 2) within the ports.
        levels: Which contours become wire.
        objective: Measures the change of the field.
        spacing: The least distance between the axes of two turns, in m.
    """
    if not any(len(edges) for edges in ties):
        return sheets

    flattenings = [
        _flattening(sheet, edges, levels)
        for sheet, edges in zip(sheets, ties, strict=True)
    ]
    space = StreamSpace(sheets, ties)
    forced = np.concatenate(flattenings)
    trials = least_changes(space, objective, forced, DETAIL, PENALTY_STEP)

    # The first trial does little but go round the ports. Later ones restore the field.
    plain = next(trials)
    most_cost = EXTRA_COST * plain.cost
    affordable = list(takewhile(lambda trial: trial.cost < most_cost, trials))
    for trial in reversed(affordable):
        if least_pitch(trial.sheets, levels.current) > PITCH_MARGIN * spacing:
            return trial.sheets
    return plain.sheets


def _fitted(sheet: Sheet, layout: Layout, margin: float) -> tuple[Sheet, Array]:
    edges = sheet.edges
    chord = CHORD_IN_EDGES * sheet.mesh_size
    clearance = layout.port_clearance(sheet.vertices, chord) - margin
    near, far, share = rim_crossings(edges, clearance)

    vertices = sheet.vertices.copy()
    vertices[near] += share[:, None] * (vertices[far] - vertices[near])
    stream = sheet.stream.copy()
    stream[near] += share * (stream[far] - stream[near])
    if sheet.azimuth is not None:
        azimuth = sheet.azimuth.copy()
        change = azimuth[far] - azimuth[near]
        azimuth[near] += share * (change - np.round(change))
        sheet = replace(sheet, azimuth=azimuth % 1)

    within = clearance <= 0
    within[near] = True
    tied = within[edges].all(axis=1)
    return replace(sheet, vertices=vertices, stream=stream), edges[tied]


def _flattening(sheet: Sheet, edges: Array, levels: ContourLevels) -> Array:
    """(n,) A, a change of ψ that makes the level constant on each tied patch."""
    labels = components(edges, len(sheet.vertices))
    change = np.zeros(len(sheet.vertices))
    for label in np.unique(labels[edges[:, 0]]):
        patch = labels == label
        phase = _continuous(sheet.phase[patch])
        axial_stream = levels.current * levels.advance(phase)
        change[patch] = -sheet.stream[patch] - axial_stream
        if sheet.azimuth is not None:
            change[patch] -= sheet.encircled * _continuous(sheet.azimuth[patch])
    return change


def _continuous(phase: Array) -> Array:
    """A patch's phase or azimuth, plus whole numbers that bring it near its mean.

    A patch holds no pole, so its phase spans less than one turn.
    """
    phasors = np.exp(2j * np.pi * phase)
    mean = np.angle(phasors.sum()) / (2 * np.pi)
    return phase - np.round(phase - mean)
