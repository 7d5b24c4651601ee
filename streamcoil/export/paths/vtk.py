"""The wire and the current sheets with their potentials, as one legacy VTK grid."""

import numpy as np

from streamcoil.export.job import STAMP, Job
from streamcoil.export.paths.thinning import path_for
from streamcoil.model.wire import PARTS, Wire
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.support.arrays import Array

# VTK's codes for a line and for a triangle, by their number of corners.
CELL_TYPES = {2: 3, 3: 5}
# The format's binary numbers are big-endian.
DOUBLE = ">f8"
INTEGER = ">i4"


def as_vtk(job: Job) -> bytes:
    """The wire's segments in the order of the current, then the sheets' triangles."""
    wire = path_for(job)
    sheets = job.result.sheets
    points = np.vstack([wire.points, *(sheet.vertices for sheet in sheets)])
    count = len(points)
    cells, cell_types = _cells(wire, sheets)
    point_data = _point_data(wire, sheets)

    header = (
        "# vtk DataFile Version 4.2\n"
        f"{STAMP}: lengths in {job.units}, current {job.result.current!r} A, "
        f"parts from 0: {' '.join(PARTS)}\n"
        "BINARY\n"
        "DATASET UNSTRUCTURED_GRID\n"
    )
    blocks = [
        header.encode(),
        _block(f"POINTS {count} double", points / job.unit, DOUBLE),
        _block(f"CELLS {len(cell_types)} {len(cells)}", cells, INTEGER),
        _block(f"CELL_TYPES {len(cell_types)}", cell_types, INTEGER),
        f"POINT_DATA {count}\nFIELD data {len(point_data)}\n".encode(),
    ]
    for name, values in point_data.items():
        blocks.append(_block(f"{name} 1 {count} double", values, DOUBLE))
    return b"".join(blocks)


def _cells(wire: Wire, sheets: tuple[Sheet, ...]) -> tuple[Array, Array]:
    """All cells in one row, each as its corner count and corners; and their types."""
    count = len(wire.points)
    segments = np.arange(count - 1)[:, None] + [0, 1]
    groups = [segments]
    for sheet in sheets:
        groups.append(sheet.triangles + count)
        count += len(sheet.vertices)

    cells = []
    cell_types = []
    for group in groups:
        corners = group.shape[1]
        cells.append(np.insert(group, 0, corners, axis=1).ravel())
        cell_types.append(np.full(len(group), CELL_TYPES[corners]))
    return np.concatenate(cells), np.concatenate(cell_types)


def _point_data(wire: Wire, sheets: tuple[Sheet, ...]) -> dict[str, Array]:
    """Values (n,) at all points, by name. The potentials are NaN on the wire."""
    undefined = np.full(len(wire.points), np.nan)
    parts = [wire.parts]
    streams = [undefined]
    phases = [undefined]
    for sheet in sheets:
        parts.append(np.full(len(sheet.vertices), sheet.part))
        streams.append(sheet.whole_stream)
        phases.append(sheet.phase)

    is_part = np.concatenate(parts)[:, None] == np.array(PARTS)
    return {
        "part": is_part.argmax(axis=1),
        "stream_function_A": np.concatenate(streams),
        "axial_phase": np.concatenate(phases),
    }


def _block(heading: str, values: Array, dtype: str) -> bytes:
    return f"{heading}\n".encode() + values.astype(dtype).tobytes() + b"\n"
