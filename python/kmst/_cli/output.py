"""Files that the command writes: whole or not at all, and never over an input."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
import secrets
import stat
from pathlib import Path

from .._base.errors import InputError, import_extra
from .._base.stored import to_json
from .._curve import Curve
from .._graph import Graph
from .._result import Result
from .._result.shapes import positions
from .arguments import OTHER_INPUTS
from .formats import MAP_SUFFIXES, WRITERS, as_image, as_json

_IMAGES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_targets(arguments: argparse.Namespace) -> None:
    """Refuse before solving what could not be written after."""
    named = {
        "-o": arguments.output,
        "--plot": arguments.plot,
        "--certificate": vars(arguments).get("certificate"),
    }
    targets = {flag: Path(path) for flag, path in named.items() if path is not None}
    others = [path for name in OTHER_INPUTS for path in vars(arguments).get(name, ())]
    inputs = [*arguments.files, *others]
    if inputs.count("-") > 1:
        raise InputError("standard input can be read only once")
    writable = (".csv",) if arguments.command == "curve" else tuple(WRITERS)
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


def check_graph(graph: Graph, arguments: argparse.Namespace) -> None:
    """The same, for what depends on the graph."""
    if Path(arguments.output or "").suffix.lower() in MAP_SUFFIXES:
        positions(graph)
        for module in ("geopandas", "pyogrio"):
            import_extra(module, "geo")


def _is_same(target: Path, source: str) -> bool:
    try:
        return os.path.samestat(target.stat(), os.fstat(0) if source == "-" else os.stat(source))
    except (OSError, ValueError):
        return False


def write_all(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        _replace(arguments.output, WRITERS[Path(arguments.output).suffix.lower()](result))
    if arguments.certificate is not None:
        _replace(arguments.certificate, as_json(result))
    if arguments.plot is not None:
        _replace(arguments.plot, as_image(result, Path(arguments.plot).suffix.lower()[1:]))


def write_curve(curve: Curve, arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        columns = curve._columns()
        rows = zip(*(map(to_json, column.tolist()) for column in columns.values()), strict=True)
        lines = (",".join(map(str, row)) + "\n" for row in (columns, *rows))
        _replace(arguments.output, "".join(lines).encode())
    if arguments.plot is not None:
        _replace(arguments.plot, as_image(curve, Path(arguments.plot).suffix.lower()[1:]))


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
