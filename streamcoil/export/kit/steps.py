"""The order of assembly and winding, in words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from streamcoil.export.formers.dimensions import sliding_axis
from streamcoil.export.kit.cuts import Path
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.joints import Dowel, Joint
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.materials import cut_lengths, strand_names
from streamcoil.export.kit.order import Strand, Winding
from streamcoil.export.kit.pictures import Scene
from streamcoil.export.kit.printed import enclosed_by
from streamcoil.export.kit.scenes import Bench
from streamcoil.export.kit.spacers import Spacer
from streamcoil.geometry.shields.shield import Shield
from streamcoil.support.arrays import Array, norm
from streamcoil.support.formatting import millimetres, place, with_unit

Table = list[list[str]]  # its first row holds the headings

SLID_OUT = 1.2  # in its own length, by which a picture draws a Target out of its Return
SAME_SPOT = 0.1  # of a former's bounding radius
LEAST_TAPE = 0.1  # wire diameters; a thinner gap between layers needs no tape


@dataclass(frozen=True, eq=False)
class Step:
    """One thing to do: its title, its sentences, its picture and any table."""

    title: str
    sentences: list[str]
    scene: Scene
    table: Table = field(default_factory=list)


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
                    yield _winding(bench, winding, shown, winding.strand not in begun)
                    begun.append(winding.strand)
                    bench.runs += winding.runs
        for former in apart:
            yield _sliding(bench, former)
    yield _finishing(bench)

    if to_shield := [each for each in kit.bars if _reaches_shield(each)]:
        sentences = _fitting(kit, to_shield)
        sentences.append("Then put the coil into its shield, on which their ends rest.")
        yield Step("Fit it to the shield", sentences, bench.with_bars(to_shield))


def _listed(words: Iterable[str]) -> str:
    *firsts, last = words
    return f"{', '.join(firsts)} and {last}" if firsts else last


def _counted(labels: Iterable[str]) -> str:
    """Such as "2 × no. 7 and 1 × no. 9"."""
    counts = Counter(labels).items()
    return _listed(
        f"{count} × {x if x == 'rod' else f'no. {x}'}" for x, count in counts
    )


def _dowels(kit: Kit, dowels: Iterable[Dowel]) -> str:
    labels = [kit.dowels[each].label for each in dowels]
    return _counted(labels) if labels else "none"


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
            f"Put the panels {_listed(item.label for _, item in built.items)} together, "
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
            dowels = _dowels(kit, built.joints[-1].dowels)
            sentences.append(
                f"Close the halves on their dowels ({dowels}), and glue them."
            )
        else:
            labels = _listed(item.label for _, item in built.items)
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
    return [*sides, _dowels(kit, joint.dowels)]


def _fitting(kit: Kit, bars: list[Spacer]) -> list[str]:
    pieces = _counted(item.label for bar in bars for item in kit.bars[bar])
    sentences = [f"Glue on the spacers ({pieces}), where the picture shows them."]
    if any(len(kit.bars[bar]) > 1 for bar in bars):
        sentences.insert(0, "Join the sections of each long spacer with their dowels.")
    if pins := [pin for bar in bars for pin, _ in bar.pins]:
        sentences.append(
            f"Pins ({_dowels(kit, pins)}) locate them in the formers' holes. Those of "
            "an outer former are pushed in from outside, once it is in place."
        )
    return sentences


def _winding(bench: Bench, winding: Winding, shown: list[Former], is_new: bool) -> Step:
    kit, former, strand = bench.kit, winding.former, winding.strand
    name = strand_names(kit)[strand]
    first = next(run for run in winding.runs if run.former)
    start = place(first.points[-1 if winding.is_backward else 0])

    if is_new:
        before, after = cut_lengths(kit, strand)
        opening = (
            f"Cut wire {name} to {before + after:.2f} m, and mark it {before:.2f} m from "
            f"one end, which is its + end. Fix the mark at {start}."
        )
    elif winding.runs[0].former:
        opening = f"Go on with wire {name} from {start}."
    else:
        opening = f"Pull the jumper of wire {name} straight, to {start}."
    end = "+" if winding.is_backward else "−"
    sentences = [opening, f"Wind its {end} end, in the direction of the arrow."]
    sentences += _advice(kit, winding)
    scene = bench.winding(winding, shown)
    return Step(f"Wind {former.name}", sentences, scene, _stretches(bench, winding))


def _advice(kit: Kit, winding: Winding) -> Iterator[str]:
    former = winding.former
    built = kit.built[former]
    clips = " and through their clips" if built.clips else ""
    yield f"Press it to the floor of the grooves{clips}, and fix it with varnish."

    if former.surface.closed and _has_bore(former):
        yield "Carry it on a shuttle that fits through the former's bore."
    parts = {run.stretch.part for run in winding.runs}
    if "bridge" in parts and built.has_ramps:
        yield "Lay each bridge in the channel of its ramp."
    elif "bridge" in parts:
        yield "Lay each bridge over the turns, on a strip of tape."
    if winding.threadings:
        yield (
            f"It passes under bridges that are laid already, in {winding.threadings} "
            "places. Thread it through there."
        )
    if any(run.stretch.layer for run in winding.runs):
        diameter = 2 * former.blank.radius
        second = former.blank.upper_turns(former.index)
        heights = abs(former.surface.signed_distance(np.vstack(second)))
        layers = max(
            each.layer
            for each in former.blank.stretches
            if each.surface == former.index
        )
        gap = heights.max() / layers - diameter
        if gap > LEAST_TAPE * diameter:
            yield f"Put {millimetres(float(f'{gap:.2g}'))} of tape under each further layer."


def _has_bore(former: Former) -> bool:
    """Whether its surface is that of a ring, by Euler's formula."""
    vertices, triangles = former.surface.triangulation()
    return len(vertices) - len(triangles) / 2 < 2


