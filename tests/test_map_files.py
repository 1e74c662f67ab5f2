"""From files of streets and buildings to a file with the plan."""

import gzip
import json
import pickle
import random
import sqlite3

import geopandas
import kmst
import numpy as np
import pytest
from frames import frame
from shapely import Point, box, transform

CORNER = (500_000, 6_000_000)
# Near its central meridian, a metre of UTM is this much on the ground.
METRE = 1 / 0.9996


def placed(made):
    moved = transform(made.geometry.to_numpy(), lambda points: points + CORNER)
    return made.set_geometry(moved, crs=25832)


STREETS = placed(
    frame([(0, 0), (100, 0)], [(50, 0), (50, 30), (90, 30)], crs=25832, euros=[100, 700])
)
HOMES = placed(
    frame(
        Point(0, -5),
        box(18, 8, 22, 12),
        Point(100, 5),
        Point(90, 35),
        crs=25832,
        name=["plant", "Bäckerei", "inn", "mill"],
        heat=[0, 50, 20, 500],
    )
)


@pytest.fixture
def save(tmp_path):
    def save(made, name, **options):
        made.to_file(tmp_path / name, **options)
        return tmp_path / name

    return save


@pytest.fixture
def town(save):
    return save(STREETS, "streets.geojson"), "--sites", save(HOMES.to_crs(4326), "homes.geojson")


@pytest.mark.parametrize("kind", ["geojson", "gpkg", "shp"])
@pytest.mark.parametrize("output", ["plan.geojson", "plan.gpkg"])
def test_all_sites_are_joined_in_a_plan_with_the_real_geometry(cli, save, tmp_path, kind, output):
    streets = save(STREETS.to_crs(3857), f"streets.{kind}")
    homes = save(HOMES.set_geometry(HOMES.buffer(1)).to_crs(4326), f"homes.{kind}")
    code, out, err = cli("solve", streets, "--sites", homes, "-o", tmp_path / output)
    assert (code, err) == (0, "") and "sites        4 of 4" in out
    plan = geopandas.read_file(tmp_path / output)
    assert plan.crs.to_epsg() == 3857 and list(plan.columns)[:3] == ["source", "target", "cost"]
    assert plan.cost.sum() == pytest.approx(195 * METRE)
    assert plan.to_crs(25832).length.sum() == pytest.approx(195)
    assert kmst.read(streets, sites=homes, label="name").graph.labels[1] == "Bäckerei"


def test_a_reference_system_without_a_code_becomes_degrees_in_geojson(cli, save, tmp_path):
    streets = save(STREETS.to_crs("+proj=aeqd +lat_0=54 +lon_0=9"), "streets.gpkg")
    assert cli("solve", streets, "-k", 4, "-o", tmp_path / "plan.geojson")[0] == 0
    plan = geopandas.read_file(tmp_path / "plan.geojson")
    assert plan.to_crs(25832).length.sum() == pytest.approx(170)


@pytest.mark.parametrize(
    ("flags", "sites", "metres"),
    [
        (["-k", 2], [0, 1], 35),
        (["--quota", 2], [0, 1], 35),
        (["--budget", 130], [0, 1, 2], 120),
        (["--budget", 131, "--root", 0, "--weight-column", "heat"], [0, 3], 130),
        (["--prize-column", "heat", "--root", 0], [0, 1, 3], 140),
        (["--prize-column", "heat", "--root", 0, "-k", 4], [0, 1, 2, 3], 195),
        (["--prize-column", "heat", "--label-column", "name", "--root", "inn"], [1, 2, 3], 170),
        (["--roots", "0\n2\n", "--leaves", "1\n3\n"], [0, 1, 2, 3], 140),
        (["--terminals", "2\n3\n"], [2, 3], 130),
        (["--prizes", "site,prize\n0,99\n1,99\n"], [0, 1], 35),
    ],
    ids=str,
)
def test_every_kind_of_problem_counts_sites(cli, town, write, flags, sites, metres):
    flags = [write(f, f"table{i}") if "\n" in str(f) else f for i, f in enumerate(flags)]
    answer = json.loads(cli("solve", *town, *flags, "--json")[1])
    assert [v for v in answer["vertex_ids"] if v < 4] == sites
    assert answer["cost"] == pytest.approx(metres * METRE)


