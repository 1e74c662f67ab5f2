"""No file that the command writes destroys another, or is misread by the next program."""

import csv
import json
import sqlite3

import geopandas
import pytest
import samples
from frames import frame
from shapely import Point

STREET = [(9, 54), (9.01, 54)]


@pytest.fixture
def streets(tmp_path):
    frame(STREET, crs=4326, name=["High"]).to_file(tmp_path / "streets.shp")
    return tmp_path / "streets.shp"


@pytest.mark.parametrize("mode", ["PRAGMA journal_mode=WAL;", "BEGIN;"])
def test_a_geopackage_that_is_open_elsewhere_is_not_replaced(cli, streets, tmp_path, mode):
    plan, link = tmp_path / "plan.gpkg", tmp_path / "link.gpkg"
    assert cli("solve", streets, "-k", 2, "-o", plan)[0] == 0
    link.symlink_to(plan)
    editor = sqlite3.connect(plan, isolation_level=None)
    editor.executescript(f"{mode} CREATE TABLE notes (text)")
    for name in (plan, link):
        code, _, err = cli("solve", streets, "-k", 1, "-o", name)
        assert code == 2 and "open in another program" in err
    editor.close()
    assert len(geopandas.read_file(plan, layer="plan")) == 1
    assert cli("solve", streets, "-k", 1, "-o", plan)[0] == 0


@pytest.mark.parametrize("suffix", [".dbf", ".shx", ".prj", ".cpg", ".qix"])
def test_no_part_of_a_shapefile_is_overwritten(cli, streets, write, suffix):
    before = {path: path.read_bytes() for path in streets.parent.iterdir()}
    for inputs in ([streets], [write(samples.CSV), "--sites", streets]):
        code, _, err = cli("solve", *inputs, "-k", 2, "--certificate", streets.with_suffix(suffix))
        assert code == 2 and "a part of the input" in err
    assert all(path.read_bytes() == content for path, content in before.items())
    assert cli("solve", streets, "-k", 2, "--certificate", streets.with_suffix(".json"))[0] == 0


def test_no_file_of_a_repeated_flag_is_overwritten(cli, write):
    first, second = write("1\n", "a.csv"), write("2\n", "b.csv")
    flags = ["--terminals", first, "--terminals", second, "-o", first]
    assert "overwrite an input" in cli("solve", write(samples.CSV), *flags)[2]


@pytest.mark.parametrize("crs", [frame().crs, "IAU_2015:49900"], ids=["survey", "Mars"])
def test_geojson_holds_only_places_on_earth(cli, tmp_path, crs):
    frame(STREET, crs=crs).to_file(source := tmp_path / "local.gpkg")
    code, _, err = cli("solve", source, "-k", 2, "-o", tmp_path / "plan.geojson")
    assert code == 2 and "write a .gpkg" in err and not (tmp_path / "plan.geojson").exists()
    assert cli("solve", source, "-k", 2, "-o", tmp_path / "plan.gpkg")[0] == 0


def test_positions_that_are_no_degrees_get_a_warning_in_geojson(cli, write, tmp_path):
    points = write(samples.tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 500 0\n3 0 9"))
    code, _, err = cli("solve", points, "-k", 2, "-o", tmp_path / "plan.geojson")
    assert code == 0 and "no degrees" in err


def test_labels_stay_text_in_geojson(cli, streets, tmp_path):
    names = ["[12]", '{"a": 1}', "2026-01-05", "true", "007"]
    homes = frame(*(Point(9 + i / 1000, 54.001) for i in range(5)), crs=4326, name=names)
    homes.to_file(sites := tmp_path / "homes.gpkg")
    plan = tmp_path / "plan.geojson"
    assert cli("solve", streets, "--sites", sites, "--label-column", "name", "-o", plan)[0] == 0
    rows = [feature["properties"] for feature in json.loads(plan.read_text())["features"]]
    assert set(names) <= {str(row[end]) for row in rows for end in ("source", "target")}
    assert all(type(row[end]) is str for row in rows for end in ("source", "target"))


@pytest.mark.parametrize("label", ["a;=2+2;", "a\t@x", 'a;"=1', "a; +1", "a,=1", ";=1;=2", '"=1'])
def test_no_separator_makes_a_formula_of_a_label(cli, write, tmp_path, label):
    quoted = label.replace('"', '""')
    table, plan = write(f'from,to,cost\nMill,"{quoted}",1\n'), tmp_path / "plan.csv"
    assert cli("solve", table, "-k", 2, "-o", plan)[0] == 0
    lines = plan.read_text().splitlines()
    for mark in ",;\t":
        cells = [cell for row in csv.reader(lines, delimiter=mark) for cell in row]
        assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in cells)
    assert list(csv.reader(lines))[1][1].replace("'", "") == label
