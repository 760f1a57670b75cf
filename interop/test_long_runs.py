"""Test the real process when it is killed, interrupted, or short of disk space or memory."""

import random
import resource
import signal
import subprocess
import time

import numpy as np
import pyarrow.parquet as pq
import pytest

TABLES = ["series", "summary", "skipped", "pairs", "windows"]
FLAGS = ["--diagrams", "--window", "500", "--step", "100", "--workers", "2", "--no-report"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """Return a folder of synthetic walks with many ties."""
    folder = tmp_path_factory.mktemp("walks")
    rng = np.random.default_rng(3)
    for i in range(30):
        np.save(folder / f"{i:02}.npy", rng.integers(-3, 4, size=(8000, 3)).cumsum(axis=0))
    np.save(folder / "flat.npy", np.ones(9))
    return folder


def tables(folder):
    return {name: pq.read_table(folder / f"{name}.parquet") for name in TABLES}


@pytest.fixture(scope="module")
def clean(analyze, inputs, tmp_path_factory):
    """Return the tables of a run that nothing disturbed."""
    out = tmp_path_factory.mktemp("clean")
    analyze(inputs, *FLAGS, "--out", out)
    return tables(out)


def start(binary, inputs, out):
    command = [binary, inputs, *FLAGS, "--out", out]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def checkpoint_bytes(out):
    """Return how many bytes of work are checkpointed."""
    try:
        return sum(log.stat().st_size for log in out.glob(".unfinished/checkpoints/*"))
    except FileNotFoundError:
        return 0


def wait_for_work(process, out, size):
    """Wait until the checkpoint has `size` bytes, or the process has ended."""
    while process.poll() is None and checkpoint_bytes(out) < size:
        time.sleep(0.001)


def test_fifty_kills(analyze, binary, inputs, clean, tmp_path):
    rng = random.Random(4)
    kills = resumes = 0
    while kills < 50:
        out = tmp_path / str(kills)
        before = kills
        while True:
            # Most kills come while series are analyzed, and the rest as the tables are written.
            process = start(binary, inputs, out)
            wait_for_work(process, out, checkpoint_bytes(out) + rng.randrange(1_000_000))
            time.sleep(rng.random() * 0.02)
            process.kill()
            resumes += "resuming" in process.communicate()[1]
            for path in out.glob("*.parquet"):
                assert pq.read_table(path).equals(clean[path.stem])
            if process.returncode == 0:
                break
            assert process.returncode == -signal.SIGKILL
            kills += 1
            if (out / "summary.parquet").exists() or kills == before + 20:
                analyze(inputs, *FLAGS, "--out", out)
                break
        assert tables(out) == clean
        assert not (out / ".unfinished").exists()
    assert resumes >= 10


@pytest.mark.parametrize("flag", [[], ["--fresh"]])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupt(analyze, binary, inputs, clean, tmp_path, stop, flag):
    process = start(binary, inputs, tmp_path)
    wait_for_work(process, tmp_path, 300_000)
    process.send_signal(stop)
    assert "same command" in process.communicate()[1]
    assert process.returncode == 130
    assert not list(tmp_path.glob("*.parquet"))
    again = analyze(inputs, *FLAGS, "--out", tmp_path, *flag)
    assert ("resuming" in again.stderr) == (not flag)
    assert tables(tmp_path) == clean


@pytest.mark.parametrize("room", [0, 100, 1_000_000])
def test_full_disk(analyze, inputs, clean, tmp_path, room):
    """A limit on the size of files fails a write just as a full disk does."""
    analyze(inputs / "00.npy", "--out", tmp_path)

    def visible():
        return {path: path.read_bytes() for path in tmp_path.glob("[!.]*.*")}

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    earlier = visible()
    failed = analyze(inputs, *FLAGS, "--out", tmp_path, code=2, preexec_fn=limit)
    assert "too large" in failed.stderr
    assert visible() == earlier
    again = analyze(inputs, *FLAGS, "--out", tmp_path)
    assert ("resuming" in again.stderr) == (room > 100)
    assert tables(tmp_path) == clean


def test_a_limit_on_the_address_space(analyze, inputs, tmp_path):
    """Under `ulimit -v 2000000`, a long series is measured, and only its diagram is refused."""

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2_000_000 << 10, 2_000_000 << 10))

    samples = np.random.default_rng(1).integers(99, size=3 * 10**7, dtype="i2")
    np.save(tmp_path / "long.npy", samples)
    args = [tmp_path / "long.npy", inputs / "00.npy", "--no-report", "--out", tmp_path / "out"]
    analyze(*args, preexec_fn=limit)
    assert pq.read_table(tmp_path / "out" / "series.parquet").num_rows == 1 + 3
    assert "--from" in analyze(*args, "--diagrams", code=1, preexec_fn=limit).stderr
    assert pq.read_table(tmp_path / "out" / "series.parquet").num_rows == 3
