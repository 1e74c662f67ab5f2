"""The rasters and the files of geometries that flags name, beside a raster or parcels."""

from __future__ import annotations

from collections.abc import Hashable

from .._graph import Graph
from .._graph.marked import marked_labels
from .._maps.geotiff import is_tiff, read_geotiff
from .._maps.grid import Grid
from .._maps.raster import Raster
from .._read.map_files import MARKS, map_content, read_layer


def raster(graph: Graph, path: str, data: bytes) -> Raster | None:
    """None unless both the file and the graph are rasters."""
    return read_geotiff(path, data) if isinstance(graph._land, Grid) and is_tiff(data) else None


def marked(
    graph: Graph, path: str, data: bytes, encoding: str | None, *, may_miss: bool
) -> list[Hashable] | None:
    """The vertices that a mask or geometries mark. None for any other file."""
    if mask := raster(graph, path, data):
        return marked_labels(graph, mask)
    if found := map_content(data, encoding):
        layer = read_layer(path, found[1], found[0], MARKS, None, encoding)
        return marked_labels(graph, layer.frame, may_miss=may_miss)
    return None
