"""A set's folder: set.json, report.html, and an ordinary result for each coil."""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from streamcoil.model.result import Result
from streamcoil.sets.figures import SetReport
from streamcoil.spec import SetSpec, spec_from_dict
from streamcoil.storage import folder as storage
from streamcoil.storage.formats import FORMAT_VERSION, json_written_by, write_json
from streamcoil.support.errors import InputError
from streamcoil.support.files import make_folder

REPORT = "set.json"
PAGE = "report.html"
_GENERATOR = "streamcoil set"


def is_set(folder: Path) -> bool:
    """Whether streamcoil has saved a set there."""
    return _our_report(folder) is not None


def check_destination(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder where saving would destroy a file that is not a set's."""
    if not is_set(folder):
        for name in (REPORT, PAGE):
            if os.path.lexists(folder / name):
                raise InputError(
                    f"{folder / name}: exists and is not part of a streamcoil set; "
                    "choose another folder"
                )
    for name in names:
        storage.check_destination(folder / name)


def save(
    request: SetSpec,
    coils: Mapping[str, Result],
    report: SetReport,
    folder: Path,
    illustrate: Callable[[Result, Path], None],
    page: str,
) -> None:
    """Write everything in a scratch folder, and only then move it into place."""
    check_destination(folder, coils)
    is_new = not folder.exists()
    home = folder.absolute().parent if is_new else folder
    make_folder(home)
    scratch = home / f".streamcoil-{secrets.token_hex(storage.SCRATCH_NAME_BYTES)}"
    scratch.mkdir()

    saved: dict[str, Any] = {"generator": _GENERATOR, "format_version": FORMAT_VERSION}
    saved |= {**report, "design": request.to_dict(), "source": request.source}
    try:
        for name, coil in coils.items():
            storage.save(coil, scratch / name, illustrate)
        (scratch / PAGE).write_text(page, "utf-8", "replace", newline="\n")
        write_json(saved | {"sha256": _checksum(saved, coils)}, scratch / REPORT)
        if is_new:
            scratch.rename(folder)
        else:
            _move_files(scratch, folder, coils)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def read(folder: Path) -> tuple[SetSpec, dict[str, Result], SetReport]:
    """The set in a folder. One that is damaged or was edited is refused."""
    saved = _our_report(folder)
    changed = InputError(
        f"{folder}: {REPORT} or one of the coils has changed since the set was saved; "
        "design the set again"
    )
    try:
        if saved["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder}: saved in format {saved['format_version']}, which needs a "
                "newer streamcoil"
            )
        request = spec_from_dict(saved["design"], folder, saved["source"])
        checksum = saved.pop("sha256")
    except (KeyError, TypeError):
        raise changed from None

    if not isinstance(request, SetSpec):
        raise changed
    coils = {name: storage.read(folder / name) for name in request.coils}
    if checksum != _checksum(saved, coils):
        raise changed
    del saved["design"], saved["source"]
    return request, coils, saved


def _move_files(scratch: Path, folder: Path, names: Iterable[str]) -> None:
    # The report goes first. It marks the folder as ours, and its checksum exposes a
    # move that was cut short.
    for name in (REPORT, PAGE):
        (scratch / name).replace(folder / name)
    for name in names:
        make_folder(folder / name)
        storage.move_files(scratch / name, folder / name)


def _our_report(folder: Path) -> Any:
    return json_written_by(_GENERATOR, folder / REPORT)


def _checksum(saved: dict[str, Any], coils: Mapping[str, Result]) -> str:
    """Of the set's values, and of the wires that they were measured on."""
    digest = hashlib.sha256(json.dumps(saved, sort_keys=True).encode())
    for coil in coils.values():
        digest.update(coil.wire.points.astype("<f8").tobytes())
    return digest.hexdigest()
