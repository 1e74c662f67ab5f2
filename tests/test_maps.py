"""From lines and sites to a graph, and from an answer back to a map."""

import itertools
import math
import pickle
import random
import warnings

import kmst
import networkx as nx
import numpy as np
import pyproj
import pytest
import shapely
from frames import frame
from geopandas import GeoDataFrame, GeoSeries
from shapely import LineString, MultiLineString, MultiPoint, Point, box

GEOD = pyproj.Geod(ellps="WGS84")
STREET = [(0, 0), (100, 0)]


def build(*lines, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*pieces")
        return kmst.Graph.from_geopandas(frame(*lines), **options)


def pieces(graph):
    g = nx.empty_graph(graph.num_vertices)
    g.add_edges_from(graph.endpoints.tolist())
    return nx.number_connected_components(g)


@pytest.mark.parametrize(
    ("other", "tolerance", "count", "costs"),
    [
        ([(100, 0), (100, 5)], 0, 1, [5, 100]),
        ([(40, 0), (40, 5)], 0, 1, [5, 40, 60]),
        ([(40, -5), (40, 5)], 0.01, 2, [10, 100]),
        ([(40, -5), (40, 0), (40, 5)], 0.01, 2, [10, 100]),
        ([(100, -5), (100, 0), (100, 7)], 0, 1, [5, 7, 100]),
        ([(40, 0.005), (40, 5.005)], 0.01, 1, [5, 40, 60]),
        ([(40, -0.005), (40, 4.995)], 0.01, 1, [5, 40, 60]),
        ([(40, 0.02), (40, 5.02)], 0.01, 2, [5, 100]),
        ([(40, 0.5), (40, 5.5)], 1, 1, [5, 40, 60]),
        ([(99.995, 0), (109.995, 0)], 0.01, 1, [10, 100]),
        ([(-0.0, -0.0), (0, 5), (0, 5), (0, 9)], 0, 1, [9, 100]),
    ],
)
def test_where_lines_join(other, tolerance, count, costs):
    for lines in itertools.permutations([STREET, other]):
        graph = build(*lines, tolerance=tolerance)
        assert pieces(graph) == count and sorted(graph.costs) == pytest.approx(costs)


def test_a_street_of_short_lines_keeps_its_length_under_a_wide_tolerance():
    graph = build(*([(x, 0), (x + 1, 0)] for x in range(30)), tolerance=5)
    assert (graph.num_vertices, kmst.steiner_tree(graph, [0, 30]).cost) == (31, 30)


def test_sites_beside_a_street_that_is_drawn_twice_share_one_trench():
    rng, course = random.Random(0), [(0.1, 0.7), (93.3, 41.9)]
    sites = frame(*(Point(rng.uniform(20, 80), rng.uniform(0, 40)) for _ in range(30)))
    once, twice = build(course, sites=sites), build(course, course[::-1], sites=sites)
    costs = [kmst.steiner_tree(graph, sites.index).cost for graph in (once, twice)]
    assert costs[0] == pytest.approx(costs[1])


@pytest.mark.parametrize("seed", range(150))
def test_random_maps_against_shapely(seed):
    rng = random.Random(seed)

    def spot():
        return rng.randrange(9), rng.randrange(9)

    courses = [[spot() for _ in range(rng.randint(2, 4))] for _ in range(rng.randint(1, 7))]
    lines = [line for line in map(LineString, courses) if line.length] or [LineString(STREET)]
    sites, tolerance = frame(*(Point(spot()) for _ in range(5))), rng.choice([0, 0.01, 0.61, 1.3])
    graph = build(*lines, sites=sites, tolerance=tolerance)
    nearest = [shapely.distance(site, lines).min() for site in sites.geometry]
    assert graph.costs[-5:] == pytest.approx(nearest, abs=1e-9)
    assert graph.costs[:-5].sum() == pytest.approx(shapely.length(lines).sum())
    assert (np.bincount(graph.endpoints.ravel())[:5] == 1).all()

    meeting = nx.empty_graph(len(lines))
    for (i, a), (j, b) in itertools.permutations(enumerate(lines), 2):
        gap = MultiPoint([a.coords[0], a.coords[-1]]).distance(b)
        if gap <= tolerance + 1e-9 or set(a.coords) & set(b.coords):
            meeting.add_edge(i, j)
    assert pieces(graph) == nx.number_connected_components(meeting)
    plan = kmst.budget_tree(graph, 1000, method="fast").to_geopandas()
    assert plan.length.tolist() == pytest.approx(plan.cost.tolist())


@pytest.mark.parametrize("crs", [4326, 3857, 25832, 3035, 4807, "+proj=sinu +units=us-ft"])
@pytest.mark.parametrize("sites_crs", [4326, 3857])
def test_lengths_and_nearest_points_are_those_on_the_ground(crs, sites_crs):
    corners = [GEOD.fwd(9, 60, bearing, 150)[:2] for bearing in (45, 225)]
    home = GEOD.fwd(9, 60, 135, 20)[:2]
    lines = frame(corners, [corners[0], (10, 61)], crs=4326)
    sites = frame(Point(home), crs=4326).to_crs(sites_crs)
    graph = kmst.Graph.from_geopandas(lines.to_crs(crs), sites=sites)
    far = GEOD.geometry_length(lines.geometry[1])
    assert graph.costs == pytest.approx([150, 150, far, 20], rel=2e-4)
    plan = kmst.k_mst(graph, graph.num_vertices).to_geopandas()
    assert plan.crs == pyproj.CRS(crs)
    ground = [GEOD.geometry_length(line) for line in plan.to_crs(4326).geometry]
    assert ground == pytest.approx(plan.cost.tolist(), rel=1e-4)


def test_the_tolerance_is_in_metres_on_a_long_line_in_degrees():
    for metres, count in ((0.009, 3), (0.011, 2)):
        start = GEOD.fwd(9, 70.5, 90, metres)[:2]
        lines = frame([(9, 70), (9, 71)], [start, (9.1, 70.5)], crs=4326)
        with warnings.catch_warnings(record=True):
            assert kmst.Graph.from_geopandas(lines).num_edges == count


def test_a_map_across_the_date_line():
    lines = frame([(179.999, 0), (180, 0)], [(-180, 0), (-179.999, 0)], crs=4326)
    graph = kmst.Graph.from_geopandas(lines, sites=frame(Point(-179.9995, 0.0001), crs=4326))
    assert graph.costs == pytest.approx([111.32, 55.66, 55.66, 11.06], abs=0.01)


def test_a_cost_column_is_shared_by_length():
    parts = MultiLineString([[(0, 0), (10, 0)], [(10, 0), (40, 0)]])
    lines = frame(parts, [(20, 4), (30, 4)], euros=[400, math.inf])
    graph = kmst.Graph.from_geopandas(lines, sites=frame(Point(25, 3)), cost="euros")
    assert graph.costs.tolist() == [100, 150, 150, 30]


def test_sites_are_labelled_by_the_index_and_lend_their_columns():
    shapes = box(8, 4, 12, 6), MultiPoint([(29, -2), (31, -2)]), Point(90, 0, 7)
    sites = frame(*shapes, index=["a", "junction 1", 5], heat=[20, 30, 40], name=list("xyz"))
    graph = build(STREET, sites=sites)
    sites.loc[5, "heat"] = 999
    assert graph.labels[:3] == ("a", "junction 1", 5) and len(set(graph.labels)) == 8
    assert kmst.pcst(graph, "heat", root="a").objective == 27 + 40
    assert kmst.budget_tree(graph, 62, weights="heat").weight == 70
    assert kmst.pcst(graph.with_costs(graph.costs * 0), "heat").to_geopandas().length.sum() >= 87
    for heading, message in (("cold", "sites are: 'heat', 'name'"), ("name", "vertex 'a' is 'x'")):
        with pytest.raises(kmst.InputError, match=message):
            kmst.pcst(graph, heading)


def test_an_answer_has_the_real_geometry_also_after_a_pickle():
    sites = frame(Point(-3, 0), box(9, 11, 11, 13), heat=[1, 2])
    graph = build([(0, 0), (10, 0), (10, 10)], sites=sites)
    for twin in (graph, pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(graph))))):
        plan = kmst.quota_tree(twin, "heat", 3).to_geopandas()
        assert list(plan.columns[:3]) == ["source", "target", "cost"]
        assert plan.geometry[0].wkt == "LINESTRING (0 0, 10 0, 10 10)"
        assert (plan.source[2], plan.target[2], plan.cost[2]) == (1, "junction 1", 2)
    empty = kmst.k_mst(graph, 1).to_geopandas()
    assert empty.empty and empty.crs == sites.crs
    with pytest.raises(kmst.InputError, match="no positions"):
        kmst.k_mst(kmst.Graph([(0, 1)]), 2).to_geopandas()


