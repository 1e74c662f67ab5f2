"""One small file of each format, all of the path 1 -4- 2 -1- 3 -2- 4, and helpers for readers."""

CSV = "source,target,cost\n1,2,4\n2,3,1\n3,4,2\n"
GRAPH = "SECTION Graph\nNodes 4\nEdges 3\nE 1 2 4\nE 2 3 1\nE 3 4 2\nEND\n"
STP = GRAPH + "SECTION Terminals\nTerminals 3\nRootP 2\nTP 1 3.5\nTP 4 9\nEND\nEOF\n"
FOREST = GRAPH + "SECTION Terminals\nTerminals 2\nTP 2 4\nEND\n"
TUWIEN = "5\n7\n0 0 1 0\n1 0 2 0\n2 0 3 0\n3 4 0 0\n4 1 2 4\n5 2 3 1\n6 3 4 2\n"
KCTLIB = "4 3\n1 2 4\n2 3 1\n3 4 2\n"
DIMACS = "c roads\np sp 4 6\na 1 2 4\na 2 1 4\na 2 3 1\na 3 4 2\na 3 2 1\na 4 3 2\n"
HEADER = "NAME: line\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n"
TSPLIB = HEADER + "NODE_COORD_SECTION\n1 0 0\n2 4.2 0\n3 5 0\n4 7 0\nEOF\n"
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="length" attr.type="string"/>
<graph edgedefault="undirected">
<node id="1"/><node id="2"/><node id="3"/><node id="4"/>
<edge source="1" target="2"><data key="w">4</data></edge>
<edge source="2" target="3"><data key="w">1</data></edge>
<edge source="3" target="4"><data key="w">2</data></edge>
</graph>
</graphml>
"""
# These have no costs.
UNWEIGHTED = {"pairs": "source,target\n1,2\n2,3\n3,4\n", "sif": "1 pp 2\n3 pp 2 4\n"}
ALL = {
    "graphml": GRAPHML,
    "csv": CSV,
    "stp": STP,
    "forest": FOREST,
    "tuwien": TUWIEN,
    "kctlib": KCTLIB,
    "dimacs": DIMACS,
    "tsplib": TSPLIB,
}
PATH = [("1", "2", 4), ("2", "3", 1), ("3", "4", 2)]


def triples(graph):
    names = [str(label) for label in graph.labels]
    return [
        (names[u], names[v], c)
        for (u, v), c in zip(graph.endpoints.tolist(), graph.costs.tolist(), strict=True)
    ]


def tsplib(metric, body, n=3):
    return f"TYPE : TSP\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : {metric}\n{body}\nEOF\n"
