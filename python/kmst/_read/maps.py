"""From the layers of a map to its graph."""

from __future__ import annotations

from typing import Any

from .._graph import Graph
from .layer import Layer


def map_graph(
    lines: Layer, sites: Layer | None, cost: str | None, tolerance: float | None
) -> Graph:
    options: dict[str, Any] = {} if tolerance is None else {"tolerance": tolerance}
    places = None if sites is None else sites.frame
    graph = Graph.from_geopandas(lines.frame_with(cost), sites=places, cost=cost, **options)
    if sites is not None and graph._map:
        graph._map.columns.update(sites.partial)
    return graph
