"""Tables of edges, vertices and demands, as spreadsheets save them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError
from .._base.numbers import Numbers, frozen, numbers
from . import doubts, tokens
from .columns import Columns, Role
from .layout import Layout, find_layout
from .separator import checked_delimiter, split

SOURCE = Role(
    "source",
    ("source", "from", "src", "u", "node1", "vertex1", "start", "origin", "tail", "fromnode"),
)
TARGET = Role(
    "target",
    ("target", "to", "dst", "v", "node2", "vertex2", "end", "destination", "head", "tonode"),
)
COST = Role("cost", ("cost", "weight", "length", "distance", "costs", "dist"), is_value=True)
VERTEX = Role(
    "vertex",
    ("vertex", "node", "name", "label", "id", "terminal", "terminals", "vertices", "nodes"),
)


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


def read_table(
    text: str,
    roles: list[Role],
    chosen: Mapping[str, str],
    dialect: Dialect,
    is_vertex: Callable[[str], bool] = lambda _: False,
) -> Table:
    """For a table that goes with a graph, `is_vertex` helps to tell a title from a bad row."""
    delimiter, decimal = checked_delimiter(dialect.delimiter), dialect.decimal
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    columns = Columns(roles, chosen)
    try:
        layout = find_layout(split(text, columns, delimiter, is_vertex), columns)
        if len(set(layout.columns.values())) < len(layout.columns):
            raise InputError(f"one column cannot be two of {', '.join(layout.columns)}")
        label_columns = [layout.columns[role.name] for role in roles if not role.is_value]
        value_column = layout.columns.get(roles[-1].name) if roles[-1].is_value else None
        shape = (layout.delimiter, layout.first_line, layout.width, label_columns, value_column)
        labels, ids, lines, values = _core.read_table(text, shape, decimal == ",")
        # Where semicolons separate cells, a dot may well separate thousands.
        if layout.delimiter == ";" and decimal is None and _all_like_thousands(values):
            values = _core.read_table(text, shape, True)[3]
    except _core.Refusal as refusal:
        raise InputError(refusal.args[1]) from None
    if len(lines) == 0:
        raise InputError("the table has no rows below its header")
    doubts.check_rows_above(layout, roles, lambda cell: cell in labels or is_vertex(cell))
    if "#" in text:
        doubts.check_comments(text, layout, labels)
    if len(roles) == 1 and not chosen:
        doubts.check_one_vertex_a_line(layout, is_vertex)
    if len(roles) == 1:
        doubts.check_no_mask(text, layout)
    if roles[-1].is_value and value_column is None:
        doubts.warn_of_unused_values(layout, roles[-1])
    name = roles[-1].name
    if isinstance(values, list):
        is_plain = layout.delimiter != ";" and not any("," in cell for cell in values)
        values = tokens.column(values, lines.tolist(), name, decimal or ("." if is_plain else None))
    checked = None if value_column is None else numbers(values, name)
    return Table(labels, frozen(ids).reshape(-1, len(label_columns)), lines, checked, layout)


def _all_like_thousands(values: NDArray[np.generic] | list[str]) -> bool:
    if isinstance(values, list) or values.dtype != np.float64:
        return False
    floats = values.astype(np.float64)
    return bool(floats.max() < 1000 and (np.round(floats, 3) == floats).all())
