"""Columns and tables of Polars and pyarrow as plain values. Neither library is imported here."""

from __future__ import annotations

from typing import Any

import numpy as np

from .errors import InputError, shown

_LIBRARIES = ("polars", "pyarrow")


def is_arrow(value: Any) -> bool:
    return type(value).__module__.startswith(_LIBRARIES)


def headings(table: Any) -> list[Any] | None:
    """None for what is no table."""
    if hasattr(type(table), "collect"):
        raise InputError(f"a {type(table).__name__} has no values yet; pass its .collect()")
    names = (
        table.column_names
        if hasattr(type(table), "column_names")
        else getattr(table, "columns", None)
    )
    return None if names is None else list(names)


def plain(values: Any, name: str) -> Any:
    """A column as an array or a list, a table as its rows, and anything else as it is."""
    if not is_arrow(values):
        return values
    if hasattr(values, "as_py"):
        return values.as_py()
    if (names := headings(values)) is None:
        return _column(values, name) if hasattr(values, "null_count") else values
    tables = values.get_columns() if hasattr(values, "get_columns") else values.columns
    places = (f"{name}[{shown(heading)}]" for heading in names)
    columns = [_column(*pair) for pair in zip(tables, places, strict=True)]
    if columns and all(isinstance(c, np.ndarray) and c.dtype == columns[0].dtype for c in columns):
        return np.column_stack(columns)
    return list(zip(*map(as_list, columns), strict=True))


def as_list(values: Any) -> list[Any]:
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _items(column: Any) -> list[Any]:
    return list(column.to_pylist() if hasattr(column, "to_pylist") else column.to_list())


def _column(column: Any, name: str) -> Any:
    # NumPy would make NaN of a null, and so floats of integers.
    if column.null_count() if callable(column.null_count) else column.null_count:
        raise InputError(f"{name}[{_items(column).index(None)}] is null; fill or drop the nulls")
    is_numeric = set(map(type, _items(column[:1]))) in ({int}, {float})
    is_too_wide = "128" in str(getattr(column, "dtype", ""))
    return np.asarray(column) if is_numeric and not is_too_wide else _items(column)
