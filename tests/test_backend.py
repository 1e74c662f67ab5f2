"""`backend="kmst"` in NetworkX, and the graphs of OSMnx."""

import itertools
import os
import random
import subprocess
import sys

import kmst
import networkx as nx
import pytest
from advice import follow, refusal
from networkx.algorithms.approximation import steiner_tree
from networkx.algorithms.approximation.tests import test_steinertree as theirs
from shapely import LineString

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


def cheapest(g, terminals):
    others = [v for v in g if v not in terminals]
    subsets = (s for size in range(len(others) + 1) for s in itertools.combinations(others, size))
    parts = (g.subgraph([*terminals, *subset]) for subset in subsets)
    return min(nx.minimum_spanning_tree(p).size("weight") for p in parts if nx.is_connected(p))


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_is_the_cheapest_and_has_the_attributes_of_the_graph(seed):
    rng, g = random.Random(seed), (nx.MultiGraph if seed % 2 else nx.Graph)(name="g")
    for u, v in [
        *itertools.pairwise("abcdefgh"),
        *(rng.choices("abcdefgh", k=2) for _ in range(9)),
    ]:
        g.add_edge(u, v, **rng.choice([{}, {"weight": rng.randrange(4), "note": u}]))
    terminals = rng.sample("abcdefgh", rng.randint(1, 5))
    tree = steiner_tree(g, iter(terminals), backend="kmst")
    assert type(tree) is type(g) and tree.name == "g" and nx.is_tree(tree)
    assert set(terminals) <= set(tree) and tree.size("weight") == cheapest(g, terminals)
    assert all(g.edges[edge] == tree.edges[edge] for edge in tree.edges)


def test_changed_weights_options_and_errors():
    g = nx.cycle_graph(3)
    assert list(steiner_tree(g, [0, 1], backend="kmst").edges) == [(0, 1)]
    g[0][1]["weight"] = 9
    assert len(steiner_tree(g, [0, 1], method="exact", time_limit=9, backend="kmst")) == 3
    assert len(steiner_tree(g, [], backend="kmst")) == 0
    g.add_node(5)
    for graph, terminals, error in (
        (g, [0, 5], nx.NetworkXNoPath),
        (g, [0, 6], nx.NodeNotFound),
        (g.to_directed(), [0, 1], nx.NetworkXNotImplemented),
    ):
        with pytest.raises(error):
            steiner_tree(graph, terminals, backend="kmst")


def test_the_tests_of_networkx_pass_through_the_backend(tmp_path):
    flags = ["-p", "no:cacheprovider", "--log-cli-level=DEBUG", "--pyargs", theirs.__name__]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *flags],
        env=os.environ | {"NETWORKX_TEST_BACKEND": "kmst", "NETWORKX_FALLBACK_TO_NX": "True"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert "Using backend 'kmst' for call to 'steiner_tree'" in done.stdout


def test_importing_networkx_does_not_import_kmst():
    code = (
        "import sys, networkx as nx; assert not {'kmst', 'numpy'} & set(sys.modules); "
        "assert 'kmst' in nx.approximation.steiner_tree.__doc__"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_refusal_of_an_osmnx_graph_says_how_to_use_it():
    g = nx.MultiDiGraph(crs="epsg:4326")
    g.add_nodes_from((node, {"x": 9.0 + node, "y": 54.0}) for node in range(3))
    g.add_edge(1, 0, length=7.5, geometry=LineString([(10, 54), (9.5, 54.1), (9, 54)]))
    g.add_edges_from([(1, 2), (2, 1)], length=2.0)
    tree = kmst.steiner_tree(follow(refusal(kmst.steiner_tree, g, [0, 2]), g=g), [0, 2])
    plan = tree.to_geopandas()
    assert tree.cost == 9.5 and plan.crs.to_epsg() == 4326
    assert [len(line.coords) for line in plan.geometry] == [3, 2]


def test_default_is_the_cost_of_an_edge_without_the_attribute():
    g = nx.Graph([(0, 1, {"km": 5}), (1, 2)])
    assert "default=" in refusal(kmst.Graph.from_networkx, g, "km")
    for default in (0, 2.5):
        assert kmst.Graph.from_networkx(g, "km", default=default).costs.tolist() == [5, default]
    assert "default is -1" in refusal(kmst.Graph.from_networkx, g, "km", default=-1)
    with pytest.warns(UserWarning, match="no edge has the attribute 'mk'"):
        kmst.Graph.from_networkx(g, "mk", default=1)


def test_numbers_that_are_stored_as_text_are_numbers():
    g = nx.Graph([(0, 1, {"length": "81.107"}), (1, 2, {"length": "4"})])
    assert kmst.Graph.from_networkx(g, "length").costs.tolist() == [81.107, 4]
    g[1][2]["length"] = "1,234"
    assert "(1, 2) is '1,234'" in refusal(kmst.Graph.from_networkx, g, "length")
