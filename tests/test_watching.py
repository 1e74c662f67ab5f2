"""Nodes, the time of each phase, and the log."""

import itertools
import math
import pickle

import kmst
import pytest
from oracles import grid

# A Steiner tree in a hypercube, which needs branching.
CUBE = kmst.Graph([(v, v | 1 << bit) for v in range(64) for bit in range(6) if not v >> bit & 1])
EVEN = [v for v in range(64) if v.bit_count() % 2 == 0]
PAIRS = [(v, 99 - v) for v in range(0, 30, 3)]
CALLS = {
    "steiner": lambda **more: kmst.steiner_tree(CUBE, EVEN, **more),
    "fast": lambda **more: kmst.k_mst(grid(10), 30, method="fast", **more),
    "budget": lambda **more: kmst.budget_tree(grid(10), 600, required=[0, 3], **more),
    "scores": lambda **more: kmst.max_weight_subgraph(CUBE, [5, -4, -3, 2] * 16, **more),
    "forest": lambda **more: kmst.k_steiner_forest(grid(10), PAIRS, 5, certificate=True, **more),
    "tour": lambda **more: kmst.k_tsp(grid(10), 30, **more),
}


def rows(text):
    heading, *lines = text.splitlines()
    assert heading.split()[:2] == ["seconds", "phase"]
    return [[math.nan if cell == "-" else cell for cell in line.split()] for line in lines]


def test_nodes_are_counted_only_where_the_search_branches():
    hard, fast = CALLS["steiner"]().stats, CALLS["fast"]().stats
    assert hard.nodes > 10 and hard.nodes == CALLS["steiner"](threads=1).stats.nodes
    assert list(hard.phases)[:3] == ["initial", "root_bound", "presolve"]
    assert {"heuristics", "branch_and_bound"} <= hard.phases.keys()
    assert (fast.nodes, list(fast.phases)) == (0, ["initial"])
    assert CALLS["forest"]().stats.nodes > 0
    assert "heuristics" in CALLS["tour"]().stats.phases


@pytest.mark.parametrize("name", CALLS)
def test_the_log_has_each_phase_and_true_bounds_and_changes_no_answer(name, capsys):
    quiet, result = CALLS[name](), CALLS[name](progress="log")
    printed = capsys.readouterr()
    table, stats = rows(printed.err), result.stats
    assert printed.out == "" and result.edge_ids.tolist() == quiet.edge_ids.tolist()
    assert sum(stats.phases.values()) == pytest.approx(stats.seconds)
    assert {row[1] for row in table[:-1]} == stats.phases.keys() and len(table) < 100
    _, status, lower, upper, gap, nodes, *_ = table[-1]
    assert (status, int(nodes), gap) == (result.status, stats.nodes, f"{result.gap:.3%}")
    assert (float(lower), float(upper)) == (result.lower_bound, result.upper_bound)
    for row in table:
        assert not float(row[2]) > result.upper_bound and not float(row[3]) < result.lower_bound
    assert all(float(a[0]) <= float(b[0]) for a, b in itertools.pairwise(table))


def test_the_log_shows_the_model_shrink(capsys):
    kmst.steiner_tree(grid(30), range(0, 900, 17), progress="log")
    sizes = [int(row[-1]) for row in rows(capsys.readouterr().err)]
    assert sizes[0] == grid(30).num_edges > sizes[-1]


def test_the_command_logs_to_standard_error(cli, tmp_path):
    (path := tmp_path / "edges.csv").write_text("source,target,cost\na,b,1\nb,c,2\n")
    code, out, err = cli("solve", path, "-k", 2, "--log", "--json")
    assert code == 0 and out.startswith("{") and rows(err)[-1][1:4] == ["optimal", "1", "1"]
    assert rows(cli("curve", path, "--log")[2])[-1][1:4] == ["finished", "3", "3"]


def test_a_batch_logs_each_job(capsys):
    kmst.solve_many(kmst.k_mst, [{"graph": CUBE, "k": k} for k in (2, 3)], progress="log")
    assert [line[:13] for line in capsys.readouterr().err.splitlines()] == [
        "job 0: Result",
        "job 1: Result",
    ]


def test_any_other_word_is_refused():
    with pytest.raises(kmst.InputError, match="progress must be True, False, 'log' or a callable"):
        kmst.k_mst(CUBE, 3, progress="verbose")


def test_stats_that_were_pickled_without_phases_have_none():
    stats = CALLS["fast"]().stats
    del vars(stats)["nodes"], vars(stats)["phases"]
    opened = pickle.loads(pickle.dumps(stats))
    assert (opened.nodes, opened.phases, opened.growths) == (0, {}, stats.growths)
