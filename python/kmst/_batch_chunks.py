"""A batch in chunks on any executor, such as Dask's."""

from __future__ import annotations

import io
import itertools
import pickle
from collections import deque
from collections.abc import Generator, Iterable, Iterator, KeysView, ValuesView
from concurrent.futures import Executor, Future, wait
from typing import Any, NamedTuple

from ._batch_threads import Outcome, Solver, checked, on_threads
from ._errors import InputError
from ._graph import Graph

_LARGEST_CHUNK = 64
_MOST_CHUNKS_IN_FLIGHT = 256
_MOST_BYTES_IN_FLIGHT = 1 << 29


class _Pickler(pickle.Pickler):
    """Writes a number in the place of each graph, and lists the graphs."""

    def __init__(self, file: io.BytesIO, graphs: list[Graph]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.graphs = graphs

    def persistent_id(self, value: Any) -> int | None:
        if not isinstance(value, Graph):
            return None
        if value not in self.graphs:
            self.graphs.append(value)
        return self.graphs.index(value)


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, graphs: list[Graph]) -> None:
        super().__init__(io.BytesIO(data))
        self.graphs = graphs

    def persistent_load(self, number: int) -> Graph:
        return self.graphs[number]


def _pack(value: Any, graphs: list[Graph]) -> bytes:
    file = io.BytesIO()
    _Pickler(file, graphs).dump(value)
    return file.getvalue()


def _solve_chunk(solver: Solver, packed_graphs: bytes, jobs: list[bytes], threads: int) -> bytes:
    """Runs on a worker. The results refer to their graphs by number, and so leave them behind."""
    graphs = pickle.loads(packed_graphs)
    unpacked = [_Unpickler(job, graphs).load() for job in jobs]
    return _pack(list(on_threads(solver, unpacked, threads)), graphs)


class _Chunk(NamedTuple):
    future: Future[bytes]
    graphs: list[Graph]
    # For each job, why it was not sent, or None.
    refusals: list[Exception | None]
    size: int

    def outcomes(self) -> Iterator[Outcome]:
        while not wait([self.future], timeout=0.2).done:
            pass  # A wait without a timeout ignores Ctrl-C on some systems.
        solved: Iterator[Outcome]
        try:
            solved = iter(_Unpickler(self.future.result(), self.graphs).load())
        except Exception as error:  # The executor lost the chunk, so each of its jobs failed.
            solved = itertools.repeat(error)
        return (refusal or next(solved) for refusal in self.refusals)


def _send(
    solver: Solver, jobs: Iterable[dict[str, Any] | Exception], threads: int, executor: Executor
) -> _Chunk:
    graphs: list[Graph] = []
    packed: list[bytes] = []
    refusals: list[Exception | None] = []
    for job in jobs:
        refusals.append(job if isinstance(job, Exception) else None)
        if isinstance(job, dict):
            # Each job is packed as it comes, since a generator may reuse its arrays.
            listed = {
                k: list(v)
                for k, v in job.items()
                if isinstance(v, Iterator | KeysView | ValuesView)
            }
            try:
                packed.append(_pack(job | listed, graphs))
            except (pickle.PicklingError, TypeError, AttributeError) as error:
                refusals[-1] = InputError(f"the job cannot be sent to an executor: {error}")
    # Bytes are opaque to Dask, which would search lists and dicts for tasks of its own.
    packed_graphs = pickle.dumps(graphs, pickle.HIGHEST_PROTOCOL)
    future = executor.submit(_solve_chunk, solver, packed_graphs, packed, threads)
    return _Chunk(future, graphs, refusals, len(packed_graphs) + sum(map(len, packed)))


def in_chunks(
    solver: Solver, jobs: Iterable[Any], threads: int, executor: Executor, total: int | None
) -> Generator[Outcome, None, None]:
    """Chunks start small, so that a few jobs still spread over many workers."""
    source = checked(jobs)
    pending: deque[_Chunk] = deque()
    sent = 0
    try:
        for first in source:
            length = min(2 * threads + (total or 4 * sent) // 32, _LARGEST_CHUNK * threads)
            chunk = itertools.chain([first], itertools.islice(source, length - 1))
            pending.append(_send(solver, chunk, threads, executor))
            sent += length
            while pending and (
                pending[0].future.done()
                or len(pending) >= _MOST_CHUNKS_IN_FLIGHT
                or sum(chunk.size for chunk in pending) - pending[0].size > _MOST_BYTES_IN_FLIGHT
            ):
                yield from pending.popleft().outcomes()
        while pending:
            yield from pending.popleft().outcomes()
    finally:
        for unfinished in pending:
            unfinished.future.cancel()
