"""TSPLIB files of symmetric problems, with distances rounded as the format defines."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from .. import _core, _points
from .._errors import InputError, shown
from .._graph import Graph
from .._instance import Instance
from .._numbers import frozen, numbers, whole_number
from .._trees import k_mst
from .edges import EdgeList, Line, expect, lines_of
from .tokens import count, number

_METRICS = ("EUC_2D", "CEIL_2D", "ATT", "GEO", "EXPLICIT")
# The format fixes these two constants, and published lengths depend on them.
_PI, _EARTH_RADIUS = 3.141592, 6378.388
_KEYWORD = re.compile(r"([A-Z][A-Z_0-9]*)\s*:?\s*(.*)", re.IGNORECASE)


def read_tsplib(text: str, neighbors: int | None) -> Instance:
    header: dict[str, str] = {}
    sections: dict[str, list[Line]] = {}
    current: list[Line] | None = None
    for line, words in lines_of(text):
        keyword = _KEYWORD.fullmatch(" ".join(words)) if words[0][0].isalpha() else None
        if keyword is None and current is not None:
            current.append((line, words))
        elif keyword is None:
            raise InputError(f"line {line}: {shown(' '.join(words))} lies outside any section")
        elif keyword[1].upper().endswith("_SECTION"):
            current = sections.setdefault(keyword[1].upper(), [])
        else:
            header[keyword[1].upper()], current = keyword[2].upper(), None
    if "EOF" not in header and not text.endswith("\n"):
        raise InputError("the file has neither EOF nor a last line end: it seems cut short")
    kind, metric = header.get("TYPE", "TSP"), header.get("EDGE_WEIGHT_TYPE")
    if not kind.startswith("TSP") or "FIXED_EDGES_SECTION" in sections:
        raise InputError(
            f"the TYPE is {shown(kind)}; kmst reads symmetric TSP files without fixed edges"
        )
    if metric not in _METRICS:
        raise InputError(
            f"the EDGE_WEIGHT_TYPE is {shown(metric)}; kmst reads {', '.join(_METRICS)}"
        )
    n = count(header.get("DIMENSION", ""), "the DIMENSION", _core.MAX_VERTICES)
    labels = range(1, n + 1)
    if metric == "EXPLICIT":
        shown_at = sections.get("DISPLAY_DATA_SECTION")
        ends, costs = _matrix(
            sections.get("EDGE_WEIGHT_SECTION", []), n, header.get("EDGE_WEIGHT_FORMAT", "")
        )
        graph = Graph._of(
            ends,
            numbers(costs, "costs"),
            labels,
            frozen(_coordinates(shown_at, n)) if shown_at else None,
        )
        return Instance(graph if neighbors is None else _thinned(graph, neighbors))
    points = _coordinates(sections.get("NODE_COORD_SECTION", []), n)
    ends, lengths = (
        _geographic(points, neighbors) if metric == "GEO" else _planar(points, neighbors, metric)
    )
    positions = _points.flat(points[:, ::-1] if metric == "GEO" else points)
    return Instance(Graph._of(ends, numbers(lengths.astype(np.int64), "costs"), labels, positions))


def _coordinates(lines: list[Line], n: int) -> NDArray[np.float64]:
    if len(lines) != n:
        raise InputError(f"the file declares {n} points but has {len(lines)}")
    points, numbering = np.full((n, 2), np.nan), EdgeList()
    numbering.num_vertices = n
    for line, words in lines:
        expect(words, line, "number x y")
        index = numbering.vertex(words[0], line) - 1
        point = [number(word, f"line {line}: a coordinate", signed=True) for word in words[1:]]
        if not np.isnan(points[index, 0]):
            raise InputError(f"line {line} gives point {index + 1} a second time")
        if max(map(abs, point)) > 1e15:
            raise InputError(f"line {line}: coordinates end at 1e15")
        points[index] = point
    return points


def _planar(
    points: NDArray[np.float64], neighbors: int | None, metric: str
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    ends = _points.edges(points, neighbors)
    squares = sum((axis[ends[:, 0]] - axis[ends[:, 1]]) ** 2 for axis in points.T)
    lengths = np.sqrt(squares / 10 if metric == "ATT" else squares)
    return ends, np.floor(lengths + 0.5) if metric == "EUC_2D" else np.ceil(lengths)


def _geographic(
    points: NDArray[np.float64], neighbors: int | None
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Coordinates are latitude and longitude, each as degrees.minutes."""
    degrees = np.trunc(points)
    latitude, longitude = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    on_sphere = (
        np.cos(latitude) * np.cos(longitude),
        np.cos(latitude) * np.sin(longitude),
        np.sin(latitude),
    )
    ends = _points.edges(np.column_stack(on_sphere), neighbors)
    u, v = ends.T
    across = np.cos(longitude[u] - longitude[v])
    cosine = (1 + across) * np.cos(latitude[u] - latitude[v]) - (1 - across) * np.cos(
        latitude[u] + latitude[v]
    )
    return ends, np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


def _matrix(lines: list[Line], n: int, form: str) -> tuple[NDArray[np.int64], list[int | float]]:
    shape = re.fullmatch(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", form)
    if shape is None:
        raise InputError(f"the EDGE_WEIGHT_FORMAT is {shown(form)}, which is no matrix format")
    expected = n * n if shape[1] is None else n * (n + 1) // 2 if shape[2] else n * (n - 1) // 2
    if (found := sum(len(words) for _, words in lines)) != expected:
        raise InputError(
            f"a {form} for {n} points has {expected} entries, but the file has {found}"
        )
    entries = [number(word, f"line {line}: a distance") for line, words in lines for word in words]
    matrix = np.zeros((n, n), dtype=object)
    if shape[1] is None:
        matrix.ravel()[:] = entries
        if len(unequal := np.argwhere(matrix != matrix.T)):
            raise InputError(
                "the distances between points {} and {} differ by direction".format(*unequal[0] + 1)
            )
    else:
        # An upper triangle by columns is a lower one by rows.
        is_upper, offset = (shape[1] == "UPPER") == (shape[3] == "ROW"), 0 if shape[2] else 1
        cells = np.triu_indices(n, offset) if is_upper else np.tril_indices(n, -offset)[::-1]
        matrix[cells] = entries
    ends = np.column_stack(np.triu_indices(n, 1)).astype(np.int64)
    return frozen(ends), matrix[ends[:, 0], ends[:, 1]].tolist()


def _thinned(graph: Graph, neighbors: int) -> Graph:
    """Each vertex's cheapest edges in a complete graph, and a spanning tree."""
    n, rank = graph.num_vertices, np.argsort(np.argsort(graph.costs, kind="stable"))
    rows = np.full((n, n), graph.num_edges)
    rows[tuple(graph.endpoints.T)] = rows[tuple(graph.endpoints.T[::-1])] = rank
    cheapest = np.sort(rows, axis=1)[:, : min(whole_number(neighbors, "neighbors"), n - 1)]
    keep = np.isin(rank, cheapest)
    keep[k_mst(graph, n, method="fast").edge_ids] = True
    return Graph._of(
        frozen(graph.endpoints[keep]),
        numbers(graph.costs[keep], "costs"),
        graph.labels,
        graph._positions,
    )
