"""Strain relief: a post beside each lead, to which that is tied as it leaves."""

import numpy as np
from scipy.spatial import KDTree

from streamcoil.export.job import Job
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.printer import Printer
from streamcoil.export.kit.spacers import End, Spacer, bar_between, pin_room, with_pins
from streamcoil.export.kit.supports import WIDTHS, bar_width, pin_diameter
from streamcoil.export.kit.surroundings import Surroundings
from streamcoil.export.kit.walls import FRONT
from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments
from streamcoil.support.arrays import Array, norm

# A lead that runs farther from its former takes a post of several times the usual size.
SIZES = (1, 1.5, 2.5)
# In widths of the post. It is as tall as the first of these that fits,
HEIGHTS = (2.5, 1.5)
# and its axis passes the lead within this.
REACH = 2.5
SITES = 600  # which are tried, at about this many widths from the lead
SCATTER = 1.5
STEPS_PER_WIDTH = 8  # of the lead
STATIONS = 9  # along a post
MOST_TRIES = 40
WITHOUT_PIN = 0.5  # a site without a pin counts as this much farther


def place_posts(job: Job, around: Surroundings, printer: Printer) -> None:
    """Add a post for each lead to the surroundings. Leads side by side share one."""
    posts: list[Spacer] = []
    for coil, former in {each.coil: each for each in around.formers}.items():
        width = bar_width(WIDTHS[0], former)
        lead = polyline.resample(
            former.blank.stretches[-1].points, width / STEPS_PER_WIDTH
        )
        near_lead = Segments.of([lead])
        tops = [each.outline.mean(axis=(0, 1)) for each in posts]
        if tops and near_lead.distance(np.array(tops)).min() < REACH * width:
            continue

        options = (_post(lead, size * width, around, printer) for size in SIZES)
        if post := next(filter(None, options), None):
            posts.append(post)
            around.spacers.append(post)
        else:
            whose = f"the lead of {coil}" if coil else "the lead"
            job.warnings.append(
                f"No post fits beside {whose}; glue that to its former."
            )


def _post(
    lead: Array, width: float, around: Surroundings, printer: Printer
) -> Spacer | None:
    """On the last former that a lead (n, 3) m passes, if it has room."""
    passed = []
    for former in around.formers:
        distances = former.wall.distance(lead)
        near = np.flatnonzero(distances < REACH * width)
        if len(near):
            passed.append((near[-1], -distances[near[-1]], former, lead[near]))

    passed.sort(key=lambda each: each[:2], reverse=True)
    for *_, former, beside in passed:
        for height in HEIGHTS:
            if post := _post_on(former, beside, width, height * width, around, printer):
                return post
    return None


def _post_on(
    former: Former,
    lead: Array,
    width: float,
    height: float,
    around: Surroundings,
    printer: Printer,
) -> Spacer | None:
    random = np.random.default_rng(0)
    last = lead[norm(lead - lead[-1]) < 2 * REACH * width]
    scattered = random.choice(last, SITES) + random.normal(
        0, SCATTER * width, (SITES, 3)
    )
    sites = former.wall.nearest(scattered)
    rooms = pin_room(former, sites, printer)
    diameter = pin_diameter(width, rooms)

    axes = (
        sites.points + np.linspace(0, height, STATIONS)[:, None, None] * sites.normals
    )
    to_lead, _ = KDTree(lead).query(axes)
    to_wires = around.to_wires_and_ports(axes.reshape(-1, 3)).reshape(to_lead.shape)
    is_usable = to_wires.min(axis=0) > np.sqrt(1 / 2) * width
    is_usable &= to_lead.min(axis=0) < REACH * width
    if former.surface.closed:
        is_usable &= sites.sides == FRONT
    costs = to_lead.mean(axis=0) / width + WITHOUT_PIN * (rooms < diameter)
    usable = np.flatnonzero(is_usable)
    for k in usable[np.argsort(costs[usable])][:MOST_TRIES]:
        end = End(former, sites.taking(k))
        tip = end.site.points + height * end.site.normals
        post = bar_between((end,), tip, width, printer)
        if post and around.admit(post):
            return with_pins(post, diameter, printer)
    return None
