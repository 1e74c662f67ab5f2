"""From a file, its side tables and the flags to a solver call."""

from __future__ import annotations

import argparse
import os
from collections.abc import Hashable
from typing import Any

from .._base.errors import InputError, listed, shown, warn
from .._graph import Graph
from .._graph.vertices import find, vertex
from .._read import read
from .._read.columns import SOURCE, TARGET, VERTEX, Role
from .._read.detect import detect_binary, is_geojson
from .._read.instance import Instance
from .._read.separator import DELIMITERS
from .._read.table import Dialect, Table, read_table
from .._read.text import as_text, composed, load_bytes, reading, with_short_lines
from .._read.tokens import is_count, looks_numeric
from .._read.workbook import read_sheet
from .._solve.task import Task

_PER_VERTEX = {
    "prizes": Role(
        "prize",
        ("prize", "prizes", "penalty", "profit", "score", "value", "weight"),
        True,
        is_signed=True,
    ),
    "weights": Role(
        "weight", ("weight", "weights", "population", "profit", "value", "prize"), True
    ),
    "scores": Role("score", ("score", "scores", "weight", "value", "prize"), True, is_signed=True),
    "vertex_costs": Role("vertex cost", ("cost", "costs", "vertexcost", "nodecost", "price"), True),
}
_ROOT, _REQUIRED, _LEAF = (
    VERTEX._replace(headings=(*VERTEX.headings, *own), masks=(*own, "flag"))
    for own in (("root", "roots", "plant", "depot", "source"), ("required",), ("leaf", "leaves"))
)
_OPENING = Role("opening cost", ("openingcost", "cost", "costs", "opening", "price"), True, True)
_WORTH = Role(
    "value", ("profit", "penalty", "profits", "penalties", "prize", "value", "weight"), True, True
)
# The flags for these two columns choose among those of the graph.
_PAIR = [role._replace(has_flag=False) for role in (SOURCE, TARGET)]


def load_instance(path: str, arguments: argparse.Namespace) -> Instance:
    return read(
        path,
        format=arguments.format,
        neighbors=arguments.neighbors,
        source=arguments.source_column,
        target=arguments.target_column,
        cost=arguments.cost_column,
        edge_prize=vars(arguments).get("edge_prize_column"),
        decimal=arguments.decimal,
        delimiter=arguments.delimiter,
        encoding=arguments.encoding,
        undirected=arguments.undirected,
        sheet=arguments.sheet,
        sites=arguments.sites,
        layer=arguments.layer,
        sites_layer=arguments.sites_layer,
        tolerance=arguments.tolerance,
        label=arguments.label_column,
    )


def load_vertex_values(graph: Graph, arguments: argparse.Namespace) -> dict[str, Any]:
    """The root, and the values for vertices: from a table, or a column of the sites or nodes."""
    given: dict[str, Any] = {}
    if arguments.root is not None:
        root = _label(graph, composed(arguments.root))
        try:
            given["root"] = graph.labels[vertex(graph, root, "--root")]
        except InputError as error:
            raise InputError(f"{error}{_label_advice(graph)}") from None
    for name, role in _PER_VERTEX.items():
        if (side := vars(arguments).get(name)) is not None:
            with reading(side):
                table = _table(graph, _text(name, arguments), [VERTEX, role], arguments)
                given[name] = _values(graph, table, role, skip_unknown=arguments.skip_unknown)
        elif (graph._map or graph._attributes) and (column := _column(role, arguments)):
            given[name] = column
    return given


def load_task(path: str, arguments: argparse.Namespace, options: dict[str, Any]) -> Task:
    instance = load_instance(path, arguments)
    graph = instance.graph
    given = {name: getattr(arguments, name) for name in ("k", "quota", "budget", "max_vertices")}
    given |= {"tour": arguments.tour or None} | load_vertex_values(graph, arguments)
    for name, role in (("terminals", VERTEX), ("required", _REQUIRED), ("leaves", _LEAF)):
        if (side := getattr(arguments, name)) is not None:
            with reading(side):
                given[name] = _list(graph, _text(name, arguments), role, arguments)
    if arguments.roots is not None:
        given["roots"] = _roots(graph, arguments)
    if arguments.demands is not None:
        given |= _demands(graph, arguments)
    return instance._task(
        {name: value for name, value in (given | options).items() if value is not None}
    )


def _label(graph: Graph, text: str) -> Hashable:
    """Numbered vertices and sites have integer labels; those of tables stay text."""
    return int(text) if is_count(text) and graph.labels and type(graph.labels[0]) is int else text


def _text(name: str, arguments: argparse.Namespace) -> str:
    """The table that the flag of this name gives."""
    path = getattr(arguments, name)
    data = load_bytes(path)
    binary = detect_binary(data)
    if binary == "excel":
        graphs = vars(arguments).get("files") or [arguments.file]
        # Where the graph is a workbook, --sheet is about that one.
        is_taken = any(map(_is_workbook, graphs))
        usual = name.replace("_", " "), name, name.replace("_", "-")
        return read_sheet(data, None if is_taken else arguments.sheet, usual)
    text = "" if binary else as_text(data, arguments.encoding)
    if binary or is_geojson(text):
        raise InputError(
            f"this is a map, but --{name.replace('_', '-')} takes a table of vertices; put all "
            "places into the file of --sites, and name them by row or by --label-column"
        )
    return with_short_lines(text)


