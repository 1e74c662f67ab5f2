"""Shapes as well-known binary, in which a pickle holds them so that it opens without Shapely."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import import_extra


def _is_packed(shapes: NDArray[Any]) -> bool:
    return not len(shapes) or isinstance(shapes[0], bytes)


def packed(shapes: NDArray[Any]) -> NDArray[Any]:
    if _is_packed(shapes):
        return shapes
    return np.asarray(import_extra("shapely", "geo").to_wkb(shapes))


def unpacked(shapes: NDArray[Any]) -> NDArray[Any]:
    if not _is_packed(shapes):
        return shapes
    return np.asarray(import_extra("shapely", "geo").from_wkb(shapes))
