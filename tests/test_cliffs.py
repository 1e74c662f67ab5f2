"""Questions on which the default must not fall off: separate towns, rasters, and long demands."""

import kmst
import numpy as np
import pytest
from oracles import grid


def country(seed, towns=7, houses=150):
    """Dense towns of different sizes, far apart, and joined by their spanning tree."""
    rng = np.random.default_rng(seed)
    centres, sizes = 1000 * rng.random((towns, 2)), rng.integers(houses // 3, houses, towns)
    points = np.repeat(centres, sizes, axis=0) + rng.normal(0, 8, (sizes.sum(), 2))
    near, starts = kmst.Graph.from_points(points, 5), np.cumsum(sizes) - sizes
    roads = starts[kmst.k_mst(kmst.Graph.from_points(centres), towns).edges]
    ends = np.concatenate([near.endpoints, roads])
    lengths = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
    return kmst.Graph(ends, np.ceil(10 * lengths).astype(int))


def raster(seed, side=30):
    """Cells with free borders, a price each, and a weight on some."""
    rng, ends = np.random.default_rng(seed), grid(side).endpoints
    graph, cells = kmst.Graph(ends, np.zeros(len(ends))), side * side
    weights = rng.integers(0, 100, cells) * (rng.random(cells) < 0.3)
    return graph, rng.random(cells) + 0.1, weights, rng.choice(cells, 25, replace=False)


@pytest.mark.parametrize("seed", range(3))
def test_every_size_in_a_country_of_towns_is_within_a_percent(seed):
    graph = country(seed)
    curve = kmst.cost_curve(graph, root=0)
    for k in range(40, len(curve), 75):
        found = kmst.k_mst(graph, k, root=0)
        assert found.gap <= 0.01 and curve.at(k).cost <= 1.01 * found.cost, k


@pytest.mark.parametrize("seed", range(4))
def test_the_cost_of_the_default_steiner_tree_is_a_budget_that_admits_a_tree(seed):
    graph, prices, weights, places = raster(seed)
    tree = kmst.steiner_tree(graph, places, vertex_costs=prices)
    arguments = {"weights": weights, "required": places, "vertex_costs": prices, "seed": seed}
    for method in ("fast", "auto"):
        found = kmst.budget_tree(graph, tree.cost, **arguments, method=method)
        assert found.cost <= tree.cost and set(places) <= set(found.vertices)


@pytest.mark.parametrize("seed", range(2))
def test_a_forest_is_never_dearer_than_one_tree(seed):
    graph = grid(40)
    pairs = np.random.default_rng(seed).choice(graph.num_vertices, (60, 2), replace=False)
    forest = kmst.steiner_forest(graph, pairs)
    assert forest.cost <= kmst.steiner_tree(graph, pairs.ravel()).cost and forest.gap <= 0.1


def test_a_budget_below_every_opening_cost_is_proven_to_buy_nothing():
    found = kmst.budget_tree(country(0), 2900, roots=dict.fromkeys(range(0, 600, 60), 3000))
    assert (found.weight, found.status) == (0, "optimal")
