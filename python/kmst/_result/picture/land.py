"""Cells and parcels: coloured by their values, with the chosen ones filled on top."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import import_extra
from ..._base.text import printable
from ..._maps.grid import Grid
from ..._maps.parcels import Parcels
from ..._maps.wkb import unpacked
from ..record import Record
from .canvas import ANSWER, MARK
from .captions import counts_alone, worth_name
from .scene import Scene

# A colour map, and the part of it that is used. The strongest colours are left to the answer.
Colours = tuple[str, float, float]
_WORTH, _SIGNED, _COSTS = ("YlGn", 0.03, 0.6), ("PuOr_r", 0.2, 0.8), ("YlOrBr", 0.02, 0.42)
_FORBIDDEN, _PLAIN = "#2b2d31", "#e6e8eb"
# The values still show through the answer, but too little to change its hue.
_OPACITY = 0.78
# The colours span the values between these percentiles, so that a few outliers do not bleach all.
_PERCENTILES = 1, 99


def draw_land(ax: Any, result: Record, scene: Scene) -> None:
    graph, question = result._graph, result._question
    land, needed = graph._land, sorted(set(question.required) - set(result._tops))
    assert land is not None
    layers = [
        (question.constraints.forbidden(), _FORBIDDEN, _OPACITY, "forbidden"),
        (result.vertex_ids.tolist(), ANSWER, _OPACITY, "chosen" if land.has_parcels else None),
        (needed, MARK, 0.9, "required" if question.terminals is None else "to be joined"),
    ]
    values, name, colours = _values(result)
    shading = _shading(values, colours)
    to_rgba = import_extra("matplotlib.colors", "plot").to_rgba
    faces = np.empty((graph.num_vertices, 4), dtype=np.float32)
    faces[:] = to_rgba(_PLAIN) if shading is None else shading.to_rgba(values, bytes=True) / 255
    faces[faces[:, 3] == 0] = to_rgba(_PLAIN)
    for vertices, color, opacity, label in layers:
        faces[vertices] += opacity * (np.array(to_rgba(color)) - faces[vertices])
        if label and vertices:
            ax.fill([], [], color=color, alpha=opacity, linewidth=0, label=label)
    if isinstance(land, Grid):
        _draw_cells(ax, land, faces)
    else:
        _draw_parcels(ax, land, scene.shown(np.arange(graph.num_vertices)), faces)
    if shading is not None:
        bar = ax.get_figure().colorbar(shading, ax=ax, shrink=0.5, extend="both")
        bar.set_label(printable(name), parse_math=False)
        bar.outline.set_visible(False)


def _values(result: Record) -> tuple[NDArray[np.float64] | None, str, Colours]:
    """What the vertices are worth, or else what they cost; its name; and its colour map."""
    question, land = result._question, result._graph._land
    costs, losses = question.constraints.vertex_costs, question.constraints.negative_prizes
    worth = question.prizes or (None if counts_alone(result) else question.weights)
    if worth and question.demands is None:
        values = _floats(worth.finite()) - (_floats(losses.finite()) if losses else 0)
        return values, worth_name(result), _SIGNED if losses else _WORTH
    if costs and costs.finite().any():
        return _floats(costs.finite()), costs.name or "cost", _COSTS
    if isinstance(land, Grid) and land.surface is not None:
        return _floats(land.surface), f"{land.name}, per metre" if land.name else "cost", _COSTS
    return None, "", _COSTS


def _floats(values: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(np.minimum(values, 10**30 if values.dtype == object else 1e30), dtype=float)


def _shading(values: NDArray[np.float64] | None, colours: Colours) -> Any:
    """The colour of each value, or None if they are all the same."""
    if values is None or values.min() == values.max():
        return None
    matplotlib = import_extra("matplotlib", "plot")
    low, high = np.percentile(values, _PERCENTILES)
    low, high = (low, high) if low < high else (values.min(), values.max())
    if values.min() < 0:
        low, high = -max(-low, high), max(-low, high)
    name, first, last = colours
    colors = import_extra("matplotlib.colors", "plot")
    pale = colors.ListedColormap(matplotlib.colormaps[name](np.linspace(first, last, 256)))
    return import_extra("matplotlib.cm", "plot").ScalarMappable(colors.Normalize(low, high), pale)


def _draw_cells(ax: Any, grid: Grid, faces: NDArray[np.float32]) -> None:
    image = np.zeros((*grid.shape, 4), dtype=np.uint8)
    image[grid.has_data] = np.rint(faces * 255)
    a, b, c, d, e, f = grid.place.transform
    placed = import_extra("matplotlib.transforms", "plot").Affine2D.from_values(a, d, b, e, c, f)
    # Unlike imshow, this leaves the limits and the aspect of the axes alone.
    artist = import_extra("matplotlib.image", "plot").AxesImage(
        ax, origin="lower", extent=(0, grid.shape[1], 0, grid.shape[0]), zorder=0.5
    )
    artist.set_data(image)
    artist.set_transform(placed + ax.transData)
    ax.add_image(artist)
    artist.set_clip_path(ax.patch)


def _draw_parcels(
    ax: Any, parcels: Parcels, visible: NDArray[np.intp], faces: NDArray[np.float32]
) -> None:
    shapely, path = import_extra("shapely", "geo"), import_extra("matplotlib.path", "plot").Path
    # A hole stays empty only if it runs the other way round than its outline.
    shapes = shapely.normalize(unpacked(parcels.shapes[visible]))
    parts, owners = shapely.get_parts(shapes, return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    codes = np.where(np.diff(ring_of, prepend=-1), path.MOVETO, path.LINETO).astype(np.uint8)
    cuts = np.flatnonzero(np.diff(part_of[ring_of])) + 1
    patches = import_extra("matplotlib.collections", "plot").PathCollection(
        [path(*own) for own in zip(np.split(points, cuts), np.split(codes, cuts), strict=True)],
        facecolors=faces[visible[owners]],
        edgecolors="white",
        linewidths=0.3 if len(parts) < 5000 else 0,
        rasterized=len(parts) >= 5000,
        zorder=0.5,
    )
    ax.add_collection(patches, autolim=False)
