"""The tree solvers. Each of the first six only fills in the one general problem."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from .._base.errors import InputError, shown
from .._base.numbers import finite_scalar, numbers, scalar, whole_number
from .._base.sparse import PerVertex, Sparse
from .._graph import Graph, as_graph
from .._graph.vertices import per_vertex, vertex, vertices
from .._result.question import Question
from .options import Options
from .task import Task, solver

if TYPE_CHECKING:
    from typing_extensions import Unpack


@solver
def k_mst(graph: Any, k: int, *, root: Hashable | None = None, **options: Unpack[Options]) -> Task:
    """The cheapest tree on exactly `k` vertices, within a proven factor of 2.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    k : int
        The number of vertices.
    root : vertex, optional
        A vertex that the answer must contain.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> tree = kmst.k_mst(graph, 3)
    >>> tree.vertices, tree.cost, tree.status
    ([1, 2, 3], 3, 'optimal')
    """
    return _tree("k_mst", as_graph(graph), options, k=whole_number(k, "k"), root=root)


@solver
def pcst(
    graph: Any,
    prizes: Any,
    *,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    max_vertices: int | None = None,
    **options: Unpack[Options],
) -> Task:
    """The tree with the least cost plus prizes left out. It has at least one vertex.

    The proven factor is 2. With `max_vertices` the bound still holds, but no factor is claimed.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    prizes : sequence, mapping or str
        In vertex order, by label, or the name of a node attribute. Infinity means required.
    root : vertex, optional
        A vertex that the answer must contain.
    required : iterable of vertices, optional
        More that it must contain.
    max_vertices : int, optional
        The most vertices that the tree may have.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> tree = kmst.pcst(graph, {0: 3, 1: 5, 3: 6})
    >>> tree.vertices, tree.cost, tree.penalty
    ([1, 2, 3], 3, 3)
    """
    graph = as_graph(graph)
    checked = per_vertex(graph, prizes, "prizes")
    return _tree("pcst", graph, options, root, required, checked, max_vertices)


@solver
def k_pcst(
    graph: Any,
    k: int,
    prizes: Any,
    *,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    max_vertices: int | None = None,
    **options: Unpack[Options],
) -> Task:
    """As `pcst`, with at least `k` vertices.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    k : int
        The fewest vertices.
    prizes : sequence, mapping or str
        In vertex order, by label, or the name of a node attribute. Infinity means required.
    root : vertex, optional
        A vertex that the answer must contain.
    required : iterable of vertices, optional
        More that it must contain.
    max_vertices : int, optional
        The most vertices that the tree may have.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.k_pcst(graph, 4, {1: 5, 4: 2}).vertices
    [1, 2, 3, 4]
    """
    graph, k = as_graph(graph), whole_number(k, "k")
    checked = per_vertex(graph, prizes, "prizes")
    return _tree("k_pcst", graph, options, root, required, checked, max_vertices, k=k)


@solver
def steiner_tree(graph: Any, terminals: Iterable[Hashable], **options: Unpack[Options]) -> Task:
    """The cheapest tree through all `terminals`, within a proven factor of 2.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    terminals : iterable of vertices
        Other vertices are used where they shorten the tree.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.steiner_tree(graph, [0, 2]).edges
    [(0, 1), (1, 2)]
    """
    graph = as_graph(graph)
    indices = tuple(vertices(graph, terminals, "terminals"))
    if not indices:
        raise InputError("terminals is empty, and a tree needs at least one vertex")
    return Task.of(graph, Question("steiner_tree", required=indices, terminals=indices), options)


@solver
def k_steiner_tree(
    graph: Any,
    terminals: Iterable[Hashable],
    k: int,
    *,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    **options: Unpack[Options],
) -> Task:
    """The cheapest tree through `k` of the `terminals`, within a proven factor of 2.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    terminals : iterable of vertices
        Other vertices are used where they shorten the tree.
    k : int
        How many of the terminals to reach.
    root : vertex, optional
        A vertex that the answer must contain.
    required : iterable of vertices, optional
        More that it must contain. They count towards `k` only if they are terminals.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.k_steiner_tree(graph, [0, 2, 4], 2).vertices
    [0, 1, 2]
    """
    graph, k = as_graph(graph), whole_number(k, "k")
    indices = vertices(graph, terminals, "terminals")
    weights = Sparse(graph.num_vertices, indices, numbers([1] * len(indices), "weights"))
    return _tree(
        "k_steiner_tree",
        graph,
        options,
        root,
        required,
        k=k,
        terminals=tuple(indices),
        weights=weights,
    )


@solver
def quota_tree(
    graph: Any,
    weights: Any,
    quota: Any,
    *,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    prizes: Any = None,
    **options: Unpack[Options],
) -> Task:
    """The tree of weight at least `quota` with the least cost plus prizes left out.

    This is the general problem. The proven factor is 2.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    weights : sequence, mapping or str
        In vertex order, by label, or the name of a node attribute.
    quota : number
        The least total weight.
    root : vertex, optional
        A vertex that the answer must contain.
    required : iterable of vertices, optional
        More that it must contain.
    prizes : sequence, mapping or str, optional
        As for `pcst`.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> tree = kmst.quota_tree(graph, {0: 2, 2: 1, 4: 5}, 6)
    >>> tree.vertices, tree.weight
    ([2, 3, 4], 6)
    """
    graph, quota = as_graph(graph), finite_scalar(quota, "quota")
    checked = None if prizes is None else per_vertex(graph, prizes, "prizes")
    weights = _weights(graph, weights)
    return _tree(
        "quota_tree", graph, options, root, required, checked, quota=quota, weights=weights
    )


@solver
def budget_tree(
    graph: Any,
    budget: Any,
    *,
    weights: Any = None,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    **options: Unpack[Options],
) -> Task:
    """The heaviest tree that costs at most `budget`. By default each vertex weighs 1.

    `objective` is the weight, and `upper_bound` the most that any such tree can weigh. The proven
    factor is 3; none is claimed with a root or required vertices.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    budget : number
        The most that the edges may cost.
    weights : sequence, mapping or str, optional
        In vertex order, by label, or the name of a node attribute.
    root : vertex, optional
        A vertex that the answer must contain.
    required : iterable of vertices, optional
        More that it must contain.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> tree = kmst.budget_tree(graph, 6, root=0)
    >>> tree.vertices, tree.cost, tree.upper_bound
    ([0, 1, 2], 5, 3)
    """
    graph, budget = as_graph(graph), scalar(budget, "budget")
    checked = None if weights is None else _weights(graph, weights)
    return Task.of(
        graph, _ask("budget_tree", graph, root, required, budget=budget, weights=checked), options
    )


@solver
def k_tsp(graph: Any, k: int, *, root: Hashable | None = None, **options: Unpack[Options]) -> Task:
    """The shortest closed walk through at least `k` vertices, within a proven factor of 2.

    `result.tour` lists it, from the root if there is one. `edge_ids` has an edge as often as the
    walk passes it.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    k : int
        The fewest distinct vertices.
    root : vertex, optional
        A vertex that the answer must contain.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.k_tsp(graph, 3, root=0).tour
    [0, 1, 2, 1, 0]
    """
    graph, k = as_graph(graph), whole_number(k, "k")
    return Task.of(graph, _ask("k_tsp", graph, root, k=k), options)


@solver
def bicriteria_tree(
    graph: Any, k: int, alpha: Any, *, root: Hashable | None = None, **options: Unpack[Options]
) -> Task:
    """A tree on p ≥ αk vertices that costs at most 2pL / ((1 − α)k), if the best k-tree costs L.

    Without a root, p is also at most 2αk, or 1. The bounds refer to trees of ⌈αk⌉ vertices.

    Parameters
    ----------
    graph : Graph, NetworkX graph or SciPy sparse matrix
        Undirected, with costs of zero or more.
    k : int
        The size of the tree to compare with.
    alpha : number
        The share of `k` to reach, strictly between 0 and 1.
    root : vertex, optional
        A vertex that the answer must contain.

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])
    >>> kmst.bicriteria_tree(graph, 4, 0.5).vertices
    [1, 2]
    """
    graph, k, alpha = as_graph(graph), whole_number(k, "k"), scalar(alpha, "alpha")
    if not 0 < alpha < 1:
        raise InputError(f"alpha is {shown(alpha)}, but must lie strictly between 0 and 1")
    return Task.of(graph, _ask("bicriteria_tree", graph, root, k=k, alpha=alpha), options)


def _weights(graph: Graph, weights: Any) -> PerVertex:
    checked = per_vertex(graph, weights, "weights")
    if checked.infinite:
        raise InputError(
            f"the weight of vertex {shown(graph.labels[checked.infinite[0]])} is infinite"
        )
    return checked


def _ask(
    name: str,
    graph: Graph,
    root: Hashable | None,
    required: Iterable[Hashable] = (),
    prizes: PerVertex | None = None,
    **more: Any,
) -> Question:
    index = None if root is None else vertex(graph, root, "root")
    needed = {*vertices(graph, required, "required"), *(prizes.infinite if prizes else ())}
    needed |= set() if index is None else {index}
    return Question(name, root=index, required=tuple(sorted(needed)), prizes=prizes, **more)


def _tree(
    name: str,
    graph: Graph,
    options: Options,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    prizes: PerVertex | None = None,
    max_vertices: int | None = None,
    **more: Any,
) -> Task:
    limit = None if max_vertices is None else whole_number(max_vertices, "max_vertices")
    return Task.of(
        graph, _ask(name, graph, root, required, prizes, max_vertices=limit, **more), options
    )
