"""How the coils of a set lie beside each other, couple, and span the harmonics."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import NotRequired, TypedDict

import numpy as np

from streamcoil.analysis.shortfalls import OVERLAP_ALLOWED
from streamcoil.fields.harmonics import (
    Harmonics,
    fit_glm,
    glm_indices,
    term_count,
    term_sizes,
)
from streamcoil.geometry.apart import distance_between
from streamcoil.geometry.shields.environment import Shields
from streamcoil.magnetics.environment import Environment
from streamcoil.magnetics.inductance import mutual_inductance
from streamcoil.model.current_path import current_path
from streamcoil.model.result import Result
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import millimetres, place

REGION_POINTS = 600
# The fit goes this many degrees beyond the matrix, so that those do not leak into it.
SPARE_DEGREES = 4
HIGHEST_DEGREE = 6
WORST_CONDITION = 1e15  # beyond which a matrix is singular to rounding
POOR_CONDITION = 100
TOGETHER = 0.5  # leads whose ends lie within this share of the set's size


class SetReport(TypedDict):
    """The keys of set.json. Matrices have a column for each coil, in order."""

    coils: list[str]
    mutual_inductance_H: list[list[float]]
    shield_inductance_H: NotRequired[list[list[float]]]  # the shields' share of that
    glm_terms: list[list[int]]  # [l, m] for each row of the next
    glm_per_ampere: list[list[float]]  # T/m^l per A, about `glm_centre_m`
    glm_centre_m: list[float]
    condition_number: float
    least_clearance_m: float | None  # between the skins of two coils; None for one
    lead_spread_m: float  # between the two terminals that are farthest apart
    notes: list[str]
    warnings: list[str]


def common_environment(coils: Mapping[str, Result]) -> Environment:
    """Free space, or the shields with one mesh that suits all the coils."""
    layouts = [coil.layout for coil in coils.values()]
    first = layouts[0].environment
    if not isinstance(first, Shields):
        return first
    winding = np.vstack([each.winding_points[:: len(layouts)] for each in layouts])
    return replace(first, winding=winding)


def field_per_ampere(coil: Result, environment: Environment, points: Array) -> Array:
    """(..., 3) T/A of one coil at points (..., 3) m."""
    return environment.field_of(*current_path(coil.wire, coil.layout))(points)


def set_figures(coils: Mapping[str, Result]) -> SetReport:
    """The report of a set of verified coils."""
    results = list(coils.values())
    environment = common_environment(coils)
    region = results[0].layout.region
    points, _ = region.sample(REGION_POINTS)
    degree = _degree(results)

    fields = []
    loads = []
    for coil in results:
        fields.append(field_per_ampere(coil, environment, points))
        if isinstance(environment, Shields):
            loads.append(environment.loads(coil.wire.closed))
    fits = [
        fit_glm(points, each, degree + SPARE_DEGREES, region.centre) for each in fields
    ]
    matrix = np.array([fit.coefficients[: term_count(degree)] for fit in fits]).T

    inductances = _free_inductances(results)
    terminals = np.array([coil.wire.points[0] for coil in results])
    clearance, collisions = _clearance(coils)
    report: SetReport = {
        "coils": list(coils),
        "mutual_inductance_H": inductances.tolist(),
        "glm_terms": [list(term) for term in glm_indices(degree)],
        "glm_per_ampere": matrix.tolist(),
        "glm_centre_m": region.centre.tolist(),
        "condition_number": _condition(
            matrix * term_sizes(degree, region.size)[:, None]
        ),
        "least_clearance_m": clearance,
        "lead_spread_m": float(norm(terminals[:, None] - terminals).max()),
        "notes": [],
        "warnings": collisions,
    }
    if isinstance(environment, Shields):
        shares = environment.coupling(np.array(loads))
        np.fill_diagonal(
            shares, [each.report["shield_inductance_H"] for each in results]
        )
        report["shield_inductance_H"] = shares.tolist()
        report["mutual_inductance_H"] = (inductances + shares).tolist()

    report["notes"] += _notes(report, results)
    for name, coil in coils.items():
        report["warnings"] += [f"{name}: {each}" for each in coil.report["warnings"]]
    return report


def _degree(results: list[Result]) -> int:
    """The highest that is wanted, and enough for a row for each coil."""
    terms = [term for coil in results for term in coil.wanted.terms]
    degree = max(
        (each.degree for each in terms if isinstance(each, Harmonics)), default=0
    )
    while term_count(degree) < len(results):
        degree += 1
    return min(degree, HIGHEST_DEGREE)


def _free_inductances(results: list[Result]) -> Array:
    """(k, k) H, as if there were no shields."""
    reports = [coil.report for coil in results]
    own = [
        each["inductance_H"] - each.get("shield_inductance_H", 0) for each in reports
    ]
    matrix = np.diag(own)
    for i, j in combinations(range(len(results)), 2):
        mutual = mutual_inductance(results[i].wire.closed, results[j].wire.closed)
        matrix[i, j] = matrix[j, i] = mutual
    return matrix


def _condition(fields: Array) -> float:
    """Of columns of rms fields, each at the current that makes it equally strong."""
    sizes = np.linalg.svd(fields / np.linalg.norm(fields, axis=0), compute_uv=False)
    return float(sizes[0] / max(sizes[-1], sizes[0] / WORST_CONDITION))


def _clearance(coils: Mapping[str, Result]) -> tuple[float | None, list[str]]:
    """The least between two coils in m, and a sentence for each pair that overlaps."""
    clearances = []
    warnings = []
    for (first, one), (second, other) in combinations(coils.items(), 2):
        touching = (one.wire.diameter + other.wire.diameter) / 2
        distance, where = distance_between([one.wire.points], [other.wire.points])
        clearances.append(distance - touching)
        if distance < (1 - OVERLAP_ALLOWED) * touching:
            warnings.append(
                f"The wires of {first} and {second} overlap by "
                f"{millimetres(touching - distance)} near {place(where)}. A larger "
                "step between the coils, or a thinner wire, leaves more room."
            )
    return min(clearances, default=None), warnings


def _notes(report: SetReport, results: list[Result]) -> Iterator[str]:
    if report["condition_number"] > POOR_CONDITION:
        yield (
            "Some of these coils make nearly the same field in the region, so a map "
            "will not tell their currents apart."
        )
    size = max(np.ptp(coil.wire.points, axis=0).max() / 2 for coil in results)
    if report["lead_spread_m"] > TOGETHER * size:
        yield (
            "The leads do not all leave together: they found no common way out. Where "
            "one has to run between two surfaces, a larger stack gives it room."
        )
