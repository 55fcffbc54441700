"""Runs every example, and every file in tests/cases, against the expectations written in it."""

import re

import pytest
from expectations import read_expectations, unmet
from program import ROOT

EXAMPLES = sorted((ROOT / "prm").rglob("*.prm"))
CASES = sorted((ROOT / "tests/cases").glob("*.prm"))
# Long sweeps crawl where three ranks share fewer cores. Shorter examples of the same methods, such
# as naive-dg-against-ldg, heat-2d and patch-3d, run in parallel instead.
LONG_SWEEPS = ("ldg-tables", "orders-in-time", "orders-2d", "orders-triangles", "naive-dg")


def name(case):
    return case.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("case, ranks", [
    pytest.param(case, ranks, id=f"{name(case)}-{ranks}")
    for ranks in (1, 3) for case in EXAMPLES + CASES if ranks == 1 or case.stem not in LONG_SWEEPS])
def test_file_meets_its_expectations(galerkit, case, ranks):
    result = galerkit.run(case, ranks=ranks, status=None)
    runs = result.runs if (result.output / "summary.json").exists() else []
    faults = unmet(read_expectations(case), result.status, result.text, runs)
    assert not faults, "\n".join([*faults, result.stdout, result.stderr])
    assert "Stacktrace" not in result.text


@pytest.mark.parametrize("case", EXAMPLES, ids=name)
def test_example_opens_with_a_comment_and_has_a_title(case):
    text = case.read_text(encoding="utf-8")
    assert re.match(r"# (?!expect:)\S", text)
    assert re.search(r"^set Title = \S", text, re.MULTILINE)


def test_the_manual_lists_exactly_the_examples():
    manual = (ROOT / "doc/examples.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| \[.*\]\(\.\./(prm/.*\.prm)\) \| \S", manual, re.MULTILINE)
    assert sorted(listed) == sorted(map(name, EXAMPLES))
