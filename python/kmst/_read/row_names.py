"""A first column of row names, to which R and pandas give an empty heading or none."""

from __future__ import annotations

from collections.abc import Callable

from .._base.errors import InputError, warn
from .columns import VERTEX, Columns
from .separator import Row, Split
from .tokens import looks_numeric


def with_row_names(
    headings: list[str], below: Split, columns: Columns, is_vertex: Callable[[str], bool]
) -> list[str]:
    """The headings with one for the first column, if that alone names vertices.

    Numbers are no evidence, since rows without names are numbered.
    """
    role, cells = columns.roles[0], _data(below.rows)
    if role.name != VERTEX.name or not columns.roles[-1].is_value or columns.names(role, headings):
        return headings

    def is_name(cell: str) -> bool:
        return not looks_numeric(cell) and is_vertex(cell)

    if not any(is_name(row[0]) for row in cells) or any(is_name(c) for r in cells for c in r[1:]):
        return headings
    if not _is_one_short(headings, below.rows):
        return [headings[0] or role.name, *headings[1:]]
    if below.delimiter == ",":  # The cell too many may come from a decimal comma.
        return headings
    warn(
        "the header is one cell short, so the first column is taken for row names, as R writes "
        "them; if another heading is missing, add it"
    )
    return [role.name, *headings]


def check_has_every_heading(line: int, headings: list[str], rows: list[Row]) -> None:
    if _is_one_short(headings, rows):
        first = next(row.line for row in rows if not row.may_be_comment)
        raise InputError(
            f"line {first} has {len(headings) + 1} cells, but the table has {len(headings)} "
            f"columns; give each column a heading in line {line} (R leaves out that of the row "
            "names), or put a cell that holds the separator in quotes"
        )


def _data(rows: list[Row]) -> list[list[str]]:
    return [row.cells for row in rows if not row.may_be_comment]


def _is_one_short(headings: list[str], rows: list[Row]) -> bool:
    cells = _data(rows)
    return {len(row) for row in cells} == {len(headings) + 1} and any(row[-1] for row in cells)
