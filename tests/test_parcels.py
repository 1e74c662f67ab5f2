"""Polygons as parcels."""

import pickle
import warnings

import kmst
import numpy as np
import pandas as pd
import pytest
import shapely
from frames import frame
from shapely import MultiPolygon, Point, Polygon, affinity, box

SQUARE = box(0, 0, 10, 10)


def pairs(graph):
    return [tuple(graph.labels[v] for v in ends) for ends in graph.endpoints.tolist()]


@pytest.mark.parametrize("angle", [0, 17])
@pytest.mark.parametrize(
    ("other", "are_neighbours"),
    [
        (box(10, 0, 20, 10), True),
        (box(10, 3, 20, 4), True),
        (box(10, 9.8, 20, 20), True),
        (box(10.005, 0, 20, 10), True),
        (box(9.7, 0, 20, 10), True),
        (box(2, 2, 3, 3), True),
        (box(-9, -9, 19, 19).difference(SQUARE), True),
        (MultiPolygon([box(50, 0, 60, 9), box(0, 10, 9, 19)]), True),
        (box(10, 10, 20, 20), False),
        (box(10, 10 - 1e-7, 20, 20), False),
        (box(9.999, 9.999, 20, 20), False),
        (Polygon([(10, 5), (20, 0), (20, 10)]), False),
        (MultiPolygon([box(10, 10, 20, 20), box(10, -9, 20, 0)]), False),
        (box(12, 0, 20, 10), False),
    ],
)
def test_neighbours_share_a_stretch_of_border(other, are_neighbours, angle):
    shapes = [affinity.rotate(shape, angle, (0, 0)) for shape in (SQUARE, other)]
    assert pairs(kmst.Graph.from_parcels(frame(*shapes))) == [(0, 1)] * are_neighbours


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("crs", [25832, 4326])
def test_the_same_neighbours_with_common_segments_and_without(seed, crs):
    rng = np.random.default_rng(seed)
    seeds = shapely.multipoints(rng.uniform(0, 500, (40, 2)) + np.array([5e5, 6e6]))
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds))
    lengths = shapely.length(shapely.intersection(cells[:, None], cells))
    moved = [affinity.translate(cell, *rng.normal(0, 5e-4, 2)) for cell in cells]
    for shapes in (cells, moved):
        found = set(pairs(kmst.Graph.from_parcels(frame(*shapes, crs=25832).to_crs(crs))))
        least, most = (
            {(u, v) for u, v in np.argwhere(lengths > x).tolist() if u < v} for x in (0.2, 0)
        )
        assert least <= found <= most and len(found) > 80


def test_slivers_are_named_with_a_tolerance_that_closes_them():
    land = frame(SQUARE, box(10.2, 0, 20, 10), box(90, 0, 99, 9), index=list("abc"))
    with pytest.warns(UserWarning, match="3 pieces.*'a' and 'b'.*--tolerance 0.22 "):
        assert not pairs(kmst.Graph.from_parcels(land))
    assert pairs(kmst.Graph.from_parcels(land, tolerance=0.22)) == [("a", "b")]


def test_invalid_outlines_are_mended_and_what_has_no_area_is_left_out():
    bowtie = Polygon([(10, 0), (20, 10), (20, 0), (10, 10)])
    overlapping = MultiPolygon([box(-9, 0, 0, 9), box(-5, 0, 0, 9)])
    flat = Polygon([(0, 0), (1, 1), (2, 2)])
    land = frame(SQUARE, Point(1, 1), bowtie, None, overlapping, flat, price=range(6))
    with pytest.warns(UserWarning) as caught:
        graph = kmst.Graph.from_parcels(land)
    assert "mended: rows 2, 4, 5" in str(caught[0].message)
    assert "left out of the parcels: rows 1, 3, 5" in str(caught[1].message)
    plan = kmst.k_mst(graph, 3, vertex_costs="price")
    assert plan.cost == 6 and plan.to_geopandas("vertices").area.tolist() == [100, 50, 81]


def test_a_corridor_comes_back_as_polygons_with_their_columns():
    shapes = [box(5e5 + x, 6e6 + y, 5e5 + x + 1, 6e6 + y + 1) for y in (0, 1) for x in (0, 1, 2)]
    land = frame(*shapes, crs=25832, index=list("abcdef"), price=[1, 9, 1, 1, 1, 1])
    land["held"] = land.index.isin(["a", "c"])
    graph = pickle.loads(pickle.dumps(kmst.Graph.from_parcels(land)))
    for where in (
        "held",
        land.held[::-1],
        land.held.tolist(),
        land[land.held],
        land[land.held].centroid.to_crs(4326),
    ):
        assert graph.cells(where) == ["a", "c"]
    plan = kmst.steiner_tree(graph, graph.cells("held"), vertex_costs="price")
    chosen = plan.to_geopandas("vertices")
    assert chosen.vertex.tolist() == list("acdef") and chosen.crs == land.crs
    assert chosen.price.sum() == plan.cost == chosen.area.sum() == 5
    with pytest.raises(kmst.InputError, match="'price' is 9 for vertex 'b'"):
        graph.cells("price")
    with pytest.raises(kmst.InputError, match="those of the parcels are: 'price', 'held'"):
        kmst.pcst(graph, "birds")


@pytest.mark.parametrize(
    ("parcels", "message"),
    [
        (frame(SQUARE, crs=None), "no reference system"),
        (frame(SQUARE, SQUARE, index=[1, 1]), "has 1 twice"),
        (frame(Point(0, 0)), "no row is a polygon"),
        (frame(box(0, 0, 500, 500), crs=4326), "outside the reference system"),
        (pd.DataFrame({"a": [1]}), "must be a GeoDataFrame"),
    ],
)
def test_bad_parcels_are_named(parcels, message):
    with warnings.catch_warnings(), pytest.raises(kmst.InputError, match=message):
        warnings.simplefilter("error")
        kmst.Graph.from_parcels(parcels)
