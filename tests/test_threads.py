"""Threads inside one solve."""

import multiprocessing
import os
import random
import signal
import threading
from pathlib import Path

import kmst
import pytest
from oracles import grid

TASKS = Path("/proc/self/task")
PF_EXITING = 4
pytestmark = pytest.mark.skipif(not TASKS.exists(), reason="threads are counted in /proc")

# Large enough for threads. The exact search cannot finish it, and the gap ends that of "auto".
LARGE = {"graph": grid(110), "terminals": random.Random(0).sample(range(110 * 110), 200)}


def answer(threads):
    result = kmst.steiner_tree(**LARGE, gap=0.015, threads=threads)
    return tuple(result.edge_ids), result.lower_bound


def is_alive(thread):
    """A thread that has been joined stays listed until the kernel gets round to it."""
    try:
        flags = int((TASKS / thread / "stat").read_text().rpartition(")")[2].split()[6])
    except (OSError, IndexError):
        return False
    return not flags & PF_EXITING


def most_new_threads(call):
    """The most threads at any one time beyond those that were there before."""
    counts, is_done = [0], threading.Event()

    def watch():
        before = {*os.listdir(TASKS)}
        has_begun.set()
        while not is_done.wait(0.001):
            counts.append(sum(map(is_alive, {*os.listdir(TASKS)} - before)))

    has_begun, watcher = threading.Event(), threading.Thread(target=watch)
    watcher.start()
    has_begun.wait()
    try:
        call()
    finally:
        is_done.set()
        watcher.join()
    # A thread of Python ends a moment after it is joined, so a count must last.
    return max(map(min, zip(counts, counts[1:], counts[2:], strict=False)), default=0)


def test_the_answer_is_the_same_on_any_number_of_threads():
    assert answer(1) == answer(2) == answer(7) == answer(None)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_large_solve_uses_the_threads_that_it_is_given(threads):
    assert most_new_threads(lambda: answer(threads)) == threads - 1


def test_a_small_solve_starts_no_thread():
    assert most_new_threads(lambda: kmst.steiner_tree(grid(40), range(0, 1600, 23), threads=4)) == 0


@pytest.mark.parametrize(("threads", "workers"), [(1, 0), (2, 2)])
def test_the_jobs_of_a_batch_start_no_threads_of_their_own(threads, workers):
    jobs = [LARGE | {"gap": 0.015, "threads": 4}] * 2
    batch = lambda: kmst.solve_many(kmst.steiner_tree, jobs, threads=threads)  # noqa: E731
    assert most_new_threads(batch) == workers


def test_progress_comes_on_the_calling_thread_until_the_time_limit():
    seen = []
    result = kmst.steiner_tree(
        **LARGE,
        method="exact",
        time_limit=0.7,
        threads=3,
        progress=lambda state: seen.append((threading.get_ident(), state.lower_bound)),
    )
    callers, bounds = zip(*seen, strict=True)
    assert set(callers) == {threading.get_ident()} and list(bounds) == sorted(bounds)
    assert result.status == "time_limit" and bounds[-1] == result.lower_bound


def test_ctrl_c_ends_a_solve_on_threads_and_the_next_one_works():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        kmst.steiner_tree(**LARGE, method="exact", threads=3)
    signal.signal(signal.SIGINT, previous)
    timer.join()
    assert answer(3) == answer(1)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_threads_of_its_own():
    expected = answer(2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(answer, [2]).get(120) == expected


def test_the_certificate_of_a_large_solve_has_the_best_price():
    result = kmst.k_mst(LARGE["graph"], 3000, gap=0.02, certificate=True, threads=2)
    assert 0.98 * result.cost <= kmst.verify(result) <= result.lower_bound
