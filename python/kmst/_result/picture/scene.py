"""What a picture of an answer shows, and where."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import import_extra
from ..._base.sparse import PerVertex
from ..._maps.grid import Grid
from ..._maps.street_map import EdgeType
from ..record import Record
from ..shapes import edge_paths, positions, vertex_shapes
from .tree_layout import tree_layout

# Of a dense graph, so many of the shortest edges of each vertex are drawn. They show its shape.
_EDGES_PER_VERTEX = 3
# So small a graph is shown whole, with positions or without.
_SMALL_WITH_POSITIONS, _SMALL_WITHOUT = 60, 12
# Of the vertices that an answer passes by, so many of the most tempting are shown.
_MOST_PASSED_BY = 5
# The window is wider than the answer by this share on each side.
_MARGIN = 0.08
# An answer that spans this share of a raster or of parcels is shown with all of them.
_WIDE_ANSWER = 0.4
# Around a tiny answer it still holds about so many vertices.
_FEWEST_IN_WINDOW = 30


class Scene(NamedTuple):
    # For each vertex of the graph. NaN, if it is not in the picture.
    points: NDArray[np.float64]
    # The segments of the answer's edges, and of others, each of shape (count, 2, 2).
    answer: NDArray[np.float64]
    faded: NDArray[np.float64]
    # The lower left and the upper right corner.
    window: NDArray[np.float64]

    def shown(self, vertices: NDArray[np.intp] | list[int]) -> NDArray[np.intp]:
        """Those of the vertices that lie in the window or near it."""
        given = np.asarray(vertices, dtype=np.intp)
        return given[_is_near(self.points[given], self.window)]


def scene_of(result: Record) -> Scene:
    positions = result._graph._positions
    return _laid_out(result) if positions is None else _in_place(result, positions)


def worth_of(result: Record) -> PerVertex | None:
    """The prizes, scores or weights of vertices."""
    question = result._question
    if question.demands is not None:
        return None
    return question.prizes or (question.weights if question.terminals is None else None)


def _present(result: Record) -> NDArray[np.int64]:
    return np.delete(np.arange(result._graph.num_edges), result._graph._costs.infinite)


def _window(points: NDArray[np.float64], share: float = _MARGIN) -> NDArray[np.float64]:
    if not len(points):
        return np.array([[-1.0, -1.0], [1.0, 1.0]])
    low, high = points.min(axis=0), points.max(axis=0)
    margin = share * np.maximum(high - low, (high - low).max() / 3 or 1)
    return np.array([low - margin, high + margin])


def _is_near(points: NDArray[np.float64], window: NDArray[np.float64]) -> NDArray[np.bool_]:
    low, high = surroundings(window)
    return np.asarray(((low <= points) & (points <= high)).all(axis=-1))


def surroundings(window: NDArray[np.float64]) -> NDArray[np.float64]:
    """The axes need not have the window's shape, so they may show this much more than it."""
    reach = 1.5 * (window[1] - window[0]).max()
    return np.asarray(window.mean(axis=0) + np.array([[-reach], [reach]]))


