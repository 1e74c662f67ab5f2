"""GeoJSON. It is parsed here, because GDAL would fetch a reference system that is a link."""

from __future__ import annotations

import re
from typing import Any

from .._base.errors import InputError, import_extra, shown
from .text import parse_json

# "EPSG:25832", "urn:ogc:def:crs:EPSG::25832", and the same as an address that is only a name.
_CRS_NAME = re.compile(r"(?i)(?:.*[:/])?(EPSG|OGC|ESRI|IGNF)[:/](?:[\d.]*[:/])?(\w+)")
# RFC 7946: without a member "crs", coordinates are longitude and latitude.
_DEFAULT_CRS = "EPSG:4326"


def read_geojson(text: str) -> Any:
    """A GeoDataFrame, with a row for each feature."""
    geopandas, pandas = import_extra("geopandas", "geo"), import_extra("pandas", "geo")
    if re.match(r"[\s\x1e]*\{.*\}[ \t]*\n[\s\x1e]*\{|\s*\x1e", text):
        raise InputError(
            "this is a GeoJSON sequence (GeoJSONSeq, .geojsonl), a format that kmst does not "
            "read; save the features as one FeatureCollection, or as a GeoPackage"
        )
    document = parse_json(text)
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
    rows = [_row(feature, number, shapely) for number, feature in enumerate(features)]
    # As objects, so that an integer stays one beside a missing value.
    table = pandas.DataFrame([properties for properties, _ in rows], dtype=object)
    shapes = geopandas.GeoSeries([shape for _, shape in rows], crs=_crs(document.get("crs")))
    return geopandas.GeoDataFrame(table.drop(columns="geometry", errors="ignore"), geometry=shapes)


def _row(feature: Any, number: int, shapely: Any) -> tuple[dict[str, Any], Any]:
    try:
        geometry, properties = feature["geometry"], dict(feature.get("properties") or {})
        if "id" in feature:
            properties.setdefault("id", feature["id"])
        return properties, geometry and shapely.geometry.shape(geometry)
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


def _crs(member: Any) -> Any:
    pyproj = import_extra("pyproj", "geo")
    if member is None:
        return _DEFAULT_CRS
    try:
        own = member["properties"]
        name = own["name"] if member["type"] == "name" else f"{member['type']}:{own['code']}"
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
