"""Choosing which contours to wind. Any level would do for the sheet, but not for a wire."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil import polyline
from streamcoil.arrays import Array
from streamcoil.sheet.probes import Probes
from streamcoil.sheet.sheet import Pitch, Sheet
from streamcoil.winding.contours import trace
from streamcoil.winding.easing import smoothed
from streamcoil.winding.helices import connect, to_poles
from streamcoil.winding.proximity import least_distance
from streamcoil.winding.rules import Rules
from streamcoil.winding.track import Track

OFFSETS = (np.arange(10) + 0.43) / 10


@dataclass(frozen=True, eq=False)
class Lay:
    """One sheet's contours at one offset of the levels."""

    sheet: Sheet
    helices: list[Array]
    loops: list[Array]
    specks: list[Array]  # loops too small to wind
    field: Array  # (p, 3) T at the probes
    rules: Rules

    @cached_property
    def least_gap(self) -> float:
        lines = [polyline.resample(line, self.rules.step(self.sheet.surface), 12) for line in self.helices + self.loops]
        return least_distance(lines, self.rules.spacing)[0] if lines else np.inf

    def tracks(self) -> list[Track]:
        """The helices, then the loops."""
        surface, step = self.sheet.surface, self.rules.step(self.sheet.surface)
        lines = [polyline.resample(line, step, 12) for line in self.helices + self.loops]
        tracks = [Track(self.sheet.part, surface, *surface.closest(line)) for line in lines]
        return smoothed(tracks, [0.8 * self.sheet.mesh_size] * len(tracks), self.rules) if tracks else []


def choose_lays(
    sheets: list[Sheet], jumpers: Sequence[Array], pitch: Pitch, rules: Rules, probes: Probes
) -> Iterator[list[Lay]]:
    """Sets of one lay for each sheet, best first: with room between the turns, then few joints, then a small error."""
    options = [_lays(sheet, jumpers, pitch, rules, probes) for sheet in sheets]
    fixed = probes.field_of(jumpers, pitch.starts * pitch.current)

    def cost(lays: list[Lay]) -> tuple[int, float]:
        joints = sum(3 * len(lay.specks) for lay in lays)
        if jumpers:
            joints += (
                sum(len(lay.loops) for lay in lays) + connect([h for lay in lays for h in lay.helices], jumpers)[2]
            )
        return joints, float(np.linalg.norm(probes.residual(fixed + sum(lay.field for lay in lays))))

    while options[0]:
        chosen = [lays[len(lays) // 2] for lays in options]
        for k in [*range(len(sheets))] * min(len(sheets), 2):
            ranked = sorted(options[k], key=lambda lay: cost([*chosen[:k], lay, *chosen[k + 1 :]]))
            roomy = _roomy_gap(sheets[k], pitch, rules)
            chosen[k] = next((lay for lay in ranked if lay.least_gap >= roomy), None) or max(
                ranked, key=lambda lay: lay.least_gap
            )
        yield chosen
        options = [[lay for lay in lays if lay not in chosen] for lays in options]


def _roomy_gap(sheet: Sheet, pitch: Pitch, rules: Rules) -> float:
    """Turns nearer than this, as they are where a level almost meets a saddle, are worth avoiding."""
    usual = 0.4 * pitch.current / (sheet.peak_density + 1e-300) if pitch.starts == 1 and not pitch.loops else 0
    return float(np.clip(usual, 0.9 * rules.spacing, 4 * rules.spacing))


def _lays(sheet: Sheet, jumpers: Sequence[Array], pitch: Pitch, rules: Rules, probes: Probes) -> list[Lay]:
    levels, jumps = pitch.levels(sheet)
    poles = np.array([jumper[end] for jumper in jumpers for end in (0, -1)])
    shortest = max(12 * rules.spacing, 2 * np.pi * rules.bend_radius, 6 * rules.step(sheet.surface))
    lays = []
    for offset in OFFSETS:
        contours = trace(sheet, levels - offset, jumps)
        helices = [to_poles(helix, poles, pitch.starts, rules, sheet.mesh_size) for helix in contours.helices]
        loops = [loop for loop in contours.loops if polyline.length(loop) >= shortest]
        specks = [loop for loop in contours.loops if polyline.length(loop) < shortest]
        lays.append(Lay(sheet, helices, loops, specks, probes.field_of(helices + loops, pitch.current), rules))
    return lays