def test_costs_curves_and_certificates(cli, town, tmp_path):
    proof, flags = tmp_path / "proof.json", ["--cost-column", "euros"]
    answer = json.loads(cli("solve", *town, *flags, "--certificate", proof, "--json")[1])
    assert answer["cost"] == pytest.approx(870)
    assert cli("verify", town[0], proof, *town[1:], *flags)[0] == 0
    assert "4 points" in cli("curve", *town)[1]


def test_the_layers_of_a_geopackage(cli, save):
    for name, made in (("homes", HOMES[:2]), ("streets", STREETS), ("plots", HOMES)):
        path = save(
            made.set_geometry(made.centroid) if name != "streets" else made, "t.gpkg", layer=name
        )
    assert kmst.read(path).graph.costs.sum() == pytest.approx(170 * METRE)
    assert "--sites-layer" in (err := cli("solve", path, "--sites", path)[2]) and "'plots'" in err
    assert "2 of 2" in cli("solve", path, "--sites-layer", "homes")[1]
    save(STREETS[:1], "t.gpkg", layer="rails")
    assert "several layers could be the lines" in cli("solve", path, "-k", 2)[2]
    assert "no layer 'x'" in cli("solve", path, "-k", 2, "--layer", "x")[2]
    assert kmst.read(path, layer="rails").graph.num_edges == 1


def test_changes_that_an_open_geopackage_has_not_merged_yet_count(save):
    path = save(STREETS, "streets.gpkg", spatial_index=False)
    editor = sqlite3.connect(path, isolation_level=None)
    editor.executescript("PRAGMA journal_mode=WAL; UPDATE streets SET euros = 1")
    assert kmst.read(path, cost="euros").graph.costs.sum() == pytest.approx(2)
    editor.close()


def test_geojson_gets_the_tolerance_of_text(town, write):
    text = json.dumps(json.loads(town[2].read_text(encoding="utf-8")), ensure_ascii=False)
    for content in (text.encode("utf-16"), text.encode("cp1252"), gzip.compress(text.encode())):
        graph = kmst.read(town[0], sites=write(content, "a!b.zip"), label="name").graph
        assert graph.labels[1] == "Bäckerei"


