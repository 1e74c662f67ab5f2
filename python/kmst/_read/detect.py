"""The format of a file, told by its content. One that we lack is named, not read as a table."""

from __future__ import annotations

import itertools
import re

from .._base.errors import InputError
from .edges import lines_of
from .sif import looks_like_sif

_AS_TABLE = "save its edges as a table of source, target and cost"
_AS_MAP = "save a map as GeoPackage, GeoJSON or Shapefile"
_UNPACK = "unpack it first; gzip alone is read as it is"


def _by_networkx(reader: str) -> str:
    return f"in Python, pass a solver the graph from networkx.{reader}"


_GRAPHML = r"(?s)\s*(<\?[^>]*>\s*|<!--(?:(?!-->).)*-->\s*)*<(!DOCTYPE\s+|\w+:)?graphml\b"
_GEOJSON_TYPE = r'"type"\s*:\s*"(Feature(Collection)?|(Multi)?(Point|LineString|Polygon))"'

# How a file begins, what it is, and the way to go on.
_BINARY = (
    ((b"PK\x03\x04",), "a zip archive", "unpack it first, or save a spreadsheet as .xlsx"),
    ((b"SQLite format 3\0",), "an SQLite database but no GeoPackage", _AS_MAP),
    ((b"fgb\x03",), "a FlatGeobuf file", _AS_MAP),
    ((b"PAR1\x15", b"ARROW1\0"), "a Parquet or Arrow file", "load it for Graph.from_pandas"),
    ((b"\x93NUMPY", b"\x89HDF", b"MATLAB 5.0"), "a NumPy, HDF5 or MATLAB file", _AS_TABLE),
    ((b"\x80\x04\x95", b"\x80\x05\x95"), "a pickle", _AS_TABLE),
    ((b"%PDF-",), "a PDF document", _AS_TABLE),
    ((b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"BZh91AY"), "a packed file", _UNPACK),
)
# The same for text, below any comments.
_FOREIGN = (
    (r"(<[?!][^>]*>\s*)*<(kml|gpx|osm|ogr|gml:|wfs:)", "a map in XML", _AS_MAP),
    (r"(<[?!][^>]*>\s*)*<gexf\b", "a GEXF file", _by_networkx("read_gexf")),
    (r"<(\?xml|!doctype|html|table)\b", "an XML or HTML file", _AS_TABLE),
    (r'\{\s*"[^"\n]*"\s*:|\[\s*([\[{]|$)', "a JSON file but no GeoJSON", _AS_TABLE),
    (r"((creator|version)\b.*\s+){0,2}graph\s*\[", "a GML file", _by_networkx("read_gml")),
    (r"(strict\s+)?(di)?graph\b[^{\n,;]*\s*\{", "a Graphviz DOT file", _AS_TABLE),
    (r"(\*network\b.*\s+)?\*vertices\s+\d", "a Pajek file", _by_networkx("read_pajek")),
    (r"leda\.graph\b", "a LEDA file", _by_networkx("read_leda")),
    (r"dl[\s,]+n[rc]?\s*=", "a UCINET DL file", _AS_TABLE),
    (r"nodedef>", "a GDF file", _AS_TABLE),
    (r"\(tlp\b", "a Tulip file", _AS_TABLE),
    (r"<number of (zones|nodes)>", "a TNTP file", _AS_TABLE),
    (r">>(di)?(graph|sparse)6<<", "a graph6 file", _AS_TABLE),
)


def detect_binary(data: bytes) -> str | None:
    """The format, if it is one that we read and is not text."""
    # The four bytes at 68 name the application of an SQLite database.
    if data.startswith(b"SQLite format 3\0") and data[68:72] in (b"GPKG", b"GP10", b"GP11"):
        return "gpkg"
    if data.startswith(b"\0\0\x27\x0a"):
        return "shp"
    is_book = data.startswith(b"PK\x03\x04") and b"xl/workbook." in data
    return "excel" if is_book or data.startswith(b"\xd0\xcf\x11\xe0") else None


def refuse_binary(data: bytes) -> None:
    if found := detect_binary(data):
        raise InputError(f"text is wanted here, but this file has the format {found}")
    for marks, name, advice in _BINARY:
        if data.startswith(marks):
            raise _lacking(name, advice)


def is_geojson(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"', text) and re.search(_GEOJSON_TYPE, text))


def detect(text: str, name: str) -> str:
    """SIF has no mark of its own, so there the file's `name` counts too."""
    head = text[: 1 << 16]
    if re.match(_GRAPHML, head):
        return "graphml"
    if is_geojson(text):
        return "geojson"
    if head.lower().startswith("%%matrixmarket"):
        raise _lacking("a Matrix Market file", "in Python, pass a solver scipy.io.mmread(path)")
    if re.search(r"(?im)^[ \t]*(33D32945\b|section[ \t]+(graph|comments?)[ \t]*(#.*)?$)", head):
        return "stp"
    # In a DIMACS file, the line with the kind of problem comes first after the comments.
    uncommented = re.sub(r"(?im)^[ \t]*c\b.*", "", head).lstrip()
    kind = re.match(r"(?i)p[ \t]+([a-z]+)[ \t]+\d+[ \t]+\d", uncommented)
    if kind and kind[1].lower() != "sp":
        raise _lacking(f"a DIMACS file of the kind 'p {kind[1]}'", _AS_TABLE)
    if re.search(r"(?im)^[ \t]*p[ \t]+sp[ \t]+\d+[ \t]+\d", head):
        return "dimacs"
    if re.search(r"(?im)^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:", head):
        return "tsplib"
    body = re.sub(r"(?m)^[ \t]*(#|%|//).*", "", head).lstrip()
    for pattern, foreign, advice in _FOREIGN:
        if re.match(pattern, body, re.IGNORECASE):
            raise _lacking(foreign, advice)
    if re.search(r"(?i)\.sif(\.gz)?$", name) or looks_like_sif(body):
        return "sif"
    rows = [words for _, words in itertools.islice(lines_of(head), 3)]
    sizes = [len(words) if all(map(str.isdigit, words[:2])) else 0 for words in rows]
    for counts in ([1, 1], [2]):
        edge = sizes[len(counts) :][:1]
        if sizes[: len(counts)] == counts and edge != [0] and edge != [2] and edge != [1]:
            return "tuwien" if edge == [4] else "kctlib"
    return "csv"


def _lacking(name: str, advice: str) -> InputError:
    return InputError(f"this is {name}, a format that kmst does not read; {advice}")
