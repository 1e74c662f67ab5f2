"""The parts of a graph, from lines and sites."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, refusing_input, shown, warn
from .._base.numbers import Numbers, finite_scalar, frozen, numbers
from . import frames, gaps
from .columns import columns_of
from .ground import Ground, Points
from .paths import Paths
from .street_map import StreetMap

# A wider one is no mending of a drawing, and would have every end look at every line.
_WIDEST_TOLERANCE = 1000
# A link of more metres, and longer than all lines together, betrays a wrong reference system.
_LONGEST_LIKELY_LINK = 1000
# Links of so few metres in all may be free without a word: their sites lie on the lines.
_MOST_FREE_METRES = 1


class Streets(NamedTuple):
    endpoints: NDArray[np.int64]
    costs: Numbers
    labels: Sequence[Hashable]
    positions: Points
    map: StreetMap


def from_geopandas(lines: Any, sites: Any, cost: Hashable | None, tolerance: Any) -> Streets:
    if finite_scalar(tolerance, "tolerance") > _WIDEST_TOLERANCE:
        raise InputError(
            f"tolerance is {shown(tolerance)}; the limit is {_WIDEST_TOLERANCE} metres"
        )
    geometry = frames.geometry_of(lines, "lines")
    ground = Ground(geometry.crs)
    is_line = frames.are_lines(geometry)
    row_costs = np.where(is_line, 0, np.inf)
    if cost is not None:
        row_costs = frames.line_costs(lines, cost, is_line)
    parts = frames.lines_of(geometry, np.isfinite(row_costs), ground)
    names, shapes, spots = [], np.zeros(0, dtype=object), np.zeros((0, 2))
    if sites is not None:
        is_site = frames.are_sites(frames.geometry_of(sites, "sites"))
        sites = sites.loc[is_site]
        places = sites.geometry
        names, shapes = places.index.tolist(), frames.site_shapes(places, ground)
        spots = frames.site_points(shapes, places, ground)
    ground.mend_date_line(parts.points, spots)

    ends = parts.points[np.column_stack([parts.starts[:-1], parts.starts[1:] - 1]).ravel()]
    scales = ground.scales(np.concatenate([ends, spots]))
    with refusing_input():
        (positions, points), (endpoints, stops, line_of, piece_of), (left, closed) = (
            _core.street_network(
                parts.points, parts.starts.astype(np.uint32), spots, scales, float(tolerance)
            )
        )
    paths = Paths(frozen(points).reshape(-1, 2), stops)
    costs = ground.lengths(*paths)
    first_link = len(costs) - len(names)
    _warn_of_far_sites(costs[first_link:], costs[:first_link].sum(), names)
    gaps.warn_of_free_length(closed.reshape(-1, 3), costs[:first_link].sum(), tolerance)
    if cost is not None:
        rows = parts.rows[line_of]
        whole = np.bincount(rows[:first_link], costs[:first_link], len(row_costs))[rows]
        _warn_of_free_links(costs[first_link:], row_costs[rows[first_link:]], names)
        costs = row_costs[rows] * np.divide(costs, whole, out=np.ones_like(costs), where=whole > 0)

    pieces = gaps.report_pieces(piece_of, left.reshape(-1, 3), names)
    return Streets(
        endpoints.reshape(-1, 2),
        numbers(costs, "costs"),
        _labels(names, len(piece_of)),
        frozen(positions).reshape(-1, 2),
        StreetMap(ground.crs.to_wkt(), paths, shapes, columns_of(sites), pieces),
    )


def _labels(sites: list[Hashable], count: int) -> Sequence[Hashable]:
    if not sites:
        return range(count)
    stem, texts = "junction ", [name for name in sites if isinstance(name, str)]
    while any(text.startswith(stem) for text in texts):
        stem = f"line {stem}"
    return (*sites, *[f"{stem}{number}" for number in range(count - len(sites))])


def _warn_of_far_sites(links: NDArray[np.float64], total: float, sites: list[Hashable]) -> None:
    if links.max(initial=0) > max(total, _LONGEST_LIKELY_LINK):
        warn(
            f"site {shown(sites[links.argmax()])} lies {links.max() / 1000:,.1f} km from the "
            "nearest line; are both reference systems right?"
        )


def _warn_of_free_links(
    links: NDArray[np.float64], line_costs: NDArray[np.float64], sites: list[Hashable]
) -> None:
    """A link costs what its line does for each metre, so beside a free line it is free too."""
    free = np.where(line_costs == 0, links, 0)
    if free.sum() > _MOST_FREE_METRES:
        count = np.count_nonzero(free)
        warn(
            f"{'1 link' if count == 1 else f'{count:,} links'} to lines of cost 0 cost nothing "
            f"either, {free.sum():,.0f} m in all; the longest is that of site "
            f"{shown(sites[free.argmax()])}, with {free.max():,.0f} m; to price them, give those "
            "sites vertex costs"
        )
