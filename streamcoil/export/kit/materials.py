"""The bill of materials, and what a meter should show on the finished coil."""

from collections import Counter

import numpy as np

from streamcoil.export.job import MM
from streamcoil.export.kit.bars import is_stock
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.order import Strand
from streamcoil.export.kit.printer import dimensions
from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.support.arrays import norm
from streamcoil.support.formatting import fraction, millimetres, place, with_unit

Table = list[list[str]]  # its first row holds the headings

# Each end of a length of wire has this share to spare, and enough to hold or to solder.
SPARE_SHARE = 0.02
SPARE_END = 0.2  # m
TO_SUPPLY = 1.0  # m more at each terminal
SPOOL_SHARE = 0.1  # to order beyond the cut lengths
FILAMENT_DENSITY = 1240  # kg/m³, of PLA
SUPPLY_MARGIN = 1.3  # of the voltage, for a warm wire and a longer lead
REGION_POINTS = 200


def strand_names(kit: Kit) -> dict[Strand, str]:
    """Such as "1", or "x2" for the second length of the coil x."""
    return {
        strand: f"{coil}.{number}" if coil else str(number)
        for coil, order in kit.orders.items()
        for number, strand in enumerate(order.strands, 1)
    }


def cut_lengths(kit: Kit, strand: Strand) -> tuple[float, float]:
    """In m, before and after the place where winding begins, with some to spare."""
    runs = kit.orders[strand.runs[0].coil].runs
    before = sum(run.length for run in strand.runs[: strand.begins])
    lengths = (1 + SPARE_SHARE) * np.array([before, strand.length - before]) + SPARE_END
    lengths += TO_SUPPLY * np.array(
        [strand.runs[0] is runs[0], strand.runs[-1] is runs[-1]]
    )
    return tuple(lengths.round(2))


def filament_mass(kit: Kit) -> float:
    """In kg, of all the pieces if they are printed solid."""
    volume = sum(each.solid.volume() * len(each.places) for each in kit.pieces)
    return FILAMENT_DENSITY * volume


def bill(kit: Kit) -> Table:
    """All that has to be bought."""
    table = [["What", "How much"]]
    for name, coil in kit.coils.items():
        whose = f" for {name}" if name else ""
        conductor, report = coil.wire.conductor, coil.report
        cut = sum(sum(cut_lengths(kit, each)) for each in kit.orders[name].strands)
        length = np.ceil((1 + SPOOL_SHARE) * cut)
        wire = (
            f"{conductor.material.name} wire{whose}, {millimetres(conductor.diameter)}"
        )
        mass = with_unit(1e3 * conductor.mass(length), "g")
        table.append([f"Insulated {wire} overall", f"{length:g} m, about {mass}"])

        voltage = with_unit(SUPPLY_MARGIN * report["voltage_V"], "V")
        supply = f"{with_unit(coil.current, 'A')} at up to {voltage}"
        table.append([f"Supply of constant current{whose}", supply])

    if kit.pieces:
        mass = with_unit(1e3 * filament_mass(kit), "g")
        table.append(["Filament", f"{mass} of PLA if printed solid, and any supports"])
    for thickness in sorted({round(tile.size[2], 6) for tile in kit.tiles}):
        own = [tile for tile in kit.tiles if round(tile.size[2], 6) == thickness]
        area = sum(tile.size[:2].prod() for tile in own)
        what = f"Sheet without metal, {millimetres(thickness)} thick"
        table.append([what, f"{area:.3g} m² in {len(own)} panels, and waste"])

    rods = Counter(
        dimensions((bar.width, bar.width, bar.length))
        for bar in kit.bars
        if is_stock(bar, kit.printer)
    )
    for size, count in rods.items():
        table.append([f"Rod without metal, {size}, drilled for its pins", str(count)])
    if kit.connectors:
        what = "Non-magnetic contacts, if all the panels are to come apart"
        table.append([what, f"{len(kit.connectors)} pairs"])
    table.append(["Glue, varnish, tape and cable ties", "some"])
    return table


def wire_checks(kit: Kit) -> Table:
    """The resistance of each length of wire, from end to end, as it is cut."""
    table = [["Wire", "Cut to", "Resistance"]]
    for strand, name in strand_names(kit).items():
        conductor = kit.coils[strand.runs[0].coil].wire.conductor
        length = sum(cut_lengths(kit, strand))
        table.append(
            [name, f"{length:.2f} m", with_unit(conductor.resistance(length), "Ω")]
        )
    return table


def coil_checks(kit: Kit) -> Table:
    """What each finished coil should show."""
    table = [["Coil", "Resistance", "Current", "Place", "Bx", "By", "Bz", "Within"]]
    for name, coil in kit.coils.items():
        report = coil.report
        spread = report["as_built_error_95"]
        own = [name or "the coil", with_unit(report["resistance_ohm"], "Ω")]
        own.append(with_unit(coil.current, "A"))
        scale = Criterion.of(report).scale
        within = f"{with_unit(spread * scale, 'T')} ({fraction(spread)})"
        for point in _check_points(coil):
            # Digits below a thousandth of the field would only be the design's error.
            digits = 3 - int(np.floor(np.log10(scale)))
            field = [
                with_unit(round(each, digits) + 0.0, "T") for each in coil.field(point)
            ]
            table.append([*own, place(point), *field, within])
    return table


def _check_points(coil: Result) -> list[np.ndarray]:
    """The region's centre and, if the field is weak there, where it is strongest."""
    region = coil.layout.region
    points = np.vstack([region.centre, region.outline(REGION_POINTS)])
    points = (points / MM).round() * MM
    strengths = norm(coil.wanted.field(points))
    if strengths[0] > strengths.max() / 2:
        return [points[0]]
    return [points[0], points[strengths.argmax()]]
