"""The edges, labels and positions that a caller gives, checked."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.arrow import as_list, plain
from .._base.errors import InputError, shown
from .._base.numbers import frozen, refuse_frame, refuse_masked
from . import adapters, geometry


def index_pairs(pairs: Any, name: str) -> NDArray[np.int64]:
    """A read-only copy of an (m, 2) table of vertex indices, in any numeric dtype."""
    if type(pairs) is np.ndarray and pairs.shape[1:] == (2,) and pairs.dtype.kind == "i":
        ready = _core.plain_copy(pairs, _core.MAX_VERTICES)
        if ready is not None:
            return ready
    pairs = plain(pairs, name)
    try:
        array = np.asarray(list(pairs) if isinstance(pairs, Iterator) else pairs)
    except ValueError:
        row = next((i for i, pair in enumerate(pairs) if np.shape(pair) != (2,)), 0)
        raise InputError(f"{name}[{row}] is {shown(pairs[row])}, which is not a pair") from None
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        hint = "; transpose it" if array.ndim == 2 and len(array) == 2 else ""
        raise InputError(f"{name} must have shape (m, 2), but its shape is {array.shape}{hint}")
    refuse_masked(pairs, name)
    limit = _core.MAX_VERTICES
    copy = np.array(array, dtype=np.int64, order="C") if array.dtype.kind in "iu" else None
    # Seen without its sign, a negative index is huge.
    if copy is None or (copy.size and not 0 <= copy.item(copy.view(np.uint64).argmax()) < limit):
        if array.dtype.kind in "iuf":
            wide = array.astype(np.float64)
            valid = (wide >= 0) & (wide < limit) & (wide == np.floor(wide))
        else:
            valid = np.array(
                [isinstance(v, int | np.integer) and 0 <= v < limit for v in array.flat]
            )
        if not valid.all():
            row, side = divmod(int(np.argmin(valid)), 2)
            raise InputError(
                f"{name}[{row}] has {shown(array[row, side])}, but an index is a whole number "
                f"from 0 to below the limit of {limit}; for other labels use Graph.from_edges, "
                "with (u, v, cost)"
            )
    return frozen(np.array(array, dtype=np.int64, order="C") if copy is None else copy)


def distinct_labels(labels: Iterable[Hashable]) -> Sequence[Hashable]:
    if isinstance(labels, range):
        return labels
    refuse_frame(labels, "labels", "pass one of its columns")
    if not isinstance(labels := plain(labels, "labels"), Iterable):
        raise InputError(f"labels must be a sequence, not {shown(labels)}")
    refuse_masked(labels, "labels")
    names = tuple(as_list(labels))
    seen: dict[Hashable, int] = {}
    for index, name in enumerate(names):
        if adapters.number_label(seen, name, f"labels[{index}]") != index:
            raise InputError(f"labels[{index}] is {shown(name)}, and so is labels[{seen[name]}]")
    return names


def checked_positions(positions: Any, labels: Sequence[Hashable]) -> NDArray[np.float64]:
    if isinstance(positions, Mapping):
        if lacking := [label for label in labels if label not in positions]:
            raise InputError(f"positions lacks the vertex {shown(lacking[0])}")
        positions = [positions[label] for label in labels]
    points = geometry.checked(positions, "positions")
    if len(points) != len(labels):
        raise InputError(f"there are {len(labels)} vertices but {len(points)} positions")
    return geometry.flat(points)
