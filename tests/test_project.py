"""The project keeps its own rules."""
import json
import re

import pytest

from harness import EXAMPLES, ROOT, run
from traffic import examples


def test_every_finding_has_a_faulty_and_a_healthy_twin():
    sources = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    tested = set(re.findall(r'twins\(\s*"([a-z.-]+)"', sources))
    assert {json.loads(line)["code"] for line in run("explain", "--format", "json").out.splitlines()} - tested == set()


@pytest.mark.parametrize("name", examples())
def test_synthesised_examples_are_what_their_models_give(name):
    assert (EXAMPLES / name).read_bytes() == examples()[name]()


def test_every_example_says_how_it_was_made():
    listed = (EXAMPLES / "README.md").read_text()
    assert [path.name for path in EXAMPLES.iterdir() if f"`{path.name}`" not in listed] == ["README.md"]
