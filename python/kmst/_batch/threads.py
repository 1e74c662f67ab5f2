"""A batch on native threads."""

from __future__ import annotations

import itertools
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, TypeVar

from .. import _core
from .._solve.task import Task
from .jobs import FAILURES

T = TypeVar("T")
# A task, or what was wrong with its job; and the core's answer, or the exception in its place.
Answered = tuple[Task | Exception, Any]

# Jobs in flight for each thread, and the vertices and edges that they may have in all.
_JOBS_PER_THREAD = 64
_ITEMS_IN_FLIGHT = 20_000_000
# On one thread: larger jobs gain nothing from a block, and slower ones are reported one by one.
_ITEMS_IN_BLOCK = 200_000
_BLOCK_SECONDS = 0.02


def on_threads(tasks: Iterable[Task | Exception], threads: int) -> Generator[Answered, None, None]:
    """Tasks are drawn here, while the threads solve those before them."""
    if threads == 1:  # That one is the caller's.
        yield from _in_blocks(iter(tasks))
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


def _in_blocks(tasks: Iterator[Task | Exception]) -> Iterator[Answered]:
    """Python and the core push each other out of the processor's caches, which costs a small job a
    third of its time. So each does its part for a block of jobs before the other goes on."""
    while block := list(_block(tasks)):
        natives = [_attempt(task, Task.native) for task in block]
        answers: list[Answered] = []
        due = time.monotonic() + _BLOCK_SECONDS
        for task, native in zip(block, natives, strict=True):
            answers.append((task, _attempt(native, lambda job: job.solve(None))))
            if time.monotonic() > due:
                yield from answers
                answers.clear()
        yield from answers


def _block(tasks: Iterator[Task | Exception]) -> Iterator[Task | Exception]:
    items = 0
    for task in itertools.islice(tasks, _JOBS_PER_THREAD):
        yield task
        if (items := items + _size(task)) >= _ITEMS_IN_BLOCK:
            return


def _size(task: Task | Exception) -> int:
    return task.graph.num_vertices + task.graph.num_edges if isinstance(task, Task) else 0


def _attempt(task: T | Exception, step: Callable[[T], Any]) -> Any:
    try:
        return task if isinstance(task, Exception) else step(task)
    except FAILURES as error:
        return error
