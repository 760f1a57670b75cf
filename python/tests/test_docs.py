"""Run the examples of the manual as they stand."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.filterwarnings("ignore::banana_tda.BananaWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples(page, capsys):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), flags=re.M | re.S)
    names = {}
    for block in blocks:
        exec(block, names)
        printed = capsys.readouterr().out
        for claim in re.findall(r"print\(.*\)  # prints (.*)", block):
            assert claim in printed
    assert "banana" in names
