"""Follow docs/tutorial.md as a reader would, and check the links of the manual."""

import contextlib
import io
import os
import re
import subprocess

import pandas as pd
import pytest
from conftest import OUTSIDE, ROOT

FENCED = re.compile(r"^```(\w*)\n(.*?)^```", flags=re.M | re.S)
INSTALL, *BLOCKS = FENCED.findall((ROOT / "docs" / "tutorial.md").read_text())
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """Run every block in order.

    Return the folder of results, and each output that the page shows beside the real one.
    """
    folder, programs = tmp_path_factory.mktemp("tutorial"), tmp_path_factory.mktemp("bin")
    go_environment = {**OUTSIDE, "GOBIN": str(programs)}
    subprocess.run(["sh", "-ec", INSTALL[1]], cwd=ROOT, env=go_environment, check=True)

    environment = {**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    variables, outputs, printed = {}, [], ""
    with contextlib.chdir(folder):
        for language, block in BLOCKS:
            if language == "sh":
                printed = subprocess.check_output(["sh", "-ec", block], env=environment, text=True)
            elif language == "python":
                with contextlib.redirect_stdout(io.StringIO()) as stdout:
                    exec(block, variables)
                printed = stdout.getvalue()
            else:
                outputs.append((block, printed))
    return folder / "results", outputs


def words(text):
    return " ".join(text.split())


def test_the_page_shows_the_real_output(tutorial):
    _, outputs = tutorial
    assert len(outputs) == 5
    for shown, printed in outputs:
        for excerpt in shown.split("\n...\n"):
            assert words(excerpt) in words(printed)


def test_no_model_explains_the_voices(tutorial):
    results, _ = tutorial
    tests = pd.read_parquet(results / "models" / "surrogates.parquet")
    voices = tests[tests.record.str.startswith("audio/")]
    assert len(voices) == 3 * 3
    assert (voices.p_value <= 0.05).all()
    assert (voices.max_depth_ratio > 2).all()


def test_a_changing_loudness_deepens_the_tree(tutorial):
    results, _ = tutorial
    tests = pd.read_parquet(results / "noise" / "surrogates.parquet").set_index("channel")
    assert tests.p_value["steady"] > 0.05
    assert tests.max_depth_ratio["steady"] == pytest.approx(1, abs=0.2)
    assert tests.p_value["swelling"] == pytest.approx(0.01)
    assert tests.max_depth_ratio["swelling"] > 2.5


def prose(page):
    return FENCED.sub("", page.read_text())


def anchors(page):
    """Return the anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
