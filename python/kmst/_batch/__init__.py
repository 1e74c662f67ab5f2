"""Many problems at once: on native threads, or in chunks on an executor."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sized
from concurrent.futures import Executor
from contextlib import closing
from typing import Any, Literal, NamedTuple, Protocol, overload

from .._base.errors import InputError, KmstError, shown
from .._base.numbers import Number
from .._progress import bar
from .._result import Result
from .._solve.options import thread_count
from .._solve.task import PREPARERS
from .chunks import in_chunks
from .jobs import Outcome, Solver, outcome, tasks
from .threads import on_threads

Job = Mapping[str, Any]


class DaskClient(Protocol):
    def get_executor(self) -> Executor: ...


class BatchProgress(NamedTuple):
    """The bounds are those of the latest job that was solved. `total` is None for a generator."""

    lower_bound: Number
    upper_bound: Number
    seconds: float
    done: int
    total: int | None


@overload
def solve_many(
    solver: Solver,
    jobs: Iterable[Job],
    *,
    threads: int | None = None,
    executor: Executor | DaskClient | None = None,
    errors: Literal["raise"] = "raise",
    progress: bool | Literal["log"] | Callable[[BatchProgress], object] = False,
) -> list[Result]: ...
@overload
def solve_many(
    solver: Solver,
    jobs: Iterable[Job],
    *,
    threads: int | None = None,
    executor: Executor | DaskClient | None = None,
    errors: Literal["return"],
    progress: bool | Literal["log"] | Callable[[BatchProgress], object] = False,
) -> list[Outcome]: ...
def solve_many(
    solver: Solver,
    jobs: Iterable[Job],
    *,
    threads: int | None = None,
    executor: Executor | DaskClient | None = None,
    errors: str = "raise",
    progress: bool | Literal["log"] | Callable[[BatchProgress], object] = False,
) -> list[Any]:
    """Call one of the solvers with each dict of keywords, and return the results in order.

    Parameters
    ----------
    solver : callable
        One of kmst's solvers, such as `kmst.pcst`.
    jobs : iterable of dict
        The keywords of each call, with `graph`. It is read as it is needed.
    threads : int, optional
        Native threads: by default one for each core, or one in each worker of an `executor`.
    executor : concurrent.futures.Executor or Dask client, optional
        Runs the jobs in chunks.
    errors : {"raise", "return"}
        With "return", a job that fails yields its exception and the rest go on.
    progress : bool, "log" or callable
        Draw a bar, print a line for each job to standard error, or be called after each job with
        an object that has `done` and `total`.

    Returns
    -------
    list of Result

    Examples
    --------
    >>> graph = kmst.Graph([(0, 1), (1, 2), (2, 3)], [4, 1, 2])
    >>> jobs = [{"graph": graph, "k": k} for k in (2, 3, 4)]
    >>> [tree.cost for tree in kmst.solve_many(kmst.k_mst, jobs)]
    [1, 3, 7]
    """
    if not callable(solver) or solver not in PREPARERS:
        raise InputError(
            f"solver must be one of kmst's solvers, such as kmst.pcst, not {shown(solver)}"
        )
    if errors not in ("raise", "return"):
        raise InputError(f"errors must be 'raise' or 'return', not {shown(errors)}")
    if isinstance(jobs, Mapping) or not isinstance(jobs, Iterable):
        raise InputError(f"jobs must be an iterable of dicts, not a {type(jobs).__name__}")
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor()  # A Dask client's own futures are of another kind.
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {shown(executor)}")
    default = _cores() if executor is None else 1
    threads = default if threads is None else thread_count(threads)
    total = len(jobs) if isinstance(jobs, Sized) else None
    answers = (
        on_threads(tasks(solver, jobs), threads)
        if executor is None
        else in_chunks(tasks(solver, jobs), threads, executor, total)
    )
    results: list[Outcome] = []
    started = time.monotonic()
    bounds: tuple[Number, Number] = (0, float("inf"))
    with bar() as draw, closing(answers):
        for task, answer in answers:
            result = outcome(task, answer)
            if isinstance(result, KmstError):
                result.args = (f"job {len(results)}: {result}",)
            if isinstance(result, Exception) and errors == "raise":
                raise result
            results.append(result)
            if callable(progress):
                if isinstance(result, Result):
                    bounds = result.lower_bound, result.upper_bound
                progress(BatchProgress(*bounds, time.monotonic() - started, len(results), total))
            elif progress == "log":
                print(f"job {len(results) - 1}: {result!r}", file=sys.stderr, flush=True)
            elif progress:
                draw(len(results) / total if total else None, f"{len(results)} solved")
    return results


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
