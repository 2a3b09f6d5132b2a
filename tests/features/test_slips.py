"""Likely slips are asked about, in every kind of clinic: units, hours, names and breaks."""

import datetime as dt
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hospital_queue import Pathway, Step, solve_pathway
from hospital_queue.cli import main
from hospital_queue.display.words.hours import by_the_afternoon, doubt_about_hours
from hospital_queue.features.service import advice, words_advice
from hospital_queue.features.service.appointments.words import made_up_times
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.values import Fix
from hospital_queue.features.service.wording import patients
from hospital_queue.report.assembly import gather, report_html
from hospital_queue.runtime.allowance import Allowance
from hospital_queue.scenario import PaperClinic
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.laying_out import Layout
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.released.session import Break, FurtherStep
from hospital_queue.scenario.service.resources import Resource
from tests.dashboard.app import App
from tests.hand_built import service_answer
from tests.labs import Further, lab
from tests.support import BLOOD_DRAW, DOCTORS, STORED_DOCTORS, TWO_STEPS, booked_by_type, evenly


def in_hours(rows):
    return tuple(replace(row, mean_time=60 * row.mean_time) for row in rows)


MINUTES_AS_HOURS = {
    "steps": (replace(TWO_STEPS, steps=in_hours(TWO_STEPS.steps)), "“injection” takes 9 h"),
    "round the clock": (
        replace(TWO_STEPS, steps=in_hours(TWO_STEPS.steps), days=evenly(12)),
        "109 nurses and 37 clerks",
    ),
    "walk-in": (BLOOD_DRAW.with_clinic(primary_rate=1 / 6, primary_cv=1, secondary_cv=1), "“test” takes 6 h"),
    "lab": (lab(run_time=150), "“run” takes 6 days 6 h for up to 94 samples"),
    "a lab's step": (
        lab(steps=(Further(name="unpacking", mean_time=2, count=1),)),
        "“unpacking” takes 2 h",
    ),
    "booked": (replace(DOCTORS, steps=in_hours(DOCTORS.steps)), "18 patients come a day, and “visit” takes 17 h"),
    "booked, with other duties": (
        STORED_DOCTORS.with_clinic(primary_rate=1 / 17, vacation_time=0.1),
        "a session of 3 h has 18 patients",
    ),
}


@pytest.mark.parametrize("kind", MINUTES_AS_HOURS)
def test_far_past_full_load_the_units_are_asked_about_with_no_search(kind, monkeypatch):
    scenario, fact = MINUTES_AS_HOURS[kind]
    monkeypatch.setattr(Allowance, "spend", lambda *_: pytest.fail("it searched"))
    app = App(to_link(scenario, ""))
    assert "Check your units first" in app.text and fact in app.text
    assert "Apply" not in [button.label for button in app.at.button]


@pytest.mark.slow
@pytest.mark.parametrize("kind", MINUTES_AS_HOURS)
def test_so_they_are_on_plan_and_in_the_report(kind):
    scenario, _ = MINUTES_AS_HOURS[kind]
    app = App(to_link(scenario, ""))
    assert "Check your units first" in report_html(gather(scenario))
    view = ("appointments",) if scenario.kind.key == "booked" else ("plan",)
    assert "Check your units first" in app.go(*view).text


def test_a_real_shortage_is_still_given_its_counts():
    assert (
        advice.fix(replace(TWO_STEPS, days=evenly(50, "8-12"), targets=())).then.scenario.resource("nurse").count == 8
    )


@pytest.mark.parametrize(
    ("opens", "closes", "meant"),
    [
        ("13:00", "05:00", "13:00 until 17:00"),
        ("09:00", "01:30", "09:00 until 13:30"),
        ("01:30", "17:00", "13:30 until 17:00"),
        ("20:00", "08:00", None),
        ("22:00", "06:00", None),
        ("08:00", "00:00", None),
        ("06:00", "22:00", None),
        ("09:00", "12:00", None),
    ],
)
def test_hours_that_may_be_meant_for_the_afternoon(opens, closes, meant):
    assert doubt_about_hours(opens, closes).partition("?")[0] == (f"Did you mean {meant}" if meant else "")


@given(st.integers(13 * 60, 23 * 60), st.integers(0, 23 * 60))
def test_an_afternoons_end_typed_by_a_twelve_hour_clock_is_always_noticed(closes, length):
    opens = closes - 1 - length % (12 * 60 - 1)
    assert by_the_afternoon(opens, closes - 12 * 60) == (opens, closes)


