"""Reading problems from files. The format is told by the content."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from .._base.errors import InputError, shown, warnings_about
from .._graph import Graph
from . import doubts
from .counted import read_dimacs, read_kctlib, read_tuwien
from .detect import detect
from .instance import Instance
from .stp import read_stp
from .table import COST, EDGE_PRIZE, SOURCE, TARGET, Dialect, read_more, read_table
from .text import load, name_of
from .tsplib import read_tsplib

FORMATS = ("stp", "tuwien", "kctlib", "dimacs", "tsplib", "csv")


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    neighbors: int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    cost: str | int | None = None,
    edge_prize: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    undirected: bool = False,
) -> Instance:
    """Read a graph and its problem from a file.

    The keywords are needed only where a file is ambiguous, and then the error names the one.

    Parameters
    ----------
    path : str or path
        The file, gzipped or not, or "-" for standard input.
    format : {"csv", "stp", "tuwien", "kctlib", "dimacs", "tsplib"}, optional
        By default it is told from the content.
    neighbors : int, optional
        For a TSPLIB file, builds a sparse graph, as in `Graph.from_points`.
    source, target, cost : str or int, optional
        The columns of a table, by heading or by number from 1.
    edge_prize : str or int, optional
        A column of the table that gives each edge a prize.
    decimal : {".", ","}, optional
        The decimal mark of a table.
    delimiter : str, optional
        The character between the cells of a table.
    encoding : str, optional
        That of a file without a byte-order mark, such as "cp1251".
    undirected : bool
        Take each arc of a directed graph for an edge. Otherwise such a graph is refused.

    Returns
    -------
    Instance
        The graph, with the file's terminals, prizes, scores, vertex costs, root and demands.

    Examples
    --------
    >>> with open("links.csv", "w") as file:
    ...     print("from,to,cost", "mill,ford,4", "ford,inn,1", sep="\\n", file=file)
    >>> kmst.read("links.csv").solve(k=2).edges
    [('ford', 'inn')]
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format {shown(format)}; there are {', '.join(FORMATS)}")
    with reading(path):
        text = load(path, encoding)
        found = format or detect(text)
        if edge_prize is not None and found != "csv":
            raise InputError(f"edge prizes come from a table, and this file has the format {found}")
        if found == "tsplib":
            return read_tsplib(text, neighbors, undirected)
        if neighbors is not None:
            raise InputError(f"neighbors is for TSPLIB files, and this one has the format {found}")
        if found in ("stp", "dimacs"):
            return (read_stp if found == "stp" else read_dimacs)(text, undirected)
        if found in ("tuwien", "kctlib"):
            return (read_tuwien if found == "tuwien" else read_kctlib)(text)
        named = {"source": source, "target": target, "cost": cost}
        chosen = {role: str(column) for role, column in named.items() if column is not None}
        table = read_table(text, [SOURCE, TARGET, COST], chosen, Dialect(delimiter, decimal))
        if not undirected:
            doubts.check_no_directions(text, table.layout)
        if not chosen:
            doubts.check_is_edge_list(table.layout)
        if format is None:
            doubts.check_no_counts(table.layout, table.labels, table.ids)
        graph = Graph._of(table.ids, table.values, table.labels)
        if edge_prize is None:
            return Instance(graph)
        prizes = read_more(text, table, EDGE_PRIZE, str(edge_prize), decimal)
        return Instance(graph, edge_prizes=prizes.values)


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[None]:
    """Puts the file's name before any complaint or warning about its content."""
    name = name_of(path)
    try:
        with warnings_about(name):
            yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
