"""Refusing a kit that cannot be made, and warning of one that is hard to wind."""

from collections.abc import Mapping

import numpy as np

from streamcoil.export.job import Job
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import Printer
from streamcoil.geometry import polyline
from streamcoil.geometry.rounding import Rounded, rounded
from streamcoil.model.result import Result
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# A wire that turns by more than this at one point, out of its surface, crosses an edge.
SHARP_EDGE = np.radians(30)
# Enamelled wire is safe on a bend of this many diameters.
SAFE_BEND = 6


def check_coils(coils: Mapping[str, Result]) -> None:
    """Refuse those that have no formers."""
    for name, coil in coils.items():
        if coil.spec.board:
            which = f"the coil {name} is" if name else "this coil is"
            raise InputError(
                f"part: {which} made of printed boards, which need no kit; "
                "export its board"
            )


def check_options(job: Job, formers: list[Former]) -> None:
    """Refuse those that would do nothing."""
    options = job.options
    of_panels = [each for each in formers if each.is_of_panels]
    if options.door and not any(each.surface.closed for each in of_panels):
        raise InputError("door: expected a coil on a box, and this one has none")
    if options.panel and not of_panels:
        raise InputError(
            "panel: only planes and boxes are cut from sheet, and this coil has none"
        )
    if options.paper and not of_panels:
        raise InputError(
            "paper: this kit is all printed, and has no templates; give a panel size "
            "to cut flat formers from sheet"
        )


def review_grooves(job: Job, former: Former, printer: Printer) -> None:
    """Refuse grooves that a stated nozzle cannot print, and warn of sharp edges."""
    blank = former.blank
    if not former.is_of_panels and blank.groove_width < printer.nozzle:
        fault = (
            f"{former.name} has grooves {millimetres(blank.groove_width)} wide, which "
            f"a nozzle of {millimetres(printer.nozzle)} cannot print; use a finer "
            "nozzle, or design the coil with a thicker wire"
        )
        if job.options.nozzle:
            raise InputError(f"nozzle: {fault}")
        job.warnings.append(f"{fault[0].upper()}{fault[1:]}.")

    if crossings := _edge_crossings(former):
        remedy = "Round them in the shape itself."
        if isinstance(rounded(former.surface, blank.radius), Rounded):
            radius = millimetres(SAFE_BEND * 2 * blank.radius)
            remedy = f'Design it with min_bend_radius = "{radius}" to round them.'
        job.warnings.append(
            f"The wire turns a sharp edge of {former.name} in {crossings} places, "
            f"which a real one cannot follow. {remedy}"
        )


def _edge_crossings(former: Former) -> int:
    if isinstance(former.surface, Rounded):
        return 0
    count = 0
    for path in former.turns:
        _, normals = former.surface.closest(polyline.midpoints(path))
        count += int(
            np.sum(np.sum(normals[1:] * normals[:-1], axis=1) < np.cos(SHARP_EDGE))
        )
    return count
