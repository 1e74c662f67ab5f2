"""From a map file, and the files that go with it, to a problem."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError, import_extra
from .._base.files import FileName, distinct_files, load_bytes, reading
from .._graph import Graph
from .._maps import frames
from .._maps.geotiff import read_geotiff
from .instance import Instance
from .layer import Layer, concatenated
from .map_files import EXISTING, LINES, MAP_FORMATS, PARCELS, map_content, read_layer
from .sites import joined_sites, names_in, read_site_file, read_table_of_sites
from .table import Dialect

Files = FileName | list[FileName] | tuple[FileName, ...] | None


class MapOptions(NamedTuple):
    """The keywords of `read` for maps. None is what was not given."""

    layer: str | None
    label: str | None
    tolerance: float | None
    parcels: bool | None
    sites: Files
    sites_layer: str | None
    existing: Files
    existing_layer: str | None
    link_cost: Any
    links: int | None
    bridge: float | None
    direct: int | None

    def given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def for_streets(self) -> dict[str, Any]:
        """Those that were given, and that only lines and sites take."""
        return self.given(*self._fields[self._fields.index("sites") :])


class MapFile(NamedTuple):
    path: FileName
    format: str
    # The text of a GeoJSON file, or the bytes of any other.
    content: str | bytes
    encoding: str | None
    dialect: Dialect


def read_raster(path: FileName, data: bytes, are_parcels: bool) -> Instance:
    """The values of parcels are their costs, unless some are negative."""
    raster = read_geotiff(path, data)
    if not are_parcels:
        return Instance(Graph.from_raster(raster))
    costs = np.ma.masked_array(raster.values, ~raster.has_data)
    vars(costs)["name"] = raster.name  # Pictures find it there, as on a pandas Series.
    return Instance(Graph.from_parcels(raster), vertex_costs=costs if costs.min() >= 0 else None)


def read_map(file: MapFile, cost: str | None, options: MapOptions) -> Instance:
    """A table, or a file without lines, holds sites if something else can join them."""
    with reading(file.path):
        if file.format in MAP_FORMATS:
            wanted = PARCELS if options.parcels else LINES
            main = read_layer(
                file.path, file.content, file.format, wanted, options.layer, file.encoding
            )
        else:
            assert isinstance(file.content, bytes)
            main = read_table_of_sites(file.content, file.encoding, file.dialect)
        dimensions = _dimensions(main)
        if options.parcels or (
            1 not in dimensions and 2 in dimensions and not options.for_streets()
        ):
            return Instance(_parcel_graph(main, cost, options))
    are_sites = 1 not in dimensions and bool(options.direct or options.existing)
    site_files = [(file.path, main)] if are_sites else []
    for path in _paths(options.sites, file.path if options.sites_layer and not are_sites else None):
        with reading(path):
            site_files.append(
                (path, read_site_file(path, options.sites_layer, file.encoding, file.dialect))
            )
    sites = joined_sites(site_files, options.label) if site_files else None
    existing = _existing(file, options)
    with reading(file.path):
        if options.label is not None and sites is None:
            raise InputError("label names a column of the sites, and there are none")
        return Instance(_street_graph(None if are_sites else main, existing, sites, cost, options))


def _dimensions(layer: Layer) -> set[int]:
    """0 if it has points, 1 if lines, and 2 if polygons."""
    parts = frames.parts_of(np.asarray(layer.frame.geometry.array))[0]
    return set(np.unique(import_extra("shapely", "geo").get_dimensions(parts)).tolist())


def _paths(given: Files, otherwise: FileName | None) -> list[FileName]:
    paths = list(given) if isinstance(given, list | tuple) else [] if given is None else [given]
    return distinct_files(paths) or ([] if otherwise is None else [otherwise])


def _existing(file: MapFile, options: MapOptions) -> Layer | None:
    layers: list[Layer] = []
    for path in _paths(options.existing, file.path if options.existing_layer else None):
        with reading(path):
            if (found := map_content(load_bytes(path), file.encoding)) is None:
                raise InputError("the existing lines must be a GeoJSON, GeoPackage or Shapefile")
            layer = read_layer(
                path, found[1], found[0], EXISTING, options.existing_layer, file.encoding
            )
            if layers:
                crs = layers[0].frame.crs
                shapes = frames.converted(layer.frame.geometry, crs, EXISTING.name)
                layer = layer._replace(frame=layer.frame.set_geometry(shapes, crs=crs))
            layers.append(layer)
    return concatenated(layers) if layers else None


def _street_graph(
    lines: Layer | None,
    existing: Layer | None,
    sites: Layer | None,
    cost: str | None,
    options: MapOptions,
) -> Graph:
    price_column = options.link_cost if isinstance(options.link_cost, str) else None
    graph = Graph.from_geopandas(
        lines and lines.frame_with(cost),
        sites=sites and sites.frame_with(price_column, is_zero_allowed=False),
        existing=existing and existing.frame,
        cost=cost,
        **options.given("tolerance", "link_cost", "links", "bridge", "direct"),
    )
    assert graph._map
    own = graph._map.line_columns, graph._map.existing_columns, graph._map.columns
    for layer, columns in zip((lines, existing, sites), own, strict=True):
        columns.update(layer.partial if layer else {})
    return graph


def _parcel_graph(layer: Layer, cost: str | None, options: MapOptions) -> Graph:
    if foreign := options.for_streets():
        raise InputError(f"{next(iter(foreign))} is for a map of lines, and not for parcels")
    if cost is not None:
        raise InputError(
            "the polygons are parcels, whose borders cost nothing; name the column of their prices "
            "with --vertex-cost-column (vertex_costs= of solve, in Python)"
        )
    frame = (
        layer.frame
        if options.label is None
        else layer.frame.set_axis(names_in(layer, options.label))
    )
    graph = Graph.from_parcels(frame, **options.given("tolerance"))
    assert graph._vertex_columns is not None
    is_kept = frame.index.isin(list(graph.labels))
    graph._vertex_columns.update(layer.select(is_kept).partial)
    return graph
