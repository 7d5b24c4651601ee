"""Where the spacers go, so that the formers and the shield make one rigid whole."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from streamcoil.export.job import MM, Job
from streamcoil.export.kit.dowels import DIAMETERS
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.spacers import (
    End,
    Holder,
    Spacer,
    bar_between,
    pin_room,
    wall_of,
    with_pins,
)
from streamcoil.export.kit.surroundings import Surroundings
from streamcoil.export.kit.walls import Sites
from streamcoil.support.arrays import Array, dot, norm, unit

SITES = 500  # on each face
LEAST_COSINE = 0.7  # between a bar and the normals of the faces that it meets

# A bar is this slender, within these widths and a share of the smaller former's radius.
LENGTHS_PER_WIDTH = 12
RADII_PER_LENGTH = 8  # on a large former, it is as stout as one of at least this length
WIDTHS = (8 * MM, 40 * MM)
WIDTHS_PER_RADIUS = 6
# A short one is a washer, which is wider to have room for its number.
WASHER_WIDENING = 1.5
WIDTHS_PER_PIN = 2.5
# The pin is the thickest for which this share of the sites has room.
PIN_SHARE = 0.1

LEAST_SPACERS = 3
SPACERS_ON_ONE_SIDE = 4
SPACERS_ALL_ROUND = 6
# Large formers get one for each such area in m², and more if they lie close together.
AREA_PER_BAR = 2
AREA_PER_WASHER = 0.15
MOST_SPACERS = 24
MOST_TRIES = 300
# How much a site counts for each end without a pin, and how its length counts.
WITHOUT_PIN = 0.7
LENGTH_POWER = 0.3


@dataclass(frozen=True, eq=False)
class Spans:
    """Places for a bar between two holders: n sites on each."""

    first: Former
    second: Holder
    starts: Sites
    ends: Sites

    @property
    def steps(self) -> Array:
        """(n, 3) m from each start to its end."""
        return self.ends.points - self.starts.points


def place_spacers(job: Job, around: Surroundings, printer: Printer) -> None:
    """Add spacers to the surroundings: between near formers, then to a shield."""
    formers = around.formers
    groups = {former: {former} for former in formers}

    def unite(one: Former, other: Former) -> None:
        whole = groups[one] | groups[other]
        groups.update(dict.fromkeys(whole, whole))

    for one, other in combinations(formers, 2):
        if one.coil == other.coil and one.blank.layout.slit:  # these take shims
            unite(one, other)

    sites = {former: former.wall.sites(SITES) for former in formers}
    options = [_spans(one, other, sites) for one, other in combinations(formers, 2)]
    for spans in _nearest_first(options):
        assert isinstance(spans.second, Former)
        if spans.first not in groups[spans.second] and _fill([spans], around, printer):
            unite(spans.first, spans.second)

    loose = [each.name for each in formers if each not in groups[formers[0]]]
    if loose:
        job.warnings.append(
            f"No spacers fit between {formers[0].name} and {' or '.join(loose)}; "
            "hold them in a frame of your own."
        )

    to_shields = (
        _nearest_first([_spans(former, shield, sites) for former in formers])
        for shield in around.shields
    )
    # One that lies behind another gets none, as its bars would pass through that.
    reached = [_fill(options, around, printer) for options in to_shields if options]
    if around.shields and not any(reached):
        job.warnings.append("No spacers fit between the formers and the shield.")


def _gap(spans: Spans) -> float:
    return float(np.median(norm(spans.steps)))


def _nearest_first(options: list[Spans]) -> list[Spans]:
    return sorted((each for each in options if len(each.steps)), key=_gap)


def _spans(first: Former, second: Holder, sites: dict[Former, Sites]) -> Spans:
    """From the sites of each to the nearest face of the other, where they face it."""
    starts = sites[first]
    ends = wall_of(second).nearest(starts.points)
    if isinstance(second, Former):
        more_starts = first.wall.nearest(sites[second].points)
        starts = Sites(*map(np.concatenate, zip(starts, more_starts, strict=True)))
        ends = Sites(*map(np.concatenate, zip(ends, sites[second], strict=True)))

    axes = unit(ends.points - starts.points)
    cosines = np.minimum(dot(axes, starts.normals), -dot(axes, ends.normals))
    facing = cosines > LEAST_COSINE
    return Spans(first, second, starts.taking(facing), ends.taking(facing))


def bar_width(length: float, former: Former) -> float:
    """In m, of a bar of this length on a former."""
    longest = max(length, former.surface.bounding_radius / RADII_PER_LENGTH)
    width = float(np.clip(longest / LENGTHS_PER_WIDTH, *WIDTHS))
    if length < width:
        width *= WASHER_WIDENING
    width = min(width, former.surface.bounding_radius / WIDTHS_PER_RADIUS)
    return float(f"{width:.2g}")


def pin_diameter(width: float, rooms: Array) -> float:
    """In m, for bars of a width at sites with room (n,) m for pins, or else 0."""
    most = min(width / WIDTHS_PER_PIN, np.quantile(rooms, 1 - PIN_SHARE))
    return max((each for each in DIAMETERS if each <= most), default=0.0)


def _fill(options: list[Spans], around: Surroundings, printer: Printer) -> bool:
    """Add well spread bars from among some spans, if enough of them fit."""
    owners = [(each, k) for each in options for k in range(len(each.steps))]
    steps = np.vstack([each.steps for each in options])
    starts = np.vstack([each.starts.points for each in options])
    smallest = min(
        (
            each
            for spans in options
            for each in (spans.first, spans.second)
            if isinstance(each, Former)
        ),
        key=lambda former: former.surface.bounding_radius,
    )
    width = bar_width(_gap(options[0]), smallest)
    merits, diameter = _merits(options, width, printer)

    # Bars should differ in their places and in their directions.
    size = norm(np.ptp(starts, axis=0)) or 1.0
    features = np.hstack([starts / size, unit(steps) / 2])
    spread = norm(features - features.mean(axis=0)) + 1 / MOST_TRIES
    count = _count(options[0], steps, width)

    before = len(around.spacers)
    for _ in range(MOST_TRIES):
        best = (merits * spread).argmax()
        if len(around.spacers) - before == count or not merits[best]:
            break
        merits[norm(starts - starts[best]) < width / 2] = 0
        spacer = _bar(*owners[best], width, printer)
        if spacer and around.admit(spacer):
            distances = norm(features - features[best])
            is_first = len(around.spacers) == before
            spread = distances if is_first else np.minimum(spread, distances)
            around.spacers.append(with_pins(spacer, diameter, printer))

    if len(around.spacers) - before < LEAST_SPACERS:
        del around.spacers[before:]
    return len(around.spacers) > before


def _bar(spans: Spans, index: int, width: float, printer: Printer) -> Spacer | None:
    start = End(spans.first, spans.starts.taking(index))
    end = End(spans.second, spans.ends.taking(index))
    return bar_between((start, end), end.site.points, width, printer)


def _merits(
    options: list[Spans], width: float, printer: Printer
) -> tuple[Array, float]:
    """(n,) higher for a short, square and pinned bar; and the pins' diameter."""
    rooms = np.hstack(
        [
            [
                pin_room(each.first, each.starts, printer),
                pin_room(each.second, each.ends, printer),
            ]
            for each in options
        ]
    )
    has_two_formers = isinstance(options[0].second, Former)
    diameter = pin_diameter(width, rooms.min(axis=0) if has_two_formers else rooms[0])
    diameter = diameter or pin_diameter(width, rooms.max(axis=0))

    merits = []
    for each in options:
        axes = unit(each.steps)
        squareness = dot(axes, each.starts.normals) * -dot(axes, each.ends.normals)
        merits.append(squareness**2 / norm(each.steps) ** LENGTH_POWER)
    pinned = np.where(rooms >= diameter, 1, WITHOUT_PIN).prod(axis=0)
    return np.concatenate(merits) * pinned, diameter


def _count(nearest: Spans, steps: Array, width: float) -> int:
    is_all_round = norm(unit(steps).mean(axis=0)) < 1 / 2
    count = SPACERS_ALL_ROUND if is_all_round else SPACERS_ON_ONE_SIDE
    area = AREA_PER_WASHER if _gap(nearest) < width else AREA_PER_BAR
    return int(np.clip(round(nearest.first.surface.area / area), count, MOST_SPACERS))
