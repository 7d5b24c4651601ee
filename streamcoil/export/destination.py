"""Writing an export without overwriting anybody's own work.

Where the format allows it, an exported file carries the STAMP, and a later export
may replace it. Any other file is replaced only on request.
"""

import io
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path

from streamcoil.export.job import STAMP
from streamcoil.support.errors import InputError
from streamcoil.support.files import atomic_file

# The programs that read these formats allow no comment, so there is no stamp.
UNSTAMPED = (".csv", ".xyz", ".txt")
# Every format has its stamp within this many bytes of its start; zip and PDF, its end.
STAMP_WITHIN = 200

# On zlib's scale of 1 to 9. A mesh is megabytes of text, and high levels are slow.
COMPRESSION_LEVEL = 3
# Unix permissions rw-r--r--, in the upper half of a zip entry's attributes.
ZIP_PERMISSIONS = 0o644 << 16


def check_destination(path: Path, force: bool) -> None:
    """Refuse what can be refused before the file's contents are made."""
    _check_folder(path)

    if path.exists() and not path.is_file():
        found = "a folder" if path.is_dir() else "a special file"
        raise InputError(f"{path}: expected a file name, got {found}")

    if _belongs_to_result(path):
        raise InputError(
            f"{path}: is part of a result folder, and is never replaced; "
            "choose another name"
        )

    if os.path.lexists(path) and not force:
        can_be_stamped = path.suffix.lower() not in UNSTAMPED
        if can_be_stamped and not _is_stamped(path):
            raise _in_the_way(path)


def check_replacing(path: Path, data: bytes, force: bool) -> None:
    """Without a stamp, only identical contents show that an existing file is ours."""
    if os.path.lexists(path) and not force:
        can_be_stamped = path.suffix.lower() not in UNSTAMPED
        if not can_be_stamped and not _holds(path, data):
            raise _in_the_way(path)


def write(path: Path, data: bytes, force: bool) -> None:
    """Write a file whole or not at all, after `check_destination` has passed it."""
    check_replacing(path, data, force)
    with atomic_file(path) as scratch:
        scratch.write_bytes(data)


def zipped(files: Mapping[str, str | bytes]) -> bytes:
    """A stamped zip archive of files by name. It is the same whenever it is made."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = STAMP.encode()
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = ZIP_PERMISSIONS
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED, COMPRESSION_LEVEL)
    return buffer.getvalue()


def _check_folder(path: Path) -> None:
    """Missing folders will be made, so the nearest that exists must be writable."""
    parents = path.absolute().parents
    folder = next(parent for parent in parents if os.path.lexists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(
            f"{path}: expected a place that can be written to, but {folder} is not one"
        )


def _belongs_to_result(path: Path) -> bool:
    """Of a result's files, only wire.csv has an extension that can be exported."""
    real = Path(os.path.realpath(path))
    report = real.parent / "report.json"
    return real.name.lower() == "wire.csv" and report.exists()


def _is_stamped(path: Path) -> bool:
    if not path.is_file():
        return False

    with path.open("rb") as file:
        excerpt = file.read(STAMP_WITHIN)
        if excerpt.startswith((b"PK", b"%PDF")):
            size = path.stat().st_size
            file.seek(max(0, size - STAMP_WITHIN))
            excerpt = file.read()
    return STAMP.encode() in excerpt


def _holds(path: Path, data: bytes) -> bool:
    if not path.is_file() or path.stat().st_size != len(data):
        return False
    return path.read_bytes() == data


def _in_the_way(path: Path) -> InputError:
    return InputError(
        f"{path}: exists, and nothing shows that streamcoil wrote it; "
        "choose another name, or replace it with --force"
    )
