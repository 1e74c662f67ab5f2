"""Small maps as GeoDataFrames, by default in a plane that is measured in metres."""

from geopandas import GeoDataFrame
from shapely import LineString

PLANE = 'LOCAL_CS["survey",UNIT["metre",1],AXIS["x",EAST],AXIS["y",NORTH]]'


def frame(*shapes, crs=PLANE, index=None, **columns):
    shapes = [LineString(s) if isinstance(s, list) else s for s in shapes]
    return GeoDataFrame(columns, geometry=shapes, crs=crs, index=index)
