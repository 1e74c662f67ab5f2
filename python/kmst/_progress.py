"""Progress reports, and the bar that shows them on a terminal."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeVar

from ._log import Log

T = TypeVar("T")

_WIDTH = 24
_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


class Progress(NamedTuple):
    """The state of a solve. The bound that an answer gives may be infinite until there is one."""

    lower_bound: float
    upper_bound: float
    seconds: float


# What `progress` may be.
Watcher = bool | Literal["log"] | Callable[[Progress], object] | None


@contextmanager
def bar() -> Iterator[Callable[[float | None, str], None]]:
    """Draws a share and a text on standard error, if that is a terminal and the work is long."""
    stream, started, drawn, due = sys.stderr, time.monotonic(), 0, _QUIET_SECONDS
    is_terminal = stream is not None and (stream.isatty() or "ipykernel" in type(stream).__module__)

    def draw(share: float | None, text: str) -> None:
        nonlocal drawn, due
        seconds = time.monotonic() - started
        if is_terminal and seconds >= due:
            due = seconds + _REDRAW_SECONDS
            gauge = "" if share is None else f"[{'#' * int(share * _WIDTH):{_WIDTH}}] "
            line = f"{gauge}{text}, {seconds:.1f} s".ljust(drawn)
            drawn = len(line)
            print(f"\r{line}", end="", file=stream, flush=True)

    try:
        yield draw
    finally:
        if drawn:
            print(f"\r{' ' * drawn}\r", end="", file=stream, flush=True)


def describe(lower_bound: float, upper_bound: float) -> tuple[float, str]:
    """How much of the gap is closed, and the bounds in words."""
    size = max(upper_bound, -lower_bound)
    if not 0 < size < math.inf:
        return 0.0, f"bound {lower_bound if math.isfinite(lower_bound) else upper_bound:.6g}"
    gap = max((upper_bound - lower_bound) / size, 0.0)
    return max(1 - gap, 0.0), f"{lower_bound:.6g} to {upper_bound:.6g}, gap {gap:.2%}"


def watched(solve: Callable[[Any], T], progress: Watcher | Log) -> T:
    """Run a call of the core, which takes a function that it tells of its state, or None."""
    if not progress and not callable(progress):
        return solve(None)
    if isinstance(progress, Log):
        return solve(progress)
    if callable(progress):
        return solve(lambda low, high, seconds, *_: progress(Progress(low, high, seconds)))
    with bar() as draw:
        return solve(lambda low, high, *_: draw(*describe(low, high)))
