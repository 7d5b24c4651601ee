"""The stages of a kit, in order."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from streamcoil.export.job import Job
from streamcoil.export.kit.bars import bar_items
from streamcoil.export.kit.catalogue import Catalogue, Item, Piece
from streamcoil.export.kit.connectors import Connector, connectors_of
from streamcoil.export.kit.dowels import Dowel
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.lineup import formers_of
from streamcoil.export.kit.nesting import Nesting
from streamcoil.export.kit.order import Order, Splice, order_of
from streamcoil.export.kit.panels import Tile, tiles_of
from streamcoil.export.kit.poses import Shape
from streamcoil.export.kit.posts import place_posts
from streamcoil.export.kit.printed import Built, division_of, pin_holes, print_former
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.review import check_coils, check_options, review_grooves
from streamcoil.export.kit.spacers import Spacer
from streamcoil.export.kit.supports import place_spacers
from streamcoil.export.kit.surroundings import Surroundings
from streamcoil.geometry.solids import mesh_of
from streamcoil.model.result import Result


@dataclass(frozen=True, eq=False)
class Kit:
    """All the parts of a coil or a set, and how they go together.

    Attributes:
        coils: By name, which is "" for one that is in no set.
        printer: For which the pieces are made.
        nesting: Has the formers, from the first to be wound.
        orders: How each coil is wound.
        built: The parts of each former.
        bars: The sections of each spacer and post.
        dowels: The piece that each dowel or pin is.
        pieces: All that is printed.
        tiles: All that is cut from sheet.
        connectors: Where the wire crosses between those.
    """

    coils: Mapping[str, Result]
    printer: Printer
    nesting: Nesting
    orders: dict[str, Order]
    built: dict[Former, Built]
    bars: dict[Spacer, list[Item]]
    dowels: dict[Dowel, Item]
    pieces: list[Piece]
    tiles: list[Tile]
    connectors: list[Connector]

    @property
    def splices(self) -> list[Splice]:
        """The solder joints of all the coils."""
        return [each for order in self.orders.values() for each in order.splices]


def make_kit(job: Job) -> Kit:
    """For the job's set, or else for its one coil."""
    coils = job.members or {"": job.result}
    printer = Printer.of(job.options)
    check_coils(coils)
    formers = formers_of(job, coils, printer)
    check_options(job, formers)
    for former in formers:
        review_grooves(job, former, printer)

    job.say("finding the order of winding")
    nesting = Nesting.of(formers)
    orders = {
        name: order_of([each for each in formers if each.coil == name], nesting)
        for name in coils
    }

    printed = [each for each in formers if not each.is_of_panels]
    divisions = {each: division_of(job, each, formers, printer) for each in printed}

    job.say("placing the spacers")
    cuts = {former: division.first_cut for former, division in divisions.items()}
    regions = [coil.layout.region for coil in coils.values()]
    around = Surroundings(formers, job.result.layout.shields, regions, cuts)
    place_posts(job, around, printer)
    place_spacers(job, around, printer)

    catalogue = Catalogue(printer)
    built = {}
    tiles: list[Tile] = []
    for former in nesting.levels:
        if former.is_of_panels:
            holes = pin_holes(former, around, printer)
            own = tiles_of(job, former, holes, first=len(tiles) + 1)
            built[former] = Built([((), _item(tile)) for tile in own])
            tiles += own
        else:
            splices = orders[former.coil].splices
            solder = [each.point for each in splices if each.former is former]
            division = divisions[former]
            built[former] = print_former(
                job, former, division, around, solder, catalogue
            )

    bars = {}
    loose = [
        x for each in built.values() for joint in each.joints for x in joint.dowels
    ]
    for spacer in around.spacers:
        bars[spacer], between = bar_items(spacer, catalogue)
        loose += [*between, *(pin for pin, _ in spacer.pins)]
    dowels = {dowel: catalogue.add_dowel(dowel) for dowel in loose}

    runs = [run for order in orders.values() for run in order.runs]
    return Kit(
        coils=coils,
        printer=printer,
        nesting=nesting,
        orders=orders,
        built=built,
        bars=bars,
        dowels=dowels,
        pieces=catalogue.pieces,
        tiles=tiles,
        connectors=connectors_of(runs, tiles),
    )


def _item(tile: Tile) -> Item:
    return Item(tile.label, Shape(*mesh_of(tile.solid())), np.eye(4))
