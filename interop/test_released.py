"""Check the two promises against the program of each release.

The promises are that names and flags keep working, and that what a release stored still opens.
"""

import functools
import hashlib
import http.server
import json
import re
import shutil
import signal
import site
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
from conftest import OUTSIDE, ROOT

RELEASES = ["d235bea", "7a81e0e"]
MODULE = "github.com/banana-tda/banana"

# The tables that each release writes when it is given all of its TABLE_FLAGS.
FIRST_TABLES = {"series", "summary", "skipped", "pairs", "windows"}
TABLES = {"d235bea": FIRST_TABLES, "7a81e0e": FIRST_TABLES | {"cycles", "features"}}

# The first release added floats in another order, so its sums differ from today's in the last
# digits. The rows of every later release must be reproduced exactly.
RELATIVE_TOLERANCE = {"d235bea": 1e-10}

# These results have been corrected since a release, or are texts whose wording may improve. What a
# release has stored of them must still be kept as it is.
CORRECTED_TABLES = {"cycles"}
CORRECTED_COLUMNS = {
    "series": ["notes", "period_samples", "period_seconds", "periodicity", "period_cv", "cycles"],
    "skipped": ["detail"],
}

# The manual gives these relative tolerances for the distances that are not exact.
DISTANCE_TOLERANCE = {"distances-wasserstein": 1e-2, "distances-sliced": 1e-6}

# The flags that ask for more tables and columns. A release is given the ones that it has.
TABLE_FLAGS = [
    ["--diagrams"],
    ["--window", "2000"],
    ["--window-structure"],
    ["--quantiles"],
    ["--cycles"],
    ["--features"],
    ["--seed", "7"],
]

# This program prints the parameters of every public function and method of the Python package.
LIST_SIGNATURES = """
import inspect, json
import banana_tda, banana_tda.sklearn

def members(name, value):
    yield name, value
    if inspect.isclass(value):
        for attribute in dir(value):
            if not attribute.startswith("_"):
                yield f"{name}.{attribute}", getattr(value, attribute)

def parameters(value):
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, repr(p.default)] for p in found]

public = {name: getattr(banana_tda, name) for name in banana_tda.__all__}
public["sklearn.Features"] = banana_tda.sklearn.Features
print(json.dumps({n: parameters(v) for item in public.items() for n, v in members(*item)}))
"""


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def source(release, tmp_path_factory):
    """Return a folder that has the release's source and its compiled command."""
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    subprocess.run(["go", "build", "./cmd/analyze"], cwd=folder, env=OUTSIDE, check=True)
    return folder


