"""The speed benchmark: `make bench`, or `make bench TABLES="drop-in batches"` for some tables."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import instances
import kmst
import numpy as np
import pandas
import speed_local
import speed_scaling
import speed_threads
from kmst import compat
from pcst_fast import pcst_fast
from report import duration, geometric_mean, machine, publish, publish_text, timed

ROOT = Path(__file__).parent.parent


def languages() -> None:
    """The best times of the crate under Criterion, and of the wheel under pytest-benchmark."""
    from bench_wheel import INSTANCES

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "instances").mkdir()
        for case, a in INSTANCES.items():
            parts = [[len(a.prizes), len(a.costs), a.root], a.prizes, a.costs, a.edges.ravel()]
            np.concatenate(parts).astype("<f8").tofile(folder / "instances" / case)
        environment = os.environ | {
            "KMST_INSTANCES": str(folder / "instances"),
            "CRITERION_HOME": name,
        }
        subprocess.run(
            ["cargo", "bench", "--locked", "--bench", "native"],
            cwd=ROOT,
            env=environment,
            check=True,
        )
        pytest = [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "benches/bench_wheel.py",
            "--benchmark-max-time=2",
        ]
        subprocess.run([*pytest, f"--benchmark-json={folder / 'wheel.json'}"], cwd=ROOT, check=True)
        seconds = {
            run["param"]: run["stats"]["min"]
            for run in json.loads((folder / "wheel.json").read_text())["benchmarks"]
        }
        rows = []
        for case, a in INSTANCES.items():
            sample = json.loads((folder / "native" / case / "new/sample.json").read_text())
            crate, wheel = (
                min(np.divide(sample["times"], sample["iters"])) / 1e9,
                seconds[f"{case}:wheel"],
            )
            peers = [seconds.get(f"{case}:{who}") for who in ("pcst_fast", "NetworkX", "rustworkx")]
            cells = [f"{duration(peer)} ({peer / wheel:.1f}×)" if peer else "" for peer in peers]
            overhead = duration(wheel - crate) if wheel > crate else "within noise"
            rows.append(
                [
                    case.replace("-", ", "),
                    len(a.costs),
                    duration(crate),
                    duration(wheel),
                    overhead,
                    *cells,
                ]
            )
    publish(
        "languages",
        [
            "Work",
            "Edges",
            "Crate",
            "Wheel",
            "Binding's overhead",
            "pcst_fast",
            "NetworkX",
            "rustworkx",
        ],
        rows,
    )


def drop_in() -> None:
    rows = []
    files = [instances.arrays(row.path) for row in instances.published("pcst")]
    ratios = []
    for a in files or [instances.random_sparse(n, 4 * n, n) for n in range(100, 4000, 200)]:
        pcst = partial(
            kmst.pcst, prizes=a.prizes, root=None if a.root < 0 else a.root, method="fast"
        )
        peer, *own = timed(
            *(partial(solver, *a, 1, "strong", 0) for solver in (pcst_fast, compat.pcst_fast)),
            partial(pcst, a.graph()),
            lambda a=a, pcst=pcst: pcst(a.graph()),
            least=3,
        )
        ratios.append([peer / seconds for seconds in own])
    names = ["Drop-in", '`pcst(method="fast")` on a `Graph`', "The same, building the `Graph` too"]
    source = f"{len(ratios)} {'PCST files' if files else 'generated graphs'}, geometric mean"
    for name, column in zip(names, zip(*ratios, strict=True), strict=True):
        rows.append([name, source, "", "", f"{geometric_mean(column):.1f}×"])
    singles = [
        ("20 vertices, 70 edges, `gw`", [instances.random_sparse(20, 70)], "gw"),
        (
            "Retrieval-sized, `gw`, 20 graphs",
            [instances.retrieval(seed) for seed in range(20)],
            "gw",
        ),
        ("Interactome with a dummy root, `strong`", [instances.interactome()], "strong"),
        (
            "1000 × 1000 grid, random costs and prizes, `strong`",
            [instances.random_grid(1000)],
            "strong",
        ),
    ]
    for name, cases, pruning in singles:
        if cases[0] is not None:
            times = [
                timed(
                    *(partial(s, *a, 1, pruning, 0) for s in (pcst_fast, compat.pcst_fast)), least=2
                )
                for a in cases
            ]
            peer, own = map(geometric_mean, zip(*times, strict=True))
            rows.append(["Drop-in", name, duration(peer), duration(own), f"{peer / own:.1f}×"])
    publish("drop-in", ["Call", "Input", "pcst_fast", "kmst", "Speed-up"], rows)


def batches() -> None:
    big, small = (
        instances.interactome() or instances.random_sparse(17_000, 180_000),
        instances.retrieval(),
    )
    settings = [(big, scale * big.prizes) for scale in np.linspace(0.5, 2, 40)]
    questions = [(small, instances.retrieval(seed).prizes) for seed in range(1000)]
    rows = []
    for name, work, method in (
        ("180,000 edges", settings, "fast"),
        ("Retrieval-sized", questions[:300], "auto"),
        ("Retrieval-sized", questions, "fast"),
    ):
        graph = work[0][0].graph()
        jobs = [{"graph": graph, "prizes": prizes, "method": method} for _, prizes in work]
        loop, one, two = timed(
            lambda jobs=jobs: [kmst.pcst(**job) for job in jobs],
            *(partial(kmst.solve_many, kmst.pcst, jobs, threads=t) for t in (1, 2)),
            seconds=10,
            least=3,
        )
        rows.append(
            [
                name,
                method,
                len(jobs),
                duration(loop),
                duration(one),
                duration(two),
                f"{one / two:.2f}×",
            ]
        )
    publish(
        "batches",
        [
            "Graph",
            "Method",
            "Jobs",
            "A loop",
            "One thread",
            "Two threads",
            "Two over one",
        ],
        rows,
    )


def reading() -> None:
    a, rows = instances.random_sparse(300_000, 1_000_000), []
    frame = pandas.DataFrame(
        {"source": a.edges[:, 0], "target": a.edges[:, 1], "cost": a.costs.round(6)}
    )
    named = frame.assign(
        source="v" + frame.source.astype(str), target="v" + frame.target.astype(str)
    )
    with tempfile.TemporaryDirectory() as folder:
        for labels, table in (("Numbers", frame), ("Text", named)):
            table.to_csv(path := Path(folder) / "edges.csv", index=False)
            peer, own = timed(partial(pandas.read_csv, path), partial(kmst.read, path), least=3)
            rows.append([labels, duration(peer), duration(own), f"{own / peer:.1f}×"])
    publish("reading", ["Labels", "pandas.read_csv", "kmst.read", "Ratio"], rows)


TABLES = {
    "languages": languages,
    "drop-in": drop_in,
    "scaling": speed_scaling.grids,
    "shapes": speed_scaling.shapes,
    "local": speed_local.local,
    "budget-time": speed_local.budgets,
    "threads": speed_threads.threads,
    "batches": batches,
    "reading": reading,
}

if __name__ == "__main__":
    publish_text("machine", machine())
    for table in sys.argv[1:] or TABLES:
        TABLES[table]()
