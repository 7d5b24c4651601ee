"""What each data file of a result holds.

Every saved key is spelt out here, so that renaming an attribute cannot change the
format. A change to what is saved raises FORMAT_VERSION and adds a step to `migrations`.
"""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from streamcoil.fields import WantedField
from streamcoil.geometry.layout import CoilKind, Layout, Port
from streamcoil.geometry.rounding import RoundedBox, RoundedCylinder, rounded
from streamcoil.geometry.shields.shield import Shield
from streamcoil.geometry.surfaces import Ellipsoid, Polyhedron, Revolved, Surface
from streamcoil.model.report import Report
from streamcoil.model.result import Result
from streamcoil.model.wire import ON_SURFACE, Wire
from streamcoil.sheet.current_sheet import Sheet
from streamcoil.spec import Spec, spec_from_dict
from streamcoil.storage.conductors import conductor_data, saved_conductor
from streamcoil.support.arrays import Array

FORMAT_VERSION = 4
DATA_FILES = ("wire.csv", "design.json", "geometry.npz")

# A Python function is saved as its harmonic fit at this many points of the region.
FIT_POINTS = 600


@dataclass(eq=False)
class Contents:
    """The files of a result folder, parsed but not yet interpreted."""

    design: dict[str, Any]  # design.json
    arrays: dict[str, Array]  # geometry.npz
    points: Array  # (n, 3) of wire.csv
    parts: Array  # (n,) of wire.csv
    report: Report


def write_data(result: Result, folder: Path) -> None:
    """Write DATA_FILES."""
    kinds = {}
    sources = {}
    arrays: dict[str, Any] = {
        "poles": result.poles,
        "wire.surface": result.wire.surface_indices.astype(np.int16),
    }
    if result.wire.is_layered:
        arrays["wire.layer"] = result.wire.layer_indices.astype(np.int16)
    for name, surface in _named_surfaces(result.layout).items():
        kinds[name], own = _surface_data(surface)
        arrays |= _prefixed(name, own)
        if surface.source:
            sources[name] = surface.source
    for k, sheet in enumerate(result.sheets):
        arrays |= _prefixed(f"sheet{k}", _sheet_data(sheet))

    design: dict[str, Any] = {
        "spec": result.spec.to_dict(),
        "source": result.spec.source,
        "wanted": result.wanted.to_dict(result.layout.region.sample(FIT_POINTS)[0]),
        "surfaces": kinds,
        "conductor": conductor_data(result.wire.conductor),
    }
    if result.layout.slit:
        design["slit_m"] = result.layout.slit
    if sources:
        design["sources"] = sources
    _write_wire(result.wire, folder / "wire.csv")
    write_json(design, folder / "design.json")
    np.savez(folder / "geometry.npz", **arrays)


def read_contents(folder: Path, report: Report) -> Contents:
    """Parse DATA_FILES, in whatever version of the format they are."""
    design = json.loads((folder / "design.json").read_bytes())
    with np.load(folder / "geometry.npz") as archive:
        arrays = dict(archive)
    columns = [("point", float, 3), ("part", "U8")]
    table = np.loadtxt(folder / "wire.csv", columns, delimiter=",", skiprows=1)
    return Contents(design, arrays, table["point"].copy(), table["part"].copy(), report)


def as_result(contents: Contents, folder: Path) -> Result:
    """Interpret contents of the present FORMAT_VERSION."""
    spec = saved_spec(contents, folder)
    layout = saved_layout(contents, spec)
    wire = Wire(
        points=contents.points,
        parts=contents.parts,
        surface_indices=contents.arrays["wire.surface"].astype(int),
        conductor=saved_conductor(contents.design["conductor"]),
        layer_indices=contents.arrays.get("wire.layer", np.zeros(0)).astype(int),
    )
    sheets = tuple(
        _sheet(part, surface, _group(contents.arrays, f"sheet{k}"))
        for k, (part, surface) in enumerate(layout.wound)
    )
    return Result(
        spec=spec,
        layout=layout,
        wanted=WantedField.from_dict(contents.design["wanted"]),
        wire=wire,
        current=contents.report["current_A"],
        sheets=sheets,
        poles=contents.arrays["poles"],
        report=contents.report,
    )


def saved_spec(contents: Contents, folder: Path) -> Spec:
    spec = spec_from_dict(contents.design["spec"], folder)
    assert isinstance(spec, Spec)
    spec._source = contents.design["source"]
    return spec


