"""The drop-in, against the package that it replaces."""

import math

import numpy as np
import pytest
from kmst.compat import pcst_fast

PRUNINGS = ("none", "simple", "gw", "strong")
EDGES, PRIZES, COSTS = [[0, 1], [1, 2], [2, 3]], [5, 0, 6, 1], [1, 2, 4]


@pytest.fixture(scope="module")
def peer():
    return pytest.importorskip("pcst_fast", reason="the peer is not installed").pcst_fast


def random_call(seed, tied):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 40))
    m = int(rng.integers(0, 3 * n))
    draw = (lambda count: rng.integers(0, 4, count).astype(float)) if tied else rng.random
    prizes = draw(n) * (rng.random(n) < rng.random()) * rng.choice([0.5, 1, 4])
    root = int(rng.integers(n)) if seed % 2 else -1
    clusters = 1 if root >= 0 or tied else int(rng.integers(0, 4))
    return rng.integers(0, n, (m, 2)), prizes, draw(m), root, clusters


@pytest.mark.parametrize("pruning", PRUNINGS)
def test_without_ties_the_sets_equal_the_peers(peer, pruning):
    for seed in range(2000):
        call = random_call(seed, tied=False)
        expected = [sorted(part) for part in peer(*call, pruning, 0)]
        assert [part.tolist() for part in pcst_fast(*call, pruning, 0)] == expected, seed


@pytest.mark.parametrize("pruning", PRUNINGS)
def test_under_ties_it_is_deterministic_and_no_worse_on_average(peer, pruning):
    totals = [0, 0]
    for seed in range(2000):
        _, prizes, costs, _, _ = call = random_call(seed, tied=True)
        answers = [solver(*call, pruning, 0) for solver in (pcst_fast, peer, pcst_fast)]
        assert all(map(np.array_equal, answers[0], answers[2]))
        for index, (vertices, edges) in enumerate(answers[:2]):
            totals[index] += costs[edges].sum() + prizes.sum() - prizes[vertices].sum()
    assert totals[0] <= totals[1]


class Tensor:
    def __init__(self, value):
        self.value = value

    def __float__(self):
        return float(self.value)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        lambda x: np.array(x, np.uint8),
        lambda x: np.array(x, np.float32),
        lambda x: [np.array(v) for v in x],
    ],
)
def test_it_takes_what_callers_pass(convert):
    vertices, edges = pcst_fast(
        convert(EDGES), convert(PRIZES), convert(COSTS), np.int64(-1), 1, "GW", 0
    )
    assert (vertices.tolist(), edges.tolist()) == ([0, 1, 2], [0, 1])
    assert vertices.dtype == edges.dtype == np.int32


def test_keywords_scalar_like_objects_and_no_edges():
    costs = [Tensor(cost) for cost in COSTS]
    answer = pcst_fast(
        edges=EDGES,
        prizes=PRIZES,
        costs=costs,
        root=3,
        num_clusters=1,
        pruning="Strong",
        verbosity_level=0,
    )
    assert answer[0].tolist() == [0, 1, 2, 3]
    assert pcst_fast([], [1, 3, 2], [], -1, 1, "gw", 0)[0].tolist() == [1]


@pytest.mark.parametrize("huge", [1e18, math.inf])
def test_huge_values_do_not_drown_small_ones(huge):
    edges = [[0, 1], [1, 2], [0, 2], [2, 3]]
    vertices, rows = pcst_fast(
        edges, [huge, 0, huge, 1e-7], [1e-6, 1e-6, 2.1e-6, huge], -1, 1, "strong", 0
    )
    assert (vertices.tolist(), rows.tolist()) == ([0, 1, 2], [0, 1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"costs": [1, math.nan, 1]}, r"costs\[1\] is NaN"),
        ({"prizes": [1, 1, -1, 1]}, r"prizes\[2\] is -1"),
        ({"prizes": np.ma.array(PRIZES, mask=[0, 0, 1, 0])}, r"prizes\[2\] is masked"),
        ({"prizes": ["1"] * 4}, r"prizes\[0\]"),
        ({"costs": [1, 1]}, "3 edges but 2 costs"),
        ({"edges": np.array([[0, 1], [1, -2], [2, 3]])}, r"edges\[1\] has -2"),
        ({"edges": [[0, 1], [1, 4], [2, 3]]}, "row 1 names vertex 4"),
        ({"root": 4}, "root is 4"),
        ({"root": 0, "num_clusters": 2}, "must be 1"),
        ({"num_clusters": -1}, "num_clusters"),
        ({"pruning": "weak"}, "none, simple, gw, strong"),
    ],
)
def test_bad_input_is_a_value_error(change, message):
    good = {"edges": EDGES, "prizes": PRIZES, "costs": COSTS, "root": -1, "num_clusters": 1}
    with pytest.raises(ValueError, match=message):
        pcst_fast(**good | {"pruning": "gw", "verbosity_level": 0} | change)


def test_the_module_stands_in_for_the_peers():
    import kmst.compat as pcst_fast

    assert pcst_fast.pcst_fast(EDGES, PRIZES, COSTS, -1, 1, "gw", 0)[0].tolist() == [0, 1, 2]
