"""A batch on native threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from typing import Any

from . import _core
from ._errors import InputError, KmstError, shown
from ._graph import Graph, as_graph
from ._result import Result
from ._task import PREPARERS, Task

Solver = Callable[..., Result]
Outcome = Result | Exception

# Jobs in flight for each thread, and the vertices and edges that they may have in all.
_JOBS_PER_THREAD = 64
_ITEMS_IN_FLIGHT = 20_000_000


def checked(jobs: Iterable[Any]) -> Iterator[dict[str, Any] | Exception]:
    """Each job with a Graph for its graph, or else what is wrong with it."""
    # In a list, a shared NetworkX graph is converted once. A generator may change it between jobs.
    may_reuse = isinstance(jobs, list | tuple)
    source, graph = object(), None
    for job in jobs:
        try:
            if not isinstance(job, Mapping):
                raise InputError(f"a job must be a dict of keywords, not {shown(job)}")
            if job.get("progress"):
                raise InputError("a job takes no progress; pass it to solve_many")
            if (
                isinstance(job.get("graph"), Graph)
                or not may_reuse
                or job.get("graph") is not source
            ):
                graph, source = as_graph(job.get("graph")), job["graph"]
        except InputError as error:
            yield error
        else:
            yield {**job, "graph": graph}


def on_threads(solver: Solver, jobs: Iterable[Any], threads: int) -> Generator[Outcome, None, None]:
    """Jobs are checked and copied here, while the threads solve those before them."""
    if threads == 1:  # That one is the caller's.
        yield from (_finish(task, lambda t: t.native.solve(None)) for task in _tasks(solver, jobs))
        return
    pool = _core.Pool(threads)
    pending: deque[Task | Exception] = deque()
    items = 0
    try:
        for task in _tasks(solver, jobs):
            if isinstance(task, Task):
                pool.submit(task.native)
            pending.append(task)
            items += _size(task)
            while len(pending) > threads * (_JOBS_PER_THREAD if items < _ITEMS_IN_FLIGHT else 2):
                items -= _size(pending[0])
                yield _finish(pending.popleft(), lambda _: pool.take())
        while pending:
            yield _finish(pending.popleft(), lambda _: pool.take())
    finally:
        pool.close()


def _tasks(solver: Solver, jobs: Iterable[Any]) -> Iterator[Task | Exception]:
    for job in checked(jobs):
        try:
            task = job if isinstance(job, Exception) else PREPARERS[solver](**job)
        except (KmstError, TypeError, MemoryError) as error:
            task = error
        yield task


def _size(task: Task | Exception) -> int:
    return task.graph.num_vertices + task.graph.num_edges if isinstance(task, Task) else 0


def _finish(task: Task | Exception, answer: Callable[[Task], Any]) -> Outcome:
    if isinstance(task, Exception):
        return task
    try:
        return task.result(answer(task))
    except _core.Refusal as refusal:
        return task.error(refusal)
    except (InputError, MemoryError) as error:
        return error
