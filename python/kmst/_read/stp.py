"""STP files: SteinLib, the 11th DIMACS challenge, PACE 2018, and Steiner forests."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._errors import InputError, shown
from .._instance import Instance
from .._numbers import frozen
from .edges import EdgeList, Line, expect, lines_of
from .tokens import count, number

_UNSUPPORTED = {"maximumdegrees": "degree limits", "nodeweights": "node weights"}


def read_stp(text: str) -> Instance:
    edges = EdgeList()
    kept: dict[str, list[Line]] = {"terminals": [], "coordinates": []}
    section, opened = None, 0
    for line, words in lines_of(text):
        key = words[0].lower()
        if section == "graph" and key == "e":
            expect(words, line, "E u v cost")
            edges.add(words[1], words[2], words[3], line)
        elif key == "section" and section not in ("graph", "terminals"):
            section, opened = "".join(words[1:]).lower(), line
            if section in _UNSUPPORTED:
                raise InputError(
                    f"line {line}: kmst does not solve problems with {_UNSUPPORTED[section]}"
                )
        elif key == "end":
            section = None
        elif key.startswith("#"):
            continue
        elif section == "graph":
            _graph_line(edges, words, line)
        elif section in kept:
            kept[section].append((line, words))
        elif section is None and (key in ("e", "t", "tp") or "section".startswith(key)):
            raise InputError(f"line {line}: {shown(' '.join(words))} lies outside any section")
    edges.check_counts()
    if section is not None:
        raise InputError(f"the section of line {opened} has no END: the file seems cut short")
    graph = edges.graph(positions=_positions(kept["coordinates"], edges))
    return Instance(graph, *_terminals(kept["terminals"], edges))


def _graph_line(edges: EdgeList, words: list[str], line: int) -> None:
    key = words[0].lower()
    if key in ("a", "arcs"):
        raise InputError(f"line {line}: the graph is directed, and kmst solves undirected problems")
    if key not in ("nodes", "edges"):
        raise InputError(f"line {line}: {shown(words[0])} does not belong in the section Graph")
    expect(words, line, f"{words[0]} count")
    (edges.declare_vertices if key == "nodes" else edges.declare_edges)(words[1], line)


def _terminals(
    lines: list[Line], edges: EdgeList
) -> tuple[
    list[Hashable] | None,
    dict[Hashable, int | float] | None,
    int | None,
    list[tuple[Hashable, Hashable]] | None,
]:
    forms = {
        "terminals": "Terminals count",
        "t": "T v",
        "tp": "TP v prize",
        "rootp": "RootP v",
        "root": "Root v",
    }
    terminals: list[Hashable] = []
    declared, root, priced = None, None, []
    for line, words in lines:
        key = words[0].lower()
        if key not in forms:
            raise InputError(
                f"line {line}: {shown(words[0])} does not belong in the section Terminals"
            )
        expect(words, line, forms[key])
        if key == "terminals":
            declared = count(words[1], f"line {line}: the number of terminals", 2**62)
        elif key == "t":
            terminals.append(edges.vertex(words[1], line))
        elif key == "tp":
            priced.append((line, words[1], words[2]))
        elif root is None:
            root = edges.vertex(words[1], line)
        else:
            raise InputError(f"line {line} names a second root")
    # Forests spell a pair just like a prize. Only the count tells: it has both ends of each pair.
    if priced and declared == 2 * len(priced) and root is None and not terminals:
        return None, None, None, [(edges.vertex(u, at), edges.vertex(v, at)) for at, u, v in priced]
    listed = len(terminals) + len(priced)
    if lines and declared not in (listed, listed + (root is not None)):
        stated = "no number of" if declared is None else declared
        raise InputError(
            f"line {lines[0][0]}: the section declares {stated} terminals but has {listed}"
        )
    prizes: dict[Hashable, int | float] = {}
    for line, label, prize in priced:
        if edges.vertex(label, line) in prizes:
            raise InputError(f"line {line} gives vertex {label} a second prize")
        prizes[int(label)] = number(prize, f"line {line}: the prize")
    return terminals or None, prizes or None, root, None


def _positions(lines: list[Line], edges: EdgeList) -> object:
    """Coordinates serve plots alone, so they are used if they are whole, and otherwise ignored."""
    if len(lines) != edges.num_vertices:
        return None
    points = np.full((len(lines), 2), np.nan)
    try:
        for line, words in lines:
            points[edges.vertex(words[1], line) - 1] = float(words[2]), float(words[3])
    except (IndexError, ValueError):
        return None
    return frozen(points) if np.isfinite(points).all() else None
