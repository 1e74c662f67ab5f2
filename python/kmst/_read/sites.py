"""The files of a map's sites."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from .._base.errors import InputError, listed, shown, warn
from .._base.files import FileName, distinct_files, load_bytes, reading
from .._maps import frames
from .detect import detect, detect_binary
from .layer import Layer, concatenated
from .map_files import MAP_FORMATS, SITES, read_layer
from .text import as_text, composed


def read_sites(
    paths: Sequence[FileName], name: str | None, label: str | None, encoding: str | None
) -> Layer:
    """The sites of all files, from the layer with this `name`. Rows count on across the files."""
    layers: list[Layer] = []
    first_row = 0
    for path in distinct_files(paths):
        with reading(path):
            whole = _read_site_file(path, name, encoding)
            if len(paths) > 1 and whole.frame.empty:
                warn("there are no sites in the file")
                continue
            sites = whole.select(frames.are_sites(whole.frame.geometry))
            index = sites.frame.index + first_row
            frame = sites.frame.set_axis(index if label is None else _names(sites, label))
            if layers:
                frame = _beside_others(frame, layers)
            layers.append(sites._replace(frame=frame))
            first_row += len(whole.frame)
    return concatenated(layers or [whole])


def _read_site_file(path: FileName, name: str | None, encoding: str | None) -> Layer:
    data = load_bytes(path)
    binary = detect_binary(data)
    text = "" if binary else as_text(data, encoding)
    found = binary or detect(text, "")
    if found not in MAP_FORMATS:
        raise InputError(
            "the sites must be a GeoJSON, GeoPackage or Shapefile; a list of vertices goes to "
            "--terminals"
        )
    return read_layer(path, data if binary else text, found, SITES, name, encoding)


def _beside_others(sites: Any, earlier: list[Layer]) -> Any:
    """The sites of a further file, in the reference system of the first."""
    for other in earlier:
        if twice := sites.index.intersection(other.frame.index).tolist():
            raise InputError(f"an earlier file has sites of the same names: {listed(twice)}")
    crs = earlier[0].frame.crs
    return sites.set_geometry(frames.converted(sites.geometry, crs, "sites"), crs=crs)


def _names(layer: Layer, column: str) -> list[str]:
    """Text, as the labels in tables are."""
    sites = layer.frame_with(column)
    headings = [heading for heading in sites.columns if heading != sites.geometry.name]
    if column not in headings:
        raise InputError(
            f"no column is {shown(column)}; the columns are: {listed(headings, 50) or 'none'}"
        )
    if (is_missing := sites[column].isna().to_numpy()).any():
        raise InputError(
            f"row {sites.index[is_missing][0]} has nothing in the column {shown(column)}"
        )
    names = [
        composed(str(int(name) if isinstance(name, float) and name.is_integer() else name).strip())
        for name in sites[column].tolist()
    ]
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{count} sites have {shown(name)} in the column {shown(column)}")
    return names
