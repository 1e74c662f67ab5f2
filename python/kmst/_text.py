"""Labels as harmless text."""

from __future__ import annotations

from typing import Any


def printable(value: Any) -> str:
    """Text with its control codes spelled out, so that a label cannot steer a terminal."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c == "\u00a0" else c.encode("unicode_escape").decode() for c in text
    )
