"""The examples of the manual and the README."""

import re
from pathlib import Path

import pytest

CRATE = Path(__file__).parents[1]
EXAMPLES = [
    pytest.param(code, id=f"{page.name}-{number}")
    for page in (CRATE / "README.md", CRATE.parents[1] / "README.md", CRATE.parents[1] / "docs" / "python.md")
    for number, code in enumerate(re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL), 1)
]


def test_the_examples_are_found():
    assert len(EXAMPLES) >= 6


@pytest.mark.parametrize("code", EXAMPLES)
def test_example(code):
    exec(code, {"__name__": "example"})
