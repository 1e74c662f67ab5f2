"""Small random problems with demands, and their optima by brute force over edge sets."""

import itertools
import math
import random
from fractions import Fraction

import kmst

PALETTES = [[1], [0, 1, 2], range(1, 30), [0.0, 0.1, 0.3, 1e-12, 1e9], [Fraction(1, 3), 1, 10**25]]


def random_forest_call(seed):
    """With repeated demands, shared and equal ends, absent edges and several components."""
    rng = random.Random(seed)
    n, palette = rng.randint(2, 8), list(rng.choice(PALETTES))
    ends = [(rng.randrange(v), v) for v in range(1, n) if rng.random() < 0.95]
    ends += [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(1, 3))]
    costs = [rng.choice(palette) if rng.random() < 0.97 else math.inf for _ in ends]
    demands = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(1, 8))]
    values = [rng.choice([0, *palette]) * rng.randint(1, 2) for _ in demands]
    name, arguments = [
        ("steiner_forest", {}),
        ("k_steiner_forest", {"k": rng.randint(1, len(demands))}),
        ("quota_steiner_forest", {"profits": values, "quota": sum(values) * rng.randint(0, 3) / 4}),
        ("pc_steiner_forest", {"penalties": [rng.choice([v] * 7 + [math.inf]) for v in values]}),
    ][seed % 4]
    return name, kmst.Graph(ends, costs, num_vertices=n), {"demands": demands, **arguments}


def optimum(graph, demands, k=None, profits=None, quota=None, penalties=None):
    goal = 0 if penalties else len(demands) if k is None and quota is None else k or quota
    profits, penalties = profits or [1] * len(demands), penalties or [0] * len(demands)
    edges = zip(graph.endpoints.tolist(), graph.costs.tolist(), strict=True)
    edges, found = [(u, v, Fraction(cost)) for (u, v), cost in edges if cost != math.inf], []
    for taken in itertools.product([False, True], repeat=len(edges)):
        home = list(range(graph.num_vertices))
        for u, v, _ in itertools.compress(edges, taken):
            home = [home[u] if own == home[v] else own for own in home]
        served = [home[u] == home[v] for u, v in demands]
        unpaid = [penalty for penalty, own in zip(penalties, served, strict=True) if not own]
        if (
            sum(map(Fraction, itertools.compress(profits, served))) >= goal
            and math.inf not in unpaid
        ):
            cost = sum(cost for *_, cost in itertools.compress(edges, taken))
            found.append(cost + sum(map(Fraction, unpaid)))
    return min(found, default=None)


def feasible_calls(count):
    for seed in range(count):
        name, graph, arguments = random_forest_call(seed)
        if (best := optimum(graph, **arguments)) is not None:
            yield seed, getattr(kmst, name), graph, arguments, best
