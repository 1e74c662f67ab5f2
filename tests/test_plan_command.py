"""Plans on the command line: its flags, its summary and its files."""

import csv
import json
import re

import geopandas
import kmst
import networkx as nx
import numpy as np
import pytest
import rasterio
from frames import frame
from rasters import NORTH_UP, UTM, save_raster
from shapely import Point, box
from shapely.affinity import translate


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(path, *shapes, **columns):
    own = frame(*shapes, crs=UTM, **columns)
    own.set_geometry([translate(shape, 5e5, 6e6) for shape in own.geometry], crs=UTM).to_file(path)


def rows(name):
    with open(name) as file:
        return list(csv.DictReader(file))


@pytest.fixture
def town(write):
    save("streets.gpkg", [(100, 0), (300, 0)], [(0, 900), (50, 900)])
    # A GeoPackage has columns of the last two names itself.
    save("mains.geojson", [(0, 0), (100, 0)], built=[1990], fid=[7], GEOM=["a"])
    spots = (0, 0), (50, 20), (290, 10), (0, 905), (40, 905)
    save("sites.gpkg", *map(Point, spots), name=list("PabQc"), heat=[0, 5, 7, 0, 2])
    write("plant,cost\nP,10\nQ,20\n", "plants.csv")
    return (
        "solve",
        "streets.gpkg",
        "--sites",
        "sites.gpkg",
        "--label-column",
        "name",
        "--existing",
        "mains.geojson",
    )


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_a_plan_with_existing_mains_and_priced_plants(cli, town, suffix):
    flags = "--link-cost", 2, "--roots", "plants.csv", "--weight-column", "heat", "--budget", 400
    files = "-o", f"plan.{suffix}", "--vertices", f"served.{suffix}", "--plot", "plan.svg"
    code, out, _ = cli(*town, *flags, *files)
    assert code == 0 and "270.1 m new, and 100.0 m existing" in out
    assert re.search(r"by root +P: 3 sites, heat 12, cost 260\.\d+, 220.1 m new", out)
    assert "Q: 2 sites, heat 2, cost 80.0" in out
    plan, served = (geopandas.read_file(f"{name}.{suffix}") for name in ("plan", "served"))
    assert plan.crs == served.crs == UTM and plan[plan.parent == plan.root].load.sum() == 14
    assert (plan.cost > 0).tolist() == (~plan.existing & (plan["length"] > 0)).tolist()
    assert set(plan.built.dropna()) == {1990} and served.root.tolist() == list("PPPQQ")


def test_unreachable_sites_are_skipped_or_bridged(cli, town):
    assert cli(*town)[0] == 1
    code, out, err = cli(*town, "--skip-unreachable", "--certificate", "proof.json")
    assert code == 0 and "3 of 5" in out and err.count("kmst:") == 1 and "'Q', 'c'" in err
    assert cli("verify", town[1], "proof.json", *town[2:], "--skip-unreachable")[0] == 0
    flags = "--bridge", 1000, "--root", "P", "--load-column", "heat", "--details"
    assert cli(*town, *flags, "-o", "plan.csv", "--vertices", "sites.csv")[0] == 0
    (bridge,) = (row for row in rows("plan.csv") if row["edge_type"] == "bridge")
    assert (bridge["load"], bridge["existing"], bridge["built"]) == ("2", "false", "")
    assert rows("sites.csv")[0]["load"] == "14"


def test_a_certificate_that_names_the_root_as_a_terminal_alone_still_verifies(cli, write):
    problem = write("a,b,1\nb,c,2\n"), "--terminals", write("a\n", "t.txt"), "--root", "c"
    graph = kmst.read(problem[0]).graph
    older = kmst.steiner_tree(graph, ["a", "c"], certificate=True).to_dict()
    assert cli("verify", problem[0], write(json.dumps(older), "old.json"), *problem[1:])[0] == 0


@pytest.mark.parametrize(
    "table",
    [
        "name,lon,lat,people\n007,9.0,54.0,1200\nb,9.1,54.0,30\nc,9.3,54.0,5\n",
        "Villages\n\nLatitude;Longitude;name;people\n54,0;9,0;007;1.200\n54;9,1;b;30\n54;9,3;c;5\n",
    ],
)
def test_villages_from_a_table_are_joined_directly(cli, write, table):
    flags = "--direct", 1, "--label-column", "name", "--weight-column", "people", "--budget", 7000
    for files in ([write(table)], ["--sites", write(table)]):
        code, out, _ = cli("solve", *files, *flags, "--json")
        result = json.loads(out)
        assert code == 0 and result["vertices"] == ["007", "b"] and result["weight"] == 1230
        assert result["cost"] == pytest.approx(6557.6, abs=0.1)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("x,y\n9,54\n", "headings 'longitude' and 'latitude'"),
        ("lon,lat\n9,54\n500000,6000000\n", "line 3: the longitude is no angle"),
        ("lon,lat\n9,54\n9°5',54\n", "line 3: the longitude"),
        ("lon,lat,name\n9,54,a\n,54,b\n", "line 3"),
    ],
)
def test_a_bad_table_of_sites_is_named(cli, write, town, table, message):
    code, _, err = cli(*town[:2], "--sites", write(table))
    assert code == 2 and message in err


