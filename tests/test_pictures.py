"""What can be checked of a picture without eyes."""

import itertools
import pickle
import random

import kmst
import numpy as np
import pytest
from frames import frame
from kmst._result.picture.tree_layout import tree_layout
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from shapely import MultiLineString, Point, box


def drawn(result, **options):
    figure = Figure(figsize=(9, 7), **options)
    axes = result.plot(figure.add_subplot())
    FigureCanvasAgg(figure).draw()
    return axes


def segments(axes, label):
    (line,) = (line for line in axes.lines if line.get_label() == label)
    return line.get_xydata().reshape(-1, 3, 2)[:, :2]


def random_forest(rng, n, reach, share):
    edges = [(rng.randrange(max(0, v - reach), v), v) for v in range(1, n) if rng.random() < share]
    return np.array(edges, dtype=np.int64).reshape(-1, 2)


@pytest.mark.parametrize("n", [1, 2, 3, 9, 40, 400])
@pytest.mark.parametrize(("reach", "share"), [(1, 1), (3, 1), (999, 1), (4, 0.8), (1, 0)])
def test_no_two_edges_of_a_layout_meet(n, reach, share):
    ends = random_forest(random.Random(n), n, reach, share)
    points = tree_layout(n, ends)
    assert len(np.unique(points.round(9), axis=0)) == n
    assert not len(ends) or MultiLineString(list(points[ends])).is_simple


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_an_answer_in_a_large_graph_is_drawn_alone_with_all_its_labels(layout):
    rng = np.random.default_rng(0)
    ends = np.column_stack([rng.integers(0, 3000, 9000), 3000 * rng.random(9000) ** 4]).astype(int)
    graph = kmst.Graph(ends, rng.random(9000), labels=[f"GENE{v}" for v in range(3000)])
    result = kmst.pcst(graph, 3 * rng.random(3000), max_vertices=25, method="fast")
    axes = drawn(result, layout=layout)
    assert MultiLineString(list(segments(axes, "tree"))).is_simple
    assert set(result.vertices) <= {text.get_text() for text in axes.texts}
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) <= 30 and not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_a_map_shows_the_real_geometry_in_proportion_and_near_the_answer():
    bend = [(9, 60), (9.001, 60), (9.001, 60.001)]
    lines = frame(bend, [(9.001, 60.001), (9.5, 60.2)], crs=4326)
    sites = frame(Point(8.9999, 60), box(9.0005, 60.0011, 9.0007, 60.0012), crs=4326)
    axes = drawn(kmst.steiner_tree(kmst.Graph.from_geopandas(lines, sites=sites), [0, 1]))
    assert set(bend) <= set(map(tuple, segments(axes, "tree").reshape(-1, 2)))
    assert axes.get_aspect() == pytest.approx(2, rel=0.01)
    assert 8.99 < axes.get_xlim()[0] < 8.9999 and 9.001 < axes.get_xlim()[1] < 9.01
    assert "2 of 2 sites" in axes.get_title()


def test_a_small_answer_among_many_points_is_zoomed_to():
    points = np.random.default_rng(0).random((5000, 2))
    result = kmst.k_mst(kmst.Graph.from_points(points, neighbors=4), 5, method="fast")
    axes = drawn(result)
    (left, right), held = axes.get_xlim(), points[result.vertex_ids, 0]
    assert left < held.min() and held.max() < right < left + 0.25


@pytest.mark.parametrize("positions", [None, np.arange(60).reshape(30, 2) ** 2 % 17])
def test_every_shape_of_answer_is_drawn(positions):
    graph = kmst.Graph([(v, (v + 1) % 30) for v in range(30)], positions=positions)
    for result, label, count in (
        (kmst.k_tsp(graph, 30), "tour", 30),
        (kmst.steiner_forest(graph, [(0, 2), (9, 12)]), "forest", 5),
        (kmst.pcst(graph, {}, roots={0: 5}), "forest", 0),
        (kmst.k_mst(graph, 1), "tree", 0),
    ):
        assert len(segments(drawn(result), label)) == count


def test_terminals_are_marked_on_a_map_without_sites():
    graph = kmst.Graph.from_geopandas(frame([(0, 0), (9, 0)], [(9, 0), (9, 9)]))
    legend = drawn(kmst.steiner_tree(graph, [0, 2])).get_legend()
    assert "terminal" in [text.get_text() for text in legend.texts]


