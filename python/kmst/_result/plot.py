"""The answer drawn over the faded graph."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import import_extra, shown
from .._base.sparse import PerVertex
from .._base.text import printable
from .layout import layout
from .record import Record

_MOST_FADED = 60_000
MOST_NAMED = 60
ANSWER, FADED, PRIZE, MARK = "#0b5cad", "#b9bec5", "#f0a202", "#c2252d"
_LOSS, _COST, _LEAF = "#8e6bbf", "#9aa1aa", "#1b8a5a"


def plot(result: Record, ax: Any) -> Any:
    ax = axes(ax, (8, 7))
    graph, question = result._graph, result._question
    n, inside = graph.num_vertices, result.vertex_ids
    present = np.delete(graph.endpoints, graph._costs.infinite, axis=0)
    points = layout(n, present) if graph._positions is None else graph._positions
    size = marker_area(max(len(inside), n // 20))

    # Of very many edges the shortest are drawn: they show the graph's shape, and draw quickly.
    most = min(_MOST_FADED, 6 * n)
    if len(present) > most:
        lengths = np.hypot(*(points[present[:, 0]] - points[present[:, 1]]).T)
        present = present[np.argpartition(lengths, most)[:most]]
    lines(ax, points[present], color=FADED, linewidth=0.7 if n < 2000 else 0.3, alpha=0.7, zorder=1)
    marks(ax, points[:: n // _MOST_FADED + 1], s=marker_area(n) / 2, color=FADED, zorder=2)
    _values(ax, result, points)
    width = float(np.clip(size / 12, 0.6, 2.6))
    lines(
        ax,
        points[graph.endpoints[result.edge_ids]],
        color=ANSWER,
        linewidth=width,
        zorder=4,
        label=result._shape,
    )
    if len(inside) <= _MOST_FADED:
        marks(ax, points[inside], s=size, color=ANSWER, zorder=5)
    marked = set(question.vertex_indices()) - {question.root}
    name = "demand end" if question.demands else "terminal" if question.terminals else "required"
    marks(
        ax,
        points[sorted(marked)],
        s=max(size, 9) * 1.3,
        marker="s",
        color=MARK,
        zorder=6,
        label=name,
    )
    _roles(ax, result, points, size)

    for v in range(n) if n <= MOST_NAMED else inside if len(inside) <= MOST_NAMED // 2 else ():
        write_label(ax, graph.labels[v], points[v], "black" if v in inside else "gray")
    objective = (
        f"{result.objective:.6g}"
        if isinstance(result.objective, float)
        else shown(result.objective)
    )
    proof = "optimal" if result.status == "optimal" else f"proven gap {result.gap:.2%}"
    ax.set_title(
        f"{printable(question.solver)}: {len(inside)} vertices, objective {objective}, {proof}",
        parse_math=False,
    )
    return as_map(ax)


def axes(ax: Any, size: tuple[float, float]) -> Any:
    """`ax`, or those of a new figure."""
    if ax is not None:
        return ax
    return import_extra("matplotlib.pyplot", "plot").subplots(figsize=size, layout="constrained")[1]


def as_map(ax: Any, columns: int = 4) -> Any:
    """Equal scales, no frame, and the legend below."""
    # Matplotlib cannot move the limits of axes that share both with others.
    shared = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    is_shared = all(len(group.get_siblings(ax)) > 1 for group in shared)
    ax.set_aspect("equal", adjustable="box" if is_shared else "datalim")
    ax.set_axis_off()
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False)
    return ax


def write_label(ax: Any, label: Any, point: NDArray[np.float64], color: str) -> None:
    style = {"fontsize": 8, "color": color, "zorder": 8, "parse_math": False, "usetex": False}
    ax.annotate(printable(label)[:30], point, (5, 5), textcoords="offset points", **style)


def _values(ax: Any, result: Record, points: NDArray[np.float64]) -> None:
    """What vertices and edges are worth or cost, each in proportion to the most of its kind."""
    graph, question, extras = result._graph, result._question, result._question.extras
    worth = question.prizes or (question.weights if question.terminals is None else None)
    name = "score" if question.is_scored else "prize" if question.prizes else "weight"
    kinds = (
        (worth if question.demands is None else None, name, {"color": PRIZE, "zorder": 3}),
        (extras.negative_prizes, f"negative {name}", {"color": _LOSS, "zorder": 2.6}),
        (extras.vertex_costs, "vertex cost", {"color": _COST, "marker": "s", "zorder": 2.5}),
    )
    for column, label, style in kinds:
        # A cost that every vertex has alike would only hide the rest.
        if column and not (column is extras.vertex_costs and len(set(column.values)) == 1):
            rows, shares = _greatest(column)
            areas = marker_area(max(len(rows), graph.num_vertices // 20)) * (1 + 7 * shares)
            marks(ax, points[rows], s=areas, alpha=0.55, label=label, **style)
    if extras.edge_prizes and len(rows := _greatest(extras.edge_prizes)[0]):
        style = {"linewidth": 1 + marker_area(len(rows)) / 6, "alpha": 0.4, "zorder": 3}
        lines(ax, points[graph.endpoints[rows]], color=PRIZE, label="edge prize", **style)


def _greatest(column: PerVertex) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The rows that are not zero, as many as can be drawn, and each as a share of the greatest."""
    cap = 10**300 if column.values.dtype == object else np.inf
    values = np.minimum(column.finite(), cap).astype(float)
    rows = np.argsort(-values)[: min(np.count_nonzero(values), _MOST_FADED)]
    return rows, values[rows] / values.max(initial=1e-300)


def _roles(ax: Any, result: Record, points: NDArray[np.float64], size: float) -> None:
    question, extras = result._question, result._question.extras
    opened = list(result._roots or ()) if question.root is None else [question.root]
    closed = sorted(set(extras.roots or ()) - set(opened))
    star = min(260, 8 * marker_area(len(opened) + len(closed)))
    small = max(size, 9)
    for vertices, label, marker, area, color in (
        (list(extras.leaves or ()), "leaf", "^", small * 0.6, _LEAF),
        (extras.forbidden(), "forbidden", "X", small * 1.5, "black"),
        (closed, "root, not opened", "*", star, "gray"),
        (opened, "root", "*", star, MARK),
    ):
        marks(ax, points[vertices], s=area, marker=marker, color=color, zorder=7, label=label)


def marker_area(count: int) -> float:
    """The area of a marker, when so many share the picture."""
    return float(np.clip(4000 / max(count, 1), 1, 40))


def lines(ax: Any, segments: NDArray[np.float64], **style: Any) -> None:
    """One line with gaps, which draws far faster than a collection of segments."""
    gaps = np.full((len(segments), 1, 2), np.nan)
    ax.plot(
        *np.concatenate([segments, gaps], axis=1).reshape(-1, 2).T,
        solid_capstyle="round",
        rasterized=len(segments) > 20_000,
        **style,
    )


def marks(ax: Any, points: NDArray[np.float64], **style: Any) -> None:
    if len(points):
        ax.scatter(*points.T, linewidths=0, rasterized=len(points) > 5000, **style)
