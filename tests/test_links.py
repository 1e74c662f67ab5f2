"""Existing lines, the price and number of links, bridges and direct edges."""

import itertools
import math
import pickle
import random

import kmst
import networkx as nx
import numpy as np
import pyproj
import pytest
import shapely
from frames import frame
from shapely import Point

STREET = [(0, 0), (100, 0)]
# One line that passes in front of the house and behind it.
LOOP = [(0, 0), (300, 0), (300, 41), (0, 41)]
PLANT_AND_HOUSE = Point(0, 0), Point(10, 21)
quiet = pytest.mark.filterwarnings("ignore:.*(cut off|pieces)")


def build(*lines, sites=None, **options):
    places = frame(*sites) if isinstance(sites, list | tuple) else sites
    return kmst.Graph.from_geopandas(frame(*lines) if lines else None, sites=places, **options)


def link_lengths(graph, site=0):
    return sorted(graph.costs[graph.endpoints[:, 0] == site].tolist())


def test_existing_lines_are_free_and_the_links_to_them_are_not():
    sites = frame(Point(0, 0), Point(50, 400), Point(200, 10), price=[1, 2, 3])
    lines, mains = frame([(100, 0), (200, 0)], euros=[1000]), frame(STREET, bore=[80])
    for options, cost in [
        ({}, 100 + 400 + 10),
        ({"link_cost": 5}, 100 + 5 * 410),
        ({"link_cost": "price", "cost": "euros"}, 1000 + 800 + 30),
    ]:
        graph = kmst.Graph.from_geopandas(lines, sites=sites, existing=mains, **options)
        plan = kmst.steiner_tree(graph, sites.index).to_geopandas()
        assert plan.cost.sum() == pytest.approx(cost)
        built = plan[plan.existing]
        assert built["length"].sum() == 100 and not built.cost.any() and set(built.bore) == {80}
    with pytest.warns(UserWarning, match="400 m of links to existing lines.*--link-cost"):
        kmst.Graph.from_geopandas(lines, sites=sites, existing=mains, cost="euros")


@pytest.mark.parametrize("links", [1, 2])
@pytest.mark.parametrize("crs", [25832, 4326, 3857])
def test_a_main_that_is_drawn_on_its_street_gets_the_links(crs, links):
    street = frame([(5e5, 6e6), (5e5 + 100, 6e6 + 37)], crs=25832)
    sites = frame(*(Point(5e5 + x, 6e6 + 50) for x in range(0, 70, 7)), crs=25832)
    graph = kmst.Graph.from_geopandas(street, sites=sites, existing=street.to_crs(crs), links=links)
    plan = kmst.steiner_tree(graph, sites.index).to_geopandas()
    assert set(plan.edge_type) == {"existing", "link"} and graph.num_edges == 2 * len(sites) + 2


def test_existing_lines_alone_or_none_at_all():
    sites = [Point(0, 3), Point(100, 4)]
    assert kmst.steiner_tree(build(sites=sites, existing=frame(STREET)), [0, 1]).cost == 7
    none = frame(STREET).iloc[:0]
    assert kmst.steiner_tree(build(STREET, sites=sites, existing=none), [0, 1]).cost == 107


@pytest.mark.parametrize(
    ("lines", "site", "lengths"),
    [
        ([LOOP], (10, 21), [20, 21]),
        ([[(x, 0), (x + 1, 0)] for x in range(99)], (50, 9), [9]),
        ([STREET, STREET[::-1]], (50, 9), [9]),
        ([STREET, [(60, 0), (60, -50)]], (50, 9), [9]),
        ([STREET, [(60, 0), (60, 50)]], (50, 9), [9, 10]),
        ([[(0, 1), (50, 0), (100, 1)]], (50, 20), [1000 / math.hypot(50, 1)]),
        ([STREET, [(0, 208), (100, 208)], [(0, -230), (100, -230)]], (50, 9), [9, 199]),
        ([[(0, y), (100, y)] for y in range(0, 99, 20)], (50, 9), [9, 11, 31]),
    ],
    ids=["loop", "short lines", "twice", "far side", "corner", "wiggle", "too far", "three"],
)
@quiet
def test_which_lines_count_as_different(lines, site, lengths):
    assert link_lengths(build(*lines, sites=[Point(site)], links=3)) == pytest.approx(lengths)


def test_a_second_link_reaches_the_right_street_or_passes_a_loose_stub():
    assert kmst.steiner_tree(build(LOOP, sites=PLANT_AND_HOUSE), [0, 1]).cost == 651
    assert kmst.steiner_tree(build(LOOP, sites=PLANT_AND_HOUSE, links=2), [0, 1]).cost == 31
    stub = build(STREET, [(90, 70), (110, 70)], sites=[Point(0, 0), Point(100, 40)], links=2)
    assert kmst.steiner_tree(stub, [0, 1]).cost == 140


