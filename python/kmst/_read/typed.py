"""Attributes that a file gives as text, with numbers where they plainly are some."""

from __future__ import annotations

import re
from typing import Any

from .._base.numbers import spelled_number

# A number that would be written much the same again. "007" is a name.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,17})(\.\d+)?([eE][-+]?\d{1,3})?", re.ASCII)


def typed(text: str) -> Any:
    """The number that the text plainly is, or else the text."""
    number = spelled_number(text) if _PLAIN_NUMBER.fullmatch(text) else None
    return text if number is None else number


def typed_cells(cells: list[str]) -> list[Any]:
    """Numbers if all cells plainly are, and else text. An empty cell is None."""
    known = {cell: typed(cell) for cell in set(cells) if cell}
    if any(isinstance(value, str) for value in known.values()):
        known = {cell: cell for cell in known}
    return list(map(known.get, cells))
