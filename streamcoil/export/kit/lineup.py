"""The formers of a coil or a set: how each is made, and its plain shape."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from streamcoil.export.flat import as_plane
from streamcoil.export.formers.blank import Blank
from streamcoil.export.formers.dimensions import blank_for, review
from streamcoil.export.formers.parts import rim_margin
from streamcoil.export.formers.sides import is_boxy
from streamcoil.export.job import Job
from streamcoil.export.kit import thickness
from streamcoil.export.kit.bobbins import bobbin, bobbin_blank, on_tubes
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.thickness import Seat
from streamcoil.export.kit.walls import Wall
from streamcoil.geometry.offsets import grown, slab
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.result import Result
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import place

# A flat or boxy former is cut from sheet if it is more than this many beds across.
MOST_BEDS_ACROSS = 3


def formers_of(job: Job, coils: Mapping[str, Result], printer: Printer) -> list[Former]:
    """One for each surface that carries wire, and for each classical ring.

    Raises:
        InputError: If two of them collide.
    """
    wound = {
        name: on_tubes(coil) if coil.spec.classical else coil
        for name, coil in coils.items()
    }
    seats = {
        (name, index): Seat.of(_name(coil, index, name), coil, index)
        for name, coil in wound.items()
        for index in thickness.wound_indices(coil)
    }
    shields = [
        Seat("the shield", each.surface, 0, 0) for each in job.result.layout.shields
    ]

    walls = {}
    for key, seat in seats.items():
        others = [each for each in seats.values() if each is not seat] + shields
        walls[key] = _wall(job, wound[key[0]], seat, others, printer)

    formers = []
    for name, coil in wound.items():
        others_wires = tuple(each for each in wound.values() if each is not coil)
        own_job = replace(job, result=coil, others=others_wires, notes=[])
        blank = bobbin_blank(own_job) if coil.spec.classical else blank_for(own_job)
        for index in thickness.wound_indices(coil):
            seat = seats[name, index]
            job.say(f"shaping {seat.name}")
            own = replace(blank, wall=walls[name, index])
            formers.append(_former(own_job, seat, name, own, index, printer))
    _check_apart(formers)
    return formers


def _name(coil: Result, index: int, coil_name: str) -> str:
    layout = coil.layout
    part, _ = layout.wound[index]
    name = f"the {part.title()}"
    if coil.spec.classical:
        name = f"bobbin {index + 1}"
    elif part == "surface":
        name = f"surface {index + 1}"
    elif part == "return" and len(layout.return_volumes) > 1:
        name = f"return volume {index}"
    return f"{name} of {coil_name}" if coil_name else name


def _is_of_panels(job: Job, surface: Surface, printer: Printer) -> bool:
    if not (as_plane(surface) or (surface.closed and is_boxy(surface))):
        return False
    width = np.ptp(surface.local_triangulation[0], axis=0).max()
    is_large = width > MOST_BEDS_ACROSS * printer.bed.max()
    return bool(job.options.panel or job.options.door or is_large)


def _wall(
    job: Job, coil: Result, seat: Seat, others: list[Seat], printer: Printer
) -> float:
    wanted = thickness.usual_wall(seat.surface, bool(coil.spec.classical))
    if _is_of_panels(job, seat.surface, printer):
        wanted = thickness.usual_sheet(seat.surface)
    stated = job.options.wall
    region = coil.layout.region
    return thickness.wall_for(seat, others, region, stated or wanted, bool(stated))


def _former(
    job: Job, seat: Seat, coil: str, blank: Blank, index: int, printer: Printer
) -> Former:
    surface = seat.surface
    is_of_panels = _is_of_panels(job, surface, printer)
    if is_of_panels and not job.options.wall:
        sheet = thickness.stock_sheet(blank.wall + blank.groove_depth)
        if sheet > blank.groove_depth + thickness.THINNEST_WALL:
            blank = replace(blank, wall=sheet - blank.groove_depth)

    margin = 0.0
    if job.result.spec.classical:
        body = bobbin(blank, index)
    elif surface.closed:
        body = grown(surface, blank.lip, blank.sag)
        body -= grown(surface, -blank.back, blank.sag)
    else:
        margin = rim_margin(job, blank, index)
        body = slab(surface, blank.back, blank.lip, margin, blank.sag)
    review(job, blank, index)

    wall = Wall(surface, blank.lip, blank.back, margin)
    return Former(seat.name, coil, blank, index, wall, body - blank.ports, is_of_panels)


def _check_apart(formers: list[Former]) -> None:
    for one, other in combinations(formers, 2):
        common = one.body ^ other.body
        if common.volume() > one.blank.radius**3:
            where = common.to_mesh64().vert_properties[0, :3]
            raise InputError(
                f"kit: the formers of {one.name} and {other.name} collide near "
                f"{place(where)}; set them farther apart, or give a thinner wall"
            )
