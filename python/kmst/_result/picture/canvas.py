"""What all pictures are drawn with."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import import_extra

ANSWER, FADED, PRIZE, MARK = "#0b5cad", "#b9bec5", "#f0a202", "#c2252d"
# More segments or markers take long to draw, and cannot be told apart.
MOST_DRAWN = 60_000
# A painted picture has so many pixels along its longer side, and is made of so many samples.
_PIXELS, _SAMPLES = 1200, 4_000_000
# The width of a painted line in pixels, and the opacity where lines cover everything.
_PAINTED_WIDTH, _FULL_OPACITY = 0.8, 0.6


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
        legend = ax.legend(
            loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False
        )
        # The caller's names may hold dollar signs.
        for text in legend.get_texts():
            text.set_parse_math(False)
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


def paint(ax: Any, segments: NDArray[np.float64], box: NDArray[np.float64], color: str) -> None:
    """Too many segments to draw, as an image of how densely they lie within the `box`."""
    starts, steps = segments[:, 0], segments[:, 1] - segments[:, 0]
    low, high = segments.min(axis=(0, 1)).clip(*box), segments.max(axis=(0, 1)).clip(*box)
    pixel, ends = (high - low).max() / _PIXELS, np.cumsum(np.hypot(*steps.T))
    if not pixel > 0 < ends[-1]:
        return
    # The samples are evenly spaced along all segments, laid end to end.
    spacing = ends[-1] / _SAMPLES
    along = (np.arange(_SAMPLES) + 0.5) * spacing
    rows = np.searchsorted(ends, along)
    fractions = 1 - (ends[rows] - along) / np.diff(ends, prepend=0)[rows]
    shape = ((high - low) // pixel).astype(np.int64) + 1
    cells = np.floor((starts[rows] + steps[rows] * fractions[:, None] - low) / pixel)
    x, y = cells[((cells >= 0) & (cells < shape)).all(axis=1)].astype(np.int64).T
    counts = np.bincount(y * shape[0] + x, minlength=shape.prod()).reshape(shape[::-1])
    image = np.empty((*counts.shape, 4), dtype=np.float32)
    image[:] = import_extra("matplotlib.colors", "plot").to_rgba(color)
    image[..., 3] = _FULL_OPACITY * -np.expm1(-counts * (spacing / pixel * _PAINTED_WIDTH))
    extent = np.column_stack([low, low + shape * pixel]).ravel().tolist()
    # Unlike imshow, this leaves the limits and the aspect of the axes alone.
    artist = import_extra("matplotlib.image", "plot").AxesImage(ax, origin="lower", extent=extent)
    artist.set_data(image)
    ax.add_image(artist)


def shuffled(count: int) -> NDArray[np.int64]:
    """A fixed random order. The first of many vertices in their own order would form a band."""
    return np.random.default_rng(0).permutation(count)


def marks(ax: Any, points: NDArray[np.float64], **style: Any) -> None:
    if len(points):
        ax.scatter(*points.T, **{"linewidths": 0, "rasterized": len(points) > 5000} | style)