LINE = {"type": "LineString", "coordinates": [[9, 54], [9.1, 54]]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LINE | {"crs": {"type": "link", "properties": {"href": "other.prj"}}}, "follows no link"),
        (LINE | {"crs": {"type": "name", "properties": {"name": "EPSG:1"}}}, "a known reference"),
        (LINE | {"coordinates": [CORNER, [9, 54]]}, "outside the reference system 'WGS 84'"),
        (LINE | {"coordinates": [[9, 54]]}, "feature 0 is malformed"),
        ({"type": "FeatureCollection", "features": []}, "no lines"),
        ({"type": "FeatureCollection", "features": [LINE]}, "feature 0 lacks .*'geometry'"),
        ({"type": "Topology", "objects": {"a": LINE}}, "not GeoJSON"),
        (json.dumps(LINE)[:-3], "not JSON"),
        ("<OGRVRTDataSource><SrcDataSource>other.shp", "a map in XML.*does not read"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_bad_geojson_is_named_with_its_cause(write, content, message):
    with pytest.raises(kmst.InputError, match=f"map.geojson: .*{message}"):
        kmst.read(
            write(content if isinstance(content, str) else json.dumps(content), "map.geojson")
        )


@pytest.mark.parametrize(
    ("suffix", "keep", "message"),
    [
        (".prj", None, "reference system .* is missing"),
        (".shx", None, "no .shx file"),
        (".shp", -8, ".shp file is cut short"),
        (".dbf", -8, ".dbf file is cut short"),
    ],
)
def test_a_shapefile_must_be_whole(save, suffix, keep, message):
    part = (path := save(STREETS, "streets.shp")).with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:keep]) if keep else part.unlink()
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(path)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_mistakes_on_the_command_line(cli, town, save, write, tmp_path):
    streets, _, homes = town
    table, nowhere = write("a,b,1\n"), save(STREETS.set_crs(None, allow_override=True), "n.gpkg")
    for flags, message in [
        ([homes, "--sites", streets], "swapped"),
        ([nowhere, "-k", 2], "no reference system"),
        ([table, "--sites", homes], "sites is for maps"),
        ([streets, "--sites", table], "must be a GeoJSON"),
        ([*town, "--roots", homes], "this is a map"),
        ([*town, "--prize-column", "hot"], "'name', 'heat'"),
        ([*town, "--label-column", "nom"], "'name', 'heat'"),
        ([*town, "--root", "plant"], "--label-column"),
        ([*town, "--weight-column", "heat", "-k", 2], "a quota or a budget"),
        ([*town, "--layer", "a"], "is for a GeoPackage"),
        ([*town, "-o", homes], "overwrite an input"),
        ([table, "-k", 2, "-o", tmp_path / "plan.gpkg"], "no positions"),
    ]:
        code, _, err = cli("solve", *flags)
        assert code == 2 and message in err


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["geojson", "gpkg", "shp"])
def test_no_damage_to_a_map_gets_past_the_errors_of_kmst(save, kind):
    rng, refused, path = random.Random(kind), 0, save(STREETS, f"streets.{kind}")
    whole = path.read_bytes()
    places = [at for at, byte in enumerate(whole) if byte]
    for _ in range(150):
        data = bytearray(whole)
        for at in rng.sample(places, 2):
            data[at] = rng.choice(b'\0\xff\x7f9[]",')
        path.write_bytes(data)
        try:
            assert kmst.read(path, cost="euros").graph.num_edges
        except kmst.InputError:
            refused += 1
    assert refused > 5


def collection(*features, **members):
    """GeoJSON from pairs of a geometry and its properties."""
    listed = [{"type": "Feature", "geometry": g, "properties": p} for g, p in features]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


def point(x, y=54.0001):
    return {"type": "Point", "coordinates": [x, y]}


def test_an_export_of_openstreetmap_mixes_kinds_of_geometry(cli, write):
    square = {"type": "Polygon", "coordinates": [[[9, 54], [9, 53.9], [8.9, 54], [9, 54]]]}
    both = {"type": "GeometryCollection", "geometries": [point(9), LINE]}
    streets = write(collection((point(9), {}), (both, {"euros": 5}), (square, {})), "streets")
    homes = write(collection((LINE, {}), (point(9), {"n": "a"}), (point(9.1), {"n": "b"})), "homes")
    flags = ["solve", streets, "--sites", homes, "--cost-column", "euros", "--json"]
    code, out, err = cli(*flags)
    assert (
        "streets: what is not a line is left out of the lines (1 Point, 1 Polygon): rows 0, 2"
        in err
    )
    assert "only the lines are used of row 1" in err
    assert "homes: what is not a point or a polygon is left out of the sites (1 LineString)" in err
    assert code == 0 and json.loads(out)["vertices"][:2] == [1, 2]
    assert json.loads(out)["cost"] == pytest.approx(5, rel=0.01)
    assert json.loads(cli(*flags, "--label-column", "n")[1])["vertices"][:2] == ["a", "b"]


@pytest.mark.parametrize(
    "heights", [[[3], [4]], [[3, 0], [4, 10]], [[], [4]], [[3, 0], []], [[None], [1]]]
)
@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:25832+7837",
        "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837",
        "http://example.org/def/crs-compound?1=http://example.org/def/crs/EPSG/0/25832&2=x",
    ],
)
def test_heights_and_measures_play_no_part(write, heights, crs):
    line = LINE | {"coordinates": [[*CORNER, *heights[0]], [500_100, 6_000_000, *heights[1]]]}
    text = collection((line, {}), crs={"type": "name", "properties": {"name": crs}})
    assert kmst.read(write(text)).graph.costs.sum() == pytest.approx(100 * METRE)


