"""The kit's instructions, as one page that needs no other file."""

import base64
from collections import Counter
from html import escape

from streamcoil.export.job import Job
from streamcoil.export.kit import materials
from streamcoil.export.kit.catalogue import Piece
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.materials import Table
from streamcoil.export.kit.pictures import picture
from streamcoil.export.kit.printer import dimensions
from streamcoil.export.kit.steps import steps_of
from streamcoil.export.kit.wording import Step

CM2 = 1e-4  # m²
LONGEST_OPEN_TABLE = 12  # rows; a longer one in a step is folded away

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #24292f; background: white;
       max-width: 1040px; margin: 0 auto; padding: 12px 20px 48px; }
h2 { margin-top: 36px; border-top: 1px solid #d8dee4; padding-top: 12px; }
section { break-inside: avoid; }
div { overflow-x: auto; }
table { border-collapse: collapse; margin: 8px 0; }
th, td { padding: 2px 14px 2px 0; text-align: left; border-bottom: 1px solid #eaeef2; }
img { width: 100%; }
.warning { border-left: 4px solid #cf222e; background: #fff1f0; padding: 6px 12px; }
"""

PRINTING = (
    "Each file holds one piece in mm, already lying as it should be printed. Print "
    "with a brim. Where supports are needed, let them stand on the bed only. A piece's "
    "number is engraved on its back, and underlined. Print the smallest grooved piece "
    "first, and try the wire and a dowel in it."
)
CUTTING = (
    "Each DXF file shows one panel in mm, seen from its grooved side: red lines are "
    "edges, blue ones the centres of grooves, and green ones bridges. Or print "
    "templates.pdf at 100 %, and stick it on the sheet. Write each panel's number on "
    "it."
)
CONNECTING = (
    "The wire crosses from panel to panel at the rings in the drawings. Where two "
    "panels must come apart, as at a door, cut it there and fit a contact. To wind the "
    "panels one by one, do so at every ring. connectors.csv lists them all, along the "
    "current."
)
METERING = (
    "Before you wind a length of wire, measure it from end to end. It must keep that "
    "resistance through every step: a fall means shorted turns, and no reading a "
    "break. The steps also give the resistance of what is laid so far, at 20 °C."
)
FINAL_CHECK = (
    "The resistance is that between the terminals, without your own lead to the "
    "supply. Measure the field with the current on and off, and take the difference. "
    "If it has the wrong sign, swap the terminals. Of coils built to the design's "
    "tolerances, 95 % are within the last column."
)


def instructions(job: Job, kit: Kit, files: dict[Piece, str]) -> str:
    """As HTML. `files` has the name of each piece's file."""
    warnings = [*job.warnings]
    for name, coil in kit.coils.items():
        warnings += [
            f"{name}: {each}" if name else each for each in coil.report["warnings"]
        ]

    body = ["<h1>How to build this coil</h1>"]
    body += [f'<p class="warning">{escape(each)}</p>' for each in warnings]
    body += map(_paragraph, job.notes)
    body += [_heading("Materials"), _table(materials.bill(kit))]
    if kit.pieces:
        body += [_heading("Pieces to print"), _paragraph(PRINTING)]
        body.append(_table(_pieces(kit, files)))
    if kit.tiles:
        body += [_heading("Panels to cut"), _paragraph(CUTTING), _table(_panels(kit))]
    if kit.connectors:
        body += [
            _heading("Connectors"),
            _paragraph(CONNECTING),
            _table(_crossings(kit)),
        ]
    body += [_heading("Checks on the way"), _paragraph(METERING)]
    body.append(_table(materials.wire_checks(kit)))

    body.append(_heading("Assembly and winding"))
    body.append(
        _paragraph("Each picture shows the same thing from two opposite sides.")
    )
    for number, step in enumerate(steps_of(kit), 1):
        job.say(f"drawing step {number}")
        body.append(_step(number, step))
    body += [_heading("The last check"), _paragraph(FINAL_CHECK)]
    body.append(_table(materials.coil_checks(kit)))

    head = (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>How to build this coil</title>\n<style>{STYLE}</style>"
    )
    return "\n".join([head, *body, "</html>\n"])


def _pieces(kit: Kit, files: dict[Piece, str]) -> Table:
    table = [["No.", "Piece", "Copies", "On the bed", "Supports", "File"]]
    for piece in kit.pieces:
        pose = piece.pose
        supports = "none"
        if pose.unsupported:
            supports = f"for {float(f'{pose.unsupported / CM2:.2g}'):g} cm²"
        name = piece.name if piece.is_marked else f"{piece.name} (no number on it)"
        copies = str(len(piece.places))
        row = [str(piece.number), name, copies, dimensions(pose.size), supports]
        table.append([*row, files[piece]])
    return table


def _panels(kit: Kit) -> Table:
    rows = [[tile.label, tile.name, dimensions(tile.size)] for tile in kit.tiles]
    return [["No.", "Panel", "Size"], *rows]


def _crossings(kit: Kit) -> Table:
    pairs = Counter(
        tuple(sorted((each.leaves, each.enters), key=kit.tiles.index))
        for each in kit.connectors
    )
    rows = [
        [f"{one.label} ({one.name})", f"{other.label} ({other.name})", str(count)]
        for (one, other), count in pairs.items()
    ]
    return [["Between", "and", "Wires"], *rows]


def _step(number: int, step: Step) -> str:
    image = base64.b64encode(picture(step.scene)).decode()
    table = _table(step.table) if step.table else ""
    if len(step.table) > LONGEST_OPEN_TABLE:
        summary = f"<summary>All {len(step.table) - 1} rows</summary>"
        table = f"<details>{summary}{table}</details>"
    return (
        f"<section><h3>{number}. {escape(step.title)}</h3>"
        f"{_paragraph(' '.join(step.sentences))}{table}"
        f'<img alt="{escape(step.title)}" src="data:image/png;base64,{image}">'
        "</section>"
    )


def _heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _table(table: Table) -> str:
    rows = []
    for k, row in enumerate(table):
        tag = "td" if k else "th"
        rows.append(
            "<tr>" + "".join(f"<{tag}>{escape(x)}</{tag}>" for x in row) + "</tr>"
        )
    return "<div><table>\n" + "\n".join(rows) + "\n</table></div>"
