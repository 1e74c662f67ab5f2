"""Metres on the ground, in any reference system."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, import_extra, shown

Points = NDArray[np.float64]

# The name of costs that are lengths on the ground.
METRES = "m"
# Up to this many metres, the plane that touches the ellipsoid errs by less than a part in 10**7.
_LONGEST_FLAT_STEP = 2000
# Within a tile of so many metres, the scale of a map changes by a few parts in 10,000.
_TILE = 1000
# No place on Earth has a coordinate of more metres, whatever the false origin.
_FARTHEST = 1e10


class Ground:
    """The surface that a reference system maps: an ellipsoid, or the plane of a local survey."""

    def __init__(self, crs: Any) -> None:
        if crs.is_geocentric or len(crs.axis_info) < 2:
            raise InputError(f"the reference system {shown(crs.name)} is not that of a map")
        self.crs, geodetic = crs, crs.geodetic_crs
        self._geod = None if geodetic is None else geodetic.get_geod()
        unit = crs.axis_info[0].unit_conversion_factor
        # Roughly, for a projection.
        self.metres_per_unit = unit * self._geod.a if self._geod and crs.is_geographic else unit
        self._inverse = None
        if self._geod is not None:
            self._radians_per_unit = geodetic.axis_info[0].unit_conversion_factor
            if not crs.is_geographic:
                transformer = import_extra("pyproj", "geo").Transformer
                self._inverse = transformer.from_crs(crs, geodetic, always_xy=True)

    def is_plausible(self, points: Points) -> NDArray[np.bool_]:
        """For each point, whether its coordinates are in range."""
        limits = np.full(2, _FARTHEST / self.metres_per_unit)
        if self.crs.is_geographic:
            limits = np.array([2 * math.pi, math.pi / 2 + 1e-12]) / self._radians_per_unit
        return np.asarray((abs(points[:, 0]) <= limits[0]) & (abs(points[:, 1]) <= limits[1]))

    def mend_date_line(self, *tables: Points) -> None:
        """On a map that straddles the date line, longitudes run on past 180."""
        if not self.crs.is_geographic:
            return
        turn = 2 * math.pi / self._radians_per_unit
        x = np.concatenate([points[:, 0] for points in tables])
        if np.ptp(x) > turn / 2 > np.ptp(x % turn):
            for points in tables:
                points[points[:, 0] < 0, 0] += turn

    def lengths(self, points: Points, stops: NDArray[np.int64]) -> NDArray[np.float64]:
        """The metres of each path. They follow each other in `points`, and end before `stops`."""
        if not len(stops):
            return np.zeros(0)
        places = self._places(points)
        start, end = places[:, :-1], places[:, 1:]
        east, north = self._steps(start, end)
        metres = np.sqrt(east * east + north * north)
        is_step = np.ones(len(metres), dtype=bool)
        is_step[stops[:-1] - 1] = False
        if self._geod is not None:
            # Near a pole, even a short step turns through much longitude.
            turns = abs(end[0] - start[0]) * self._geod.a
            far = np.flatnonzero(is_step & (np.maximum(metres, turns) > _LONGEST_FLAT_STEP))
            ends = np.degrees(np.concatenate([start[:, far], end[:, far]]))
            metres[far] = self._geod.inv(*ends.tolist())[2]
        return np.add.reduceat(metres * is_step, np.append(0, stops[:-1]))

    def scales(self, points: Points) -> NDArray[np.float64]:
        """At each point, (xx, xy, yy): a step (x, y) is √(xx·x² + 2·xy·x·y + yy·y²) metres long."""
        step = 1 / self.metres_per_unit
        tiles = np.floor(points / (_TILE * step)).astype(np.int64)
        _, first, tile_of = np.unique(
            (tiles[:, 0] << 32) + tiles[:, 1], return_index=True, return_inverse=True
        )
        samples = points[first]
        here = self._places(samples)
        along_x, along_y = (
            self._steps(here, self._places(samples + offset)) / step for offset in np.eye(2) * step
        )
        products = along_x * along_x, along_x * along_y, along_y * along_y
        return np.column_stack([product.sum(axis=0) for product in products])[tile_of]

    def in_space(self, points: Points) -> NDArray[np.float64]:
        """Three rows of coordinates in metres, in which straight lines are chords of the Earth."""
        places = self._places(points)
        if self._geod is None:
            return np.vstack([places, np.zeros(len(points))])
        longitude, latitude = places
        sine = np.sin(latitude)
        normal = self._geod.a / np.sqrt(1 - self._geod.es * sine * sine)
        across, height = normal * np.cos(latitude), normal * (1 - self._geod.es) * sine
        return np.stack([across * np.cos(longitude), across * np.sin(longitude), height])

    def along_arcs(self, chords: NDArray[np.float64]) -> NDArray[np.float64]:
        """The metres on the ground above chords. Up to 100 km they err by a part in 10**6."""
        if self._geod is None:
            return chords
        return np.asarray(chords * (1 + np.square(chords / self._geod.a) / 24))

    def _places(self, points: Points) -> NDArray[np.float64]:
        """A row of longitudes and one of latitudes, in radians; on a plane, metres."""
        if self._geod is None:
            return np.asarray(points.T * self.metres_per_unit)
        places = np.array(points.T, order="C")
        if self._inverse is not None:
            self._inverse.transform(*places, inplace=True)
        if not (is_finite := np.isfinite(places).all(axis=0)).all():
            x, y = points[np.argmin(is_finite)]
            raise InputError(
                f"the point ({x:.10g}, {y:.10g}) lies outside its reference system, "
                f"{shown(self.crs.name)}"
            )
        return np.asarray(places * self._radians_per_unit)

    def _steps(self, start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.float64]:
        """A row of metres to the east and one to the north."""
        steps = end - start
        if self._geod is not None:
            # The ellipsoid's radii of curvature along the parallel and the meridian.
            latitude, squared_eccentricity = (start[1] + end[1]) / 2, self._geod.es
            cosine = np.cos(latitude)
            flattened = 1 - squared_eccentricity * (1 - cosine * cosine)
            normal = self._geod.a / np.sqrt(flattened)
            steps[0] -= 2 * math.pi * np.rint(steps[0] / (2 * math.pi))
            steps[0] *= normal * cosine
            steps[1] *= normal * (1 - squared_eccentricity) / flattened
        return steps
