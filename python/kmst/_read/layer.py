"""The features of map files, as a table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import import_extra
from .._maps.columns import Partial


class Layer(NamedTuple):
    """A GeoDataFrame, and beside it the columns that only some of its rows have."""

    frame: Any
    partial: dict[Hashable, Partial]

    def frame_with(self, heading: str | None, *, is_zero_allowed: bool = True) -> Any:
        """The frame, with this column too if it is a partial one. Where a file lacks the column, it
        has 0 if that is allowed, and otherwise no value."""
        if heading not in self.partial:
            return self.frame
        frame = self.frame.copy()
        column = self.partial[heading]
        column = column if is_zero_allowed else column._replace(is_zero_elsewhere=False)
        frame[heading] = column.filled(len(frame))
        return frame

    def select(self, is_kept: NDArray[np.bool_]) -> Layer:
        if is_kept.all():
            return self
        new_row, partial = np.cumsum(is_kept) - 1, {}
        for heading, column in self.partial.items():
            stays = is_kept[column.rows]
            partial[heading] = Partial(new_row[column.rows[stays]], column.values[stays])
        return Layer(self.frame.loc[is_kept], partial)


def concatenated(layers: list[Layer]) -> Layer:
    """The rows of layers in one reference system. A column that one of them lacks is 0 there."""
    if len(layers) == 1:
        return layers[0]
    geopandas, pandas = import_extra("geopandas", "geo"), import_extra("pandas", "geo")
    pieces: dict[Hashable, list[Partial]] = defaultdict(list)
    start, rare = 0, set()
    for frame, partial in layers:
        for heading, column in frame.items():
            if column.dtype.name != "geometry":
                rows = np.arange(start, start + len(frame))
                pieces[heading].append(Partial(rows, column.to_numpy(dtype=object)))
        for heading, own in partial.items():
            pieces[heading].append(Partial(own.rows + start, own.values))
            rare.add(heading)
        start += len(frame)
    columns, partial = {}, {}
    for heading, parts in pieces.items():
        rows = np.concatenate([part.rows for part in parts])
        values = np.concatenate([part.values for part in parts])
        if len(rows) == start:
            columns[heading] = values
        else:
            partial[heading] = Partial(rows, values, is_zero_elsewhere=heading not in rare)
    shapes = pandas.concat([layer.frame.geometry for layer in layers])
    table = pandas.DataFrame(columns, index=shapes.index, dtype=object)
    return Layer(geopandas.GeoDataFrame(table, geometry=shapes.array), partial)
