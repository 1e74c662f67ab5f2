"""Labels beside their vertices, none over another."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import import_extra
from ..._base.text import printable

MOST_NAMED = 150
_LONGEST = 24
# In points: from a vertex to its label, and the free space around a label.
_OFFSET, _PADDING = 6.0, 1.5
# Where a label may stand, from the best to the worst: around its vertex, and then farther out.
_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_RINGS = (1, 2)
# A label on a vertex is as bad as one on so many samples of edges.
_VERTEX_WEIGHT = 12
# The side of the square that each label has to itself, and the limits of its size in points.
_ROOM_IN_FONT_SIZES, _FONT_SIZES = 8, (6, 9)
_SAMPLES_PER_EDGE, _MOST_EDGES = 24, 2000


def write_labels(
    ax: Any,
    labels: Iterable[tuple[Any, NDArray[np.float64], str]],
    segments: NDArray[np.float64],
) -> None:
    """Each has a text, a point and a colour. The earlier choose first, and one that finds no room
    is left out. They keep off the `segments` where they can. The axes must be complete."""
    if not (wanted := list(labels)):
        return
    figure = ax.get_figure()
    if engine := figure.figure.get_layout_engine():
        engine.execute(figure.figure)
    ax.apply_aspect()

    def in_points(places: Any) -> Any:
        return ax.transData.transform(places) * 72 / figure.dpi

    anchors = in_points([point for _, point, _ in wanted])
    ends = segments[:_MOST_EDGES]
    ink = in_points(np.linspace(ends[:, 0], ends[:, 1], _SAMPLES_PER_EDGE).reshape(-1, 2))
    frame = ax.bbox.get_points() * 72 / figure.dpi
    room = np.prod(frame[1] - frame[0]) / len(wanted)
    size = float(np.clip(np.sqrt(room) / _ROOM_IN_FONT_SIZES, *_FONT_SIZES))
    halo = import_extra("matplotlib.patheffects", "plot").withStroke(linewidth=2, foreground="w")
    style: dict[str, Any] = {"fontsize": size, "zorder": 8, "parse_math": False, "usetex": False}
    style |= {"ha": "center", "va": "center", "textcoords": "offset points", "path_effects": [halo]}
    centres, halves = np.zeros((0, 2)), np.zeros((0, 2))
    for (label, point, color), anchor in zip(wanted, anchors, strict=True):
        text = printable(label)
        text = text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"
        note = ax.annotate(text, point, (0, 0), color=color, in_layout=False, **style)
        half = note.get_window_extent().size * 72 / figure.dpi / 2 + _PADDING
        outwards = _DIRECTIONS / np.hypot(*_DIRECTIONS.T)[:, None]
        offsets = np.concatenate(
            [_DIRECTIONS * (half - _PADDING) + outwards * _OFFSET * ring for ring in _RINGS]
        )
        places = anchor + offsets
        faults = _covered(places, half, ink) + _VERTEX_WEIGHT * _covered(places, half + 2, anchors)
        faults += _VERTEX_WEIGHT * ((places - half < frame[0]) | (places + half > frame[1])).any(1)
        faults += np.repeat(np.arange(len(_RINGS)), len(_DIRECTIONS)) * 2
        free = np.flatnonzero(_covered(places, half + halves, centres) == 0)
        if len(free):
            best = free[np.argmin(faults[free])]
            note.xyann = tuple(offsets[best])
            if faults[best] >= _VERTEX_WEIGHT:
                note.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 1})
            centres, halves = np.vstack([centres, places[best]]), np.vstack([halves, half])
        else:
            note.remove()


def _covered(
    centres: NDArray[np.float64], half: NDArray[np.float64], points: NDArray[np.float64]
) -> NDArray[np.int64]:
    """For each box, how many of the points it holds."""
    return np.asarray((np.abs(centres[:, None] - points) < half).all(axis=2).sum(axis=1))
