"""An answer as a table of edges or vertices."""

import math
import pickle
import random
from fractions import Fraction

import kmst
import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from frames import frame
from shapely import Point, box

PATH = kmst.Graph([(0, 1), (2, 1), (2, 3)], [4, 1, 2], labels="abcd")


def random_answer(rng):
    """An answer, and what each vertex adds to the loads."""
    n = rng.randint(1, 9)
    ends = [(rng.randrange(v), v)[:: rng.choice([1, -1])] for v in range(1, n)]
    ends += [(rng.randrange(n), rng.randrange(n)) for _ in range(n)]
    unit = rng.choice([1, 0.1, Fraction(1, 3)])
    graph = kmst.Graph(ends, [rng.randint(0, 3) * unit for _ in ends])
    values = [rng.randint(0, 4) * unit for _ in range(n)]
    some = rng.sample(range(n), rng.randint(1, n))
    where = rng.choice([{}, {"root": rng.randrange(n)}, {"roots": dict.fromkeys(some, unit)}])
    kind = rng.randrange(5)
    if kind == 0:
        return kmst.budget_tree(graph, 6 * unit, weights=values, **where), values
    if kind == 1:
        return kmst.pcst(graph, values, **where), values
    if kind == 2:
        return kmst.k_mst(graph, len(some), **where), [1] * n
    if kind == 3:
        signed = [value - unit for value in values]
        return kmst.max_weight_subgraph(graph, signed), signed
    terminals = {*some, where.get("root")}
    return kmst.steiner_tree(graph, some, **where), [int(v in terminals) for v in range(n)]


@pytest.mark.parametrize("seed", range(200))
def test_directions_distances_and_loads_match_networkx(seed):
    result, values = random_answer(random.Random(seed))
    edges, vertices = result.to_pandas(), result.to_pandas("vertices").set_index("vertex")
    assert list(zip(edges.source, edges.target, strict=True)) == result.edges
    assert vertices.index.tolist() == result.vertices
    root = result._question.root
    tops = (
        result.roots if result.roots is not None else [result.vertices[0] if root is None else root]
    )
    g = result.to_networkx()
    for top in tops:
        tree, distances = nx.bfs_tree(g, top), nx.single_source_dijkstra_path_length(g, top)
        for v in tree:
            load = sum(values[u] for u in {v, *nx.descendants(tree, v)})
            expected = top, nx.shortest_path_length(tree, top, v), distances[v], load
            row = vertices.loc[v, ["root", "depth", "distance", "load"]]
            assert list(map(float, row)) == pytest.approx(list(map(float, expected)))
        assert set(tree.edges) == {(e.parent, e.child) for e in edges.itertuples() if e.root == top}
    for name in ("root", "distance", "load"):
        assert edges[name].tolist() == vertices[name][edges.child].tolist()
    if len(tops) == 1 and result._question.maximises:
        assert vertices.load[tops[0]] == result.weight


def test_a_forest_of_pairs_hangs_from_first_vertices_and_a_tour_from_none():
    forest = kmst.steiner_forest(PATH, [("b", "a"), ("d", "c")]).to_pandas()
    assert forest[["parent", "child", "load"]].values.tolist() == [["a", "b", 1], ["c", "d", 1]]
    tour = kmst.k_tsp(PATH, 2)
    assert "load" not in tour.to_pandas() and sorted(tour.to_pandas().step) == [1, 2]
    assert list(tour.to_pandas("vertices")) == ["vertex", "stop", "distance"]


def test_other_values_for_the_loads_and_those_that_json_lacks():
    tree = kmst.quota_tree(PATH, {"a": 5, "d": 7}, 12, root="b")
    assert tree.to_pandas(load={"c": 0.5}).load.tolist() == [0, 0.5, 0]
    with pytest.warns(UserWarning, match="loads are unknown"):
        assert kmst.Result.from_dict(tree.to_dict(), PATH).to_pandas().load.isna().all()
    assert pickle.loads(pickle.dumps(tree)).to_pandas().load.tolist() == [5, 7, 7]
    with pytest.raises(kmst.InputError, match='"edges" or "vertices"'):
        tree.to_pandas("nodes")


