"""Triples, and SIF as databases write it. Neither is taken for a table with costs."""

import kmst
import pytest
from samples import triples

pytestmark = pytest.mark.filterwarnings("error")
ABC = [("a", "b", 1), ("b", "c", 1)]
COMMONS = (
    "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\tINTERACTION_PUBMED_ID\n"
    "a\tinteracts-with\tb\tReactome\t123\nb\tconsumption-controlled-by\tc\tReactome\t\n\n"
    "PARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\na\tProteinReference\tA_HUMAN\n"
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a\tborn in\tb\nb\tpart of\tc\n", {"format": "triples"}),
        ("a|born in|b\nb|part of|c\n", {"format": "triples"}),
        ("subject,predicate,object\na,born in,b\nb,part of,c\n", {}),
        ("head,tail,relation\na,b,born in\nb,c,part of\n", {"format": "triples"}),
        ("a,b,born in\nb,c,part of\n", {"format": "triples", "source": 1, "target": 2}),
    ],
)
def test_triples_join_entities_and_keep_their_relation(write, text, options):
    graph = kmst.read(write(text), **options).graph
    assert triples(graph) == ABC
    edges = kmst.k_mst(graph, 3).to_networkx().edges(data="relation")
    assert sorted(relation for *_, relation in edges) == ["born in", "part of"]


@pytest.mark.parametrize(
    "text",
    [
        "0260881\t_hypernym\t0260622\n0260622\t_has_part\t0133273\n",
        "12 likes 13\n13 likes 14\n14 knows 12\n",
        "Paris\tcapital_of\tFrance\nLyon\tlocated_in\tFrance\n",
    ],
)
def test_triples_without_a_header_are_named(write, text):
    with pytest.raises(kmst.InputError, match="--format triples"):
        kmst.read(write(text))
    assert set(kmst.read(write(text), format="triples").graph.costs) == {1}


def test_triples_of_numbers_alone_get_a_warning(write):
    text = "".join(f"{10 + i}\t{i % 2}\t{10 + (i * 7 + 1) % 40}\n" for i in range(40))
    with pytest.warns(UserWarning, match="--format triples"):
        kmst.read(write(text))
    assert kmst.read(write(text), format="triples").graph.num_vertices == 40


def test_a_column_beside_triples_is_a_cost_only_by_choice(write):
    path = write("head,relation,tail,weight\na,r,b,4\nb,r,c,2\n")
    with pytest.raises(kmst.InputError, match="'weight'"):
        kmst.read(path, format="triples")
    assert kmst.read(path, format="triples", cost="weight").graph.costs.tolist() == [4, 2]
    assert kmst.read(path, format="triples", edge_cost=0.5).graph.costs.tolist() == [0.5, 0.5]


@pytest.mark.parametrize("name", ["g.sif", "g.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "Node1\tEdge\tNode2\na\tpp\tb\nb\tpp\tc\n",
        "source interaction target\na pp b\nb pp c\n",
        "GeneA\tMode\tGeneB\na\tpp\tb\nb\tpd\tc\n",
        "from\tlink\tto\na\tpp\tb\nfrom\tlink\tto\nb\tpp\tc\n",
        COMMONS,
    ],
    ids=range(5),
)
def test_a_header_and_a_table_of_vertices_are_no_edges(write, text, name):
    assert triples(kmst.read(write(text, name)).graph) == ABC


@pytest.mark.parametrize(
    "text",
    ["gene1 pp gene2\na pp b\n", "node1 feeds node2\nnode2 eats b\n", "a type b\nb type c\n"],
)
def test_an_edge_that_looks_like_a_header_is_an_edge(write, text):
    assert kmst.read(write(text, "g.sif")).graph.num_edges == 2


def test_a_first_row_that_may_be_a_header_gets_a_warning(write):
    with pytest.warns(UserWarning, match="line 1, 'Links', .*if it is a header"):
        kmst.read(write("Links Art Rechts\na pp b\nb pp c\n", "g.sif"))


def test_costs_and_edges_do_not_vanish_from_extended_sif(write):
    path = write("source\tinteraction\ttarget\tweight\na\tpp\tb\t4\nb\tpp\tc\t2\n", "g.sif")
    with pytest.raises(kmst.InputError, match=r"line 2: column 4 .*--cost-column 4"):
        kmst.read(path)
    assert triples(kmst.read(path, cost="none").graph) == ABC
    assert kmst.read(path, format="csv", source=1, target=3, cost=4).graph.costs.sum() == 6
    with pytest.raises(kmst.InputError, match="line 7 is an edge below the table of vertices"):
        kmst.read(write(COMMONS + "c\tinteracts-with\td\n"))


def test_a_lone_name_of_several_words_is_one_vertex(write):
    graph = kmst.read(write("Cyclin D1\tpp\tCDK 4\nheat shock protein\n", "g.sif")).graph
    assert graph.labels == ("Cyclin D1", "CDK 4", "heat shock protein")
