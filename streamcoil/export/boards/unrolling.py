"""One surface of a coil as a flat circuit board, checked before it is written."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from streamcoil.export.boards import rules
from streamcoil.export.boards.board import Board, joints_of
from streamcoil.export.boards.copper import Copper
from streamcoil.export.boards.joints import set_back, setback
from streamcoil.export.boards.lettering import labels
from streamcoil.export.boards.routing import Routing, copper_for
from streamcoil.export.flat import (
    Flat,
    Ring,
    creases,
    flat_of,
    outline,
    with_best_seam,
)
from streamcoil.export.job import MM, Job
from streamcoil.geometry import polyline
from streamcoil.geometry.polygons import borders_of
from streamcoil.geometry.proximity import Segments
from streamcoil.model.conductor import COPPER
from streamcoil.model.trace import Trace as PrintedTrace
from streamcoil.support.arrays import Array
from streamcoil.support.formatting import millimetres, with_unit

# A thickness within this share of the bridges' height counts as the same.
THICKNESS_TOLERANCE = 0.01
# Segments are searched by their middles, so the rim's long sides are cut into pieces
# of the surface's size over this.
RIM_STEPS_PER_SIZE = 20
# A trace may pass nearest to a round edge between its corners, so it is cut finer.
TRACE_STEPS_PER_SIZE = 300


def unrolled(job: Job, routing: Routing, surface: int) -> tuple[Board, Flat]:
    """One surface's board, and how it lies. Notes for its maker go into the job."""
    thickness = job.options.thickness or routing.bridge_height
    flat = flat_of(job.result.layout, surface, thickness)

    job.say("checking the clearances")
    copper = copper_for(job, routing, surface)

    paths = [trace.points for trace in copper.traces.values()]
    largest_land = max(land.diameter for land in copper.lands)
    seam_clearance = largest_land / 2 + rules.EDGE_CLEARANCE
    is_designed = isinstance(job.conductor, PrintedTrace)
    if is_designed:  # its joints lie back from the seam, and the lands behind those
        seam_clearance += largest_land + rules.JOINT_PAD
    flat = with_best_seam(flat, paths, seam_clearance)

    links = routing.links(surface)
    board = _laid_flat(job, flat, copper, links, thickness)
    _describe(job, board, flat)
    if is_designed:
        board = with_seam_set_back(board, flat)

    if links:
        job.warnings.append(
            f"{len(links)} bridges would cross others; "
            "solder insulated wires along their printed lines."
        )
    if isinstance(flat, Ring):
        _review_seam(job, board, flat)
    if creases(flat):
        job.warnings.append(
            "The surface has sharp folds, at which a board's copper may crack; "
            "round them to the bend radius that its maker allows."
        )
    if routing.has_bridges:
        _review_thickness(job, thickness, routing.bridge_height)
    if not job.options.fill:
        job.recheck(routing.as_made(copper, thickness), "The coil as boards")
    return board, flat


def with_seam_set_back(board: Board, flat: Flat) -> Board:
    """The board with its traces stopped short of any seam, unless a land is there."""
    if not isinstance(flat, Ring):
        return board
    lands = np.array([land.point for land in board.lands])
    if flat.seam_distance(lands).min() <= setback(board) + board.width:
        return board
    return set_back(board, [flat.seam_distance])


def _laid_flat(
    job: Job, flat: Flat, copper: Copper, links: list[Array], thickness: float
) -> Board:
    traces = []
    for trace in copper.traces.values():
        traces += [
            replace(trace, points=line) for line in flat.cut_at_seam(trace.points)
        ]

    lands = []
    for land in copper.lands:
        (place,) = flat.flattened(land.point[None])
        lands.append(replace(land, point=place))

    silk = []
    for link in links:
        silk += flat.cut_at_seam(link[1:-1])
    edges = _edges(job, flat, copper)
    silk += labels(lands, edges)

    gap = job.options.clearance or rules.CLEARANCE
    foil = rules.FOIL_THICKNESS
    if isinstance(job.conductor, PrintedTrace):
        gap = job.conductor.gap
        foil = job.conductor.copper
    return Board(
        edges=edges,
        traces=traces,
        lands=lands,
        joints=joints_of(traces, copper.width),
        silk=silk,
        width=copper.width,
        gap=gap,
        thickness=thickness,
        foil=foil,
    )


