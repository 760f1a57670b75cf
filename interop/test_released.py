"""The two promises, held against the program of each release itself."""

import functools
import hashlib
import http.server
import shutil
import signal
import subprocess
import threading
import time

import numpy as np
import pandas as pd
import pytest
from conftest import OUTSIDE, ROOT

RELEASES = ["d235bea"]
MODULE = "github.com/banana-tda/banana"
ALL_TABLES = ["--diagrams", "--window", "2000", "--window-structure", "--quantiles", "--seed", "7"]


@pytest.fixture(scope="module", params=RELEASES)
def source(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.check_output(["git", "archive", request.param], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    subprocess.run(["go", "build", "./cmd/analyze"], cwd=folder, env=OUTSIDE, check=True)
    return folder


@pytest.fixture(scope="module")
def released(source):
    def run(*args, code=0):
        done = subprocess.run([source / "analyze", *args], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done

    return run


def assert_same_rows(earlier, later):
    """Compare every column that the earlier result has."""
    tables = sorted(earlier.glob("*.parquet"))
    assert len(tables) >= 3
    for path in tables:
        want, got = pd.read_parquet(path), pd.read_parquet(later / path.name)
        assert list(got.columns[: want.shape[1]]) == list(want.columns)
        if path.name == "skipped.parquet":  # its wording may improve
            want = want.drop(columns="detail")
        for column in want:
            # A skewness or a mean can be what is left of large terms that cancel.
            floor = 1e-13 if column.endswith(("_skewness", "_mean")) else 0
            pd.testing.assert_series_equal(got[column], want[column], rtol=1e-10, atol=floor)


def test_no_exported_name_has_changed(source):
    apidiff, api = shutil.which("apidiff"), source / "api"
    assert apidiff, "apidiff is not installed"
    subprocess.run([apidiff, "-m", "-w", api, MODULE], cwd=source, env=OUTSIDE, check=True)
    command = [apidiff, "-m", "-incompatible", api, MODULE]
    assert subprocess.check_output(command, cwd=ROOT, env=OUTSIDE, text=True) == ""


@pytest.mark.parametrize("command", ["", "datasets", "experiment", "fetch", "merge", "slurm"])
def test_every_flag_remains(released, analyze, command):
    def flags(run):
        words = run(*command.split(), "--help").stdout.split()
        return {word.split("[")[0].rstrip(",") for word in words if word.startswith("--")}

    assert flags(released) - flags(analyze) == set()


@pytest.mark.parametrize(
    ("folder", "code"),
    [("physionet/training/cpsc_2018", 0), ("pamap2", 0), ("speech", 0), ("wfdb", 0), ("wav", 1)],
)
def test_rows_are_those_of_the_release(released, analyze, shared, tmp_path, folder, code):
    data = shared / "data" / folder
    for name, flags in {"all": ALL_TABLES, "plain": [], "position": ["--ties", "position"]}.items():
        released(data, *flags, "--no-report", "--out", tmp_path / name / "old", code=code)
        analyze(data, *flags, "--no-report", "--out", tmp_path / name / "new", code=code)
        assert_same_rows(tmp_path / name / "old", tmp_path / name / "new")


def test_its_results_are_reported_and_merged(released, analyze, shared, tmp_path):
    data = ["--dataset", "physionet", shared / "data/physionet", "--limit", "5", *ALL_TABLES]
    released(*data, "--out", tmp_path / "whole")
    for i in range(2):
        released(*data, "--shard", f"{i}/2", "--out", tmp_path / f"shard{i}")
    analyze("merge", tmp_path / "shard0", tmp_path / "shard1", "--out", tmp_path / "merged")
    assert_same_rows(tmp_path / "whole", tmp_path / "merged")
    assert pd.read_parquet(tmp_path / "merged/series.parquet").notes.isna().all()

    assert (
        analyze("report", tmp_path / "whole").stdout in analyze(*data, "-o", tmp_path / "x").stdout
    )
    analyze("--dataset", "demo", *ALL_TABLES, "--limit", "1", "--out", tmp_path / "new")
    analyze("merge", tmp_path / "whole", tmp_path / "new", "--out", tmp_path / "both")
    assert len(pd.read_parquet(tmp_path / "both/summary.parquet")) == 2


def test_its_checkpoint_is_redone_with_a_message(source, analyze, tmp_path):
    np.save(tmp_path / "walk.npy", np.random.default_rng(1).normal(size=400_000).cumsum())
    args = [tmp_path / "walk.npy", "--window", "1000", "--step", "1", "--no-report", "--out"]
    with subprocess.Popen([source / "analyze", *args, tmp_path / "cut"]) as process:
        while not any(log.stat().st_size > 1000 for log in tmp_path.rglob("*.log")):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.SIGKILL)
    assert "of another version" in analyze(*args, tmp_path / "cut").stderr
    analyze(*args, tmp_path / "clean")
    assert_same_rows(tmp_path / "clean", tmp_path / "cut")


def test_its_download_and_configuration_serve(released, analyze, tmp_path):
    site, content = tmp_path / "site", b"1\n3\n2\n"
    site.mkdir()
    (site / "a.csv").write_bytes(content)
    (site / "SUMS").write_text(f"{hashlib.sha256(content).hexdigest()}  a.csv\n")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    config = tmp_path / "mine.yaml"
    args = ["--dataset", "mine", "--config", config, "--data-dir", tmp_path / "data", "--out"]
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        source = f"{{url: 'http://127.0.0.1:{server.server_port}/', checksums: SUMS}}"
        config.write_text(f"version: 1\ndatasets: {{mine: {{source: {source}}}}}\n")
        released(*args, tmp_path / "old", "--yes")
        server.shutdown()
    analyze(*args, tmp_path / "new")
    assert_same_rows(tmp_path / "old", tmp_path / "new")
