"""Placing the field points, and making a design's objective from them."""

from collections.abc import Iterable, Sequence

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import CoilKind, Layout
from streamcoil.geometry.symmetry import Mirror, symmetric
from streamcoil.magnetics.biot_savart import MU0
from streamcoil.objective.judged import counted_weights, fit_points
from streamcoil.objective.objective import Objective
from streamcoil.objective.terms import FieldTerm, TorqueTerm
from streamcoil.support.arrays import Array, norm, unit

ERROR, LEAKAGE, TORQUE = "error", "leakage", "torque"  # the names of the terms

# Points on the region's surface. Sets of different counts share no point, so a fit
# cannot hide its faults from the set that judges it.
POINTS_TO_CHOOSE = 150  # between contour sets
POINTS_TO_FIT = 270  # a step of tuning costs their square, and more gain little
POINTS_TO_JUDGE = 900

# Points of the region for each one outside. The field far from a Return is smooth; an
# [outside] surface may lie close to the wire.
PER_FAR_POINT = 3
PER_OUTSIDE_POINT = 2

# Beside an equal error in the region, which is what users care about most.
LEAKAGE_IMPORTANCE = 0.15

# A closed winding has every component right from the start, and should not let one
# run wild: none counts for less than the largest over this.
WIDEST_WEIGHT_RATIO = 100

# A weighted field below this share of the whole is only rounding, or a map's noise.
NEGLIGIBLE_SHARE = 1e-3

# A coil is balanced if its moment across the field is within this share of a
# `typical_moment`. A workshop's errors leave about as much.
BALANCED = 1e-3


def build_objective(
    layout: Layout,
    wanted: WantedField,
    weights: Iterable[float],
    count: int,
    balance: Iterable[float] | None = None,
    mirrors: Sequence[Mirror] = (),
) -> Objective:
    """The error in the region and, where the layout has an outside, the leakage.

    Args:
        layout: The surfaces and the region.
        wanted: The field that is asked for.
        weights: How much the errors of Bx, By and Bz count.
        count: The least number of points on the region.
        balance: An outside field [Bx, By, Bz] in T. It adds a term for the torque.
        mirrors: Planes in which the field points are to be their own images.
    """
    inside = fit_points(layout, wanted, count, mirrors)
    field = wanted.field(inside)

    shares = counted_weights(wanted, weights)
    scale = weighted_scale(field, shares)

    if layout.kind is CoilKind.CLOSED:
        shares = np.maximum(shares, shares.max() / WIDEST_WEIGHT_RATIO)
    error = FieldTerm(ERROR, inside, field, scale, shares / shares.max())
    objective = Objective((error,), layout.environment)

    per_point = PER_OUTSIDE_POINT if layout.outside else PER_FAR_POINT
    outside = layout.leakage_points(count // per_point)
    if layout.outside:
        outside = symmetric(outside, layout.outside, mirrors)
    if len(outside):
        objective += FieldTerm(
            name=LEAKAGE,
            points=outside,
            wanted=np.zeros_like(outside),
            scale=scale,
            weights=np.ones(3),
            importance=LEAKAGE_IMPORTANCE,
            feels_environment=not layout.leakage_is_bare,
        )
    if balance is not None:
        objective += TorqueTerm(
            name=TORQUE,
            direction=unit(np.array(list(balance), float)),
            centre=layout.region.centre,
            size=layout.size,
            moment=typical_moment(layout, scale),
        )
    return objective


def weighted_scale(wanted: Array, weights: Array) -> float:
    """The field in T to which errors are relative: the largest weighted wanted one.

    If the components that count are to vanish, it is the largest of the whole field.

    Args:
        wanted: (n, 3) T, on the region's surface.
        weights: (3,) how much Bx, By and Bz count.
    """
    whole = float(norm(wanted).max())
    weighted = float(norm(wanted * (weights / weights.max())).max())
    return weighted if weighted > NEGLIGIBLE_SHARE * whole else whole


def typical_moment(layout: Layout, scale: float) -> float:
    """In A m², of a ring of the coil's size that makes `scale` tesla at its centre."""
    return 2 * np.pi * layout.size**3 * scale / MU0
