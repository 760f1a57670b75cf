"""Run the quick experiments, and read their tables in pandas and their page in Chromium."""

import os
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
from chromium import visit
from selenium.webdriver.common.by import By

NAMES = [
    "structure",
    "construction",
    "local",
    "topological",
    "worst-case",
    "quasi-periodic",
    "periods",
    "real-updates",
]
TIMES = ["seconds", "rebuild_seconds"]


@pytest.fixture(scope="module")
def study(analyze, tmp_path_factory):
    """Return a folder with the results of all the quick experiments."""
    folder = tmp_path_factory.mktemp("experiments")
    data = tmp_path_factory.mktemp("data")
    done = analyze("experiment", "all", "--quick", "--out", folder, "--data-dir", data)
    assert "demo is synthetic" in done.stdout
    assert sorted(os.listdir(folder)) == sorted(
        ["experiments.html", *(f"{name}.parquet" for name in NAMES)]
    )
    return folder


def test_tables_stack_in_pandas(study):
    tables = {name: pd.read_parquet(study / f"{name}.parquet") for name in NAMES}
    assert len({tuple(table.columns) for table in tables.values()}) == 1
    assert tables["structure"][["operation", *TIMES]].isna().all(axis=None)
    for name, operations in {
        "construction": {"rebuild", "build", "first-update"},
        "local": {"set"},
        "topological": {"cut", "concatenate"},
        "worst-case": {"set", "cut", "concatenate"},
        "quasi-periodic": {"set", "cut", "concatenate"},
        "real-updates": {"set", "slide", "cut", "concatenate"},
    }.items():
        timed = tables[name].dropna(subset=TIMES)
        assert set(timed.operation) == operations
        assert (timed[TIMES] > 0).all(axis=None)

    assert {-50, -5, 0.5, 5, 50} <= set(tables["local"].delta)
    cuts = tables["topological"]
    assert set(cuts.position / cuts["items"]) == {0.1, 0.3, 0.5, 0.7, 0.9}
    assert tables["real-updates"].groupby(["record", "channel_index"]).ngroups > 40


def test_page_in_chromium(study, browser):
    for width in [1200, 390]:
        assert visit(browser, study / "experiments.html", width) == ([], [])
        assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    sections = browser.find_elements(By.TAG_NAME, "section")
    assert [section.get_attribute("id") for section in sections] == NAMES
    for section in sections:
        figures = section.find_elements(By.CSS_SELECTOR, "figure svg")
        assert len(figures) >= 4
        assert all(figure.size["height"] > 100 for figure in figures)
    assert "our own static rebuild" in browser.find_element(By.TAG_NAME, "main").text

    # A number on the page equals the number that pandas computes from the table.
    walks = pd.read_parquet(study / "structure.parquet").query("abs(mu) == 1 and items == 2e6")
    fraction = (walks.critical_items / walks["items"]).mean()
    row = browser.find_element(By.XPATH, "//tr[td='Critical items, μ = ±1']")
    cells = [cell.get_attribute("textContent") for cell in row.find_elements(By.TAG_NAME, "td")]
    assert cells[1:4] == ["27%", f"{fraction:.1%}", "agrees"]
    assert row.find_element(By.CLASS_NAME, "published").get_attribute("textContent") == "27%"


def test_one_experiment_alone_repeats_its_measurements(study, analyze, tmp_path):
    analyze("experiment", "worst-case", "--quick", "--out", tmp_path)
    alone, among_all = (pd.read_parquet(d / "worst-case.parquet") for d in [tmp_path, study])
    pd.testing.assert_frame_equal(alone.drop(columns=TIMES), among_all.drop(columns=TIMES))


def test_own_files_with_a_bad_one(analyze, tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    walks = np.random.default_rng(1).normal(size=(500, 3)).cumsum(axis=0)
    pd.DataFrame(walks, columns=["a", "b", "c"]).to_csv(folder / "walks.csv", index=False)
    (folder / "empty.wav").touch()
    out = tmp_path / "out"
    args = ["real-updates", folder, "--quick", "--channels", "a,c", "--out", out]
    assert "empty.wav" in analyze("experiment", *args, code=1).stderr

    rows = pd.read_parquet(out / "real-updates.parquet").query("generator == 'recording'")
    assert set(rows.channel) == {"a", "c"}
    step = np.sqrt(np.mean(np.diff(walks[:, 0]) ** 2))
    assert rows.query("channel == 'a'").delta.abs().dropna().tolist() == pytest.approx(
        [5 * step] * 4
    )


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "want structure, construction"),
        (["nesting"], '"nesting"'),
        (["local", "--dataset", "demo"], "does not use --dataset"),
        (["structure", "walks.csv"], "does not use walks.csv"),
        (["all", "missing.csv"], "missing.csv"),
    ],
)
def test_wrong_usage_writes_nothing(analyze, tmp_path, args, message):
    assert message in analyze("experiment", *args, code=2, cwd=tmp_path).stderr
    assert not os.listdir(tmp_path)


def test_interrupt_leaves_no_half_written_table(binary, tmp_path):
    command = [binary, "experiment", "all", "--out", tmp_path, "--data-dir", tmp_path / "data"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (tmp_path / ".unfinished-experiments").exists():
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert sorted(os.listdir(tmp_path)) == [".unfinished-experiments", "data"]
