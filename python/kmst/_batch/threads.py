"""A batch on native threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import Any

from .. import _core
from .._solve.task import Task
from .jobs import FAILURES

# A task, or what was wrong with its job; and the core's answer, or the exception in its place.
Answered = tuple[Task | Exception, Any]

# Jobs in flight for each thread, and the vertices and edges that they may have in all.
_JOBS_PER_THREAD = 64
_ITEMS_IN_FLIGHT = 20_000_000


def on_threads(tasks: Iterable[Task | Exception], threads: int) -> Generator[Answered, None, None]:
    """Tasks are drawn here, while the threads solve those before them."""
    if threads == 1:  # That one is the caller's.
        yield from ((task, _attempt(task, lambda t: t.native().solve(None))) for task in tasks)
        return
    pool = _core.Pool(threads)
    # Each task is beside None, or the reason why the pool does not have it.
    pending: deque[Answered] = deque()
    items = 0

    def oldest() -> Answered:
        task, failure = pending.popleft()
        return task, failure or _attempt(task, lambda _: pool.take())

    try:
        for task in tasks:
            pending.append((task, _attempt(task, lambda t: pool.submit(t.native()))))
            items += _size(task)
            while len(pending) > threads * (_JOBS_PER_THREAD if items < _ITEMS_IN_FLIGHT else 2):
                items -= _size(pending[0][0])
                yield oldest()
        while pending:
            yield oldest()
    finally:
        pool.close()


def _size(task: Task | Exception) -> int:
    return task.graph.num_vertices + task.graph.num_edges if isinstance(task, Task) else 0


def _attempt(task: Task | Exception, step: Callable[[Task], Any]) -> Any:
    try:
        return task if isinstance(task, Exception) else step(task)
    except FAILURES as error:
        return error
