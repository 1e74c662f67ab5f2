"""GeoTIFF files.

GDAL takes some names for addresses, and knows formats that refer to other places. So it only ever
gets the bytes of what was seen to be a TIFF, in memory, and only its driver for that format.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, import_extra, warn
from .._base.files import FileName, load_bytes, name_of, reading
from .raster import BARE, Georeference, Raster, check_shape, from_array

# The files in which programs keep what a TIFF itself should say.
SIDE_ENDINGS = (".aux.xml", ".msk", ".ovr")
_OVERRIDES = re.compile(rb"<(NoDataValue|SRS|GeoTransform|Scale|Offset)\b")
_GDAL_SETTINGS = {
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_TIFF_INTERNAL_MASK": "YES",
}


def is_tiff(data: bytes) -> bool:
    return data[:4] in (b"II*\0", b"II+\0", b"MM\0*", b"MM\0+")


def raster_of(source: Any, name: str) -> Raster:
    """From an array, or from the path of a GeoTIFF."""
    if isinstance(source, Raster):
        return source
    if not isinstance(source, str | os.PathLike):
        return from_array(source, name)
    with reading(source):
        return read_geotiff(source, load_bytes(source))


@contextmanager
def _memory_file(data: bytes | None = None) -> Iterator[Any]:
    rasterio = import_extra("rasterio", "raster")
    with warnings.catch_warnings(), rasterio.Env(**_GDAL_SETTINGS):
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        with rasterio.MemoryFile(data) as file:
            yield file


def read_geotiff(path: FileName, data: bytes) -> Raster:
    if not is_tiff(data):
        raise InputError("a GeoTIFF is wanted here; `rio convert` or a GIS makes one of any raster")
    errors = import_extra("rasterio.errors", "raster")
    gdal_error = import_extra("rasterio._err", "raster").CPLE_BaseError
    try:
        with _memory_file(data) as file, file.open(driver="GTiff") as dataset:
            raster = _band(dataset, Path(name_of(path)).name.partition(".")[0] or "value")
    except InputError:
        raise
    except (errors.RasterioError, gdal_error, ValueError) as error:
        cause = re.sub(r"(/vsimem/)?[\w/-]{36,}(\.\w*)?[:,]? ?", "", str(error.__cause__ or error))
        raise InputError(f"the GeoTIFF is damaged or cut short: {cause}") from None
    _warn_of_side_files(name_of(path))
    return raster


def _band(dataset: Any, stem: str) -> Raster:
    bands = [kind.name for kind in dataset.colorinterp]
    if bands[1:] not in ([], ["alpha"]):
        raise InputError(
            f"the raster has {len(bands)} bands, and a cell needs one value; save the right band "
            "as a file of its own"
        )
    check_shape(dataset.height, dataset.width)
    check_shape(*dataset.block_shapes[0])
    values, has_data = from_array(dataset.read(1, masked=True), "the raster")[:2]
    scale, offset, unit = dataset.scales[0], dataset.offsets[0], dataset.units[0]
    if (scale, offset) != (1, 0):
        with np.errstate(all="ignore"):
            values = values.astype(np.float64) * scale + offset
    # R calls a band without a name "layer" or "lyr.1".
    name = dataset.descriptions[0] or ""
    name = stem if re.fullmatch(r"(?i)((layer|lyr|band)[ ._]?\d*)?", name) else name
    is_zero = dataset.nodata == 0 == offset
    return Raster(values, has_data, _place(dataset), f"{name} ({unit})" if unit else name, is_zero)


def _place(dataset: Any) -> Georeference:
    if dataset.transform.is_identity and (dataset.gcps[0] or dataset.rpcs):
        raise InputError("the raster is placed by control points; warp it to a regular grid")
    if dataset.transform.is_identity and not dataset.crs:
        return BARE
    transform = a, b, _, d, e, _ = tuple(map(float, dataset.transform[:6]))
    if not np.isfinite(transform).all() or not 0 < abs(a * e - b * d) < np.inf:
        raise InputError(f"the cells have no area: the geotransform is {transform}")
    return Georeference(dataset.crs.to_wkt() if dataset.crs else None, transform)


def _warn_of_side_files(name: str) -> None:
    notes = f"{name}.aux.xml"
    overrides = os.path.isfile(notes) and _OVERRIDES.search(load_bytes(notes))
    for side, matters in ((notes, overrides), (f"{name}.msk", os.path.isfile(f"{name}.msk"))):
        if matters:
            warn(
                f"{os.path.basename(side)} is not read, and may change which cells have data or "
                "where they lie; `rio convert` writes all that into one GeoTIFF"
            )


def as_geotiff(
    chosen: NDArray[np.bool_], has_data: NDArray[np.bool_], place: Georeference
) -> bytes:
    """1 for each cell that is chosen, and 0 for any other. Those without data are masked too."""
    height, width = chosen.shape
    profile = {
        "height": height,
        "width": width,
        "count": 1,
        "dtype": "uint8",
        "compress": "deflate",
    }
    if place != BARE:
        transform = import_extra("rasterio", "raster").Affine(*place.transform)
        profile |= {"crs": place.crs, "transform": transform}
    with _memory_file() as file:
        with file.open(driver="GTiff", **profile) as dataset:
            dataset.write(chosen.astype(np.uint8), 1)
            dataset.set_band_description(1, "chosen")
            if not has_data.all():
                dataset.write_mask(has_data)
        return bytes(file.read())
