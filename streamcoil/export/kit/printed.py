"""A former as pieces to print: grooved, cut to fit the bed, jointed and numbered."""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from streamcoil.export.job import Job
from streamcoil.export.kit import holding
from streamcoil.export.kit.catalogue import Catalogue, Item
from streamcoil.export.kit.cuts import Cut, Path, cells_of, divided
from streamcoil.export.kit.cutting import plan_cuts
from streamcoil.export.kit.dowels import Dowel, thinnest_wall
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.joints import Joint, check_bed, place_joints
from streamcoil.export.kit.marks import joint_ring, number_on_back
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.spacers import PIN_RECESS
from streamcoil.export.kit.surroundings import Surroundings
from streamcoil.geometry.solids import union
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import millimetres

CONTENT_POINTS = 500


@dataclass(frozen=True, eq=False)
class Built:
    """The parts of one former.

    Attributes:
        items: Its pieces or panels, each after the way to it through the cuts.
        first_cut: With all that follow; None for panels, or for a single piece.
        joints: One for each cut, in the order of joining.
        clips: How many pairs of lips its grooves have.
        has_ramps: Whether its bridges lie in channels.
    """

    items: list[tuple[Path, Item]]
    first_cut: Cut | None = None
    joints: list[Joint] = field(default_factory=list)
    clips: int = 0
    has_ramps: bool = False


def pins_in(former: Former, around: Surroundings) -> list[Dowel]:
    """Those of the spacers that stand on a former."""
    pins = (each for spacer in around.spacers for each in spacer.pins)
    return [pin for pin, formers in pins if former in formers]


def pin_holes(former: Former, around: Surroundings, printer: Printer) -> Manifold:
    """What is cut away for those. It reaches on through the far face."""
    pins = pins_in(former, around)
    return union(pin.socket(printer.play, beyond=2 * PIN_RECESS) for pin in pins)


def enclosed_by(former: Former, formers: list[Former]) -> list[Former]:
    """Those that a closed one has to be closed round."""
    others = [each for each in formers if each is not former]
    return [each for each in others if former.surface.encloses(each.surface)]


class Division(NamedTuple):
    """How a former is to be cut, with the ramps that stand out of it."""

    ramps: Manifold
    first_cut: Cut | None


def division_of(
    job: Job, former: Former, formers: list[Former], printer: Printer
) -> Division:
    """For a printed one among some formers."""
    job.say(f"choosing where to cut {former.name}")
    check_bed(former, printer)
    ramps = holding.ramps(former)
    contents = _contents(former, formers)
    first_cut, closes = plan_cuts(former, former.body + ramps, contents, printer)
    if not closes:
        job.warnings.append(
            f"The halves of {former.name} cannot slide straight over what it encloses; "
            "put its pieces on one by one, and cut short any dowel that is in the way."
        )
    return Division(ramps, first_cut)


def print_former(
    job: Job,
    former: Former,
    division: Division,
    around: Surroundings,
    solder: list[Array],
    catalogue: Catalogue,
) -> Built:
    """Add a former's pieces to the catalogue. `solder` has places (3,) m to mark."""
    printer = catalogue.printer
    ramps, first_cut = division
    pins = pins_in(former, around)
    joints = place_joints(
        former, first_cut, pins, partial(around.room, former), printer
    )
    dowels = [dowel for joint in joints for dowel in joint.dowels]
    if bare := sum(not joint.dowels for joint in joints):
        job.warnings.append(
            f"At {bare} of the joints of {former.name} there is no room for a dowel; "
            "align those by their grooves. A dowel needs a wall of "
            f"{millimetres(thinnest_wall(printer))}, and more where that curves."
        )

    job.say(f"cutting the grooves of {former.name}")
    blank = former.blank
    clips = holding.clips(former)
    solid = former.body + union(boss for joint in joints for boss in joint.bosses)
    cuts = [
        former.passed(former.upper_points[:, 3].max(initial=blank.wall)).holes,
        blank.grooves(former.index, former.turns),
        blank.ramps(former.index),
    ]
    cuts += [joint_ring(former, point, printer) for point in solder]
    solid = union([solid - union(cuts), ramps, *clips])
    sockets = union(dowel.socket(printer.play) for dowel in dowels)
    solid -= sockets + pin_holes(former, around, printer)

    def room(points: Array) -> Array:
        distances = [cells_of(first_cut, points)[1], blank.distance_to_openings(points)]
        distances += [
            norm(points - each.centre) - each.length for each in dowels + pins
        ]
        return np.min(distances, axis=0)

    bodies = list(divided(solid, first_cut))
    job.say(f"laying out the pieces of {former.name}")
    items = []
    for k, (path, body) in enumerate(bodies, 1):
        name = former.name.removeprefix("the ")
        name += f", part {k} of {len(bodies)}" if len(bodies) > 1 else ""
        mark = partial(number_on_back, former, body, room=room, printer=printer)
        items.append((path, catalogue.add(name, body, mark)))
    return Built(items, first_cut, joints, len(clips) // 2, not ramps.is_empty())


def _contents(former: Former, formers: list[Former]) -> Array:
    """(n, 3) m, on the outsides of the formers within one, and on their bridges."""
    points = [np.zeros((0, 3))]
    for inner in enclosed_by(former, formers):
        feet, normals = inner.surface.closest(inner.surface.outline(CONTENT_POINTS))
        points += [feet + inner.wall.front * normals, *inner.bridges]
    return np.vstack(points)
