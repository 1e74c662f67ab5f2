"""What a graph keeps of the lines and sites that it was built from."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import import_extra
from .._base.stored import MAP_FORMAT, PARTIAL_FORMAT
from .columns import Columns, Partial
from .paths import Paths


class StreetMap(NamedTuple):
    """What a graph keeps of its map. The sites are its first vertices."""

    # As WKT.
    crs: str
    paths: Paths
    # The shape of each site: Shapely's, or out of a pickle its WKB.
    sites: NDArray[Any]
    columns: Columns
    # If the lines fall into pieces, a sentence that says so.
    pieces: str

    def shapes(self) -> NDArray[Any]:
        if not self._is_packed:
            return self.sites
        return np.asarray(import_extra("shapely", "geo").from_wkb(self.sites))

    @property
    def _is_packed(self) -> bool:
        return not len(self.sites) or isinstance(self.sites[0], bytes)

    @property
    def format(self) -> int:
        """The oldest stored format that holds it."""
        is_partial = any(isinstance(column, Partial) for column in self.columns.values())
        return PARTIAL_FORMAT if is_partial else MAP_FORMAT

    def state(self) -> tuple[Any, ...]:
        """Plain values, so that a pickle opens without Shapely."""
        sites = self.sites if self._is_packed else import_extra("shapely", "geo").to_wkb(self.sites)
        columns = {n: tuple(c) if isinstance(c, Partial) else c for n, c in self.columns.items()}
        return self.crs, tuple(self.paths), sites, columns, self.pieces

    @classmethod
    def from_state(cls, state: tuple[Any, ...]) -> StreetMap:
        crs, paths, sites, stored, pieces = state
        columns = {n: Partial(*c) if isinstance(c, tuple) else c for n, c in stored.items()}
        return cls(crs, Paths(*paths), sites, columns, pieces)
