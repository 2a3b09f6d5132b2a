"""A booked clinic, from its pages to its files."""

import io
import json
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue import Targets, solve_diary
from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.features.service.appointments import advice as appointments_advice
from hospital_queue.features.what_if.comparing import advice as comparing_advice
from hospital_queue.features.your_data.advice_service import as_found
from hospital_queue.records.estimating.fit import fit
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.reading.table import read_table
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario import PaperClinic, Service
from hospital_queue.scenario.clock_times import clocks_in
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.released.booked import Booked
from hospital_queue.scenario.slots import Slots, with_clocks, with_slots
from hospital_queue.scenario.stored import opened
from tests.budgets import SMALL_DIARY
from tests.dashboard.app import VIEWS, App
from tests.support import BLOOD_DRAW, DOCTORS, STORED_DOCTORS, at_times

BLOCKS = with_slots(STORED_DOCTORS, Slots(540, 660, 720, 60, 6))
OF_WALK_INS = ("at a steady average rate", "Queue length")
LATE = replace(BLOCKS, diary=replace(BLOCKS.diary, lateness=-0.05, lateness_sd=0.1, walk_in_rate=1))


WITH_OTHER_DUTIES = BLOCKS.with_clinic(vacation_time=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [BLOCKS, LATE, WITH_OTHER_DUTIES], ids=["exact", "simulated", "other duties"])
def test_no_page_gives_a_walk_ins_numbers(scenario):
    app = App(to_link(scenario, ""))
    assert isinstance(app.scenario, Booked if scenario is WITH_OTHER_DUTIES else Service)
    for page, tab in VIEWS:
        assert not app.go(page, tab).at.warning, app.text
        if page in ("plan", "pooling", "day") and scenario is WITH_OTHER_DUTIES:
            assert "yours are booked" in app.text and not app.charts
        assert not [text for text in OF_WALK_INS if text in app.text]


@pytest.mark.parametrize("scenario", [DOCTORS, STORED_DOCTORS.as_kind(PaperClinic)], ids=["service", "paper"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "diary is empty"),
        ("9:00, 9:7O", "'9:7O' is not a clock time"),
        ("9:00 12:30", "booking at 12:30 is"),
        ("11:00 1:30", "write 13:30"),
    ],
)
def test_a_bad_list_is_named_and_kept_for_correcting(scenario, text, message):
    app = App.showing(scenario).go("appointments")
    app.open |= {"diary form True": "A list of times", "diary slots form True": False}
    app.run().enter("Booking times", text, "text_area")
    assert message in app.text
    assert (app.scenario.diary, app.at.text_area[0].value) == (DOCTORS.diary, text)
    assert app.enter("Booking times", "9:30 9:00\n9.00", "text_area").scenario.diary.times == (0, 0, 0.5)


def test_everybody_missing_is_refused():
    app = App(to_link(DOCTORS, "")).go("appointments").enter("Do not attend", 100.0)
    assert "nobody would come" in app.text and app.scenario.diary == DOCTORS.diary


@pytest.mark.parametrize(
    "scenario", [DOCTORS, LATE, LATE.in_unit("day"), WITH_OTHER_DUTIES, replace(PaperClinic(), diary=BLOCKS.diary)]
)
def test_the_diary_travels(scenario):
    assert from_query(parse_qs(urlsplit(to_link(scenario, "")).query)) == (opened(scenario), [])
    assert read_file(write_file(scenario).encode())[0] == opened(scenario)


@pytest.mark.parametrize(
    "stored",
    [
        WITH_OTHER_DUTIES,
        LATE.with_clinic(window=2),
        BLOCKS.with_clinic(batch_size=3, prevalence=0.1),
        *(replace(BLOCKS, diary=replace(BLOCKS.diary, closes=hours)) for hours in (3.001, 30)),
    ],
)
def test_a_released_clinic_that_no_service_can_say_is_answered_as_it_was_stored(stored):
    assert opened(stored) == stored
    found, expected = appointments_advice.option(stored).result, solve_diary(stored.clinic, stored.diary)
    assert found["mean_wait"] == pytest.approx(expected.mean_wait, rel=0.02)


def test_reports_and_comparisons_answer_from_the_diary():
    others = [replace(opened(BLOCKS), name="Blocks"), replace(BLOOD_DRAW, name="Walk-in")]
    contents = gather(DOCTORS, Context(others))
    assert "wait 1 min 30 s on average" in report_html(contents) and not contents.notes
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(contents)))
    assert book["Diaries"]["B2"].value == pytest.approx(1.49270563332)
    waits = [60 * one.result.mean_wait for one in comparing_advice.compare_any([DOCTORS, opened(BLOCKS)])]
    assert waits == pytest.approx([1.49270563332, 13.9380770361])


def test_the_fullest_diary_keeps_its_limits_and_a_station_adds_to_it():
    counts = []
    for servers in (2, 3):
        most = appointments_advice.most_bookings(DOCTORS.with_counts({"clinician": servers}), SMALL_DIARY).scenario
        result = solve_diary(replace(STORED_DOCTORS.clinic, servers=servers), most.diary, 0.25)
        assert result.p_within >= 0.9 and result.overtime <= 0.25
        counts.append(len(most.diary.times))
    # Two doctors can see 195 / 17 × 2 = 23 in 3¼ hours, which is 27 bookings.
    assert 18 < counts[0] < 27 < counts[1]