def test_empty_lines_are_left_out_with_a_warning():
    lines = frame(None, STREET, LineString(), [(1, 1), (1, 1)], index=list("abcd"))
    with pytest.warns(UserWarning, match="left out: rows 'a', 'c', 'd'"):
        assert kmst.Graph.from_geopandas(lines.geometry).costs.tolist() == [100]


def test_streets_in_pieces_are_named_with_their_gap():
    lines = frame(STREET, [(50, 0.4), (50, 90)], [(0, 500), (9, 500)])
    sites = frame(Point(0, 1), Point(9, 1), Point(51, 80))
    gap = r"3 pieces.*0\.4 m, at \(50, 0\.4\).*--tolerance"
    with pytest.warns(UserWarning, match=f"cut off from the rest: 2; .*{gap}"):
        graph = kmst.Graph.from_geopandas(lines, sites=sites)
    with pytest.raises(kmst.InfeasibleError, match=gap):
        kmst.steiner_tree(graph, sites.index)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mended = kmst.Graph.from_geopandas(lines, sites=sites, tolerance=0.5)
    assert kmst.steiner_tree(mended, sites.index).cost == pytest.approx(132.6)


def test_a_tolerance_is_advised_only_for_the_slips_that_cut_sites_off():
    lines = frame(STREET, [(9, -0.2), (9, -9)], [(50, 30), (50, 90)], [(0, 500), (9, 500)])
    for site, advice in (((51, 80), r"at least 30 m, at \(50, 30\)"), ((0, 501), "more than 50 m")):
        with pytest.warns(UserWarning, match=f"1 piece is cut off by a gap of {advice}") as caught:
            kmst.Graph.from_geopandas(lines, sites=frame(Point(0, 1), Point(1, 1), Point(site)))
        assert "tolerance" not in str(caught[0].message)