def saved_layout(contents: Contents, spec: Spec) -> Layout:
    named = {
        name: _surface(kind, _group(contents.arrays, name))
        for name, kind in contents.design["surfaces"].items()
    }
    for name, source in contents.design.get("sources", {}).items():
        named[name] = replace(named[name], source=source)

    shields = tuple(
        Shield.of(table, named[f"shield{k}"]) for k, table in enumerate(spec.shields)
    )
    refinement = spec.mesh.refinement
    if spec.classical:
        turns = contents.points[np.isin(contents.parts, ON_SURFACE)]
        return Layout.classical(named["region"], turns, shields, refinement)
    numbered = sum(name.startswith("surface") for name in named)
    volume_count = sum(name.startswith("volume") for name in named)
    return Layout(
        region=named["region"],
        target=named.get("target"),
        outer=named.get("outer"),
        boundary=spec.boundary,
        surfaces=tuple(named[f"surface{k}"] for k in range(numbered)),
        outside=named.get("outside"),
        ports=tuple(Port.of(port) for port in spec.ports),
        listed_shields=shields,
        refinement=refinement,
        return_volumes=tuple(named[f"volume{k}"] for k in range(volume_count)),
        slit=contents.design.get("slit_m", 0.0),
    )


def write_json(data: dict[str, Any], path: Path) -> None:
    text = json.dumps(data, indent=2, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def json_written_by(generator: str, path: Path) -> Any:
    """A file's values, as yet unchecked; None unless they name this generator."""
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    is_ours = isinstance(data, dict) and data.get("generator") == generator
    return data if is_ours else None


def _write_wire(wire: Wire, path: Path) -> None:
    rows = ["x_m,y_m,z_m,part\n"]
    for (x, y, z), part in zip(wire.points.tolist(), wire.parts.tolist(), strict=True):
        rows.append(f"{x!r},{y!r},{z!r},{part}\n")
    path.write_text("".join(rows), encoding="utf-8", newline="\n")


def _named_surfaces(layout: Layout) -> dict[str, Surface]:
    named = {"region": layout.region, "target": layout.target, "outer": layout.outer}
    if layout.kind is not CoilKind.CLASSICAL:  # whose outside follows from its wire
        named["outside"] = layout.outside
    for k, surface in enumerate(layout.surfaces):
        named[f"surface{k}"] = surface
    for k, volume in enumerate(layout.return_volumes):
        named[f"volume{k}"] = volume
    for k, shield in enumerate(layout.listed_shields):
        named[f"shield{k}"] = shield.surface
    return {name: surface for name, surface in named.items() if surface}


def _surface_data(surface: Surface) -> tuple[str, dict[str, Array]]:
    """Its kind and its arrays."""
    place = {"position": surface.position, "rotation": surface.rotation}
    match surface:
        case RoundedBox() | RoundedCylinder():
            kind, arrays = _surface_data(surface.sharp)
            return kind, arrays | {"edge_radius": np.array([surface.radius])}
        case Ellipsoid():
            return "ellipsoid", place | {"radii": surface.radii}
        case Revolved():
            return "revolved", place | {"profile": surface.profile}
        case Polyhedron():
            facets = {"vertices": surface.vertices, "triangles": surface.triangles}
            return "polyhedron", place | facets
    raise TypeError(f"no saved form for {type(surface).__name__}")


def _surface(kind: str, data: dict[str, Array]) -> Surface:
    if "edge_radius" in data:
        sharp = {name: array for name, array in data.items() if name != "edge_radius"}
        return rounded(_surface(kind, sharp), data["edge_radius"].item())

    place: dict[str, Any] = {"position": data["position"], "rotation": data["rotation"]}
    match kind:
        case "ellipsoid":
            return Ellipsoid(radii=data["radii"], **place)
        case "revolved":
            return Revolved(profile=data["profile"], **place)
    return Polyhedron(vertices=data["vertices"], triangles=data["triangles"], **place)


def _sheet_data(sheet: Sheet) -> dict[str, Array]:
    data = {
        "vertices": sheet.vertices,
        "triangles": sheet.triangles,
        "stream": sheet.stream,
        "phase": sheet.phase,
    }
    if sheet.azimuth is not None:
        data |= {"encircled": np.array(sheet.encircled), "azimuth": sheet.azimuth}
    return data


def _sheet(part: str, surface: Surface, data: dict[str, Array]) -> Sheet:
    return Sheet(
        part=part,
        surface=surface,
        vertices=data["vertices"],
        triangles=data["triangles"],
        stream=data["stream"],
        phase=data["phase"],
        encircled=float(data.get("encircled", 0)),
        azimuth=data.get("azimuth"),
    )


def _prefixed(name: str, arrays: dict[str, Array]) -> dict[str, Array]:
    return {f"{name}.{key}": array for key, array in arrays.items()}


def _group(arrays: dict[str, Array], name: str) -> dict[str, Array]:
    """The reverse of `_prefixed`."""
    prefix = f"{name}."
    return {
        key.removeprefix(prefix): array
        for key, array in arrays.items()
        if key.startswith(prefix)
    }
