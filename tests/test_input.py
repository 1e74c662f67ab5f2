"""Graphs, arguments, and the errors for bad ones."""

import dataclasses
import math
from decimal import Decimal

import kmst
import numpy as np
import pytest

PATH = [(0, 1), (1, 2), (2, 3)]
GRAPH = kmst.Graph(PATH, [4, 1, 2])
NAMED = kmst.Graph.from_edges([("a", "b", 4), ("b", (1, 2), 1), ((1, 2), 7, 2)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kmst.Graph(PATH, [4, -1, 2]), r"costs\[1\] is -1, which is negative"),
        (lambda: kmst.Graph(PATH, [4, 1, math.nan]), r"costs\[2\] is NaN"),
        (lambda: kmst.Graph(PATH, [4, "1", 2]), r"costs\[1\] is '1', which is not a number"),
        (lambda: kmst.Graph(PATH, [4, None, 2]), r"costs\[1\] is None"),
        (lambda: kmst.Graph(PATH, [4, 1j, 2]), r"costs\[1\] is 1j"),
        (lambda: kmst.Graph(PATH, [4, Decimal("1e999999999"), 2]), r"costs\[1\].*exponents"),
        (lambda: kmst.Graph(PATH, np.ma.array([4, 1, 2], mask=[0, 1, 0])), r"costs\[1\] is masked"),
        (lambda: kmst.Graph(PATH, np.array([4, 1, 2], "m8[ns]")), "unit of time"),
        (lambda: kmst.k_mst(kmst.Graph(PATH, [1e308] * 3), 3), "largest float"),
        (lambda: kmst.Graph(PATH, [4, 1]), "3 edges but 2 costs"),
        (lambda: kmst.Graph(PATH, [[4, 1, 2]]), "one-dimensional"),
        (lambda: kmst.Graph(PATH, 1), "one-dimensional"),
        (lambda: kmst.Graph([(0, 1, 2)], [1]), r"shape \(m, 2\)"),
        (lambda: kmst.Graph([(0, 1), (2,)], [1, 1]), r"edges\[1\] is \(2,\)"),
        (lambda: kmst.Graph([(0, -1)], [1]), r"edges\[0\] has -1"),
        (lambda: kmst.Graph([(0, 1.5)], [1]), r"edges\[0\] has 1.5"),
        (lambda: kmst.Graph([("a", "b")], [1]), "from_edges"),
        (lambda: kmst.Graph([(0, 10**12)], [1]), "limit"),
        (lambda: kmst.Graph([(0, 10**30)], [1]), "limit"),
        (lambda: kmst.Graph(PATH, [4, 1, 2], num_vertices=10**11), "limit"),
        (lambda: kmst.Graph(PATH, [4, 1, 2], num_vertices=3), "row 2 names vertex 3"),
        (lambda: kmst.Graph(PATH, [4, 1, 2], labels="abca"), r"labels\[3\] is 'a'"),
        (lambda: kmst.Graph(PATH, [4, 1, 2], labels="abcd", positions=[(0, 0)]), "positions"),
        (lambda: kmst.Graph.from_edges([("a", "b")]), r"triples\[0\]"),
        (lambda: kmst.Graph.from_edges([("a", [], 1)]), "not hashable"),
        (lambda: kmst.k_mst(PATH, 2), "graph must be"),
        *[
            (lambda k=k: kmst.k_mst(GRAPH, k), "k must be a positive integer")
            for k in (0, -1, 2.5, "2", True, None)
        ],
        (lambda: kmst.k_mst(GRAPH, 2, root=4), "root is 4, which is not a vertex"),
        (lambda: kmst.k_mst(GRAPH, 2, root=-1), "root is -1"),
        (lambda: kmst.k_mst(NAMED, 2, root=0), "root is 0"),
        (
            lambda: kmst.pcst(GRAPH, [1, 2, 3, 4], method="boosting"),
            "it has 'auto', 'fast', 'exact', 'primal_dual'$",
        ),
        (lambda: kmst.k_mst(GRAPH, 2, gap=5), "1% is 0.01"),
        (lambda: kmst.k_mst(GRAPH, 2, time_limit=-1), "time_limit"),
        (lambda: kmst.k_mst(GRAPH, 2, threads=0), "threads"),
        (lambda: kmst.k_mst(GRAPH, 2, seed=1.5), "seed"),
        (lambda: kmst.pcst(GRAPH, [1, 2]), "4 vertices but 2 prizes"),
        (lambda: kmst.quota_tree(NAMED, {"a": -1}, 1), r"weights\['a'\] is -1"),
        (lambda: kmst.pcst(NAMED, {"x": 1, "y": 2}), "2 vertices that the graph lacks: 'x', 'y'"),
        (lambda: kmst.pcst(GRAPH, "score"), "attribute 'score'"),
        (lambda: kmst.steiner_tree(GRAPH, []), "terminals is empty"),
        (lambda: kmst.steiner_tree(GRAPH, [0, 9]), r"terminals\[1\] is 9"),
        (lambda: kmst.steiner_tree(GRAPH, np.array([True, False, True, True])), "not a vertex"),
        (lambda: kmst.steiner_tree(NAMED, "ab"), "collection"),
        (lambda: kmst.quota_tree(GRAPH, [1, math.inf, 1, 1], 2), "vertex 1 is infinite"),
        (lambda: kmst.quota_tree(GRAPH, [1, 1, 1, 1], math.nan), "quota is NaN"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(kmst.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kmst.k_mst(GRAPH, 10**30), "largest component has 4 vertices"),
        (
            lambda: kmst.k_mst(kmst.Graph(PATH, [4, 1, 2], num_vertices=5), 2, root=4),
            "root has 1 vert",
        ),
        (lambda: kmst.k_steiner_tree(GRAPH, [0, 1, 1], 3), "has 2 terminals"),
        (lambda: kmst.quota_tree(GRAPH, [0.5] * 4, 2.25), "weight of 2.0"),
        (
            lambda: kmst.steiner_tree(kmst.Graph([], [], labels="ab"), ["a", "b"]),
            "joins 'a' and 'b'",
        ),
        (lambda: kmst.pcst(kmst.Graph([], []), []), "0 vertices"),
    ],
)
def test_infeasible_says_what_was_on_offer(call, message):
    with pytest.raises(kmst.InfeasibleError, match=message):
        call()


