"""A drop-in for the pcst_fast package: `from kmst.compat import pcst_fast`."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._base.arrow import plain
from ._base.errors import InputError, shown
from ._base.numbers import refuse_masked, scalar, whole_number
from ._graph import index_pairs

__all__ = ["pcst_fast"]

_PRUNINGS = ("none", "simple", "gw", "strong")


def pcst_fast(
    edges: Any,
    prizes: Any,
    costs: Any,
    root: int,
    num_clusters: int,
    pruning: str,
    verbosity_level: int,
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Find a prize-collecting forest, as the function of the package pcst_fast does.

    Parameters
    ----------
    edges : array_like of shape (m, 2)
        Vertex indices, from 0.
    prizes, costs : array_like
        For each vertex, and for each edge.
    root : int
        A negative one means none.
    num_clusters : int
        Growth stops when so many clusters are still active, and those are kept. With a root, 1.
    pruning : {"none", "simple", "gw", "strong"}
        In any case.
    verbosity_level : int
        It is accepted, and nothing is printed.

    Returns
    -------
    vertices, edges : ndarray
        Vertex indices and rows of `edges`, each sorted.

    Examples
    --------
    >>> from kmst.compat import pcst_fast
    >>> vertices, edges = pcst_fast([(0, 1), (1, 2)], [0, 5, 5], [4, 1], -1, 1, "strong", 0)
    >>> vertices.tolist(), edges.tolist()
    ([1, 2], [1])
    """
    if not isinstance(pruning, str) or pruning.lower() not in _PRUNINGS:
        raise InputError(f"pruning is {shown(pruning)}; it must be one of {', '.join(_PRUNINGS)}")
    prizes, costs = _floats(prizes, "prizes"), _floats(costs, "costs")
    try:
        root = operator.index(root)
    except TypeError:
        raise InputError(f"root must be an integer, not {shown(root)}") from None
    if root >= len(prizes):
        raise InputError(f"root is {shown(root)}, but there are {len(prizes)} vertices")
    is_ready = type(edges) is np.ndarray and edges.dtype.kind == "i" and edges.shape[1:] == (2,)
    try:
        return _core.pcst_fast(
            _packed(edges, np.int64) if is_ready else index_pairs(edges, "edges"),
            prizes,
            costs,
            None if root < 0 else root,
            min(whole_number(num_clusters, "num_clusters", 0), _core.MAX_VERTICES),
            _PRUNINGS.index(pruning.lower()),
        )
    except _core.Refusal as refusal:
        complaint = refusal.args[1]
    index_pairs(edges, "edges")  # It names a negative or huge index, which the core cannot.
    raise InputError(complaint)


def _packed(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.aligned else array.copy()


def _floats(values: Any, name: str) -> NDArray[np.float64]:
    if type(values) is not np.ndarray:
        values = plain(values, name)
        refuse_masked(values, name)
    try:
        array = np.asarray(values)
    except (TypeError, ValueError, RuntimeError):
        array = np.fromiter(values, dtype=object)
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, but its shape is {array.shape}")
    if array.dtype.kind in "biuf":
        return _packed(array, np.float64)
    return np.array([_float(value, f"{name}[{row}]") for row, value in enumerate(array)])


def _float(value: Any, where: str) -> float:
    try:
        is_real = hasattr(value, "__float__") and not isinstance(value, str | bytes | complex)
        return float(value if is_real else scalar(value, where))
    except (TypeError, OverflowError):
        raise InputError(f"{where} is {shown(value)}, which is not a float") from None
