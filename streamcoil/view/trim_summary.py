"""The rows that a trim winding adds to its summary."""

import math
from collections.abc import Iterator

from streamcoil.model.report import TrimFigures
from streamcoil.support.formatting import fraction, with_unit


def trim_rows(figures: TrimFigures, current: float) -> Iterator[tuple[str, str]]:
    """Labels and text, for a trim that carries `current` A."""
    noise = with_unit(figures["noise_T"], "T")
    yield (
        "Measured",
        f"the main coil is off by {fraction(figures['measured_error'])}; its map holds "
        f"terms up to degree {figures['degree']}, over a scatter of {noise} rms",
    )

    angles = ", ".join(f"{1e3 * each:z.3g}" for each in figures["best_rotation_rad"])
    text = (
        f"{fraction(figures['error_at_best_current'])} at a main current of "
        f"{figures['best_current_A']:.6g} A"
    )
    if math.hypot(*figures["best_rotation_rad"]):
        text += (
            f", or {fraction(figures['error_when_turned_too'])} if the coil is also "
            f"turned by ({angles}) mrad"
        )
    yield "Untrimmed", text

    causes = sorted(figures["predicted_error_by_cause"].items(), key=lambda x: -x[1])
    listing = ", ".join(f"{cause} {fraction(error)}" for cause, error in causes)
    left = fraction(figures["predicted_error"])
    least = fraction(figures["predicted_error_if_perfect"])
    yield "Trimmed", f"about {left} is left, or {least} with a perfectly built trim"
    yield "Left by", listing

    text = f"{with_unit(current, 'A')} from a supply of its own"
    if figures["divider_ohm"] is not None:
        text += (
            f"; or in series with {figures['divider_ohm']:.5g} Ω across the main coil, "
            f"with the supply at {figures['supply_current_A']:.7g} A"
        )
    yield "Drive", text
