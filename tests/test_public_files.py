"""The public benchmark files, if KMST_DATA names their folder."""

import csv
import statistics

import kmst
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
