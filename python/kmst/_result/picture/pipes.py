"""The lines of a plan: new or existing, and as wide as their loads ask."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.text import printable
from ..._maps.street_map import EdgeType
from ..hierarchy import hierarchy
from ..record import Record
from ..shapes import edge_paths
from ..totals import are_existing
from .canvas import ANSWER, lines
from .captions import short

_EXISTING, _IDLE = "#1b8a5a", "#a5d3bd"
# What is to be built lies on top.
_LEVELS = {_EXISTING: 3.8, ANSWER: 4}
# In points. A width grows as the square root of the load, as the bore of a pipe does.
_WIDEST = 6.0
_CLASSES = 12


def draw_pipes(ax: Any, result: Record, load: Any, thinnest: float) -> None:
    graph, rows, is_built = result._graph, result.edge_ids, are_existing(result)
    kinds = [(~is_built, ANSWER, "new" if is_built.any() else result._shape)]
    if graph._map and (existing := np.flatnonzero(graph._map.types == EdgeType.EXISTING)).size:
        idle = edge_paths(graph, np.setdiff1d(existing, rows)).segments()
        if len(idle):
            lines(ax, idle, color=_IDLE, linewidth=1.6, zorder=1.5, label="existing, not used")
        kinds = [(~is_built, ANSWER, "new"), (is_built, _EXISTING, "existing")]
    for is_meant, color, label in kinds:
        if is_meant.any() or label == result._shape:
            segments = edge_paths(graph, rows[is_meant]).segments()
            lines(ax, segments, color=color, linewidth=thinnest, zorder=_LEVELS[color], label=label)

    # Without a root or a plant, nothing flows from anywhere.
    if result._tour or not (result._tops or load is not None) or not len(rows):
        return
    if load is None and not result._has_columns:
        return
    trees = hierarchy(result, load)
    loads = np.array([float(min(max(own, 0), 1e300)) for own in trees.loads])[trees.children]
    if not (greatest := loads.max()) > loads.min():
        return

    def width(load: Any) -> Any:
        steps = np.rint(np.sqrt(load / greatest) * _CLASSES)
        return np.maximum(thinnest, steps * _WIDEST / _CLASSES)

    widths = width(loads)
    for own in np.unique(widths[widths > thinnest]):
        for is_meant, color, _ in kinds:
            segments = edge_paths(graph, rows[is_meant & (widths == own)]).segments()
            lines(ax, segments, color=color, linewidth=own, zorder=_LEVELS[color])
    counted = "sites" if graph._sites else "places"
    name = counted if trees.load_name in ("terminals", "vertices") else trees.load_name
    for sample in sorted({float(f"{greatest * share:.1g}") for share in (0.15, 0.8)}):
        label = f"{printable(name)}: {short(sample)}"
        ax.plot([], [], color="#5a6470", linewidth=width(sample), label=label)
