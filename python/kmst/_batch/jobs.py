"""From the jobs of a batch to checked tasks, and from their answers to results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from .. import _core
from .._base.errors import InputError, KmstError, shown
from .._graph import Graph, as_graph
from .._result import Result
from .._solve.relatives import max_weight_subgraph
from .._solve.task import PREPARERS, Task

Solver = Callable[..., Result]
Outcome = Result | Exception
# A job's own failure. Any other exception, such as that of a signal handler, ends the batch.
FAILURES = (KmstError, TypeError, ValueError, MemoryError, _core.Refusal)


def tasks(solver: Solver, jobs: Iterable[Any]) -> Iterator[Task | Exception]:
    """Each job as a task, or else what is wrong with it. A task has its own copy of every array."""
    # In a list, a shared NetworkX graph is converted once. A generator may change it between jobs.
    may_reuse = isinstance(jobs, list | tuple)
    source, graph = object(), None
    for job in jobs:
        task: Task | Exception
        try:
            if not isinstance(job, Mapping):
                raise InputError(f"a job must be a dict of keywords, not {shown(job)}")
            if job.get("progress"):
                raise InputError("a job takes no progress; pass it to solve_many")
            given = job.get("graph")
            if isinstance(given, Graph) or not may_reuse or given is not source:
                graph, source = (
                    as_graph(given, needs_costs=solver is not max_weight_subgraph),
                    given,
                )
            task = PREPARERS[solver](**{**job, "graph": graph})
            # The batch has the threads.
            task = task._replace(settings=task.settings._replace(threads=1))
        except FAILURES as error:
            task = error
        yield task


def outcome(task: Task | Exception, answer: Any) -> Outcome:
    """`answer` is that of the core, or the exception that came in its place."""
    if isinstance(task, Exception):
        return task
    if isinstance(answer, _core.Refusal):
        return task.error(answer)
    try:
        return answer if isinstance(answer, Exception) else task.result(answer)
    except FAILURES as error:
        return error
