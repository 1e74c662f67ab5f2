"""The names and the bytes of local files, within a stated limit."""

from __future__ import annotations

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from .errors import InputError, warnings_about

FileName = str | os.PathLike[str]

MAX_BYTES = 1 << 30

_CHUNK = 1 << 22


def name_of(path: Any) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"path must be a file name, not a {type(path).__name__}")
    return "standard input" if path == "-" else os.fsdecode(path)


def distinct_files(paths: Iterable[FileName]) -> list[FileName]:
    """A file that is named twice counts once."""
    return list({os.path.realpath(name_of(path)): path for path in paths}.values())


@contextmanager
def reading(path: FileName) -> Iterator[None]:
    """Puts the file's name before any complaint or warning about its content."""
    name = name_of(path)
    try:
        with warnings_about(name):
            yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def load_bytes(path: FileName) -> bytes:
    """The content of a file, or of standard input for "-", unpacked."""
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
        is_url = re.match(r"\w+://|/vsi", name_of(path))
        advice = "; kmst reads local files alone, so download it first" if is_url else ""
        raise InputError(f"cannot be read: {error.strerror}{advice}") from None
    return data


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the unpacked size is past the limit of {MAX_BYTES >> 30} GiB")


def _bounded(file: IO[bytes] | gzip.GzipFile) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_size(size)
    return b"".join(chunks)
