"""SIF, Cytoscape's format: a vertex, a kind of interaction, and the vertices that it is with."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from .._base.errors import InputError, listed, shown
from .._base.numbers import frozen
from .._graph import Graph
from .columns import is_cost_heading, plain_heading
from .edges import Line
from .instance import Instance
from .tokens import looks_numeric

# As Cytoscape's manual, Pathway Commons and signalling databases name them.
_KNOWN_KIND = re.compile(
    r"p[pdrm]|rc|cr|gl|mp|ppi|(interacts|reacts|in.complex).with|controls-[a-z-]+|catalysis-precedes"
    r"|activat(es|ion)|inhibit(s|ion)|bind(s|ing)"
)
_KIND_HEADINGS = ("interaction", "interactiontype", "relation", "relationship", "type", "edgetype")
_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+([eE][-+]?\d+)?")


def looks_like_sif(head: str) -> bool:
    """A vertex of a table may be called "pp" too, but then a cost follows."""
    rows = [cells for _, cells in _rows(head.rpartition("\n")[0] or head) if len(cells) > 1]
    rows = rows[1:] if rows and _is_header(rows[0]) else rows
    kinds = [cells[1] for cells in rows]
    if not rows or min(map(len, rows)) < 3 or any(map(is_cost_heading, rows[0])):
        return False
    if len(kinds) > 1 and set(kinds) <= {"pp", "pd"}:
        return True
    is_known = 2 * sum(bool(_KNOWN_KIND.fullmatch(kind)) for kind in kinds) >= len(kinds)
    return is_known and not any(looks_numeric(cell) for cells in rows for cell in cells[2:])


def _rows(text: str) -> Iterator[Line]:
    """Tabs separate the cells of a file that has any between them, and otherwise spaces."""
    separator = "\t" if re.search(r"\S *\t[ \t]*\S", text) else None
    for line, content in enumerate(text.split("\n"), 1):
        if (content := content.strip()) and content != "#" and not content.startswith("# "):
            yield line, [_unquoted(cell.strip()) for cell in content.split(separator)]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 2 and plain_heading(cells[1]) in _KIND_HEADINGS


def read_sif(text: str) -> Instance:
    rows = list(_rows(text))
    # "A interaction B" is an edge, if others are of that kind too.
    if rows and _is_header(rows[0][1]) and all(c[1:2] != rows[0][1][1:2] for _, c in rows[1:]):
        # Pathway Commons has more columns, which are not vertices.
        rows = [(line, cells[: 3 if rows[0][1][3:] else None]) for line, cells in rows[1:]]
    if not rows:
        raise InputError("the file is empty")
    _refuse_costs([row for row in rows if len(row[1]) > 1])
    index: dict[str, int] = {}
    ends: list[int] = []
    for line, cells in rows:
        source, targets = cells[0], [cell for cell in cells[2:] if cell]
        if (len(cells) > 1 and not targets) or "" in cells[:3]:
            raise InputError(
                f"line {line} is {listed(cells)}, but SIF has a vertex, a kind of interaction and "
                "other vertices; for a plain list of edges, pass --format csv"
            )
        if len(cells) == 1 and re.search(r"[\s,;]\S+[\s,;]", source):
            raise InputError(
                f"line {line} is {shown(source)}, which would be one vertex; separate the cells of "
                "all lines by tabs, or of all by spaces"
            )
        first = index.setdefault(source, len(index))
        for target in targets:
            ends += first, index.setdefault(target, len(index))
    pairs = frozen(np.array(ends, dtype=np.int64)).reshape(-1, 2)
    return Instance(Graph._of(pairs, None, tuple(index)))


def _refuse_costs(rows: list[Line]) -> None:
    """A number after each edge would pass for another vertex."""
    numeric = [[looks_numeric(cell) for cell in cells[2:]] for _, cells in rows[:100]]
    is_column = all(flags == [False, True] for flags in numeric)
    for line, cells in rows:
        if len(cells) > 2 and (is_column or _DECIMAL.fullmatch(cells[-1])):
            flags = " --target-column 3 --cost-column 4" if len(cells) == 4 else ""
            raise InputError(
                f"line {line} ends in {shown(cells[-1])}, which looks like a cost, but SIF has "
                f"none; to read a table of edges, pass --format csv{flags}"
            )
