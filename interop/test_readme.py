"""Run the examples of the README as they stand. python/tests has those in Python."""

import os
import re
import subprocess

import duckdb
import numpy as np
import pandas as pd
from conftest import OUTSIDE, ROOT

README = (ROOT / "README.md").read_text()
MODULE = "github.com/banana-tda/banana"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", README, flags=re.M | re.S)


def test_the_table_and_the_query(analyze, shared, tmp_path, monkeypatch):
    """The local sample of the dataset takes the place of its download."""
    monkeypatch.chdir(tmp_path)
    command, table = blocks("console")[0].split("\n", 1)
    words = command.removeprefix("$ analyze").split()
    assert analyze(*words, shared / "data/physionet").stdout.startswith(table)

    deepest = duckdb.sql(blocks("sql")[0]).df()
    series = pd.read_parquet("results/physionet/series.parquet")
    want = series.groupby("channel").up_max_depth_ratio.mean().nlargest(3)
    assert list(deepest.channel) == list(want.index)


def test_the_commands_for_your_own_files(binary, shared, tmp_path):
    (tmp_path / "holter").symlink_to(shared / "data/cpsc2021")
    noise = np.random.default_rng(1).normal(size=500)
    dates = pd.date_range("2024-01-01", periods=len(noise), freq="h")
    pd.DataFrame({"date": dates, "level": noise}).to_csv(tmp_path / "export.csv", index=False)
    path = f"{binary.parent}{os.pathsep}{os.environ['PATH']}"
    script = blocks("sh")[1]
    subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env={**os.environ, "PATH": path}, check=True
    )

    peaks = pd.read_parquet(tmp_path / "results/export.csv/peaks.parquet")
    assert len(peaks) > 0
    assert list(peaks.timestamp) == list(dates[peaks.peak_index])
    assert set(pd.read_parquet(tmp_path / "results/holter/series.parquet").label) == {"AFIB", "N"}


def test_the_go_example(tmp_path):
    imports = f'import (\n"fmt"\n"log"\n"{MODULE}/bananatree"\n)'
    program = tmp_path / "main.go"
    program.write_text(f"package main\n{imports}\nfunc main() {{\n{blocks('go')[0]}}}\n")
    printed = subprocess.check_output(["go", "run", program], cwd=ROOT, env=OUTSIDE, text=True)
    assert printed.startswith("essential pair from 1 to 10\nordinary pair from 3 to 10\n")
