"""How warm the finished wire runs in still air, and whether it needs cooling."""

import math
from collections.abc import Iterator

import numpy as np

from streamcoil.geometry.layout import Layout
from streamcoil.geometry.surface import Surface
from streamcoil.model import cooling
from streamcoil.model.bundles import tightest_bundles
from streamcoil.model.cooling import MELTING_RISE, MOST_RISE, Cooling
from streamcoil.model.report import HeatFigures, Report
from streamcoil.model.result import Result
from streamcoil.model.trace import Trace
from streamcoil.support.arrays import Array
from streamcoil.support.formatting import with_unit


def heat_figures(result: Result) -> HeatFigures:
    """The steady state in still air at 20 °C.

    Args:
        result: A design. Of its report, only a classical coil's `layers` are read.

    Returns:
        These keys of the report.

        - `temperature_rise_K`: of the hottest place, at the design's current. It is
          1000 K at most.
        - `uncooled_current_A`: the largest current that needs no cooling.

    Example:
        >>> import streamcoil
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> figures = heat_figures(streamcoil.design(pair))
        >>> print(f"{figures['uncooled_current_A']:.0f} A")
        5 A
    """
    windings = list(_windings(result))
    return {
        "temperature_rise_K": max(each.rise(result.current) for each in windings),
        "uncooled_current_A": min(each.current_for(MOST_RISE) for each in windings),
    }


def heat_warnings(result: Result, figures: Report) -> Iterator[str]:
    """Sentences on a coil that needs cooling, given its `heat_figures`."""
    rise = figures["temperature_rise_K"]
    if rise <= MOST_RISE:
        return

    rounded = float(f"{rise:.2g}")
    fate = "melt" if rise >= MELTING_RISE else f"warm by about {rounded:g} K"
    allowed = _rounded_down(figures["uncooled_current_A"])
    yield (
        f"The coil needs cooling, or short pulses: in still air it would {fate}. "
        f"It stays within {MOST_RISE:g} K of the room only up to "
        f"{with_unit(allowed, 'A')}. {_remedy(result)}"
    )


def _windings(result: Result) -> Iterator[Cooling]:
    """One for a wound Return, and one for all other wire."""
    wire = result.wire
    parts = wire.parts[wire.segment_owners]
    is_return = parts == "return"
    if is_return.any():
        yield _winding(result, is_return)

    others = ~is_return
    if isinstance(wire.conductor, Trace):  # whose loose wires are the builder's choice
        others &= ~np.isin(parts, ["lead", "jumper"])
    yield _winding(result, others, is_enclosed=True)


def _winding(result: Result, counted: Array, is_enclosed: bool = False) -> Cooling:
    """Of the segments in the mask (n − 1,)."""
    wire = result.wire
    counts, outlines = tightest_bundles(wire.points, counted)

    layers = int(wire.layer_indices[wire.segment_owners][counted].max()) + 1
    depth = cooling.stack_resistance(layers)
    for turns in result.report.get("layers", []):
        depth = max(depth, cooling.block_resistance(max(turns), len(turns)))

    wall = _casing(result.layout)
    if wall is None or not is_enclosed:
        return Cooling(wire.conductor, counts, outlines, depth)

    # The wall is taken as a cylinder of the same area, as thick as the equal sphere.
    perimeter = 2 * math.pi * wall.size
    wall_count = wire.length / (wall.area / perimeter)
    return Cooling(wire.conductor, counts, outlines, depth, perimeter, wall_count)


def _casing(layout: Layout) -> Surface | None:
    """The smallest closed surface that holds the air round the winding."""
    walls = [layout.outer, *(shield.surface for shield in layout.listed_shields)]
    round_it = [wall for wall in walls if wall and wall.encloses(layout.region)]
    return min(round_it, key=lambda wall: wall.size, default=None)


def _rounded_down(value: float) -> float:
    """To two digits, so that a limit which is quoted still holds."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.floor(value / step) * step


def _remedy(result: Result) -> str:
    if isinstance(result.wire.conductor, Trace):
        return "A larger board.copper would run cooler."
    if result.spec.classical:
        return "A thicker wire would run cooler, and may need a larger section."
    return "A thicker wire would run cooler, and may need more winding.layers."