def test_a_walk_in_clinic_has_the_words_that_a_booked_one_must_not():
    app = App(to_link(PaperClinic(), ""))
    shown = app.text + app.go("method", "Assumptions").text
    assert all(text in shown for text in OF_WALK_INS)


def test_clock_times_as_people_write_them():
    assert clocks_in("9:00, 0915; 9.30\n9h45 10 1:05 pm 12pm 14:00:00") == [540, 555, 570, 585, 600, 785, 720, 840]


def test_the_command(capsys, tmp_path):
    flags = "--unit minute --primary-rate 0.0588235294118 --primary-cv 0.5 --secondary-share 0 --batch-size 1"
    times = ["09:00"] * 6 + ["11:00"] * 6 + ["10:00"] * 6
    given = ["diary", *flags.split(), "--times", *times, "--closes", "12:00", "--no-show", "0.15"]
    assert main([*given, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["mean_wait"] == pytest.approx(13.9380770361)
    assert main([*given, "--step", "5"]) == 0
    assert "2 min 37 s" in capsys.readouterr().out
    (path := tmp_path / "booked.json").write_text(write_file(DOCTORS))
    assert (main(["diary", str(path)]), main(["solve", str(path)]), main(["diary"])) == (0, 2, 2)


def test_an_appointment_book_fills_the_diary():
    rng = np.random.default_rng(3)
    slots = [
        day + pd.Timedelta(minutes=540 + 10 * k) for day in pd.bdate_range("2025-03-13", periods=40) for k in range(18)
    ]
    book = pd.DataFrame({"appointment": slots, "status": rng.choice(["attended", "no show"], 720, p=[0.85, 0.15])})
    arrived = book["appointment"] + pd.to_timedelta(rng.normal(-180, 240, 720).round(), "s")
    table = read_table(book.assign(arrived=arrived.where(book["status"] == "attended")).to_csv(index=False).encode())
    service, missing = as_found(fit(table, guess(table)))
    assert (service.usual.hours.start, service.diary.times) == ("09:00", DOCTORS.diary.times)
    assert service.diary.no_show == pytest.approx(0.15, abs=0.03) and missing.times and missing.counts
    assert (60 * service.diary.lateness, 60 * service.diary.lateness_sd) == pytest.approx((-3, 4), abs=0.4)
    arrivals_only = read_table(pd.DataFrame({"arrived": arrived}).to_csv(index=False).encode())
    assert fit(arrivals_only, guess(arrivals_only)).looks_booked


def test_nobody_is_rebooked_into_a_lunch_break():
    morning, afternoon = [540] * 4 + [580] * 4 + [620] * 4, [780] * 4 + [820] * 4
    found = appointments_advice.better(opened(with_clocks(STORED_DOCTORS, morning + afternoon, closes=900)))
    assert found.best.result["mean_wait"] < found.today.result["mean_wait"] / 2
    for option in (found.best, found.simple):
        assert not [time for time in option.scenario.diary.times if 2 < time < 4]


def test_bookings_at_closing_time_get_an_overview_and_a_report():
    scenario = at_times(DOCTORS, [0, 10, 20, 30, 180, 180])
    assert "finishes at 12:2" in App(to_link(scenario, "")).text
    assert not gather(scenario).notes


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(st.sampled_from([0, 0.25, 2.9, 3]), min_size=1, max_size=5), st.sampled_from([None, 1 / 12, 5]))
def test_bookings_bunched_at_either_end_are_rebooked_no_worse(times, step):
    scenario = replace(BLOCKS, diary=replace(BLOCKS.diary, times=times, closes=max(times)))
    found = appointments_advice.rebooked(replace(scenario, targets=Targets(max_overtime=24)), step)
    assert found.best.result["mean_wait"] <= found.today.result["mean_wait"] + 1e-9
    assert len(found.best.scenario.diary.times) == len(times)


SOLO = "diary --unit minute --primary-rate 0.1 --secondary-share 0 --batch-size 1 --servers 1 --json --times"


@pytest.mark.parametrize(("afternoon", "must_move"), [(180, True), (179, True), (190, False), (187, False)])
def test_a_later_session_keeps_to_the_days_grid_and_out_of_the_break(afternoon, must_move, capsys):
    """One that starts well before a step of the grid would finish later on it, so it may stay as it is."""
    times = [0] * 3 + [30] * 3 + [afternoon] * 3 + [afternoon + 30] * 3
    assert main([*SOLO.split(), *map(str, times), "--closes", "270", "--step", "15"]) == 0
    later = json.loads(capsys.readouterr().out)["times"][6:]
    if must_move or later != times[6:]:
        assert later != times[6:] and min(later) >= afternoon and not any(time % 15 for time in later)


@pytest.mark.parametrize(
    ("times", "closes", "finish_by"),
    [
        ([0] * 8 + [5, 10] + [40] * 4 + [45, 50], 120, 150),  # 16 visits of 10 minutes cannot end before 160
        ([60 * hour + minute for hour in range(15) for minute in (0, 5, 10)], 900, 600),  # the last session is at 840
    ],
)
def test_a_finish_that_the_sessions_cannot_meet_together_is_refused(times, closes, finish_by, capsys):
    assert main([*SOLO.split(), *map(str, times), "--closes", str(closes), "--finish-by", str(finish_by)]) == 2
    assert "finish_by" in capsys.readouterr().err
