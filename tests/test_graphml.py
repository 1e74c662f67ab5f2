"""GraphML, as NetworkX, OSMnx, yEd and we ourselves write it."""

import gzip

import kmst
import networkx as nx
import pytest
import samples
from samples import PATH, triples

TEXT = samples.GRAPHML


def changed(*pairs):
    text = TEXT
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT.encode()),
        TEXT.encode("utf-16"),
        "\n\n" + TEXT,
        changed("\n", "", "<graph ", f"<desc>{'x' * (1 << 21)}</desc><graph "),
        changed("<graphml", "<!-- a > b -->\n<graphml"),
        changed('"string"/>', '"string"><default>1</default></key>', '<data key="w">1</data>', ""),
        changed(
            '<node id="1"/>', '<node id="1"><data key="g"><y:Node><y:graph/></y:Node></data></node>'
        ),
        changed('"undirected"', '"directed"', "<edge ", '<edge directed="false" '),
        changed(">4<", "> 4.0 <"),
    ],
    ids=range(9),
)
def test_variations_give_the_same_graph(write, content):
    graph = kmst.read(write(content), decimal=",").graph
    assert triples(graph) == PATH


def test_a_declared_encoding_is_honoured(write):
    text = changed("UTF-8", "windows-1251", '"1"', '"Москва"')
    assert kmst.read(write(text.encode("cp1251"))).graph.labels[0] == "Москва"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (changed("<graphml", '<!DOCTYPE graphml [<!ENTITY a "9">]>\n<graphml'), "line 2 .*DOCTYPE"),
        (changed("<graphml", '<!DOCTYPE graphml SYSTEM "other.dtd">\n<graphml'), "DOCTYPE"),
        (changed(">4<", ">&a;<"), "undefined entity"),
        (changed("</graph>", '<locator href="other"/></graph>'), "a link"),
        (changed("</graph>", '<xi:include href="other"/></graph>'), "a link"),
        (changed("</graph>", "<hyperedge/></graph>"), "hyperedge"),
        (changed('<node id="1"/>', '<node id="1"><graph/></node>'), "nested"),
        (TEXT[:-12], "cut short"),
        (changed('"undirected"', '"directed"'), "line 6: the graph is directed.*--undirected"),
        (changed('<data key="w">1</data>', ""), "line 7 has no value for 'length'"),
        (changed(">4<", ">-4<"), "line 6: .*negative"),
        (changed(">4<", ">NaN<"), "line 6: .*not a number"),
        (changed('target="4"', 'target="5"'), "line 8: the target is '5'"),
        (changed('id="2"', 'id="1"'), "a second node '1'"),
        (changed('"length"', '"confidence"'), "'confidence'.*--cost-column none"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_named_with_its_cause(write, content, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write(content))


def test_what_we_write_is_read_again(write, cli, tmp_path):
    edges = write('from,to,cost\n"a & <b>",Zoë,0.1\nZoë,007,1e-7\n')
    assert cli("solve", edges, "-k", 3, "-o", tmp_path / "tree.graphml")[0] == 0
    assert triples(kmst.read(tmp_path / "tree.graphml").graph) == triples(kmst.read(edges).graph)


def test_attributes_give_names_prizes_and_geometry(tmp_path, cli):
    g = nx.MultiDiGraph(crs="epsg:25832")
    for node, x in enumerate((0, 10, 20)):
        g.add_node(node, x=str(x), y="0.0", name="abc"[node], gain=str(50 * (node < 2)))
    g.add_edge(0, 1, length="14.1", osmid="[4, 5]", geometry="LINESTRING (0 0, 5 5, 10 0)")
    g.add_edge(2, 1, length="10", lanes="2")
    nx.write_graphml(g, path := tmp_path / "town.graphml")
    graph = kmst.read(path, undirected=True, label="name").graph
    plan = kmst.k_mst(graph, 3).to_geopandas()
    assert plan.crs.to_epsg() == 25832 and plan.source.tolist() == ["a", "c"]
    assert [len(line.coords) for line in plan.geometry] == [3, 2]
    assert "cost         14.1" in cli("solve", path, "--undirected", "--prize-column", "gain")[1]
    assert "costs 1" in cli("solve", path, "--undirected", "--cost-column", "none", "-k", 2)[1]


def test_scores_need_the_right_labels_and_go_into_the_output(write, cli, tmp_path):
    g = nx.Graph([("n0", "n1"), ("n1", "n2")])
    nx.set_node_attributes(g, {"n0": "TP53", "n1": "ATM", "n2": "MDM2"}, "name")
    nx.write_graphml(g, path := tmp_path / "genes.graphml")
    flags = ["--scores", write("TP53,3\nATM,-1.5\nMDM2,2\n"), "-o", tmp_path / "out.graphml"]
    code, _, err = cli("solve", path, *flags, "--skip-unknown")
    assert code == 2 and "--label-column" in err
    assert cli("solve", path, *flags, "--label-column", "name")[0] == 0
    scores = nx.get_node_attributes(nx.read_graphml(tmp_path / "out.graphml"), "score")
    assert scores == {"TP53": 3, "ATM": -1.5, "MDM2": 2}
