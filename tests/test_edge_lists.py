"""Edges without costs, as tables and as SIF, and the headings of vertex tables."""

import gzip

import kmst
import pandas
import pytest
from samples import triples

pytestmark = pytest.mark.filterwarnings("error")
ABC = [("a", "b", 1), ("b", "c", 1)]


def test_a_graph_without_costs_has_the_cost_one():
    graph = kmst.Graph([(0, 1), (1, 2)])
    assert graph.costs.tolist() == [1, 1] and kmst.k_mst(graph, 3).cost == 2
    assert kmst.Graph([], num_vertices=2).num_edges == 0


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nb,c\n",
        "a b\nb c",
        "# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\na\tb\nb\tc\n",
        "a;b;\nb;c;\n",
        "Links\n\nFrom;To\na;b\nb;c\n",
        "target,source\nb,a\nc,b\n",
        "protein1\tprotein2\na\tb\nb\tc\n",
        "Gene A,Gene B\na,b\nb,c\n",
        "source,interaction,target,evidence\na,binds,b,pubmed:123\nb,pp,c,\n",
        "a pp b\nb pd c\n",
        "a\tinteracts-with\tb\nb\tphosphorylates\tc\t\n",
        "node1 interaction node2\na activates b\nb inhibits c\n",
        "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\na\tpp\tb\tX\nb\tpp\tc\tY\n",
    ],
)
def test_edges_without_costs_cost_one_and_the_summary_says_so(write, cli, text):
    assert triples(kmst.read(write(text)).graph) == ABC
    assert "every edge costs 1" in cli("solve", write(text), "-k", 2)[1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Route 1,Route 2\nRoute 2,Route 3\n", ["Route 1", "Route 2", "Route 3"]),
        ("von,nach\n1,2\n2,3\n", ["1", "2", "3"]),
        ("P1,P2\nP2,P3\n", ["P1", "P2", "P3"]),
        ("1 pp 2\n2 pp 3\n", ["1", "2", "3"]),
        ("a pp b c d\nlone\n", ["a", "b", "c", "d", "lone"]),
        ("heat shock\tpp\tb\tc d\n", ["heat shock", "b", "c d"]),
    ],
)
def test_the_vertices_of_a_list(write, text, expected):
    graph = kmst.read(write(text)).graph
    assert list(graph.labels) == expected and set(graph.costs) == {1}


@pytest.mark.parametrize(
    "text",
    [
        "a b 1,5\nb c 2,5\n# end, really\n",
        "a\tb 1.5\nb\tc 2.5\n",
        "from a to c\na;b;1,5\nb;c;2,5\n",
    ],
)
def test_two_cells_under_one_separator_may_be_three_under_another(write, cli, text):
    assert kmst.read(write(text)).graph.costs.tolist() == [1.5, 2.5]
    assert "costs 1" not in cli("solve", write(text), "-k", 2)[1]


def test_sif_of_unknown_kinds_is_told_by_its_name_or_by_the_caller(write):
    text = "a likes b\nb knows c\n"
    assert triples(kmst.read(write(gzip.compress(text.encode()), "n.SIF.gz")).graph) == ABC
    assert triples(kmst.read(write(text), format="sif").graph) == ABC
    with pytest.raises(kmst.InputError, match="--format sif"):
        kmst.read(write(text))


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("from,to,Kosten\na,b,4 km\nb,c,1 km\n", "g", "'4 km', which is not a number"),
        ("Old Town 1,5\nOld Town New Town 2,5\n", "g", "line "),
        ("from a to c\na b 1\nb c 2\n", "g", "line 1"),
        ("from,to,fee\na,b,$4\n", "g", "not a number"),
        ("from,to,weight\na,b,\n", "g", "nothing in column 3"),
        ("from,to,year\na,b,1999\n", "g", "--cost-column none"),
        ("from,to\na,b\nb,c,4\n", "g", "line "),
        ("a,b,4\nb,c\nc,d\nd,e\n", "g", "line 1"),
        ("a,b\n" * 200 + "b,c,4\n", "g", "line 201 has 3 cells"),
        ("a,b\nb\nb,c\n", "g", "line 2 has nothing in column 2"),
        ("u,v\nv,w\nw,u\n", "g", "line 1 could be a header or an edge"),
        ("3 2\n1 2\n2 3\n", "g", "line 1 could be an edge, or the counts"),
        ("name,prize\na,3\nb,4\n", "g", "values or points"),
        ("0.5 1.5\n2 3\n", "g", "values or points"),
        ("from,to,type\na,b,directed\n", "g", "--undirected"),
        ("a pp b\nb pp\n", "g.sif", "line 2 is 'b', 'pp'"),
        ("a\tpp\tb\nb pp c\n", "g.sif", "line 2 .* one vertex"),
        ("a,pp,b\n", "g.sif", "one vertex"),
        ("a pp b 0.9\n", "g.sif", "looks like a cost.*--cost-column 4"),
        ("a pp b 900\nb pp c 700\n", "g.sif", "looks like a cost"),
        ("\n", "g.sif", "empty"),
    ],
    ids=lambda value: value[-24:],
)
def test_what_may_be_a_cost_is_never_passed_over(write, text, name, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write(text, name))


def test_the_advice_on_columns_works(write):
    assert triples(kmst.read(write("from,to,year\na,b,1\nb,c,2\n"), cost="none").graph) == ABC
    scored = kmst.read(write("a pp b 0.9\n", "g.sif"), format="csv", target=3, cost=4)
    assert triples(scored.graph) == [("a", "b", 0.9)]
    path = write("von,nach\na,b\nb,c\n")
    with pytest.warns(UserWarning, match="line 1, 'von', 'nach', is read as an edge"):
        kmst.read(path)
    assert triples(kmst.read(path, source="von", target="nach").graph) == ABC
    prized = kmst.read(write("from,to,gain\na,b,5\nb,c,0\n"), edge_prize="gain")
    assert triples(prized.graph) == ABC and prized.edge_prizes.tolist() == [5, 0]


@pytest.mark.parametrize(
    "table",
    [
        "NODEID\tprize\tsources\tactive\na\t9\tTrue\tTrue\nc\t9\t\tTrue\n",
        "name,label,NODEID,prize\nx,y,a,9\nz,w,c,9\n",
        "NODEID,name,prize\na,Alpha,9\nc,Gamma,9\n",
        "NODEID,name,prize\n17,a,9\n18,c,9\n",
        "gene,p,score\na,0.1,9\nc,0.2,9\n",
    ],
)
def test_a_table_with_an_id_and_a_prize_among_others_needs_no_flag(write, cli, table):
    code, out, _ = cli("solve", write("a,b\nb,c\n"), "--prizes", write(table, "prizes.txt"))
    assert code == 0 and "3 vertices, 2 edges" in out


def test_numbers_that_run_the_other_way_get_a_warning(write, cli):
    path = write("protein1 protein2 combined_score\na b 999\n")
    with pytest.warns(UserWarning, match="'combined_score' .* lower is better.*--cost-column 3"):
        kmst.read(path)
    assert triples(kmst.read(path, cost=3).graph) == [("a", "b", 999)]
    scores = write("gene,P.Value\na,0.01\n", "scores.csv")
    assert "higher is better" in cli("solve", write("a,b\n"), "--scores", scores)[2]


def test_a_frame_without_costs():
    frame = pandas.DataFrame({"source": ["a", "b"], "target": ["b", "c"]})
    assert triples(kmst.Graph.from_pandas(frame, cost=None)) == ABC
