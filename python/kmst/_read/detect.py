"""The format of a file, told by its content. One that we lack is named, not read as a table."""

from __future__ import annotations

import itertools
import re

from .._base.errors import InputError
from .._maps.geotiff import is_tiff
from .edges import lines_of
from .sif import looks_like_sif

_AS_TABLE = "save its edges as a table of source, target and cost"
_AS_MAP = "save a map as GeoPackage, GeoJSON or Shapefile"
_AS_CELLS = "save it as a GeoTIFF, as with `rio convert` or a GIS"
_FROM_OSM = "export its ways as GeoJSON or GeoPackage, with osmium, ogr2ogr or a GIS"
_AS_TRIPLES = "save a table of head, relation and tail, and pass --format triples"
_NAME_SHP = "name the .shp file, and keep its other parts beside it"
_UNPACK = "unpack it first; gzip alone is read as it is"


def _by_networkx(reader: str) -> str:
    return f"in Python, pass a solver the graph from networkx.{reader}"


_GRAPHML = r"(?s)\s*(<\?[^>]*>\s*|<!--(?:(?!-->).)*-->\s*)*<(!DOCTYPE\s+|\w+:)?graphml\b"
_GEOJSON_TYPE = r'"type"\s*:\s*"(Feature(Collection)?|(Multi)?(Point|LineString|Polygon))"'

# A pattern for how a file begins, what it is, and the way to go on.
_BINARY = (
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", "save it as .xlsx"),
    (rb"PK\x03\x04", "a zip archive", "unpack it first, or save a spreadsheet as .xlsx"),
    (rb"SQLite format 3\0", "an SQLite database but no GeoPackage", _AS_MAP),
    (rb"fgb\x03", "a FlatGeobuf file", _AS_MAP),
    (rb"PAR1\x15|ARROW1\0|FEA1\0", "a Parquet or Arrow file", "load it for Graph.from_pandas"),
    (rb"\x93NUMPY|\x89HDF|MATLAB 5\.0", "a NumPy, HDF5 or MATLAB file", _AS_TABLE),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][]}c(]", "a pickle", _AS_TABLE),
    (rb"RD[AXB][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", _AS_TABLE),
    (rb"%PDF-", "a PDF document", _AS_TABLE),
    (rb"CDF[\x01\x02\x05]\0|GRIB..[\0-\x14][\x01\x02]", "a NetCDF or GRIB raster", _AS_CELLS),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP", "a PNG, JPEG, GIF or WebP image", _AS_TABLE),
    (rb"\0\0\0.\n\tOSMHeader", "an OpenStreetMap PBF file (.osm.pbf)", _FROM_OSM),
    (rb"\xff\xe0\x04o5[mc]2", "an OpenStreetMap o5m file", _FROM_OSM),
    (rb"LASF..[\0-\x1f]\0", "a LAS point cloud", _AS_MAP),
    (rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f].{3}\0", "a dBASE table (.dbf)", _NAME_SHP),
    (rb"\xfd7zXZ\0|\x28\xb5\x2f\xfd|7z\xbc\xaf|BZh[1-9]1AY|Rar!\x1a", "a packed file", _UNPACK),
    (rb".{257}ustar(\0|  \0)", "a packed file (.tar)", _UNPACK),
)
# Control codes that no text has, be it UTF-8 or a code page.
_CONTROL_CODE = re.compile(rb"[\0-\x08\x0e-\x19]")
# A file is binary if at least one of so many of its first bytes is such a code.
_BYTES_PER_CONTROL_CODE = 32
# The same for text, below any comments.
_FOREIGN = (
    (r"(<[?!][^>]*>\s*)*<osm\b", "a map in XML, from OpenStreetMap", _FROM_OSM),
    (r"(<[?!][^>]*>\s*)*<(kml|gpx|ogr|gml:|wfs:)", "a map in XML", _AS_MAP),
    (r"(<[?!][^>]*>\s*)*<rdf:", "RDF in XML, such as OWL or BioPAX", _AS_TRIPLES),
    (r"(@prefix|prefix)\s+[\w-]*:\s*<|@base\s*<", "RDF in Turtle", _AS_TRIPLES),
    (r"(<[^>\s]+>|_:\S+) +<[^>\s]+> +\S.* \.[ \t]*(\n|$)", "RDF as N-Triples", _AS_TRIPLES),
    (r"ncols\s+\d+\s+nrows\s+\d", "a raster as an Esri ASCII grid", _AS_CELLS),
    (
        r'\{[^\[]*"(osm3s|generator"\s*:\s*"Overpass)',
        "JSON from Overpass but no GeoJSON",
        _FROM_OSM,
    ),
    (r'\{[^\[]*"esriGeometry', "Esri JSON but no GeoJSON", _AS_MAP),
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
    if is_tiff(data):
        return "geotiff"
    is_book = data.startswith(b"PK\x03\x04") and b"xl/workbook." in data
    return "excel" if is_book or data.startswith(b"\xd0\xcf\x11\xe0") else None


def refuse_binary(data: bytes) -> None:
    if found := detect_binary(data):
        raise InputError(f"text is wanted here, but this file has the format {found}")
    for pattern, name, advice in _BINARY:
        if re.match(pattern, data, re.DOTALL):
            raise _lacking(name, advice)


def refuse_unknown_binary(data: bytes) -> None:
    """For data that could not be decoded as text."""
    head = data[: 1 << 12]
    if len(_CONTROL_CODE.findall(head)) * _BYTES_PER_CONTROL_CODE >= len(head):
        raise _lacking("a binary file and not text", f"{_AS_TABLE}, or {_AS_MAP}")


def is_geojson(text: str) -> bool:
    """A sequence of features counts too, so that its reader can name it."""
    return bool(re.match(r'[\s\x1e]*\{\s*"', text) and re.search(_GEOJSON_TYPE, text))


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
