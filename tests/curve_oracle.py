"""Small graphs with weights, for the curve and the moats, and the check of a tree in one."""

import math
import random
from fractions import Fraction

import kmst
from oracles import spanning_cost

COSTS = [[1], [0, 1, 2], range(1, 40), [0.0, 0.1, 0.7, 1e-15, 1e12], [Fraction(1, 3), 2, 10**30]]
WEIGHTS = [None, None, [0, 1, 2, 7], [0, 1001, 5003], [0.0, 0.1, 0.25, 1e-9], [Fraction(2, 3), 1]]
PATH = kmst.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], [4, 1, 2, 5])


def random_case(seed):
    """Perhaps disconnected, with loops, parallel edges and absent ones."""
    rng = random.Random(seed)
    n, costs, weights = rng.randint(1, 8), list(rng.choice(COSTS)), rng.choice(WEIGHTS)
    ends = [(rng.randrange(v), v) for v in range(1, n) if rng.random() < 0.9]
    ends += [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(1, 5))]
    own = [rng.choice(costs) if rng.random() < 0.97 else math.inf for _ in ends]
    weights = weights and [rng.choice(weights) for _ in range(n)]
    return kmst.Graph(ends, own, num_vertices=n), weights, rng.choice([None, rng.randrange(n)])


def weight_of(vertices, weights):
    total = sum(Fraction(weights[v]) if weights else 1 for v in vertices)
    return float(total) if weights and isinstance(weights[0], float) else total


def check_tree(graph, result, weights, root):
    vertices, rows = result.vertex_ids.tolist(), result.edge_ids.tolist()
    cost = spanning_cost(graph, vertices, rows)
    assert len(rows) + 1 == len(vertices) and root in (None, *vertices)
    assert result.cost == (float(cost) if isinstance(result.cost, float) else cost)
    assert result.weight == weight_of(vertices, weights)
