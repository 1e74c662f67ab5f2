"""What a picture on a map has besides: true proportions, outlines of sites and a scale."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError, import_extra
from ..._maps.ground import Ground
from ..._maps.wkb import unpacked
from ..record import Record
from ..shapes import reference_system
from .scene import Scene

_SERVED, _NOT_SERVED = "#b5d0ec", "#e6e8eb"
# More outlines are too small to see.
_MOST_OUTLINES = 8000


def metres_per_unit(result: Record, scene: Scene) -> NDArray[np.float64] | None:
    """Along each axis, in the middle of the picture. None where that is unknown."""
    if (crs := reference_system(result._graph)) is None or result._graph._positions is None:
        return None
    try:
        pyproj = import_extra("pyproj", "geo")
    except ImportError:
        return None
    try:
        ground, middle = Ground(pyproj.CRS(crs)), scene.window.mean(axis=0, keepdims=True)
        return np.sqrt(ground.scales(middle)[0, ::2]) if ground.is_plausible(middle) else None
    except (InputError, pyproj.exceptions.CRSError):
        return None


def draw_outlines(ax: Any, result: Record, scene: Scene) -> None:
    if (street_map := result._graph._map) is None:
        return
    if not 0 < len(sites := scene.shown(np.arange(len(street_map.sites)))) <= _MOST_OUTLINES:
        return
    shapely = import_extra("shapely", "geo")
    parts, owners = shapely.get_parts(unpacked(street_map.sites[sites]), return_index=True)
    rings = shapely.get_exterior_ring(parts)
    is_polygon = ~shapely.is_missing(rings)
    is_served = np.isin(sites[owners[is_polygon]], result.vertex_ids)
    polygons = import_extra("matplotlib.collections", "plot").PolyCollection(
        [shapely.get_coordinates(ring) for ring in rings[is_polygon]],
        facecolors=np.where(is_served, _SERVED, _NOT_SERVED),
        linewidths=0,
        zorder=0.5,
    )
    ax.add_collection(polygons, autolim=False)


def draw_scale(ax: Any, scene: Scene, metres: NDArray[np.float64]) -> None:
    """A bar of a round length, at most a fifth as long as the window."""
    most = ((scene.window[1] - scene.window[0]) * metres).max() / 5
    power = 10.0 ** math.floor(math.log10(most))
    length = max(digit * power for digit in (1, 2, 5) if digit == 1 or digit * power <= most)
    text = f"{length:g} m" if length < 1000 else f"{length / 1000:g} km"
    bars = import_extra("mpl_toolkits.axes_grid1.anchored_artists", "plot")
    ax.add_artist(
        bars.AnchoredSizeBar(ax.transData, length / metres[0], text, "lower left", frameon=False)
    )
