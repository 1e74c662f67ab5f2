"""Fetching a chunk's result from Dask, in the place of its executor's own way.

That way (`ClientExecutor._wrap_future`) has two faults. If the worker dies just after the fetch, it
takes the result for an error and fails with "too many values to unpack". If the fetch itself fails,
as when the scheduler goes away, its future never ends.
"""

from __future__ import annotations

import copy
from concurrent.futures import Executor, Future
from typing import Any


def mended(executor: Executor) -> Executor:
    """For one `submit`: a copy of Dask's executor that fetches safely, or any other as it is.

    The copy has the options and the state of the original, and shares its list of futures, so a
    `shutdown` still reaches them.
    """
    if not any(kind.__module__ == "distributed.cfexecutor" for kind in type(executor).__mro__):
        return executor
    twin = copy.copy(executor)
    vars(twin)["_wrap_future"] = _fetching
    return twin


def _fetching(remote: Any) -> Future[Any]:
    """A standard future that ends as the fetch of Dask's future does, and can cancel it."""
    import asyncio  # Slow to import, and Dask has loaded it by now.

    async def fetch() -> Any:
        # Dask serves several fetches by one request, so to interrupt this one would fail the rest.
        try:
            (outcome,) = await asyncio.shield(asyncio.gather(remote, return_exceptions=True))
        except asyncio.CancelledError:
            await remote.cancel()
            raise
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    return asyncio.run_coroutine_threadsafe(fetch(), remote.client.loop.asyncio_loop)
