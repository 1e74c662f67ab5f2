"""Tours through the Python package: answers, refusals, files, tables and pictures."""

import itertools
import json
import math
import random
from fractions import Fraction
from pathlib import Path

import kmst
import networkx as nx
import numpy as np
import pytest
from cases import solve
from frames import frame
from matplotlib.figure import Figure
from shapely import Point

CASES = json.loads((Path(__file__).parent / "cases_tours.json").read_text())
PATH = kmst.Graph.from_edges([("a", "b", 4), ("b", "c", 1), ("c", "d", 2), ("x", "y", 1)])
POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 50 0\n"
SCORES = "NODE_SCORE_SECTION\n1 1\n2 5\n3 7\n4 90\n"
OPLIB = (
    "NAME : four\nTYPE : OP\nDIMENSION : 4\nCOST_LIMIT : 12\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    f"{POINTS}{SCORES}DEPOT_SECTION\n2\n-1\nEOF\n"
)


@pytest.mark.parametrize("method", ["auto", "fast", "exact"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, method):
    if case["optimum"] == "infeasible":
        with pytest.raises(kmst.InfeasibleError):
            solve(case, method=method)
        return
    result = solve(case, method=method)
    assert result.lower_bound <= case["optimum"] <= result.upper_bound
    assert method == "fast" or (result.objective, result.status) == (case["optimum"], "optimal")


def all_walks(graph, root, end):
    """For each order of distinct vertices, its set and the length of a walk through it."""
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    for size in range(1, len(graph) + 1):
        for order in itertools.permutations(graph, size):
            if root in (None, order[0]):
                walk = (*order, order[0] if end is None else end)
                legs = (distance[u].get(v, math.inf) for u, v in itertools.pairwise(walk))
                yield set(walk), sum(legs)


def test_each_front_asks_the_problem_that_it_names():
    for seed in range(150):
        rng, graph = random.Random(seed), nx.MultiGraph()
        graph.add_nodes_from("abcde")
        for _ in range(9):
            graph.add_edge(*rng.choices("abcde", k=2), weight=rng.choice([0, 1, 2, 5]))
        root = rng.choice([None, "a"])
        ends = {"root": root, "end": root and rng.choice([None, "a", "e"])}
        needed, marked = set(rng.choice(["", "c"])), set(rng.sample("abcde", 3))
        worth = {v: rng.choice([0, 1, 4]) for v in graph}
        walks = [own for own in all_walks(graph, **ends) if needed <= own[0] and own[1] < math.inf]

        def total(vertices, worth=worth):
            return sum(worth[v] for v in vertices)

        everything, more = total(graph), ends | {"required": needed}
        for solver, arguments, values in [
            (kmst.k_tsp, (3,), [cost for held, cost in walks if len(held) >= 3]),
            (
                lambda *given, marked=marked, **more: kmst.k_tsp(*given, terminals=marked, **more),
                (2,),
                [cost for held, cost in walks if len(held & marked) >= 2],
            ),
            (
                lambda g, some, required, **more: kmst.steiner_tour(g, some | required, **more),
                (marked,),
                [cost for held, cost in walks if marked <= held],
            ),
            (kmst.quota_tour, (worth, 5), [cost for held, cost in walks if total(held) >= 5]),
            (kmst.pc_tour, (worth,), [cost + everything - total(held) for held, cost in walks]),
            (
                lambda *given, worth=worth, **more: kmst.budget_tour(*given, weights=worth, **more),
                (4,),
                [-total(held) for held, cost in walks if cost <= 4],
            ),
        ]:
            if not values:
                with pytest.raises(kmst.InfeasibleError):
                    solver(graph, *arguments, **more)
                continue
            result = solver(graph, *arguments, **more)
            assert (result.objective, result.status) == (abs(min(values)), "optimal"), seed
            assert nx.is_path(graph, result.tour) and root in (None, result.tour[0]), seed
            assert result.tour[-1] == (ends["end"] or result.tour[0]), seed


def test_the_stops_are_what_counts_in_the_order_of_their_first_visits():
    ends = {"root": "b", "end": "d"}
    assert kmst.k_tsp(PATH, 4, **ends).stops == list("bacd")
    assert kmst.k_tsp(PATH, 2, terminals=["a", "c", "x"], **ends).stops == ["a", "c"]
    assert kmst.steiner_tour(PATH, ["d", "a"], **ends).stops == ["a", "d"]
    assert kmst.quota_tour(PATH, {"a": 1}, 1, prizes={"c": 1}, **ends).stops == ["a", "c"]
    assert kmst.pc_tour(PATH, {"a": math.inf, "y": 5}, **ends).stops == ["a"]
    assert kmst.budget_tour(PATH, math.inf, **ends).tour == list("babcd")
    assert kmst.k_mst(PATH, 2).stops is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kmst.steiner_tour(PATH, ["a", "x"]), "no path joins 'a' and 'x'"),
        (lambda: kmst.k_tsp(PATH, 2, root="a", end="y"), "the end cannot be reached"),
        (lambda: kmst.budget_tour(PATH, 99, root="a", end="y"), "the end cannot be reached"),
        (lambda: kmst.budget_tour(PATH, 6, root="a", end="d"), "root to the end costs 7; it is pr"),
        (lambda: kmst.budget_tour(PATH, 9, required=["a", "c"]), "required vertices costs 10"),
        (lambda: kmst.k_tsp(PATH, 3, terminals=["a", "d", "x"]), "has 2 terminals"),
        (lambda: kmst.quota_tour(PATH, {"x": 5}, 3, root="a"), "has a weight of 0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(call, message):
    with pytest.raises(kmst.InfeasibleError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kmst.k_tsp(PATH, 2, end="a"), "give a root"),
        (lambda: kmst.k_tsp(PATH, 2, root="a", end="z"), "'z'"),
        (lambda: kmst.steiner_tour(PATH, []), "terminals is empty"),
        (lambda: kmst.pc_tour(PATH, {"a": -1}), "negative"),
        (lambda: kmst.budget_tour(PATH, 5, certificate=True), "no certificate"),
        (lambda: kmst.budget_tour(PATH, 5, method="primal_dual"), "no method"),
        (lambda: kmst.Instance(PATH).solve(k=2, root="a", end="b"), "only a tour has an end"),
        (lambda: kmst.Instance(PATH).solve(scores={}, tour=True), "a tour takes no scores"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named(call, message):
    with pytest.raises(kmst.InputError, match=message):
        call()


def test_decimal_lengths_fit_a_budget_that_they_just_meet():
    ring = kmst.Graph([(v, (v + 1) % 23) for v in range(23)], [0.1] * 23)
    for budget in (math.fsum([0.1] * 23), 2.29):
        result = kmst.budget_tour(ring, budget, root=0)
        assert (result.weight, result.status) == (23 if budget > 2.29 else 12, "optimal")


def test_a_larger_tour_keeps_to_time_limits_gaps_batches_and_progress():
    graph = kmst.Graph.from_points(np.random.default_rng(0).random((120, 2)))
    job, seen = {"graph": graph, "budget": 3, "root": 0}, []
    best = kmst.budget_tour(**job, method="exact", progress=seen.append)
    assert best.status == "optimal" and best.stats.nodes and "lp" in best.stats.phases
    assert all(own.lower_bound <= best.weight <= own.upper_bound for own in seen)
    hurried, rough = (kmst.budget_tour(**job, **own) for own in ({"time_limit": 0}, {"gap": 0.1}))
    assert hurried.status == "time_limit" and hurried.cost <= 3 and rough.gap <= 0.1
    assert hurried.upper_bound >= best.weight <= rough.upper_bound
    jobs = [job | {"method": "exact"}] * 2
    assert [own.tour for own in kmst.solve_many(kmst.budget_tour, jobs)] == [best.tour] * 2


def test_an_orienteering_file_states_its_whole_problem(write, cli):
    instance = kmst.read(write(OPLIB))
    assert (instance.budget, instance.root, instance.weights[4]) == (12, 2, 90)
    assert (instance.solve().weight, instance.solve().tour[0]) == (13, 2)
    assert instance.solve(budget=94).weight == 95 and instance.solve(tour=False).tour is None
    assert instance.solve(k=2).cost == 6 and instance.solve(quota=12).cost == 8
    quota = OPLIB.replace("TYPE : OP", "TPYE: PCTSP").replace("COST_LIMIT", "PRIZE_LIMIT")
    assert "quota_tour on 4 vertices" in cli("solve", write(quota))[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("COST_LIMIT : 12\n", "", "either a COST_LIMIT or a PRIZE_LIMIT"),
        (": 12", ": far", "line 4: the COST_LIMIT"),
        ("4 90\n", "", "has 3 scores"),
        ("4 90", "3 90", "point 3 a second score"),
        ("4 90", "4 -90", "line 15: a score"),
        ("\n2\n-1", "\n2\n3\n-1", "2 depots"),
        ("\n2\n-1", "\n7\n-1", "line 17"),
        ("TYPE : OP", "TYPE : TSP", "COST_LIMIT changes the problem"),
    ],
)
def test_a_damaged_orienteering_file_is_refused(write, old, new, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write(OPLIB.replace(old, new)))


def test_the_command_turns_each_tree_into_its_tour(cli, write):
    job = "solve", write("a,b,4\nb,c,1\nc,d,2\n"), "--tour", "--root", "b", "--end", "c", "--json"
    values, names = write("a,9\nd,3\n", "values.csv"), write("d\n", "names.csv")
    for flags, solver, objective in [
        ((), "k_tsp", 13),
        (("-k", 3), "k_tsp", 5),
        (("--terminals", names), "steiner_tour", 5),
        (("--terminals", names, "-k", 1), "k_tsp", 5),
        (("--prizes", values), "pc_tour", 12),
        (("--prizes", values, "-k", 4), "quota_tour", 13),
        (("--weights", values, "--quota", 4), "quota_tour", 9),
        (("--weights", values, "--budget", 8), "budget_tour", 3),
    ]:
        answer = json.loads(cli(*job, *flags)[1])
        assert (answer["problem"]["solver"], answer["objective"]) == (solver, objective)
        assert (answer["tour"][0], answer["tour"][-1]) == ("b", "c")


@pytest.fixture
def town():
    lines = frame([(0, 0), (40, 30), (80, 0)], [(80, 0), (5000, 0)])
    sites = frame(Point(-10, 0), Point(80, -20), index=["inn", "mill"])
    return kmst.Instance(kmst.Graph.from_geopandas(lines, sites=sites))


def test_on_a_map_the_sites_count_and_the_tables_follow_the_walk(town):
    assert town.solve(tour=True).cost == town.solve(tour=True, k=2).cost == pytest.approx(260, 1e-3)
    result = town.solve(tour=True, root="mill")
    steps = result.to_geopandas().sort_values("step")
    assert [*steps.origin, "mill"] == ["mill", *steps.destination] == result.tour
    assert steps["distance"].tolist() == pytest.approx([20, 120, 130, 140, 240, 260], 1e-3)
    stops = result.to_geopandas("vertices")
    assert dict(zip(stops.vertex, stops.stop, strict=True)) == {"mill": 1, "inn": 2}


def test_a_picture_shows_the_direction_and_the_order(town):
    ax = town.solve(tour=True, root="mill", end="inn").plot(Figure().add_subplot())
    numbers = {own.get_text(): own.xy for own in ax.texts if own.get_text().isdigit()}
    assert numbers["1"][0] > numbers["2"][0]
    arrows = [np.subtract(own.xy, own.xyann) for own in ax.texts if not own.get_text()]
    assert len(arrows) >= 3 and all(east <= 1e-9 for east, _ in arrows)
    assert {"start", "end"} <= set(ax.get_legend_handles_labels()[1]) and "route" in ax.get_title()
    assert kmst.k_tsp(PATH, 1).plot(Figure().add_subplot()).texts


def test_numbers_with_more_digits_than_the_model_are_solved_exactly():
    huge = 2**62
    twins = kmst.Graph([(0, 1), (0, 1)], [huge - 6, huge - 7])
    assert kmst.budget_tour(twins, huge - 7, root=0, end=1).edge_ids.tolist() == [1]
    island = kmst.Graph([(0, 1), (1, 2)], [1, 1], num_vertices=4)
    assert kmst.pc_tour(island, [0, 3, 1, 10**18], root=0).objective == 10**18 + 3
    grid, rng = nx.grid_2d_graph(4, 4), random.Random(0)
    for *_, data in grid.edges(data=True):
        data["weight"] = Fraction(rng.randint(1, 99), rng.randint(1, 99))
    assert kmst.k_tsp(grid, 8, root=(0, 0)).status == "optimal"
