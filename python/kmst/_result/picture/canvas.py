"""What all pictures are drawn with."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import import_extra

ANSWER, FADED, PRIZE, MARK = "#0b5cad", "#b9bec5", "#f0a202", "#c2252d"


def axes(ax: Any, size: tuple[float, float]) -> Any:
    """`ax`, or those of a new figure."""
    if ax is not None:
        return ax
    return import_extra("matplotlib.pyplot", "plot").subplots(figsize=size, layout="constrained")[1]


def as_map(ax: Any, columns: int = 4, aspect: float = 1) -> Any:
    """Equal scales, no frame, and the legend below."""
    # Matplotlib cannot move the limits of axes that share both with others.
    shared = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    is_shared = all(len(group.get_siblings(ax)) > 1 for group in shared)
    ax.set_aspect(aspect, adjustable="box" if is_shared else "datalim")
    ax.set_axis_off()
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False)
    return ax


def marker_area(count: int) -> float:
    """The area of a marker, when so many share the picture."""
    return float(np.clip(4000 / max(count, 1), 1, 40))


def lines(ax: Any, segments: NDArray[np.float64], **style: Any) -> None:
    """One line with gaps, which draws far faster than a collection of segments."""
    gaps = np.full((len(segments), 1, 2), np.nan)
    ax.plot(
        *np.concatenate([segments, gaps], axis=1).reshape(-1, 2).T,
        solid_capstyle="round",
        rasterized=len(segments) > 20_000,
        **style,
    )


def marks(ax: Any, points: NDArray[np.float64], **style: Any) -> None:
    if len(points):
        ax.scatter(*points.T, linewidths=0, rasterized=len(points) > 5000, **style)
