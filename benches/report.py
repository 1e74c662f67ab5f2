"""Timing side by side, and tables that replace their marked place in docs/."""

from __future__ import annotations

import math
import os
import platform
import re
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"
REPEATS = 3
# A shorter call is repeated for so long, to be measured with a warm cache.
WARM_SECONDS = 0.003
# The time limit of `"exact"` in every table that says what it proves.
EXACT_SECONDS = 10


def timed(*calls: Callable[[], object], seconds: float = 0.1, least: int = 1) -> list[float]:
    """The best time of each call. They take turns, so that a busy machine slows all alike."""
    best, until, rounds = [math.inf] * len(calls), time.perf_counter() + seconds, 0
    while rounds < least or time.perf_counter() < until:
        for index, call in enumerate(calls):
            spent = 0.0
            while spent < WARM_SECONDS:
                start = time.perf_counter()
                call()
                elapsed = time.perf_counter() - start
                best[index], spent = min(best[index], elapsed), spent + elapsed
        rounds += 1
    return best


def repeated(measure: Callable[[], Sequence[float]], repeats: int = REPEATS) -> list[list[float]]:
    """For each figure that `measure` returns, its values over the repeats."""
    return [list(values) for values in zip(*(measure() for _ in range(repeats)), strict=True)]


def spread(ratios: Iterable[float]) -> str:
    """The median, and in brackets the range."""
    ordered = sorted(ratios)
    median = statistics.median(ordered)
    digits = 2 if median < 3 else 1
    text = f"{median:.{digits}f}×"
    if len(ordered) > 1:
        text += f" ({ordered[0]:.{digits}f} to {ordered[-1]:.{digits}f})"
    return text


def typical(seconds: Iterable[float]) -> str:
    return duration(statistics.median(seconds))


def geometric_mean(values: Iterable[float]) -> float:
    return statistics.geometric_mean(values)


def above(values: Iterable[float], references: Iterable[float]) -> str:
    """The mean excess over the references."""
    excess = [
        value / reference - 1 if reference else 0
        for value, reference in zip(values, references, strict=True)
    ]
    return f"{max(statistics.mean(excess), 0):.2%}"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def machine() -> str:
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    name = model[1] if model else platform.processor()
    return (
        f"{name}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
    )


def publish(name: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a table, and puts it between the two marks `<!-- name -->` in docs/."""
    lines = [headings, ["---"] * len(headings), *rows]
    publish_text(name, "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines))


def publish_text(name: str, text: str) -> None:
    print(f"\n{name}\n{text}", flush=True)
    mark = f"<!-- {name} -->"
    for page in DOCS.glob("*.md"):
        if len(parts := page.read_text().split(mark)) == 3:
            page.write_text(f"{parts[0]}{mark}\n{text}\n{mark}{parts[2]}")
