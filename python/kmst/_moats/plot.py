"""The moats of a growth, as nested rings."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, import_extra
from .._base.numbers import Exact, Number, in_kind
from .._graph import Graph
from .._result.picture.canvas import ANSWER, FADED, MARK, as_map, axes, lines, marks
from .._result.picture.labels import write_labels
from .layout import layout, spaced

# Each vertex has a ring for each set around it, and a layout by costs needs all distances.
_MOST_VERTICES = 500
_MOST_NAMED = 60
_GROWING = ("#9ecae9", "#c3e3b4", "#fbd9a0", "#d9c6ec", "#f6bcb5", "#a9e0da")
_NEUTRAL = ("#d4d7db", "#e4e6e9")


class Scene(NamedTuple):
    parents: list[int | None]
    duals: list[Exact]
    neutral: list[bool]
    edge_ids: list[int]
    times: list[Exact]
    kernels: list[list[int]]


def plot(graph: Graph, scene: Scene, roots: tuple[int, ...], time: Number | None, ax: Any) -> Any:
    n = graph.num_vertices
    if n > _MOST_VERTICES:
        raise InputError(f"moats are drawn on up to {_MOST_VERTICES} vertices, and here are {n:,}")
    ax = axes(ax, (8, 7))
    rows = np.delete(np.arange(graph.num_edges), graph._costs.infinite)
    ends, costs = graph.endpoints[rows], [Fraction(cost) for cost in graph.costs[rows].tolist()]
    dearest = max(costs, default=0) or Fraction(1)
    lengths = np.array([float(cost / dearest) for cost in costs])
    points = _by_costs(n, ends, lengths) if graph._positions is None else graph._positions
    drawn = np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T)
    is_long = lengths > 0
    scale = np.median(drawn[is_long] / lengths[is_long]) if is_long.any() else 1.0
    _rings(ax, scene, points, time, Fraction(float(scale)) / dearest)

    lines(ax, points[ends], color=FADED, linewidth=0.6, zorder=2)
    merges = zip(scene.edge_ids, scene.times, strict=True)
    tight = graph.endpoints[[edge for edge, when in merges if time is None or when <= time]]
    if len(tight):
        lines(ax, points[tight], color="black", linewidth=1.2, zorder=3, label="tight edge")
    kept = np.isin(tight, [v for kernel in scene.kernels for v in kernel]).all(axis=1)
    if kept.any():
        lines(ax, points[tight[kept]], color=ANSWER, linewidth=3, zorder=4, label="kernel")
    marks(ax, points, s=18 if n <= _MOST_NAMED else 5, color="black", zorder=5)
    marks(ax, points[list(roots)], s=200, marker="*", color=MARK, zorder=6, label="root")
    ax.set_title(
        "At the end" if time is None else f"At time {in_kind(Fraction(time), 'float'):.4g}"
    )
    ax.autoscale_view()
    as_map(ax, columns=2)
    named = range(n) if n <= _MOST_NAMED else ()
    write_labels(ax, [(graph.labels[v], points[v], "black") for v in named], points[tight])
    return ax


def _rings(
    ax: Any, scene: Scene, points: NDArray[np.float64], time: Number | None, scale: Fraction
) -> None:
    """A set's moat is the union of discs around its vertices. The larger sets lie underneath."""
    patches = import_extra("matplotlib.patches", "plot")
    collection = import_extra("matplotlib.collections", "plot").PatchCollection
    n, discs, colors = len(points), [], []
    members = [[v] for v in range(n)] + [[] for _ in scene.times]
    radii, births = np.zeros(n), [0] * n + scene.times
    for number, (parent, dual, born) in enumerate(
        zip(scene.parents, scene.duals, births, strict=True)
    ):
        is_over = time is None or time >= born + dual
        width = dual if is_over else max(Fraction(time or 0) - born, Fraction(0))
        if width:
            radii[members[number]] += float(width * scale)
            palette = _NEUTRAL if is_over and scene.neutral[number] else _GROWING
            discs += [patches.Circle(points[v], radii[v]) for v in members[number]]
            colors += [palette[number % len(palette)]] * len(members[number])
        if parent is not None:
            members[parent] += members[number]
    ax.add_collection(collection(discs[::-1], facecolors=colors[::-1], linewidths=0, zorder=1))
    for color, label in ((_GROWING[0], "moat"), (_NEUTRAL[0], "moat of a neutral set")):
        ax.fill([], [], color=color, label=label)


def _by_costs(n: int, ends: NDArray[np.int64], lengths: NDArray[np.float64]) -> NDArray[np.float64]:
    """Edges are about as long as they cost, so that moats meet where they should."""
    points = layout(n, ends)
    if n < 3 or not lengths.any():
        return points
    apart = np.full((n, n), np.inf)
    # Free edges would put their ends on top of each other.
    np.minimum.at(apart, tuple(ends.T), np.maximum(lengths / lengths.mean(), 0.1))
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, 0)
    for via in range(n):
        apart = np.minimum(apart, apart[:, [via]] + apart[via])
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1
    return spaced(points, apart)
