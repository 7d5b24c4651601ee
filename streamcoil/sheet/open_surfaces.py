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
WORTHWHILE = 0.1  # without a goal, halving the error has to cost less than about this share of the power or energy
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

    # Currents a thousand times those of the plainest fit only cancel each other.
    plainest = min(
        trials, key=lambda trial: trial.cost / max(1 - trial.error, 1e-9) ** 2 if trial.error < 0.7 else np.inf
    )
    closest = min(trial.error for trial in trials if trial.cost <= 1e4 * plainest.cost)
    if closest > USELESS:
        raise InputError(
            f"field: these surfaces cannot make it in this region; they come no closer than {fraction(closest)}. "
            "Use larger or more surfaces, or a smaller region"
        )
    useful = [trial for trial in trials if trial.error <= USELESS]
    roomy = [trial for trial in useful if fits(carrying(trial))] or useful[:1]
    return carrying(_choice(roomy, goal))


def _choice(trials: list[Trial], goal: float | None) -> Trial:
    reaching = [trial for trial in trials if goal and trial.error <= goal / 2]
    if reaching:
        return reaching[0]
    return min(trials, key=lambda trial: np.log(trial.cost) + WORTHWHILE * np.log2(trial.error + 1e-5))
