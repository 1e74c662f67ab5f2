"""Labels as harmless text."""

from __future__ import annotations

import re
from typing import Any

# Control codes but tab and line feed, and what UTF-8 or XML cannot hold.
_UNFIT_FOR_FILES = r"\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff"
# Those two, the other line breaks, and the codes that reorder the rest of a line.
_UNFIT_FOR_SCREENS = _UNFIT_FOR_FILES + r"\t\n\u2028-\u202e\u2066-\u2069"


def printable(value: Any) -> str:
    """Text with its control codes spelled out, so that a label cannot steer a terminal."""
    return re.sub(f"[{_UNFIT_FOR_SCREENS}]", _spelled, str(value))


def storable(value: Any) -> str:
    """Text for a file, where a label must still match the input: only control codes change."""
    return re.sub(f"[{_UNFIT_FOR_FILES}]", _spelled, str(value))


def _spelled(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode()
