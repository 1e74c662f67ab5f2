"""The direction of a tour, and the order of its stops."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..record import Record
from ..shapes import edge_paths
from ..walk import step_positions
from .canvas import ANSWER, MARK, marks
from .scene import Scene

# So many arrows are spread evenly along the walk.
_ARROWS = 36
# With more stops than this, only every second, third and so on gets its number.
_MOST_NUMBERED = 60


def draw_route(ax: Any, result: Record, scene: Scene) -> None:
    _draw_arrows(ax, _course(result, scene))
    stops = result._stops or ()
    for place in range(0, len(stops), math.ceil(len(stops) / _MOST_NUMBERED) or 1):
        ax.annotate(
            str(place + 1),
            scene.points[stops[place]],
            ha="center",
            va="center",
            color="white",
            fontsize=7 if len(stops) < 100 else 6,
            bbox={"boxstyle": "circle,pad=0.2", "facecolor": ANSWER, "edgecolor": "white"},
            zorder=6.5,
        )
    if (end := result._question.end) is not None:
        marks(ax, scene.points[[end]], s=190, marker="s", color=MARK, label="end", zorder=6.2)


def _course(result: Record, scene: Scene) -> NDArray[np.float64]:
    """The segments of the walk in its order, each from its start to its end."""
    graph, walk = result._graph, np.array(result._tour)
    if graph._positions is None:
        return np.stack([scene.points[walk[:-1]], scene.points[walk[1:]]], axis=1)
    rows = result.edge_ids[step_positions(result)]
    return edge_paths(graph, rows).reversed_where(graph.endpoints[rows, 0] != walk[:-1]).segments()


def _draw_arrows(ax: Any, segments: NDArray[np.float64]) -> None:
    vectors = segments[:, 1] - segments[:, 0]
    lengths = np.hypot(*vectors.T)
    if not lengths.any():
        return
    reached = np.cumsum(lengths)
    spots = (np.arange(_ARROWS) + 0.5) * reached[-1] / _ARROWS
    for at in np.unique(np.searchsorted(reached, spots)):
        # Where a street is walked both ways, the two arrows lie apart.
        tip = segments[at, 0] + 0.62 * vectors[at]
        style = {
            "arrowstyle": "-|>",
            "color": ANSWER,
            "mutation_scale": 15,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        ax.annotate("", tip, tip - 0.01 * vectors[at], arrowprops=style, zorder=5.5)
