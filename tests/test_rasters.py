"""Cost surfaces, rasters of parcels, and values on their cells."""

import itertools
import math
import pickle
import random

import kmst
import numpy as np
import pyproj
import pytest
import rasterio
from frames import frame
from rasterio import Affine
from rasters import NORTH_UP, UTM, save_raster
from shapely import Point, box

COSTS = np.array([[1.0, 9, 1], [1, 3, 1]])


@pytest.fixture
def tif(tmp_path):
    return lambda values, name="costs.tif", **options: save_raster(
        tmp_path / name, values, **options
    )


def edges_of(graph):
    labels = graph.labels
    ends = [frozenset((labels[u], labels[v])) for u, v in graph.endpoints.tolist()]
    assert len(set(ends)) == len(ends)
    return dict(zip(ends, graph.costs.tolist(), strict=True))


@pytest.mark.parametrize("seed", range(30))
def test_an_array_has_the_edges_that_the_definition_gives(seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 4, rng.integers(1, 6, 2)).astype(float)
    values[rng.random(values.shape) < 0.25] = np.nan
    values[0, 0] = 1
    cells = [cell for cell in np.ndindex(values.shape) if not np.isnan(values[cell])]
    pairs = [(a, b) for a, b in itertools.combinations(cells, 2) if math.dist(a, b) < 2]
    given = np.ma.masked_invalid(values) if seed % 2 else values
    graph = kmst.Graph.from_raster(given)
    assert graph.labels == cells and edges_of(graph) == pytest.approx(
        {frozenset((a, b)): math.dist(a, b) * (values[a] + values[b]) / 2 for a, b in pairs}
    )
    sides = {frozenset(pair): 0 for pair in pairs if math.dist(*pair) == 1}
    assert edges_of(kmst.Graph.from_parcels(given)) == sides


@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        (UTM, NORTH_UP),
        (UTM, NORTH_UP @ Affine.rotation(30) @ Affine.scale(1, -0.01)),
        ("EPSG:4326", Affine(0.5, 0, 179.4, 0, -0.25, 70)),
        ("EPSG:3857", Affine(1000, 0, 1e6, 0, -1000, 9e6)),
        ("EPSG:2263", Affine(30, 0, 1e6, 0, -30, 2e5)),
    ],
)
def test_distances_are_metres_on_the_ground(tif, crs, transform):
    graph = kmst.Graph.from_raster(tif(np.ones((3, 3)), crs=crs, transform=transform))
    system = pyproj.CRS(crs)
    degrees = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True).transform
    for ends, cost in edges_of(graph).items():
        a, b = (degrees(*rasterio.transform.xy(transform, *cell)) for cell in ends)
        assert cost == pytest.approx(system.get_geod().inv(*a, *b)[2], rel=1e-6)


def test_labels_act_as_a_sequence_and_survive_a_pickle(tif):
    graph = kmst.Graph.from_raster(tif([[1, -1, 1], [1, 1, 1]], nodata=-1, dtype="int16"))
    labels = graph.labels
    assert (labels[1], labels[-1], labels[:2], labels.index((1, 0))) == (
        (0, 2),
        (1, 2),
        [(0, 0), (0, 2)],
        2,
    )
    assert not any(label in labels for label in [(0, 1), (2, 0), (-1, 0), (0.0, 0), 0, "ab"])
    result = kmst.steiner_tree(graph, np.array([[0, 0], [0, 2]]), certificate=True)
    assert b"kmst._" not in pickle.dumps(result) + pickle.dumps(labels)
    for twin in (
        pickle.loads(pickle.dumps(result)),
        kmst.Result.from_dict(result.to_dict(), graph),
    ):
        assert twin.vertices == [(0, 0), (0, 2), (1, 1)] and kmst.verify(twin)
        assert twin.to_raster().tolist() == [[True, False, True], [False, True, False]]
        cells = twin.to_geopandas("vertices")
        assert cells.crs == UTM and cells.geometry[0].equals(box(5e5, 5_999_900, 500_100, 6e6))
    with pytest.raises(kmst.InputError, match=r"\(0, 1\), which is not a vertex.*2 × 3"):
        kmst.k_mst(graph, 1, root=(0, 1))
    with pytest.raises(kmst.InputError, match="not built from a raster"):
        kmst.k_mst(kmst.Graph([(0, 1)]), 1).to_raster()


