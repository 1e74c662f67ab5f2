"""pytest-benchmark on the wheel and its peers, over the instances that Criterion gets too."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import instances
import kmst
import numpy as np
import pytest
from kmst import compat
from pcst_fast import pcst_fast
from peers import steiner_peers

# Each name begins with the kind of work. For k-MST, `root` holds k.
INSTANCES = {
    "drop_in-tiny": instances.random_sparse(20, 70),
    "drop_in-retrieval": instances.retrieval(),
    "drop_in-grid": instances.random_grid(100),
    "k_mst-grid": instances.integer_grid(100)._replace(root=2000),
    "steiner-sparse": instances.random_sparse(2000, 8000)._replace(
        prizes=np.arange(2000) % 20 == 0
    ),
}
if interactome := instances.interactome():
    INSTANCES["drop_in-interactome"] = interactome


def calls(name: str) -> dict[str, Callable[[], object]]:
    kind, a = name.partition("-")[0], INSTANCES[name]
    a = a._replace(costs=a.costs.astype(float), prizes=a.prizes.astype(float))
    if kind == "drop_in":
        solvers = {"wheel": compat.pcst_fast, "pcst_fast": pcst_fast}
        return {who: partial(solver, *a, 1, "gw", 0) for who, solver in solvers.items()}
    if kind == "k_mst":
        return {"wheel": lambda: kmst.k_mst(a.graph(), a.root, method="fast")}
    terminals = np.flatnonzero(a.prizes).tolist()
    peers = steiner_peers(a.graph(), terminals)
    return {"wheel": lambda: kmst.steiner_tree(a.graph(), terminals, method="fast"), **peers}


CALLS = {f"{name}:{who}": call for name in INSTANCES for who, call in calls(name).items()}


@pytest.mark.parametrize("case", CALLS)
def test_speed(benchmark: Any, case: str) -> None:
    assert benchmark(CALLS[case])