def _in_place(result: Record, points: NDArray[np.float64]) -> Scene:
    graph, inside = result._graph, result.vertex_ids
    answer = edge_paths(graph, result.edge_ids).segments()
    held = np.concatenate([points[inside], answer.reshape(-1, 2)])
    if not len(held) or (len(points) <= _SMALL_WITH_POSITIONS and not graph._map):
        held = np.concatenate([held, points])
    elif len(inside) < _FEWEST_IN_WINDOW:
        distances = np.abs(points - points[inside].mean(axis=0)).max(axis=1)
        count = min(_FEWEST_IN_WINDOW, len(points) // 4)
        held = np.concatenate([held, points[np.argpartition(distances, count)[:count]]])
    if graph._land:
        return Scene(points, answer, np.zeros((0, 2, 2)), _land_window(result, held))
    window, rows = _window(held), _present(result)
    if graph._map:
        # Links and bridges that are not built would only hide the streets.
        rows = rows[np.isin(graph._map.types[rows], (EdgeType.LINE, EdgeType.EXISTING))]
    ends = points[graph.endpoints[rows]]
    # An edge may pass through the window from far outside it.
    is_near = _is_near(window.mean(axis=0).clip(ends.min(axis=1), ends.max(axis=1)), window)
    rows, ends = rows[is_near], ends[is_near]
    if len(rows) > _EDGES_PER_VERTEX * _is_near(points, window).sum():
        rows = rows[_are_shortest(graph.endpoints[rows], np.hypot(*(ends[:, 0] - ends[:, 1]).T))]
    return Scene(points, answer, edge_paths(graph, rows).segments(), window)


def _land_window(result: Record, held: NDArray[np.float64]) -> NDArray[np.float64]:
    """All the land, if the answer spans much of it. It has room for whole cells or parcels."""
    graph = result._graph
    points = positions(graph)
    is_wide = (np.ptp(held, axis=0) >= _WIDE_ANSWER * np.ptp(points, axis=0)).any()
    held = points if is_wide else held
    rim = (
        np.unique([points.argmin(axis=0), points.argmax(axis=0)]) if is_wide else result.vertex_ids
    )
    if isinstance(graph._land, Grid):
        corners = graph._land.corners(rim)
    else:
        corners = import_extra("shapely", "geo").bounds(vertex_shapes(graph, rim))
    return _window(
        np.concatenate([held, corners.reshape(-1, 2)]), _MARGIN / 4 if is_wide else _MARGIN
    )


def _are_shortest(ends: NDArray[np.int64], lengths: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For each edge, whether it is among the shortest of one of its ends, or ties with those."""
    is_kept = np.zeros(len(ends), dtype=bool)
    for _ in range(_EDGES_PER_VERTEX):
        rest = np.where(is_kept, np.inf, lengths)
        least = np.full(ends.max(initial=0) + 1, np.inf)
        for side in ends.T:
            np.minimum.at(least, side, rest)
        is_kept |= (rest == least[ends[:, 0]]) | (rest == least[ends[:, 1]])
    return is_kept


def _laid_out(result: Record) -> Scene:
    """The answer itself, with a few neighbours. In a tiny graph, with all."""
    graph, rows = result._graph, _present(result)
    points = np.full((graph.num_vertices, 2), np.nan)
    answer, ends = graph.endpoints[result.edge_ids], graph.endpoints[rows]
    if result._tour:
        stops = list(dict.fromkeys(result._tour))
        angles = np.linspace(0, 2 * np.pi, len(stops), endpoint=False)
        points[stops] = np.column_stack([np.sin(angles), np.cos(angles)])
        return Scene(points, points[answer], np.zeros((0, 2, 2)), _window(points[stops]))
    if graph.num_vertices <= _SMALL_WITHOUT:
        shown, faded = np.arange(graph.num_vertices), ends
        twigs = _completion(graph.num_vertices, answer, ends)
    else:
        faded = twigs = _passed_by(result, ends, graph.costs[rows])
        shown = np.union1d(result.vertex_ids, twigs)
    points[shown] = tree_layout(len(shown), np.searchsorted(shown, np.concatenate([answer, twigs])))
    return Scene(points, points[answer], points[faded], _window(points[shown]))


def _completion(n: int, forest: NDArray[np.int64], ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """Edges that extend a forest of a tiny graph until it spans each component."""
    trees, added = np.arange(n), []
    for row, (u, v) in enumerate(np.concatenate([forest, ends]), -len(forest)):
        if trees[u] != trees[v]:
            trees[trees == trees[v]] = trees[u]
            if row >= 0:
                added.append(row)
    return ends[added]


def _passed_by(result: Record, ends: NDArray[np.int64], costs: NDArray[Any]) -> NDArray[np.int64]:
    """The cheapest edge to each of the neighbours that are worth most, or are roots."""
    is_inside = np.zeros(result._graph.num_vertices, dtype=bool)
    is_inside[result.vertex_ids] = True
    rows = np.flatnonzero(is_inside[ends[:, 0]] != is_inside[ends[:, 1]])
    rows = rows[np.argsort(costs[rows], kind="stable")]
    outer, first = np.unique(ends[rows][~is_inside[ends[rows]]], return_index=True)
    worth = worth_of(result)
    values = np.zeros(len(outer)) if worth is None else worth.finite()[outer]
    is_root = np.isin(outer, result._question.constraints.roots or ())
    wanted = np.flatnonzero(is_root | (values > 0))
    best = sorted(wanted, key=lambda i: (is_root[i], values[i]), reverse=True)
    return ends[rows[first[best[:_MOST_PASSED_BY]]]]
