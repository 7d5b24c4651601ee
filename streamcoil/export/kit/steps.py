"""The order of assembly and winding, in words."""

from collections.abc import Iterator

import numpy as np

from streamcoil.export.formers.dimensions import sliding_axis
from streamcoil.export.kit.cuts import Path
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.joints import Joint
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.materials import Table, strand_names
from streamcoil.export.kit.order import Strand
from streamcoil.export.kit.printed import enclosed_by
from streamcoil.export.kit.scenes import Bench
from streamcoil.export.kit.spacers import Spacer
from streamcoil.export.kit.winding_steps import winding_step
from streamcoil.export.kit.wording import Step, counted, dowel_list, listed
from streamcoil.geometry.shields.shield import Shield
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import millimetres, place

SLID_OUT = 1.2  # in its own length, by which a picture draws a Target out of its Return
SAME_SPOT = 0.1  # of a former's bounding radius


def steps_of(kit: Kit) -> Iterator[Step]:
    """From the innermost former to the finished coil."""
    bench = Bench(kit)
    levels = kit.nesting.levels
    begun: list[Strand] = []
    for level in sorted(set(levels.values())):
        formers = [each for each in levels if levels[each] == level]
        for former in formers:
            yield from _building(bench, former)
        apart = [each for each in formers if _faced(bench, each)]

        for order in kit.orders.values():
            for winding in order.windings:
                if winding.former in formers:
                    shown = (
                        [winding.former] if winding.former in apart else bench.formers
                    )
                    yield winding_step(
                        bench, winding, shown, winding.strand not in begun
                    )
                    begun.append(winding.strand)
                    bench.runs += winding.runs
        for former in apart:
            yield _sliding(bench, former)
    yield _finishing(bench)

    if to_shield := [each for each in kit.bars if _reaches_shield(each)]:
        sentences = _fitting(kit, to_shield)
        sentences.append("Then put the coil into its shield, on which their ends rest.")
        yield Step("Fit it to the shield", sentences, bench.with_bars(to_shield))


def _reaches_shield(bar: Spacer) -> bool:
    return any(isinstance(each, Shield) for each in bar.holders())


def _faced(bench: Bench, former: Former) -> list[Former]:
    """The earlier formers whose turns face those of this one."""
    nesting = bench.kit.nesting
    earlier = [x for x in bench.formers if nesting.levels[x] < nesting.levels[former]]
    return [each for each in earlier if frozenset({each, former}) in nesting.facing]


def _building(bench: Bench, former: Former) -> Iterator[Step]:
    kit = bench.kit
    built = kit.built[former]
    inner = enclosed_by(former, bench.formers)
    is_opened = bool(inner and built.first_cut)
    bars = [
        bar
        for bar in kit.bars
        if len(bar.ends) == 2
        and former in bar.holders()
        and any(each in bench.formers for each in bar.holders())
    ]

    joints = built.joints[:-1] if is_opened else built.joints
    if former.is_of_panels and len(built.items) > 1:
        sentences = [
            f"Put the panels {listed(item.label for _, item in built.items)} together, "
            "edge to edge and with their grooves in line."
        ]
        if inner:
            sentences.append("Do so round what is wound already, as in the next step.")
        yield Step(f"Join {former.name}", sentences, bench.exploded(former))
    elif joints:
        sentences = ["Push each pair of groups together on its dowels, and glue them."]
        if is_opened:
            sentences.append("This makes two halves. Keep them apart for now.")
        elif former.surface.encloses(former.blank.layout.region):
            sentences.append("Before the last, put in whatever has to be inside.")
        table = [
            ["Join", "to", "Dowels"],
            *(_joint_row(kit, former, x) for x in joints),
        ]
        yield Step(f"Join {former.name}", sentences, bench.exploded(former), table)

    if bars or inner:
        sentences = _fitting(kit, bars) if bars else []
        if kit.nesting.levels[former]:
            sentences.append(
                f"Pass the loose ends of wire through their holes in {former.name}."
            )
        if is_opened:
            dowels = dowel_list(kit, built.joints[-1].dowels)
            sentences.append(
                f"Close the halves on their dowels ({dowels}), and glue them."
            )
        else:
            labels = listed(item.label for _, item in built.items)
            sentences.append(f"Set {former.name} (no. {labels}) on the spacers.")
        title = f"{'Close' if inner else 'Mount'} {former.name}"
        yield Step(title, sentences, bench.mounting(former, bars, is_opened))
    bench.formers.append(former)
    bench.bars += bars


