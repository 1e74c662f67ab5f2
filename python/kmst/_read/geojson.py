"""GeoJSON. It is parsed here, because GDAL would fetch a reference system that is a link."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._base.errors import InputError, import_extra, shown
from .._base.numbers import is_past_floats
from .._maps.columns import Partial
from .layer import Layer
from .text import parse_json

# "EPSG:25832", "urn:ogc:def:crs:EPSG::25832", and the same as an address that is only a name.
_CRS_NAME = re.compile(r"(?i)(?:.*[:/])?(EPSG|OGC|ESRI|IGNF)[:/](?:[\d.]*[:/])?(\w+)")
# A system for the plane and one for heights, as a URN, as an address, and as "EPSG:25832+7837".
_COMPOUND_NAME = re.compile(r"(?i)urn:ogc:def:crs,([^,]+),.+|.*crs-compound\?1=([^&]+)&.+|(.+)\+.+")
# RFC 7946: without a member "crs", coordinates are longitude and latitude.
_DEFAULT_CRS = "EPSG:4326"
# So many properties, the most frequent, get a full column. Each of the others takes memory only
# for the features that have it, unless those are at least one in so many.
_FULL_COLUMNS = 16
_FEATURES_PER_VALUE = 4


def read_geojson(text: str) -> Layer:
    """A row for each feature."""
    geopandas, pandas = import_extra("geopandas", "geo"), import_extra("pandas", "geo")
    if re.match(r"[\s\x1e]*\{.*\}[ \t]*\n[\s\x1e]*\{|\s*\x1e", text):
        raise InputError(
            "this is a GeoJSON sequence (GeoJSONSeq, .geojsonl), a format that kmst does not "
            "read; save the features as one FeatureCollection, or as a GeoPackage"
        )
    document = parse_json(text, _float)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "FeatureCollection":
        features = document.get("features")
    elif kind == "Feature":
        features = [document]
    elif isinstance(kind, str) and document.keys() & {"coordinates", "geometries"}:
        features = [{"geometry": document}]
    else:
        raise InputError(f"this is not GeoJSON: its type is {shown(kind)}")
    if not isinstance(features, list):
        raise InputError("the member 'features' must be a list")
    shapely = import_extra("shapely", "geo")
    # A parsed feature takes several times the memory of its row, so each is dropped once read.
    features.reverse()
    rows = [_row(features.pop(), number, shapely) for number in range(len(features))]
    partial = _take_rare([properties for properties, _ in rows])
    # As objects, so that an integer stays one beside a missing value.
    table = pandas.DataFrame([properties for properties, _ in rows], dtype=object)
    shapes = geopandas.GeoSeries([shape for _, shape in rows], crs=_crs(document.get("crs")))
    return Layer(geopandas.GeoDataFrame(table, geometry=shapes), partial)


def _float(text: str) -> float | str:
    """A number that no float holds stays text, which is refused where a number is needed."""
    value = float(text)
    return value if 0 < abs(value) < np.inf or not is_past_floats(text) else text


def _take_rare(features: list[dict[str, Any]]) -> dict[Hashable, Partial]:
    """Moves the properties that few features have into partial columns."""
    counts = Counter(name for properties in features for name in properties)
    later = counts.most_common()[_FULL_COLUMNS:]
    rare = {name for name, count in later if count * _FEATURES_PER_VALUE < len(features)}
    rows, values = defaultdict(list), defaultdict(list)
    for row, properties in enumerate(features if rare else ()):
        for name in [name for name in properties if name in rare]:
            rows[name].append(row)
            values[name].append(properties.pop(name))
    return {
        name: Partial(np.array(own, dtype=np.int64), np.fromiter(values[name], dtype=object))
        for name, own in rows.items()
    }


def _row(feature: Any, number: int, shapely: Any) -> tuple[dict[str, Any], Any]:
    try:
        geometry, properties = feature["geometry"], dict(feature.get("properties") or {})
        if "id" in feature:
            properties.setdefault("id", feature["id"])
        properties.pop("geometry", None)
        return properties, geometry and _shape(geometry, shapely)
    except KeyError as error:
        raise InputError(f"feature {number} lacks the member {error}") from None
    except (
        ArithmeticError,
        AttributeError,
        IndexError,
        RecursionError,
        TypeError,
        ValueError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"feature {number} is malformed: {str(error).strip()[:200]}") from None


def _shape(geometry: Any, shapely: Any) -> Any:
    try:
        return shapely.geometry.shape(geometry)
    except (TypeError, ValueError, shapely.errors.ShapelyError):
        # Shapely takes no measure after the height, and no height at only some of the points.
        return shapely.geometry.shape(_flat(geometry))


def _flat(part: Any) -> Any:
    """A geometry, or a part of one, with two coordinates in each position."""
    if isinstance(part, dict):
        members = part.keys() & {"coordinates", "geometries"}
        return part | {name: _flat(part[name]) for name in members}
    if not isinstance(part, list):
        return part
    is_position = bool(part) and not isinstance(part[0], list | dict)
    return part[:2] if is_position else [_flat(item) for item in part]


def _crs(member: Any) -> Any:
    pyproj = import_extra("pyproj", "geo")
    if member is None:
        return _DEFAULT_CRS
    try:
        own = member["properties"]
        name = own["name"] if member["type"] == "name" else f"{member['type']}:{own['code']}"
        if compound := _COMPOUND_NAME.fullmatch(name):
            name = next(filter(None, compound.groups()))
        if match := _CRS_NAME.fullmatch(name):
            is_default = match[2].upper() == "CRS84"
            return (
                _DEFAULT_CRS
                if is_default
                else pyproj.CRS.from_authority(match[1].upper(), match[2])
            )
    except (KeyError, TypeError, pyproj.exceptions.CRSError):
        pass
    raise InputError(
        f"the 'crs' is {shown(member)}, but it must name a known reference system, such as "
        "EPSG:25832; kmst follows no link"
    )
