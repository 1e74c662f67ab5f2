"""Files that the command writes: whole or not at all, and never over an input."""

from __future__ import annotations

import argparse
import contextlib
import io
import itertools
import json
import os
import re
import secrets
import stat
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .._base.errors import InputError, import_extra
from .._base.stored import to_json
from .._base.text import storable
from .._curve import Curve
from .._result import Result
from .arguments import TABLES

_IMAGES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_targets(arguments: argparse.Namespace) -> None:
    """Refuse before solving what could not be written after."""
    named = {
        "-o": arguments.output,
        "--plot": arguments.plot,
        "--certificate": vars(arguments).get("certificate"),
    }
    targets = {flag: Path(path) for flag, path in named.items() if path is not None}
    tables = [vars(arguments).get(name) for name in TABLES]
    inputs = [path for path in (*arguments.files, *tables) if path is not None]
    if inputs.count("-") > 1:
        raise InputError("standard input can be read only once")
    writable = (".csv",) if arguments.command == "curve" else tuple(_WRITERS)
    for flag, path in targets.items():
        extensions = {"-o": writable, "--plot": _IMAGES}.get(flag)
        if len(arguments.files) > 1:
            raise InputError(f"{flag} takes the answer to one file; for several, use --json")
        if extensions and path.suffix.lower() not in extensions:
            raise InputError(f"{flag} {path}: the name must end in one of {', '.join(extensions)}")
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{flag} {path}: this is not a regular file")
        if not os.path.isdir(path.parent):
            raise InputError(f"{flag} {path}: there is no folder {path.parent}")
        if any(_is_same(path, source) for source in inputs):
            raise InputError(f"{flag} {path}: this would overwrite an input")
    for (flag, path), (other, twin) in itertools.combinations(targets.items(), 2):
        if os.path.realpath(path) == os.path.realpath(twin):
            raise InputError(f"{flag} and {other} both name {path}")
    if "--plot" in targets:
        import_extra("matplotlib", "plot")


def _is_same(target: Path, source: str) -> bool:
    try:
        return os.path.samestat(target.stat(), os.fstat(0) if source == "-" else os.stat(source))
    except (OSError, ValueError):
        return False


def write_all(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        _replace(arguments.output, _WRITERS[Path(arguments.output).suffix.lower()](result))
    if arguments.certificate is not None:
        _replace(arguments.certificate, _json(result))
    if arguments.plot is not None:
        _replace(arguments.plot, _image(result, Path(arguments.plot).suffix.lower()[1:]))


def write_curve(curve: Curve, arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        columns = curve._columns()
        rows = zip(*(map(to_json, column.tolist()) for column in columns.values()), strict=True)
        lines = (",".join(map(str, row)) + "\n" for row in (columns, *rows))
        _replace(arguments.output, "".join(lines).encode())
    if arguments.plot is not None:
        _replace(arguments.plot, _image(curve, Path(arguments.plot).suffix.lower()[1:], (9, 5.5)))


def _replace(name: str, content: bytes) -> None:
    path = Path(os.path.realpath(name))
    draft = path.with_name(f".kmst-{secrets.token_hex(6)}")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _json(result: Result) -> bytes:
    return json.dumps(result.to_dict()).encode() + b"\n"


def _cell(label: Any) -> str:
    """An apostrophe keeps a spreadsheet from taking a label for a formula, and quotes keep a
    reader from taking it for a comment or splitting it."""
    text = storable(label)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(
        r"-[0-9.]+", text
    )
    text = "'" * is_formula + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'^#|[,"\n]', text) else text


def _rows(result: Result) -> list[tuple[int, int, Any]]:
    """The ends and cost of each edge; for a tour, of each step."""
    ends, costs = result._graph.endpoints[result.edge_ids], result._graph.costs[result.edge_ids]
    rows = [(u, v, to_json(c)) for (u, v), c in zip(ends.tolist(), costs.tolist(), strict=True)]
    if result._tour is None:
        return rows
    cost = {frozenset((u, v)): c for u, v, c in rows}
    return [(u, v, cost[frozenset((u, v))]) for u, v in itertools.pairwise(result._tour)]


def _csv(result: Result) -> bytes:
    labels = result._graph.labels
    rows = [(_cell(labels[u]), _cell(labels[v]), cost) for u, v, cost in _rows(result)]
    ends = result._graph.endpoints[result.edge_ids]
    alone = np.setdiff1d(result._roots or (), ends).astype(int) if rows else result.vertex_ids
    lone = [(_cell(labels[v]), _cell(labels[v]), 0) for v in alone.tolist()]
    table = [("source", "target", "cost"), *rows, *lone]
    return "".join(f"{u},{v},{cost}\n" for u, v, cost in table).encode()


def _graphml(result: Result) -> bytes:
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    kind = "long" if result._graph.costs.dtype.kind == "i" else "double"
    ElementTree.SubElement(
        root, "key", {"id": "cost", "for": "edge", "attr.name": "cost", "attr.type": kind}
    )
    if result._roots:
        attributes = {"id": "root", "for": "node", "attr.name": "root", "attr.type": "boolean"}
        ElementTree.SubElement(root, "key", attributes)
    graph = ElementTree.SubElement(root, "graph", edgedefault="undirected")
    names = {v: storable(result._graph.labels[v]) for v in result.vertex_ids.tolist()}
    opened = set(result._roots or ())
    for v, name in names.items():
        node = ElementTree.SubElement(graph, "node", id=name)
        if v in opened:
            ElementTree.SubElement(node, "data", key="root").text = "true"
    for u, v, cost in _rows(result):
        edge = ElementTree.SubElement(graph, "edge", source=names[u], target=names[v])
        ElementTree.SubElement(edge, "data", key="cost").text = str(cost)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _image(result: Result | Curve, format: str, size: tuple[float, float] = (9, 8)) -> bytes:
    figure = import_extra("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    result.plot(figure.add_subplot())
    image = io.BytesIO()
    figure.savefig(image, format=format, dpi=130)
    return image.getvalue()


_WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".csv": _csv,
    ".json": _json,
    ".graphml": _graphml,
}
