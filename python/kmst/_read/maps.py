"""Files of lines and sites.

GDAL takes some names for addresses, and knows formats that refer to other places. So it only ever
gets a copy, under a name of ours, of what was seen to be a GeoPackage or a Shapefile.
"""

from __future__ import annotations

import os
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from .._base.errors import InputError, import_extra, listed, shown
from .detect import detect, detect_binary
from .geojson import read_geojson
from .text import as_text, composed, load_bytes, name_of, reading

MAP_FORMATS = ("geojson", "gpkg", "shp")
_SHAPEFILE_PARTS = (".shx", ".prj", ".dbf", ".cpg")
# Where a .dbf file states its number of rows, and the bytes of its header and of a row.
_DBF_SIZES = ((4, 8), (8, 10), (10, 12))


class Content(NamedTuple):
    """What a layer is read for."""

    name: str
    # It matches the types of geometry that suit it.
    types: str
    flag: str


LINES = Content("lines", "Line|Curve(?!Polygon)", "--layer (layer= in Python)")
SITES = Content("sites", "Point|Polygon|Surface", "--sites-layer (sites_layer= in Python)")


def read_sites(
    path: str | os.PathLike[str], layer: str | None, label: str | None, encoding: str | None
) -> Any:
    with reading(path):
        data = load_bytes(path)
        binary = detect_binary(data)
        text = "" if binary else as_text(data, encoding)
        found = binary or detect(text, "")
        if found not in MAP_FORMATS:
            raise InputError(
                "the sites must be a GeoJSON, GeoPackage or Shapefile; a list of vertices goes to "
                "--terminals"
            )
        sites = read_layer(path, data if binary else text, found, SITES, layer, encoding)
        return sites if label is None else sites.set_axis(_names(sites, label))


def read_layer(
    path: str | os.PathLike[str],
    data: str | bytes,
    format: str,
    content: Content,
    layer: str | None,
    encoding: str | None,
) -> Any:
    """A GeoDataFrame, from the text of a GeoJSON file or the bytes of another."""
    if layer is not None and format != "gpkg":
        raise InputError(f"{content.flag} is for a GeoPackage; this file has the format {format}")
    if isinstance(data, str):
        return read_geojson(data)
    geopandas, pyogrio = import_extra("geopandas", "geo"), import_extra("pyogrio", "geo")
    # While a program has a GeoPackage open, its latest changes are in a second file.
    parts = _beside(path, (".gpkg-wal",)) if format == "gpkg" else _shapefile_parts(path, data)
    try:
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / f"map.{format}"
            for suffix, part in (parts | {copy.suffix: data}).items():
                copy.with_suffix(suffix).write_bytes(part)
            chosen = _choose(pyogrio.list_layers(copy).tolist(), layer, content)
            options = {"encoding": encoding} if format == "shp" and ".cpg" not in parts else {}
            frame = geopandas.read_file(copy, layer=chosen, engine="pyogrio", **options)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot be copied to a temporary folder: {error.strerror}") from None
    except (RuntimeError, ValueError, import_extra("shapely", "geo").errors.ShapelyError) as error:
        cause = str(error).replace(str(copy), name_of(path)).partition(";")[0]
        raise InputError(f"the file is damaged or cut short: {cause}") from None
    if frame.crs is None or re.match("(?i)undefined", frame.crs.name):
        raise InputError(
            f"the {content.name} have no reference system (CRS), so their metres are unknown; "
            "assign one in a GIS, and save the file again"
        )
    return frame


def _beside(path: str | os.PathLike[str], suffixes: tuple[str, ...]) -> dict[str, bytes]:
    """The files that differ from this one in their suffix alone."""
    stem, found = os.path.splitext(name_of(path))[0], {}
    for suffix in suffixes if path != "-" else ():
        for name in (stem + suffix, stem + suffix.upper()):
            if suffix not in found and os.path.isfile(name):
                with reading(name):
                    found[suffix] = load_bytes(name)
    return found


def _shapefile_parts(path: str | os.PathLike[str], data: bytes) -> dict[str, bytes]:
    parts = _beside(path, _SHAPEFILE_PARTS)
    for suffix, what in ((".shx", "index"), (".prj", "reference system (CRS)")):
        if suffix not in parts:
            raise InputError(f"the Shapefile's {what} is missing: no {suffix} file lies beside it")
    # GDAL would take the missing records for empty ones. The header counts words of two bytes.
    for suffix, part in ((".shp", data), (".shx", parts[".shx"])):
        if len(part) < max(2 * int.from_bytes(part[24:28], "big"), 100):
            raise InputError(f"the {suffix} file is cut short")
    if (table := parts.get(".dbf")) is not None:
        rows, head, row = (int.from_bytes(table[a:b], "little") for a, b in _DBF_SIZES)
        if len(table) < head + rows * row or rows != (len(parts[".shx"]) - 100) // 8:
            raise InputError("the .dbf file is cut short, or belongs to another Shapefile")
    return parts


def _choose(layers: list[list[Any]], wanted: str | None, content: Content) -> str:
    """The layer that is named, or else the only one that can hold the content."""
    types = {name: kind for name, kind in layers if kind}
    known = ", ".join(f"{shown(name)} ({kind})" for name, kind in list(types.items())[:20])
    if wanted is not None:
        if wanted not in types:
            raise InputError(f"there is no layer {shown(wanted)}; there are {known or 'none'}")
        return wanted
    suited = [
        name
        for name, kind in types.items()
        if re.search(f"{content.types}|Unknown|Collection", kind) or len(types) == 1
    ]
    if len(suited) != 1:
        raise InputError(
            f"{'several layers' if suited else 'no layer'} could be the {content.name}; "
            f"choose with {content.flag} among: {known or 'none'}"
        )
    return str(suited[0])


def _names(sites: Any, column: str) -> list[str]:
    """Text, as the labels in tables are."""
    headings = [heading for heading in sites.columns if heading != sites.geometry.name]
    if column not in headings:
        raise InputError(
            f"no column is {shown(column)}; the columns are: {listed(headings, 50) or 'none'}"
        )
    if (is_missing := sites[column].isna().to_numpy()).any():
        raise InputError(f"row {is_missing.argmax()} has nothing in the column {shown(column)}")
    names = [
        composed(str(int(name) if isinstance(name, float) and name.is_integer() else name).strip())
        for name in sites[column].tolist()
    ]
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{count} sites have {shown(name)} in the column {shown(column)}")
    return names
