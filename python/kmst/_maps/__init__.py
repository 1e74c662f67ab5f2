"""Lines and sites on the ground. GeoPandas, Shapely and pyproj are imported on use."""
