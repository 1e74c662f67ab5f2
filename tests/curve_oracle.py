"""Small graphs with weights, for the curve and the moats, and all their trees by brute force."""

import itertools
import math
import random
from fractions import Fraction

import kmst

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


def spanning_cost(graph, vertices, rows):
    """Of the cheapest tree on these vertices among these edges, or None."""
    home, total = {v: v for v in vertices}, Fraction(0)
    for row in sorted(rows, key=graph.costs.__getitem__):
        (u, v), cost = graph.endpoints[row].tolist(), graph.costs[row : row + 1].tolist()[0]
        if cost != math.inf and u in home and v in home and home[u] != home[v]:
            home = {x: home[u] if own == home[v] else own for x, own in home.items()}
            total += Fraction(cost)
    return total if len(set(home.values())) == 1 else None


def all_trees(graph, root=None):
    """The vertices and the least cost of each connected set."""
    for size in range(1, graph.num_vertices + 1):
        for own in itertools.combinations(range(graph.num_vertices), size):
            cost = spanning_cost(graph, own, range(graph.num_edges))
            if cost is not None and root in (None, *own):
                yield own, cost


def weight_of(vertices, weights):
    total = sum(Fraction(weights[v]) if weights else 1 for v in vertices)
    return float(total) if weights and isinstance(weights[0], float) else total


def check_tree(graph, result, weights, root):
    vertices, rows = result.vertex_ids.tolist(), result.edge_ids.tolist()
    cost = spanning_cost(graph, vertices, rows)
    assert len(rows) + 1 == len(vertices) and root in (None, *vertices)
    assert result.cost == (float(cost) if isinstance(result.cost, float) else cost)
    assert result.weight == weight_of(vertices, weights)
