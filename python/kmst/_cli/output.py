"""Files that the command writes: whole or not at all, and never over an input."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
import secrets
import stat
from pathlib import Path

from .._base.errors import InputError, import_extra, shown, warn
from .._base.stored import to_json
from .._curve import Curve
from .._graph import Graph
from .._read.map_files import OPEN_DATABASE_ENDINGS, side_files
from .._result import Result
from .._result.shapes import checked_reference_system, positions
from .arguments import OTHER_INPUTS
from .formats import MAP_SUFFIXES, WRITERS, as_image, as_json, geojson_code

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
        for source in inputs:
            if any(_is_same(path, part) for part in side_files(source)):
                raise InputError(
                    f"{flag} {path}: this would overwrite a part of the input {source}"
                )
        _check_is_closed(path)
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
        if Path(arguments.output).suffix.lower() == ".geojson":
            _check_is_on_earth(graph, arguments.output)


def _check_is_on_earth(graph: Graph, name: str) -> None:
    """GeoJSON names its reference system by a code, and without one it means degrees."""
    crs = checked_reference_system(graph)
    if crs is None:
        if (abs(positions(graph)) > (180, 90)).any():
            warn(
                f"-o {name}: the positions have no reference system and are no degrees, but a GIS "
                "takes those of GeoJSON for degrees; a .gpkg file would leave that open"
            )
    elif geojson_code(crs) is None:
        raise InputError(
            f"-o {name}: GeoJSON cannot name the reference system {shown(crs.name)}, and a GIS "
            "would take the coordinates for degrees; write a .gpkg file"
        )


def _check_is_closed(path: Path) -> None:
    """SQLite would apply the changes in a log or a journal to the new file, and so mix the two."""
    for ending in OPEN_DATABASE_ENDINGS:
        if os.path.lexists(beside := os.path.realpath(path) + ending):
            raise InputError(
                f"{path} is open in another program, or was not closed: {Path(beside).name} lies "
                "beside it; close it there, or choose another name"
            )


def _is_same(target: Path, source: str) -> bool:
    if source != "-" and os.path.realpath(target) == os.path.realpath(source):
        return True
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
        _check_is_closed(Path(name))
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