@pytest.mark.parametrize("number", ["1e309", "1e-324", '"1e309"'])
def test_a_number_past_the_floats_gets_the_error_of_a_table(cli, write, number):
    streets = write(collection((LINE, {"c": 1}), (LINE, {"c": "X"})).replace('"X"', number))
    homes = write(collection((point(9), {"p": "X"})).replace('"X"', number), "homes")
    assert cli("solve", streets, "--sites", homes)[0] == 0
    for flags in (["--cost-column", "c"], ["--prize-column", "p"]):
        code, _, err = cli("solve", streets, "--sites", homes, *flags)
        assert code == 2 and "past the limits of a float's exponent" in err


@pytest.mark.parametrize(
    ("name", "written", "given"),
    [("Bäckerei", "utf-8", None), ("Café ‰", "cp1252", None), ("Пекарня", "cp1251", "cp1251")],
)
def test_the_text_of_a_shapefile_without_a_code_page(save, name, written, given):
    homes = save(HOMES[:1].assign(name=name), "homes.shp", encoding=written)
    homes.with_suffix(".cpg").unlink()
    streets = save(STREETS, "streets.gpkg")
    assert kmst.read(streets, sites=homes, label="name", encoding=given).graph.labels[0] == name
    if given:
        with pytest.warns(UserWarning, match="--encoding"):
            kmst.read(streets, sites=homes)


def test_a_half_written_geopackage_is_refused(save):
    path = save(STREETS, "streets.gpkg", spatial_index=False)
    editor = sqlite3.connect(path, isolation_level=None)
    editor.executescript(
        "PRAGMA cache_size=1; BEGIN; UPDATE streets SET euros = 1;"
        "CREATE TABLE filler AS SELECT zeroblob(1000000)"
    )
    with pytest.raises(kmst.InputError, match="half written"):
        kmst.read(path)
    editor.close()


def test_rare_properties_take_no_full_columns_and_stay_usable(write):
    tags = [{"heat": 2, "name": f"h{i}", f"tag{i}": i} for i in range(100)]
    homes = write(
        collection((LINE, {}), *((point(9 + i / 1000), own) for i, own in enumerate(tags))), "h"
    )
    streets = write(collection(*((LINE, own) for own in tags)))
    with pytest.warns(UserWarning, match="left out"):
        graph = kmst.read(streets, sites=homes, label="name").graph
    for twin in (graph, pickle.loads(pickle.dumps(graph))):
        columns = twin._map.columns
        assert len(columns) == 102 and sum(type(c) is np.ndarray for c in columns.values()) == 16
        assert columns["tag99"].filled(100).tolist() == [None] * 99 + [99]
        assert kmst.quota_tree(twin, "heat", 4).weight == 4
        with pytest.raises(kmst.InputError, match="'tag99' of vertex 'h0' is None"):
            kmst.quota_tree(twin, "tag99", 4)
    with pytest.raises(kmst.InputError, match="'tag99' of line 0 is None"):
        kmst.read(streets, cost="tag99")


def test_files_of_sites_add_up(save):
    streets, homes = save(STREETS, "streets.gpkg"), save(HOMES[2:].to_crs(4326), "homes.geojson")
    others = save(HOMES[:2].drop(columns="heat").set_geometry(HOMES[:2].centroid), "others.shp")
    instance = kmst.read(streets, sites=[homes, others])
    assert instance.graph.labels[:4] == (0, 1, 2, 3)
    assert instance.solve().cost == pytest.approx(195 * METRE)
    named = kmst.read(streets, sites=(others, homes), label="name")
    with pytest.warns(UserWarning, match="no column 'heat', so it is 0 for 'plant', 'Bäckerei'"):
        assert named.solve(budget=131, root="plant", weights="heat").weight == 500
    assert kmst.read(streets, sites=[homes, homes]).graph.labels[1:3] == (1, "junction 0")
    with pytest.raises(kmst.InputError, match=r"all.gpkg: .*same names: 'inn', 'mill'"):
        kmst.read(streets, sites=[homes, save(HOMES, "all.gpkg")], label="name")
