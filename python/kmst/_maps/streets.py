"""The parts of a graph, from lines and sites."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, shown, warn
from .._base.numbers import Numbers, frozen, named, numbers
from . import frames, gaps, prices
from .columns import columns_of
from .frames import Lines
from .ground import METRES, Ground, Points
from .network import Network, Pieces, Rules, along_lines, with_direct_edges, without_lines
from .paths import Paths
from .street_map import EdgeType, StreetMap

# A link of more metres, and longer than all lines together, betrays a wrong reference system.
_LONGEST_LIKELY_LINK = 1000


class Streets(NamedTuple):
    endpoints: NDArray[np.int64]
    costs: Numbers
    labels: Sequence[Hashable]
    positions: Points
    map: StreetMap


class _Sites(NamedTuple):
    # The rows that are points or polygons, or None.
    frame: Any
    names: list[Hashable]
    shapes: NDArray[Any]
    points: Points


def from_geopandas(
    lines: Any, existing: Any, sites: Any, cost: Hashable | None, link_cost: Any, rules: Rules
) -> Streets:
    existing = None if getattr(existing, "empty", False) else existing
    ground = _ground(lines, existing, sites, rules)
    new, row_costs = _lines(lines, "lines", cost, ground)
    built = _lines(existing, "existing lines", None, ground)[0]
    # Existing lines come first, so that they win a tie with the street that they are drawn on.
    parts, places = built.then(new), _sites(sites, ground)
    link_prices = prices.link_prices(link_cost, places.frame)
    ground.mend_date_line(parts.points, places.points)

    network, pieces = without_lines(places.points), None
    if len(parts.rows):
        network, pieces = along_lines(parts, len(built.rows), places.points, ground, rules)
    if rules.direct:
        network = with_direct_edges(network, len(places.names), ground, rules)
    types, metres = network.types, ground.lengths(*network.paths)
    if pieces is not None:
        length = metres[np.isin(types, (EdgeType.LINE, EdgeType.EXISTING))].sum()
        _warn_of_far_sites(metres[types == EdgeType.LINK], length, places.names)
        gaps.warn_of_free_length(pieces.closed_gaps, length, rules.tolerance)

    rows = parts.rows[network.lines] if len(parts.rows) else network.lines
    costs = metres
    if cost is not None:
        is_along = np.isin(types, (EdgeType.LINE, EdgeType.LINK))
        has_price = is_along & (network.lines >= len(built.rows))
        costs = prices.by_lines(network, metres, rows, row_costs, has_price)
        if link_prices is None:
            prices.warn_of_unpriced_links(network, metres, costs, has_price, places.names)
    if link_prices is not None:
        costs = prices.by_link_cost(network, metres, costs, link_prices)

    street_map = StreetMap(
        ground.crs.to_wkt(),
        Paths(frozen(network.paths.points), network.paths.stops),
        places.shapes,
        columns_of(places.frame),
        _report_pieces(network, pieces, places.names, rules),
        types,
        rows,
        columns_of(lines),
        columns_of(existing),
        () if rules.direct else _with_several_links(network),
    )
    checked = numbers(np.where(types == EdgeType.EXISTING, 0.0, costs), "costs")
    return Streets(
        frozen(network.endpoints.copy()),
        named(checked, METRES if cost is None and link_cost is None else cost),
        _labels(places.names, len(network.positions)),
        frozen(network.positions.copy()),
        street_map,
    )


def _ground(lines: Any, existing: Any, sites: Any, rules: Rules) -> Ground:
    """By the reference system of the lines, or else of what there is."""
    if rules.direct and sites is None:
        raise InputError("direct joins sites to each other, and there are none")
    if lines is None and existing is None and not rules.direct:
        raise InputError(
            "lines must be a GeoDataFrame, not None; to join sites to their nearest without any "
            "lines, pass direct=5"
        )
    given = {"lines": lines, "existing lines": existing, "sites": sites}
    name = next(name for name, frame in given.items() if frame is not None)
    return Ground(frames.geometry_of(given[name], name).crs)


def _lines(
    frame: Any, name: str, cost: Hashable | None, ground: Ground
) -> tuple[Lines, NDArray[np.float64]]:
    """The usable lines, and the cost of each row of the frame."""
    if frame is None:
        if cost is not None:
            raise InputError(f"cost names the column {shown(cost)}, and there are no lines")
        return Lines.none(), np.zeros(0)
    geometry = frames.geometry_of(frame, name)
    is_line = frames.are_lines(geometry, name)
    row_costs = np.where(is_line, 0, np.inf)
    if cost is not None:
        row_costs = frames.line_costs(frame, cost, is_line)
    return frames.lines_of(geometry, np.isfinite(row_costs), ground, name), row_costs


def _sites(frame: Any, ground: Ground) -> _Sites:
    if frame is None:
        return _Sites(None, [], np.zeros(0, dtype=object), np.zeros((0, 2)))
    is_site = frames.are_sites(frames.geometry_of(frame, "sites"))
    frame = frame.loc[is_site]
    shapes = frames.site_shapes(frame.geometry, ground)
    points = frames.site_points(shapes, frame.geometry, ground)
    return _Sites(frame, frame.index.tolist(), shapes, points)


def _labels(sites: list[Hashable], count: int) -> Sequence[Hashable]:
    if not sites:
        return range(count)
    stem, texts = "junction ", [name for name in sites if isinstance(name, str)]
    while any(text.startswith(stem) for text in texts):
        stem = f"line {stem}"
    return (*sites, *[f"{stem}{number}" for number in range(count - len(sites))])


def _with_several_links(network: Network) -> tuple[int, ...]:
    counts = np.bincount(network.endpoints[network.types == EdgeType.LINK, 0])
    return tuple(np.flatnonzero(counts > 1).tolist())


def _warn_of_far_sites(links: NDArray[np.float64], total: float, sites: list[Hashable]) -> None:
    """`links` begins with the metres of each site's shortest link."""
    links = links[: len(sites)]
    if links.max(initial=0) > max(total, _LONGEST_LIKELY_LINK):
        warn(
            f"site {shown(sites[links.argmax()])} lies {links.max() / 1000:,.1f} km from the "
            "nearest line; are both reference systems right?"
        )


def _report_pieces(
    network: Network, pieces: Pieces | None, sites: list[Hashable], rules: Rules
) -> str:
    if pieces is None or rules.direct:
        groups = _core.components(len(network.positions), network.endpoints)
        return gaps.report_groups(groups[: len(sites)], sites)
    # A site with several links belongs to the piece, among theirs, that most sites can link to.
    piece_of = pieces.of_vertex.copy()
    site, foot = network.endpoints[network.types == EdgeType.LINK].T
    order = np.lexsort((piece_of[foot], np.bincount(piece_of[foot])[piece_of[foot]]))
    piece_of[site[order]] = piece_of[foot[order]]
    return gaps.report_pieces(piece_of, pieces.open_gaps, sites)
