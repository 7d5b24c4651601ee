"""What each file of a result holds."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from streamcoil.arrays import Array
from streamcoil.fields import WantedField
from streamcoil.geometry.layout import Layout, Port
from streamcoil.geometry.surfaces import Ellipsoid, Polyhedron, Revolved, Surface
from streamcoil.result import Result
from streamcoil.sheet.sheet import Sheet
from streamcoil.spec import spec_from_dict
from streamcoil.wire import Wire

FORMAT_VERSION = 1
DATA_FILES = ("wire.csv", "design.json", "geometry.npz")

_KINDS: dict[str, type[Surface]] = {"ellipsoid": Ellipsoid, "revolved": Revolved, "polyhedron": Polyhedron}
_SHEET_ARRAYS = ("vertices", "triangles", "stream", "phase")


def write_data(result: Result, folder: Path) -> None:
    """Write DATA_FILES."""
    write_wire(result.wire, folder / "wire.csv")
    surfaces = _surfaces(result.layout)
    design = {
        "spec": result.spec.to_dict(),
        "source": result.spec.source,
        "wanted": result.wanted.to_dict(result.layout.region.sample(600)[0]),
        "surfaces": {name: type(surface).__name__.lower() for name, surface in surfaces.items()},
    }
    write_json(design, folder / "design.json")
    arrays: dict[str, Any] = {"poles": result.poles}
    for name, surface in surfaces.items():
        arrays |= {f"{name}.{field.name}": getattr(surface, field.name) for field in fields(surface)}
    for k, sheet in enumerate(result.sheets):
        arrays |= {f"sheet{k}.{name}": getattr(sheet, name) for name in _SHEET_ARRAYS}
    np.savez(folder / "geometry.npz", **arrays)


def read_data(folder: Path, report: dict[str, Any]) -> Result:
    design = json.loads((folder / "design.json").read_bytes())
    spec = spec_from_dict(design["spec"], folder)
    spec._source = design["source"]
    with np.load(folder / "geometry.npz") as archive:
        arrays = dict(archive)
    named = {name: _KINDS[kind](**_group(arrays, name)) for name, kind in design["surfaces"].items()}
    surfaces = tuple(named[f"surface{k}"] for k in range(len(spec.surfaces)))
    ports = tuple(map(Port.of, spec.ports))
    layout = Layout(
        named["region"], named.get("target"), named.get("outer"), spec.boundary, surfaces, named.get("outside"), ports
    )
    sheets = tuple(
        Sheet(part, surface, **_group(arrays, f"sheet{k}")) for k, (part, surface) in enumerate(layout.wound)
    )
    wire = _read_wire(folder / "wire.csv", report["wire_diameter_m"])
    return Result(
        spec,
        layout,
        WantedField.from_dict(design["wanted"]),
        wire,
        report["current_A"],
        sheets,
        arrays["poles"],
        report,
    )


def write_json(data: dict[str, Any], path: Path) -> None:
    path.write_text(json.dumps(data, indent=2, allow_nan=False) + "\n", encoding="utf-8", newline="\n")


def write_wire(wire: Wire, path: Path) -> None:
    rows = (
        f"{x!r},{y!r},{z!r},{part}\n" for (x, y, z), part in zip(wire.points.tolist(), wire.parts.tolist(), strict=True)
    )
    path.write_text("x_m,y_m,z_m,part\n" + "".join(rows), encoding="utf-8", newline="\n")


def _read_wire(path: Path, diameter: float) -> Wire:
    table = np.loadtxt(path, [("point", float, 3), ("part", "U8")], delimiter=",", skiprows=1)
    return Wire(table["point"].copy(), table["part"].copy(), diameter)


def _surfaces(layout: Layout) -> dict[str, Surface]:
    single = {name: getattr(layout, name) for name in ("region", "target", "outer", "outside")}
    return {name: each for name, each in single.items() if each} | {
        f"surface{k}": each for k, each in enumerate(layout.surfaces)
    }


def _group(arrays: dict[str, Array], name: str) -> dict[str, Array]:
    return {key.partition(".")[2]: array for key, array in arrays.items() if key.startswith(f"{name}.")}