def lattice(side):
    index = np.arange(side * side).reshape(side, side)
    pairs = ((index[:, :-1], index[:, 1:]), (index[:-1], index[1:]))
    ends = np.concatenate([np.column_stack([u.ravel(), v.ravel()]) for u, v in pairs])
    return kmst.Graph(ends, positions=np.column_stack(np.divmod(index.ravel(), side)))


def test_very_many_edges_cover_the_picture_evenly():
    axes = drawn(kmst.steiner_tree(lattice(200), [0, 39_999], method="fast"))
    (image,) = axes.images
    opacity = image.get_array()[..., 3]
    blocks = [b.mean() for band in np.array_split(opacity, 8) for b in np.array_split(band, 8, 1)]
    assert min(blocks) > 0.8 * max(blocks) > 0
    assert image.get_extent() == pytest.approx([0, 199, 0, 199], abs=1)


def test_a_dense_graph_keeps_edges_at_every_vertex():
    points = np.random.default_rng(0).random((200, 2)) ** 3
    axes = drawn(kmst.k_mst(kmst.Graph.from_points(points), 200, method="fast"))
    faded = axes.lines[0].get_xydata().reshape(-1, 3, 2)[:, :2].reshape(-1, 2)
    assert len(np.unique(faded, axis=0)) == 200 and len(faded) <= 2 * 3 * 200


@pytest.mark.parametrize("step", [1, 2])
def test_roots_everywhere_do_not_bury_the_answer(step):
    result = kmst.k_mst(
        lattice(30), 800, roots=dict.fromkeys(range(0, 900, step), 5), method="fast"
    )
    axes = drawn(result)
    (answer,) = (line for line in axes.lines if line.get_label() == "forest")
    stars = [marks for marks in axes.collections if marks.get_label().startswith("root")]
    above = [marks for marks in stars if marks.get_zorder() > answer.get_zorder()]
    assert len(stars) == step and [len(m.get_offsets()) for m in above] == [len(result.roots)]


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().texts]


def test_a_plan_shows_its_loads_and_existing_lines_in_the_callers_words():
    lines, mains = frame([(100, 0), (200, 0)], **{"US$ or A$": [900]}), frame([(-50, 0), (100, 0)])
    sites = frame(Point(0, 1), Point(110, 5), Point(200, 5), **{"heat (MWh)": [0, 90, 10]})
    graph = kmst.Graph.from_geopandas(
        lines, sites=sites, existing=mains, cost="US$ or A$", link_cost=1
    )
    result = kmst.budget_tree(graph, 2000, weights="heat (MWh)", root=0)
    axes = drawn(pickle.loads(pickle.dumps(result)))
    assert axes.get_title().startswith("The most heat (MWh) for a budget of 2,000 (US$ or A$)\n")
    assert {"new", "existing", "existing, not used", "heat (MWh): 80"} <= set(legend_of(axes))

    def widest(x):
        through = (own for own in axes.lines if [x, 0] in own.get_xydata()[1::3].tolist())
        return max((own.get_linewidth(), own.get_color()) for own in through)

    assert widest(100)[0] > 2 * widest(200)[0] and widest(100)[1] != widest(200)[1]


def test_chosen_cells_and_parcels_are_filled_over_their_values():
    birds = np.array([[1, 2, 3], [4, 5, 0]])
    squares = frame(
        *(box(x, -y, x + 1, 1 - y) for y in (0, 1) for x in range(3)), birds=birds.ravel()
    )
    for land, weights, name in ((birds, birds, "weight"), (squares, "birds", "birds")):
        graph = kmst.Graph.from_parcels(land)
        result = kmst.budget_tree(graph, 2, weights=weights, vertex_costs=[1] * 6)
        axes = drawn(result)
        faces = axes.images[0].get_array() if axes.images else axes.collections[0].get_facecolor()
        _, green, blue, _ = faces.reshape(-1, 4).T
        assert np.flatnonzero(blue > green).tolist() == [3, 4] and len(set(green)) == 6
        assert axes.get_figure().axes[1].get_ylabel() == name and "chosen" in legend_of(axes)
