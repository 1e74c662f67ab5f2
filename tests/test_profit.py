"""The profit of an answer with prizes, and its bound."""

import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import kmst
import pytest
from constrained_oracle import constrained_call, optimum
from kmst._cli import main

PATH = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 9])


@pytest.mark.parametrize("method", ["fast", "auto"])
def test_no_answer_has_more_profit_than_the_bound(method):
    checked = 0
    for seed in range(1200):
        name, graph, arguments = constrained_call(seed, 5)
        if "prizes" not in arguments or (best := optimum(name, graph, arguments)) is None:
            continue
        try:
            found = getattr(kmst, name)(graph, **arguments, method=method)
        except kmst.UndecidedError:
            continue
        prizes = [*arguments["prizes"], *arguments.get("edge_prizes", ())]
        total = sum(Fraction(prize) for prize in prizes if prize > 0)
        rounding = (total + best) / 10**15 if isinstance(found.objective, float) else 0
        assert abs(Fraction(found.profit) - (total - Fraction(found.objective))) <= rounding, seed
        assert Fraction(found.profit_bound) + rounding >= total - best, seed
        assert found.profit <= found.profit_bound and type(found.profit) is type(found.objective)
        checked += 1
    assert checked > 200


def test_a_problem_without_prizes_has_no_profit():
    results = [
        kmst.k_mst(PATH, 2),
        kmst.max_weight_subgraph(PATH, [1, -1, 3, 0]),
        kmst.pc_steiner_forest(PATH, [(0, 1)], [7]),
    ]
    for result in results:
        assert result.profit is result.profit_bound is None and "profit" not in result.to_dict()


def test_an_infinite_prize_is_a_requirement_and_no_profit():
    assert kmst.pcst(PATH, [math.inf, 0, 7, 2]).profit == 2


def test_the_profit_is_stored_without_the_prizes():
    data = kmst.pcst(PATH, [6, 0, 7, 2]).to_dict()
    stored = json.loads((Path(__file__).parent / "stored/format-5/profit/result.json").read_text())
    for own in (data, stored):
        reopened = pickle.loads(pickle.dumps(kmst.Result.from_dict(own, PATH)))
        assert (reopened.profit, reopened.profit_bound) == (8, 8) and reopened.to_dict() == own


def test_the_summary_shows_the_profit(tmp_path, capsys):
    (tmp_path / "links.csv").write_text("from,to,cost\na,b,4\nb,c,1\n")
    (tmp_path / "prizes.csv").write_text("vertex,prize\na,6\nc,7\n")
    assert (
        main(["solve", str(tmp_path / "links.csv"), "--prizes", str(tmp_path / "prizes.csv")]) == 0
    )
    assert "profit       8, of at most 8" in capsys.readouterr().out
