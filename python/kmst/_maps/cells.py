"""The edges between the cells of a raster, and the values that a raster gives them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, import_extra, shown, warn
from .._base.numbers import Numbers, frozen, named, numbers
from .geotiff import raster_of
from .grid import CellLabels, Grid
from .ground import Ground, Points
from .raster import Raster, check_same_grid

# The steps in rows and columns to the later neighbours of a cell: across a side, and a corner.
_SIDES, _CORNERS = ((0, 1), (1, 0)), ((1, -1), (1, 1))
# So many cells or edges are worked on at a time, so that each intermediate array fits the cache.
_BLOCK = 1 << 15


class Cells(NamedTuple):
    endpoints: NDArray[np.int64]
    costs: Numbers
    labels: CellLabels
    positions: Points
    grid: Grid


def cost_surface(source: Any) -> Cells:
    raster = raster_of(source, "costs")
    has_data = raster.has_data & (raster.values != np.inf)
    with np.errstate(over="ignore"):
        grid = _grid(raster, has_data, raster.values[has_data].astype(np.float32))
    halves = _checked(grid, raster.values[has_data], "costs", signed=False).values / 2
    ends, centres = _neighbours(grid, _SIDES + _CORNERS), grid.centres()
    # Only a file has a name. One without a reference system is refused, and not taken for an array.
    distances = _in_cells(centres) if raster.name is None else _on_the_ground(grid, centres)
    costs = np.empty(len(ends))
    with np.errstate(over="ignore"):
        for start in range(0, len(ends), _BLOCK):
            u, v = ends[start : start + _BLOCK].T
            costs[start : start + _BLOCK] = distances(u, v) * (halves[u] + halves[v])
    if costs.max(initial=0) == math.inf:
        raise InputError("an edge would cost more than the largest float; scale the costs down")
    return Cells(ends, Numbers(frozen(costs), "float"), CellLabels(grid), centres, grid)


def parcel_cells(source: Any) -> Cells:
    raster = raster_of(source, "parcels")
    grid = _grid(raster, raster.has_data, None)
    ends = _neighbours(grid, _SIDES)
    costs = Numbers(frozen(np.zeros(len(ends), dtype=np.int64)), "int")
    return Cells(ends, costs, CellLabels(grid), grid.centres(), grid)


def _grid(raster: Raster, has_data: NDArray[np.bool_], surface: NDArray[np.float32] | None) -> Grid:
    if not has_data.any():
        raise InputError("the raster has no cell with data")
    if raster.is_zero_where_missing and not has_data.all():
        count = np.count_nonzero(~raster.has_data)
        warn(f"the raster takes 0 for missing data, so {_cells(count)} of value 0 left out")
    return Grid(has_data, raster.place, surface, raster.name)


def _neighbours(grid: Grid, steps: tuple[tuple[int, int], ...]) -> NDArray[np.int64]:
    """The pairs of vertices that lie one of the steps apart, in the order of the first."""
    width = grid.shape[1] + 2
    padded = np.pad(grid.vertex_at, 1, constant_values=-1).ravel()
    offsets = np.array([down * width + right for down, right in steps])
    places = np.flatnonzero(padded >= 0)
    ends, count = np.empty((len(steps) * len(places), 2), dtype=np.int64), 0
    for start in range(0, len(places), _BLOCK):
        others = padded[places[start : start + _BLOCK, None] + offsets].ravel()
        kept = np.flatnonzero(others >= 0)
        block = ends[count : count + len(kept)]
        block[:, 0], block[:, 1] = start + kept // len(steps), others[kept]
        count += len(kept)
    return frozen(ends)[:count]


Distances = Callable[[NDArray[np.int64], NDArray[np.int64]], NDArray[np.float64]]


def _between(axes: NDArray[np.float64]) -> Distances:
    """The straight distances between points, which have a row of coordinates for each axis."""
    return lambda u, v: np.sqrt(sum(np.square(axis[u] - axis[v]) for axis in axes))


def _in_cells(centres: Points) -> Distances:
    return _between(np.ascontiguousarray(centres.T))


def _on_the_ground(grid: Grid, centres: Points) -> Distances:
    if grid.crs is None:
        raise InputError(
            "the raster has no reference system (CRS), so its metres are unknown; assign one in a "
            "GIS, or pass its values as an array, whose distances are in cells"
        )
    ground = Ground(import_extra("pyproj", "raster").CRS(grid.crs))
    if not (is_fine := ground.is_plausible(centres)).all():
        first = int(is_fine.argmin())
        x, y = centres[first]
        raise InputError(
            f"cell {CellLabels(grid)[first]} lies at ({x:.10g}, {y:.10g}), outside the reference "
            f"system {shown(ground.crs.name)}; is that the right one?"
        )
    blocks = [ground.in_space(centres[at : at + _BLOCK]) for at in range(0, len(centres), _BLOCK)]
    chords = _between(np.concatenate(blocks, axis=1))
    return lambda u, v: ground.along_arcs(chords(u, v))


def cell_values(grid: Grid, source: Any, name: str, *, signed: bool) -> Numbers:
    """A value for each vertex. Without data, a cell has 0, or with `vertex_costs` is forbidden."""
    raster = raster_of(source, name)
    subject = name if raster.name is None else f"{name} ({shown(raster.name)})"
    check_same_grid(raster, grid.shape, grid.place, subject)
    values, is_missing = raster.values[grid.has_data], ~raster.has_data[grid.has_data]
    if count := np.count_nonzero(is_missing):
        forbids = name == "vertex_costs"
        values = np.where(is_missing, np.inf if forbids else 0, values)
        if forbids or not raster.is_zero_where_missing:
            first = CellLabels(grid)[int(is_missing.argmax())]
            outcome = "forbidden" if forbids else "given 0"
            warn(f"{subject} lacks data, so {_cells(count)} {outcome}, the first at {first}")
    is_lost = raster.has_data & ~grid.has_data & (raster.values > 0)
    if name != "vertex_costs" and raster.name and (count := np.count_nonzero(is_lost)):
        warn(f"{subject} has values where the graph has no data, so {_cells(count)} not counted")
    return named(
        _checked(grid, values, name, signed=signed), raster.name or getattr(source, "name", None)
    )


def _checked(grid: Grid, values: NDArray[Any], name: str, *, signed: bool) -> Numbers:
    labels = CellLabels(grid)
    if not signed and values.min() < 0:
        first = int(np.argmax(values < 0))
        raise InputError(
            f"{name}: cell {labels[first]} is {shown(values[first])}, which is negative; if that "
            "stands for missing data, declare it as the file's nodata value, or mask it"
        )
    return numbers(values, name, lambda vertex: f"{name}: cell {labels[vertex]}", signed=signed)


def _cells(count: int | np.integer[Any]) -> str:
    return "1 cell is" if count == 1 else f"{count:,} cells are"
