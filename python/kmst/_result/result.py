"""What every solver returns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import astuple, dataclass, fields
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._base.errors import import_extra, shown
from .._base.numbers import Number, frozen
from .._base.stored import FORMAT, check_format
from .._graph import Graph, as_graph
from .question import Question

Status = Literal["optimal", "approximate", "time_limit"]


@dataclass(frozen=True)
class Stats:
    """The work done. `threshold` is the exact multiplier, where one was needed."""

    seconds: float
    growths: int
    rounds: int
    threshold: Fraction | None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A tree, forest or tour, with bounds between which the optimum lies.

    Sums come from the caller's own numbers, in their kind. `status` is "optimal" when the bounds
    meet. `certificate` is JSON-ready, and present if it was asked for.
    """

    vertex_ids: NDArray[np.int64]
    edge_ids: NDArray[np.int64]
    cost: Number
    penalty: Number
    weight: Number
    objective: Number
    lower_bound: Number
    upper_bound: Number
    gap: float
    status: Status
    stats: Stats
    certificate: dict[str, Any] | None
    _method: str
    _tour: tuple[int, ...] | None
    _connected: tuple[int, ...] | None
    _question: Question
    _graph: Graph

    @property
    def vertices(self) -> list[Hashable]:
        """The labels of `vertex_ids`."""
        labels = self._graph.labels
        return [labels[v] for v in self.vertex_ids.tolist()]

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The ends of `edge_ids`, as labels."""
        labels = self._graph.labels
        return [(labels[u], labels[v]) for u, v in self._graph.endpoints[self.edge_ids].tolist()]

    @property
    def tour(self) -> list[Hashable] | None:
        """For `k_tsp`, the closed walk, with its first vertex repeated last."""
        return None if self._tour is None else [self._graph.labels[v] for v in self._tour]

    @property
    def connected(self) -> list[int] | None:
        """For a forest, the indices of the demands that it connects."""
        return None if self._connected is None else list(self._connected)

    def to_networkx(self) -> Any:
        """The answer as a NetworkX graph, with the attributes and keys that the input had.

        A tour that joins two vertices twice is a MultiGraph, with an edge for each step.
        """
        networkx = import_extra("networkx", "networkx")
        known, edges = self._graph._attributes, self.edges
        keys = known.keys if known else None
        has_repeats = self._tour and len(set(map(frozenset, edges))) < len(edges)
        g = networkx.MultiGraph() if keys is not None or has_repeats else networkx.Graph()
        g.graph.update(known.graph if known else {})
        for index, label in zip(self.vertex_ids.tolist(), self.vertices, strict=True):
            g.add_nodes_from([(label, known.nodes[index] if known else {})])
        weight = known.weight if known else "weight"
        rows, costs = self.edge_ids.tolist(), self._graph.costs[self.edge_ids].tolist()
        for row, ends, cost in zip(rows, edges, costs, strict=True):
            data = (known.edges[row] if known else {}) | ({} if weight is None else {weight: cost})
            # A second pass gets a key of its own, or it would replace the first.
            key = [] if keys is None or g.has_edge(*ends, keys[row]) else [keys[row]]
            g.add_edges_from([(*ends, *key, data)])
        return g

    def plot(self, ax: Any = None) -> Any:
        """Draw the answer over the faded graph, on `ax` or a new figure. Returns the axes."""
        from .plot import plot

        return plot(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data, which `from_dict` reopens. A Fraction becomes the text "p/q"."""
        from .as_json import to_dict

        return to_dict(self)

    @classmethod
    def from_dict(cls, data: dict[str, Any], graph: Any) -> Result:
        """Reopen the data of `to_dict`, on the graph that was solved."""
        from .as_json import from_dict

        return from_dict(data, as_graph(graph))

    def __repr__(self) -> str:
        return (
            f"Result({self._question.solver}, {len(self.vertex_ids)} vertices, "
            f"objective={shown(self.objective)}, lower_bound={shown(self.lower_bound)}, "
            f"upper_bound={shown(self.upper_bound)}, gap={self.gap:.2%}, status={self.status!r})"
        )

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state | {
            "format": FORMAT,
            "stats": astuple(self.stats),
            "_question": self._question.state(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state, "pickled result")
        vars(self).update(
            {field.name: state[field.name] for field in fields(self)},
            vertex_ids=frozen(state["vertex_ids"].copy()),
            edge_ids=frozen(state["edge_ids"].copy()),
            stats=Stats(*state["stats"]),
            _question=Question.from_state(state["_question"]),
        )


# A pickle names its class by the public path, which stays when files move.
Result.__module__ = "kmst"