def test_no_solver_runs_through_a_site_but_a_root():
    graph = build(LOOP, sites=[Point(0, -1), Point(0, 42), Point(10, 21)], links=2)
    graph = graph.with_costs(np.where(graph.costs > 41, 1000, graph.costs))
    graph = graph.with_costs(
        np.where((graph.endpoints[:, 0] < 2) & (graph.costs > 9), 9999, graph.costs)
    )
    prizes = np.zeros(graph.num_vertices)
    prizes[:3] = 10**5

    def degree(result):
        return np.count_nonzero(graph.endpoints[result.edge_ids] == 2)

    for result in (
        kmst.steiner_tree(graph, [0, 1, 2], certificate=True),
        kmst.pcst(graph, prizes),
        kmst.pcst(pickle.loads(pickle.dumps(graph)), prizes, method="fast"),
        kmst.max_weight_subgraph(graph, prizes - 1, certificate=True),
        kmst.cost_curve(graph, weights=dict.fromkeys(range(3), 1)).at(3),
        *kmst.solve_many(kmst.pcst, [{"graph": graph, "prizes": prizes}]),
    ):
        assert {0, 1, 2} <= set(result.vertices) and degree(result) == 1
        assert not result.certificate or kmst.verify(result) is not None
    assert degree(kmst.steiner_tree(graph, [0, 1], root=2)) == 2
    assert degree(kmst.steiner_tree(graph, [0, 1], roots=[2])) == 2
    for call in (
        lambda: kmst.k_tsp(graph, 3),
        lambda: kmst.steiner_forest(graph, [(0, 1)]),
        lambda: kmst.moats.grow(graph, 1),
    ):
        with pytest.raises(kmst.InputError, match="links=1"):
            call()


@pytest.mark.parametrize("seed", range(40))
@quiet
def test_scores_with_several_links_match_brute_force(seed):
    rng = random.Random(seed)
    sites = [Point(rng.randrange(100), rng.randrange(1, 20)) for _ in range(2)]
    graph = build(STREET, [(0, 20), (100, 20)], sites=sites, links=2)
    scores = [rng.randint(-2, 3) for _ in range(graph.num_vertices)]
    g = nx.MultiGraph(graph.endpoints.tolist())

    def is_allowed(chosen):
        inner = g.subgraph(v for v in chosen if v > 1)
        if not len(inner):
            return len(chosen) == 1
        return nx.is_connected(inner) and all(set(g[v]) & set(inner) for v in chosen if v < 2)

    sets = (c for size in range(1, len(g) + 1) for c in itertools.combinations(g, size))
    best = max(sum(scores[v] for v in chosen) for chosen in sets if is_allowed(chosen))
    result = kmst.max_weight_subgraph(graph, scores, method="exact", certificate=True)
    assert graph._leaves and result.objective == best <= kmst.verify(result)


@pytest.mark.parametrize("seed", range(60))
@quiet
def test_each_two_pieces_within_reach_get_a_bridge_where_they_come_closest(seed):
    rng = random.Random(seed)

    def line():
        x, y = rng.uniform(0, 100), rng.uniform(0, 100)
        return [(x + rng.uniform(-20, 20), y + rng.uniform(-20, 20)) for _ in range(3)]

    lines, reach = [line() for _ in range(6)], rng.choice([1, 10, 30])
    graph = build(*lines, bridge=reach, link_cost=2, tolerance=0)
    shapes, edges = frame(*lines).geometry, kmst._result.shapes
    rows = np.flatnonzero(graph._map.types == 2)
    bridges = edges.edge_lines(graph, rows)
    assert graph.costs[rows] == pytest.approx(2 * shapely.length(bridges)) or not len(rows)
    assert all(own.length <= reach for own in bridges)
    for a, b in itertools.combinations(shapes, 2):
        touching = [own.length for own in bridges if max(own.distance(a), own.distance(b)) < 1e-6]
        if a.distance(b) <= reach:
            assert min(touching) == pytest.approx(a.distance(b), abs=1e-6)


def test_a_dead_end_gets_a_bridge_beside_the_narrowest():
    sides = [(0, 0), (0, 500), (48, 500)], [(3, 0), (100, 0), (100, 500), (55, 500)]
    sites = [Point(40, 500), Point(60, 500)]
    plan = kmst.steiner_tree(build(*sides, sites=sites, bridge=10), [0, 1]).to_geopandas()
    assert plan.cost.sum() == plan.length.sum() == 20
    assert plan[plan.edge_type == "bridge"].cost.tolist() == [7]


