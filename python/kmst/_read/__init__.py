"""Reading problems from files. The format is told by the content."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from .._errors import InputError, shown
from .._graph import Graph
from .._instance import Instance
from .counted import read_dimacs, read_kctlib, read_tuwien
from .edges import lines_of
from .stp import read_stp
from .table import COST, SOURCE, TARGET, read_table
from .text import load, name_of
from .tsplib import read_tsplib

_READERS = {"stp": read_stp, "tuwien": read_tuwien, "kctlib": read_kctlib, "dimacs": read_dimacs}
FORMATS = (*_READERS, "tsplib", "csv")


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    neighbors: int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    cost: str | int | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read a graph and its problem from a file, gzipped or not, or from standard input for "-".

    For a TSPLIB file, `neighbors` builds a sparse graph, as in `Graph.from_points`.
    For an edge table, `source`, `target` and `cost` choose columns by heading or by number from
    1, and `decimal` gives the decimal mark. They are needed only where a file is ambiguous.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format {shown(format)}; there are {', '.join(FORMATS)}")
    with reading(path):
        text = load(path)
        format = format or _detect(text)
        if format == "tsplib":
            return read_tsplib(text, neighbors)
        if neighbors is not None:
            raise InputError(f"neighbors is for TSPLIB files, and this one has the format {format}")
        if format != "csv":
            return _READERS[format](text)
        named = {"source": source, "target": target, "cost": cost}
        chosen = {role: str(column) for role, column in named.items() if column is not None}
        table = read_table(text, [SOURCE, TARGET, COST], chosen, decimal)
        return Instance(Graph._of(table.ids, table.values, table.labels))


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[None]:
    """Puts the file's name before any complaint about its content."""
    name = name_of(path)
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _detect(text: str) -> str:
    head = text[: 1 << 16]
    if head.startswith("%%MatrixMarket"):
        raise InputError(
            "this is a Matrix Market file; load it with scipy.io.mmread and Graph.from_scipy"
        )
    if re.search(r"(?im)^[ \t]*(33D32945\b|section[ \t]+(graph|comments?)[ \t]*$)", head):
        return "stp"
    if re.search(r"(?im)^[ \t]*p[ \t]+sp[ \t]+\d+[ \t]+\d", head):
        return "dimacs"
    if re.search(r"(?im)^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:", head):
        return "tsplib"
    rows = [words for _, words in itertools.islice(lines_of(head), 3)]
    sizes = [len(words) if all(map(str.isdigit, words[:2])) else 0 for words in rows]
    for counts in ([1, 1], [2]):
        edge = sizes[len(counts) :][:1]
        if sizes[: len(counts)] == counts and edge != [0] and edge != [2] and edge != [1]:
            return "tuwien" if edge == [4] else "kctlib"
    return "csv"
