"""The cheapest tree on k vertices and its relatives, with proven bounds."""

from ._batch import solve_many
from ._errors import InfeasibleError, InputError, KmstError, VerificationError
from ._graph import Graph
from ._instance import Instance
from ._read import read
from ._result import Result
from ._trees import k_mst, k_pcst, k_steiner_tree, pcst, quota_tree, steiner_tree
from ._verify import verify

__all__ = [
    "Graph",
    "InfeasibleError",
    "InputError",
    "Instance",
    "KmstError",
    "Result",
    "VerificationError",
    "k_mst",
    "k_pcst",
    "k_steiner_tree",
    "pcst",
    "quota_tree",
    "read",
    "solve_many",
    "steiner_tree",
    "verify",
]
