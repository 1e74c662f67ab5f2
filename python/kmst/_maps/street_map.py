"""What a graph keeps of the lines and sites that it was built from."""

from __future__ import annotations

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .columns import Columns, columns_from, plain_columns
from .paths import Paths
from .wkb import packed


class EdgeType(IntEnum):
    """Pickles hold these numbers."""

    LINE = 0
    EXISTING = 1
    BRIDGE = 2
    LINK = 3
    DIRECT = 4


class StreetMap(NamedTuple):
    """The sites are the first vertices of the graph."""

    # As WKT.
    crs: str
    paths: Paths
    # The shape of each site: Shapely's, or out of a pickle its WKB.
    sites: NDArray[Any]
    columns: Columns
    # If the lines fall into pieces, a sentence that says so.
    pieces: str
    # The `EdgeType` of each edge.
    types: NDArray[np.int8]
    # For a part of a line, its row in `line_columns` or `existing_columns`, by its type.
    rows: NDArray[np.int64]
    line_columns: Columns
    existing_columns: Columns
    # The sites with several links, through which no answer may run.
    leaves: tuple[int, ...]

    def state(self) -> tuple[Any, ...]:
        """Plain values, so that a pickle opens without Shapely."""
        tables = plain_columns(self.line_columns), plain_columns(self.existing_columns)
        sites = packed(self.sites), plain_columns(self.columns)
        edges = self.types, self.rows, *tables, self.leaves
        return self.crs, tuple(self.paths), *sites, self.pieces, *edges

    @classmethod
    def from_state(cls, state: tuple[Any, ...]) -> StreetMap:
        crs, paths, sites, columns, pieces, *edges = state
        if not edges:
            # Before format 6, the edges were parts of lines and then one link for each site.
            count = len(Paths(*paths).stops)
            types = np.where(np.arange(count) < count - len(sites), EdgeType.LINE, EdgeType.LINK)
            edges = [types.astype(np.int8), np.zeros(count, dtype=np.int64), {}, {}, ()]
        types, rows, lines, existing, leaves = edges
        own = crs, Paths(*paths), sites, columns_from(columns), pieces
        return cls(*own, types, rows, columns_from(lines), columns_from(existing), leaves)