@pytest.fixture(scope="module")
def released(source):
    """Return a function that runs the release's command and checks its exit code.

    The function is called as the `analyze` fixture is.
    """

    def run(*args, code=0):
        done = subprocess.run([source / "analyze", *args], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done

    return run


def flags_of(run, *command):
    """Return the long flags that the help of a command mentions."""
    words = run(*command, "--help").stdout.split()
    return {word.split("[")[0].rstrip(",") for word in words if word.startswith("--")}


def commands_of(run):
    """Return the subcommands that the shell completion offers."""
    lines = run("__complete", "").stdout.splitlines()
    return [line.split()[0] for line in lines if "\t" in line]


@pytest.fixture(scope="module")
def all_tables(released):
    """Return the flags that make the release write all of its tables and columns."""
    known = flags_of(released)
    return [word for flag in TABLE_FLAGS if flag[0] in known for word in flag]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Return the interpreter of an environment that has today's Python package."""
    folder = tmp_path_factory.mktemp("venv")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    packages = next(folder.glob("lib/*/site-packages"))
    (packages / "clients.pth").write_text("\n".join(site.getsitepackages()))
    python = folder / "bin/python"
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", ROOT]
    subprocess.run([python, "-m", "pip", *install], env=OUTSIDE, check=True)
    return python


def table_names(folder):
    return {path.stem for path in folder.glob("*.parquet")}


def assert_same_rows(earlier, later, release=None):
    """Compare every row of every table of the earlier result, in each column that it has.

    If a release is named, the later rows were computed anew, and corrections are allowed for.
    """
    assert table_names(earlier) >= {"series", "summary", "skipped"}
    for path in sorted(earlier.glob("*.parquet")):
        want, got = pd.read_parquet(path), pd.read_parquet(later / path.name)
        assert [name for name in got if name in want] == list(want)
        if not path.stem.startswith("vectors"):  # Their labels come before the values.
            assert list(got.columns[: want.shape[1]]) == list(want.columns)
        if release and path.stem in CORRECTED_TABLES:
            continue
        if release:
            want = want.drop(columns=CORRECTED_COLUMNS.get(path.stem, []), errors="ignore")
        for column in want:
            options = {"obj": f"{path.stem}.{column}", **precision(release, path.stem, column)}
            pd.testing.assert_series_equal(got[column], want[column], **options)


def precision(release, table, column):
    """Return the keywords that tell pandas how closely a column must match a release's."""
    if release and table in DISTANCE_TOLERANCE:
        return {"rtol": DISTANCE_TOLERANCE[table], "atol": 0}
    if release not in RELATIVE_TOLERANCE:
        return {"check_exact": True}
    # A skewness or a mean can be what is left of large terms that cancel.
    floor = 1e-13 if column.endswith(("_skewness", "_mean")) else 0
    return {"rtol": RELATIVE_TOLERANCE[release], "atol": floor}


def test_no_exported_name_has_changed(source, tmp_path):
    apidiff, api = shutil.which("apidiff"), tmp_path / "api"
    assert apidiff, "apidiff is not installed"

    # The first releases kept the types of readers/recording in an internal package, and programs
    # reached them through aliases. To apidiff, a type that has moved is another type, so the
    # release is compared with that package at its public path.
    copy = shutil.copytree(source, tmp_path / "copy", ignore=shutil.ignore_patterns("testdata"))
    moved = (copy / "internal/recording").exists()
    if moved:
        (copy / "internal/recording").rename(copy / "readers/recording")
        for path in copy.rglob("*.go"):
            path.write_text(path.read_text().replace("/internal/recording", "/readers/recording"))

    subprocess.run([apidiff, "-m", "-w", api, MODULE], cwd=copy, env=OUTSIDE, check=True)
    command = [apidiff, "-m", "-incompatible", api, MODULE]
    changes = subprocess.check_output(command, cwd=ROOT, env=OUTSIDE, text=True).splitlines()
    if moved:  # No program could import the functions and helper types of that package.
        never_public = re.compile(r"- \./readers/recording\.\w+: removed")
        changes = [change for change in changes if not never_public.fullmatch(change)]
    assert changes == []


def test_every_command_and_flag_remains(released, analyze):
    commands = commands_of(released)
    assert "merge" in commands
    for command in [[], *([name] for name in commands)]:
        assert flags_of(released, *command) - flags_of(analyze, *command) == set(), command


def test_its_python_package_is_held(source, installed, tmp_path):
    """Today's package has the release's names and parameters, and passes the release's tests."""
    if not (source / "python").exists():
        assert not (source / "docs/python.md").exists()
        return

    def signatures(folder):
        listing = subprocess.check_output([installed, "-c", LIST_SIGNATURES], cwd=folder)
        return json.loads(listing)

    def positional(parameters):
        return [p for p in parameters if "POSITIONAL" in p[1]]

    later = signatures(tmp_path)
    for name, parameters in signatures(source / "python").items():
        assert all(p in later[name] for p in parameters), name
        assert positional(later[name])[: len(positional(parameters))] == positional(parameters)

    # One test catches a KeyboardInterrupt that comes out of `exec`. After that, `python -m pytest`
    # ends itself with SIGINT even if all tests pass, and `python -c` does not.
    run_pytest = "import sys, pytest; sys.exit(pytest.main())"
    subprocess.run([installed, "-c", run_pytest, "-q", source / "python/tests"], check=True)


@pytest.mark.parametrize(
    ("folder", "code"),
    [("physionet/training/cpsc_2018", 0), ("pamap2", 0), ("speech", 0), ("wfdb", 0), ("wav", 1)],
)
def test_rows_are_those_of_the_release(
    release, released, all_tables, analyze, shared, tmp_path, folder, code
):
    data = shared / "data" / folder
    for name, flags in {"all": all_tables, "plain": [], "position": ["--ties", "position"]}.items():
        released(data, *flags, "--no-report", "--out", tmp_path / name / "old", code=code)
        analyze(data, *flags, "--no-report", "--out", tmp_path / name / "new", code=code)
        assert_same_rows(tmp_path / name / "old", tmp_path / name / "new", release)
    assert table_names(tmp_path / "all/old") == TABLES[release]


def test_vectors_and_distances_are_those_of_the_release(
    release, released, analyze, shared, tmp_path
):
    """Compare the queries on today's result, and on a result that the release stored."""
    if release == "d235bea":
        assert not {"vectorize", "distances"} & set(commands_of(released))
        return
    data = [shared / "data/physionet/training/cpsc_2018", "--limit", "3", "--channels", "I,V1"]
    old, new, reopened = tmp_path / "old", tmp_path / "new", tmp_path / "reopened"
    released(*data, "--diagrams", "--no-report", "--out", old)
    analyze(*data, "--diagrams", "--no-report", "--out", new)
    shutil.copytree(old, reopened)

    kinds, metrics = ["betti", "landscape", "image"], ["bottleneck", "wasserstein", "sliced"]
    for run, folder in [(released, old), (analyze, new), (analyze, reopened)]:
        for kind in kinds:
            run("vectorize", folder, "--kind", kind)
        for metric in metrics:
            run("distances", folder, "--metric", metric)
    for name in [f"vectors-{k}" for k in kinds] + [f"distances-{m}" for m in metrics]:
        assert len(pd.read_parquet(old / f"{name}.parquet")) >= 6
    assert_same_rows(old, new, release)
    assert_same_rows(old, reopened, release)


def test_its_results_are_reported_and_merged(
    release, released, all_tables, analyze, shared, tmp_path
):
    data = ["--dataset", "physionet", shared / "data/physionet", "--limit", "5", *all_tables]
    released(*data, "--out", tmp_path / "whole")
    for i in range(2):
        released(*data, "--shard", f"{i}/2", "--out", tmp_path / f"shard{i}")
    analyze("merge", tmp_path / "shard0", tmp_path / "shard1", "--out", tmp_path / "merged")
    # Merging computes only the summary anew, so no correction is allowed for.
    inexact = release if release in RELATIVE_TOLERANCE else None
    assert_same_rows(tmp_path / "whole", tmp_path / "merged", inexact)
    earlier = pd.read_parquet(tmp_path / "whole/series.parquet")
    merged = pd.read_parquet(tmp_path / "merged/series.parquet")
    assert merged.drop(columns=earlier.columns).isna().all(axis=None)

    report = analyze("report", tmp_path / "whole").stdout
    summary = report[report.index("  critical  ") :]  # The part on cycles comes before it.
    assert summary in analyze(*data, "-o", tmp_path / "x").stdout
    analyze("--dataset", "demo", *all_tables, "--limit", "1", "--out", tmp_path / "new")
    analyze("merge", tmp_path / "whole", tmp_path / "new", "--out", tmp_path / "both")
    assert len(pd.read_parquet(tmp_path / "both/summary.parquet")) == 2


def test_its_checkpoint_is_resumed_or_redone_with_a_message(source, analyze, tmp_path):
    np.save(tmp_path / "walk.npy", np.random.default_rng(1).normal(size=400_000).cumsum())
    args = [tmp_path / "walk.npy", "--window", "1000", "--step", "1", "--no-report", "--out"]
    with subprocess.Popen([source / "analyze", *args, tmp_path / "cut"]) as process:
        while not any(log.stat().st_size > 1000 for log in tmp_path.rglob("*.log")):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.SIGKILL)
    said = analyze(*args, tmp_path / "cut").stderr
    assert "resuming" in said.lower() or "of another version" in said
    analyze(*args, tmp_path / "clean")
    assert_same_rows(tmp_path / "clean", tmp_path / "cut")


def test_its_download_and_configuration_serve(release, released, analyze, tmp_path):
    served, content = tmp_path / "site", b"1\n3\n2\n"
    served.mkdir()
    (served / "a.csv").write_bytes(content)
    (served / "SUMS").write_text(f"{hashlib.sha256(content).hexdigest()}  a.csv\n")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=served)
    config = tmp_path / "mine.yaml"
    args = ["--dataset", "mine", "--config", config, "--data-dir", tmp_path / "data", "--out"]
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        source = f"{{url: 'http://127.0.0.1:{server.server_port}/', checksums: SUMS}}"
        config.write_text(f"version: 1\ndatasets: {{mine: {{source: {source}}}}}\n")
        released(*args, tmp_path / "old", "--yes")
        server.shutdown()
    analyze(*args, tmp_path / "new")
    assert_same_rows(tmp_path / "old", tmp_path / "new", release)
