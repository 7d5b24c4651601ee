"""What would make a classical coil's field more uniform."""

from collections.abc import Iterator
from contextlib import suppress

from streamcoil.classical.build import build_classical, field_points, ideal_system
from streamcoil.geometry.layout import Layout
from streamcoil.model.report import Report
from streamcoil.model.result import Result
from streamcoil.spec import Classical
from streamcoil.spec.classical import MOST_PAIRS
from streamcoil.support.errors import InputError

# Another design is advised only if its error is below this share of the present one.
WORTHWHILE = 0.9
# The search for the best spacing takes seconds for thick coils. So a trial of it uses
# only this many points, and the real search can only do better.
TRIAL_POINTS = 24

PAIRS_OF_KIND = {"helmholtz": 1, "fanselau": 2, "braunbeck": 2}


def remedy(result: Result) -> str:
    """A sentence on how to lessen the error of a coil with its `ClassicalFigures`."""
    request = result.spec.classical
    assert request is not None

    if _wire_effect(result.report) > result.report["ideal_error"]:
        # A smaller region is no cure for this, and makes a gradient's error worse.
        return "More turns of thinner wire would help."

    changes = ["A smaller region about the coils' centre"]
    # The default region would grow with the coils, and shields would be in their way.
    if result.spec.region and not result.layout.shields:
        changes.append("larger coils of the same proportions")
    for change, alternative in _alternatives(request, result.layout):
        if _is_better(alternative, result):
            changes.append(change)

    *others, last = changes
    listed = f"{', '.join(others)} or {last}" if others else last
    return f"{listed} would help."


def _alternatives(
    request: Classical, layout: Layout
) -> Iterator[tuple[str, Classical]]:
    """Other tables worth a trial, each after the keys that a user would write."""
    if request.kind in ("helmholtz", "gradient-pair") and request.spacing != "best":
        with suppress(InputError):  # very wide coils have no null to search from
            yield 'spacing = "best"', _with_best_spacing(request, layout)

    pairs = request.pairs or PAIRS_OF_KIND.get(request.kind)
    if pairs and pairs < MOST_PAIRS:
        more = Classical(
            kind="multipair",
            pairs=pairs + 1,
            radius=request.radius,
            turns=request.turns,
            width=request.width,
            depth=request.depth,
        )
        yield f'kind = "multipair" with pairs = {pairs + 1}', more


def _with_best_spacing(request: Classical, layout: Layout) -> Classical:
    best = request.model_copy(update={"spacing": "best"})
    if layout.shields:
        return best
    upper, lower = ideal_system(best, field_points(layout.region, TRIAL_POINTS)).rings
    return request.model_copy(update={"spacing": upper.z - lower.z})


def _is_better(alternative: Classical, present: Result) -> bool:
    """It is tried in full: thick coils may have no solution, or run into the region."""
    spec = present.spec.model_copy(update={"classical": alternative})
    try:
        figures = build_classical(spec).figures
    except InputError:
        return False
    return _error_bound(figures) < WORTHWHILE * _error_bound(present.report)


def _wire_effect(figures: Report) -> float:
    return figures["discrete_turns_effect"] + figures["connections_effect"]


def _error_bound(figures: Report) -> float:
    return figures["ideal_error"] + _wire_effect(figures)
