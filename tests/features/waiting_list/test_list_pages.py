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
from hospital_queue.scenario.list_so_far import with_a_year_ago
from tests.dashboard.app import VIEWS, App
from tests.support import BLOOD_DRAW, slow_but_for
from tests.waiting_lists import BACKLOG, MRI, SKIN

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
        [
            BACKLOG,
            replace(MRI, slots=0, waiting=0, by=260),
            replace(MRI, no_show=0.9, within=1, by=1, referrals=3),
            SKIN,
            SKIN.with_slots_to_be_found(),
            with_a_year_ago(replace(SKIN, overdue=900, within_days=62), 2300),
        ],
    ),
    ids=["everything", "nothing", "out of reach", "follow-ups", "to be found", "with a past"],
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
    assert "list" in printed["verdict"] and "clinics a week" in printed["advice"]["text"]
    assert (summary["Verdict"], summary["Advice"]) == (printed["verdict"], printed["advice"]["text"])
    assert [row[2] for row in book["Weeks"].values][1:] == pytest.approx([row["size"] for row in printed["weeks"]])
    assert printed["verdict"] in report_html(report)
    on_the_page = App(to_link(BACKLOG, "")).text.replace("**", "")
    assert all(
        part in on_the_page for part in re.split(r"(?<=\.) ", f"{printed['verdict']} {printed['advice']['text']}")
    )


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


def test_set_up_asks_eight_questions_and_names_what_is_missing():
    app = App().go("set_up").enter("What do you run?", "A waiting list", "radio")
    assert re.findall(r"^\*\*(\d)\. ", app.text, re.MULTILINE) == list("12345678")
    app.enter("Referrals a week", 260.0).press("Show my list")
    assert "“Waiting now” in question 4 needs an answer" in app.text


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


def test_versions_are_compared_by_their_cost_and_the_workbook_has_numbers():
    priced = replace(MRI, slot_price=100)
    kept = [replace(priced, name="Enough", slots=290), replace(priced, name="Ample", slots=330)]
    app = App(to_link(priced, ""))
    app.at.session_state["visit"].kept = kept
    text = app.go("what_if", "Compare scenarios").text
    assert "“Enough” is the cheapest that meets its targets, at 1,508,000 a year" in text and "1,716,000" in text
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(gather(replace(SKIN, slot_price=100), Context(kept)))))
    shares = [cells[1:] for sheet in book for cells in sheet.columns if str(cells[0].value).startswith("Share")]
    assert len(shares) == 5 and all(
        cell.number_format.endswith("%") for cells in shares for cell in cells if cell.value
    )


def test_the_command_takes_clinics_follow_ups_and_the_past_and_finds_the_slots(capsys):
    flags = "--referrals 90 --urgent 35 --no-show 0.08 --in-turn 0.8 --follow-ups 1.4 --within-days 126 --rule within"
    clinics = ["--clinic-size", "6", "--clinic-follow-ups", "10", "--waiting", ",".join(["90"] * 16 + ["48"] * 20)]
    assert main(["waiting-list", *flags.split(), *clinics, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["clinics"], printed["follow_up_slots"]) == (26, 260) and printed["slots_needed"] in (153, 154)
    assert main([*FLAGS, "--waiting", "1400", "--in-time-today", "0.7", "--a-year-ago", "1400"]) == 0
    assert re.search(r"left in some other way.*\(70% on", capsys.readouterr().out, re.DOTALL)


def test_the_sidebar_takes_a_template_clinics_and_the_list_so_far():
    app = App(to_link(replace(SKIN.with_template(None), follow_up_slots=None), ""))
    assert "leaves none for 90 routine referrals" in app.text
    assert app.enter("Template for one clinic", "6 new, 10 follow-ups", "text_input").scenario == SKIN
    assert app.enter("Clinics a week: exact value", 26.0).scenario.slots == 156
    assert "is not a wait" in app.enter("Their wait", "soon", "text_input").text
    assert app.enter("Their wait", "under 42 days", "text_input").scenario.wait == (6, 42, "under")
