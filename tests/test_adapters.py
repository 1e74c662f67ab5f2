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
    with pytest.raises(kmst.InputError, match="to_undirected"):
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
