"""An invented town for the manual's examples: streets.geojson, buildings.geojson, mains.geojson."""

import geopandas
import numpy as np
import shapely
from shapely import affinity

COLUMNS, ROWS, BLOCK = 6, 4, 110
CORNER, CRS = (520_000, 6_000_000), "EPSG:25832"
rng = np.random.default_rng(4)

grid = np.stack(np.meshgrid(np.arange(COLUMNS), np.arange(ROWS)), axis=-1) * BLOCK
grid = grid + rng.normal(0, 14, grid.shape) + CORNER
starts = np.concatenate([grid[:-1].reshape(-1, 2), grid[:, :-1].reshape(-1, 2)])
ends = np.concatenate([grid[1:].reshape(-1, 2), grid[:, 1:].reshape(-1, 2)])
bends = (starts + ends) / 2 + rng.normal(0, 5, starts.shape)
streets = shapely.linestrings(np.stack([starts, bends, ends], axis=1))

houses: list[shapely.Polygon] = []
for street, (east, north) in zip(streets, ends - starts, strict=True):
    density, size = rng.uniform(0.2, 1), rng.uniform(4, 7.5)
    for side in (-1, 1):
        for share in np.linspace(0.2, 0.8, 4)[rng.random(4) < density]:
            spot = street.offset_curve(side * (size + 8)).interpolate(share, normalized=True)
            house = affinity.rotate(spot.buffer(size).envelope, np.degrees(np.arctan2(north, east)))
            if not shapely.dwithin(house, [*houses, *streets], 3).any():
                houses.append(house)

# The heat that a building needs, in MWh a year, grows with its floor area and its storeys.
heat = np.round(shapely.area(houses) ** 1.5 / 40 * rng.uniform(0.7, 1.3, len(houses)))
names = [f"house {number}" for number in range(len(houses))]
plant = len(houses) // 5
names[plant], heat[plant] = "plant", 0

geopandas.GeoDataFrame(geometry=streets, crs=CRS).to_crs(4326).to_file("streets.geojson")
buildings = geopandas.GeoDataFrame({"name": names, "heat": heat}, geometry=houses, crs=CRS)
buildings.to_crs(4326).to_file("buildings.geojson")
geopandas.GeoDataFrame(geometry=streets[COLUMNS * (ROWS - 1) :][5:9], crs=CRS).to_crs(4326).to_file(
    "mains.geojson"
)
