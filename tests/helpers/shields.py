"""Shields round bare circuits, and the closed forms for boxes and spherical shells."""

from itertools import product

import numpy as np
from scipy.special import erfc

from streamcoil import biot_savart
from streamcoil.geometry.layout import Layout
from streamcoil.geometry.shapes import build_surface
from streamcoil.geometry.shields.shield import Shield
from streamcoil.spec.shapes import closed_shape
from streamcoil.spec.shield import shield as read_shield

from designs import ball


def shield_of(table):
    read = read_shield(table)
    return Shield.of(read, build_surface(read.shape, closed=False))


def shields_round(circuit, *tables, region=0.02, refinement=1.0):
    """The environment of a closed polyline, with a ball at the origin as its region."""
    layout = Layout.classical(
        build_surface(closed_shape(ball(region))),
        circuit,
        tuple(map(shield_of, tables)),
        refinement,
    )
    return layout.environment


def hole(direction, radius):
    return {"direction": direction, "radius": radius}


def images_in_box(loop, points, size):
    """What an ideal box adds. The sum converges only if far images fade smoothly."""
    field = np.zeros_like(points)
    for cell in map(np.array, product(range(-10, 11), repeat=3)):
        if cell.any():
            image = cell * size + (-1.0) ** cell * loop
            fading = erfc((abs(cell) - 6) / 1.5) / 2
            field += biot_savart(image, points, fading.prod())
    return field


def through_shells(shells, degree, growing, fading):
    """Carry the potential (growing rⁿ + fading / rⁿ⁺¹) Pₙ outward through thick shells.

    The potential and the radial B are continuous at each face.
    """
    n = degree

    def face(radius, permeability):
        values = [radius**n, radius ** -(n + 1)]
        slopes = [n * radius ** (n - 1), -(n + 1) * radius ** -(n + 2)]
        return np.array([values, permeability * np.array(slopes)])

    amplitudes = np.array([growing, fading], float)
    for shell in shells:
        mu, inner = shell["permeability"], shell["radius"]
        outer = inner + shell["thickness"]
        amplitudes = np.linalg.solve(face(inner, mu), face(inner, 1) @ amplitudes)
        amplitudes = np.linalg.solve(face(outer, 1), face(outer, mu) @ amplitudes)
    return amplitudes


def shielding_factor(shells):
    """The uniform field outside, for a unit one inside."""
    return through_shells(shells, 1, growing=1, fading=0)[0]


def reaction(shells, degree):
    """For a source 1 / rⁿ⁺¹ inside: the rⁿ that comes back, and what gets out."""
    of_source = through_shells(shells, degree, growing=0, fading=1)
    of_echo = through_shells(shells, degree, growing=1, fading=0)
    echo = -of_source[0] / of_echo[0]
    return echo, of_source[1] + echo * of_echo[1]
