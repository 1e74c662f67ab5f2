"""Numbers as files spell them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from .._base.errors import InputError, shown
from .._base.numbers import MAX_DIGITS, PAST_FLOATS, SPELLED_NUMBER, is_past_floats

# Any number of so many digits fits 64 bits.
_MOST_COUNT_DIGITS = 18

_INFINITY = ("inf", "+inf", "infinity")
_NEGATIVE = re.compile(r"(?i)[-−]([.,]?\d|inf(inity)?$)")
_SPACES = str.maketrans("", "", " \u00a0\u202f'’")
_SPACED = re.compile(r"\d{1,3}(?:[ \u00a0\u202f'’]\d{3})+(?:[.,]\d+)?")
_LOOKS_NUMERIC = re.compile(r"[+\-−]?[.,]?\d[\d.,'’ \u00a0\u202f]*(?:[eE][+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


class Stored(str):
    """A number that a workbook stores as such, so that its point is a decimal point."""


def checked_decimal(mark: str | None) -> str | None:
    if mark not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {mark!r}")
    return mark


def number(token: str, where: str, *, signed: bool = False) -> int | float:
    """An integer of any size up to the limit, or a float. Unless `signed`, it may be infinite."""
    if len(token) > MAX_DIGITS:
        raise InputError(f"{where} has more than the limit of {MAX_DIGITS} digits")
    if token.isdigit() and token.isascii():
        return int(token)
    if not SPELLED_NUMBER.fullmatch(token):
        if token.lower() in _INFINITY and not signed:
            return math.inf
        raise InputError(f"{where} is {shown(token)}, which is not a number")
    value = int(token) if token[1:].isdigit() and token[0] in "+-" else float(token)
    if isinstance(value, float) and is_past_floats(token):
        raise InputError(f"{where} is {shown(token)}, {PAST_FLOATS}")
    if value < 0 and not signed:
        raise InputError(f"{where} is {token}, which is negative")
    return value


def count(token: str, where: str, limit: int) -> int:
    value = number(token, where)
    if not isinstance(value, int):
        raise InputError(f"{where} is {shown(token)}, which is not a whole number")
    if value > limit:
        raise InputError(f"{where} is {shown(value)}; the limit is {limit}")
    return value


def is_count(token: str) -> bool:
    return token.isascii() and token.isdigit() and len(token) <= _MOST_COUNT_DIGITS


def looks_numeric(cell: str) -> bool:
    return bool(_LOOKS_NUMERIC.fullmatch(cell)) or cell.lower().lstrip("-−") in _INFINITY


def could_be_thousands(cell: str, mark: str) -> bool:
    return bool(_GROUPED[mark].fullmatch(cell))


def column(
    cells: list[str], lines: Sequence[int], name: str, decimal: str | None, *, signed: bool = False
) -> list[int | float]:
    """A column of a spreadsheet, whose decimal mark is given or else told from the whole column."""
    if signed:
        sizes = [type(cell)(cell[1:]) if _NEGATIVE.match(cell) else cell for cell in cells]
        values = zip(cells, sizes, column(sizes, lines, name, decimal), strict=True)
        return [value if cell == size else -value for cell, size, value in values]
    cells = [cell.translate(_SPACES) if _SPACED.fullmatch(cell) else cell for cell in cells]
    decimal = decimal or _decimal_mark(cells, lines, name)
    thousands = "." if decimal == "," else ","
    parsed = []
    for cell, line in zip(cells, lines, strict=True):
        whole, mark, rest = cell.partition("." if type(cell) is Stored else decimal)
        if thousands in cell and type(cell) is not Stored:
            if thousands in rest or not could_be_thousands(whole, thousands):
                raise InputError(
                    f"line {line}: the {name} is {shown(cell)}, which is not a number "
                    f"with the decimal mark {decimal!r} of this column"
                )
            whole = whole.replace(thousands, "")
        parsed.append(number(f"{whole}{mark and '.'}{rest}", f"line {line}: the {name}"))
    return parsed


def _decimal_mark(cells: list[str], lines: Sequence[int], name: str) -> str:
    ambiguous = None
    for cell, line in zip(cells, lines, strict=True):
        last = max(cell.rfind("."), cell.rfind(","))
        if last >= 0 and looks_numeric(cell) and type(cell) is not Stored:
            mark = cell[last]
            if not could_be_thousands(cell, mark):
                return mark
            if cell.count(mark) > 1:
                return "." if mark == "," else ","
            ambiguous = ambiguous or (cell, line)
    if ambiguous:
        raise InputError(
            f"line {ambiguous[1]}: the {name} {shown(ambiguous[0])} could have a decimal mark or a "
            "thousands separator; say which is the decimal mark with --decimal (decimal= in Python)"
        )
    return "."
