"""Fixtures for the tests that use the compiled command together with real clients."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import chromium
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent

# The environment before `isolation` changes it. Go may need it to reach its modules.
OUTSIDE = dict(os.environ)


@pytest.fixture(scope="session", autouse=True)
def isolation(tmp_path_factory):
    """Keep every process that a test starts off the network and out of the user's data."""
    closed = "http://127.0.0.1:1"
    proxies = {"http_proxy": closed, "https_proxy": closed, "no_proxy": "localhost,127.0.0.1"}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in proxies.items():
            patch.setenv(name, value)
            patch.setenv(name.upper(), value)
        patch.setenv("BANANA_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Return a function that compiles a package of this module and gives the binary's path."""

    def compile_package(package):
        binary = tmp_path_factory.mktemp("bin") / Path(package).name
        subprocess.run(["go", "build", "-o", binary, package], cwd=ROOT, env=OUTSIDE, check=True)
        return binary

    return compile_package


@pytest.fixture(scope="session")
def binary(build):
    """Return the path of the compiled command."""
    return build("./cmd/analyze")


@pytest.fixture(scope="session")
def analyze(binary):
    """Return a function that runs the command and checks its exit code."""

    def run(*args, code=0, **options):
        done = subprocess.run(
            [binary, *map(str, args)], capture_output=True, text=True, check=False, **options
        )
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def decode(build):
    """Return a function that reads a recording with our readers, and returns its channels.

    Each channel is a dict. Its `values` are an array, or None if the channel has an error.
    """
    dump = build("./interop/dump")

    def run(path):
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([dump, path, folder], capture_output=True, text=True, check=False)
            if done.returncode:
                raise ValueError(f"{path}: {done.stderr}")
            channels = json.loads(Path(folder, "header.json").read_text("utf-8"))["channels"]
            for channel in channels:
                samples = Path(folder, f"{channel['index']}.f64")
                channel["values"] = None if channel["error"] else np.fromfile(samples, "<f8")
        return channels

    return run


@pytest.fixture(scope="session")
def shared():
    """Return the folder of real recordings, and skip the test if there is none."""
    folder = os.environ.get("BANANA_SHARED")
    if not folder:
        pytest.skip("BANANA_SHARED is unset, so the real recordings are not at hand")
    return (ROOT / folder).resolve()


@pytest.fixture(scope="module")
def browser():
    """Yield a headless Chromium."""
    with chromium.start() as driver:
        yield driver
