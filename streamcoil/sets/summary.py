"""A set at a glance, as text and as a page."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import combinations

import numpy as np

from streamcoil.model.report import Criterion
from streamcoil.model.result import Result
from streamcoil.sets.figures import SetReport
from streamcoil.support.formatting import fraction, millimetres, with_unit
from streamcoil.view.summary import LABEL_WIDTH

Table = list[list[str]]  # its first row holds the headings

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #24292f; background: white;
       max-width: 1180px; margin: 0 auto; padding: 12px 20px 48px; }
h2 { font-size: 18px; margin-top: 32px; }
h2 { border-top: 1px solid #d8dee4; padding-top: 12px; }
div { overflow-x: auto; }
th, td { padding: 2px 12px; text-align: right; white-space: nowrap; }
figure { display: inline-block; margin: 0; width: 33%; text-align: center; }
img { width: 100%; }
.warning { border-left: 4px solid #cf222e; background: #fff1f0; padding: 6px 12px; }
pre { background: #f6f8fa; padding: 12px 16px; white-space: pre-wrap; }
"""


def summary(coils: Mapping[str, Result], report: SetReport) -> str:
    """A row for each coil, the set's own figures, and then notes and warnings."""
    table = _coil_table(coils)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    lines += [label.ljust(LABEL_WIDTH) + text for label, text in _rows(report)]
    lines += report["notes"]
    lines += [f"WARNING: {warning}" for warning in report["warnings"]]
    return "\n".join(lines)


def page(coils: Mapping[str, Result], report: SetReport, source: str) -> str:
    """The text of the set's report.html, which links to those of its coils."""
    names = report["coils"]
    terms = [f"G {l},{m}" for l, m in report["glm_terms"]]
    parts = [
        f"<h1>streamcoil: a set of {len(names)} coils</h1>",
        _html(_coil_table(coils)),
        *(f"<p><b>{label}.</b> {escape(text)}</p>" for label, text in _rows(report)),
        *(f"<p>{escape(note)}</p>" for note in report["notes"]),
        *(
            f'<p class="warning">Warning: {escape(each)}</p>'
            for each in report["warnings"]
        ),
        "<h2>The coils</h2><p>Click one for its own report.</p>",
        "".join(
            f'<figure><a href="{name}/report.html">'
            f'<img alt="" src="{name}/winding.png">{name}</a></figure>'
            for name in map(escape, names)
        ),
        "<h2>Inductances, in H</h2>",
        _html(_matrix(names, names, report["mutual_inductance_H"])),
    ]
    if "shield_inductance_H" in report:
        parts.append("<p>Of which the shields add:</p>")
        parts.append(_html(_matrix(names, names, report["shield_inductance_H"])))
    parts.append("<h2>G<sub>lm</sub> for one ampere, in T/m<sup>l</sup></h2>")
    parts.append(_html(_matrix(terms, names, report["glm_per_ampere"])))
    if source:
        parts.append(f"<h2>Design file</h2><pre>{escape(source)}</pre>")

    head = '<meta charset="utf-8"><title>streamcoil: a set</title>'
    head += f'<link rel="icon" href="data:,"><style>{STYLE}</style>'
    return "\n".join(['<!doctype html><html lang="en">', head, *parts, "</html>\n"])


def _coil_table(coils: Mapping[str, Result]) -> Table:
    table = [
        [
            "Coil",
            "Field",
            "Current",
            "Error",
            "As built",
            "Leakage",
            "Wire",
            "Resistance",
        ]
    ]
    for name, coil in coils.items():
        report = coil.report
        criterion = Criterion.of(report)
        leakage = report["leakage"]
        row = [
            name,
            with_unit(criterion.scale, "T"),
            with_unit(coil.current, "A"),
            fraction(criterion.error),
            fraction(report["as_built_error"]),
            "" if leakage is None else fraction(leakage),
            f"{report['wire_length_m']:.4g} m",
            with_unit(report["resistance_ohm"], "Ω"),
        ]
        table.append(row)
    return table


def _rows(report: SetReport) -> Iterator[tuple[str, str]]:
    names = report["coils"]
    if report["least_clearance_m"] is not None:
        inductances = np.array(report["mutual_inductance_H"])
        own = np.sqrt(np.diag(inductances))
        couplings = abs(inductances) / np.outer(own, own)
        i, j = max(combinations(range(len(names)), 2), key=lambda pair: couplings[pair])
        mutual = with_unit(abs(inductances[i, j]), "H")
        pair = f"between {names[i]} and {names[j]} ({mutual})"
        yield "Coupling", f"at most {fraction(couplings[i, j])}, {pair}"

        least = millimetres(report["least_clearance_m"])
        spread = millimetres(report["lead_spread_m"])
        leads = f"the leads end within {spread} of each other"
        yield "Room", f"{least} or more between coils; {leads}"
    degree, _ = report["glm_terms"][-1]
    condition = f"condition number {report['condition_number']:.3g}"
    yield "Harmonics", f"{condition}, for G_lm up to degree {degree}"


def _matrix(
    rows: Sequence[str], columns: Sequence[str], values: list[list[float]]
) -> Table:
    body = [
        [name, *(f"{x:.4g}" for x in row)]
        for name, row in zip(rows, values, strict=True)
    ]
    return [["", *columns], *body]


def _html(table: Table) -> str:
    headings, *rows = ([escape(cell) for cell in row] for row in table)
    lines = ["".join(f"<th>{cell}</th>" for cell in headings)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return (
        "<div><table>"
        + "".join(f"<tr>{line}</tr>" for line in lines)
        + "</table></div>"
    )