def test_a_vertex_has_its_own_values_and_attributes():
    g = nx.Graph([("x", "y", {"weight": 1, "sign": -1, "Load": "high"})])
    g.add_nodes_from([("x", {"fold": 2.5, "prize": 9}), ("y", {"prize": 8, "depth": "deep"})])
    tree = kmst.pcst(g, "prize", vertex_costs={"y": 1}, roots={"y": 3})
    table = tree.to_pandas("vertices")
    assert list(table)[5:] == ["prize", "vertex_cost", "opening_cost", "fold", "input_depth"]
    assert table.opening_cost.tolist() == [0, 3] and math.isnan(table.fold[1])
    assert tree.to_pandas().iloc[0, 8:].to_dict() == {"weight": 1, "sign": -1, "input_Load": "high"}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_the_further_columns_of_a_frame_come_back(kind):
    rows = kind({"source": ["a", "b"], "target": ["b", "c"], "cost": [4, 1], "sign": ["-", "+"]})
    graph = kmst.Graph.from_pandas(rows)
    if kind is pd.DataFrame:
        rows.loc[1, "sign"] = "changed"
    for twin in (graph, graph.with_costs([2, 1]), pickle.loads(pickle.dumps(graph))):
        assert kmst.k_mst(twin, 2).to_pandas().sign.tolist() == ["+"]


@pytest.mark.parametrize(
    ("name", "text", "own"),
    [
        (
            "g.csv",
            "from,to,km,code,lanes\na,b,1,007,2\n\n# no row\nb,c,1,12,\n",
            {"code": ["007", "12"], "lanes": [2, None]},
        ),
        ("g.sif", "a pp b\nlone\nb inhibits c\n", {"interaction": ["pp", "inhibits"]}),
        ("g.tsv", "source\tinteraction\ttarget\na\t1\tb\nb\t-1\tc\n", {"interaction": [1, -1]}),
        ("g.tsv", "subject\tpredicate\tobject\na\tis\tb\nb\thas\tc\n", {"relation": ["is", "has"]}),
        (
            "g.sif",
            "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tPATHWAY_NAMES\na\tbinds\tb\tWnt\nb\tbinds\tc\n",
            {"interaction": ["binds"] * 2, "PATHWAY_NAMES": ["Wnt", None]},
        ),
    ],
)
def test_the_further_columns_of_a_file_come_back(write, name, text, own):
    table = kmst.read(write(text, name)).solve(k=3).to_pandas().iloc[:, 8:]
    assert table.astype(object).where(table.notna(), None).to_dict("list") == own


def test_a_plan_has_metres_and_the_attributes_of_its_lines_and_sites():
    lines = frame([(0, 0), (10, 0)], euros=[500], name=["High St"], length=[9.9])
    sites = frame(Point(0, -3), box(9, 1, 11, 3), index=["plant", "inn"], heat=[0, 7])
    graph = kmst.Graph.from_geopandas(lines, sites=sites, cost="euros", link_cost=1)
    result = kmst.steiner_tree(graph, ["inn"], root="plant")
    plan = result.to_geopandas(load="heat").sort_values("distance")
    assert plan["distance"].tolist() == [3, 13, 15]
    assert plan.cost.tolist() == [3, 500, 2] and plan.load.tolist() == [7] * 3
    assert plan.name.isna().tolist() == [True, False, True] and plan.input_length.max() == 9.9
    served = result.to_geopandas("vertices")
    assert served.vertex.tolist() == ["plant", "inn"] and served.area.tolist() == [0, 4]
    assert served.heat.dtype.kind == "i" and len(result.to_pandas("vertices")) == 4


def test_an_empty_answer_has_empty_tables():
    graph = kmst.Graph.from_geopandas(frame([(0, 0), (9, 0)]), sites=frame(Point(0, 1)))
    result = kmst.pcst(graph, {}, roots={0: 5})
    for rows in ("edges", "vertices"):
        assert result.to_pandas(rows).empty and "load" in result.to_geopandas(rows)


def test_a_long_path_needs_no_recursion():
    graph = kmst.Graph([(v, v + 1) for v in range(20_000)])
    table = kmst.steiner_tree(graph, [0], root=20_000, method="fast").to_pandas("vertices")
    assert table.depth[0] == table.distance[0] == 20_000
