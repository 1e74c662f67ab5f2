"""NetworkX, SciPy and pandas, in and out."""

import subprocess
import sys

import kmst
import numpy as np
import pytest

nx = pytest.importorskip("networkx")
sparse = pytest.importorskip("scipy.sparse")
pd = pytest.importorskip("pandas")


def test_a_multigraph_goes_in_and_comes_out_with_its_attributes_and_keys():
    g = nx.MultiGraph(name="town")
    g.add_nodes_from(
        [("a", {"people": 9}), ("b", {}), ("c", {"people": 8}), ("far", {"people": 1})]
    )
    g.add_edges_from(
        [("a", "b", "road", {"weight": 5}), ("a", "b", "rail", {"weight": 2, "built": 1890})]
    )
    g.add_edge("b", "c", weight=3)
    result = kmst.pcst(g, "people")
    g["a"]["b"]["rail"]["built"] = 0
    tree = result.to_networkx()
    assert list(tree.edges(keys=True, data=True)) == [
        ("a", "b", "rail", {"weight": 2, "built": 1890}),
        ("b", "c", 0, {"weight": 3}),
    ]
    assert (tree.nodes["c"], tree.graph, result.penalty) == ({"people": 8}, {"name": "town"}, 1)


def test_networkx_weights_are_never_guessed():
    with pytest.raises(kmst.InputError, match=r"2 edges have no attribute 'weight'.*weight=None"):
        kmst.k_mst(nx.path_graph(3), 2)
    with pytest.raises(kmst.InputError, match="undirected=True"):
        kmst.k_mst(nx.DiGraph([(0, 1, {"weight": 1})]), 2)
    assert kmst.k_mst(kmst.Graph.from_networkx(nx.path_graph(5), weight=None), 4).cost == 3


@pytest.mark.parametrize("kind", ["coo_array", "csr_array", "csc_matrix"])
@pytest.mark.parametrize("cells", [slice(0, 3), slice(3, 6), slice(0, 6)])
def test_a_matrix_is_symmetric_or_one_triangle_and_a_stored_zero_is_an_edge(kind, cells):
    rows, columns, costs = [0, 1, 2, 1, 2, 3], [1, 2, 3, 0, 1, 2], [4, 0, 2] * 2
    matrix = getattr(sparse, kind)((costs[cells], (rows[cells], columns[cells])), shape=(4, 4))
    assert kmst.Graph.from_scipy(matrix).num_edges == 3
    assert kmst.k_mst(matrix, 3).vertices == [1, 2, 3]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (sparse.csr_array([[0, 1], [2, 0]]), r"entry \[0, 1\] differs from \[1, 0\]"),
        (sparse.csr_array([[0, 1, 0], [0, 0, 0], [1, 0, 0]]), "not symmetric"),
        (sparse.csr_array([[0, -1], [0, 0]]), r"matrix\[0, 1\] is -1"),
        (sparse.csr_array([[0, 1, 1]]), "square"),
        (sparse.csr_array([[0, 1], [1, 0]]).tobsr((2, 2)), "padding"),
        (np.ones((2, 2)), "sparse"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.Graph.from_scipy(matrix)


def test_a_frame_is_an_edge_table_and_a_series_is_a_mapping():
    frame = pd.DataFrame(
        {"from": [3, 2, 1], "to": [2, 1, 0], "km": [4.0, 1.0, 2.0]}, index=list("pqr")
    )
    graph = kmst.Graph.from_pandas(frame, "from", "to", "km")
    assert kmst.pcst(graph, pd.Series([9, 0, 9, 0])).vertices == [2, 1, 0]
    with pytest.raises(kmst.InputError, match=r"'from', 'to', 'km'.*source="):
        kmst.Graph.from_pandas(frame)
    with pytest.raises(kmst.InputError, match="row 'q' has no value in column 'km'"):
        kmst.Graph.from_pandas(frame.assign(km=[1, None, 2]), "from", "to", "km")
    with pytest.raises(kmst.InputError, match="vertex 1 more than once"):
        kmst.pcst(graph, pd.Series([1, 2], index=[1, 1]))


def test_extras_are_imported_on_use_and_named_when_missing(monkeypatch):
    extras = {"networkx", "scipy", "pandas", "matplotlib"}
    code = f"import sys, kmst; assert not {extras} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
    result = kmst.k_mst(kmst.Graph([(0, 1)], [1]), 2)
    for module, call, extra in [
        ("networkx", result.to_networkx, "networkx"),
        ("matplotlib.pyplot", result.plot, "plot"),
    ]:
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(ImportError, match=rf"kmst\[{extra}\]"):
            call()


@pytest.mark.parametrize("labels", [None, [3, 2, 1, 0], [0.0, 1.0, 2.0, "x"]])
@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda mask: dict(enumerate(mask))])
def test_a_mask_is_never_read_as_vertices(labels, form):
    graph = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 2], labels=labels)
    mask = form([False, False, True, True])
    for call in (
        lambda: kmst.steiner_tree(graph, mask),
        lambda: kmst.k_steiner_tree(graph, mask, 2),
        lambda: kmst.pcst(graph, {}, required=mask),
        lambda: kmst.Instance(graph).solve(terminals=mask, budget=3),
    ):
        with pytest.raises(kmst.InputError, match=r"mask|False"):
            call()


def test_booleans_can_be_labels_and_a_mask_of_integers_gets_a_warning():
    assert kmst.steiner_tree(kmst.Graph.from_edges([(True, False, 3)]), [True, False]).cost == 3
    path = kmst.Graph.from_edges((v, v + 1, 1) for v in range(9))
    with pytest.warns(UserWarning, match="looks like a mask") as caught:
        kmst.steiner_tree(path, np.arange(10) % 2)
    assert caught[0].filename == __file__


def test_a_frame_is_never_read_by_its_column_names():
    graph, frame = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 2]), pd.DataFrame([[2, 3]])
    for call in (
        lambda: kmst.steiner_tree(graph, frame),
        lambda: kmst.pcst(graph, {}, required=frame),
        lambda: kmst.Instance(graph).solve(terminals=frame, budget=3),
        lambda: kmst.Instance(graph).solve(terminals=frame, prizes={}),
        lambda: kmst.Graph([(0, 1)], [1], labels=frame),
        lambda: kmst.Graph.from_edges(frame),
    ):
        with pytest.raises(kmst.InputError, match="is a DataFrame"):
            call()


@pytest.mark.parametrize(
    "build",
    [
        kmst.Graph.from_points,
        lambda table: kmst.Graph.from_points(list(table)),
        kmst.Graph.from_edges,
        lambda table: kmst.Graph(table[:, 1:], [1, 1]),
        lambda table: kmst.Graph([(0, 1)], [1], positions=table),
        lambda table: kmst.Graph([(0, 1)], [1], labels=table[:, 1]),
    ],
)
def test_masked_entries_are_refused(build):
    rows = [[0, 1, 2], [1, 2, 3]]
    assert build(np.ma.array(rows)).num_vertices >= 2
    with pytest.raises(kmst.InputError, match=r"\[1\] is masked"):
        build(np.ma.array(rows, mask=[[0, 0, 0], [0, 1, 0]]))


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_tour_keeps_its_repeated_edges(kind):
    tour = kmst.k_tsp(kind([(0, 1, {"weight": 4}), (1, 2, {"weight": 1})]), 3)
    g = tour.to_networkx()
    assert (g.number_of_edges(), g.size("weight"), nx.is_eulerian(g)) == (4, tour.cost, True)
    assert type(kmst.k_tsp(kmst.Graph.from_points(np.eye(3)), 3).to_networkx()) is nx.Graph