def _stretches(bench: Bench, winding: Winding) -> Table:
    conductor = bench.kit.coils[winding.former.coil].wire.conductor
    laid = sum(run.length for run in bench.runs if run in winding.strand.runs)
    table = [["Stretch", "Length", "Ends at", "Laid so far", "Its resistance"]]
    for run in winding.runs:
        laid += run.length
        name = run.stretch.part if run.stretch.part in ("bridge", "jumper") else "turns"
        name += f", layer {run.stretch.layer + 1}" if run.stretch.layer else ""
        end = place(run.points[0 if winding.is_backward else -1])
        resistance = with_unit(conductor.resistance(laid), "Ω")
        table.append([name, f"{run.length:.3f} m", end, f"{laid:.3f} m", resistance])
    return table


def _sliding(bench: Bench, former: Former) -> Step:
    inner = _faced(bench, former)[0]
    blank = former.blank
    axis = sliding_axis(blank) if blank.layout.slit else None
    along = f" along its {axis} axis" if axis else ""
    sentences = [f"Slide {inner.name} into {former.name}{along}."]
    if blank.layout.slit:
        sentences.append(
            f"Centre it with shims of {millimetres(blank.layout.slit - 2 * blank.lip)}, "
            "which keep clear of any bridges."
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
            "Solder these joints, each in the ring that marks it, and insulate them. "
            "Cut off what is spare, so that the wire keeps to its path."
        )
        table = [["Joint", "On", "At", "Joins wires"]]
    names = strand_names(kit)
    for order in kit.orders.values():
        for k, splice in enumerate(order.splices):
            label = f"J{len(table)}"
            wires = _listed(names[each] for each in order.strands[k : k + 2])
            table.append([label, splice.former.name, place(splice.point), wires])
            _point_out(spots, splice.point, label, splice.former)

    sentences.append(
        "Twist the two ends of each coil together to make its lead, and lay that and any "
        "pair of jumpers as the picture shows. Mark the + end."
    )
    posts = [each for each in kit.bars if len(each.ends) == 1]
    if posts:
        pieces = _counted(item.label for post in posts for item in kit.bars[post])
        pins = [pin for post in posts for pin, _ in post.pins]
        on_pins = f" on its pin ({_dowels(kit, pins)})" if pins else ""
        sentences.append(
            f"Glue the post ({pieces}) beside the lead{on_pins}. Tie the lead to its "
            "eye, so that a pull cannot reach the turns."
        )
    scene = bench.finished(posts, spots)
    bench.bars += posts
    return Step("Finish the wire", sentences, scene, table)
