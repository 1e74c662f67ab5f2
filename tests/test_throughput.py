"""What the quick paths must keep: the same checks, the same results, and good answers."""

import copy
import dataclasses
import pickle
from concurrent.futures import ThreadPoolExecutor

import kmst
import numpy as np
import pytest
from kmst import compat

PATH = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 2])


def grid(side, rng):
    index = np.arange(side * side).reshape(side, side)
    across = np.column_stack([index[:, :-1].ravel(), index[:, 1:].ravel()])
    edges = np.concatenate([across, np.column_stack([index[:-1].ravel(), index[1:].ravel()])])
    return edges, rng.integers(1, 101, len(edges))


def small_world(n, rng, equal=False):
    later = np.arange(1, n)
    edges = np.concatenate(
        [np.column_stack([rng.integers(0, later), later]), rng.integers(0, n, (2 * n, 2))]
    )
    return kmst.Graph(edges, np.full(len(edges), 0.5) if equal else rng.random(len(edges)))


def ranked(n, count, rng):
    prizes = np.zeros(n)
    prizes[rng.choice(n, count, replace=False)] = np.arange(count, 0, -1)
    return prizes


@pytest.mark.parametrize(
    "view",
    [
        vars,
        lambda result: result.__dict__,
        lambda result: vars(copy.copy(result)),
        lambda result: vars(pickle.loads(pickle.dumps(result))),
        lambda result: vars(dataclasses.replace(result)),
        lambda result: {name: getattr(result, name) for name in dir(result)},
    ],
)
def test_a_result_that_was_never_read_shows_every_field(view):
    shown = view(kmst.k_mst(PATH, 3))
    assert {field.name for field in dataclasses.fields(kmst.Result)} <= shown.keys()
    assert (shown["cost"], shown["status"], "_rest" in shown) == (3, "optimal", False)


def test_a_result_is_frozen_and_has_no_other_attribute():
    result = kmst.k_mst(PATH, 3)
    with pytest.raises(AttributeError):
        result.cost = 0
    with pytest.raises(AttributeError, match="'Result' object has no attribute 'price'"):
        _ = result.price
    assert result.cost == 3 and result.stats is result.stats


def test_threads_may_read_a_result_at_once():
    results = [kmst.k_mst(PATH, 3) for _ in range(300)]
    with ThreadPoolExecutor(4) as pool:
        costs = list(pool.map(lambda _: [result.cost for result in results], range(4)))
    assert costs == [[3] * 300] * 4


def test_arrays_cannot_be_made_writable_on_any_path():
    graph = kmst.Graph(np.array([[0, 1], [1, 2]]), np.array([1.0, 2.0]))
    with ThreadPoolExecutor(1) as pool:
        (far,) = kmst.solve_many(kmst.k_mst, [{"graph": graph, "k": 2}], executor=pool)
    near = kmst.k_mst(graph, 2)
    for array in (graph.endpoints, graph.costs, near.vertex_ids, near.edge_ids, far.edge_ids):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)


def unaligned(values):
    array = np.zeros(8 * len(values) + 1, np.uint8)[1:].view(values.dtype)
    array[:] = values
    return array


@pytest.mark.parametrize("dtype", [np.float64, np.int64])
@pytest.mark.parametrize(
    "form",
    [
        np.copy,
        unaligned,
        lambda values: values.astype(values.dtype.newbyteorder()),
        lambda values: np.repeat(values, 2)[::2],
        lambda values: values[::-1].copy()[::-1],
    ],
)
def test_every_layout_of_an_array_is_read_alike_and_copied(form, dtype):
    prizes = form(np.array([3, 5, 0, 6], dtype))
    short, general = kmst.pcst(PATH, prizes), kmst.pcst(PATH, prizes, seed=0)
    prizes[:] = 0
    for result in (short, general):
        assert (result.vertices, result.penalty) == ([1, 2, 3], 3)
        assert type(result.penalty) is type(dtype(0).item())
        assert result._question.prizes.values.tolist() == [3, 5, 0, 6]


@pytest.mark.parametrize("method", ["auto", "fast"])
def test_the_shortcut_gives_what_the_general_path_gives(method):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        graph, prizes = small_world(30, rng, equal=seed % 2), ranked(30, 8, rng) / 4
        short, general = (
            kmst.pcst(graph, prizes, method=method, **more).to_dict() for more in ({}, {"seed": 0})
        )
        assert short["stats"]["phases"].keys() == general["stats"]["phases"].keys()
        short["stats"] |= {name: general["stats"][name] for name in ("seconds", "phases")}
        assert short == general


@pytest.mark.parametrize(
    ("prizes", "method", "complaint"),
    [
        (np.ones(3), "fast", "4 vertices but 3 prizes"),
        (np.ones((4, 1)), "fast", "one-dimensional"),
        (np.array([1, np.nan, 1, 1]), "auto", r"prizes\[1\] is NaN"),
        (np.ma.array(np.ones(4), mask=[0, 0, 1, 0]), "auto", r"prizes\[2\] is masked"),
        (np.ones(4), "quick", "no method 'quick'"),
        (np.ones(4), None, "no method None"),
    ],
)
def test_the_shortcut_leaves_every_complaint_to_the_general_path(prizes, method, complaint):
    with pytest.raises(kmst.InputError, match=complaint):
        kmst.pcst(PATH, prizes, method=method)


