"""A raster of values, and where its cells lie."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, import_extra, shown
from .ground import Points

# Two grids are the same if their corners are at most this share of a cell apart.
_LARGEST_SHIFT = 0.01


class Georeference(NamedTuple):
    # As WKT, or None if the file names none.
    crs: str | None
    # The point at a column and a row, from the top left, is (a·col + b·row + c, d·col + e·row + f).
    transform: tuple[float, ...]

    def points(self, rows: Any, columns: Any) -> Points:
        a, b, c, d, e, f = self.transform
        return np.stack([a * columns + b * rows + c, d * columns + e * rows + f], axis=-1)

    def places(self, points: Points) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The inverse of `points`: the rows and the columns."""
        a, b, c, d, e, f = self.transform
        x, y, area = points[..., 0] - c, points[..., 1] - f, a * e - b * d
        return (a * y - d * x) / area, (e * x - b * y) / area


# A bare array is drawn as it is printed: its first row at the top.
BARE = Georeference(None, (1.0, 0.0, 0.0, 0.0, -1.0, 0.0))


class Raster(NamedTuple):
    values: NDArray[Any]
    has_data: NDArray[np.bool_]
    place: Georeference = BARE
    # What the file calls its values, with their unit.
    name: str | None = None
    # Whether the file marks a lack of data by the value 0, so that the two mean the same.
    is_zero_where_missing: bool = False


def check_shape(rows: int, columns: int) -> None:
    if rows * columns > _core.MAX_VERTICES:
        raise InputError(
            f"the raster has {rows} × {columns} cells; the limit is {_core.MAX_VERTICES} in all"
        )


def from_array(given: Any, name: str) -> Raster:
    """A cell that is masked or NaN has no data."""
    if hasattr(given, "read") and hasattr(given, "transform"):
        raise InputError(f"{name} is an open dataset; pass its path")
    try:
        array = np.ma.asarray(given)
    except (ValueError, TypeError):
        raise InputError(f"{name} must be a 2-D array, whose rows are equally long") from None
    # Rasterio reads a file as a stack of bands.
    array = array[0] if array.ndim == 3 and len(array) == 1 else array
    if array.ndim != 2:
        what = f"its shape is {array.shape}" if array.ndim else f"it is {shown(given)}"
        raise InputError(f"{name} must be a 2-D array or the path of a GeoTIFF, but {what}")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, but its type is {array.dtype}")
    check_shape(*array.shape)
    values = np.asarray(array.data)
    return Raster(values, ~np.ma.getmaskarray(array) & (values == values))


def check_same_grid(raster: Raster, shape: tuple[int, ...], place: Georeference, name: str) -> None:
    """Where either has no georeference, only the shapes can be compared."""
    own, difference = raster.place, None
    if own.crs and place.crs and own.crs != place.crs:
        theirs, ours = map(import_extra("pyproj", "raster").CRS, (own.crs, place.crs))
        if not theirs.equals(ours, ignore_axis_order=True):
            difference = f"its reference system is {shown(theirs.name)}, and not {shown(ours.name)}"
            difference += " with the same parameters" if theirs.name == ours.name else ""
    if not difference and raster.values.shape != shape:
        difference = "it has {} × {} cells, and not {} × {}".format(*raster.values.shape, *shape)
    if not difference and BARE not in (own, place):
        corners = np.array([[0, shape[0], 0, shape[0]], [0, 0, shape[1], shape[1]]])
        shift = abs(np.array(place.places(own.points(*corners))) - corners).max()
        if not shift <= _LARGEST_SHIFT:
            difference = f"its corners lie up to {shift:.3g} cells from those of the graph"
    if difference:
        raise InputError(
            f"{name} is on another grid than the graph: {difference}; resample it to that grid, "
            "as with `rio warp --like` or a GIS"
        )
