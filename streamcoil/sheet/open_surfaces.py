"""Sheets on open surfaces, where the field can only be fitted."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from streamcoil.arrays import Array
from streamcoil.errors import InputError
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.meshing import mesh_surface, native_mesher
from streamcoil.geometry.surfaces import Surface
from streamcoil.geometry.triangles import rim_edges
from streamcoil.sheet.fit import SheetFit, Trial
from streamcoil.sheet.ports import fitted_to_ports
from streamcoil.sheet.probes import Probes
from streamcoil.sheet.sheet import Sheet
from streamcoil.words import fraction

VERTICES = {"power": 10_000, "energy": 3_500}  # in all; the energy's matrix is dense
MOST_FOR_ENERGY = 12_000
AIM = 5e-4  # without a goal: about as closely as separate turns follow a sheet. Tuning goes on from there
WORTHWHILE = 50  # without a goal, accuracy may multiply the power or energy by this much
DEAREST = 1e4  # beyond this factor the currents do little but cancel each other
USELESS = 0.2  # an error beyond which the field is not the one asked for


def mesh_sheets(layout: Layout, minimize: str, refinement: float) -> list[Sheet]:
    """Sheets without current."""
    count = VERTICES[minimize] * refinement**2
    size = np.sqrt(sum(surface.area for surface in layout.surfaces) / (0.866 * count))

    def sheet_on(surface: Surface) -> Sheet:
        vertices, triangles = mesh_surface(
            run, surface, lambda points: np.full(len(points), min(size, surface.size / 5))
        )
        return Sheet("surface", surface, vertices, triangles, np.zeros(len(vertices)), np.zeros(len(vertices)))

    with native_mesher() as run:
        sheets = [sheet_on(surface) for surface in layout.surfaces]
    if minimize == "energy" and (total := sum(len(sheet.vertices) for sheet in sheets)) > MOST_FOR_ENERGY:
        raise InputError(f'mesh.refinement: minimize = "energy" takes at most {MOST_FOR_ENERGY} vertices, got {total}')
    return sheets


def fit_sheets(
    sheets: list[Sheet],
    probes: Probes,
    minimize: str,
    margin: float,
    goal: float | None,
    fits: Callable[[list[Sheet]], bool],
) -> list[Sheet]:
    """The cheapest stream functions that reach the goal or, without one, the best that are worth their cost.

    `fits` says whether sheets leave room for the wire, and `margin` is kept round the ports.
    """
    cut = [fitted_to_ports(sheet, probes.layout, margin) for sheet in sheets]
    ties: list[Array] = [np.vstack([rim_edges(sheet.triangles), within]) for sheet, within in cut]
    trials = SheetFit([sheet for sheet, _ in cut], ties, probes, minimize).trials(probes.residual(0 * probes.points))

    def carrying(trial: Trial) -> list[Sheet]:
        return [replace(sheet, stream=stream) for (sheet, _), stream in zip(cut, trial.streams, strict=True)]

    closest = min(trial.error for trial in _affordable(trials, DEAREST))
    if closest > USELESS:
        raise InputError(
            f"field: these surfaces cannot make it in this region; they come no closer than {fraction(closest)}. "
            "Use larger or more surfaces, or a smaller region"
        )
    useful = [trial for trial in trials if trial.error <= USELESS]
    options = _affordable(useful, DEAREST if goal else WORTHWHILE)
    options = [trial for trial in options if fits(carrying(trial))] or useful[:1]
    reaching = (trial for trial in options if trial.error <= (goal / 2 if goal else AIM))
    return carrying(next(reaching, min(options, key=lambda trial: trial.error)))


def _affordable(trials: list[Trial], factor: float) -> list[Trial]:
    """Those that cost at most `factor` times the first that makes half the field."""
    plainest = next((trial for trial in trials if trial.error < 0.5), trials[-1])
    return [trial for trial in trials if trial.cost <= factor * plainest.cost]