@pytest.mark.parametrize(
    ("lines", "tolerance", "message"),
    [
        ([STREET, [(50, 30), (50, 90)]], 50, r"30 m free, in 1 gap of up to 30 m, at \(50, 30\)"),
        ([[(10 * x, 0), (10 * x + 9.5, 0)] for x in range(9)], 0.6, "4 m free, in 8 gaps"),
    ],
)
def test_a_tolerance_that_makes_a_noticeable_length_free_gets_a_warning(lines, tolerance, message):
    with pytest.warns(UserWarning, match=message):
        assert pieces(kmst.Graph.from_geopandas(frame(*lines), tolerance=tolerance)) == 1


@pytest.mark.parametrize("crs", [4326, "+proj=sinu"])
def test_far_sites_get_their_nearest_line_where_the_map_is_stretched_or_skewed(crs):
    rng = np.random.default_rng(0)
    starts, far = rng.uniform(0, 300, (600, 1, 2)), rng.uniform(-900, 1200, (80, 2))
    local = "+proj=aeqd +lat_0=70 +lon_0=60"
    lines = GeoSeries(shapely.linestrings(starts + rng.normal(0, 3, (600, 2, 2))), crs=local)
    sites = GeoSeries(shapely.points(far), crs=local)
    with pytest.warns(UserWarning, match="pieces"):
        graph = kmst.Graph.from_geopandas(lines.to_crs(crs), sites=sites)
    nearest = [lines.distance(site).min() for site in sites]
    assert graph.costs[-80:] == pytest.approx(nearest, abs=0.05)


@pytest.mark.parametrize("jitter", [0, 0.002])
def test_a_crowd_of_lines_that_end_at_one_point_are_one_piece(jitter):
    angles = np.linspace(0, 2 * np.pi, 3000, endpoint=False)
    rim = np.column_stack([np.cos(angles), np.sin(angles)])
    hub = np.random.default_rng(0).uniform(-jitter, jitter, rim.shape)
    graph = build(*shapely.linestrings(np.stack([hub, 1000 * rim], axis=1)), [(2000, 0), (2009, 0)])
    assert (pieces(graph), graph.num_vertices) == (2, 3003)


def test_degrees_that_are_labelled_as_metres_get_a_warning():
    with pytest.warns(UserWarning, match="if their coordinates are degrees"):
        kmst.Graph.from_geopandas(frame([(9, 54), (9.01, 54), (9.01, 54.01)], crs=25832))


