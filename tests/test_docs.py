import contextlib
import re

import pytest

from cosim.scenario.reference import reference_page
from tests.doc_commands import run_page
from tests.paths import ROOT

DOCS = ROOT / "docs"


def test_getting_started_runs_as_written(tmp_path):
    page = DOCS / "getting-started.md"
    run_page(page, tmp_path)
    (code,) = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    with contextlib.chdir(tmp_path):
        exec(code, names)
    assert names["result"].summary["status"] == names["stored"].summary["status"] == "converged"


@pytest.mark.parametrize("name", ["demand", "depot", "pathways", "storage-cost", "sweeps", "years"])
def test_a_pages_commands_run_as_written(name, tmp_path):
    printed = run_page(DOCS / f"{name}.md", tmp_path)
    assert printed[-1].strip()


def test_the_tutorial_answers_its_seven_questions(tmp_path):
    printed = "\n".join(run_page(DOCS / "planning.md", tmp_path))
    for answer in (
        r"Add [\d.]+ MW of electrolysers to the 4.0 MW",
        r"Plants that differ, MW +plan +council\n(.*\n)?Wind park +[\d.]+ +-",
        r"Wind park \([\d.]+ MW\) is a (finding|tie)",
        r"name,demand_kg_per_day,cost_eur_per_kg\nNorth gate,700.0,\d",
        r"the NPV is -[\d.]+ million EUR.* It needs support",
        r"Without Wind park: .* kg rerouted; .* kg short",
        r"Wrote plan.xlsx",
    ):
        assert re.search(answer, printed), answer
    assert (tmp_path / "plan/figures/01-map.pdf").read_bytes().startswith(b"%PDF")


def test_the_scenario_reference_is_that_of_the_schema():
    assert (DOCS / "scenario.md").read_text(encoding="utf-8") == reference_page()
    assert "| None" not in reference_page()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
