"""From a file as people save it to plain text, within stated limits."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import zlib
from typing import IO, Any

from .._errors import InputError

MAX_BYTES = 1 << 30
MAX_LINE_LENGTH = 1 << 20

_CHUNK = 1 << 22
# Bytes that Windows-1252 lacks; UTF-8 letters; and the runs that other code pages make.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|[\x80-\xff]{4}|[\xa1-\xa9][\xa1-\xbf]"
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def name_of(path: Any) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"path must be a file name, not a {type(path).__name__}")
    return "standard input" if path == "-" else os.fsdecode(path)


def load(path: str | os.PathLike[str], *, any_line_length: bool = False) -> str:
    """The text of a file, or of standard input for "-": unpacked, decoded, with Unix line ends."""
    try:
        if path == "-":
            data = _bounded(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                data = _bounded(file)
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as packed:
                data = _bounded(packed)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the gzip data is damaged or cut short: {error}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    text = _decode(data)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(
            f"line {_line_at(text, text.index(chr(0)))} holds a zero byte: this is not text"
        )
    start = 0
    while not any_line_length and start + MAX_LINE_LENGTH < len(text):
        end = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1)
        if end < 0:
            raise InputError(
                f"line {_line_at(text, start)} is longer than the limit "
                f"of {MAX_LINE_LENGTH} characters"
            )
        start = end + 1
    # Some systems store an accent apart from its letter, which would make two vertices of one.
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").removesuffix("\x1a"))


def _bounded(file: IO[bytes] | gzip.GzipFile) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(f"the unpacked size is past the limit of {MAX_BYTES >> 30} GiB")
    return b"".join(chunks)


def _decode(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a spreadsheet or a zip archive; save the table as CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > len(data[:400]) / 4 > 4 * min(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise InputError(f"byte {error.start} is not valid {encoding}") from None
        stray = error.start
    if _NOT_WESTERN.search(data):
        line = data.count(b"\n", 0, stray) + 1
        raise InputError(
            f"line {line} is not UTF-8, and the file does not read as Windows-1252 either; "
            "save it as UTF-8"
        )
    return data.decode("cp1252")


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
