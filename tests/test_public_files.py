"""The public benchmark files, if KMST_DATA names their folder."""

import csv
import statistics

import kmst
import networkx as nx
import pyproj
import pytest


def rows(data, *problems):
    with open(data / "optima.csv") as file:
        return [row for row in csv.DictReader(file) if row["problem"] in problems]


def test_k_mst_values_are_reached_and_proven(data):
    excess = []
    for row in rows(data, "k_mst"):
        instance, k, value = kmst.read(data / row["file"]), int(row["k"]), int(row["value"])
        exact = instance.solve(k=k, method="exact")
        assert (instance.solve(k=k).cost, exact.cost, exact.lower_bound) == (value, value, value), (
            row
        )
        excess.append(instance.solve(k=k, method="fast").cost / value - 1)
    assert statistics.mean(excess) <= 0.01


@pytest.mark.parametrize(
    ("problem", "allowed"), [("pcst", 0.002), ("steiner_tree", 0.01), ("steiner_forest", 0.02)]
)
def test_no_bound_exceeds_a_published_value_and_answers_are_near(data, problem, allowed):
    published = rows(data, problem)
    instances = [kmst.read(data / row["file"]) for row in published]
    fields = {
        "pcst": ["prizes", "root"],
        "steiner_tree": ["terminals"],
        "steiner_forest": ["demands"],
    }[problem]
    jobs = [
        {name: getattr(instance, name) for name in ["graph", *fields]} for instance in instances
    ]
    excess = []
    for row, result in zip(published, kmst.solve_many(getattr(kmst, problem), jobs), strict=True):
        excess.append(result.objective / float(row["value"]) - 1)
        assert result.lower_bound <= float(row["value"]) * (1 + 1e-6), row
        assert excess[-1] >= -1e-6 or row["status"] == "best_known", row
    assert statistics.mean(excess) <= allowed


def test_the_best_scores_are_reached_and_proven(data):
    for row in rows(data, "max_weight_subgraph"):
        result = kmst.read(data / row["file"]).solve(method="exact")
        assert result.status == "optimal", row
        assert result.objective == pytest.approx(float(row["value"]), rel=1e-6), row


def test_tours_are_near_the_published_lengths(data):
    for row in rows(data, "tour"):
        n = kmst.read(data / row["file"], neighbors=5).graph.num_vertices
        if n <= 300:
            result = kmst.read(data / row["file"]).solve(tour=True)
            assert result.lower_bound <= int(row["value"]) and result.cost <= 1.03 * int(
                row["value"]
            ), row


def test_the_interactome_has_prizes_for_absent_vertices(data, cli):
    arguments = (
        "solve",
        data / "interactome/edges.tsv",
        "--prizes",
        data / "interactome/prizes.tsv",
    )
    assert "14 vertices are not in the graph" in cli(*arguments)[2]
    assert "182002 edges, 377 prizes" in cli(*arguments, "--skip-unknown", "--method", "fast")[1]


def test_maps_are_measured_on_the_ground_and_all_their_buildings_joined(data):
    maps = data / "maps"
    assert kmst.read(maps / "bubenec.gpkg").graph.costs.sum() == pytest.approx(3815, rel=1e-3)
    streets = maps / "heide_streets.geojson"
    assert kmst.read(streets).graph.costs.sum() == pytest.approx(2612, rel=1e-3)
    plan = kmst.read(streets, sites=maps / "heide_buildings.geojson").solve()
    assert plan.status == "optimal" and plan.vertices[:155] == list(range(155))
    osmnx = kmst.read(maps / "nyc_graph.graphml").solve(k=46).to_geopandas()
    assert osmnx.length.sum() == pytest.approx(osmnx.cost.sum(), rel=0.01)


@pytest.mark.filterwarnings("ignore:.*cut off")
@pytest.mark.parametrize("options", [{"bridge": 40}, {"bridge": 40, "links": 2}])
def test_a_plan_for_a_country_is_connected_on_the_ground_and_costs_its_length(data, options):
    streets, sites = (data / f"maps/liechtenstein_{name}.gpkg" for name in ("streets", "buildings"))
    result = kmst.read(streets, sites=sites, **options).solve(method="fast")
    plan, geod = result.to_geopandas(), pyproj.Geod(ellps="WGS84")
    assert sum(map(geod.geometry_length, plan.geometry)) == pytest.approx(result.cost, rel=1e-6)
    ends = [(line.coords[0], line.coords[-1]) for line in plan.geometry]
    assert nx.is_connected(nx.Graph(ends)) and len(result.to_geopandas("vertices")) == 8994


def test_topotherm_has_its_sinks_and_its_source_in_two_files(data):
    roads, *sites = (data / f"maps/topotherm_{own}.gpkg" for own in ("roads", "sinks", "source"))
    assert kmst.read(roads, sites=sites).solve(root=200).cost == pytest.approx(8133.6, abs=0.05)


def test_real_rasters_and_parcels_are_read(data):
    land = data / "land"
    assert (
        len(kmst.read(land / "burundi_costs.tif").graph.cells(land / "burundi_targets.tif")) == 1186
    )
    washington = kmst.read(land / "washington_pu.tif", parcels=True).graph
    assert len(washington.cells(land / "washington_locked_in.tif")) == 555
    tasmania = kmst.read(land / "tasmania_parcels.gpkg").graph
    assert (tasmania.num_edges, len(tasmania.cells("locked_in"))) == (3148, 257)
