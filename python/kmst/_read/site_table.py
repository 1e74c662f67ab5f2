"""Sites as a table with columns of longitude and latitude."""

from __future__ import annotations

import contextlib
import re
from typing import Any

from .._base.errors import InputError, import_extra
from .._maps.columns import column_of
from . import account, tokens
from .attributes import unused_cells
from .columns import Columns, Role
from .layer import Layer
from .table import Dialect, read_table, split_table

_ROLES = [
    Role("longitude", ("longitude", "lon", "long", "lng"), has_flag=False),
    Role("latitude", ("latitude", "lat"), has_flag=False),
]
_LEADING_ZERO = re.compile(r"0\d")


def has_coordinates(text: str, dialect: Dialect) -> bool:
    columns = Columns(_ROLES, {})
    return any(columns.is_header(row.cells) for row in split_table(text, columns, dialect).rows)


def read_site_table(text: str, dialect: Dialect) -> Layer:
    if not has_coordinates(text, dialect):
        raise InputError(
            "the sites must be a GeoJSON, GeoPackage or Shapefile, or a table with the headings "
            "'longitude' and 'latitude'; a list of vertices goes to --terminals"
        )
    table = read_table(text, _ROLES, {}, dialect)
    account.note_table(table.layout, table.comments, [])
    lines = table.lines.tolist()
    # No degree has thousands, so the coordinates show the decimal mark of the whole table.
    mark = dialect.decimal or ("," if any("," in cell for cell in table.labels) else ".")
    degrees = [
        tokens.column([table.labels[at] for at in cells], lines, role.name, mark, signed=True)
        for role, cells in zip(_ROLES, table.ids.T.tolist(), strict=True)
    ]
    for role, values, limit in zip(_ROLES, degrees, (360, 90), strict=True):
        for line, value in zip(lines, values, strict=True):
            if not abs(value) <= limit:
                raise InputError(f"line {line}: the {role.name} is no angle within ±{limit}°")
    geopandas = import_extra("geopandas", "geo")
    others = unused_cells(text, table)
    others.pop("geometry", None)
    own = {name: column_of(_typed(cells, lines, mark)) for name, cells in others.items()}
    points = geopandas.points_from_xy(*degrees, crs=4326)
    return Layer(geopandas.GeoDataFrame(own, geometry=points), {})


def _typed(cells: list[str], lines: list[int], mark: str) -> list[Any]:
    """Numbers if all cells are, and else text. An empty cell is None, and "007" is a name."""
    full = [cell for cell in cells if cell]
    known: dict[str, Any] = {cell: cell for cell in full}
    if not any(map(_LEADING_ZERO.match, known)):
        with contextlib.suppress(InputError):
            values = tokens.column(full, lines[: len(full)], "value", mark, signed=True)
            known = dict(zip(full, values, strict=True))
    return list(map(known.get, cells))
