"""The rasters and the files of places that flags name, beside a raster or parcels."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from .._base.errors import InputError, import_extra, listed, shown
from .._base.numbers import Number, numbers
from .._graph import Graph
from .._graph.marked import labels_by_row, marked_labels
from .._maps.geotiff import is_tiff, read_geotiff
from .._maps.grid import Grid
from .._maps.raster import Raster
from .._read.columns import Role, plain_heading
from .._read.detect import detect_binary
from .._read.layer import Layer
from .._read.map_files import MARKS, map_content, read_layer
from .._read.site_table import has_coordinates, read_site_table
from .._read.table import Dialect
from .._read.text import as_text, with_short_lines
from .._read.workbook import read_sheet


def raster(graph: Graph, path: str, data: bytes) -> Raster | None:
    """None unless both the file and the graph are rasters."""
    return read_geotiff(path, data) if isinstance(graph._land, Grid) and is_tiff(data) else None


def places(path: str, data: bytes, encoding: str | None, dialect: Dialect) -> Layer | None:
    """The rows of a map file, or of a table with longitudes and latitudes. None for any other."""
    if is_tiff(data):
        return None
    if found := map_content(data, encoding):
        return read_layer(path, found[1], found[0], MARKS, None, encoding)
    is_workbook = detect_binary(data) == "excel"
    try:
        text = read_sheet(data, None, ()) if is_workbook else as_text(data, encoding)
        if not has_coordinates(text := with_short_lines(text), dialect):
            return None
    except InputError:
        return None  # The reader of tables will say what is wrong.
    return read_site_table(text, dialect)


def marked(graph: Graph, where: Raster | Layer, *, may_miss: bool) -> list[Hashable]:
    return marked_labels(
        graph, where.frame if isinstance(where, Layer) else where, may_miss=may_miss
    )


def column_for(layer: Layer, role: Role, chosen: str | None) -> str | None:
    """The column that the caller has chosen, or else the first with a usual heading."""
    headings = [own for own in (*layer.frame.columns, *layer.partial) if own != "geometry"]
    if chosen is None:
        plain = {plain_heading(str(own)): own for own in reversed(headings)}
        return next((plain[usual] for usual in role.headings if usual in plain), None)
    if chosen not in headings:
        known = listed(headings, 50) or "none"
        raise InputError(f"no column is {shown(chosen)}; the columns are: {known}")
    return chosen


def point_values(
    graph: Graph, layer: Layer, column: str, role: Role, *, may_miss: bool
) -> list[tuple[Hashable, Number]]:
    """For each point, the cell or parcel that it lies in, and its value."""
    frame: Any = layer.frame_with(column)
    if (import_extra("shapely", "geo").get_type_id(frame.geometry.array) > 0).any():
        raise InputError(
            f"only points can give their {shown(column)} to cells or parcels; for lines and "
            "areas, give a raster or a table of vertices"
        )
    values = numbers(
        frame[column].to_numpy(),
        column,
        lambda row: f"the {shown(column)} of row {frame.index[row]}",
        signed=role.is_signed,
    ).values.tolist()
    labels = labels_by_row(graph, frame, may_miss=may_miss)
    return [(label, values[row]) for row, label in labels.items()]