def _is_workbook(path: str) -> bool:
    return os.path.isfile(path) and detect_binary(load_bytes(path)) == "excel"


def _column(role: Role, arguments: argparse.Namespace) -> str | None:
    """What the flag for this role's column says."""
    return vars(arguments).get(role.flag[2:].replace("-", "_"))


def _table(graph: Graph, text: str, roles: list[Role], arguments: argparse.Namespace) -> Table:
    columns = {role.name: _column(role, arguments) for role in roles if role.has_flag}
    chosen = {name: column for name, column in columns.items() if column is not None}
    return read_table(
        text,
        roles,
        chosen,
        Dialect(arguments.delimiter, arguments.decimal),
        lambda cell: find(graph, _label(graph, cell)) is not None,
    )


def _absent(graph: Graph, table: Table) -> tuple[set[Hashable], str]:
    """The labels that the graph lacks, and a sentence that counts and names them."""
    labels = [_label(graph, text) for text in table.labels]
    absent = [index for index, label in enumerate(labels) if find(graph, label) is None]
    if not absent:
        return set(), ""
    line = table.lines[(table.ids == absent[0]).any(axis=1).argmax()]
    names = [labels[index] for index in absent]
    count = "1 vertex is" if len(names) == 1 else f"{len(names)} vertices are"
    complaint = f"{count} not in the graph, the first in line {line}: {listed(names, 20)}"
    if len(names) == len(labels) and (advice := _label_advice(graph)):
        raise InputError(complaint + advice)
    return set(names), complaint


def _label_advice(graph: Graph) -> str:
    has_columns = graph._sites or graph._attributes
    return "; --label-column chooses what names the vertices" if has_columns else ""


def _rows(graph: Graph, table: Table, *, check: bool = True) -> list[tuple[Hashable, ...]]:
    if check and (complaint := _absent(graph, table)[1]):
        raise InputError(complaint)
    labels = [_label(graph, text) for text in table.labels]
    return [tuple(labels[index] for index in row) for row in table.ids.tolist()]


def _list(graph: Graph, text: str, role: Role, arguments: argparse.Namespace) -> list[Hashable]:
    return [v for (v,) in _rows(graph, _table(graph, text, [role], arguments))]


def _values(graph: Graph, table: Table, role: Role, *, skip_unknown: bool) -> dict[Hashable, Any]:
    absent, complaint = _absent(graph, table)
    if absent and not skip_unknown:
        raise InputError(f"{complaint}; pass --skip-unknown to leave them out")
    values: dict[Hashable, Any] = {}
    column = table.values.values.tolist() if table.values else []
    rows = _rows(graph, table, check=False)
    for (label,), value, line in zip(rows, column, table.lines, strict=True):
        if label in values:
            raise InputError(f"line {line} gives {shown(label)} a second {role.name}")
        values[label] = value
    if absent:
        warn(f"skipped, since {complaint}")
    return {label: value for label, value in values.items() if label not in absent}


def _roots(graph: Graph, arguments: argparse.Namespace) -> list[Hashable] | dict[Hashable, Any]:
    """A list of vertices, or a table of them with the cost of opening each."""
    with reading(arguments.roots):
        text = _text("roots", arguments)
        try:
            table = _table(graph, text, [_ROOT, _OPENING], arguments)
            if table.values is None:
                return _list(graph, text, _ROOT, arguments)
        except InputError:
            _check_opening_costs(graph, text)
            raise
        _rows(graph, table)
        return _values(graph, table, _OPENING, skip_unknown=False)


def _check_opening_costs(graph: Graph, text: str) -> None:
    """Names the cause if only some roots have a cost. No separator then fits every line."""

    def is_vertex(cell: str) -> bool:
        return find(graph, _label(graph, cell.strip().strip('"'))) is not None

    bare, priced = [], []
    for number, line in enumerate(text.split("\n"), 1):
        splits = (line.strip().rpartition(mark) for mark in DELIMITERS)
        if is_vertex(line.strip(DELIMITERS)):
            bare.append(number)
        elif any(is_vertex(name) and looks_numeric(cost) for name, _, cost in splits):
            priced.append(number)
    if bare and priced:
        raise InputError(
            f"line {bare[0]} has no opening cost, but line {priced[0]} has; write 0 for a root "
            "that is free"
        ) from None


def _demands(graph: Graph, arguments: argparse.Namespace) -> dict[str, Any]:
    """A third column holds profits under a quota, and otherwise penalties; with -k it is idle."""
    with reading(arguments.demands):
        table = _table(graph, _text("demands", arguments), [*_PAIR, _WORTH], arguments)
        given: dict[str, Any] = {"demands": _rows(graph, table)}
    if table.values and arguments.k is None:
        given["penalties" if arguments.quota is None else "profits"] = table.values.values
    return given
