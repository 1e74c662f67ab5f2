"""An answer as the bytes of a file."""

from __future__ import annotations

import io
import itertools
import json
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .._base.errors import import_extra
from .._base.stored import to_json
from .._base.text import storable
from .._curve import Curve
from .._result import Result
from .._result.picture import figure_size
from .._result.tables import vertex_values

# A spreadsheet that is set to another separator splits a label there, whatever its quotes.
_FORMULA_START = re.compile(r'(^|[;\t\n])((?:[^\S\t\n]|")*[-+=@])')
_DEGREES = 4326


def as_json(result: Result) -> bytes:
    return json.dumps(result.to_dict()).encode() + b"\n"


def _cell(label: Any) -> str:
    """An apostrophe keeps a spreadsheet from taking a label for a formula, and quotes keep a
    reader from taking it for a comment or splitting it."""
    text = storable(label)
    if not re.fullmatch(r"-[0-9.]+", text):
        text = _FORMULA_START.sub(r"\1'\2", text)
    return '"' + text.replace('"', '""') + '"' if re.search(r'^#|[,;"\t\n]', text) else text


def _rows(result: Result) -> list[tuple[int, int, Any]]:
    """The ends and cost of each edge; for a tour, of each step."""
    ends, costs = result._graph.endpoints[result.edge_ids], result._graph.costs[result.edge_ids]
    rows = [(u, v, to_json(c)) for (u, v), c in zip(ends.tolist(), costs.tolist(), strict=True)]
    if result._tour is None:
        return rows
    cost = {frozenset((u, v)): c for u, v, c in rows}
    return [(u, v, cost[frozenset((u, v))]) for u, v in itertools.pairwise(result._tour)]


def _csv(result: Result) -> bytes:
    labels = result._graph.labels
    rows = [(_cell(labels[u]), _cell(labels[v]), cost) for u, v, cost in _rows(result)]
    ends = result._graph.endpoints[result.edge_ids]
    alone = np.setdiff1d(result._roots or (), ends).astype(int) if rows else result.vertex_ids
    lone = [(_cell(labels[v]), _cell(labels[v]), 0) for v in alone.tolist()]
    table = [("source", "target", "cost"), *rows, *lone]
    return "".join(f"{u},{v},{cost}\n" for u, v, cost in table).encode()


def _graphml(result: Result) -> bytes:
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    values = {str(name): own.tolist() for name, own in vertex_values(result).items()}
    keys = [("cost", "edge", "long" if result._graph.costs.dtype.kind == "i" else "double")]
    if result._roots:
        keys.append(("root", "node", "boolean"))
    keys += [(name, "node", "double") for name in values]
    for name, owner, kind in keys:
        attributes = {"id": name, "for": owner, "attr.name": name, "attr.type": kind}
        ElementTree.SubElement(root, "key", attributes)
    graph = ElementTree.SubElement(root, "graph", edgedefault="undirected")
    names = {v: storable(result._graph.labels[v]) for v in result.vertex_ids.tolist()}
    opened = set(result._roots or ())
    for row, (v, name) in enumerate(names.items()):
        node = ElementTree.SubElement(graph, "node", id=name)
        for key, column in values.items():
            ElementTree.SubElement(node, "data", key=key).text = str(to_json(column[row]))
        if v in opened:
            ElementTree.SubElement(node, "data", key="root").text = "true"
    for u, v, cost in _rows(result):
        edge = ElementTree.SubElement(graph, "edge", source=names[u], target=names[v])
        ElementTree.SubElement(edge, "data", key="cost").text = str(cost)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def geojson_code(crs: Any) -> int | None:
    """The EPSG code under which GeoJSON can hold a map: its own, or else that of degrees."""
    pyproj = import_extra("pyproj", "geo")
    try:
        pyproj.Transformer.from_crs(crs, _DEGREES)
    except pyproj.exceptions.ProjError:
        return None
    return (crs.to_epsg() or _DEGREES) if crs.geodetic_crs else None


def _map(result: Result, driver: str) -> bytes:
    plan = result.to_geopandas()
    # A column has one type, so beside "junction 4" a site's number is text.
    for column in ("source", "target"):
        if plan[column].dtype.kind != "i":
            plan[column] = [storable(label) for label in plan[column].tolist()]
    options = {}
    if driver == "GeoJSON":
        plan = plan.to_crs(geojson_code(plan.crs)) if plan.crs else plan
        # GDAL would write a label such as "[12]" as an array.
        options["AUTODETECT_JSON_STRINGS"] = "NO"
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        plan.to_file(
            content,
            driver=driver,
            layer="plan",
            engine="pyogrio",
            geometry_type="LineString",
            **options,
        )
    return content.getvalue()


def as_image(result: Result | Curve, format: str) -> bytes:
    size = figure_size(result) if isinstance(result, Result) else (9, 5.5)
    figure = import_extra("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    result.plot(figure.add_subplot())
    image = io.BytesIO()
    figure.savefig(image, format=format, dpi=130)
    return image.getvalue()


WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".csv": _csv,
    ".json": as_json,
    ".graphml": _graphml,
    ".geojson": partial(_map, driver="GeoJSON"),
    ".gpkg": partial(_map, driver="GPKG"),
}
MAP_SUFFIXES = (".geojson", ".gpkg")
