"""Test the version that a wheel gets from the tag of a release."""

import runpy

from conftest import ROOT
from packaging.version import Version


def test_wheels_sort_as_their_tags_do():
    python_version = runpy.run_path(ROOT / "python/hatch_build.py")["python_version"]
    tags = [
        "v0.0.1-ci",
        "v1.0.0-alpha.1",
        "v1.0.0-beta",
        "v1.0.0-rc1",
        "v1.0.0-rc1-3-gabc123",
        "v1.0.0-rc.2",
        "v1.0.0",
        "v1.0.0-3-gabc123",
        "v1.0.1",
    ]
    assert sorted(reversed(tags), key=lambda tag: Version(python_version(tag))) == tags
