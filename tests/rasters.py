"""Small GeoTIFF files."""

import warnings

import numpy as np
import rasterio

UTM, NORTH_UP = "EPSG:25832", rasterio.Affine(100, 0, 500_000, 0, -100, 6_000_000)


def save_raster(path, values, crs=UTM, transform=NORTH_UP, **options):
    bands = np.array(values, ndmin=3)
    count, height, width = bands.shape
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        profile = {"crs": crs, "transform": transform, "dtype": bands.dtype} | options
        with rasterio.open(path, "w", "GTiff", width, height, count, **profile) as file:
            file.write(bands)
    return path