def _joint_row(kit: Kit, former: Former, joint: Joint) -> list[str]:
    def group(start: Path) -> str:
        items = kit.built[former].items
        return " + ".join(x.label for path, x in items if path[: len(start)] == start)

    sides = group((*joint.path, 0)), group((*joint.path, 1))
    return [*sides, dowel_list(kit, joint.dowels)]


def _fitting(kit: Kit, bars: list[Spacer]) -> list[str]:
    pieces = counted(item.label for bar in bars for item in kit.bars[bar])
    sentences = [f"Glue on the spacers ({pieces}), where the picture shows them."]
    if any(len(kit.bars[bar]) > 1 for bar in bars):
        sentences.insert(0, "Join the sections of each long spacer with their dowels.")
    if pins := [pin for bar in bars for pin, _ in bar.pins]:
        sentences.append(
            f"Pins ({dowel_list(kit, pins)}) locate them in the formers' holes. Those "
            "of an outer former are pushed in from outside, once it is in place."
        )
    return sentences


def _sliding(bench: Bench, former: Former) -> Step:
    inner = _faced(bench, former)[0]
    blank = former.blank
    axis = sliding_axis(blank) if blank.layout.slit else None
    along = f" along its {axis} axis" if axis else ""
    sentences = [f"Slide {inner.name} into {former.name}{along}."]
    if blank.layout.slit:
        sentences.append(
            "Centre it with shims of "
            f"{millimetres(blank.layout.slit - 2 * blank.lip)}, which keep clear of "
            "any bridges."
        )
    direction = inner.surface.rotation[:, "xyz".index(axis or "z")]
    length = np.ptp(inner.surface.triangulation()[0] @ direction)
    scene = bench.sliding(inner, SLID_OUT * length * direction)
    return Step(f"Put {inner.name} into {former.name}", sentences, scene)


def _point_out(
    spots: list[tuple[Array, str]], point: Array, label: str, former: Former
) -> None:
    """Add a spot, or its label to one that is too near to tell apart."""
    for k, (other, labels) in enumerate(spots):
        if norm(point - other) < SAME_SPOT * former.surface.bounding_radius:
            spots[k] = other, f"{labels}, {label}"
            return
    spots.append((point, label))


def _finishing(bench: Bench) -> Step:
    kit = bench.kit
    sentences = []
    table: Table = []
    spots: list[tuple[Array, str]] = []
    if kit.splices:
        sentences.append(
            "Pull the loose jumpers straight. Solder these joints, each in the ring "
            "that marks it, and insulate them. "
            "Cut off what is spare, so that the wire keeps to its path."
        )
        table = [["Joint", "On", "At", "Joins wires"]]
    names = strand_names(kit)
    for order in kit.orders.values():
        for k, splice in enumerate(order.splices):
            label = f"J{len(table)}"
            wires = listed(names[each] for each in order.strands[k : k + 2])
            table.append([label, splice.former.name, place(splice.point), wires])
            _point_out(spots, splice.point, label, splice.former)

    sentences.append(
        "Twist the two ends of each coil together to make its lead, and lay that and "
        "any pair of jumpers as the picture shows. Mark the + end."
    )
    posts = [each for each in kit.bars if len(each.ends) == 1]
    if posts:
        pieces = counted(item.label for post in posts for item in kit.bars[post])
        pins = [pin for post in posts for pin, _ in post.pins]
        on_pins = f" on its pin ({dowel_list(kit, pins)})" if pins else ""
        sentences.append(
            f"Glue the post ({pieces}) beside the lead{on_pins}. Tie the lead to its "
            "eye, so that a pull cannot reach the turns."
        )
    scene = bench.finished(posts, spots)
    bench.bars += posts
    return Step("Finish the wire", sentences, scene, table)
