"""From a file, its side tables and the flags to a solver call."""

from __future__ import annotations

import argparse
from typing import Any

from .._base.errors import InputError, note, warn
from .._base.files import reading
from .._graph import Graph
from .._graph.vertices import vertex
from .._read import read
from .._read.columns import VERTEX
from .._read.instance import Instance
from .._read.text import composed
from .._solve.task import Task
from .side_tables import (
    LISTS,
    OPENING,
    PER_VERTEX,
    WORTH,
    SideTables,
    chosen_column,
    label_advice,
    label_of,
)


def load_instance(path: str, arguments: argparse.Namespace) -> Instance:
    return read(
        path,
        format=arguments.format,
        neighbors=arguments.neighbors,
        source=arguments.source_column,
        target=arguments.target_column,
        cost=arguments.cost_column,
        edge_cost=arguments.edge_cost,
        edge_prize=vars(arguments).get("edge_prize_column"),
        decimal=arguments.decimal,
        delimiter=arguments.delimiter,
        encoding=arguments.encoding,
        undirected=arguments.undirected,
        sheet=arguments.sheet,
        sites=arguments.sites or None,
        layer=arguments.layer,
        sites_layer=arguments.sites_layer,
        tolerance=arguments.tolerance,
        label=arguments.label_column,
    )


def load_vertex_values(graph: Graph, arguments: argparse.Namespace) -> dict[str, Any]:
    """The root, and the values for vertices: from a table, or a column of the sites or nodes."""
    given: dict[str, Any] = {}
    if arguments.root is not None:
        root = label_of(graph, composed(arguments.root))
        try:
            given["root"] = graph.labels[vertex(graph, root, "--root")]
        except InputError as error:
            raise InputError(f"{error}{label_advice(graph)}") from None
    for name, role in PER_VERTEX.items():
        if vars(arguments).get(name):
            given[name] = SideTables(graph, arguments).values(name)
        elif (graph._map or graph._attributes) and (column := chosen_column(role, arguments)):
            given[name] = column
    _warn_of_idle_columns(arguments, given)
    return given


def load_vertex_lists(tables: SideTables, arguments: argparse.Namespace) -> dict[str, Any]:
    """The terminals, required vertices, leaves and roots, as far as flags give them."""
    given: dict[str, Any] = {
        name: tables.vertices(name) for name in LISTS if vars(arguments).get(name)
    }
    return given | ({"roots": tables.roots()} if arguments.roots else {})


def _warn_of_idle_columns(arguments: argparse.Namespace, given: dict[str, Any]) -> None:
    """For a flag that chooses a column of a table, where there is no such table."""
    tables = {role: [name] for name, role in PER_VERTEX.items() if name not in given}
    tables |= {VERTEX: [*PER_VERTEX, *LISTS, "roots"], OPENING: ["roots"], WORTH: ["demands"]}
    for role, names in tables.items():
        if chosen_column(role, arguments) and not any(map(vars(arguments).get, names)):
            table = "of vertices" if names[1:] else f"from --{names[0].replace('_', '-')}"
            warn(f"{role.flag} is not used, since there is no table {table}")


def load_task(path: str, arguments: argparse.Namespace, options: dict[str, Any]) -> Task:
    instance = load_instance(path, arguments)
    tables = SideTables(instance.graph, arguments)
    given = {name: getattr(arguments, name) for name in ("k", "quota", "budget", "max_vertices")}
    given |= {"tour": arguments.tour or None} | load_vertex_values(instance.graph, arguments)
    given |= load_vertex_lists(tables, arguments)
    if arguments.demands:
        given |= tables.demands()
    given = {name: value for name, value in (given | options).items() if value is not None}
    with reading(path):
        for name, own in vars(instance).items():
            if name in given and own is not None:
                note(f"the file's own {name.replace('_', ' ')}")
    return instance._task(given)