@pytest.mark.parametrize(
    ("scenario", "page"),
    [(STORED_DOCTORS.with_clinic(vacation_time=0.1), "appointments"), (PaperClinic().with_day(closes="12:00"), "day")],
)
def test_a_closing_time_that_is_edited_into_the_night_is_asked_about(scenario, page):
    app = App(to_link(scenario, "")).go(page).enter("Closes", dt.time(2), "time_input")
    assert "until 14:00? These figures are for" in app.text


def test_so_are_a_services_hours():
    app = App(to_link(TWO_STEPS, "")).go("day", "Edit the day").type("Opening hours", "08:00 to 02:00")
    assert "until 14:00? These figures are for" in app.text


def test_the_commands_ask_about_such_hours_too(capsys, caplog):
    assert main(["diary", "--times", "13:00", "14:00", "--closes", "05:00", "--json"]) == 0
    assert "Did you mean 13:00 until 17:00?" in json.loads(capsys.readouterr().out)["notes"][-1]
    assert main(["day", "--opens", "13:00", "--closes", "05:00"]) == 0 and "Did you mean" in caplog.text


def booked_form(hours):
    app = App().go("set_up").enter("What do you run", "Booked clinic", "radio").type("Opening hours", hours)
    return app.enter("How many", 2.0).type("Time, on average", "50").type("At most (target 2)", "15")


def test_set_up_asks_before_it_takes_a_session_through_the_night():
    app = booked_form("13:00 to 05:00").enter("A slot every", 120.0)
    assert "Did you mean 13:00 until 17:00?" in app.text and app.scenario == PaperClinic()


@pytest.mark.slow
@pytest.mark.parametrize("slots", [None, 20.0])
def test_times_that_set_up_made_up_are_called_so_after_an_edit_too(slots, tmp_path, capsys):
    app = booked_form("09:00 to 12:00").enter("How many are booked", 8.0).enter("A slot every", slots)
    assert ("are made up" in app.press("Show my clinic").text) == (slots is None)
    assert bool(made_up_times(app.scenario.with_counts({"staff": 1}))) == (slots is None)
    (path := tmp_path / "clinic.json").write_text(write_file(app.scenario))
    assert main(["diary", str(path)]) == 0 and ("are made up" in capsys.readouterr().out) == (slots is None)


def test_a_break_moves_no_booking_until_somebody_takes_it():
    answers = {"opens": 480, "closes": 720, "layout": Layout(30), "no_show": 0, "cv": 0.5, "staff": 2}
    answers |= {"seen_by": "chair", "breaks": (Break(start="09:00", end="09:45"),)}
    nurse = {"further_steps": (FurtherStep(staff="nurse", mean_time=0.1),), "counts": {"nurse": 1}}
    assert booked_by_type([("infusion", 50, 6)], **answers).diary.times[2] == 1
    assert booked_by_type([("infusion", 50, 6)], **answers, **nurse).diary.times[2] == 1.75


TWO_SPELLINGS = replace(
    TWO_STEPS,
    steps=(replace(TWO_STEPS.steps[0], staff="Nurse"), TWO_STEPS.steps[1]),
    resources=(Resource(name="Nurse"), Resource(name="nurse", count=2)),
)


def test_a_file_with_two_spellings_of_a_team_opens_and_is_told_so():
    assert read_file(write_file(TWO_SPELLINGS).encode())[0] == TWO_SPELLINGS
    said, usual = (words_advice.recommendation(Fix(service_answer(one, 0.1))) for one in (TWO_SPELLINGS, TWO_STEPS))
    assert said.detail.startswith("“Nurse” and “nurse” are counted as two teams") and "two teams" not in usual.text


def test_the_table_of_steps_makes_them_one_team_and_loses_nobody():
    draft = draft_of(TWO_SPELLINGS)
    draft.name_resources(draft.steps[0], "staff", "nurse")
    assert read(draft).counts == {"nurse": 3}


@pytest.mark.parametrize(("other", "is_told"), [("Nurse", True), ("nurses", True), ("nurse 2", False)])
def test_a_program_is_warned_of_two_spellings(other, is_told, caplog):
    pathway = Pathway(resources={"nurse": 1, other: 1}, steps=[Step(name="visit", staff="nurse", mean_time=1)])
    solve_pathway(pathway, 0.1, precision=1)
    assert ("counted as two resources" in caplog.text) == is_told


@pytest.mark.parametrize(("kind", "said"), [("عاجل", "عاجل patients"), ("P1", "P1 patients"), ("children", "children")])
def test_a_type_in_any_script_is_said_to_be_of_patients(kind, said):
    assert patients(kind) == said
