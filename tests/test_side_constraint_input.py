"""Side constraints as users state them: arguments, files, flags and pictures."""

import json
import math
from fractions import Fraction

import kmst
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import samples
from kmst.compat import pcst_fast
from matplotlib.figure import Figure

PATH = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 2], num_vertices=5, labels="abcde")
PRIZES = {"a": 9, "d": 9}
LINKS = "from,to,cost,score\na,b,4,0\nb,c,1,0\nc,d,2,7\n"
MWCS = (
    "SECTION Graph\nNodes 4\nEdges 3\nE 1 2\nE 2 3\nE 3 4\nEND\n"
    "SECTION Terminals\nTerminals 4\nT 1 5\nT 2 -2.5\nT 3 4\nT 4 -1\nEND\nEOF\n"
)
STEINER = samples.GRAPH + "SECTION Terminals\nTerminals 2\nT 1\nT 3\nEND\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"root": "a", "roots": ["b"]}, "root or roots"),
        ({"root": "a", "leaves": ["a"]}, "the root 'a' is among the leaves"),
        ({"roots": {"b": math.inf}, "leaves": ["b"]}, "the root 'b' is among the leaves"),
        ({"roots": []}, "roots is empty"),
        ({"roots": "a"}, "roots must be a collection"),
        ({"roots": ["z"]}, r"roots\[0\] is 'z'"),
        ({"roots": {"a": -1}}, r"roots\['a'\] is -1, which is negative"),
        ({"roots": {"a": True}}, "truth values"),
        ({"roots": pd.Series({"a": 1})}, "tolist.*to_dict"),
        ({"leaves": ["z"]}, r"leaves\[0\] is 'z'"),
        ({"leaves": None}, "leaves must be a collection"),
        ({"vertex_costs": {"b": -1}}, r"vertex_costs\['b'\] is -1"),
        ({"vertex_costs": [1, 2]}, "5 vertices but 2 vertex_costs"),
        ({"edge_prizes": [1, 2]}, "3 edges but 2 edge_prizes"),
        ({"edge_prizes": [1, -2, 3]}, r"edge_prizes\[1\] is -2"),
        ({"edge_prizes": [1, math.inf, 3]}, r"edge_prizes\[1\] is infinite"),
        ({"edge_prizes": 3}, "a number for each edge"),
        ({"edge_prizes": "score"}, "edge attribute 'score'"),
        ({"prizes": [-1, math.nan, 0, 0, 0]}, r"prizes\[1\] is NaN"),
        ({"prizes": {"a": -1}, "method": "primal_dual"}, "'primal_dual'.*negative prizes"),
        ({"leaves": ["a"], "method": "primal_dual"}, "'primal_dual'.*leaves"),
        ({"vertex_costs": {}, "method": "primal_dual"}, "'primal_dual'.*vertex_costs"),
        ({"edge_prizes": [0] * 3, "method": "primal_dual"}, "'primal_dual'.*edge_prizes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.pcst(PATH, **{"prizes": PRIZES} | arguments)


def test_signs_stay_refused_where_they_mean_nothing():
    with pytest.raises(kmst.InputError, match="negative"):
        kmst.budget_tree(PATH, 3, weights={"a": -1})
    with pytest.raises(kmst.InputError, match="the score of vertex 'a' is infinite"):
        kmst.max_weight_subgraph(PATH, {"a": math.inf})
    with pytest.raises(ValueError, match="must be zero or more"):
        pcst_fast([[0, 1]], [1.0, -1.0], [1.0], -1, 1, "strong", 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: kmst.steiner_tree(PATH, ["a", "e"], roots=["b"]),
            "vertex 'e' to any of the roots",
        ),
        (lambda: kmst.steiner_tree(PATH, ["a", "d"], leaves=["b"]), "to the other required"),
        (lambda: kmst.steiner_tree(PATH, ["d"], roots=["a"], leaves=["b"]), "'d' to the roots"),
        (lambda: kmst.pcst(PATH, {"a": -math.inf}, root="a"), "'a' is required, but"),
        (lambda: kmst.pcst(PATH, [-math.inf] * 5), "every vertex is forbidden"),
        (lambda: kmst.k_mst(PATH, 5, leaves=["b"]), "through a leaf, has 3 vertices"),
        (lambda: kmst.k_mst(PATH, 5, roots=["a"]), "all that the roots reach has 4 vertices"),
        (lambda: kmst.budget_tree(PATH, 1, vertex_costs=[2.5] * 5), "cheapest vertex costs 2.5"),
        (
            lambda: kmst.budget_tree(PATH, 4, roots={"a": 1}, required=["b"]),
            "costs 5; it is proven",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(call, message):
    with pytest.raises(kmst.InfeasibleError, match=message):
        call()


def test_an_endless_budget_buys_every_vertex_and_opening():
    result = kmst.budget_tree(PATH, math.inf, vertex_costs=[99] * 5, roots={"a": 999, "e": 999})
    assert (result.weight, result.roots, result.cost) == (5, ["a", "e"], 2500)


def test_attributes_of_networkx_serve_and_scores_need_no_weights():
    g = nx.path_graph(4)
    nx.set_node_attributes(g, dict(enumerate([5, -2, 4, -1])), "score")
    result = kmst.max_weight_subgraph(g, "score")
    assert (result.vertices, result.objective) == ([0, 1, 2], 7)
    assert kmst.Result.from_dict(result.to_dict(), g).edges == result.edges
    assert (
        kmst.solve_many(kmst.max_weight_subgraph, [{"graph": g, "scores": "score"}])[0].weight == 7
    )
    nx.set_edge_attributes(g, 1, "weight")
    g.edges[2, 3]["relevance"] = 3
    assert kmst.pcst(g, "score", edge_prizes="relevance").vertices == [0, 1, 2, 3]


def test_mwcs_files_and_node_weights_are_read(write):
    instance = kmst.read(write(MWCS))
    assert instance.scores == {1: 5, 2: -2.5, 3: 4, 4: -1} and instance.terminals is None
    assert (instance.solve().objective, instance.solve(terminals=[4]).objective) == (6.5, 5.5)
    for weights in ("NW 1\nNW 10\nNW 0\nNW 7", "NW 1 1\nNW 2 10"):
        instance = kmst.read(write(f"{STEINER}SECTION NodeWeights\n{weights}\nEND\n"))
        assert instance.vertex_costs[2] == 10 and instance.solve().cost == 16


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MWCS.replace("E 2 3", "E 2 3 1"), "line 4 .* 'E u v cost'"),
        (MWCS.replace("T 3 4", "T 3"), "line 12 .* 'T v score'"),
        (MWCS.replace("T 3 4", "T 2 4"), "line 12 gives vertex 2 a second score"),
        (MWCS.replace("T 3 4", "TP 3 4"), "line 12 has a prize"),
        (MWCS.replace("T 3 4\n", ""), "declares 4 terminals but has 3"),
        (STEINER.replace("E 2 3 1", "E 2 3"), "line 5 .* 'E u v cost'"),
        (STEINER.replace("T 3", "T 3 4"), "line 11 .* 'T v'"),
        (STEINER + "SECTION NodeWeights\nNW 1\nNW 2 1\nEND", "line 15 .* 'NW weight'"),
        (STEINER + "SECTION NodeWeights\nNW 1 -1\nEND", "line 14: the node weight is -1"),
        (STEINER + "SECTION EdgeWeights\nEND", "'EdgeWeights' changes the problem"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_file_that_mixes_forms_is_refused(write, content, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write(content))


@pytest.mark.parametrize(
    ("tables", "flags", "objective"),
    [
        ({"--scores": "gene,score\na,5\nb,−2\nc,4\nd,-1\n"}, [], 7),
        ({"--scores": "a;5,5\nb;-2,25\nc;4\nd;-inf\n"}, [], 7.25),
        ({"--prizes": "a,9\nb,-1\nc,9\n"}, [], 6),
        ({"--vertex-costs": "node,cost\nb,inf\nd,1\n"}, ["-k", 2], 3),
        ({"--roots": "a\nd\n"}, ["-k", 4], 3),
        ({"--roots": "plant,opening cost\na,1\nd,10\n"}, ["-k", 4], 8),
        ({"--roots": "a 1\nd 10\n", "--terminals": "c\n"}, [], 6),
        ({"--leaves": "leaf\nc\n"}, ["-k", 3], 5),
        ({}, ["--edge-prize-column", "score"], 2),
        ({"--prizes": "a,9\n"}, ["--edge-prize-column", 4, "--max-vertices", 3], 7),
    ],
    ids=str,
)
def test_flags_solve_and_verify(cli, write, tmp_path, tables, flags, objective):
    links, proof = write(LINKS), tmp_path / "proof.json"
    flags = [*flags, *(x for flag, text in tables.items() for x in (flag, write(text, flag[2:])))]
    code, out, err = cli("solve", links, *flags, "--json", "--certificate", proof)
    assert (code, err, json.loads(out)["objective"]) == (0, "", objective)
    assert cli("verify", links, proof, *flags)[0] == 0
    assert cli("verify", links, proof, *flags, "--required", write("a\nd\n", "more"))[0] != 0


def test_the_summary_and_the_files_name_the_roots(cli, write, tmp_path):
    links, roots = write(LINKS), write("a\nd\n", "roots.csv")
    for name in ("plan.csv", "plan.graphml"):
        out = cli("solve", links, "-k", 4, "--roots", roots, "-o", tmp_path / name)[1]
    assert "2 roots" in out and "roots opened a, d" in out and "forest" in out
    assert (tmp_path / "plan.csv").read_text().endswith("c,d,2\na,a,0\n")
    assert nx.get_node_attributes(nx.read_graphml(tmp_path / name), "root").keys() == {"a", "d"}


@pytest.mark.parametrize(
    "flag", ["--roots", "--leaves", "--required", "--scores", "--vertex-costs"]
)
def test_no_side_table_is_overwritten(cli, write, flag):
    table = write("a,1\n", "table.csv")
    assert "overwrite an input" in cli("solve", write(LINKS), "-k", 2, flag, table, "-o", table)[2]


def test_a_root_may_have_a_space_and_a_number_in_its_name(cli, write):
    links = write("from,to,cost\nPlant,Plant 1,4\nPlant 1,x,1\n")
    assert (
        "roots opened Plant 1\n"
        in cli("solve", links, "-k", 1, "--roots", write("Plant 1\n", "r"))[1]
    )


def test_an_edge_prize_needs_a_column_of_its_own(write):
    for content, column, message in (
        (LINKS, "cost", "both the cost and the edge prize"),
        (LINKS, "gain", "no column is 'gain'.*--edge-prize-column"),
        (LINKS.replace("7", "-7"), 4, "line 4: the edge prize is -7"),
        (STEINER, 4, "the format stp"),
    ):
        with pytest.raises(kmst.InputError, match=message):
            kmst.read(write(content), edge_prize=column)


def test_a_plot_shows_every_keyword_and_an_empty_forest():
    prizes = {"a": 9, "b": -1, "c": 9, "e": -math.inf}
    more = {"vertex_costs": {"d": 1}, "leaves": ["c"], "edge_prizes": [1, 0, 0]}
    result = kmst.pcst(PATH, prizes, roots={"a": 0, "d": 50}, **more)
    labels = {text.get_text() for text in result.plot(Figure().add_subplot()).get_legend().texts}
    assert labels >= {"negative prize", "vertex cost", "edge prize", "leaf", "forbidden", "forest"}
    assert labels >= {"root", "root, not opened"}
    empty = kmst.pcst(PATH, PRIZES, roots={"a": 50})
    assert (empty.vertices, empty.roots, len(empty.to_networkx())) == ([], [], 0)
    assert "0 vertices" in empty.plot(Figure().add_subplot()).get_title()


@pytest.mark.parametrize(
    ("flag", "table"),
    [
        ("--leaves", "vertex,leaf\na,0\nc,1\n"),
        ("--leaves", "vertex,is_leaf\na,no\nc,yes\n"),
        ("--roots", "vertex,is_root\na,False\nd,True\n"),
        ("--roots", "vertex,root\na,0\nd,1\n"),
    ],
)
def test_a_mask_is_not_taken_for_a_list(cli, write, flag, table):
    code, _, err = cli("solve", write(LINKS), "-k", 2, flag, write(table, "mask.csv"))
    assert code == 2 and "looks like a mask" in err


@pytest.mark.parametrize("heading", ["leaf", "is_root", "plant", "flag"])
def test_the_mask_of_another_list_is_no_mask_of_terminals(cli, write, heading):
    terminals = write(f"vertex,{heading}\na,0\nc,1\n", "terminals.csv")
    plain = write("vertex\na\nc\n", "plain.csv")
    code, out, _ = cli("solve", write(LINKS), "--terminals", terminals, "--json")
    expected = cli("solve", write(LINKS), "--terminals", plain, "--json")[1]
    assert code == 0 and json.loads(out)["vertices"] == json.loads(expected)["vertices"]


def test_a_prize_in_an_stp_file_may_be_negative(write):
    assert kmst.read(write(samples.STP.replace("TP 4 9", "TP 4 -9"))).prizes[4] == -9


@pytest.mark.parametrize(
    ("roots", "bare", "priced"),
    [("a\nd,4\n", 1, 2), ("a\t4.5\nd\n", 2, 1), ("root,cost\na,5\nd,\n", 3, 2)],
)
def test_roots_of_which_only_some_have_a_cost(write, cli, roots, bare, priced):
    graph = write("a,b,1\nb,c,2\nc,d,3\n")
    code, _, error = cli("solve", graph, "-k", 3, "--roots", write(roots, "roots.txt"))
    assert code != 0 and f"line {bare} has no opening cost, but line {priced} has" in error


@pytest.mark.parametrize("prize", [5, 5.5, Fraction(11, 2), 10**30])
def test_edge_prizes_by_row(prize):
    graph = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 2])
    results = [
        kmst.pcst(graph, {}, edge_prizes=prizes, certificate=True)
        for prizes in ({np.int64(2): prize}, [0 * prize, 0 * prize, prize])
    ]
    assert results[0].edge_ids.tolist() == [2] and kmst.verify(results[0]) <= 2
    assert results[0].to_dict()["problem"] == results[1].to_dict()["problem"]
    assert kmst.pcst(graph, {0: 1}, edge_prizes={}).vertices == [0]


@pytest.mark.parametrize(
    ("prizes", "message"),
    [
        ({1: 1}, "the key 1, but a key is the row"),
        ({-1: 1}, "the key -1"),
        ({(0, 1): 1}, r"the key \(0, 1\)"),
        ({False: 1}, "the key False"),
        ({0: -1}, r"edge_prizes\[0\] is -1"),
        ({0: math.inf}, r"edge_prizes\[0\] is infinite"),
    ],
)
def test_a_bad_mapping_of_edge_prizes(prizes, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.pcst(kmst.Graph([(0, 1)]), {}, edge_prizes=prizes)
