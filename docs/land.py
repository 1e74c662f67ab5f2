"""Writes an invented landscape for the manual's examples.

prices.tif and carbon.tif are rasters, reserves.geojson has the areas that are protected already,
and parcels.gpkg is the same land as polygons.
"""

import geopandas
import numpy as np
import rasterio
import shapely

ROWS, COLUMNS, CELL = 40, 60, 500
LEFT, TOP, CRS = 520_000, 6_000_000, "EPSG:25832"
rng = np.random.default_rng(2)
row, column = np.indices((ROWS, COLUMNS))


def hills(count: int, width: float) -> np.ndarray:
    centres = rng.random((count, 2)) * (ROWS, COLUMNS)
    return sum(np.exp(-((row - r) ** 2 + (column - c) ** 2) / width**2) for r, c in centres)


prices = np.round(1 + 6 * hills(14, 6) + rng.random((ROWS, COLUMNS)), 1)
carbon = np.round(5 + 60 * hills(20, 4))
grid = {"crs": CRS, "transform": rasterio.Affine(CELL, 0, LEFT, 0, -CELL, TOP), "count": 1}
for name, values, unit in (("prices", prices, "million €"), ("carbon", carbon, "kt")):
    with rasterio.open(f"{name}.tif", "w", "GTiff", COLUMNS, ROWS, dtype="float64", **grid) as file:
        file.write(values, 1)
        file.units = [unit]

centres = shapely.points(np.array([(7, -9), (30, -33), (53, -12)]) * CELL + (LEFT, TOP))
reserves = shapely.buffer(centres, 2.5 * CELL)
geopandas.GeoDataFrame(geometry=reserves, crs=CRS).to_crs(4326).to_file("reserves.geojson")

seeds = rng.random((400, 2)) * (ROWS, COLUMNS)
points = shapely.points(LEFT + seeds[:, 1] * CELL, TOP - seeds[:, 0] * CELL)
land = shapely.box(LEFT, TOP - ROWS * CELL, LEFT + COLUMNS * CELL, TOP)
shapes = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=land))
shapes = shapely.intersection(shapes, land)
x, y = shapely.get_coordinates(shapely.centroid(shapes)).T
cells, size = (((TOP - y) // CELL).astype(int), ((x - LEFT) // CELL).astype(int)), CELL**2
parcels = {
    "price": np.round(prices[cells] * shapely.area(shapes) / size, 1),
    "carbon": np.round(carbon[cells] * shapely.area(shapes) / size),
    "protected": shapely.intersects(shapes, shapely.multipoints(centres)),
}
geopandas.GeoDataFrame(parcels, geometry=shapes, crs=CRS).to_file("parcels.gpkg")
