"""Tables of edges, vertices and demands, as spreadsheets save them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, refusing_input
from .._base.numbers import Numbers, frozen, numbers
from . import ambiguity, tokens
from .columns import SOURCE, TARGET, Columns, Role
from .layout import Layout, find_layout, with_known_vertices
from .separator import Split, checked_delimiter, split
from .tokens import Stored, checked_decimal
from .workbook import Sheet


class Dialect(NamedTuple):
    """What the caller has said of how tables are written. The rest is told from the content."""

    delimiter: str | None = None
    decimal: str | None = None


class Table(NamedTuple):
    """Each row's labels, as indices into `labels`, with its line and its value."""

    labels: tuple[str, ...]
    ids: NDArray[np.int64]
    lines: NDArray[np.int64]
    values: Numbers | None
    layout: Layout


def split_table(
    text: str,
    columns: Columns,
    dialect: Dialect,
    is_vertex: Callable[[str], bool] = lambda _: False,
) -> Split:
    delimiter = checked_delimiter(dialect.delimiter)
    if isinstance(text, Sheet):
        delimiter = text.delimiter or delimiter
    with refusing_input():
        return split(text, columns, delimiter, is_vertex)


def read_table(
    text: str,
    roles: list[Role],
    chosen: Mapping[str, str],
    dialect: Dialect,
    is_vertex: Callable[[str], bool] = lambda _: False,
) -> Table:
    """For a table that goes with a graph, `is_vertex` helps to tell a title from a bad row."""
    columns, decimal = Columns(roles, chosen), checked_decimal(dialect.decimal)
    layout = find_layout(split_table(text, columns, dialect, is_vertex), columns, is_vertex)
    if roles[0].last_resorts and roles[0].name not in chosen:
        layout = with_known_vertices(layout, roles[0], is_vertex)
    if len(set(layout.columns.values())) < len(layout.columns):
        raise InputError(f"one column cannot be two of {', '.join(layout.columns)}")
    label_columns = [layout.columns[role.name] for role in roles if not role.is_value]
    value_column = layout.columns.get(roles[-1].name) if roles[-1].is_value else None
    labels, ids, lines, values = _body(text, layout, label_columns, value_column, decimal)
    if len(lines) == 0:
        raise InputError("the table has no rows below its header")
    if isinstance(text, Sheet) and text.delimiter:
        text.refuse_dates(label_columns, lines.tolist())
    ambiguity.check_rows_above(layout, roles, lambda cell: cell in labels or is_vertex(cell))
    if "#" in text:
        ambiguity.check_comments(text, layout, labels)
    if len(roles) == 1 and not chosen:
        ambiguity.check_one_vertex_a_line(layout, is_vertex)
    if len(roles) == 1:
        ambiguity.check_no_mask(text, layout, roles[0])
    if roles[-1].is_value and value_column is None:
        ambiguity.warn_of_unused_values(layout, roles[-1])
    elif roles[-1].is_value and roles[-1].name not in chosen:
        ambiguity.warn_of_reversed_values(layout, roles[-1])
    checked = None if value_column is None else _numbers(values, lines, roles[-1], layout, decimal)
    return Table(labels, frozen(ids).reshape(-1, len(label_columns)), lines, checked, layout)


def read_more(text: str, table: Table, role: Role, choice: str, decimal: str | None) -> Numbers:
    """Another column of values in a table that was read, by its heading or its number from 1."""
    layout, columns = table.layout, Columns([role], {role.name: choice})
    if layout.headings:
        column = columns.by_heading(layout.headings, layout.first_line - 1)[role.name]
    else:
        column = columns.by_position([""] * layout.width, layout.first_line)[role.name]
    for name, taken in layout.columns.items():
        if taken == column:
            raise InputError(f"column {column + 1} cannot be both the {name} and the {role.name}")
    ends = [layout.columns[role.name] for role in (SOURCE, TARGET)]
    _, _, lines, values = _body(text, layout, ends, column, decimal)
    if len(odd := np.setxor1d(lines, table.lines)):
        raise InputError(f"line {odd[0]} has a cost or an {role.name}, but not both")
    return _numbers(values, lines, role, layout, decimal)


def _body(
    text: str, layout: Layout, labels: list[int], value: int | None, decimal: str | None
) -> tuple[tuple[str, ...], NDArray[np.int64], NDArray[np.int64], Any]:
    """The labels, their ids, the lines, and the values: an array if all are plain, or else text."""
    shape = (layout.delimiter, layout.first_line, layout.width, labels, value)
    with refusing_input():
        body = _core.read_table(text, shape, decimal == ",")
        # Where semicolons separate cells, a dot may well separate thousands.
        if layout.delimiter == ";" and decimal is None and _all_like_thousands(body[3]):
            return _core.read_table(text, shape, True)
    if isinstance(text, Sheet) and text.delimiter and value is not None and type(body[3]) is list:
        # A cell that is stored as a number has no decimal mark to be in doubt of.
        stored = zip(text.column(value, body[2].tolist()), body[3], strict=True)
        return *body[:3], [
            Stored(cell) if type(own) in (int, float) else cell for own, cell in stored
        ]
    return body


def _numbers(
    values: Any, lines: NDArray[np.int64], role: Role, layout: Layout, decimal: str | None
) -> Numbers:
    if isinstance(values, list):
        is_plain = layout.delimiter != ";" and not any("," in cell for cell in values)
        mark = decimal or ("." if is_plain else None)
        values = tokens.column(values, lines.tolist(), role.name, mark, signed=role.is_signed)
    return numbers(values, role.name, signed=role.is_signed)


def _all_like_thousands(values: NDArray[np.generic] | list[str]) -> bool:
    if isinstance(values, list) or values.dtype != np.float64:
        return False
    floats = values.astype(np.float64)
    return bool(floats.max() < 1000 and (np.round(floats, 3) == floats).all())
