"""Polygons as the vertices of a graph, with an edge where two share a stretch of border."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, import_extra, shown, warn
from .._base.numbers import Numbers, frozen
from . import borders, frames
from .columns import Columns, columns_from, columns_of, plain_columns
from .ground import Ground, Points
from .wkb import packed


class Parcels(NamedTuple):
    """What a graph keeps of its parcels."""

    # As WKT.
    crs: str
    # Shapely's, or out of a pickle their WKB.
    shapes: NDArray[Any]
    columns: Columns

    @property
    def has_parcels(self) -> bool:
        return True

    def state(self) -> tuple[Any, ...]:
        return self.crs, packed(self.shapes), plain_columns(self.columns)

    @classmethod
    def from_state(cls, state: tuple[Any, ...]) -> Parcels:
        crs, shapes, columns = state
        return cls(crs, shapes, columns_from(columns))


class ParcelGraph(NamedTuple):
    endpoints: NDArray[np.int64]
    costs: Numbers
    labels: Sequence[Hashable]
    positions: Points
    parcels: Parcels


def from_polygons(frame: Any, tolerance: float) -> ParcelGraph:
    shapely, geometry = import_extra("shapely", "geo"), frames.geometry_of(frame, "parcels")
    ground = Ground(geometry.crs)
    frames.check_index(geometry, "parcels")
    areas = _areas(geometry, ground)
    is_kept = ~shapely.is_missing(areas)
    if not is_kept.any():
        raise InputError("there are no parcels: no row is a polygon with an area")
    if not is_kept.all():
        warn(f"what has no area is left out of the parcels: {frames.rows_of(geometry, ~is_kept)}")
    frame, areas = frame.loc[is_kept], areas[is_kept]
    names = frame.index.tolist()
    ends = borders.neighbours(areas, tolerance, ground)
    borders.warn_of_slivers(areas, ends, names, tolerance, ground)
    is_counted = all(type(name) is int for name in names) and names == list(range(len(names)))
    return ParcelGraph(
        frozen(ends),
        Numbers(frozen(np.zeros(len(ends), dtype=np.int64)), "int"),
        range(len(names)) if is_counted else tuple(names),
        frozen(shapely.get_coordinates(shapely.point_on_surface(areas))),
        Parcels(ground.crs.to_wkt(), areas, columns_of(frame)),
    )


def _areas(geometry: Any, ground: Ground) -> NDArray[Any]:
    """For each row a valid polygon, or several as one, or else None."""
    shapely, shapes = import_extra("shapely", "geo"), np.array(geometry.array)
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    frames.check_range(points, rows, geometry, "parcels", ground)
    frames.warn_of_degrees(points, ground, "parcels")
    is_invalid = (shapely.get_dimensions(shapes) == 2) & ~shapely.is_valid(shapes)
    if is_invalid.any():
        reason = shapely.is_valid_reason(shapes[is_invalid.argmax()])
        try:
            shapes[is_invalid] = [_mended(shape) for shape in shapes[is_invalid]]
        except shapely.errors.GEOSException as error:
            raise InputError(f"an outline is invalid, and cannot be mended: {error}") from None
        warn(
            f"invalid outlines are mended: {frames.rows_of(geometry, is_invalid)} ({shown(reason)})"
        )
    is_mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    for row in np.flatnonzero(is_mixed):
        shapes[row] = _mended(shapes[row])
    shapes[~(shapely.area(shapes) > 0)] = None
    return shapes


def _mended(shape: Any) -> Any:
    """The union of a shape's parts that have an area. Mending the whole would make a hole where two
    parts overlap."""
    shapely = import_extra("shapely", "geo")
    parts = frames.parts_of(shapely.make_valid(frames.parts_of(np.array([shape]))[0]))[0]
    return shapely.union_all(parts[shapely.area(parts) > 0])
