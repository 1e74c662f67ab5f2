"""Nothing in a file that could change the problem is passed over in silence."""

import bz2
import lzma
import pickle
import re
from pathlib import Path

import kmst
import pytest
import samples
from samples import PATH, triples, tsplib

INPUTS = Path(__file__).parent / "inputs"
OUTCOMES = {
    "links.xls": (2, 1.234),
    "lists_in_a_column.csv": (3, 5),
    "bars_in_labels.csv": (3, 15),
    "open_quote.csv": (3, "line 3 has a quote"),
    "quoted_hash.csv": (3, 3),
    "direction_column.tsv": (3, "column 4 holds directions.*--undirected"),
    "comments.stp": (None, 3),
    "fixed_cost.stp": (None, "'Presolve' adds a fixed cost of 100"),
    "hop_limit.stp": (None, "'Hop Constraint'"),
    "half_the_prizes.stp": (None, "declares 4 terminals but has 2"),
    "time_windows.tsp": (3, "TYPE is 'TSPTW'"),
    "listed_edges.tsp": (2, "EDGE_DATA_SECTION"),
    "dimacs_edge.col": (3, "DIMACS file of the kind 'p edge'"),
    "count_line.txt": (3, "line 1 could be an edge, or the counts"),
}


@pytest.mark.parametrize("name", sorted(path.name for path in INPUTS.iterdir()))
def test_each_sample_has_its_right_outcome(name):
    k, outcome = OUTCOMES[name]
    if isinstance(outcome, str):
        with pytest.raises(kmst.InputError, match=outcome):
            kmst.read(INPUTS / name)
    else:
        assert kmst.read(INPUTS / name).solve(k=k).cost == outcome


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A,B,2,101;202;303\n", [("A", "B", 2)]),
        ("von,nach,Kosten\nA|1,B|2,7\n", [("A|1", "B|2", 7)]),
        ("source target cost\nA|1|2 B,3,4 7\n", [("A|1|2", "B,3,4", 7)]),
        ("Doe, J;Roe, K;4\n", [("Doe, J", "Roe, K", 4)]),
        ("Route 1,Route 2,5\n", [("Route 1", "Route 2", 5)]),
        ("sep=,\nA|1,B|2,7\n", [("A|1", "B|2", 7)]),
        ('"# 1",b,1\n', [("# 1", "b", 1)]),
        ('from,to,cost,note\na,b,1,"old,\nand ""bent"""\nb,c,2,\n', [("a", "b", 1), ("b", "c", 2)]),
        ("a,b,1,U\nb,c,2,U\n", [("a", "b", 1), ("b", "c", 2)]),
        ("from,to,cost,grade\na,b,1,D\nb,c,2,A\n", [("a", "b", 1), ("b", "c", 2)]),
        ("from,to,cost,oneway\na,b,1,no\n", [("a", "b", 1)]),
        ("from,to,cost,oneway\na,b,1,f\n", [("a", "b", 1)]),
        ("from,to,cost,country\na,b,1,D\n", [("a", "b", 1)]),
        ("x,y,cost\n1,2,3\n", [("1", "2", 3)]),
        ("3,2,5\n1,2,1\n1,3,1\n", [("3", "2", 5), ("1", "2", 1), ("1", "3", 1)]),
        ("1 2 4\n2 3 1\n3 4 2\n", PATH),
    ],
)
def test_a_table_that_only_looks_doubtful_is_read(write, text, expected):
    assert triples(kmst.read(write(text)).graph) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('from,to,cost,note\na,b,5,"old\nb,c,1,ok\nc,d,1,"new\n', "line 2 has a quote"),
        ('from,to,cost,note\na,b,5,"\nb,c,1,"\nc,d,1,x\n', "line 2 has a quote"),
        ('from,to,cost\na,b,5\nb,c,"1', "line 3 has a quote"),
        ("from,to,cost\n# 1,b,1\nc,# 1,2\n", "line 2 could be a comment"),
        ("from,to,cost,direction\na,b,1,both\nb,c,2,one-way\n", "line 3: the graph is directed"),
        ("from,to,cost,oneway\na,b,1,B\nb,c,2,F\n", "line 3: the graph is directed"),
        ("from,to,cost,is_oneway\na,b,1,True\n", "directed"),
        ("from,to,cost,bidirectional\na,b,1,false\n", "directed"),
        ("from,to,cost,type\na,b,1,NA\nb,c,2,directed\n", "directed"),
        ("id,source,target,cost,reverse_cost\n1,a,b,1,-1\n", "'reverse_cost'"),
        ("*Arcs\n1 2 5\n2 3 6\n", "line 1: the graph is directed"),
        ("id,x,y\n1,0,0\n2,3,4\n", "a table of points"),
        ("name,Lat,Lon\na,50.1,8.7\nb,48.1,11.6\n", "a table of points"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n", "a matrix"),
        ("4,3,0\n1,2,1\n2,3,1\n3,4,1\n", "line 1 could be an edge, or the counts"),
        ("target,cost,note\na,1,old\n", "no column is clearly the source"),
        ("a,b,1,U\n" * 500 + "b,c,2,D\n", "line 501: the graph is directed"),
        ("4 4 3\n1 2 4\n2 3 1\n3 4 2\n", "line 1 could be an edge, or the counts"),
        (samples.STP.replace("EOF", "SECTION NodeWeights\nNW 1\nEND"), "'NodeWeights'"),
        (samples.STP.replace("EOF", "SECTION MaximumDegrees\nMD 1\nEND"), "degree limits"),
        (samples.STP.replace("EOF", "Root 1"), "outside any section"),
        (samples.TSPLIB.replace("EOF", "FIXED_EDGES :\n1 2\n-1\nEOF"), "FIXED_EDGES"),
        (samples.TSPLIB.replace("EOF", "NODE_SCORE_SECTION\n1 2\nEOF"), "NODE_SCORE_SECTION"),
        (samples.TSPLIB.replace("EOF", "EDGE_WEIGHT_SECTION\n1 2\nEOF"), "EDGE_WEIGHT_SECTION"),
        ("CAPACITY: 9\n" + samples.TSPLIB, "line 1: CAPACITY"),
        ("EDGE_WEIGHT_TYPE: GEO\n" + samples.TSPLIB, "a second value"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_what_could_change_the_problem_is_refused(write, content, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write(content))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?>\n<kml xmlns="x">', "a map in XML"),
        ('<?xml version="1.0"?>\n<gexf>', "GEXF"),
        ("<html><table>", "HTML"),
        ('{\n "type": "Topology",', "no GeoJSON"),
        ("[[1,2,4],\n[2,3,1]]", "JSON"),
        ('Creator "x"\ngraph\n[\n node [ id 1 ]', "GML"),
        ("// roads\ngraph G {\n1 -- 2\n}", "DOT"),
        ("*Vertices 3\n*Edges\n1 2 4\n2 3 1\n", "Pajek"),
        ("LEDA.GRAPH\nstring\nint\n", "LEDA"),
        ("DL n=3\nformat = edgelist1\ndata:\n1 2 4\n", "UCINET"),
        ("c flow\np max 3 2\na 1 2 4\n", "'p max'"),
        (b"SQLite format 3\0", "GeoPackage"),
        (bz2.compress(b"a,b,1"), "packed"),
        (lzma.compress(b"a,b,1"), "packed"),
        (pickle.dumps([("a", "b", 1)], 4), "pickle"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_format_that_we_lack_is_named(write, content, name):
    with pytest.raises(kmst.InputError, match=f"this is .*{name}.*does not read"):
        kmst.read(write(content))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (samples.STP.replace("EOF", "SECTION Workshop\nC 1 red\nEND"), "line 14: .*'Workshop'"),
        (samples.STP.replace("EOF", "limit 1"), "line 14: 'limit 1'"),
        (samples.TSPLIB.replace("EOF", "COLOUR_SECTION\n1 2\nEOF"), "line 10: 'COLOUR_SECTION'"),
    ],
)
def test_an_unknown_section_is_skipped_with_a_warning(write, cli, text, name):
    with pytest.warns(UserWarning, match=f"graph.txt: {name}.*skipped"):
        assert set(PATH) <= set(triples(kmst.read(write(text)).graph))
    code, _, err = cli("solve", write(text), "-k", 2)
    assert code == 0 and re.fullmatch(f"kmst: .*graph.txt: {name}.*skipped\n", err)


@pytest.mark.filterwarnings("error")
def test_sections_that_change_nothing_need_no_warning(write):
    more = "SECTION Presolve\nFixed 0\nLower 2\nEND\nSECTION Tree Decomposition\nb 1\nEND\nEOF"
    assert triples(kmst.read(write(samples.STP.replace("EOF", more))).graph) == PATH


@pytest.mark.filterwarnings("error")
def test_the_comment_of_an_stp_file_tells_pairs_from_prizes(write):
    comment = 'SECTION Comment\nProblem "Steiner Forest"\nEND\n'
    text = comment + samples.FOREST.replace("Terminals 2", "Terminals 1")
    assert kmst.read(write(text)).demands == [(2, 4)]
    remark = 'STP File\nSECTION Comment\nRemark "from a prize-collecting instance"\nEND\n'
    assert kmst.read(write(remark + samples.FOREST)).demands == [(2, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type,Weight\n1,2,Directed,4\n2,1,Directed,3\n3,2,Undirected,1\n",
        "from,to,cost,oneway\n1,2,4,no\n2,1,3,True\n3,2,1,no\n",
        "% asym positive\n1 2 4\n2 1 3\n3 2 1\n",
        "p sp 3 3\na 1 2 4\na 2 1 3\na 3 2 1\n",
        "SECTION Graph\nNodes 3\nEdges 1\nArcs 2\nA 1 2 4\nA 2 1 3\nE 3 2 1\nEND\n",
        tsplib(
            "EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 4 9 3 0 9 9 1 0"
        ),
    ],
)
def test_arcs_are_refused_unless_each_is_to_be_an_edge(write, cli, text):
    with pytest.raises(kmst.InputError, match=r"directed.*--undirected \(undirected=True"):
        kmst.read(write(text))
    graph = kmst.read(write(text), undirected=True).graph
    assert (graph.num_edges, kmst.k_mst(graph, 3).cost) == (3, 4)
    assert "cost         4" in cli("solve", write(text), "-k", 3, "--undirected")[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"delimiter": ",,"}, "one ASCII character"),
        ({"delimiter": '"'}, "one ASCII character"),
        ({"delimiter": "§"}, "one ASCII character"),
        ({"encoding": "klingon"}, "no encoding 'klingon'"),
        ({"encoding": "hex"}, "no encoding 'hex'"),
        ({"encoding": "ascii"}, "byte 1 is not valid ascii"),
    ],
)
def test_a_bad_delimiter_or_encoding_is_named(write, options, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write("Zürich,Bern,1\n"), **options)


def test_side_tables_get_the_same_care(cli, write):
    graph = write("from,to,cost\nA|1,B|2,4\nB|2,# 3,1\n")
    for flag, table in [("--terminals", '"# 3"\nA|1\n'), ("--prizes", 'A|1,9\n"# 3",9\n')]:
        assert "cost         5" in cli("solve", graph, flag, write(table, "side.csv"))[1]
    code, _, err = cli("solve", graph, "--demands", write("from,to,fee\nA|1,B|2,1\n", "side.csv"))
    assert code == 0 and "the numbers under 'fee' are passed over" in err
    for table in ("name,is_terminal\nA|1,True\nB|2,False\n", "vertex,terminal\nA|1,1\nB|2,0\n"):
        code, _, err = cli("solve", graph, "--terminals", write(table, "side.csv"))
        assert code == 2 and "line 3" in err and "mask" in err
