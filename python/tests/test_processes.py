"""Test the worker with processes, threads and signals. These tests read Linux's /proc."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import numpy as np
import pytest

import banana_tda as banana
from banana_tda._worker import worker


def walk(seed):
    return np.random.default_rng(seed).normal(size=10**6).cumsum()


def total(seed):
    return banana.pairs(walk(seed)).persistence.sum()


@pytest.fixture(scope="module")
def totals():
    return [total(seed) for seed in range(4)]


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_while_a_thread_is_in_a_call(method, totals):
    series = banana.Series([3, 9, 5])
    with ThreadPoolExecutor(1) as threads:
        busy = threads.map(total, range(4))
        with multiprocessing.get_context(method).Pool(2) as pool:
            assert pool.map(total, range(4)) == totals == list(busy)
    assert list(series) == [3, 9, 5]


def test_joblib_and_threads(totals):
    assert joblib.Parallel(2)(joblib.delayed(total)(seed) for seed in range(4)) == totals
    series = banana.Series()
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(series.append, range(1000)))
        assert list(threads.map(total, range(4))) == totals
    assert sorted(series) == list(range(1000)) and len(series) == 1000


def test_a_killed_worker_gives_one_exception():
    series = banana.Series([3, 9, 5])
    worker().process.kill()
    with pytest.raises(banana.BananaError, match="killed by signal 9"):
        banana.pairs(walk(0))
    assert len(banana.pairs([3, 9, 5])) == 2
    with pytest.raises(banana.BananaError, match="must be made again"):
        series[0] = 1
    with pytest.raises(banana.BananaError, match="must be made again"):
        banana.Series([1]).concat(series)


SLOW = "banana.distance(*numpy.random.default_rng(1).normal(size=(2, 10**6)), 'wasserstein')"


def test_ctrl_c_stops_the_work():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores SIGINT.
    signal.siginterrupt(signal.SIGINT, False)  # Importing polars has the same effect.
    process = worker().process
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        exec(SLOW, {"banana": banana, "numpy": np})
    assert process.poll() is not None and len(banana.pairs([3, 9, 5])) == 2


def is_running(pid):
    stat = Path(f"/proc/{pid}/stat")
    return stat.exists() and " Z " not in stat.read_text()


@pytest.mark.parametrize("work", ["input()", SLOW])
def test_the_worker_ends_with_its_parent(work):
    start = "import numpy, banana_tda as banana; print(banana._worker.worker().process.pid)"
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-uc", f"{start}; {work}"], stdin=pipe, stdout=pipe
    ) as p:
        pid = int(p.stdout.readline())
        time.sleep(0.5)
        assert is_running(pid)
        p.kill()
    deadline = time.monotonic() + 30
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running(pid)


def test_a_dropped_series_frees_its_memory():
    def pages():
        return int(Path(f"/proc/{worker().process.pid}/statm").read_text().split()[1])

    worker().stop()
    series = banana.Series(walk(0))
    right = series.cut(1000)
    held = pages()
    del series, right
    assert pages() < held / 2
