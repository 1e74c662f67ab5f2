"""A checked question as the Rust core takes it. No label is needed, so a worker can do this."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from .. import _core
from .._base.numbers import Column, exact_limit
from .._base.sparse import PerVertex
from .._graph import Graph
from .._result.question import Question


class Settings(NamedTuple):
    method: str = "auto"
    gap: float = 0.0
    time_limit: float | None = None
    seed: int = 0
    certificate: bool = False


def native_task(graph: Graph, question: Question, settings: Settings) -> _core.Task:
    native, required, k = graph._native, question.required, question.k or 0
    prizes, weights = _column(question.prizes), _column(question.weights)
    if question.demands is not None:
        needed = question.prizes.infinite if question.prizes else ()
        return _core.Task.forest(
            native, question.demands, weights, _quota(question), prizes, needed, settings
        )
    if question.budget is not None:
        budget = question.budget
        if budget == math.inf:
            dearest = Fraction(max(graph._costs.finite().tolist(), default=0))
            budget = math.ceil(dearest) * graph.num_vertices
        limit = exact_limit(budget, graph._costs.kind, 1).as_integer_ratio()
        return _core.Task.budget(native, weights, limit, required, settings)
    if question.alpha is not None:
        # The float 0.1 is a little above a tenth, and the caller means 0.1 * 30 to be 3.
        size = min(k, 2**53)
        share = min(Fraction(question.alpha), Fraction(math.ceil(question.alpha * size), size))
        return _core.Task.bicriteria(native, k, share.as_integer_ratio(), required, settings)
    if question.solver == "k_tsp":
        return _core.Task.tour(native, k, required, settings)
    most = question.max_vertices and min(question.max_vertices, _core.MAX_VERTICES)
    return _core.Task.tree(native, prizes, weights, _quota(question), required, most, settings)


def _column(values: PerVertex | None) -> Column | tuple[int, list[int], Column] | None:
    return None if values is None else values.column()


def _quota(question: Question) -> tuple[int, int]:
    if question.quota is not None:
        return exact_limit(question.quota, question.weight_kind(), -1).as_integer_ratio()
    return len(
        question.demands or ()
    ) if question.solver == "steiner_forest" else question.k or 0, 1
