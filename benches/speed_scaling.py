"""Time and memory as graphs grow."""

from __future__ import annotations

import multiprocessing
import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import instances
import kmst
import numpy as np
from instances import Arrays
from kmst import compat
from matplotlib.figure import Figure
from pcst_fast import pcst_fast
from report import DOCS, duration, publish, timed

SIDES = (32, 100, 316, 1000)
PEER = "pcst_fast, every prize 15"


def resident_bytes(field: str) -> int:
    """Linux alone reports this; elsewhere memory shows as 0."""
    status = Path("/proc/self/status")
    return (
        1024 * int(re.search(rf"{field}:\s*(\d+)", status.read_text())[1]) if status.exists() else 0
    )


def measure(who: str, side: int) -> tuple[float, int, float]:
    """In a fresh process: the seconds, the peak bytes beyond the input, and the proven gap."""
    a, results = instances.integer_grid(side), []
    before = resident_bytes("VmRSS")
    if who == PEER:
        call = partial(pcst_fast, a.edges, a.prizes, a.costs.astype(float), -1, 1, "strong", 0)
    else:
        k = side * side // 5
        call = lambda: results.append(kmst.k_mst(a.graph(), k, method=who, threads=1).gap)  # noqa: E731
    (first,) = timed(call, seconds=0)
    peak = resident_bytes("VmHWM") - before
    return (
        min(first, *timed(call, seconds=3)) if first < 15 else first,
        peak,
        results[0] if results else np.nan,
    )


def grids() -> None:
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes, rows, peer = figure.add_subplot(xscale="log", yscale="log"), [], None
    for who in (PEER, "fast", "auto", "primal_dual"):
        runs = []
        for side in SIDES:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                runs.append(process.submit(measure, who, side).result())
        axes.plot(
            [side**2 for side in SIDES],
            [run[0] for run in runs],
            "o-",
            label=who if who == PEER else f"k_mst, {who}",
        )
        (small, small_bytes, _), (seconds, peak, gap) = runs[-2:]
        peer = peer or seconds
        growth = f"{seconds / small:.1f}×, {peak / max(small_bytes, 1):.1f}×"
        per_edge = round(peak / len(instances.grid_edges(SIDES[-1], SIDES[-1])))
        rows.append(
            [
                who,
                duration(seconds),
                f"{seconds / peer:.2f}",
                "" if who == PEER else f"{gap:.1%}",
                per_edge,
                growth,
            ]
        )
    axes.set(xlabel="Vertices", ylabel="Seconds", title="Grids with costs from 1 to 100, k = n/5")
    axes.legend()
    axes.grid(alpha=0.3)
    figure.savefig(DOCS / "scaling.png", dpi=110)
    publish(
        "scaling",
        [
            "Call",
            "Time",
            "In pcst_fast calls",
            "Proven gap",
            "Peak bytes per edge",
            "Time, memory over 316 × 316",
        ],
        rows,
    )


def waking(m: int) -> Arrays:
    """A free star with many far neighbours, woken again and again by poor vertices."""
    part = m // 3
    edges = np.column_stack([np.zeros(3 * part, dtype=int), np.arange(1, 3 * part + 1)])
    steps = 10.0 * np.arange(1, part + 1)
    prizes = np.concatenate([[1], np.full(part, 1e-6), steps + 1, np.zeros(part)])
    edges[2 * part :, 0] = np.arange(1, part + 1)
    return Arrays(
        edges, prizes, np.concatenate([np.zeros(part), steps + np.arange(part), np.full(part, 1e9)])
    )


def on_edges(edges: np.ndarray, equal: bool = False) -> Arrays:
    rng, n = np.random.default_rng(0), edges.max() + 1
    return Arrays(edges, rng.random(n), np.ones(len(edges)) if equal else rng.random(len(edges)))


SHAPES: dict[str, Callable[[int], Arrays]] = {
    "Path": lambda m: on_edges(np.column_stack([np.arange(m), np.arange(1, m + 1)])),
    "Star": lambda m: on_edges(np.column_stack([np.zeros(m, dtype=int), np.arange(1, m + 1)])),
    "Complete": lambda m: on_edges(np.column_stack(np.triu_indices(round((2 * m) ** 0.5), 1))),
    "Grid, equal costs": lambda m: on_edges(
        instances.grid_edges(*[round((m / 2) ** 0.5)] * 2), equal=True
    ),
    "A cluster that wakes often": waking,
}


def shapes() -> None:
    rows = []
    for name, build in SHAPES.items():
        times = []
        for a in (build(100_000), build(1_000_000)):
            k_mst = partial(kmst.k_mst, a.graph(), len(a.prizes) // 2, method="fast")
            times.append(timed(partial(compat.pcst_fast, *a, 1, "strong", 0), k_mst, seconds=2))
        rows.append(
            [
                name,
                *(
                    f"{duration(large)} ({large / small:.1f}×)"
                    for small, large in zip(*times, strict=True)
                ),
            ]
        )
    publish(
        "shapes",
        ["A million edges (over 100,000)", "Drop-in", '`k_mst(method="fast")`, k = n/2'],
        rows,
    )
