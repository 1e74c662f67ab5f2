"""From files of streets and buildings to a file with the plan."""

import gzip
import json
import random
import sqlite3

import geopandas
import kmst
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
