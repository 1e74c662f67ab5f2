"""Small random problems, full of ties and zeros, and their optima by brute force."""

import math
import random
from fractions import Fraction
from itertools import combinations

import kmst

TREE_SOLVERS = ("k_mst", "pcst", "k_pcst", "steiner_tree", "k_steiner_tree", "quota_tree")
PALETTES = [[1], [0, 1], [1, 2, 3], [0, 1, 2, 4, 8, 30], range(20), range(1000)]


def random_graph(rng, palette=None, most=8):
    n = rng.randint(1, most)
    palette = palette or rng.choice(PALETTES)
    keep = rng.choice([1, 1, 1, 0.7])
    edges = [(rng.randrange(v), v) for v in range(1, n) if rng.random() < keep]
    edges += [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, n))]
    return kmst.Graph(edges, [rng.choice(palette) for _ in edges], num_vertices=n)


def random_call(seed, palette=None, weights=(0, 0, 1, 2, 7), most=8):
    """A solver's name, a graph and the other arguments."""
    rng = random.Random(seed)
    palette = palette or rng.choice(PALETTES)
    graph = random_graph(rng, palette, most)
    n, name = graph.num_vertices, TREE_SOLVERS[seed % 6]
    prizes = [rng.choice([0, rng.choice(palette)]) for _ in range(n)]
    some = rng.sample(range(n), rng.randint(1, n))
    heft = [rng.choice(weights) for _ in range(n)]
    arguments = {
        "k_mst": {"k": rng.randint(1, n)},
        "pcst": {"prizes": prizes, "required": some[: rng.choice([0, 0, 2])]},
        "k_pcst": {"k": rng.randint(1, n), "prizes": prizes},
        "steiner_tree": {"terminals": some},
        "k_steiner_tree": {"terminals": some, "k": rng.randint(1, len(some))},
        "quota_tree": {"weights": heft, "quota": sum(heft[v] for v in some), "prizes": prizes},
    }[name]
    if name != "steiner_tree" and rng.random() < 0.4:
        arguments["root"] = rng.randrange(n)
    return name, graph, arguments


def total(values):
    """A sum as the interface defines it: correctly rounded for floats, and otherwise exact."""
    values = list(values)
    return (
        math.fsum(values)
        if any(isinstance(v, float) for v in values)
        else sum(map(Fraction, values))
    )


def spanning_cost(graph, vertices, edge_ids=None):
    """The exact cost of the cheapest tree on `vertices`, or None if they are not connected."""
    part, cost = {v: v for v in vertices}, Fraction(0)
    ends, costs = graph.endpoints.tolist(), graph.costs.tolist()
    rows = range(len(ends)) if edge_ids is None else edge_ids
    for row in sorted((r for r in rows if costs[r] != math.inf), key=costs.__getitem__):
        u, v = ends[row]
        if u in part and v in part and part[u] != part[v]:
            old, new = part[u], part[v]
            part = {w: new if p == old else p for w, p in part.items()}
            cost += Fraction(costs[row])
    return cost if len(set(part.values())) == 1 else None


def all_trees(graph, root=None):
    """The vertices and the least cost of each connected set that holds the root, if any."""
    n = graph.num_vertices
    subsets = (set(s) for size in range(1, n + 1) for s in combinations(range(n), size))
    rooted = (s for s in subsets if root is None or root in s)
    return [(s, cost) for s in rooted if (cost := spanning_cost(graph, s)) is not None]


def admits(name, vertices, a):
    needed = {*a.get("required", ()), *([a["root"]] if "root" in a else [])}
    if name == "steiner_tree":
        return vertices >= set(a["terminals"])
    if name == "quota_tree":
        return vertices >= needed and total(a["weights"][v] for v in vertices) >= a["quota"]
    count = len(vertices & set(a["terminals"]) if "terminals" in a else vertices)
    most = a["k"] if name == "k_mst" else a.get("max_vertices", math.inf)
    return vertices >= needed and a.get("k", 0) <= count <= most


def penalty(vertices, arguments):
    return sum(Fraction(p) for v, p in enumerate(arguments.get("prizes", ())) if v not in vertices)


def optimum(name, graph, arguments):
    trees = [(s, cost) for s, cost in all_trees(graph) if admits(name, s, arguments)]
    return min((cost + penalty(s, arguments) for s, cost in trees), default=None)


def exact_objective(name, graph, arguments, result):
    """Checks that the result is a feasible tree, and sums it anew."""
    vertices = set(result.vertex_ids.tolist())
    cost = spanning_cost(graph, vertices, result.edge_ids.tolist())
    assert cost is not None and len(result.edge_ids) == len(vertices) - 1
    assert admits(name, vertices, arguments)
    return cost + penalty(vertices, arguments)


def grid(side, seed=0):
    rng = random.Random(seed)
    cells = range(side * side)
    edges = [(v, v + 1) for v in cells if (v + 1) % side] + [(v - side, v) for v in cells[side:]]
    return kmst.Graph(edges, [rng.randint(1, 100) for _ in edges])
