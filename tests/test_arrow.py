"""Polars and pyarrow work wherever pandas does."""

from decimal import Decimal
from fractions import Fraction

import kmst
import polars as pl
import pyarrow as pa
import pytest
from kmst.compat import pcst_fast
from samples import triples

LINKS = {"source": ["a", "b", "c"], "target": ["b", "c", "d"], "cost": [4, 1, 2]}
GRAPH = kmst.Graph.from_edges(zip(*LINKS.values(), strict=True))
tables = pytest.mark.parametrize("table", [pl.DataFrame, pa.table, pa.record_batch])
columns = pytest.mark.parametrize(
    "column",
    [
        pl.Series,
        pa.array,
        lambda values: pa.chunked_array([values[:1], values[1:]], pa.array(values).type),
    ],
)


@tables
def test_a_table(table):
    assert triples(kmst.Graph.from_pandas(table(LINKS))) == triples(GRAPH)
    assert kmst.Graph.from_pandas(table(LINKS), cost=None).costs.tolist() == [1, 1, 1]
    ends = table({"u": [0, 1], "v": [1, 2]})
    assert kmst.Graph(ends, [4, 1]).endpoints.tolist() == [[0, 1], [1, 2]]
    assert pcst_fast(ends, [9, 0, 9], [1, 1], -1, 1, "strong", 0)[1].size == 2
    assert kmst.Graph.from_points(table({"x": [0, 3], "y": [0.0, 4.0]})).costs.tolist() == [5]
    assert kmst.steiner_forest(GRAPH, table({"u": ["a", "c"], "v": ["b", "d"]})).cost == 6
    links = table(LINKS)
    rows = zip(links["source"], links["target"], links["cost"], strict=True)
    assert triples(kmst.Graph.from_edges(rows)) == triples(GRAPH)


@columns
def test_a_column(column):
    graph = kmst.Graph([(0, 1), (1, 2), (2, 3)], column([4, 1, 2]), labels=column(list("abcd")))
    assert triples(graph) == triples(GRAPH) and graph.costs.dtype.kind == "i"
    assert kmst.steiner_tree(graph, column(["b", "d"])).cost == 3
    assert kmst.steiner_tree(kmst.Graph([(0, 1), (1, 2)]), column([0, 2])).cost == 2
    assert kmst.k_mst(graph, 4, roots=column(["a", "d"]), leaves=column(["c"])).cost == 5
    assert kmst.k_mst(graph, column([2])[0], root=column(["a"])[0]).cost == 4
    assert kmst.pcst(graph, column([0.0, 9.0, -0.5, 9.0])).objective == 3.5
    assert kmst.pcst(graph, {}, edge_prizes=column([0, 5, 0])).edges == [("b", "c")]
    assert kmst.pc_steiner_forest(graph, [("a", "b")], column([3])).objective == 3
    assert kmst.cost_curve(graph, weights=column([1, 1, 1, 5])).costs[-1] == 7
    assert graph.with_costs(column([Decimal("0.1")] * 3)).costs[0] == Fraction(1, 10)
    assert pcst_fast([(0, 1)], column([9, 9]), column([1.0]), -1, 1, "gw", 0)[1].size == 1


@columns
def test_a_null_or_a_mask_is_refused(column):
    with pytest.raises(kmst.InputError, match=r"costs\[1\] is null"):
        GRAPH.with_costs(column([1, None, 2]))
    with pytest.raises(kmst.InputError, match=r"terminals\[1\] is null"):
        kmst.steiner_tree(GRAPH, column(["a", None]))
    with pytest.raises(kmst.InputError, match="mask"):
        kmst.steiner_tree(kmst.Graph([(0, 1)]), column([True, False]))


@tables
def test_a_table_in_the_wrong_place_or_with_a_null_is_refused(table):
    for call, message in [
        (
            lambda: kmst.Graph.from_pandas(table(LINKS | {"target": ["b", None, "d"]})),
            r"\[1\] is null",
        ),
        (lambda: kmst.Graph.from_pandas(table(LINKS), cost="km"), "one column 'km'"),
        (lambda: kmst.Graph.from_pandas(pl.LazyFrame(LINKS)), "collect"),
        (lambda: kmst.Graph.from_edges(table(LINKS)), "from_pandas"),
        (lambda: kmst.steiner_tree(GRAPH, table({"v": ["a"]})), "pass the column"),
        (lambda: kmst.pcst(GRAPH, table({"p": [1, 2, 3, 4]})), "one-dimensional"),
    ]:
        with pytest.raises(kmst.InputError, match=message):
            call()


def test_categories_and_integers_past_64_bits():
    frame = pl.DataFrame(LINKS).with_columns(
        pl.col("source", "target").cast(pl.Categorical), pl.col("cost").cast(pl.Int128) * 2**62
    )
    for table in (frame, frame.with_columns(pl.col("cost").cast(pl.Decimal(38))).to_arrow()):
        assert kmst.k_mst(kmst.Graph.from_pandas(table), 4).cost == 7 * 2**62