def test_the_bridge_that_is_advised_joins_the_pieces():
    lines, sites = (STREET, [(107.5, 0), (200, 0)]), [Point(0, 1), Point(200, 1)]
    with pytest.warns(UserWarning, match="--bridge 8 "):
        build(*lines, sites=sites)
    assert kmst.steiner_tree(build(*lines, sites=sites, bridge=8), [0, 1]).cost == 202


@quiet
def test_direct_edges_join_the_nearest_on_the_ground():
    rng, geod = np.random.default_rng(0), pyproj.Geod(ellps="WGS84")
    points = rng.random((40, 2)) + np.array([179.5, 70])
    points[points > 180] -= 360
    sites = frame(*shapely.points(points), crs=4326, price=rng.random(40))
    graph = build(sites=sites, direct=3, link_cost="price")
    metres = np.array([[geod.inv(*a, *b)[2] for b in points] for a in points])
    nearest = {frozenset((u, v)) for u in range(40) for v in metres[u].argsort()[1:4]}
    assert set(map(frozenset, graph.endpoints.tolist())) == nearest
    prices = sites.price.to_numpy()[graph.endpoints].mean(axis=1)
    assert graph.costs == pytest.approx(metres[tuple(graph.endpoints.T)] * prices, rel=1e-6)


def test_answers_run_through_villages_and_bridges_join_their_groups():
    villages = [Point(0, y) for y in (10, 30, 60, 1000, 1010)]
    with pytest.warns(UserWarning, match="cut off from the rest: 3, 4; .*2 groups.*--direct"):
        build(sites=villages, direct=1)
    assert kmst.steiner_tree(build(sites=villages, direct=1, bridge=940), range(5)).cost == 1000
    beside = build(STREET, sites=villages[:3], direct=1, links=2)
    assert kmst.steiner_tree(beside, range(3)).cost == 50
    assert build(sites=villages[:1], direct=9, bridge=5).num_edges == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"links": 0}, "links must be a positive integer"),
        ({"direct": 1.5}, "direct must be an integer"),
        ({"bridge": -1}, "bridge is -1"),
        ({"bridge": math.inf}, "bridge is infinite"),
        ({"link_cost": -1}, "link_cost is -1"),
        ({"link_cost": [1]}, "not a number"),
        ({"link_cost": 1e308}, "largest float"),
        ({"link_cost": "euros"}, "sites must have one column 'euros'.*'price'"),
        ({"link_cost": "price"}, "the 'price' of site 1 is NaN"),
        ({"link_cost": "price", "sites": None}, "there are no sites"),
        ({"direct": 2, "sites": None}, "there are none"),
        ({"existing": "mains.shp"}, "existing must be a GeoDataFrame"),
        ({"existing": frame(STREET, crs=None)}, r"existing lines have no ref.*existing\.set_crs"),
        ({"existing": frame(STREET, crs=4326)}, "no conversion .* existing lines"),
    ],
)
def test_bad_keywords_are_named(options, message):
    sites = frame(Point(0, 9), Point(9, 9), price=[1, math.nan])
    with pytest.raises(kmst.InputError, match=message):
        build(STREET, **{"sites": sites} | options)


@quiet
def test_what_cannot_be_reached_is_skipped_and_named():
    lines = STREET, [(0, 500), (100, 500)]
    sites = frame(Point(0, 1), Point(9, 1), Point(50, 1), Point(0, 501), index=list("abcd"))
    instance = kmst.Instance(build(*lines, sites=sites))
    for options, skipped, kept in [
        ({}, "1 terminal .*: 'd'", "abc"),
        ({"root": "d"}, "3 terminals .*: 'a', 'b', 'c'", "d"),
        ({"roots": ["a"], "vertex_costs": {"b": math.inf}}, "2 terminals .*: 'b', 'd'", "ac"),
        ({"budget": 99, "required": ["a", "b", "d"]}, "1 required vertex .*: 'd'", "abc"),
    ]:
        with pytest.warns(UserWarning, match=f"skipped {skipped}"):
            result = instance.solve(skip_unreachable=True, **options)
        assert [v for v in result.vertices if len(v) == 1] == list(kept)


@quiet
def test_a_site_with_two_links_does_not_count_as_a_way_between_pieces():
    sites = [Point(0, -300), Point(9, -300), Point(50, 10), Point(50, 320)]
    graph = build(
        STREET,
        [(0, 20), (100, 20)],
        [(50, 20), (50, 400)],
        [(0, 0), (0, -400)],
        sites=sites,
        links=2,
    )
    with pytest.warns(UserWarning, match="skipped 1 terminal .*: 3$"):
        result = kmst.Instance(graph).solve(skip_unreachable=True, certificate=True)
    assert result.vertices[:3] == [0, 1, 2] and kmst.verify(result)