def _edges(job: Job, flat: Flat, copper: Copper) -> list[Array]:
    """The surface's outline, enlarged as far as the copper needs."""
    layout = job.result.layout
    step = flat.shape.size / RIM_STEPS_PER_SIZE
    rim = Segments.of([polyline.subdivided(line, step) for line in flat.shape.rim])
    fine = flat.shape.size / TRACE_STEPS_PER_SIZE
    rim_margin = _margin(copper, rim.distance, fine)
    port_margin = _margin(copper, layout.port_clearance, fine)

    margins = {"past the surface's rim": rim_margin, "into the ports": port_margin}
    for where, margin in margins.items():
        if margin:
            job.notes.append(
                f"The board reaches {millimetres(margin)} {where}, "
                "to keep the copper from its edge."
            )
    return borders_of(outline(flat, layout, rim_margin, port_margin))


def _margin(
    copper: Copper, distance_to_edge: Callable[[Array], Array], step: float
) -> float:
    """How far an edge has to move outward to have its clearance from the copper."""
    lines = [polyline.subdivided(each.points, step) for each in copper.traces.values()]
    features = [(line, copper.width) for line in lines]
    features += [(land.point[None], land.diameter) for land in copper.lands]

    margin = 0.0
    for points, width in features:
        needed = rules.EDGE_CLEARANCE + width / 2
        available = float(distance_to_edge(points).min())
        margin = max(margin, needed - available)
    return margin


def _describe(job: Job, board: Board, flat: Flat) -> None:
    width, height = board.size / MM
    metal = job.conductor.material if job.result.spec.board else COPPER
    length = sum(polyline.length(trace.points) for trace in board.traces)
    resistance = metal.resistivity * length / (board.width * board.foil)
    job.notes.append(
        f"The board is {width:.1f} × {height:.1f} mm and "
        f"{millimetres(board.thickness)} thick; "
        f"in {with_unit(board.foil, 'm')} {metal.name} it has "
        f"{with_unit(resistance, 'Ω')}."
    )
    job.notes.append("The turns are on the back, which lies on the surface.")
    job.notes.append(f"Seen from the front, {flat}.")

    names = [pad.name for pad in board.pads]
    lands = f"{len(board.vias)} vias; pads {', '.join(names)}."
    if any(name.isdigit() for name in names):
        lands += " Join pads of the same number with the design's jumpers."
    job.notes.append(lands)


def _review_seam(job: Job, board: Board, ring: Ring) -> None:
    # The places of each piece of copper that should stay off the seam, and its width.
    features = [(land.point[None], land.diameter) for land in board.lands]
    if board.joints:
        job.warnings.append(
            f"{len(board.joints) // 2} traces cross the seam; "
            "each needs a solder joint there."
        )
    else:
        features += [(trace.points, board.width) for trace in board.traces]

    gaps = [ring.seam_distance(places).min() - width / 2 for places, width in features]
    if min(gaps) < rules.EDGE_CLEARANCE:
        job.warnings.append(
            f"Copper comes within {millimetres(rules.EDGE_CLEARANCE)} "
            "of the edge at the seam."
        )


def _review_thickness(job: Job, thickness: float, bridge_height: float) -> None:
    if abs(thickness / bridge_height - 1) > THICKNESS_TOLERANCE:
        job.warnings.append(
            f"The board is {millimetres(thickness)} thick, but the design has its "
            f"bridges at {millimetres(bridge_height)}; design again with that "
            "thickness as winding.bridge_height."
        )
