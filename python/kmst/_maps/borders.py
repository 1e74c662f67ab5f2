"""Which valid polygons share a stretch of border."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import import_extra, shown, warn
from .gaps import WIDEST_SLIP
from .ground import Ground

Pairs = NDArray[np.int64]

# Two parcels that meet in a point are within the tolerance of each other for a few times its width.
# A stretch of border is longer than so many.
_SHORTEST_STRETCH = 4
# In metres. Points that are closer differ by rounding alone.
_ROUNDING = 1e-6
# So many pairs are overlaid at a time, which limits the memory of their intersections.
_BLOCK = 1 << 14


def neighbours(shapes: NDArray[Any], tolerance: float, ground: Ground) -> Pairs:
    """The sorted pairs that overlap or lie within `tolerance` metres, along more than a corner."""
    reach = max(tolerance, _ROUNDING) / ground.metres_per_unit
    pairs = _near_boxes(shapes, np.arange(len(shapes)), reach)
    # In a clean map, neighbours have the same segments. Finding those spares most of the overlays.
    keys = pairs[:, 0] * len(shapes) + pairs[:, 1]
    is_shared = np.isin(keys, _with_common_segments(shapes, _SHORTEST_STRETCH * reach))
    is_shared[~is_shared] = _are_in_contact(shapes, pairs[~is_shared], reach)
    return np.ascontiguousarray(pairs[is_shared])


def _near_boxes(shapes: NDArray[Any], sought: NDArray[np.int64], reach: float) -> Pairs:
    """The pairs with one of the `sought` whose boxes overlap, when grown, in more than a corner."""
    shapely = import_extra("shapely", "geo")
    boxes = shapely.bounds(shapes) + np.array([-reach, -reach, reach, reach]) / 2
    grown = shapely.box(*boxes.T)
    found, others = shapely.STRtree(grown).query(grown[sought])
    low, high = np.minimum(sought[found], others), np.maximum(sought[found], others)
    first, second = np.divmod(np.unique((low * len(shapes) + high)[low < high]), len(shapes))
    a, b = boxes[first], boxes[second]
    overlap = np.minimum(a[:, 2:], b[:, 2:]) - np.maximum(a[:, :2], b[:, :2])
    is_wide = overlap.sum(axis=1) > _SHORTEST_STRETCH * reach
    return np.column_stack([first[is_wide], second[is_wide]])


def _with_common_segments(shapes: NDArray[Any], shortest: float) -> NDArray[np.int64]:
    """The pairs whose equal segments sum to more than `shortest`, as first·count + second."""
    shapely = import_extra("shapely", "geo")
    rings, owner_of = shapely.get_parts(shapely.boundary(shapes), return_index=True)
    coordinates, ring_of = shapely.get_coordinates(rings, return_index=True)
    points = coordinates[:, 0] + 1j * coordinates[:, 1]
    number = np.unique(points, return_inverse=True)[1]
    starts = np.flatnonzero(ring_of[:-1] == ring_of[1:])
    a, b = number[starts], number[starts + 1]
    segments = np.minimum(a, b) * len(points) + np.maximum(a, b)
    order = np.argsort(segments, kind="stable")
    starts, owners = starts[order], owner_of[ring_of[starts[order]]]
    twins = np.flatnonzero(np.diff(segments[order]) == 0)
    keys, pair_of = np.unique(owners[twins] * len(shapes) + owners[twins + 1], return_inverse=True)
    lengths = abs(points[starts[twins] + 1] - points[starts[twins]])
    return np.asarray(keys[np.bincount(pair_of, lengths, len(keys)) > shortest])


def _are_in_contact(shapes: NDArray[Any], pairs: Pairs, reach: float) -> NDArray[np.bool_]:
    """Whether the simpler of each two, grown by `reach`, covers a stretch of the other."""
    shapely = import_extra("shapely", "geo")
    sizes = shapely.get_num_coordinates(shapes)[pairs]
    simple, other = np.where((sizes[:, 0] <= sizes[:, 1])[:, None], pairs, pairs[:, ::-1]).T
    are_near = np.flatnonzero(shapely.dwithin(shapes[other], shapes[simple], reach))
    grown, needed = shapes.copy(), np.unique(simple[are_near])
    grown[needed] = shapely.buffer(shapes[needed], reach, quad_segs=2)
    is_contact = np.zeros(len(pairs), dtype=bool)
    for start in range(0, len(are_near), _BLOCK):
        block = are_near[start : start + _BLOCK]
        common = shapely.intersection(grown[simple[block]], shapes[other[block]])
        parts, pair_of = shapely.get_parts(common, return_index=True)
        # The outline of a thin strip runs along both of its sides.
        is_long = shapely.length(parts) > 2 * (_SHORTEST_STRETCH + 1) * reach
        is_contact[block[pair_of[is_long]]] = True
    return is_contact


def warn_of_slivers(
    shapes: NDArray[Any], ends: Pairs, names: list[Hashable], tolerance: float, ground: Ground
) -> None:
    """Of gaps that are slips of the drawing, and that cut parcels off."""
    piece_of = _core.components(len(shapes), ends)
    apart = np.flatnonzero(piece_of != np.bincount(piece_of).argmax())
    if not len(apart) or tolerance >= WIDEST_SLIP:
        return
    shapely, reach = import_extra("shapely", "geo"), WIDEST_SLIP / ground.metres_per_unit
    pairs = _near_boxes(shapes, apart, reach)
    pairs = pairs[piece_of[pairs[:, 0]] != piece_of[pairs[:, 1]]]
    pairs = pairs[_are_in_contact(shapes, pairs, reach)]
    if not len(pairs):
        return
    gaps = shapely.distance(*shapes[pairs].T) * ground.metres_per_unit
    u, v = (shown(names[own]) for own in pairs[gaps.argmax()])
    # Two borders that touch in a point and then drift apart have a gap of 0.
    enough = math.ceil(gaps.max() * 110) / 100 if gaps.min() > tolerance else WIDEST_SLIP
    warn(
        f"the parcels fall into {piece_of.max() + 1} pieces, and slivers of less than "
        f"{WIDEST_SLIP:g} m part some of them, such as {u} and {v}; if those are neighbours, pass "
        f"--tolerance {enough:g} (tolerance= in Python)"
    )
