"""Choosing a former's dimensions, and refusing or warning of those that work badly."""

from itertools import permutations, product

import numpy as np

from streamcoil.export.formers.blank import Blank
from streamcoil.export.job import MM, Job
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.wire import Stretch, Wire
from streamcoil.support.errors import InputError
from streamcoil.support.formatting import millimetres

# Of a wire that is made a solid. Each point costs dozens of triangles.
MOST_POINTS = 200_000

# The default wall is about 3 % of the smallest surface's size, and thick enough to
# print. But it stays slender beside that size and the gap between two surfaces.
USUAL_WALLS_PER_SIZE = 33
PRINTABLE_WALL = 2 * MM
LEAST_WALLS_PER_SIZE = 10
LEAST_WALLS_PER_GAP = 4
NEIGHBOUR_GAPS = (
    2  # the gap to another coil of a set counts so many times, for the wall
)
# The default groove is a little deeper than the wire, in diameters, to protect it.
USUAL_GROOVE_DEPTH = 1.2
# The default clearance suits a printer, but is less for a wire that would wander.
USUAL_CLEARANCE = 0.2 * MM
THIN_WIRE_CLEARANCE = 0.4  # diameters

# Limits on what the user may ask for. Beyond them a former is no shell with grooves.
THICKEST_OF_SIZE = 0.25  # for the wall, and for the lip
THICKEST_OF_GAP = 0.9  # for the wall and the grooves together
WIDEST_CLEARANCE = 2  # diameters
ROUNDING = 1e-9  # a value at its limit passes, in whatever unit it was given

# Grooves always meet where a pair of wires leaves the surface, so they may merge along
# this share of the wire without a warning.
TOLERATED_MERGING = 0.02
# Points closer than this along the wire, in its radii, are in the same groove.
SAME_GROOVE = 6
# Points of one surface from which its distance to another is estimated.
DISTANCE_POINTS = 400
SLIDING_STEPS = 40  # at which a Target is tried on its way out of the Return


def blank_for(job: Job) -> Blank:
    """The dimensions asked for, or defaults that follow the coil's size."""
    layout = job.result.layout
    wire = job.result.wire
    check_size(wire)

    shapes = [shape for _, shape in layout.wound]
    size = min(shape.size for shape in shapes)
    gap = _least_thickness(shapes) if layout.slit else _least_gap(shapes)
    neighbours = [shape for other in job.others for _, shape in other.layout.wound]
    to_neighbours = min(
        (_least_gap([a, b]) for a in shapes for b in neighbours), default=np.inf
    )
    diameter = wire.conductor.diameter
    usual_depth = USUAL_GROOVE_DEPTH * diameter
    if layout.slit:  # so that a bridge in the slit passes the former across it
        usual_depth = min(usual_depth, layout.slit / 2)
    if wire.is_layered:
        usual_depth = min(usual_depth, wire.conductor.layer_step)
        gap -= wire.layer_indices.max() * wire.conductor.layer_step

    blank = Blank(
        layout=layout,
        stretches=wire.stretches(),
        radius=wire.conductor.radius,
        wall=job.options.wall
        or _usual_wall(size, min(gap, NEIGHBOUR_GAPS * to_neighbours)),
        groove_depth=job.options.groove_depth or usual_depth,
        clearance=job.options.clearance or usual_clearance(diameter),
        visitors=visitors_of(job),
    )
    _check_dimensions(blank, wire, size, min(gap, to_neighbours))

    job.notes.append(
        f"Wall {millimetres(blank.wall)}; grooves {millimetres(blank.groove_width)} "
        f"wide and {millimetres(blank.groove_depth)} deep, "
        f"for wire of {millimetres(diameter)} overall."
    )
    if wire.is_layered:
        job.notes.append(
            "Only the first layer has grooves. Each later turn lies on the one under "
            f"it, {millimetres(wire.conductor.layer_step)} higher."
        )
    if layout.return_volumes:
        _say_how_to_assemble(job, blank)
    return blank


def usual_clearance(diameter: float) -> float:
    """In m, by which a groove is wider than a wire of this diameter in m."""
    return min(USUAL_CLEARANCE, THIN_WIRE_CLEARANCE * diameter)


def visitors_of(job: Job) -> tuple[Stretch, ...]:
    """The jumpers and leads of the set's other coils."""
    stretches = (each for other in job.others for each in other.wire.stretches())
    return tuple(each for each in stretches if each.part in ("jumper", "lead"))


