"""The week's picture, and the pages that show and change shifts."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hospital_queue.display.documents.section import Context
from hospital_queue.features.service import advice, section, week, words_day
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.panels import week as panel
from hospital_queue.features.service.shifts import words
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.steps import StepRow
from tests.budgets import SMALL_SERVICE
from tests.dashboard.app import App
from tests.services import WAYS_OF_ARRIVING
from tests.several_steps import BY_HOUR, ON_A_ROTA, from_eight
from tests.weeks import CALLS_BY_THE_HOUR, HANDLER, MINORS_WEEK, PHONE_LINE, on_shifts, with_a_team


def answer(service):
    return advice.answer(service, SMALL_SERVICE.answer)


def test_demand_and_staff_are_by_the_clock():
    service = on_shifts(PHONE_LINE, HANDLER, "5, 08-18; 1, 08:30 to 12:00, Monday")
    coming, on_duty = week.coming(service), week.on_duty(service, HANDLER)
    assert coming[0, 8:18] == approx(6.5 * np.array(CALLS_BY_THE_HOUR)) and np.isnan(coming[5:]).all()
    assert on_duty[0, 8:13].tolist() == [5.5, 6, 6, 6, 5] and on_duty[1, 8] == 5


@pytest.mark.parametrize("way", WAYS_OF_ARRIVING)
def test_the_hours_add_up_to_the_whole(way):
    now = answer(service := WAYS_OF_ARRIVING[way].with_counts({"nurse": 3}))
    now = advice.with_its_queue(now)
    coming, in_time = week.coming(service), week.attained(now, service.targets[0])
    assert np.nansum(coming) == approx(service.usual.everybody)
    assert np.nansum(coming * in_time) / np.nansum(coming) == approx(now.worst.value, abs=0.01)


def test_with_ample_staff_those_at_work_follow_the_formula_for_no_queue():
    """From empty, with visits of an hour on average, λ(1 − e^(−t)) are at work at the time t."""
    visit = StepRow(name="visit", staff="nurse", mean_time=1, cv=1)
    service = replace(WAYS_OF_ARRIVING["evenly"], steps=(visit,)).with_counts({"nurse": 40})
    expected = 12 * (1 + np.diff(np.exp(-np.arange(5)))) / 40
    for now in (advice.simulated(service, SMALL_SERVICE), answer(service)):
        assert week.busy(now, "nurse")[0, 8:12] == approx(expected, rel=0.03)


def test_work_that_passes_midnight_and_the_weeks_end_is_all_counted():
    now = answer(MINORS_WEEK)
    assert now.result.at_work[0].sum() == approx(830 * 5 / 60, rel=0.02)
    assert now.result.at_work[0, [5, 15]] == approx(np.array([2, 9]) / 135 * 150 * 5 / 60, rel=0.1)


def test_the_worst_stretch_is_named():
    assert "to 11:00 on Monday: only about" in words_day.worst_stretch(answer(PHONE_LINE))
    said = words_day.worst_stretch(answer(MINORS_WEEK))
    assert "on Monday to" in said and "on Tuesday" in said and "doctors are" in said
    assert not words_day.worst_stretch(answer(WAYS_OF_ARRIVING["round the clock"]))


def test_days_that_are_alike_share_the_worst_stretch():
    rush = Day(hours=hours_in("08-12"), at_random=60, shape=from_eight(1, 1, 6, 1))
    days, targets = (rush, replace(rush, weekday="Sunday", at_random=10)), (Target(within=0.1, step="visit"),)
    said = words_day.worst_stretch(answer(replace(WAYS_OF_ARRIVING["evenly"], days=days, targets=targets)))
    assert "from 10:00 to 12:00 on Monday to Saturday" in said


def test_shifts_take_the_place_of_a_count_and_leave_one_behind():
    draft = draft_of(BY_HOUR)
    draft.set_shifts(draft.resources[1], "3, 08-12; 1, 08-10")
    assert read(draft).demand.counts["nurse"].tolist() == [4, 4, 3, 3] and "figures by the hour" in draft.notes[0]
    draft.set_shifts(draft.resources[1], "")
    assert read(draft).demand.counts["nurse"].tolist() == [4] * 4 and read(draft).resource("nurse").price == 30


@pytest.mark.parametrize(("typed", "why"), [("3, 08-12\n1, 08-10, Munday", "munday"), ("3, 14-18", "never on")])
def test_shifts_that_cannot_be_used_stay_in_their_box_with_the_reason(typed, why):
    app = App.showing(ON_A_ROTA).go("day", "Edit the day").enter("Shifts of nurses", typed, "text_area").run()
    assert why in app.text and app.scenario == ON_A_ROTA and typed in [box.value for box in app.at.text_area]
    assert app.enter("Shifts of nurses", "4, 08-12", "text_area").scenario.counts["nurse"] == 4 and why not in app.text


def test_a_team_that_shrinks_below_its_rota_is_told_so_on_the_page_in_print_and_in_the_report():
    app = App.showing(on_shifts(WAYS_OF_ARRIVING["evenly"], "nurse", "3, 08-12")).go("day", "Rota")
    assert not app.enter("People in your team", 5.0).at.warning and len(app.at.table[0].value) == 5
    assert "which take 5 people" in app.enter("People in your team", 4.0).at.warning[0].value
    assert app.at.table[0].value["Who"].iloc[-1] == "Unfilled"
    assert "cannot work these shifts" in words.handout_note(advice.answer(app.scenario), "nurse")
    assert "cannot work these shifts" in "".join(section.day(app.scenario, Context([])).blocks)
    assert "Too few people" in app.go("overview").text


def test_a_printed_rota_says_that_it_misses():
    assert "It misses your targets: about" in words.handout_note(answer(MINORS_WEEK), "doctor")


def test_posts_allow_for_leave():
    service = with_a_team(MINORS_WEEK, "doctor", people=7, hours=40, leave=0.2)  # 238 hours, at 32 for each post
    assert "you need 7.4 whole-time posts of 40 hours, and have 7" in words.posts(service, "doctor")


def test_no_hour_that_misses_a_target_shows_a_figure_that_meets_it():
    now = answer(MINORS_WEEK)
    true = week.attained(now, target := MINORS_WEEK.targets[0])
    assert ((true > 0.895) & (true < 0.9)).any()
    cells = np.array(panel.in_time(now, target).figure["data"][0]["text"], float)
    assert np.array_equal(cells < 90, true < 0.9)
