"""Which field lines to draw."""

from dataclasses import replace

import numpy as np

from streamcoil.analysis.field_lines import trace_field_lines
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.support.arrays import TINY, Array, dot, norm
from streamcoil.view.scene import UP, Scene

LINE_COUNT = 12  # enough to show the field's shape without hiding the wire

# Lines are traced in steps short enough to look smooth, and far enough each way from
# the seed to meet again behind the winding. Both are measured by the bounding radius.
STEPS_PER_RADIUS = 60
LENGTH_EACH_WAY = 3
# Without a Return, they end just outside all else that is in the picture.
OPEN_SPACE_MARGIN = 1.15

# Seeds lie on a circle, at this share of the distance to the nearest wire. Closer to
# the wire, a line would only circle one turn.
SEED_RADIUS = 0.85
SEED_CANDIDATES = 720  # one every half degree
# This share of the field counts as entering everywhere. It spreads the seeds evenly if
# no flux enters in their plane.
BACKGROUND_FLUX = 1e-6


def field_lines(scene: Scene) -> list[Array]:
    """Field lines, each (n, 3) m, that start in the upright plane of the cut-away.

    Each ends after one lap, or at the Return or a shield.
    """
    drawn = replace(scene.result, wire=scene.wire)
    outer = scene.result.layout.outer
    limit = OPEN_SPACE_MARGIN * norm(scene.outline - scene.centre).max()
    shields = scene.result.layout.shields
    step = scene.bounding_radius / STEPS_PER_RADIUS

    def inside(points: Array) -> Array:
        if outer:
            within = outer.signed_distance(points) < 0
        else:
            within = norm(points - scene.centre) < limit
        return within & (distance_to_metal(shields, points) > step / 2)

    seeds = _seeds(scene)
    length = LENGTH_EACH_WAY * scene.bounding_radius
    lines = trace_field_lines(drawn.field, seeds, step, length, inside)
    return [
        _one_lap(line, seed)
        for line, seed in zip(lines, seeds, strict=True)
        if len(line) > 2
    ]


def _one_lap(line: Array, seed: Array) -> Array:
    """End a line, each way, where it comes level with its seed again.

    The jumpers' current twists the lines, so few of them close by themselves.
    """
    is_closed = (line[0] == line[-1]).all()
    if is_closed:
        return line

    nearest = int(norm(line - seed).argmin())
    start = min(nearest, len(line) - 2)
    direction = line[start + 1] - line[start]
    ahead = (line - line[start]) @ direction

    first = np.flatnonzero(ahead[:start] > 0).max(initial=0)
    last = start + np.flatnonzero(ahead[start:] < 0).min(initial=len(line))
    return line[first : last + 1]


def _seeds(scene: Scene) -> Array:
    """Points on a circle inside the winding, with equal flux entering between them."""
    angles = np.linspace(0, 2 * np.pi, SEED_CANDIDATES, endpoint=False)[:, None]
    sideways = np.cross(UP, scene.front)
    outward = np.cos(angles) * sideways + np.sin(angles) * UP
    radius = SEED_RADIUS * norm(scene.wire.points - scene.centre).min()
    circle = scene.centre + radius * outward

    field = scene.result.wanted.field(circle)
    entering = np.maximum(-dot(field, outward), 0)
    background = BACKGROUND_FLUX * norm(field).max()
    flux = np.cumsum(entering + background + TINY)

    shares = (np.arange(LINE_COUNT) + 0.5) / LINE_COUNT
    return circle[np.searchsorted(flux, shares * flux[-1])]
