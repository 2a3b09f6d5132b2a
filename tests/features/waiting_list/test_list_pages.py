"""A waiting list on the pages, in the report and on the command line."""

import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest

from hospital_queue import WaitingList, project_list
from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario.files import write_file
from hospital_queue.scenario.links import to_link
from tests.dashboard.app import VIEWS, App
from tests.support import BLOOD_DRAW, slow_but_for
from tests.waiting_lists import BACKLOG, MRI

FLAGS = [
    "waiting-list",
    "--referrals",
    "260",
    "--slots",
    "250",
    "--no-show",
    "0.06",
    "--within",
    "6",
    "--share",
    "0.99",
]


@pytest.mark.parametrize(
    "scenario",
    slow_but_for(
        [BACKLOG],
        [BACKLOG, replace(MRI, slots=0, waiting=0, by=260), replace(MRI, no_show=0.9, within=1, by=1, referrals=3)],
    ),
    ids=["everything", "nothing", "out of reach"],
)
def test_every_page_answers_in_a_lists_own_words(scenario):
    app = App(to_link(scenario, ""))
    for view in [view for view in VIEWS if view[0] != "set_up"]:
        assert not app.go(*view).at.warning, app.text
        assert not re.search("station|batch", app.text, re.IGNORECASE)
    assert not gather(scenario).notes


def test_the_page_the_command_and_the_report_give_one_answer(tmp_path, capsys):
    (tmp_path / "list.json").write_text(write_file(BACKLOG))
    assert main(["waiting-list", str(tmp_path / "list.json"), "--json"]) == 0
    printed, report = json.loads(capsys.readouterr().out), gather(BACKLOG)
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(report)))
    summary = dict(book["Summary"].values)
    assert "list" in printed["verdict"] and "slots a week" in printed["advice"]["text"]
    assert (summary["Verdict"], summary["Advice"]) == (printed["verdict"], printed["advice"]["text"])
    assert [row[2] for row in book["Weeks"].values][1:] == pytest.approx([row["size"] for row in printed["weeks"]])
    assert printed["verdict"] in report_html(report)
    on_the_page = App(to_link(BACKLOG, "")).text.replace("**", "")
    assert printed["verdict"] in on_the_page and printed["advice"]["text"] in on_the_page


@pytest.mark.parametrize("waiting", ["1400", "260,260,260,260,260,100"])
def test_the_command_mirrors_the_library(waiting, capsys):
    assert main([*FLAGS, "--waiting", waiting, "--weeks", "30", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    expected = project_list(WaitingList(referrals=260, slots=250, waiting=1400, no_show=0.06), 30, 6).weeks
    assert [row["p_within"] for row in printed["weeks"]] == expected["p_within"].tolist()
    assert printed["slots_needed"] == pytest.approx(276, abs=1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--waiting"), (["--waiting", "100,000"], "thousands"), (["--waiting", "9", "--by", "0"], "by must"),
        (["--waiting", "9", "--later-slots", "9"], "together"), (["--waiting", "9", "--closed", "Xmas"], "closed must"),
    ],
)  # fmt: skip
def test_the_command_refuses_in_one_line(flags, cause, capsys):
    assert main([*FLAGS, *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_set_up_asks_seven_questions_and_names_what_is_missing():
    app = App().go("set_up").enter("What do you run?", "A waiting list", "radio")
    assert re.findall(r"^\*\*(\d)\. ", app.text, re.MULTILINE) == list("1234567")
    app.enter("Referrals a week", 260.0).press("Show my list")
    assert "“Slots a week” in question 2 needs an answer" in app.text


def test_pasted_bands_are_used_and_a_slip_stays_in_the_box():
    app = App(to_link(MRI, "")).go("data")
    app.at.text_area[0].set_value("0-6 900\n6-13 four hundred")
    assert "needs a band and then a number" in app.press("Use these").text
    assert (app.scenario, app.at.text_area[0].value) == (MRI, "0-6 900\n6-13 four hundred")
    app.at.text_area[0].set_value("0-6 900\n6-13 300")
    assert "Of 1,200 on the list, 75% have waited under 6 weeks." in app.press("Use these").text


def test_lists_compare_with_each_other_and_with_a_clinic():
    kept = [replace(MRI, name="More", slots=290), replace(BLOOD_DRAW, name="Bloods")]
    app = App(to_link(MRI, ""))
    app.at.session_state["visit"].kept = kept[:1]
    assert "“More” has the shortest wait." in app.go("what_if", "Compare scenarios").text
    assert "Slots a week,290,250" in app.text
    assert "Bloods" in report_html(gather(MRI, Context(kept)))
