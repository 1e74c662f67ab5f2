"""Tells the header and the columns of a table from its first rows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._base.errors import InputError, listed
from .cells import is_error
from .columns import Columns, Role, plain_heading
from .row_names import check_has_every_heading, with_row_names
from .separator import Row, Split
from .tokens import looks_numeric

_NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "?")


class Layout(NamedTuple):
    delimiter: str
    first_line: int
    width: int
    columns: dict[str, int]
    # Empty if the table has no header.
    headings: list[str]
    # The first rows from `first_line` on.
    rows: list[Row]
    # Rows that were passed over without being a known header: none may turn out to be data.
    ambiguous: list[Row]
    # The lines above `first_line` that hold something other than the header.
    titles: list[int]

    def heading(self, column: int) -> str:
        return "".join(self.headings[column : column + 1])


def find_layout(table: Split, columns: Columns, is_vertex: Callable[[str], bool]) -> Layout:
    delimiter, rows = table
    for index, (line, cells, _) in enumerate(rows):
        if columns.is_header(cells):
            # A full row above may be data, with a label that happens to read like a heading.
            # Between spaces, though, a title such as "Road network 2024" is a full row too.
            above = [row for row in rows[:index] if len(row.cells) == len(cells) and all(row.cells)]
            if delimiter != " " and any(_is_data(row, columns, len(cells)) for row in above):
                break
            if delimiter == " " and cells[0] in ("#", "%"):
                cells = cells[1:]
            below = rows[index + 1 :]
            cells = with_row_names(cells, Split(delimiter, below), columns, is_vertex)
            check_has_every_heading(line, cells, below)
            found = columns.by_heading(cells, line)
            titles = [row.line for row in rows[:index]]
            return Layout(delimiter, line + 1, len(cells), found, cells, below, [], titles)

    widths = [len(row.cells) for row in rows]
    width = max(reversed(widths), key=widths.count)
    if width < len(columns.needed):
        line, cells, _ = rows[widths.index(width)]
        names = ", ".join(role.name for role in columns.needed)
        raise InputError(
            f"line {line} has {width} cells, {listed(cells)}, "
            f"but a row needs {len(columns.needed)}: {names}"
        )
    data = (index for index, row in enumerate(rows) if _is_data(row, columns, width))
    start = next(data, len(rows) - 1)
    line, cells, _ = rows[start]
    above_line, headings, _ = rows[start - 1]
    # With fewer numbers in a row their order decides, and what stands above may be a title.
    if start > 0 and sum(map(looks_numeric, cells)) > 1 and not columns.numbered:
        headings = with_row_names(headings, Split(delimiter, rows[start:]), columns, is_vertex)
    if start > 0 and len(headings) == width and sum(map(bool, headings)) >= len(columns.needed):
        found = columns.by_heading(headings, above_line)
    else:
        found, headings = columns.by_position(cells + [""] * (width - len(cells)), line), []
    titles = [row.line for row in rows[: start - bool(headings)]]
    return Layout(delimiter, line, width, found, headings, rows[start:], rows[:start], titles)


def with_known_vertices(layout: Layout, role: Role, is_vertex: Callable[[str], bool]) -> Layout:
    """A table may have a name beside an id. If the graph knows only the ids, they are meant."""

    def has_vertices(column: int) -> bool:
        return any(is_vertex(c) for row in layout.rows for c in row.cells[column : column + 1])

    if has_vertices(layout.columns[role.name]):
        return layout
    for column, heading in enumerate(layout.headings):
        if plain_heading(heading) in role.last_resorts and has_vertices(column):
            return layout._replace(columns=layout.columns | {role.name: column})
    return layout


def _is_data(row: Row, columns: Columns, width: int) -> bool:
    roles, cells = columns.roles[:width], row.cells
    if not len(roles) <= len(cells) <= width or sum(map(bool, cells)) < len(columns.needed):
        return False
    if not roles[-1].is_value:
        return not (row.may_be_comment and cells[0].startswith("# "))
    values = cells[len(roles) - 1 :]
    return any(map(looks_numeric, values)) or values[0].lower() in _NO_VALUE or is_error(values[0])
