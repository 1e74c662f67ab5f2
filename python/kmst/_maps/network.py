"""The vertices and edges that lines and sites make, before any edge has a cost."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, refusing_input, shown
from .._base.numbers import finite_scalar, whole_number
from .frames import Lines
from .gaps import Gaps
from .ground import Ground, Points
from .paths import Paths
from .street_map import EdgeType

# A wider tolerance is no mending of a drawing, and would have every end look at every line.
WIDEST_TOLERANCE = 1000
# No site has more lines around it, and no place on Earth is farther from another.
_MOST_LINKS, _LONGEST_BRIDGE = 64, 1e8


class Rules(NamedTuple):
    """The keywords of `Graph.from_geopandas` that decide which edges there are."""

    tolerance: float
    links: int
    bridge: float
    direct: int

    @classmethod
    def checked(cls, tolerance: Any, links: Any, bridge: Any, direct: Any) -> Rules:
        return cls(
            checked_tolerance(tolerance),
            min(whole_number(links, "links"), _MOST_LINKS),
            float(min(finite_scalar(bridge, "bridge"), _LONGEST_BRIDGE)),
            whole_number(direct, "direct", 0),
        )


def checked_tolerance(tolerance: Any) -> float:
    if (metres := finite_scalar(tolerance, "tolerance")) > WIDEST_TOLERANCE:
        raise InputError(f"tolerance is {shown(tolerance)}; the limit is {WIDEST_TOLERANCE} metres")
    return float(metres)


class Network(NamedTuple):
    """The sites are the first vertices, and a link begins at its site."""

    positions: Points
    endpoints: NDArray[np.int64]
    paths: Paths
    types: NDArray[np.int8]
    # For each edge, the line that it is a part of or leads to; for a direct edge, 0.
    lines: NDArray[np.int64]

    def with_straight(self, pairs: NDArray[np.int64], kind: EdgeType) -> Network:
        return Network(
            self.positions,
            np.concatenate([self.endpoints, pairs]),
            self.paths.then(Paths.straight(self.positions[pairs])),
            np.pad(self.types, (0, len(pairs)), constant_values=kind),
            np.pad(self.lines, (0, len(pairs))),
        )


class Pieces(NamedTuple):
    """How the lines hang together. A site is in the piece of its nearest line."""

    of_vertex: NDArray[np.int64]
    # The narrowest gap of each piece, and the gaps that the tolerance has closed.
    open_gaps: Gaps
    closed_gaps: Gaps


def along_lines(
    lines: Lines, existing: int, sites: Points, ground: Ground, rules: Rules
) -> tuple[Network, Pieces]:
    """So many of the `lines`, the first ones, are `existing`."""
    ends = lines.points[np.column_stack([lines.starts[:-1], lines.starts[1:] - 1]).ravel()]
    scales = ground.scales(np.concatenate([ends, sites]))
    native_rules = rules.tolerance, rules.links, rules.bridge, existing
    with refusing_input():
        floats, indices, gaps, (first_bridge, first_link) = _core.street_network(
            lines.points, lines.starts.astype(np.uint32), sites, scales, native_rules
        )
    positions, points = (flat.reshape(-1, 2) for flat in floats)
    endpoints, stops, line_of, piece_of = indices
    types = np.where(line_of < existing, EdgeType.EXISTING, EdgeType.LINE).astype(np.int8)
    types[first_bridge:], types[first_link:] = EdgeType.BRIDGE, EdgeType.LINK
    network = Network(positions, endpoints.reshape(-1, 2), Paths(points, stops), types, line_of)
    return network, Pieces(piece_of, *(flat.reshape(-1, 3) for flat in gaps))


def without_lines(sites: Points) -> Network:
    none = np.zeros(0, dtype=np.int64)
    paths = Paths(np.zeros((0, 2)), none)
    return Network(sites, none.reshape(0, 2), paths, none.astype(np.int8), none)


def with_direct_edges(network: Network, count: int, ground: Ground, rules: Rules) -> Network:
    """Joins each of the first `count` vertices to its nearest others. Without lines, bridges
    join the groups that this leaves, each to its nearest."""
    nearest = min(rules.direct, count)
    if count * nearest > _core.MAX_EDGES:
        raise InputError(
            f"direct is {rules.direct}, which is past the limit of {_core.MAX_EDGES} edges"
        )
    has_lines, points = len(network.endpoints) > 0, ground.in_space(network.positions[:count]).T
    # The core takes coordinates within ±1.
    points = np.ascontiguousarray(np.ldexp(points, -np.frexp(abs(points).max())[1]))
    pairs = _core.nearest_pairs(points, nearest).reshape(-1, 2)
    network = network.with_straight(pairs, EdgeType.DIRECT)
    if has_lines or not rules.bridge:
        return network
    spanning = _core.neighbour_edges(points, 1).reshape(-1, 2)
    groups = _core.components(count, pairs)[spanning]
    across = spanning[groups[:, 0] != groups[:, 1]]
    is_short = ground.lengths(*Paths.straight(network.positions[across])) <= rules.bridge
    return network.with_straight(across[is_short], EdgeType.BRIDGE)
