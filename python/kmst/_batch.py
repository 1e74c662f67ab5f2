"""Many problems at once: on native threads, or in chunks on an executor."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Mapping, Sized
from concurrent.futures import Executor
from contextlib import closing
from typing import Any, Literal, NamedTuple, overload

from ._batch_chunks import in_chunks
from ._batch_threads import Outcome, Solver, on_threads
from ._errors import InputError, KmstError, shown
from ._numbers import Number, whole_number
from ._progress import bar
from ._result import Result
from ._task import PREPARERS

Job = Mapping[str, Any]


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
    executor: Executor | None = None,
    errors: Literal["raise"] = "raise",
    progress: bool | Callable[[BatchProgress], object] = False,
) -> list[Result]: ...
@overload
def solve_many(
    solver: Solver,
    jobs: Iterable[Job],
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    errors: Literal["return"],
    progress: bool | Callable[[BatchProgress], object] = False,
) -> list[Outcome]: ...
def solve_many(
    solver: Solver,
    jobs: Iterable[Job],
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    errors: str = "raise",
    progress: bool | Callable[[BatchProgress], object] = False,
) -> list[Any]:
    """Call one of the solvers with each dict of keywords, and return the results in order.

    The jobs run on `threads` native threads, by default one for each core. With an `executor`
    they run there in chunks, each on `threads` threads, by default one. `jobs` is read as it is
    needed. With `errors="return"`, a job that fails yields its exception and the rest go on.
    """
    if not callable(solver) or solver not in PREPARERS:
        raise InputError(
            f"solver must be one of kmst's solvers, such as kmst.pcst, not {shown(solver)}"
        )
    if errors not in ("raise", "return"):
        raise InputError(f"errors must be 'raise' or 'return', not {shown(errors)}")
    if isinstance(jobs, Mapping) or not isinstance(jobs, Iterable):
        raise InputError(f"jobs must be an iterable of dicts, not a {type(jobs).__name__}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {shown(executor)}")
    default = _cores() if executor is None else 1
    threads = default if threads is None else min(whole_number(threads, "threads"), 1024)
    total = len(jobs) if isinstance(jobs, Sized) else None
    outcomes = (
        on_threads(solver, jobs, threads)
        if executor is None
        else in_chunks(solver, jobs, threads, executor, total)
    )
    results: list[Outcome] = []
    started = time.monotonic()
    bounds: tuple[Number, Number] = (0, float("inf"))
    with bar() as draw, closing(outcomes):
        for outcome in outcomes:
            if isinstance(outcome, KmstError):
                outcome.args = (f"job {len(results)}: {outcome}",)
            if isinstance(outcome, Exception) and errors == "raise":
                raise outcome
            results.append(outcome)
            if isinstance(outcome, Result):
                bounds = outcome.lower_bound, outcome.upper_bound
            if callable(progress):
                progress(BatchProgress(*bounds, time.monotonic() - started, len(results), total))
            elif progress:
                draw(len(results) / total if total else None, f"{len(results)} solved")
    return results


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
