"""A booked clinic with types, breaks and further steps: what is stored, and what the pages do with it."""

import html
import io
import json
from dataclasses import replace
from itertools import permutations
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hospital_queue import solve_diary
from hospital_queue.cli import main
from hospital_queue.features.service.appointments import advice, tables
from hospital_queue.features.service.editor.booking_edits import take_list
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.model.diary import apportioned
from hospital_queue.records.example import synthetic_log
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.laying_out import Layout, laid_out, layout_of
from hospital_queue.scenario.links import from_query, to_link, to_query
from hospital_queue.scenario.pasted_list import bookings_in
from hospital_queue.scenario.released.session import AppointmentType, Break, FurtherStep, Session
from hospital_queue.scenario.stored import opened
from hospital_queue.scenario.units import HOURS
from tests.dashboard.app import VIEWS, App
from tests.pathways import CASES
from tests.support import (
    CHEMOTHERAPY,
    DOCTORS,
    OUTPATIENTS,
    SMALL_SESSION,
    STORED_DOCTORS,
    at_times,
    booked_by_type,
    stored_booked,
)

MARKED = "=*a_b* <i>$x$"
ODD_NAMES = booked_by_type(
    [(MARKED, 20, 2), ("b", 5, 2)], opens=540, closes=600, layout=Layout(5), no_show=0, cv=0.5, staff=1
)


STORED = stored_booked(
    session=Session(
        appointments=(AppointmentType(name="new", mean_time=1 / 3), AppointmentType(name="review", mean_time=1 / 6)),
        breaks=(Break(start="09:40", end="09:50"),), further_steps=(FurtherStep(staff="nurse", mean_time=0.05),),
        place="room", counts={"nurse": 1, "room": 2},
    ),
    times=[0, 0.5, 1], types=["new", "review", "new"], opens=540, closes=720, no_show=0.1, test_time=1, cv=0.5, staff=1,
    wait_within=0.25, hourly_cost=0,
)  # fmt: skip


def times_and_types(text, types):
    booked = bookings_in(text, types)
    return [clock for clock, _ in booked], [who.type for _, who in booked]


@pytest.mark.parametrize(("scenario", "name"), [(OUTPATIENTS, "outpatients"), (CHEMOTHERAPY, "chemotherapy")])
def test_set_ups_answers_give_the_references_diary_and_figures(scenario, name):
    assert list(map(list, zip(minutes(scenario), scenario.diary.types, strict=True))) == CASES[name]["bookings"]
    result = advice.option(scenario).result
    for measure in ("mean_wait", "finish", "overtime"):
        value, width = CASES[name]["expected"][measure]
        assert 60 * result[measure] == pytest.approx(value, abs=width + 60 * result.half_width[measure])


def test_one_type_and_no_break_stays_exact_and_a_second_part_counts_in_a_session():
    plain = STORED_DOCTORS.with_clinic(secondary_share=0.2, secondary_rate=6)
    expected, found = solve_diary(plain.clinic, plain.diary), advice.option(opened(plain)).result
    assert found.exact and found["mean_wait"] == pytest.approx(expected.mean_wait, rel=1e-9)
    with_room = replace(plain, session=Session(place="room", counts={"room": 9}))
    assert advice.option(opened(with_room)).result["mean_wait"] == pytest.approx(expected.mean_wait, rel=0.05)


def test_a_session_of_over_a_day_is_answered_as_it_was_stored():
    long = replace(STORED, diary=replace(STORED.diary, closes=30))
    assert opened(long) == long
    now, then = (advice.option(one).result["mean_wait"] for one in (long, opened(STORED)))
    assert now == pytest.approx(then, abs=0.1 / 60)


def test_a_session_makes_a_clinic_of_any_stored_kind_a_booked_one():
    text = write_file(STORED).replace('"kind": "booked"', '"kind": "walk_in"')
    link = {name: [value] for name, value in (to_query(STORED) | {"kind": "walk_in"}).items()}
    assert read_file(text.encode())[0] == from_query(link)[0] == opened(STORED)


@pytest.mark.parametrize("scenario", [CHEMOTHERAPY, ODD_NAMES, at_times(DOCTORS, [0, 0, 15])])
def test_the_downloaded_list_can_be_pasted_back(scenario):
    draft = draft_of(scenario)
    take_list(draft, None, "\ufeff" + tables.slot_list(advice.option(scenario)).to_csv(index=False))
    assert read(draft) == scenario


