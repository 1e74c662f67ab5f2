"""From the bytes of a file as people save it to plain text, within stated limits."""

from __future__ import annotations

import codecs
import json
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from .._base.errors import InputError, shown
from .detect import refuse_binary, refuse_unknown_binary

MAX_LINE_LENGTH = 1 << 20

# Bytes that Windows-1252 lacks; UTF-8 letters; and the runs that other code pages make.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|[\x80-\xff]{4}|[\xa1-\xa9][\xa1-\xbf]"
)
# The encoding that XML declares. Editors leave "UTF-8" or "UTF-16" there whatever they save.
_DECLARED = re.compile(rb"""(?i)<\?xml[^>]{0,40}encoding\s*=\s*["'](?!utf)([\w.-]{1,40})["']""")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_text(data: bytes, encoding: str | None = None) -> str:
    """Decoded, and with Unix line ends."""
    refuse_binary(data)
    declared = _DECLARED.match(data)
    text = _decode(data, encoding or (declared[1].decode() if declared else None))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        refuse_unknown_binary(text[: 1 << 12].encode(errors="replace"))
        raise InputError(
            f"line {_line_at(text, text.index(chr(0)))} holds a zero byte: this is not text"
        )
    return composed(text.lstrip("\ufeff").removesuffix("\x1a"))


def parse_json(text: str, parse_float: Callable[[str], Any] | None = None) -> Any:
    try:
        return json.loads(text, parse_float=parse_float)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not JSON: {error}") from None


def composed(text: str) -> str:
    """Some systems store an accent apart from its letter, which would make two vertices of one."""
    return unicodedata.normalize("NFC", text)


def with_short_lines(text: str) -> str:
    """For the formats that are read line by line."""
    start = 0
    while start + MAX_LINE_LENGTH < len(text):
        end = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1)
        if end < 0:
            raise InputError(
                f"line {_line_at(text, start)} is longer than the limit "
                f"of {MAX_LINE_LENGTH} characters"
            )
        start = end + 1
    return text


def check_encoding(name: Any) -> None:
    try:
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"there is no encoding {shown(name)}; try one like 'cp1251'") from None


def reads_as_western(data: bytes) -> bool:
    return not _NOT_WESTERN.search(data)


def _decode(data: bytes, given: str | None) -> str:
    """A byte-order mark is surer than the caller, who names one encoding for all files."""
    if given is not None:
        check_encoding(given)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), given)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > len(data[:400]) / 4 > 4 * min(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
        if given is not None:
            text.encode()  # Some codecs make halves of characters.
        return text
    except UnicodeError as error:
        stray = getattr(error, "start", 0)
        if encoding is not None:
            raise InputError(f"byte {stray} is not valid {encoding}") from None
    refuse_unknown_binary(data)
    if not reads_as_western(data):
        line = data.count(b"\n", 0, stray) + 1
        raise InputError(
            f"line {line} is not UTF-8, and the file does not read as Windows-1252 either; "
            "save it as UTF-8, or name its encoding with --encoding (encoding= in Python)"
        )
    return data.decode("cp1252")


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