@pytest.fixture
def land():
    save_raster("prices.tif", [[1, 9, 1, np.nan], [1, 2, 1, 1], [1, 1, 1, 1]])
    save_raster("birds.tif", [[0, 50, 0, 0], [0, 0, 0, 4], [3, 0, 0, 0]], dtype="int16")
    save_raster("locked.tif", [[0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 0]], dtype="uint8")
    save("ends.geojson", Point(50, -50), Point(250, -50))


def chosen(name):
    with rasterio.open(name) as file:
        assert file.crs == UTM and file.transform == NORTH_UP and not file.read_masks(1)[0, 3]
        return file.read(1).tolist()


def test_a_route_across_a_cost_surface(cli, land):
    assert cli("solve", "prices.tif", "--terminals", "ends.geojson", "-o", "route.tif")[0] == 0
    assert chosen("route.tif") == [[1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]]
    flags = "--root", "(2, 0)", "--terminals", "locked.tif", "-o", "route.gpkg"
    assert cli("solve", "prices.tif", *flags, "--plot", "route.png")[0] == 0
    assert geopandas.read_file("route.gpkg").parent.tolist() == ["(2, 0)"]


def test_a_corridor_on_a_raster_of_parcels(cli, land):
    job = "solve", "prices.tif", "--parcels", "--weights", "birds.tif", "--required", "ends.geojson"
    code, _, err = cli(*job, "--forbidden", "locked.tif", "--budget", 8, "-o", "area.tif")
    assert (code, err) == (0, "") and chosen("area.tif") == [
        [1, 0, 1, 0],
        [1, 0, 1, 1],
        [1, 1, 1, 0],
    ]
    assert cli(*job, "--budget", 11, "-o", "area.geojson", "--plot", "area.png")[0] == 0
    area = geopandas.read_file("area.geojson")
    assert area.area.sum() == 3e4 and area.weight.sum() == 50 and area.vertex_cost.sum() == 11
    doubled = "--weights", save_raster("more.tif", np.ones((3, 4)) * [1, 1, 1, 0])
    assert json.loads(cli(*job, *doubled, "--budget", 11, "--json")[1])["weight"] == 53
    assert cli("solve", "prices.tif", "--parcels", "--scores", "birds.tif")[0] == 0
    assert re.search(r" 11 +20 ", cli("curve", "prices.tif", "--parcels")[1])


def test_a_corridor_of_polygons(cli):
    shapes = [box(x, y, x + 1, y + 1) for y in (0, 1) for x in (0, 1, 2)]
    columns = {"price": [1, 9, 1, 1, 1, 1], "held": [1, 0, 1, 0, 0, 0], "town": [0, 0, 0, 0, 1, 0]}
    save("land.gpkg", *shapes, id=range(10, 16), **columns)
    job = (
        "solve",
        "land.gpkg",
        "--terminal-column",
        "held",
        "--label-column",
        "id",
        "-o",
        "area.gpkg",
    )
    assert "every plan is free" in cli(*job)[2]
    for more, ids in [((), [10, 12, 13, 14, 15]), (("--forbidden-column", "town"), [10, 11, 12])]:
        assert cli(*job, "--vertex-cost-column", "price", *more, "--plot", "area.pdf")[0] == 0
        area = geopandas.read_file("area.gpkg")
        assert area.id.tolist() == ids and set(area.geom_type) == {"Polygon"}
    for flags, message in [
        (("--cost-column", "price"), "--vertex-cost-column"),
        (("--parcels", "--links", 2), "links is for a map of lines"),
        (("--required-column", "hold"), "no column 'hold'"),
    ]:
        code, _, err = cli(*job, *flags)
        assert code == 2 and message in err


