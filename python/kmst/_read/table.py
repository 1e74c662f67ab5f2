"""Tables of edges, vertices and demands, as spreadsheets save them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import InputError, listed
from .._numbers import Numbers, frozen, numbers
from . import tokens
from .columns import Columns, Role
from .layout import Layout, find_layout
from .text import MAX_LINE_LENGTH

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


class Table(NamedTuple):
    """Each row's labels, as indices into `labels`, with its line and its value."""

    labels: tuple[str, ...]
    ids: NDArray[np.int64]
    lines: NDArray[np.int64]
    values: Numbers | None


def read_table(
    text: str,
    roles: list[Role],
    chosen: Mapping[str, str],
    decimal: str | None,
    is_vertex: Callable[[str], bool] = lambda _: False,
) -> Table:
    """For a table that goes with a graph, `is_vertex` helps to tell a title from a bad row."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    try:
        layout = find_layout(text, Columns(roles, chosen))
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
    _check_passed_over(
        layout, label_columns, value_column, lambda cell: cell in labels or is_vertex(cell)
    )
    if "#" in text:
        _check_comments(text, layout, labels)
    if len(roles) == 1 and not chosen and layout.width > 1:
        line, cells = _core.first_rows(text[:MAX_LINE_LENGTH], layout.delimiter, 1)[0]
        if line == layout.first_line and any(map(is_vertex, cells[1:])):
            raise InputError(
                f"line {line} has several vertices; give one a line, "
                "or choose a column with --vertex-column"
            )
    name = roles[-1].name
    if isinstance(values, list):
        is_plain = layout.delimiter != ";" and not any("," in cell for cell in values)
        values = tokens.column(values, lines.tolist(), name, decimal or ("." if is_plain else None))
    checked = None if value_column is None else numbers(values, name)
    return Table(labels, frozen(ids).reshape(-1, len(label_columns)), lines, checked)


def _check_passed_over(
    layout: Layout,
    label_columns: list[int],
    value_column: int | None,
    is_vertex: Callable[[str], bool],
) -> None:
    """Refuse a supposed title or header that may be a row of data with a fault."""
    for line, cells in layout.doubtful:
        ends = [cells[column] for column in label_columns if column < len(cells)]
        if len(ends) < len(label_columns) or not all(ends) or ends[0].startswith("#"):
            continue
        is_full = value_column is not None and len(cells) == layout.width
        value = cells[value_column or 0] if is_full else "a heading"
        has_bad_value = not value[:1].isalpha() and (bool(value) or len(ends) > 1)
        if any(map(is_vertex, ends)) or has_bad_value or (is_full and all(map(str.isdigit, ends))):
            raise InputError(f"line {line} is neither a header nor a whole row: {listed(cells)}")


def _check_comments(text: str, layout: Layout, labels: tuple[str, ...]) -> None:
    """A row that begins with "#a" names a vertex, unless "a" is one too: then it is unclear."""
    known = set(labels)
    for match in re.finditer(rf"(?m)^#([^\n\t{layout.delimiter}]+)", text):
        if match[0].strip() in known and match[1].strip() in known:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"line {line} could be a comment or a row; put a space after the #, "
                "or the label in quotes"
            )


def _all_like_thousands(values: NDArray[np.generic] | list[str]) -> bool:
    if isinstance(values, list) or values.dtype != np.float64:
        return False
    floats = values.astype(np.float64)
    return bool(floats.max() < 1000 and (np.round(floats, 3) == floats).all())
