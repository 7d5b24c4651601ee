"""The wire and the current sheets with their potentials, as VTK files."""

import base64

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


def as_vtp(job: Job) -> bytes:
    """As XML polygonal data: the wire as one line, and the sheets' triangles."""
    wire = path_for(job)
    sheets = job.result.sheets
    points = np.vstack([wire.points, *(sheet.vertices for sheet in sheets)])
    line = np.arange(len(wire.points))[None]
    triangles = _triangles(wire, sheets)

    arrays = _point_data(wire, sheets).items()
    rows = [
        '<?xml version="1.0"?>',
        f"<!-- {_description(job)} -->",
        '<VTKFile type="PolyData" version="1.0" byte_order="LittleEndian"'
        ' header_type="UInt64"><PolyData>',
        f'<Piece NumberOfPoints="{len(points)}" NumberOfLines="1"'
        f' NumberOfPolys="{len(triangles)}">',
        f"<Points>{_xml_array('points', points / job.unit, components=3)}</Points>",
        f"<PointData>{''.join(_xml_array(*each) for each in arrays)}</PointData>",
        f"<Lines>{_xml_cells(line)}</Lines>",
        f"<Polys>{_xml_cells(triangles)}</Polys>",
        "</Piece></PolyData></VTKFile>\n",
    ]
    return "\n".join(rows).encode()


def _xml_cells(cells: Array) -> str:
    count, corners = cells.shape
    ends = corners * np.arange(1, count + 1)
    return _xml_array("connectivity", cells) + _xml_array("offsets", ends)


def _xml_array(name: str, values: Array, components: int = 1) -> str:
    """In binary, after its length in bytes."""
    kind, dtype = ("Float64", "<f8") if values.dtype.kind == "f" else ("Int64", "<i8")
    raw = values.astype(dtype).tobytes()
    text = base64.b64encode(len(raw).to_bytes(8, "little") + raw).decode()
    return (
        f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}"'
        f' format="binary">{text}</DataArray>'
    )


def _description(job: Job) -> str:
    return (
        f"{STAMP}: lengths in {job.units}, current {job.result.current!r} A, "
        f"parts from 0: {' '.join(PARTS)}"
    )


def _triangles(wire: Wire, sheets: tuple[Sheet, ...]) -> Array:
    """(m, 3) of all the sheets, whose vertices follow the wire's points."""
    count = len(wire.points)
    triangles = [np.zeros((0, 3), int)]
    for sheet in sheets:
        triangles.append(sheet.triangles + count)
        count += len(sheet.vertices)
    return np.vstack(triangles)


def as_vtk(job: Job) -> bytes:
    """As a legacy grid: the wire's segments in order, then the sheets' triangles."""
    wire = path_for(job)
    sheets = job.result.sheets
    points = np.vstack([wire.points, *(sheet.vertices for sheet in sheets)])
    count = len(points)
    cells, cell_types = _cells(wire, sheets)
    point_data = _point_data(wire, sheets)

    header = (
        "# vtk DataFile Version 4.2\n"
        f"{_description(job)}\n"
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
    segments = np.arange(len(wire.points) - 1)[:, None] + [0, 1]
    groups = [segments, _triangles(wire, sheets)]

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