@pytest.mark.slow
def test_a_file_of_visits_says_that_it_replaces_the_session():
    app = App(to_link(SMALL_SESSION, "")).go("data")
    app.at.file_uploader[0].upload("log.csv", synthetic_log(days=3).to_csv(index=False).encode())
    assert "It replaces the service in the sidebar" in app.run().confirm().text
    assert len(app.press("Use these").scenario.steps) == 1


def minutes(scenario):
    return [round(60 * time) for time in scenario.diary.times]


@pytest.mark.parametrize("scenario", [OUTPATIENTS, CHEMOTHERAPY, opened(STORED.in_unit("minute")), ODD_NAMES])
def test_a_session_travels(scenario):
    assert from_query(parse_qs(urlsplit(to_link(scenario, "")).query)) == (scenario, [])
    assert read_file(write_file(scenario).encode())[0] == scenario


@pytest.mark.parametrize(("unit", "wanted"), list(permutations(HOURS, 2)))
def test_a_session_is_the_same_in_every_time_unit(unit, wanted):
    assert opened(STORED.in_unit(unit).in_unit(wanted)).days == opened(STORED).days


@pytest.mark.parametrize("key", ["diary_types", "appointments", "breaks", "further_steps", "counts", "place"])
@pytest.mark.parametrize("text", ["", "[1]", '[["x",1e99]]', "{}", "omitted"])
def test_a_damaged_link_says_so(key, text):
    query = {name: [value] for name, value in to_query(STORED).items()}
    problems = from_query(query | {key: [text]})[1]
    assert problems and "is not a setting" not in " ".join(problems) and not from_query(query)[1]


@pytest.mark.parametrize(
    ("breaks", "message"),
    [
        ([("09:00", "09:10")], "must start after the clinic opens"),
        ([("11:56", "12:10")], "end before it closes"),
        ([("10:45", "10:30")], "must end after it starts"),
        ([("10:31", "10:40"), ("10:35", "10:44")], "overlaps"),
        ([("09:55", "10:05")], "the booking at 10:00 is in a break"),
    ],
)
def test_a_break_that_cannot_be_is_refused(breaks, message):
    with pytest.raises(ValueError, match=message):
        replace(STORED, session=replace(STORED.session, breaks=tuple(Break(start=a, end=b) for a, b in breaks)))


def test_a_pasted_list_may_have_the_type_on_either_side_of_the_time():
    text = '9:00 new, 9:10\tFollow-Ups\nnew 09:20\n9:30,"new 2 h"\n\n1 pm;NEW'
    assert times_and_types(text, ["new", "follow-up", "new 2 h"]) == (
        [540, 550, 560, 570, 780],
        ["new", "follow-up", "new", "new 2 h", "new"],
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9:00 new\n9:10", "needs one type beside each time"),
        ("9:00 old", "new, review"),
        ("9:00 new, 10:45 new", "outside the opening hours"),
    ],
)
def test_a_bad_list_with_types_is_named_and_changes_nothing(text, message):
    app = App(to_link(SMALL_SESSION, "")).go("appointments")
    app.open["diary slots form True"] = False
    assert message in app.run().enter("Booking times", text, "text_area").text
    assert app.scenario == SMALL_SESSION
    diary = app.enter("Booking times", "9:20 new\n9:00 review", "text_area").scenario.diary
    assert (diary.types, diary.times) == (("review", "new"), pytest.approx((0, 1 / 3)))


@given(st.lists(st.integers(0, 30), min_size=1, max_size=5).filter(any), st.integers(1, 200))
def test_a_fuller_diary_keeps_the_mix(mix, total):
    counts, more = apportioned(mix, total), apportioned(mix, total + 1)
    assert sum(counts) == total and all(now <= then for now, then in zip(counts, more, strict=True))
    assert counts == pytest.approx([part * total / sum(mix) for part in mix], abs=len(mix) / 2)
    assert apportioned(mix, sum(mix)) == tuple(mix)


@given(st.sampled_from([None, 2, 7, 10]), st.integers(1, 3), st.booleans())
def test_a_layout_is_recognised_in_its_own_diary(every, at_a_time, mixed):
    scenario = laid_out(OUTPATIENTS, Layout(every, at_a_time, mixed=mixed))
    assert laid_out(scenario, layout_of(scenario)) == scenario