def sliding_axis(blank: Blank) -> str | None:
    """Along which a Target slides into a Return that shares its walls, or None."""
    target, *volumes = blank.shapes
    outline = target.outline(DISTANCE_POINTS)
    distances = np.linspace(0, 2 * target.bounding_radius, SLIDING_STEPS)[:, None, None]
    for sign, (name, axis) in product(
        (1, -1), zip("zyx", target.rotation.T[::-1], strict=True)
    ):
        passed = (outline + sign * distances * axis).reshape(-1, 3)
        if all(each.signed_distance(passed).min() > 0 for each in volumes):
            return name
    return None


def _say_how_to_assemble(job: Job, blank: Blank) -> None:
    """For a Target that shares walls, whose turns face the Return's across a slit."""
    if axis := sliding_axis(blank):
        play = millimetres(blank.layout.slit - 2 * blank.lip)
        job.notes.append(
            f"Wind each former by itself, then slide the Target in along its "
            f"{axis} axis. Centre it with shims of {play}, and join the windings last."
        )
        return
    job.warnings.append(
        "The wound Target cannot slide into the Return's former along any of its axes; "
        "that will have to be cut where no turn crosses, and closed round the Target."
    )


def check_size(wire: Wire) -> None:
    """Refuse a wire with too many points to be made a solid."""
    if len(wire.points) > MOST_POINTS:
        raise InputError(
            f"solids take a wire of at most {MOST_POINTS:,} points, "
            f"got {len(wire.points):,}"
        )


def review(job: Job, blank: Blank, surface: int) -> None:
    """Warn of what makes the former of one wound surface worse than it looks."""
    turns = blank.turns(surface)
    # Close-wound layers need only the seat at the floor of each groove.
    if turns and not blank.upper_turns(surface):
        spacings, _ = blank.segments(turns).gaps(SAME_GROOVE * blank.radius)
        merging = np.mean(spacings < blank.groove_width)
        if merging > TOLERATED_MERGING:
            job.warnings.append(
                f"Grooves merge along {merging:.0%} of the wire; "
                "use less clearance or a larger min_spacing."
            )

    region = blank.layout.region
    nearest, normals = blank.shapes[surface].closest(region.outline(DISTANCE_POINTS))
    inner_face = nearest - blank.back * normals
    if region.signed_distance(inner_face).min() < 0:
        job.warnings.append("The wall reaches into the region; use a thinner wall.")


def _least_gap(shapes: list[Surface]) -> float:
    """Between any two of the surfaces; infinite if there is only one."""
    gap = np.inf
    for one, other in permutations(shapes, 2):
        distances = abs(other.signed_distance(one.outline(DISTANCE_POINTS)))
        gap = min(gap, float(distances.min()))
    return gap


def _least_thickness(shapes: list[Surface]) -> float:
    """Of the thinnest of some closed surfaces, where that one is thickest."""
    return min(2 * shape.largest_ball[1] for shape in shapes)


def _usual_wall(size: float, gap: float) -> float:
    wanted = max(size / USUAL_WALLS_PER_SIZE, PRINTABLE_WALL)
    wall = min(wanted, size / LEAST_WALLS_PER_SIZE, gap / LEAST_WALLS_PER_GAP)
    return float(f"{wall:.1g}")


def _check_dimensions(blank: Blank, wire: Wire, size: float, gap: float) -> None:
    thickest = THICKEST_OF_SIZE * size

    # A face above a bridge would leave a tunnel where the wire has to be laid in.
    highest_lip = thickest
    if wire.is_layered:  # then the second layer is lower than any bridge
        highest_lip = min(thickest, wire.conductor.layer_step - blank.radius)
    else:
        for bridge in blank.bridges:
            (height,) = blank.shapes[bridge.surface].signed_distance(bridge.points[1:2])
            highest_lip = min(highest_lip, abs(height))

    if blank.layout.slit:
        highest_lip = min(highest_lip, blank.layout.slit / 2)

    require(
        "groove_depth",
        blank.groove_depth,
        least=blank.radius,
        most=blank.radius + highest_lip,
        why="to hold the wire, bridges free",
    )
    require(
        "clearance",
        blank.clearance,
        least=0,
        most=min(WIDEST_CLEARANCE * wire.diameter, blank.wall),
        why="for this wire and wall",
    )
    require(
        "wall",
        blank.wall,
        least=0,
        most=min(thickest, THICKEST_OF_GAP * gap - blank.groove_depth),
        why="to fit these surfaces",
    )


def require(name: str, value: float, least: float, most: float, why: str) -> None:
    """Refuse an option whose value in m is out of its range."""
    if least <= value <= most * (1 + ROUNDING):
        return

    if least:
        expected = f"{millimetres(least)} to {millimetres(most)}"
    else:
        expected = f"at most {millimetres(max(most, 0))}"
    raise InputError(f"{name}: expected {expected} {why}, got {millimetres(value)}")