def test_a_column_of_text_has_numbers_and_its_fault_is_named():
    sites = frame(Point(0, 1), Point(9, 1), heat=["32.0", "7"], odd=["32.0", "k.A."])
    graph = kmst.Graph.from_geopandas(frame(STREET, euros=["200"]), sites=sites, cost="euros")
    assert kmst.budget_tree(graph, 22.1, weights="heat").weight == 39
    with pytest.raises(kmst.InputError, match=r"vertex 1 is 'k\.A\.'"):
        kmst.pcst(graph, "odd")


def test_sites_far_from_all_lines_get_a_warning():
    lines, sites = frame([(9, 54), (9.001, 54)], crs=4326), frame(Point(54, 9), crs=4326)
    with pytest.warns(UserWarning, match="site 0 lies 6,3.* km .* reference systems"):
        kmst.Graph.from_geopandas(lines, sites=sites)


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ("streets.gpkg", {}, "must be a GeoDataFrame"),
        (GeoDataFrame({"a": [1]}), {}, "no column of geometry"),
        (GeoSeries([], crs=4326), {}, "no lines"),
        (frame(None), {}, "no lines"),
        (frame(STREET, crs=None), {}, "lines have no reference system"),
        (frame(STREET), {"sites": frame(Point(0, 0), crs=None)}, "sites have no reference"),
        (frame(STREET), {"sites": frame(Point(0, 0), crs=4326)}, "no conversion"),
        (frame([(5e5, 6e6), (5e5, 7e6)], crs=4326), {}, r"row 0 .*\(500000, 6000000\).*outside"),
        (frame([(0, 0), (math.inf, 0)]), {}, "row 0 of the lines has the point"),
        (frame([(0, 0), (9e9, 0)], crs=25832), {}, "outside its reference system"),
        (frame(STREET, crs=4978), {}, "not that of a map"),
        (frame(box(0, 0, 1, 1)), {}, "is a Polygon.*swapped"),
        (frame(Point(0, 0), None), {}, "row 0 of the lines is a Point, and none is a line"),
        (frame(STREET), {"sites": frame(STREET)}, "row 0 of the sites is a LineString"),
        (frame(STREET), {"sites": frame(Point(0, 0), Point(), None)}, "empty geometry.*rows 1, 2"),
        (frame(STREET), {"sites": frame(Point(0, 0), Point(1, 1), index=[4, 4])}, "4 twice"),
        (frame(STREET, euros=[1]), {"cost": "eur"}, "columns are: 'euros'"),
        (frame(STREET, euros=[math.nan]), {"cost": "euros"}, "'euros' of line 0 is NaN"),
        (frame(STREET), {"tolerance": -1}, "negative"),
        (frame(STREET), {"tolerance": 1e9}, "the limit is"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_map_is_refused_with_its_cause(lines, options, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.Graph.from_geopandas(lines, **options)


def test_an_outline_that_crosses_itself_stays_in_its_place():
    bowtie = shapely.Polygon([(40, 10), (60, 20.01), (60, 10), (40, 20)])
    assert not bowtie.envelope.contains(bowtie.centroid)
    graph = kmst.Graph.from_geopandas(frame(STREET), sites=frame(bowtie))
    assert sorted(graph.costs) == pytest.approx([15, 50, 50], abs=0.1)


def test_a_link_that_a_free_line_makes_free_gets_a_warning():
    lines, homes = (
        frame(STREET, euros=[0]),
        frame(Point(0, 0.1), Point(50, 400), index=["a", "farm"]),
    )
    with pytest.warns(UserWarning, match="2 links .* 400 m in all; .*site 'farm', with 400 m"):
        kmst.Graph.from_geopandas(lines, sites=homes, cost="euros")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        kmst.Graph.from_geopandas(lines, sites=homes[:1], cost="euros")


def test_other_kinds_of_geometry_are_left_out_with_their_rows():
    lines = frame(Point(0, 0), STREET, euros=[None, 100])
    sites = frame(STREET, Point(0, 5), heat=[None, 3])
    with pytest.warns(UserWarning, match="left out of the (lines|sites).*row 0"):
        graph = kmst.Graph.from_geopandas(lines, sites=sites, cost="euros")
    assert graph.costs.sum() == 105 and kmst.quota_tree(graph, "heat", 3).vertices == [1]
