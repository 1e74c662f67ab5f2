"""A table of edges, with costs or without."""

from __future__ import annotations

import re

import numpy as np

from .._base.errors import InputError, listed, warn
from .._graph import Graph
from . import doubts
from .columns import (
    COST,
    EDGE_PRIZE,
    NO_COSTS,
    NO_COSTS_ADVICE,
    SOURCE,
    TARGET,
    Columns,
    is_cost_heading,
    plain_heading,
)
from .instance import Instance
from .separator import Row, Split
from .table import Dialect, Table, read_more, read_table, split_table
from .tokens import looks_numeric

# What headings call the two ends, before a 1 and a 2, or an A and a B.
_END = r"(protein|gene|node|vertex|interactor|symbol|entity|item|id|name|city|station)+"
# A number, perhaps with a currency or a unit, which would be a cost that is badly written.
_AMOUNT = re.compile(r"([^\w#]{0,3}|[A-Z]{3} )\d[\d.,' ]*([eE][-+]?\d+)?\D{0,8}|.*'weight':.*")
_VALUE_HEADINGS = ("prize", "score", "penalty", "profit", "x", "y")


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
    ends = {role: column for role, column in chosen.items() if role != COST.name}
    columns = Columns([SOURCE, TARGET], ends)
    pairs = split_table(text, columns, dialect)
    header = _header(pairs, columns)
    if COST.name in chosen:
        has_costs = chosen[COST.name] != NO_COSTS
    elif header is not None:
        has_costs = _has_cost_column(pairs, header, columns, edge_prize)
    else:
        has_costs = _has_third_cell(text, pairs, dialect)
    if not has_costs:
        table = _read_pairs(text, pairs, header, ends, dialect)
    else:
        try:
            table = read_table(text, [SOURCE, TARGET, COST], chosen, dialect)
        except InputError as error:
            rows = pairs.later()
            if all(len(cells) > 2 and not any(map(_is_amount, cells[2:])) for cells in rows):
                advice = "" if NO_COSTS_ADVICE in str(error) else NO_COSTS_ADVICE
                raise InputError(f"{error}{advice}; for SIF, pass --format sif") from None
            raise
        if not chosen:
            doubts.check_is_edge_list(table.layout)
    if not undirected:
        doubts.check_no_directions(text, table.layout)
    if not is_surely_table:
        doubts.check_no_counts(table.layout, table.labels, table.ids)
    graph = Graph._of(table.ids, table.values, table.labels)
    if edge_prize is None:
        return Instance(graph)
    prizes = read_more(text, table, EDGE_PRIZE, edge_prize, dialect.decimal)
    return Instance(graph, edge_prizes=prizes.values)


def _is_amount(cell: str) -> bool:
    return looks_numeric(cell) or bool(_AMOUNT.fullmatch(cell))


def _header(pairs: Split, columns: Columns) -> Row | None:
    """The row that names the two ends. With no cost below it, only its words can tell it."""
    known = next((row for row in pairs.rows if columns.is_header(row.cells)), None)
    rows = [row for row in pairs.rows if len(row.cells) > 1 and all(row.cells[:2])]
    rows = [row for row in rows if not row.may_be_comment]
    if known or len(rows) < 2:
        return known
    (first, second), later = rows[0].cells[:2], [c for row in rows[1:] for c in row.cells[:2]]
    names = f"{plain_heading(first)} {plain_heading(second)}"
    is_named = re.fullmatch(rf"{_END}1 {_END}2|{_END}a {_END}b", names)
    is_above_numbers = all(map(str.isdigit, later)) and not re.search(r"\d", first + second)
    return rows[0] if (is_named or is_above_numbers) and {first, second}.isdisjoint(later) else None


def _has_cost_column(pairs: Split, header: Row, ends: Columns, edge_prize: str | None) -> bool:
    """Whether any other column could hold costs, however badly they are written."""
    headings = (
        header.cells[1:] if pairs.delimiter == " " and header.may_be_comment else header.cells
    )
    below = [row.cells for row in pairs.rows if row.line > header.line and not row.may_be_comment]
    try:
        taken = set(ends.by_heading(headings, header.line).values())
    except InputError:
        taken = {0, 1}
    for index in set(range(max(map(len, [headings, *below])))) - taken:
        heading = "".join(headings[index : index + 1])
        if (edge_prize or "").casefold() in (heading.casefold() or None, str(index + 1)):
            continue
        cells = [heading, *(cell for cells in below for cell in cells[index : index + 1])]
        if is_cost_heading(heading) or any(map(_is_amount, cells)):
            return True
    return any(is_cost_heading(heading) for heading in headings)


def _has_third_cell(text: str, pairs: Split, dialect: Dialect) -> bool:
    """For a table without a header, under this separator or under another."""
    rows = [row.cells for row in pairs.rows[len(pairs.rows) // 2 :] if not row.may_be_comment]
    if not any(len(cells) > 1 for cells in rows) or any(any(cells[2:]) for cells in rows):
        return True
    # "Route 1,Route 2" has three words too, but its cells are what other rows have.
    firsts, seconds = ({"".join(row.cells[i : i + 1]) for row in pairs.rows} for i in (0, 1))
    if firsts & seconds - {""}:
        return False
    triples = split_table(text, Columns([SOURCE, TARGET, COST], {}), dialect)
    is_other = triples.delimiter != pairs.delimiter
    return is_other and any(any(map(looks_numeric, cells[2:3])) for cells in triples.later())


def _read_pairs(
    text: str, pairs: Split, header: Row | None, ends: dict[str, str], dialect: Dialect
) -> Table:
    if (
        header is not None
        and not ends
        and not Columns([SOURCE, TARGET], {}).is_header(header.cells)
    ):
        ends = {SOURCE.name: header.cells[0], TARGET.name: header.cells[1]}
    table = read_table(text, [SOURCE, TARGET], ends, dialect._replace(delimiter=pairs.delimiter))
    layout = table.layout
    names = [layout.headings[column] for column in layout.columns.values() if layout.headings]
    if layout.headings:
        if all(name in table.labels for name in names):
            raise InputError(
                f"line {layout.first_line - 1} could be a header or an edge, {listed(names)}; "
                "delete it, or put the header 'source', 'target' above it"
            )
        return table
    line, first = table.lines[0], [table.labels[index] for index in table.ids[0]]
    has_decimals = all(
        re.fullmatch(r"-?\d+([.,]\d+)?", r.cells[-1]) for r in layout.rows[1:]
    ) and any(re.fullmatch(r"-?\d+[.,]\d+", row.cells[-1]) for row in layout.rows)
    is_alone = not np.isin(table.ids[1:], table.ids[0]).any()
    is_value = is_cost_heading(first[1]) or plain_heading(first[1]) in _VALUE_HEADINGS
    if layout.width == 2 and not ends and (has_decimals or (is_value and is_alone)):
        raise InputError(
            f"line {line} is {listed(first)}: this looks like a table of values or points, not of "
            "edges; if each row is an edge, put the header 'source', 'target' above them"
        )
    if is_alone and len(table.ids) > 1 and not any(map(looks_numeric, first)):
        warn(
            f"line {line}, {listed(first)}, is read as an edge; if it is a header, name the "
            f"columns with {SOURCE.flag} and {TARGET.flag} (source= and target= in Python)"
        )
    return table
