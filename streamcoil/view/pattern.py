"""The report's drawings of each surface's turns, flat or unrolled."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.geometry.surfaces import Revolved, Surface
from streamcoil.support.arrays import Array, norm
from streamcoil.view import style
from streamcoil.view.plotly_json import (
    MM,
    Json,
    axis,
    broken_line,
    figure,
    packed,
    title,
)
from streamcoil.view.scene import Scene

HEIGHT = 400  # pixels
LINE_WIDTH = 1.2
FLATNESS = 1e-6  # of a surface's size
PROFILE_STEPS = 4000  # in which a place along a profile is found
NAMES = {"target": "Target", "return": "Return"}


class Chart(NamedTuple):
    """Places (n, 2) on a drawing, its axes' titles, and whether they are alike."""

    places: Array
    titles: tuple[str, str]
    is_to_scale: bool = False


def patterns(scene: Scene) -> list[Json]:
    """One figure for each surface that carries wire. A classical coil has none."""
    stretches = scene.wire.stretches()
    figures = []
    for index, (part, surface) in enumerate(scene.result.layout.wound):
        own = [each for each in stretches if each.surface == index]
        if not own:
            continue
        chart = _chart(surface, np.vstack([each.points for each in own]))
        ends = np.cumsum([len(each.points) for each in own])
        paths = np.split(chart.places, ends[:-1])
        longest = np.inf if chart.is_to_scale else np.ptp(chart.places, axis=0) / 2

        traces = []
        for kind in dict.fromkeys(each.part for each in own):
            lines = [
                piece
                for each, path in zip(own, paths, strict=True)
                if each.part == kind
                for piece in _without_jumps(path, longest)
            ]
            x, y = map(packed, broken_line(lines, 2).T)
            pen = {"color": style.PART_COLOURS[kind], "width": LINE_WIDTH}
            line = {"type": "scatter", "mode": "lines", "line": pen}
            traces.append(line | {"x": x, "y": y, "name": kind})
        figures.append(_figure(traces, NAMES.get(part, f"Surface {index + 1}"), chart))
    return figures


def _figure(traces: list[Json], name: str, chart: Chart) -> Json:
    across, up = (axis(each, showgrid=False) for each in chart.titles)
    if chart.is_to_scale:
        up["scaleanchor"] = "x"
    return figure(
        traces, HEIGHT, title=title(name), showlegend=False, xaxis=across, yaxis=up
    )


def _without_jumps(path: Array, longest: Array | float) -> list[Array]:
    """A path (n, 2), parted where it leaves one edge of the drawing for the other."""
    is_jump = np.any(abs(np.diff(path, axis=0)) > longest, axis=1)
    return polyline.chosen_pieces(path, ~np.asarray(is_jump))


def _chart(surface: Surface, points: Array) -> Chart:
    """Of points (n, 3) m on a surface, in that surface's own frame."""
    local = surface.to_local(points)
    extents = np.ptp(surface.local_triangulation[0], axis=0)
    if extents.min() < FLATNESS * surface.size:
        first, second = np.sort(np.argsort(extents)[1:])
        titles = f"{'xyz'[first]} (mm)", f"{'xyz'[second]} (mm)"
        return Chart(MM * local[:, [first, second]], titles, is_to_scale=True)

    if isinstance(surface, Revolved):
        profile = polyline.resample(surface.profile, np.inf, least=PROFILE_STEPS)
        _, nearest = KDTree(profile).query(np.c_[norm(local[:, :2]), local[:, 2]])
        up = MM * polyline.arc_length(profile)[nearest]
        up_title = "way along its side (mm)"
    else:
        local = local - surface.to_local(surface.centre)
        up = np.degrees(np.arctan2(local[:, 2], norm(local[:, :2])))
        up_title = "latitude (°)"
    around = np.degrees(np.arctan2(local[:, 1], local[:, 0]))
    return Chart(np.c_[around, up], ("angle round its z axis (°)", up_title))