def test_values_come_from_arrays_files_and_mappings(tif):
    graph, birds = kmst.Graph.from_parcels(tif(COSTS)), np.array([[3, 9, 0], [0, 0, 5]])
    for weights in (
        birds,
        birds.tolist(),
        birds.ravel(),
        tif(birds, "b.tif"),
        dict(np.ndenumerate(birds)),
    ):
        result = kmst.budget_tree(graph, 6, weights=weights, vertex_costs=COSTS)
        assert result.weight == 8 and type(result.weight) is int
    assert kmst.max_weight_subgraph(graph, birds - COSTS * 2).vertices == [(1, 2)]


def test_a_scale_and_an_offset_are_applied(tif):
    with rasterio.open(path := tif([[2, 4]], dtype="uint8"), "r+") as file:
        file.scales, file.offsets = [0.5], [10]
    assert kmst.read(path, parcels=True).vertex_costs.tolist() == [[11, 12]]


def test_missing_values_are_zero_or_forbid_and_are_reported(tif):
    graph = kmst.Graph.from_parcels(tif([[1, 1, 1, np.nan]]))
    holes = tif([[2, -9, 5, 7]], "holes.tif", nodata=-9, dtype="int16")
    with pytest.warns(UserWarning) as caught:
        assert kmst.budget_tree(graph, 0, weights=holes).weight == 7
    assert "1 cell is given 0, the first at (0, 1)" in str(caught[0].message)
    assert "1 cell is not counted" in str(caught[1].message)
    with pytest.warns(UserWarning, match="1 cell is forbidden"):
        assert kmst.budget_tree(graph, 99, vertex_costs=holes).weight == 1
    assert kmst.budget_tree(graph, 0, weights=tif([[1.0, 0, 1, 0]], "z.tif", nodata=0)).weight == 2
    with pytest.warns(UserWarning, match="takes 0 for missing data"):
        kmst.Graph.from_raster(tif([[1.0, 0]], nodata=0))


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (COSTS.T, {}, "3 × 2 cells, and not 2 × 3"),
        (COSTS, {"crs": "EPSG:25833"}, "reference system is .*33N"),
        (COSTS, {"transform": NORTH_UP @ Affine.translation(0.5, 0)}, "0.5 cells"),
        (
            COSTS,
            {"transform": NORTH_UP @ Affine.translation(0, 2) @ Affine.scale(1, -1)},
            "2 cells",
        ),
    ],
)
def test_another_grid_is_refused(tif, values, options, message):
    graph, other = kmst.Graph.from_raster(tif(COSTS)), tif(values, "other.tif", **options)
    for call in (lambda: kmst.pcst(graph, other), lambda: graph.cells(other)):
        with pytest.raises(kmst.InputError, match=f"another grid.*{message}"):
            call()


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([[1, -9999]], {}, r"cell \(0, 1\) is -9999.*nodata"),
        ([[np.nan]], {}, "no cell with data"),
        ([COSTS, COSTS], {}, "2 bands"),
        ([[1j]], {}, "real numbers"),
        ([[1e308, 1e308]], {}, "largest float"),
        (COSTS, {"crs": None}, "no reference system"),
        (COSTS, {"crs": None, "transform": None}, "no reference system"),
        (COSTS, {"crs": "EPSG:4326"}, "outside the reference system"),
    ],
)
def test_a_bad_raster_is_named(tif, values, options, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.Graph.from_raster(tif(values, **options))


@pytest.mark.parametrize("given", [[1, 2], [[1], [1, 2]], [["a"]], None, np.ones((2, 2, 2))])
def test_what_is_no_raster_is_refused(given):
    with pytest.raises(kmst.InputError, match="costs must"):
        kmst.Graph.from_raster(given)


def test_a_huge_raster_in_a_small_file_is_refused(tmp_path):
    profile = {
        "dtype": "uint8",
        "crs": UTM,
        "transform": NORTH_UP,
        "tiled": True,
        "sparse_ok": True,
    }
    rasterio.open(path := tmp_path / "huge.tif", "w", "GTiff", 20_000, 20_000, 1, **profile).close()
    with pytest.raises(kmst.InputError, match="20000 × 20000 cells; the limit"):
        kmst.read(path)


def test_no_other_place_is_read(tif, write):
    path = tif(COSTS)
    source = f"<SimpleSource><SourceFilename>{path}</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand dataType="Byte" band="1">{source}</VRTRasterBand>'
    pointer = write(f'<VRTDataset rasterXSize="3" rasterYSize="2">{band}</VRTDataset>', "v.tif")
    with pytest.raises(kmst.InputError, match="a GeoTIFF is wanted"):
        kmst.Graph.from_raster(pointer)
    with pytest.raises(kmst.InputError, match="cannot be read"):
        kmst.Graph.from_raster(f"GTIFF_DIR:1:{path}")
    nodata = '<PAMRasterBand band="1"><NoDataValue>9</NoDataValue></PAMRasterBand>'
    write(f"<PAMDataset>{nodata}</PAMDataset>", "costs.tif.aux.xml")
    with pytest.warns(UserWarning, match=r"costs\.tif\.aux\.xml is not read"):
        assert kmst.Graph.from_raster(path).num_vertices == 6


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("compress", [None, "deflate"])
def test_no_damage_gets_past_the_errors_of_kmst(tif, compress):
    rng, refused, path = random.Random(0), 0, tif(COSTS, nodata=3, compress=compress)
    whole = path.read_bytes()
    for trial in range(300):
        data = bytearray(whole[: rng.randrange(4, len(whole))] if trial % 5 == 0 else whole)
        data[rng.randrange(len(data))] = rng.choice(b"\0\1\x7f\xff")
        path.write_bytes(data)
        try:
            assert kmst.Graph.from_raster(path).num_vertices
        except kmst.InputError as error:
            refused += 1
            assert "vsimem" not in str(error)
    assert refused > 50


def test_the_cells_that_masks_and_geometries_mark(tif):
    values = np.ones((4, 4))
    values[3, 3] = np.nan
    graph = kmst.Graph.from_raster(tif(values))

    def at(column, row):
        return 500_000 + 100 * column, 6_000_000 - 100 * row

    for shape, cells in [
        (Point(at(2.5, 1.1)), [(1, 2)]),
        (box(*at(0.2, 1.7), *at(2.2, 0.7)), [(1, 0), (1, 1)]),
        (box(*at(1.1, 2.2), *at(1.2, 2.1)), [(2, 1)]),
        (box(*at(2, 9), *at(9, 3)), [(3, 2)]),
        ([at(0.9, 0.1), at(2.1, 0.1)], [(0, 0), (0, 1), (0, 2)]),
    ]:
        shapes = frame(shape, crs=UTM)
        assert graph.cells(shapes) == graph.cells(shapes.to_crs(4326).geometry) == cells
    for nowhere in (Point(at(3.5, 3.5)), Point(at(-1, 0)), box(*at(7, 9), *at(9, 7)), None):
        with pytest.raises(kmst.InputError, match=r"no cell with data .* row 1"):
            graph.cells(frame(Point(at(0.5, 0.5)), nowhere, crs=UTM))
    with pytest.warns(UserWarning, match=r"without data.*\(3, 3\)"):
        assert graph.cells(np.eye(4, dtype=bool)) == [(0, 0), (1, 1), (2, 2)]
    assert graph.cells(tif(np.eye(4)[::-1], "lit.tif", nodata=0))[0] == (0, 3)
    for mask in (np.eye(4, dtype=bool), frame(Point(0, 0))):
        with pytest.raises(kmst.InputError, match=r"graph\.cells"):
            kmst.steiner_tree(graph, mask)
    with pytest.raises(kmst.InputError, match="only a mask"):
        kmst.Graph.from_raster(values).cells(frame(Point(0, 0)))
