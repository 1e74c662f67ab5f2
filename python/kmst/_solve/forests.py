"""The forest solvers. A demand is a pair of vertices to connect.

Repeated pairs count each time, a pair with equal ends is served for free, and a pair across
components is never served. `result.connected` lists every demand that the forest serves.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from .._base.arrow import plain
from .._base.errors import InputError, shown
from .._base.numbers import Numbers, finite_scalar, numbers, whole_number
from .._graph import Graph, as_graph
from .._graph.vertices import vertex
from .._result.question import Question
from .options import Options
from .task import Task, solver

if TYPE_CHECKING:
    from typing_extensions import Unpack

Demands = Iterable[tuple[Hashable, Hashable]]


@solver
def steiner_forest(graph: Any, demands: Demands, **options: Unpack[Options]) -> Task:
    """The cheapest forest that connects every pair, within a proven factor of 2.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    demands : iterable of pairs of vertices
        A repeated pair counts each time, and one with equal ends is served for free.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.steiner_forest(graph, [(0, 1), (2, 3)]).edges
    [(0, 1), (2, 3)]
    """
    graph = as_graph(graph)
    pairs = _pairs(graph, demands)
    return Task.of(graph, Question("steiner_forest", demands=pairs), options)


@solver
def k_steiner_forest(graph: Any, demands: Demands, k: int, **options: Unpack[Options]) -> Task:
    """The cheapest forest that connects at least `k` of the pairs.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    demands : iterable of pairs of vertices
        A repeated pair counts each time, and one with equal ends is served for free.
    k : int
        How many of the pairs to connect.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.k_steiner_forest(graph, [(0, 1), (1, 3), (3, 4)], 2).connected
    [0, 1]
    """
    graph, k = as_graph(graph), whole_number(k, "k")
    return Task.of(
        graph, Question("k_steiner_forest", k=k, demands=_pairs(graph, demands)), options
    )


@solver
def quota_steiner_forest(
    graph: Any, demands: Demands, profits: Any, quota: Any, **options: Unpack[Options]
) -> Task:
    """The cheapest forest whose connected pairs have a profit of at least `quota`.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    demands : iterable of pairs of vertices
        A repeated pair counts each time, and one with equal ends is served for free.
    profits : sequence
        One for each pair.
    quota : number
        The least total profit.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.quota_steiner_forest(graph, [(0, 1), (3, 4)], [1, 3], 2).connected
    [1]
    """
    graph, quota = as_graph(graph), finite_scalar(quota, "quota")
    pairs = _pairs(graph, demands)
    checked = _per_demand(profits, "profits", len(pairs))
    if checked.infinite:
        raise InputError(f"profits[{checked.infinite[0]}] is infinite")
    question = Question("quota_steiner_forest", quota=quota, demands=pairs, weights=checked)
    return Task.of(graph, question, options)


@solver
def pc_steiner_forest(
    graph: Any, demands: Demands, penalties: Any, **options: Unpack[Options]
) -> Task:
    """The forest with the least cost plus penalties of unconnected pairs.

    A pair with an infinite penalty must be connected.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    demands : iterable of pairs of vertices
        A repeated pair counts each time, and one with equal ends is served for free.
    penalties : sequence
        One for each pair.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> forest = kmst.pc_steiner_forest(graph, [(0, 1), (1, 3)], [2, 9])
    >>> forest.connected, forest.objective
    ([1], 5)
    """
    graph = as_graph(graph)
    pairs = _pairs(graph, demands)
    checked = _per_demand(penalties, "penalties", len(pairs))
    return Task.of(graph, Question("pc_steiner_forest", demands=pairs, prizes=checked), options)


def _pairs(graph: Graph, demands: Any) -> tuple[tuple[int, int], ...]:
    demands = plain(demands, "demands")
    if hasattr(demands, "to_numpy"):
        demands = demands.to_numpy(dtype=object)
    if isinstance(demands, str) or not isinstance(demands, Iterable):
        raise InputError(f"demands must be a sequence of pairs, not {shown(demands)}")
    pairs = []
    for row, pair in enumerate(demands):
        try:
            u, v = [pair] if isinstance(pair, str) else pair
        except (TypeError, ValueError):
            raise InputError(f"demands[{row}] is {shown(pair)}, which is not a pair") from None
        pairs.append(
            (vertex(graph, u, f"demands[{row}][0]"), vertex(graph, v, f"demands[{row}][1]"))
        )
    return tuple(pairs)


def _per_demand(values: Any, name: str, count: int) -> Numbers:
    checked = numbers(values, name)
    if len(checked.values) != count:
        raise InputError(f"there are {count} demands but {len(checked.values)} {name}")
    return checked
