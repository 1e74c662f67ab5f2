"""What the edges of a map cost."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, shown, warn
from .._base.numbers import finite_scalar
from . import frames
from .network import Network
from .street_map import EdgeType

Floats = NDArray[np.float64]

# Edges of so few metres in all may be free or cheap without a word: their sites lie on the lines.
_MOST_FREE_METRES = 1


def link_prices(link_cost: Any, sites: Any) -> float | Floats | None:
    """The price of a metre of link: for all sites, or for each."""
    if link_cost is None:
        return None
    if isinstance(link_cost, Number) or not isinstance(link_cost, Hashable):
        try:
            return float(finite_scalar(link_cost, "link_cost"))
        except OverflowError:
            raise InputError("link_cost is past the largest float") from None
    if sites is None:
        raise InputError(f"link_cost names the column {shown(link_cost)}, and there are no sites")
    prices = frames.amounts(sites, "sites", link_cost, "link cost", slice(None))
    if prices.infinite:
        site = shown(sites.index[prices.infinite[0]])
        raise InputError(f"the {shown(link_cost)} of site {site} is infinite")
    return prices.values


def by_lines(
    network: Network,
    metres: Floats,
    rows: NDArray[np.int64],
    row_costs: Floats,
    has_price: NDArray[np.bool_],
) -> Floats:
    """The parts of a line share the cost of its row by length, and a link to it costs as much for
    each metre. An edge that `has_price` from no row costs its `metres`."""
    is_part = network.types == EdgeType.LINE
    whole = np.bincount(rows[is_part], metres[is_part], len(row_costs))[rows[has_price]]
    costs = metres.copy()
    shares = np.divide(metres[has_price], whole, out=np.ones(len(whole)), where=whole > 0)
    costs[has_price] = row_costs[rows[has_price]] * shares
    return costs


def by_link_cost(network: Network, metres: Floats, costs: Floats, prices: float | Floats) -> Floats:
    """Of prices by site, a direct edge has the mean of its two, and a bridge that of all."""
    types, ends = network.types, network.endpoints
    if isinstance(prices, np.ndarray):
        each = np.full(len(types), prices.mean())
        each[types == EdgeType.LINK] = prices[ends[types == EdgeType.LINK, 0]]
        each[types == EdgeType.DIRECT] = prices[ends[types == EdgeType.DIRECT]].mean(axis=1)
        prices = each
    with np.errstate(over="ignore"):
        priced = np.where(
            np.isin(types, (EdgeType.LINE, EdgeType.EXISTING)), costs, metres * prices
        )
    if np.isinf(priced).any():
        raise InputError("link_cost makes an edge cost more than the largest float")
    return priced


def warn_of_unpriced_links(
    network: Network,
    metres: Floats,
    costs: Floats,
    has_price: NDArray[np.bool_],
    sites: list[Hashable],
) -> None:
    """For lines with a column of costs, and no price for links."""
    advice = "give the price of a metre with --link-cost (link_cost= in Python)"
    free = np.where((network.types == EdgeType.LINK) & (costs == 0), metres, 0)
    if free.sum() > _MOST_FREE_METRES:
        count, longest = np.count_nonzero(free), sites[network.endpoints[free.argmax(), 0]]
        warn(
            f"{'1 link' if count == 1 else f'{count:,} links'} to lines of cost 0 cost nothing "
            f"either, {free.sum():,.0f} m in all; the longest is that of site {shown(longest)}, "
            f"with {free.max():,.0f} m; {advice}, and pass lines that are built as --existing"
        )
    unpriced = metres[~has_price & (network.types != EdgeType.EXISTING)].sum()
    if unpriced > _MOST_FREE_METRES:
        warn(
            f"{unpriced:,.0f} m of links to existing lines, bridges or direct edges cost 1 for "
            f"each metre, whatever the unit of the lines' costs; {advice}"
        )
