"""A table of edges, with costs or without."""

from __future__ import annotations

from .._base.errors import InputError
from .._graph import Graph
from . import ambiguity
from .columns import COST, EDGE_PRIZE, NO_COSTS, NO_COSTS_ADVICE, SOURCE, TARGET
from .instance import Instance
from .pairs import Pairs
from .table import Dialect, Table, read_more, read_table


def read_edge_table(
    text: str,
    chosen: dict[str, str],
    edge_prize: str | None,
    dialect: Dialect,
    *,
    undirected: bool,
    is_surely_table: bool,
) -> Instance:
    """`chosen` has the columns that the caller named, by their role."""
    table = _read_rows(text, chosen, edge_prize, dialect)
    if not chosen and table.values is not None:
        ambiguity.check_is_edge_list(table.layout)
    if not undirected:
        ambiguity.check_no_directions(text, table.layout)
    if not is_surely_table:
        ambiguity.check_no_counts(table.layout, table.labels, table.ids)
    graph = Graph._of(table.ids, table.values, table.labels)
    if edge_prize is None:
        return Instance(graph)
    prizes = read_more(text, table, EDGE_PRIZE, edge_prize, dialect.decimal)
    return Instance(graph, edge_prizes=prizes.values)


def _read_rows(
    text: str, chosen: dict[str, str], edge_prize: str | None, dialect: Dialect
) -> Table:
    """With costs if it can be read so. Without them only if nothing in it looks like one."""
    ends = {role: column for role, column in chosen.items() if role != COST.name}
    if chosen.get(COST.name) == NO_COSTS:
        return Pairs(text, ends, dialect).read()
    if edge_prize is not None and COST.name not in chosen:
        pairs = Pairs(text, ends, dialect)
        if pairs.has_header and pairs.lack_costs(edge_prize):
            return pairs.read()
    try:
        table = read_table(text, [SOURCE, TARGET, COST], chosen, dialect)
    except InputError as error:
        if COST.name in chosen:
            raise
        pairs = Pairs(text, ends, dialect)
        if pairs.lack_costs(edge_prize):
            return pairs.read()
        if pairs.have_words_for_costs():
            advice = "" if NO_COSTS_ADVICE in str(error) else NO_COSTS_ADVICE
            raise InputError(f"{error}{advice}; for SIF, pass --format sif") from None
        raise
    # "Route 1,Route 2" has three words, of which the last is a number.
    if table.layout.delimiter == " " and not chosen and not table.layout.headings:
        pairs = Pairs(text, ends, dialect)
        if pairs.delimiter in ",;" and pairs.meet() and pairs.lack_costs(edge_prize):
            return pairs.read()
    return table
