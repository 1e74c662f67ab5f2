"""The problems of cases.json, and how to solve one that is written like them."""

import json
from pathlib import Path

import kmst

CASES = json.loads((Path(__file__).parent / "cases.json").read_text())


def solve(case, **options):
    edges = case["edges"]
    graph = kmst.Graph(
        [e[:2] for e in edges], [e[2] for e in edges], num_vertices=case.get("num_vertices")
    )
    return getattr(kmst, case["solver"])(graph, **case["arguments"], **options)
