"""Checked coordinates and columns of GeoDataFrames."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, import_extra, listed, note, shown, warn
from .._base.numbers import Numbers, numbers, unspelled
from .ground import Ground, Points

# Shapely's numbers for the kinds of geometry.
_POINT, _LINE, _RING, _POLYGON, _POINTS, _LINES, _POLYGONS, _COLLECTION = range(8)
# In the units of a projection.
_SMALLEST_LIKELY_MAP = 0.5
# The loops of an outline that crosses itself cancel out in its area, and throw its centroid off.
# Down to this fraction of the true area, the centroid moves too little to matter.
_LEAST_SOUND_AREA = 0.99


class Lines(NamedTuple):
    """Each has two points or more, and no point twice in a row."""

    points: Points
    # Where each begins, and at last the number of points.
    starts: NDArray[np.int64]
    # The row of the frame that each is a part of.
    rows: NDArray[np.int64]

    @classmethod
    def none(cls) -> Lines:
        return cls(np.zeros((0, 2)), np.zeros(1, dtype=np.int64), np.zeros(0, dtype=np.int64))

    def then(self, other: Lines) -> Lines:
        starts = np.concatenate([self.starts[:-1], other.starts + len(self.points)])
        points = np.concatenate([self.points, other.points])
        return Lines(points, starts, np.concatenate([self.rows, other.rows]))


def geometry_of(frame: Any, name: str) -> Any:
    """The GeoSeries of a frame, which has a reference system. `name` begins with its argument."""
    geopandas, argument = import_extra("geopandas", "geo"), name.split()[0]
    if not isinstance(frame, geopandas.GeoDataFrame | geopandas.GeoSeries):
        raise InputError(
            f"{argument} must be a GeoDataFrame, not a {type(frame).__name__}; "
            "geopandas.read_file makes one of a file"
        )
    try:
        geometry = frame.geometry
    except AttributeError:
        raise InputError(
            f"{argument} has no column of geometry; choose one with set_geometry"
        ) from None
    if not len(geometry):
        raise InputError(f"there are no {name}: the table has no rows")
    if geometry.crs is None:
        raise InputError(
            f"the {name} have no reference system (CRS), so their metres are unknown; "
            f"state it with {argument}.set_crs(...)"
        )
    return geometry


def parts_of(shapes: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp], NDArray[np.bool_]]:
    """The points, lines and polygons within shapes; the shape of each; and whether it is a line."""
    shapely = import_extra("shapely", "geo")
    rows, kinds = np.arange(len(shapes)), shapely.get_type_id(shapes)
    while (kinds > _POLYGON).any():
        shapes, whole = shapely.get_parts(shapes, return_index=True)
        rows, kinds = rows[whole], shapely.get_type_id(shapes)
    is_real = (kinds >= 0) & ~shapely.is_empty(shapes)
    return shapes[is_real], rows[is_real], np.isin(kinds[is_real], (_LINE, _RING))


def are_lines(geometry: Any, name: str) -> NDArray[np.bool_]:
    """For each row, whether it counts as a line. The others are left out, with a warning."""
    _, rows, is_line = parts_of(np.asarray(geometry.array))
    has_line, has_other = np.zeros((2, len(geometry)), dtype=bool)
    has_line[rows[is_line]], has_other[rows[~is_line]] = True, True
    if (is_other := has_other & ~has_line).any():
        _leave_out(geometry, is_other, name, "a line")
    if (is_mixed := has_other & has_line).any():
        warn(f"only the lines are used of {rows_of(geometry, is_mixed)}, and no point or polygon")
    return np.asarray(~is_other)


def are_sites(geometry: Any) -> NDArray[np.bool_]:
    """For each row, whether it counts as a site. Lines are left out, with a warning."""
    kinds = import_extra("shapely", "geo").get_type_id(np.asarray(geometry.array))
    is_line = np.isin(kinds, (_LINE, _RING, _LINES))
    if is_line.any():
        _leave_out(geometry, is_line, "sites", "a point or a polygon")
    return np.asarray(~is_line)


def amounts(frame: Any, name: str, column: Hashable, purpose: str, rows: Any) -> Numbers:
    """The checked numbers in some `rows` of a column. `name` is "lines" or "sites"."""
    headings = [h for h in getattr(frame, "columns", ()) if h != frame.geometry.name]
    if headings.count(column) != 1:
        raise InputError(
            f"the {name} must have one column {shown(column)} for the {purpose}, but their columns "
            f"are: {listed(headings, 50) or 'none'}"
        )
    given = frame[column][rows]
    checked = numbers(
        unspelled(given.to_numpy()),
        purpose,
        lambda row: f"the {shown(column)} of {name[:-1]} {shown(given.index[row])}",
    )
    try:
        return Numbers(checked.values.astype(np.float64), "float", checked.infinite)
    except OverflowError:
        raise InputError(f"the column {shown(column)} has a cost past the largest float") from None


def line_costs(frame: Any, column: Hashable, is_line: NDArray[np.bool_]) -> NDArray[np.float64]:
    """The cost of each row, which is infinite for one that is no line."""
    checked = amounts(frame, "lines", column, "cost", is_line)
    costs = np.full(len(is_line), np.inf)
    costs[is_line] = checked.values
    if checked.infinite:
        note(f"lines that cost infinity: {rows_of(frame, is_line & np.isinf(costs))}")
    return costs


def lines_of(geometry: Any, is_usable: NDArray[np.bool_], ground: Ground, name: str) -> Lines:
    """The parts of the usable rows. A row without any length is left out, with a warning."""
    shapely = import_extra("shapely", "geo")
    parts, rows, is_kept = parts_of(converted(geometry, ground.crs, name))
    is_kept &= is_usable[rows]
    parts, rows = parts[is_kept], rows[is_kept]
    points, part_of = shapely.get_coordinates(parts, return_index=True)
    check_range(points, rows[part_of], geometry, name, ground)

    warn_of_degrees(points, ground, name)

    is_new = np.ones(len(points), dtype=bool)
    is_new[1:] = (
        (np.diff(points[:, 0]) != 0) | (np.diff(points[:, 1]) != 0) | (np.diff(part_of) > 0)
    )
    counts = np.bincount(part_of[is_new], minlength=len(parts))
    is_line = counts > 1
    if not is_line.any():
        raise InputError(f"there are no {name}: each is empty, has no length or costs infinity")
    is_void = is_usable.copy()
    is_void[rows[is_line]] = False
    if is_void.any():
        warn(f"{name} that are empty or have no length are left out: {rows_of(geometry, is_void)}")
    points = np.compress(is_new & is_line[part_of], points, axis=0)
    return Lines(points, np.append(0, np.cumsum(counts[is_line])), rows[is_line])


def check_index(geometry: Any, name: str) -> None:
    if not geometry.index.is_unique:
        twice = geometry.index[geometry.index.duplicated()][0]
        raise InputError(
            f"the index of the {name} names the vertices, but has {shown(twice)} twice; "
            f"pass {name}.reset_index()"
        )


def site_shapes(geometry: Any, ground: Ground) -> NDArray[Any]:
    """The sites, in the reference system of the lines."""
    shapely = import_extra("shapely", "geo")
    check_index(geometry, "sites")
    shapes = np.array(geometry.array)
    kinds = shapely.get_type_id(shapes)
    if (is_void := (kinds < 0) | shapely.is_empty(shapes)).any():
        raise InputError(
            f"sites with an empty geometry cannot be joined: {rows_of(geometry, is_void)}; "
            "delete them, or give them a place"
        )
    return converted(geometry, ground.crs, "sites")


def converted(geometry: Any, crs: Any, name: str) -> NDArray[Any]:
    """The shapes in another reference system."""
    shapely, shapes = import_extra("shapely", "geo"), np.array(geometry.array)
    if geometry.crs == crs:
        return shapes
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    check_range(points, rows, geometry, name, Ground(geometry.crs))
    try:
        return np.asarray(geometry.to_crs(crs).array)
    except import_extra("pyproj", "geo").exceptions.ProjError:
        raise InputError(
            f"no conversion leads from the reference system of the {name}, "
            f"{shown(geometry.crs.name)}, to {shown(crs.name)}"
        ) from None


def site_points(shapes: NDArray[Any], geometry: Any, ground: Ground) -> Points:
    shapely = import_extra("shapely", "geo")
    centres, is_wide = shapes.copy(), shapely.get_type_id(shapes) != _POINT
    with np.errstate(invalid="ignore"):
        centres[is_wide] = shapely.centroid(_untangled(shapes[is_wide]))
    found, rows = shapely.get_coordinates(centres, return_index=True)
    points = np.full((len(shapes), 2), np.nan)
    points[rows] = found
    check_range(points, np.arange(len(points)), geometry, "sites", ground)
    return points


def _untangled(shapes: NDArray[Any]) -> NDArray[Any]:
    """The shapes, with a valid one in the place of each whose area is far off."""
    shapely = import_extra("shapely", "geo")
    invalid = np.flatnonzero(~shapely.is_valid(shapes))
    # The range of the coordinates is checked later, by the centroid.
    invalid = invalid[np.isfinite(shapely.length(shapes[invalid]))]
    try:
        valid = shapely.make_valid(shapes[invalid])
    except shapely.errors.GEOSException as error:
        raise InputError(
            f"an outline of the sites is invalid, and cannot be mended: {error}"
        ) from None
    is_off = shapely.area(shapes[invalid]) < _LEAST_SOUND_AREA * shapely.area(valid)
    mended = shapes.copy()
    mended[invalid[is_off]] = valid[is_off]
    return mended


def rows_of(geometry: Any, is_meant: NDArray[np.bool_]) -> str:
    labels = geometry.index[is_meant].tolist()
    return f"{'rows' if len(labels) > 1 else 'row'} {listed(labels)}"


def _leave_out(geometry: Any, is_other: NDArray[np.bool_], name: str, wanted: str) -> None:
    """Warn of rows with another kind of geometry. If no row is left, the files are mistaken."""
    shapely = import_extra("shapely", "geo")
    shapes = np.asarray(geometry.array)
    if (is_other | shapely.is_missing(shapes) | shapely.is_empty(shapes)).all():
        first = is_other.argmax()
        raise InputError(
            f"row {shown(geometry.index[first])} of the {name} is a {shapes[first].geom_type}, and "
            f"none is {wanted}; are the lines and the sites swapped, or is --sites or --direct "
            "missing?"
        )
    kinds = Counter(geometry.geom_type[is_other].tolist())
    counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common())
    warn(
        f"what is not {wanted} is left out of the {name} ({counts}): {rows_of(geometry, is_other)}"
    )


def warn_of_degrees(points: Points, ground: Ground, name: str) -> None:
    """Degrees that are labelled as metres make a town smaller than a doorstep."""
    if ground.crs.is_projected and len(points) > 2 and abs(points).max() <= 180:
        width = max(np.ptp(points[:, 0]), np.ptp(points[:, 1]))
        if width < _SMALLEST_LIKELY_MAP:
            warn(
                f"all {name} lie within {width:.2g} units of {shown(ground.crs.name)}; if their "
                "coordinates are degrees, their reference system is EPSG:4326"
            )


def check_range(
    points: Points, rows: NDArray[np.intp], geometry: Any, name: str, ground: Ground
) -> None:
    if not (is_fine := ground.is_plausible(points)).all():
        first = np.argmin(is_fine)
        x, y = points[first]
        raise InputError(
            f"row {shown(geometry.index[rows[first]])} of the {name} has the point "
            f"({x:.10g}, {y:.10g}), which lies outside the reference system "
            f"{shown(ground.crs.name)}; is that the right one?"
        )