def test_errors_are_value_errors_of_kmst():
    for error in (kmst.InputError, kmst.InfeasibleError):
        assert issubclass(error, kmst.KmstError) and issubclass(error, ValueError)
    with pytest.raises(TypeError, match="metod"):
        kmst.k_mst(GRAPH, 2, metod="fast")


@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float16, ">i4", object])
def test_edges_come_in_any_dtype_and_layout(dtype):
    graph = kmst.Graph(np.asfortranarray(np.array(PATH, dtype=dtype))[::-1], [2, 1, 4])
    assert kmst.k_mst(graph, np.int16(3)).edge_ids.tolist() == [0, 1]


def test_labels_go_in_and_come_out():
    result = kmst.pcst(NAMED, {7: 5, "b": 5}, root=(1, 2))
    assert (result.vertices, result.edges) == (["b", (1, 2), 7], [("b", (1, 2)), ((1, 2), 7)])
    assert "\n" not in repr(result) and "objective=3" in repr(result)


def test_graphs_and_results_are_immutable_copies():
    edges, costs = np.array(PATH), np.array([4.0, 1.0, 2.0])
    graph = kmst.Graph(edges, costs)
    edges[:], costs[:] = 0, -1
    result = kmst.k_mst(graph, 3)
    assert (result.cost, graph.costs.tolist(), result.edges) == (3, [4, 1, 2], [(1, 2), (2, 3)])
    for array in (graph.costs, graph.endpoints, result.vertex_ids, result.edge_ids):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    with pytest.raises(AttributeError):
        graph.num_vertices = 9
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.cost = 0


def test_with_costs_shares_the_topology():
    other = NAMED.with_costs([1, 2, math.inf])
    assert other.endpoints is NAMED.endpoints
    assert kmst.k_mst(other, 3).vertices == ["a", "b", (1, 2)]
    assert kmst.k_mst(other.with_costs([9, 2, 1]), 3).cost == 3
