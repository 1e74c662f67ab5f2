"""What a cell that is no plain number or name looks like."""

from __future__ import annotations

import re

from .. import _core
from .tokens import looks_numeric

# The errors of Excel, Google Sheets and LibreOffice, in English, German, French, Spanish and more.
_ERROR = re.compile(
    r"#(N/[ADB]|NV|I/T|\u041d/\u0414|GETTING_DATA)|Err:5\d\d"
    r"|#[¡¿]?(REF|VALUE|DIV/0|NAME|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|UNKNOWN|CONNECT|BUSY|ERROR"
    r"|PYTHON|DATA|UNSAVED|WERT|BEZUG|ZAHL|ÜBERLAUF|VALEUR|NOM|NOMBRE|NOME|NUL|NULO|VALORE?|RIF"
    r"|WAARDE|VERW|NAAM)[!?]"
)
# A number with a currency or a short unit, or a weight as NetworkX writes it.
_AMOUNT = re.compile(r"([^\w#]{0,3}|[A-Z]{3} )\d[\d.,' ]*([eE][-+]?\d+)?\D{0,8}|.*'weight':.*")
_NUMBER = r"\d[\d.,']*"
_UNIT = (
    r"(d|days?|h|hrs?|hours?|std|m|mins?|minute[ns]?|s|secs?|seconds?|km|mi|miles?|ft|feet"
    r"|(kilo)?met(er|re)s?|eur(os?)?|usd|gbp|chf|dollars?|[€$£¥%])\.?"
)
# A duration, a range, a fraction, a guess, a formula, or numbers with units that are spelled out.
_QUANTITY = re.compile(
    rf"(?i)(\d+ days?,? )?\d+:\d\d(:\d\d)?([.,]\d+)?( ?{_UNIT})?|P(\d+D)?T([\d.]+[HMS])+"
    rf"|(about|approx\.?|ca?\.?|circa|[~≈<>≤≥])? ?({_UNIT} ?)?{_NUMBER}"
    rf"( ?(-|\u2013|to|/|±|\+/-) ?{_NUMBER})?( ?{_UNIT}( ?{_NUMBER}( ?{_UNIT})?){{0,2}})?|=.+"
)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?|(19|20)\d\d[-/]\d\d")
# A number that stands alone, and is no part of a name such as A4 or pubmed:123.
_LONE_NUMBER = re.compile(r"(^|[\s(=])\d")
# No longer cell is an amount, and the patterns would take long to see that.
_LONGEST_AMOUNT = 200


def is_error(cell: str) -> bool:
    """Whether a spreadsheet shows this in the place of a value that it could not work out."""
    return bool(_ERROR.fullmatch(cell))


def describe_error(cell: str) -> str:
    if cell == _core.UNSAVED:
        return "nothing saved for a formula; open the workbook in a spreadsheet, and save it again"
    return f"the spreadsheet's error {cell}; mend the formula, or delete the row"


def is_amount(cell: str) -> bool:
    return looks_numeric(cell) or bool(_AMOUNT.fullmatch(cell))


def is_quantity(cell: str) -> bool:
    """Whether a person would read a cost here, however it is written."""
    if len(cell) > _LONGEST_AMOUNT or _DATE.fullmatch(cell):
        return False
    return is_amount(cell) or is_error(cell) or bool(_QUANTITY.fullmatch(cell))


def has_number(cell: str) -> bool:
    """Whether text such as "4 by night, 6 by day" may hold a cost."""
    return bool(_LONE_NUMBER.search(cell)) and not _DATE.fullmatch(cell)