def test_what_cannot_be_written_is_refused_before_the_solve(cli, land, write):
    table = write("a,b,1\n")
    for arguments, message in [
        ((table, "-o", "tree.tif"), "not built from a raster"),
        ((table, "--vertices", "tree.gpkg"), "no positions"),
        ((table, "--vertices", "tree.json"), ".csv, .geojson, .gpkg"),
        ((table, "--weights", "birds.tif"), "this is a raster"),
        ((table, "--load-column", "heat"), "--load-column names"),
        (("prices.tif", "-o", "prices.tif"), "overwrite an input"),
        (("prices.tif", "--forbidden", "locked.tif", "-o", "locked.tif"), "overwrite an input"),
    ]:
        code, out, err = cli("solve", *arguments, "-k", 2)
        assert code == 2 and message in err and not out


@pytest.mark.parametrize(
    ("text", "name", "kinds"),
    [
        ("A\tactivates\tB\nC\tinhibits\tB\n", "interaction", ["activates", "inhibits"]),
        ("source,interaction,target\nA,1,B\nC,-1,B\n", "interaction", [1, -1]),
        ("head,relation,tail\nA,knows,B\nC,likes,B\n", "relation", ["knows", "likes"]),
        ("from,to,cost,type\nA,B,1,binds\nC,B,1,\n", "type", ["binds", None]),
    ],
)
def test_kinds_and_signs_come_back_in_sif_and_graphml(cli, write, text, name, kinds):
    job = "solve", write(text), "--prizes", write("A,5\nC,7\n", "p.csv"), "--vertices", "genes.csv"
    assert cli(*job, "-o", "tree.sif")[0] == cli(*job, "-o", "tree.graphml")[0] == 0
    with open("tree.sif") as file:
        assert file.read() == f"A\t{kinds[0]}\tB\nC\t{kinds[1] or 'interacts with'}\tB\n"
    g = nx.read_graphml("tree.graphml")
    assert [g.edges[end, "B"].get(name) for end in "AC"] == kinds
    assert {row["vertex"]: row["prize"] for row in rows("genes.csv")} == {
        "A": "5",
        "B": "0",
        "C": "7",
    }


def test_details_are_asked_for_and_make_no_formulas(cli, write):
    table = write("from,to,km,note\na,b,1,=1+1\n")
    assert cli("solve", table, "-k", 2, "-o", "plain.csv")[0] == 0
    assert cli("solve", table, "-k", 2, "-o", "full.csv", "--details")[0] == 0
    assert list(rows("plain.csv")[0]) == ["source", "target", "cost"]
    assert rows("full.csv")[0]["note"] == "'=1+1" and rows("full.csv")[0]["load"] == "1"


@pytest.fixture
def villages(write):
    """Four cells of 100 m in a row, and a table with two villages in the last one."""
    save_raster("row.tif", np.ones((1, 4)))
    x = 500_000 + np.array([50, 250, 340, 360])
    spots = geopandas.GeoSeries.from_xy(x, [5_999_950] * 4, crs=UTM).to_crs(4326)
    lines = [f"{n},{p.x!r},{p.y!r},{n + 1},{900 - n}" for n, p in enumerate(spots)]
    return write("\n".join(["id,lon,lat,people,price", *lines, ""]), "villages.csv")


def test_a_table_of_places_marks_cells_and_brings_its_values(cli, villages):
    def solved(*flags):
        return json.loads(cli("solve", "row.tif", *flags, "--json")[1])

    assert solved("--terminals", villages)["vertex_ids"] == [0, 1, 2, 3]
    assert solved("--weights", villages, "--weight-column", "people", "--budget", 1)["weight"] == 7
    opened = solved("--parcels", "--roots", villages, "-k", 1)
    assert (opened["vertex_ids"], opened["cost"]) == ([3], 898)
    loads = "--terminals", villages, "--root", "0,0", "--load-column", "people"
    assert cli("solve", "row.tif", *loads, "--vertices", "cells.csv")[0] == 0
    assert [row["load"] for row in rows("cells.csv")] == ["10", "9", "9", "7"]


def test_misplaced_places_get_advice(cli, villages):
    save("areas.gpkg", box(0, -100, 200, 0), people=[5])
    for arguments, message in [
        (("row.tif", "--sites", villages), "give the places to --terminals"),
        ((villages, "--source-column", "name"), "--direct 5"),
        (("row.tif", "--weights", villages), "--weight-column"),
        (("row.tif", "--weights", "areas.gpkg", "--weight-column", "people"), "only points"),
        (("row.tif", "--required", villages), "prices for each metre"),
    ]:
        assert message in cli("solve", *arguments, "--budget", 1)[2]


def test_the_table_of_served_sites_has_no_junctions(cli, town):
    out = cli(*town, "--roots", "plants.csv", "--vertices", "served.csv")[1]
    assert sorted(row["vertex"] for row in rows("served.csv")) == sorted("PabQc")
    assert "opens the roots" in out