def test_slots_that_run_past_closing_are_refused():
    with pytest.raises(ValueError, match="booked at 13:15, after closing at 12:00"):
        laid_out(OUTPATIENTS, Layout(15))


@pytest.mark.parametrize(
    "text",
    [
        "Time,Type\n09:00,new\n9.30,follow up",
        "09:00-09:20 New\n09:30 – 09:36 follow-up",
        "09:00 - new\n09:30: follow-up.",
        "New: 09:00\nfollow-up – 09:30",
    ],
)
def test_a_pasted_list_may_have_a_heading_punctuation_and_the_ends_of_slots(text):
    assert times_and_types(text, ["new", "follow-up"]) == ([540, 570], ["new", "follow-up"])


def test_a_pasted_list_loses_no_time_and_mistakes_no_type():
    assert times_and_types("9:00 scans\n9:10 scan", ["scan", "scans"])[1] == ["scans", "scan"]
    assert times_and_types("9:00 a b\n9:10 a-b", ["a-b", "a b"])[1] == ["a b", "a-b"]
    with pytest.raises(ValueError, match="not a clock time"):
        times_and_types("09:00-09:10-09:20", [])


def test_times_on_the_command_line_cannot_replace_a_diary_with_types(capsys, tmp_path):
    (path := tmp_path / "session.json").write_text(write_file(STORED))
    assert main(["diary", str(path), "--times", "09:00", "09:10", "09:20", "09:30"])
    assert "cannot say each booking's type" in capsys.readouterr().err


@pytest.mark.slow
def test_every_page_answers_for_a_session():
    app = App(to_link(SMALL_SESSION, ""))
    assert "Average waits: new patients" in app.text and "Break time lost" in app.text
    for page, tab in VIEWS:
        assert not app.go(page, tab).at.warning, app.text
        assert "follow-up" not in app.text.lower() or page == "set_up"


@pytest.mark.slow
@pytest.mark.parametrize("shown", ["Best", "Today"])
def test_the_list_is_of_the_diary_that_is_pictured_and_says_which(shown):
    found = advice.better(SMALL_SESSION)
    app = App(to_link(SMALL_SESSION, "")).go("appointments", "A better way to book")
    app.enter("Show", shown, "segmented_control")
    option, listed = found.best if shown == "Best" else found.today, app.at.dataframe[0].value
    assert {"Best": "**The best diary**", "Today": "**Today's diary**"}[shown] in app.text
    assert tuple(listed["Type"].repeat(listed["Patients"])) == option.scenario.diary.types
    drawn = [text[:5] for trace in json.loads(app.charts[0].spec)["data"] for text in trace["hovertext"]]
    assert sorted(drawn) == [one.time for one in option.scenario.usual.bookings]


@pytest.mark.slow
def test_the_page_the_command_and_the_report_give_one_answer(capsys, tmp_path):
    (path := tmp_path / "session.json").write_text(write_file(SMALL_SESSION))
    assert main(["diary", str(path), "--step", repr(5 / 60), "--may-finish-later", "--json"]) == 0
    printed, app = json.loads(capsys.readouterr().out), App(to_link(SMALL_SESSION, ""))
    advised = next(line for line in app.text.splitlines() if "Rebook the same patients" in line).split("** ")[1]
    assert advised in html.unescape(report_html(gather(SMALL_SESSION)))
    assert printed["advice"]["extra_cost"] is None and "the average wait falls" in printed["advice"]["text"]
    diary = app.press("Apply").scenario.diary
    assert (tuple(printed["types"]), tuple(printed["times"])) == (diary.types, pytest.approx(diary.times))


@pytest.mark.slow
def test_a_types_name_stays_text():
    app = App(to_link(ODD_NAMES, "")).go("appointments", "A better way to book")
    assert MARKED in app.text
    assert not [one for kind in ("markdown", "caption") for one in app.at.get(kind) if "*a_b*" in one.value]
    assert "<i>" not in app.charts[0].spec.replace("\\u003c", "<")
    report = gather(ODD_NAMES)
    assert "<i>$x$" not in report_html(report)
    cell = openpyxl.load_workbook(io.BytesIO(report_workbook(report)))["Slots, today"]["B2"]
    assert (cell.value, cell.data_type) == (MARKED, "s")
