"""The graph that every solver takes."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import InputError, shown
from .._base.numbers import Numbers, frozen, numbers, whole_number
from .._base.stored import PLAIN_FORMAT, check_format
from .._maps import streets
from .._maps.street_map import StreetMap
from . import adapters, geometry
from .parts import checked_positions, distinct_labels, index_pairs


class Attributes(NamedTuple):
    """What a NetworkX graph had besides its shape, copied."""

    graph: dict[Any, Any]
    nodes: list[dict[Any, Any]]
    edges: list[dict[Any, Any]]
    keys: list[Hashable] | None
    weight: Hashable | None


class Graph:
    """An undirected graph with costs: immutable, picklable and safe to share between threads.

    Loops, parallel edges, zero costs, isolated vertices and several components are all fine.
    The methods `from_edges`, `from_networkx`, `from_scipy`, `from_pandas`, `from_points` and
    `from_geopandas` build one from other data.

    Parameters
    ----------
    edges : array_like of shape (m, 2)
        Vertex indices, from 0.
    costs : array_like of length m, optional
        Integers, floats, Fractions or Decimals, of zero or more. Infinity means no edge. By
        default every edge costs 1.
    num_vertices : int, optional
        By default the number of labels or positions, or else one more than the largest index.
    labels : iterable of hashable, optional
        The names of the vertices in arguments and results. By default, their indices.
    positions : array_like or mapping, optional
        A point for each vertex, for plots.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2)], [4, 1], labels=["mill", "ford", "inn"])
    >>> kmst.k_mst(graph, 2).edges
    [('ford', 'inn')]
    """

    __module__ = "kmst"
    _endpoints: NDArray[np.int64]
    _costs: Numbers
    _labels: Sequence[Hashable]
    _positions: NDArray[np.float64] | None
    _attributes: Attributes | None
    _native: _core.Graph
    _map: StreetMap | None = None
    # False if it came without costs, so that each is 1.
    _has_costs = True

    def __init__(
        self,
        edges: Any,
        costs: Any = None,
        *,
        num_vertices: int | None = None,
        labels: Iterable[Hashable] | None = None,
        positions: Any = None,
    ) -> None:
        endpoints = index_pairs(edges, "edges")
        names = None if labels is None else distinct_labels(labels)
        if num_vertices is not None:
            num_vertices = whole_number(num_vertices, "num_vertices", 0)
            if names is not None and len(names) != num_vertices:
                raise InputError(f"there are {num_vertices} vertices but {len(names)} labels")
        elif names is not None:
            num_vertices = len(names)
        elif positions is not None and not isinstance(positions, Mapping):
            num_vertices = len(geometry.checked(positions, "positions"))
        else:
            num_vertices = int(endpoints.max(initial=-1)) + 1
        if num_vertices > _core.MAX_VERTICES:
            raise InputError(
                f"num_vertices is {shown(num_vertices)}; the limit is {_core.MAX_VERTICES}"
            )
        names = range(num_vertices) if names is None else names
        points = None if positions is None else checked_positions(positions, names)
        self._fill(endpoints, None if costs is None else numbers(costs, "costs"), names, points)

    def _fill(
        self,
        endpoints: NDArray[np.int64],
        costs: Numbers | None,
        labels: Sequence[Hashable],
        positions: NDArray[np.float64] | None = None,
        attributes: Attributes | None = None,
        street_map: StreetMap | None = None,
        like: Graph | None = None,
    ) -> Graph:
        if costs is None:
            costs = Numbers(frozen(np.ones(len(endpoints), dtype=np.int64)), "int")
            vars(self)["_has_costs"] = False
        if len(costs.values) != len(endpoints):
            raise InputError(f"there are {len(endpoints)} edges but {len(costs.values)} costs")
        if like is not None and like._costs.infinite == costs.infinite:
            native = like._native.with_costs(costs.column())
        else:
            ends = endpoints
            if costs.infinite:  # To the core, an absent edge is a loop, which no solver uses.
                ends = endpoints.copy()
                ends[list(costs.infinite)] = ends[list(costs.infinite)].max(axis=1, keepdims=True)
            try:
                native = _core.Graph(len(labels), ends, costs.column())
            except _core.Refusal as refusal:
                raise InputError(refusal.args[1]) from None
        vars(self).update(
            _endpoints=endpoints,
            _costs=costs,
            _labels=labels,
            _positions=positions,
            _attributes=attributes,
            _map=street_map,
            _native=native,
        )
        return self

    @classmethod
    def _of(cls, *parts: Any, **more: Any) -> Graph:
        """A graph of parts that are checked already."""
        return cls.__new__(cls)._fill(*parts, **more)

    @classmethod
    def from_edges(cls, triples: Iterable[tuple[Hashable, Hashable, Any]]) -> Graph:
        """Build a graph from labelled edges.

        Parameters
        ----------
        triples : iterable of (u, v, cost)
            The labels may be anything hashable. Vertices are numbered as they first appear.

        Examples
        --------
        >>> kmst.Graph.from_edges([("mill", "ford", 4), ("ford", "inn", 1)]).labels
        ('mill', 'ford', 'inn')
        """
        return cls._of(*adapters.from_triples(triples, "triples"))

    @classmethod
    def from_networkx(
        cls,
        g: Any,
        weight: Hashable | None = "weight",
        *,
        default: Any = None,
        undirected: bool = False,
    ) -> Graph:
        """Copy a NetworkX graph, with its attributes.

        The node attribute `pos`, or `x` and `y`, gives positions.

        Parameters
        ----------
        g : networkx.Graph or networkx.MultiGraph
        weight : hashable or None, default "weight"
            The edge attribute with the cost. With None, every edge costs 1.
        default : number, optional
            The cost of an edge that lacks the attribute. Without it, such an edge is an error.
        undirected : bool, default False
            Take a directed graph too, as OSMnx makes them. Each of its arcs is an edge.

        Examples
        --------
        >>> import networkx
        >>> g = networkx.MultiDiGraph([(0, 1, {"length": 80}), (2, 1, {})])
        >>> kmst.Graph.from_networkx(g, "length", default=5, undirected=True).costs.tolist()
        [80, 5]
        """
        parts, attributes = adapters.from_networkx(g, weight, default, undirected)
        return cls._of(
            *parts, adapters.node_positions(attributes[1]), Attributes(*attributes, weight)
        )

    @classmethod
    def from_scipy(cls, matrix: Any) -> Graph:
        """Build a graph from a sparse matrix of costs.

        Parameters
        ----------
        matrix : SciPy sparse array or matrix
            Symmetric, or one triangle. A stored zero is a free edge.

        Examples
        --------
        >>> from scipy.sparse import csr_array
        >>> kmst.Graph.from_scipy(csr_array([[0, 4, 0], [4, 0, 1], [0, 1, 0]]))
        Graph(3 vertices, 2 edges)
        """
        return cls._of(*adapters.from_scipy(matrix))

    @classmethod
    def from_pandas(
        cls,
        frame: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        cost: Hashable = "cost",
    ) -> Graph:
        """Build a graph from a DataFrame with one edge in each row.

        Parameters
        ----------
        frame : pandas.DataFrame, polars.DataFrame or pyarrow.Table
        source, target, cost : hashable
            The columns with the labels of the two ends, and with the cost. With `cost=None`, every
            edge costs 1.

        Examples
        --------
        >>> import pandas
        >>> frame = pandas.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "km": [4, 1]})
        >>> kmst.k_mst(kmst.Graph.from_pandas(frame, cost="km"), 2).edges
        [('b', 'c')]
        """
        return cls._of(*adapters.from_pandas(frame, source, target, cost))

    @classmethod
    def from_points(cls, points: Any, neighbors: int | None = None) -> Graph:
        """Build a graph in which an edge costs the Euclidean distance between its ends.

        Parameters
        ----------
        points : array_like of shape (n, dimension)
        neighbors : int, optional
            Join each point to so many of its nearest, and add a minimum spanning tree. Bounds refer
            to the graph that is built. By default it is complete, on up to 5,000 points.

        Examples
        --------
        >>> kmst.Graph.from_points([(0, 0), (3, 4), (3, 0)]).costs.tolist()
        [5.0, 3.0, 4.0]
        """
        checked = geometry.checked(points, "points")
        ends = geometry.edges(checked, neighbors)
        costs = numbers(geometry.lengths(checked, ends), "costs")
        return cls._of(ends, costs, range(len(checked)), geometry.flat(checked))

    @classmethod
    def from_geopandas(
        cls, lines: Any, *, sites: Any = None, cost: Hashable | None = None, tolerance: float = 0.01
    ) -> Graph:
        """Build the network of a map's lines, with a link to each of its sites.

        Lines join where they share a point, or where one ends near another, and not where they
        merely cross. An edge costs its metres on the ground, whatever the projection.

        Parameters
        ----------
        lines : GeoDataFrame or GeoSeries
            Streets or other routes, with a reference system. Points and polygons among them are
            left out with a warning, and so are lines among the sites.
        sites : GeoDataFrame or GeoSeries, optional
            Points, or polygons that stand for their centroids. Each becomes a vertex that is
            labelled by the index, with an edge to the nearest point of the nearest line. Solvers
            take the name of one of its columns for `prizes`, `weights` or `vertex_costs`.
        cost : hashable, optional
            A column of `lines` with the cost of each whole line, which its edges share by length.
            The link to a site costs as much for each metre as the line that it joins.
        tolerance : float, default 0.01
            The metres within which the end of a line joins another.

        Examples
        --------
        >>> from geopandas import GeoSeries
        >>> lines = GeoSeries.from_wkt(["LINESTRING (9 54, 9.01 54)"], crs=4326)
        >>> homes = GeoSeries.from_wkt(["POINT (9.001 54.0001)", "POINT (9.003 54.0002)"], crs=4326)
        >>> graph = kmst.Graph.from_geopandas(lines, sites=homes)
        >>> round(kmst.steiner_tree(graph, homes.index).cost)
        165
        """
        *parts, street_map = streets.from_geopandas(lines, sites, cost, tolerance)
        return cls._of(*parts, street_map=street_map)

    def with_costs(self, costs: Any) -> Graph:
        """The same vertices and edges, shared, with other costs.

        Parameters
        ----------
        costs : array_like of length m
            In the order of the edges.

        Examples
        --------
        >>> graph = kmst.Graph([(0, 1), (1, 2)], [4, 1])
        >>> kmst.k_mst(graph.with_costs([1, 4]), 2).edges
        [(0, 1)]
        """
        checked = numbers(costs, "costs")
        kept = self._labels, self._positions, self._attributes, self._map
        graph = self._of(self._endpoints, checked, *kept, like=self)
        if "_index" in vars(self):
            vars(graph)["_index"] = self._index
        return graph

    @property
    def num_vertices(self) -> int:
        """The number of vertices, with the isolated ones."""
        return len(self._labels)

    @property
    def num_edges(self) -> int:
        """The number of edges, with loops and those of infinite cost."""
        return len(self._endpoints)

    @property
    def endpoints(self) -> NDArray[np.int64]:
        """The vertex indices of each edge: read-only, of shape (m, 2)."""
        return self._endpoints

    @property
    def costs(self) -> NDArray[Any]:
        """The cost of each edge: read-only."""
        return self._costs.values

    @property
    def labels(self) -> Sequence[Hashable]:
        """The label of each vertex. Without labels of its own, a vertex goes by its index."""
        return self._labels

    @property
    def _sites(self) -> Sequence[Hashable]:
        """The labels of a map's sites, which are the first vertices."""
        return self._labels[: len(self._map.sites)] if self._map else ()

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self._labels)}

    @cached_property
    def _fingerprint(self) -> str:
        """A digest of the vertex count, the edges and their costs."""
        digest = hashlib.sha256(f"{self.num_vertices} {self._costs.kind} ".encode())
        digest.update(self._endpoints.astype("<i8").tobytes())
        if self.costs.dtype == object:
            for cost in self._costs.finite():
                digest.update("{:x}/{:x} ".format(*cost.as_integer_ratio()).encode())
            digest.update(str(list(self._costs.infinite)).encode())
        else:
            digest.update(self.costs.astype(self.costs.dtype.newbyteorder("<")).tobytes())
        return digest.hexdigest()

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Graph is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Graph is immutable")

    def __repr__(self) -> str:
        return f"Graph({self.num_vertices} vertices, {self.num_edges} edges)"

    def __getstate__(self) -> dict[str, Any]:
        state = {
            "format": PLAIN_FORMAT,
            "endpoints": self._endpoints,
            "costs": tuple(self._costs),
            "labels": self._labels,
            "positions": self._positions,
            "attributes": self._attributes and tuple(self._attributes),
        }
        return (
            state | {"format": self._map.format, "map": self._map.state()} if self._map else state
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state, "pickled graph")
        values, kind, infinite = state["costs"]
        self._fill(
            frozen(state["endpoints"].copy()),
            Numbers(frozen(values.copy()), kind, infinite),
            state["labels"],
            state["positions"],
            state["attributes"] and Attributes(*state["attributes"]),
            StreetMap.from_state(state["map"]) if "map" in state else None,
        )


def as_graph(graph: Any, *, needs_costs: bool = True) -> Graph:
    """A solver's first argument: a Graph, a NetworkX graph or a SciPy sparse matrix.

    Unless the solver `needs_costs`, each edge of a NetworkX graph without usable weights costs 1.
    """
    if isinstance(graph, Graph):
        return graph
    if hasattr(graph, "is_multigraph"):
        try:
            return Graph.from_networkx(graph)
        except InputError:
            if needs_costs:
                raise
        return Graph.from_networkx(graph, None)
    if hasattr(graph, "tocoo"):
        return Graph.from_scipy(graph)
    hint = "Graph.from_pandas" if hasattr(graph, "columns") else "Graph or Graph.from_edges"
    hint = "Graph.from_geopandas" if hasattr(graph, "crs") else hint
    raise InputError(
        "graph must be a kmst.Graph, a NetworkX graph or a SciPy sparse matrix, "
        f"not a {type(graph).__name__}; build one with kmst.{hint}"
    )
