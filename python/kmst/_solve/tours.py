"""The tours: walks that may pass a vertex or an edge more than once, and count each vertex once."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from .._base.errors import InputError, shown
from .._base.numbers import finite_scalar, scalar, whole_number
from .._constraints import Vertices
from .._graph import Graph, as_graph
from .._graph.vertices import per_vertex, vertex, vertices
from .._result.question import Question
from .asking import ask, counting, finite_weights
from .options import Options
from .task import Task, solver

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _ask(
    name: str,
    graph: Graph,
    ends: tuple[Hashable | None, Hashable | None],
    required: Vertices = (),
    prizes: Any = None,
    **more: Any,
) -> Question:
    root, end = ends
    checked = None if prizes is None else per_vertex(graph, prizes, "prizes")
    question = ask(name, graph, root, required, None, checked, **more)
    if end is None:
        return question
    if root is None:
        raise InputError(f"the walk is to end at {shown(end)}, so give a root for it to start at")
    index = vertex(graph, end, "end")
    held = tuple(sorted({*question.required, index}))
    return question._replace(required=held, end=None if index == question.root else index)


@solver
def k_tsp(
    graph: Any,
    k: int,
    *,
    root: Hashable | None = None,
    end: Hashable | None = None,
    terminals: Vertices | None = None,
    required: Vertices = (),
    **options: Unpack[Options],
) -> Task:
    """The shortest walk through at least `k` vertices, or `k` of the `terminals`.

    `result.tour` lists it, from the root if there is one. `edge_ids` has an edge as often as the
    walk passes it. The proven factor is 2, or with an `end` 3.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    k : int
        The fewest distinct vertices or terminals.
    root, end : vertex, optional
        Where the walk starts, and where it ends. Without an end it is closed.
    terminals : iterable of vertices, optional
        The vertices that count. By default all do.
    required : iterable of vertices, optional
        Vertices that it must pass.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.k_tsp(graph, 3, root=0).tour
    [0, 1, 2, 1, 0]
    """
    graph, k = as_graph(graph), whole_number(k, "k")
    question = _ask("k_tsp", graph, (root, end), required, k=k)
    if terminals is not None:
        counted = vertices(graph, terminals, "terminals")
        question = question._replace(terminals=tuple(counted), weights=counting(graph, counted))
    return Task.of(graph, question, options)


@solver
def steiner_tour(
    graph: Any,
    terminals: Vertices,
    *,
    root: Hashable | None = None,
    end: Hashable | None = None,
    **options: Unpack[Options],
) -> Task:
    """The shortest walk through all `terminals`. The proven factor is 2, or with an `end` 3.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    terminals : iterable of vertices
        The vertices to visit.
    root, end : vertex, optional
        Where the walk starts, and where it ends. Without an end it is closed.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> walk = kmst.steiner_tour(graph, [0, 3], root=1, end=2)
    >>> walk.tour, walk.stops, walk.cost
    ([1, 0, 1, 2, 3, 2], [0, 3], 13)
    """
    graph = as_graph(graph)
    stops = tuple(vertices(graph, terminals, "terminals"))
    question = _ask("steiner_tour", graph, (root, end), terminals=stops)
    if not (held := tuple(sorted({*stops, *question.required}))):
        raise InputError("terminals is empty, and a tour needs at least one vertex")
    return Task.of(graph, question._replace(required=held), options)


@solver
def quota_tour(
    graph: Any,
    weights: Any,
    quota: Any,
    *,
    root: Hashable | None = None,
    end: Hashable | None = None,
    required: Vertices = (),
    prizes: Any = None,
    **options: Unpack[Options],
) -> Task:
    """The walk of weight at least `quota` with the least length plus prizes left out.

    This is the prize-collecting problem of Balas. The proven factor is 2, or with an `end` 3.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    weights : sequence, mapping or str
        In vertex order, by label, or the name of a node attribute.
    quota : number
        The least total weight.
    root, end : vertex, optional
        Where the walk starts, and where it ends. Without an end it is closed.
    required : iterable of vertices, optional
        Vertices that it must pass.
    prizes : sequence, mapping or str, optional
        What leaving out each vertex costs, given as the weights are.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> walk = kmst.quota_tour(graph, {0: 2, 2: 1, 4: 5}, 3, root=1)
    >>> walk.stops, walk.cost
    ([0, 2], 10)
    """
    graph, quota = as_graph(graph), finite_scalar(quota, "quota")
    more = {"quota": quota, "weights": finite_weights(graph, weights)}
    return Task.of(graph, _ask("quota_tour", graph, (root, end), required, prizes, **more), options)


@solver
def pc_tour(
    graph: Any,
    prizes: Any,
    *,
    root: Hashable | None = None,
    end: Hashable | None = None,
    required: Vertices = (),
    **options: Unpack[Options],
) -> Task:
    """The walk with the least length plus prizes left out.

    The proven factor is 2, or with an `end` 3.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    prizes : sequence, mapping or str
        In vertex order, by label, or the name of a node attribute. None is negative, and an
        infinite one makes its vertex required.
    root, end : vertex, optional
        Where the walk starts, and where it ends. Without an end it is closed.
    required : iterable of vertices, optional
        Vertices that it must pass.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> walk = kmst.pc_tour(graph, {0: 7, 3: 7}, root=1)
    >>> walk.stops, walk.cost, walk.penalty
    ([3], 6, 7)
    """
    graph = as_graph(graph)
    checked = per_vertex(graph, prizes, "prizes")
    return Task.of(graph, _ask("pc_tour", graph, (root, end), required, checked), options)


@solver
def budget_tour(
    graph: Any,
    budget: Any,
    *,
    weights: Any = None,
    root: Hashable | None = None,
    end: Hashable | None = None,
    required: Vertices = (),
    **options: Unpack[Options],
) -> Task:
    """The heaviest walk of length at most `budget`: orienteering. By default each vertex weighs 1.

    `objective` is the weight, and `upper_bound` the most that any such walk can weigh. No factor
    is claimed.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    budget : number
        The greatest length.
    weights : sequence, mapping or str, optional
        In vertex order, by label, or the name of a node attribute.
    root, end : vertex, optional
        Where the walk starts, and where it ends. Without an end it is closed.
    required : iterable of vertices, optional
        Vertices that it must pass.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> walk = kmst.budget_tour(graph, 9, weights={0: 5, 2: 1, 3: 2}, root=1)
    >>> walk.tour, walk.weight, walk.status
    ([1, 0, 1], 5, 'optimal')
    """
    graph, budget = as_graph(graph), scalar(budget, "budget")
    more = {
        "budget": budget,
        "weights": None if weights is None else finite_weights(graph, weights),
    }
    return Task.of(graph, _ask("budget_tour", graph, (root, end), required, **more), options)
