import doctest
import re
import shlex

import pytest

from hospital_queue.cli import main
from hospital_queue.model.clinic import INPUTS
from hospital_queue.model.measures import MEANS
from hospital_queue.records.example import synthetic_log
from hospital_queue.records.reading.roles import ROLES
from hospital_queue.scenario.files import read_file
from tests.support import ROOT, code_blocks

REFERENCE = ROOT / "docs" / "reference.md"


@pytest.mark.slow
def test_python_examples():
    failed, tried = doctest.testfile(str(REFERENCE), module_relative=False, encoding="utf-8")
    assert (failed, tried > 10) == (0, True)


@pytest.mark.slow
def test_command_line_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    synthetic_log().to_csv("visits.csv", index=False)
    (tmp_path / "steps.json").write_text(code_blocks("formats", "json")[1])
    for line in code_blocks("reference", "sh")[0].splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
        assert capsys.readouterr().out
    assert (tmp_path / "report.xlsx").read_bytes().startswith(b"PK")


def test_the_example_scenario_file_opens():
    assert read_file(code_blocks("formats", "json")[0].encode())[0].counts == {"staff": 8}


@pytest.mark.parametrize(("page", "names"), [("reference", [*INPUTS, *MEANS]), ("formats", ROLES)])
def test_every_name_is_documented(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
