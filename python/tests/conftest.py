"""Fixtures for the tests of the installed package. Every series is synthetic."""

import contextlib
import subprocess
import sysconfig
from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BANANA_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("MPLBACKEND", "agg")
    with contextlib.chdir(tmp_path):
        yield


@pytest.fixture
def command():
    """Return a function that runs the installed command and returns a reader of its tables."""

    def run(*args):
        script = Path(sysconfig.get_path("scripts"), "analyze")
        subprocess.run([script, *args, "--out", "out"], check=True, capture_output=True)
        return lambda name: pd.read_parquet(f"out/{name}.parquet")

    return run