def test_a_sum_beyond_the_floats_is_refused_by_the_call_itself():
    graph = kmst.Graph([(0, 1), (1, 2), (2, 3)], np.full(3, 1e308))
    with pytest.raises(kmst.InputError, match="largest float"):
        kmst.pcst(graph, np.full(4, 1e308))


@pytest.mark.parametrize("row", [0, 17, 38])
@pytest.mark.parametrize("value", [np.nan, -1.0, -np.inf, -1, np.iinfo(np.int64).min])
def test_a_bad_cost_is_named_wherever_it_lies(row, value):
    edges, costs = np.column_stack([np.arange(39), np.arange(1, 40)]), np.ones(39, type(value))
    costs[row] = value
    with pytest.raises(kmst.InputError, match=rf"costs\[{row}\]"):
        kmst.Graph(edges, costs)
    with pytest.raises(kmst.InputError, match=rf"costs\[{row}\]"):
        compat.pcst_fast(edges, np.ones(40), costs, -1, 1, "gw", 0)


@pytest.mark.parametrize("labels", [None, range(5, 9), range(9, 1, -2), [7, "a", 0, "b"]])
def test_many_labels_are_found_as_one_is(labels):
    graph = kmst.Graph(PATH.endpoints, PATH.costs, labels=labels)
    first, *_, last = graph.labels
    assert kmst.steiner_tree(graph, [last, first]).cost == 7
    for absent in (-1, 4, 10):
        with pytest.raises(kmst.InputError, match=rf"terminals\[1\] is {absent}, which"):
            kmst.steiner_tree(graph, [first, absent])


def test_fast_does_not_pass_through_a_terminal_whose_edges_are_dear():
    # Three groups on a path. Each is a terminal with a dear edge to every member.
    groups = {10: (0, 4), 11: (1, 5, 9), 12: (3, 8)}
    spokes = [(terminal, member) for terminal, members in groups.items() for member in members]
    edges = [(v, v + 1) for v in range(9)] + spokes
    graph = kmst.Graph(edges, [1] * 9 + [1000] * len(spokes), num_vertices=20)
    assert kmst.steiner_tree(graph, list(groups), method="fast").cost < 3010


def test_fast_is_near_the_optimum_on_steiner_trees_and_under_a_size_limit():
    steiner, limited = [], []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        graph, prizes = small_world(600, rng, equal=seed % 2), ranked(600, 12, rng)
        for excess, solve in (
            (steiner, lambda g=graph, p=prizes, **o: kmst.steiner_tree(g, np.flatnonzero(p), **o)),
            (limited, lambda g=graph, p=prizes, **o: kmst.pcst(g, p, max_vertices=10, **o)),
        ):
            excess.append(solve(method="fast").objective / solve(method="exact").objective - 1)
    assert min(steiner + limited) > -1e-9
    assert np.mean(steiner) < 0.07 and np.mean(limited) < 0.07


@pytest.mark.parametrize("seed", range(24))
def test_a_search_that_hurries_gives_the_same_tree_with_a_strong_certificate(seed):
    rng = np.random.default_rng(seed)
    graph, prizes = small_world(400, rng, equal=seed % 2), ranked(400, 10, rng)
    solver, arguments = [
        (kmst.pcst, {"prizes": prizes}),
        (kmst.pcst, {"prizes": prizes, "max_vertices": 9}),
        (kmst.quota_tree, {"weights": prizes, "quota": 30}),
    ][seed % 3]
    bare, proven = (solver(graph, **arguments, certificate=wanted) for wanted in (False, True))
    assert bare.edge_ids.tolist() == proven.edge_ids.tolist()
    assert kmst.verify(proven) > 0.75 * proven.objective


@pytest.mark.parametrize(("side", "gap"), [(40, 0.1), (100, 0.12), (280, 0.08)])
def test_contractions_prove_a_grid_closely_on_any_number_of_threads(side, gap):
    graph = kmst.Graph(*grid(side, np.random.default_rng(side)))
    one, two = (
        kmst.k_mst(graph, side**2 // 5, method="fast", threads=threads, certificate=threads == 2)
        for threads in (1, 2)
    )
    assert (one.edge_ids.tolist(), one.lower_bound) == (two.edge_ids.tolist(), two.lower_bound)
    assert one.gap < gap and two.certificate["kind"] == "levels"
    assert kmst.verify(two, strict=True) >= two.lower_bound
    # The largest gets its multiplier from samples.
    assert (one.stats.growths == 1) == (side == 280)


def test_equal_costs_on_a_large_grid_are_proven_without_a_growth():
    edges, costs = grid(280, np.random.default_rng(0))
    result = kmst.k_mst(kmst.Graph(edges, np.ones_like(costs)), 20_000, method="fast")
    assert (result.cost, result.status, result.stats.growths) == (19_999, "optimal", 0)


def test_a_graph_that_differs_from_its_samples_gets_the_usual_search():
    edges, costs = grid(280, np.random.default_rng(0))
    in_strip = (edges < 280 * 20).all(axis=1)
    result = kmst.k_mst(kmst.Graph(edges, np.where(in_strip, 1, costs)), 8000, method="fast")
    assert result.stats.growths > 1 and set(range(280 * 20)) <= set(result.vertices)
