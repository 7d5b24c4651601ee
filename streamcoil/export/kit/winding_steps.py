"""A step of winding, in words and with a table of its stretches."""

from collections.abc import Iterator

import numpy as np

from streamcoil.export.job import MM
from streamcoil.export.kit.former import Former
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.materials import Table, cut_lengths, strand_names
from streamcoil.export.kit.order import Winding
from streamcoil.export.kit.runs import Run
from streamcoil.export.kit.scenes import Bench
from streamcoil.export.kit.wording import Step
from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments
from streamcoil.support.formatting import place, with_unit

TWIN = 2  # wire diameters, within which two jumpers are a pair
LEAST_TAPE = 0.1  # wire diameters; a thinner gap between layers needs no tape


def winding_step(
    bench: Bench, winding: Winding, shown: list[Former], is_new: bool
) -> Step:
    """With a picture of the formers `shown`. A wire that `is_new` is cut first."""
    kit, former, strand = bench.kit, winding.former, winding.strand
    name = strand_names(kit)[strand]
    first = next(run for run in winding.runs if run.former)
    start = place(first.points[-1 if winding.is_backward else 0])

    if is_new:
        before, after = cut_lengths(kit, strand)
        opening = (
            f"Cut wire {name} to {before + after:.2f} m, and mark it {before:.2f} m "
            f"from one end, which is its + end. Fix the mark at {start}."
        )
    elif winding.runs[0].former:
        opening = f"Go on with wire {name} from {start}."
    else:
        opening = f"Lead wire {name} on to {start}, as the green jumper runs."
        if _has_twin(bench, winding.runs[0]):
            opening += " Twist it round the jumper that is there already."
    end = "+" if winding.is_backward else "−"
    sentences = [opening, f"Wind its {end} end, in the direction of the arrow."]
    sentences += _advice(kit, winding)
    scene = bench.winding(winding, shown)
    return Step(f"Wind {former.name}", sentences, scene, _stretches(bench, winding))


def _has_twin(bench: Bench, jumper: Run) -> bool:
    """Whether one that is laid already runs beside it."""
    laid = [run.points for run in bench.runs if not run.former]
    if not laid:
        return False
    middle = polyline.point_at(jumper.points, np.array([jumper.length / 2]))
    diameter = bench.kit.coils[jumper.coil].wire.diameter
    return bool(Segments.of(laid).distance(middle)[0] < TWIN * diameter)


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
        yield from _tape(former)


def _tape(former: Former) -> Iterator[str]:
    """How much of it keeps the layers at their heights."""
    blank = former.blank
    upper = np.vstack(blank.upper_turns(former.index))
    own = [each for each in blank.stretches if each.surface == former.index]
    highest = abs(former.surface.signed_distance(upper)).max()
    gap = highest / max(each.layer for each in own) - 2 * blank.radius
    if gap > LEAST_TAPE * 2 * blank.radius:
        yield f"Put {gap / MM:.2g} mm of tape under each further layer."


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
