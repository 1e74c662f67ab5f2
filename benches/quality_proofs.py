"""What `"exact"` proves in ten seconds, and how near `"auto"` comes on large Steiner trees."""

from __future__ import annotations

import statistics
from collections import defaultdict

import instances
import kmst
from peers import steiner_peers
from quality_trees import check
from report import EXACT_SECONDS, above, duration, geometric_mean, publish, timed


def _family(row: instances.Published) -> str:
    folder = row.path.parent.name
    if folder == "pace2018":
        return f"PACE track {row.path.name[len('track')]}"
    return "SteinLib" if folder == "steinlib" else f"PCST {folder.partition('_')[2]}"


def exact() -> None:
    groups = defaultdict(list)
    for row in instances.published("steiner_tree") + instances.published("pcst"):
        if (family := _family(row)) != "PACE track 3":
            result = kmst.read(row.path).solve(method="exact", time_limit=EXACT_SECONDS, threads=1)
            groups[family].append(check(result, row))
    rows = []
    for family, results in groups.items():
        left = [result.gap for result in results if result.status != "optimal"]
        seconds = geometric_mean(result.stats.seconds for result in results)
        gap = f"{statistics.median(left):.3%}" if left else ""
        rows.append([family, len(results), len(results) - len(left), gap, duration(seconds)])
    if rows:
        publish("exact", ["Set", "Files", "Proven", "Median gap of the rest", "Time"], rows)


def large_k_msts() -> None:
    groups = defaultdict(list)
    for seed in range(2):
        for name, graph, k in instances.large_k_msts(seed):
            result = kmst.k_mst(graph, k, method="exact", time_limit=EXACT_SECONDS, threads=2)
            groups[name].append(result)
    rows = []
    for name, results in groups.items():
        proven = sum(result.status == "optimal" for result in results)
        times = [result.stats.seconds for result in results]
        figures = map(duration, (statistics.median(times), max(times)))
        rows.append([name, f"{proven} of {len(results)}", *figures])
    publish("large-k-mst", ["Graph", "Proven", "Median time", "Longest time"], rows)


def large_steiner() -> None:
    track = [row for row in instances.published("steiner_tree") if _family(row) == "PACE track 3"]
    rows = []
    for name, files in (
        ("PACE track 3", track),
        ("Vienna", instances.published("street_steiner_tree")),
    ):
        results, ratios = [], []
        for row in files:
            instance = kmst.read(row.path)
            terminals = [instance.graph.labels.index(label) for label in instance.terminals]
            results.append(check(instance.solve(threads=1), row))
            (seconds,) = timed(steiner_peers(instance.graph, terminals)["NetworkX"])
            ratios.append(results[-1].stats.seconds / seconds)
        if files:
            excess = above([r.objective for r in results], [row.value for row in files])
            gap = statistics.mean(result.gap for result in results)
            rows.append([name, len(files), excess, f"{gap:.2%}", f"{geometric_mean(ratios):.1f}×"])
    if rows:
        headings = ["Set", "Files", "Above the published value", "Gap", "Time / NetworkX's"]
        publish("large-steiner", headings, rows)


def half_of_the_terminals() -> None:
    rows = []
    for row in instances.published("street_steiner_tree"):
        instance = kmst.read(row.path)
        result = instance.solve(k=len(instance.terminals) // 2, threads=1)
        rows.append((row.path.stem, len(instance.terminals), result.gap, result.stats.seconds))
    if rows:
        _, _, gaps, times = zip(*rows, strict=True)
        rows.append(("Mean", "", statistics.mean(gaps), statistics.mean(times)))
        cells = [[name, count, f"{gap:.2%}", duration(time)] for name, count, gap, time in rows]
        publish("half-terminals", ["File", "Terminals", "Gap", "Time"], cells)
