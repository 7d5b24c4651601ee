"""Reading text as editors, spreadsheets and instruments save it."""

import codecs
from pathlib import Path

from streamcoil.support.errors import InputError

BYTES_PER_MEGABYTE = 1e6
SAMPLED_BYTES = 400  # a few lines: enough to recognise UTF-16 that has no mark

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_ZIP_SIGNATURE = b"PK\x03\x04"  # also that of .xlsx, .docx and .ods
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # .xls and .doc


def read_bytes(path: Path, limit: int) -> bytes:
    """The contents of a file of at most `limit` bytes."""
    if path.is_dir():
        raise InputError(f"{path}: expected a file, got a folder")

    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read this file ({error.strerror})") from None

    if len(data) > limit:
        megabytes = limit / BYTES_PER_MEGABYTE
        raise InputError(
            f"{path}: expected a file of at most {megabytes:g} MB, got a larger one"
        )
    return data


def read_text(path: Path, limit: int) -> str:
    """The text of a file of at most `limit` bytes, as `decode` gives it."""
    data = read_bytes(path, limit)
    return decode(data, str(path))


def read_table_text(path: Path, limit: int) -> str:
    """As `read_text`, but a note in some other code page does not spoil the numbers."""
    data = read_bytes(path, limit)
    try:
        return decode(data, str(path))
    except InputError:
        is_mostly_ascii = len(data.decode("ascii", "ignore")) > len(data) / 2
        if b"\0" in data or data.startswith(_ZIP_SIGNATURE) or not is_mostly_ascii:
            raise
        return _tidied(data.decode("cp1252", "replace"))


def decode(data: bytes, name: str) -> str:
    """Text whose lines end in a line feed, from the bytes of the file called `name`.

    They may be UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
    """
    if data.startswith((_ZIP_SIGNATURE, _OLD_OFFICE_SIGNATURE)):
        raise InputError(
            f"{name}: expected plain text, got a workbook, document or archive; "
            "save it as text or CSV"
        )

    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return _tidied(text)

    raise InputError(
        f"{name}: expected text in UTF-8, UTF-16 or Windows-1252, got other bytes"
    )


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return (encoding,)

    # In UTF-16, one of the two bytes of every Latin letter and digit is zero.
    sample = data[:SAMPLED_BYTES]
    if _is_mostly_zero(sample[1::2]):
        return ("utf-16-le",)
    if _is_mostly_zero(sample[::2]):
        return ("utf-16-be",)
    return ("utf-8", "cp1252")


def _is_mostly_zero(data: bytes) -> bool:
    return data.count(0) > len(data) / 2


def _tidied(text: str) -> str:
    text = text.replace("\r\n", "\n")
    text = text.replace("\r", "\n")
    text = text.replace("\ufeff", "")  # byte-order marks, where files were joined
    return text.rstrip("\x1a")  # the end-of-file mark of DOS
