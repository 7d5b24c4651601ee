"""Saving a result so that nothing is lost, and opening only one that is whole."""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from streamcoil.model.result import Result
from streamcoil.storage.formats import (
    DATA_FILES,
    FORMAT_VERSION,
    as_result,
    json_written_by,
    read_contents,
    write_data,
    write_json,
)
from streamcoil.storage.migrations import migrate
from streamcoil.support.errors import InputError
from streamcoil.support.files import make_folder

REPORT = "report.json"
OUR_FILES = (*DATA_FILES, "winding.png", "report.html", REPORT)

_GENERATOR = "streamcoil"
_STAMP = {"generator": _GENERATOR, "format_version": FORMAT_VERSION}

# Random bytes in a scratch folder's name, so that saves at the same time do not meet.
SCRATCH_NAME_BYTES = 4


def check_destination(folder: Path) -> None:
    """Refuse a folder that cannot be written, or where saving would destroy a file.

    Only the files of an earlier result may be replaced.
    """
    ancestry = (folder, *folder.absolute().parents)
    existing = next(filter(os.path.lexists, ancestry))
    if not existing.is_dir():
        raise InputError(f"{existing}: expected a folder for the result, got a file")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"{existing}: expected a folder that can be written to")

    paths = [folder / name for name in OUR_FILES]
    clashes = list(filter(os.path.lexists, paths))
    if not clashes:
        return
    if _our_report(folder) is None or any(path.is_dir() for path in clashes):
        raise InputError(
            f"{clashes[0]}: exists and is not part of a streamcoil result; "
            "choose another folder"
        )


def save(
    result: Result, folder: Path, illustrate: Callable[[Result, Path], None]
) -> None:
    """Write every file in a scratch folder, and only then move them into place.

    Args:
        result: A verified design.
        folder: It is made if need be. Any other files in it stay.
        illustrate: Writes the result's pictures into the folder that it is given.
    """
    check_destination(folder)
    is_new = not folder.exists()

    # The scratch folder is on the same disk, so that a move is only a change of name.
    home = folder.absolute().parent if is_new else folder
    make_folder(home)
    scratch = home / f".streamcoil-{secrets.token_hex(SCRATCH_NAME_BYTES)}"
    scratch.mkdir()

    try:
        write_data(result, scratch)
        illustrate(result, scratch)
        _write_report(result, scratch)
        if is_new:
            scratch.rename(folder)
        else:
            move_files(scratch, folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def read(folder: Path) -> Result:
    """The result saved in a folder. One that is damaged or was edited is refused."""
    report = _our_report(folder)
    if report is None:
        raise InputError(
            f"{folder}: expected a result folder written by streamcoil, "
            f"got {_what_is_at(folder)}"
        )

    try:
        version = report["format_version"]
        if version > FORMAT_VERSION:
            raise InputError(
                f"{folder}: saved in format {version}, which needs a newer streamcoil"
            )
        checksums = report.pop("sha256")
        _check_unchanged(folder, report, checksums)

        contents = read_contents(folder, report)
        migrate(contents, folder)
        return as_result(contents, folder)
    except (KeyError, TypeError) as error:
        raise InputError(
            f"{folder / REPORT}: changed since it was saved ({error}); "
            "design the coil again"
        ) from error


def _write_report(result: Result, folder: Path) -> None:
    """With the checksums of itself and of the data files, which are already there."""
    # The stamp leads the file, and replaces that of a result that was loaded.
    report: dict[str, Any] = {**_STAMP, **result.report}
    report.update(_STAMP)

    checksums = {name: _checksum(folder / name) for name in DATA_FILES}
    checksums[REPORT] = _report_checksum(report)
    write_json(report | {"sha256": checksums}, folder / REPORT)


def move_files(scratch: Path, folder: Path) -> None:
    """Put a whole result in place of any earlier one."""
    # The report goes first. It marks the files as ours, and its checksums expose a
    # move that was cut short.
    for name in reversed(OUR_FILES):
        (scratch / name).replace(folder / name)


def _our_report(folder: Path) -> Any:
    """The folder's report, as yet unchecked; None unless streamcoil wrote one there."""
    return json_written_by(_GENERATOR, folder / REPORT)


def _what_is_at(path: Path) -> str:
    if path.is_dir():
        return f"no readable {REPORT} of ours in it"
    return "a file" if path.exists() else "nothing there"


def _check_unchanged(
    folder: Path, report: dict[str, Any], checksums: dict[str, str]
) -> None:
    if _report_checksum(report) != checksums[REPORT]:
        raise InputError(
            f"{folder / REPORT}: changed since it was saved; design the coil again"
        )

    for name in DATA_FILES:
        path = folder / name
        if not path.is_file() or _checksum(path) != checksums[name]:
            raise InputError(
                f"{path}: missing, cut short or changed since it was saved; "
                "design the coil again"
            )


def _checksum(path: Path) -> str:
    """Line ends do not count, as version control and file transfers rewrite them."""
    data = path.read_bytes()
    if path.suffix != ".npz":
        data = data.replace(b"\r\n", b"\n")
    return hashlib.sha256(data).hexdigest()


def _report_checksum(report: dict[str, Any]) -> str:
    """Of the values, which include the current, however the file lays them out."""
    text = json.dumps(report, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
