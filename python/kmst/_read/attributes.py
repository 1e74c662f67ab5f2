"""The columns of a table that have no role. They are kept for the tables of the answer."""

from __future__ import annotations

from collections.abc import Callable

from .. import _core
from .._maps.columns import Columns, column_of
from .table import Table
from .typed import typed_cells


def unused_cells(text: str, table: Table) -> dict[str, list[str]]:
    """By heading. A column without a heading of its own goes by its number."""
    found: dict[str, list[str]] = {}
    for position, heading, cells in table.unused:
        if cells:
            name = heading if heading and heading not in found else f"column {position + 1}"
            found[name] = _core.column_cells(text, table.layout.delimiter, table.lines, position)
    return found


def unused_columns(text: str, table: Table) -> Callable[[], Columns] | None:
    """A function that reads them, if there are any."""
    if not any(column.cells for column in table.unused):
        return None
    return lambda: {h: column_of(typed_cells(own)) for h, own in unused_cells(text, table).items()}
