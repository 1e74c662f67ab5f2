"""Tells the separator, header and columns of a table from its first rows."""

from __future__ import annotations

from typing import NamedTuple

from .. import _core
from .._errors import InputError, listed
from .columns import Columns
from .tokens import looks_numeric

Row = tuple[int, list[str]]

# Between separators that do equally well, the rarer character is the likelier.
_DELIMITERS = "\t;|, "
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 1 << 16
_NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "?")


class Layout(NamedTuple):
    delimiter: str
    first_line: int
    width: int
    columns: dict[str, int]
    # Rows that were passed over without being a known header: none may turn out to be data.
    doubtful: list[Row]


def find_layout(text: str, columns: Columns) -> Layout:
    delimiter, rows = _split(text, len(columns.needed))
    for index, (line, cells) in enumerate(rows):
        if columns.is_header(cells):
            # A full row above may be data, with a label that happens to read like a heading.
            # Between spaces, though, a title such as "Road network 2024" is a full row too.
            above = [row for _, row in rows[:index] if len(row) == len(cells) and all(row)]
            if delimiter != " " and any(_is_data(row, columns, len(row)) for row in above):
                break
            if delimiter == " " and cells[0] in ("#", "%"):
                cells = cells[1:]
            return Layout(delimiter, line + 1, len(cells), columns.by_heading(cells, line), [])

    widths = [len(cells) for _, cells in rows]
    width = max(reversed(widths), key=widths.count)
    if width < len(columns.needed):
        line, cells = rows[widths.index(width)]
        names = ", ".join(role.name for role in columns.needed)
        raise InputError(
            f"line {line} has {width} cells, {listed(cells)}, "
            f"but a row needs {len(columns.needed)}: {names}"
        )
    data = (index for index, (_, cells) in enumerate(rows) if _is_data(cells, columns, width))
    start = next(data, len(rows) - 1)
    line, cells = rows[start]
    above_line, headings = rows[start - 1]
    if start > 0 and len(headings) == width and sum(map(bool, headings)) >= len(columns.needed):
        found = columns.by_heading(headings, above_line)
    else:
        found = columns.by_position(cells + [""] * (width - len(cells)), line)
    return Layout(delimiter, line, width, found, rows[:start])


def _split(text: str, needed: int) -> tuple[str, list[Row]]:
    """The separator that splits most rows, and the first rows."""
    sample = text[: text.find("\n", _SAMPLE_CHARACTERS) + 1 or None]
    # A lone label may hold spaces.
    delimiters = _DELIMITERS if needed > 1 else _DELIMITERS.rstrip(" ")
    tables = [(mark, _core.first_rows(sample, mark, _SAMPLE_ROWS)) for mark in delimiters]
    if not all(rows for _, rows in tables):
        raise InputError("the file is empty")

    def fitness(table: tuple[str, list[Row]]) -> list[int]:
        """Counts the later rows alone, where a title or a header cannot tip the balance."""
        later = table[1][-max(len(table[1]) // 2, 1) :]
        return [sum(len(cells) >= least for _, cells in later) for least in (max(needed, 2), 2)]

    return max(tables, key=fitness)


def _is_data(cells: list[str], columns: Columns, width: int) -> bool:
    roles = columns.roles[:width]
    if not len(roles) <= len(cells) <= width or sum(map(bool, cells)) < len(columns.needed):
        return False
    if not roles[-1].is_value:
        return not cells[0].startswith("# ")
    values = cells[len(roles) - 1 :]
    return any(map(looks_numeric, values)) or values[0].lower() in _NO_VALUE
