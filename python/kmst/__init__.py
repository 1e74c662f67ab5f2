"""The cheapest tree on k vertices and its relatives, with proven bounds."""

from ._batch import solve_many
from ._errors import InfeasibleError, InputError, KmstError, VerificationError
from ._forests import k_steiner_forest, pc_steiner_forest, quota_steiner_forest, steiner_forest
from ._graph import Graph
from ._instance import Instance
from ._read import read
from ._result import Result
from ._trees import bicriteria_tree, budget_tree, k_tsp, k_mst, k_pcst, k_steiner_tree, pcst, quota_tree, steiner_tree
from ._verify import verify

__all__ = [
    "Graph",
    "InfeasibleError",
    "InputError",
    "Instance",
    "KmstError",
    "Result",
    "VerificationError",
    "k_mst", "bicriteria_tree", "budget_tree", "k_tsp", "k_steiner_forest", "pc_steiner_forest", "quota_steiner_forest", "steiner_forest",
    "k_pcst",
    "k_steiner_tree",
    "pcst",
    "quota_tree",
    "read",
    "solve_many",
    "steiner_tree",
    "verify",
]
