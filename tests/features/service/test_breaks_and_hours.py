"""Breaks, types that have their own hours, and what ends a day."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hospital_queue import PatientType
from hospital_queue.engine.budget import Effort
from hospital_queue.features.service import advice, tables, words
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.editor.words import side_effects
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.model.errors import Refused
from hospital_queue.model.pathway.demand import Finish
from hospital_queue.model.pathway.targets import OVERTIME, Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.breaks import breaks_in, breaks_text
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day, Delivery, OwnArrivals
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.budgets import SMALL_SERVICE
from tests.dashboard.app import App
from tests.services import WAYS_OF_ARRIVING
from tests.several_steps import ON_A_ROTA, changed, from_eight

MORNING, BRIEF = WAYS_OF_ARRIVING["evenly"], Effort(8, 128_000)
TYPES = (PatientType(name="fasting", share=0.25), PatientType(name="other", share=0.75))


def at(service, column, *clocks):
    return column[np.searchsorted(service.demand.edges, np.array(clocks) - service.timetable.origin) - 1].tolist()


def resting(text, count=2, service=MORNING):
    return changed(service, "nurse", count=count, breaks=breaks_in(text))


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("10:30-10:45", "10:30 to 10:45"),
        ("15 min at 10:30; 1 h each from 12:00 to 2pm", "10:30 to 10:45, 60 min between 12:00 and 14:00"),
        ("20 between 11 and 13:00", "20 min between 11:00 and 13:00"),
    ],
)
def test_a_break_is_read_and_shown(typed, shown):
    assert breaks_text(breaks_in(typed)) == shown and breaks_in(shown) == breaks_in(typed)


@pytest.mark.parametrize(
    "typed", ["lunch", "all day", "10:30", "2 h between 12:00 and 13:00", "0 at 10:00", "9-10," * 7]
)
def test_what_is_no_break_is_refused(typed):
    with pytest.raises(Refused, match="break"):
        breaks_in(typed)


def test_staff_stop_together_or_take_turns_and_are_paid_throughout():
    together, in_turns = resting("10:00 to 10:30", 5), resting("20 min between 10:00 and 11:10", 5)
    clocks = (9.9, 10.1, 10.4, 10.9, 11.1)
    assert at(together, together.demand.counts["nurse"], *clocks) == [5, 0, 0, 5, 5]
    assert at(in_turns, in_turns.demand.counts["nurse"], *clocks) == [5, 3, 3, 4, 5]
    assert together.paid_hours("nurse") == in_turns.paid_hours("nurse") == 20


def test_a_break_is_the_same_as_nobody_on_and_is_still_exact():
    by_hour = changed(MORNING, "nurse", by_hour=from_eight(2, 2, 0, 2))
    first, second = (advice.answer(one).result for one in (resting("10:00 to 11:00"), by_hour))
    assert first.exact and first.mean_wait == approx(second.mean_wait)


def test_a_break_is_not_taken_into_closing_nor_on_top_of_a_shifts_own():
    assert resting("11:45 to 12:15").demand.counts["nurse"].min() == 2
    with_both = changed(ON_A_ROTA, "nurse", breaks=breaks_in("09:00 to 09:30"))
    assert with_both.demand.counts["nurse"].tolist() == [3, 1, 3, 1, 2, 2]  # one has a break of their own, at 10:00
    assert "at 13:00 is not in your opening hours" in side_effects(MORNING, resting("13:00 to 13:30"))


def test_where_no_number_makes_up_for_a_break_the_advice_is_to_take_turns():
    said = recommendation(advice.fix(resting("10:00 to 11:00"), SMALL_SERVICE))
    assert said.headline == "Have nurses take their breaks in turns."
    assert advice.fix(resting("1 h between 09:00 and 11:00"), SMALL_SERVICE).then.is_sound


def test_a_break_is_typed_on_the_day():
    app = App.showing(MORNING).go("day", "Edit the day").type("Breaks of nurses", "tea")
    assert "is not a break" in app.at.error[0].value and app.scenario == MORNING
    assert app.type("Breaks of nurses", "10 min at 10:00").scenario == resting("10:00 to 10:10")


def fasting(hours, **more):
    return replace(MORNING, types=TYPES, own_arrivals=(OwnArrivals(type="fasting", hours=hours_in(hours), **more),))


def test_a_type_keeps_its_share_and_comes_in_its_own_hours_and_shape():
    service = fasting("08:00 to 10:00", shape=from_eight(3, 1))
    streams = service.demand.streams
    assert at(service, streams["fasting"], 8.5, 9.5, 10.5) == approx([9, 3, 0])
    assert at(service, streams["other"], 8.5, 11.5) == approx([9, 9])
    assert advice.answer(service, BRIEF).result.types["share"].tolist() == approx([0.25, 0.75], abs=0.01)


def test_on_a_day_that_misses_a_types_hours_the_others_make_up_the_number():
    saturday = Day(weekday="Saturday", hours=hours_in("10:00 to 12:00"), at_random=10)
    service = replace(fasting("08:00 to 10:00"), days=(MORNING.usual, saturday))
    assert service.demand.patients(service.pathway).tolist() == approx([6 * 12, 6 * 36 + 10])
    assert "No fasting patients come" in side_effects(MORNING, replace(fasting("14:00 to 15:00"), targets=()))


def test_a_types_hours_are_typed_and_follow_its_name():
    draft = draft_of(replace(MORNING, types=TYPES))
    for field, value in {"between": "8 to 10", "way": "figures", "figures": "3, 1"}.items():
        draft.change(draft.types[0], field, value)
    service = read(draft)
    assert service == fasting("08:00 to 10:00", shape=from_eight(3, 1))
    draft = draft_of(service)
    draft.types[0].name = "early"
    assert read(draft).own_arrivals == (replace(service.own_arrivals[0], type="early"),)


LAST_MINUTE = Service(
    days=(Day(hours=hours_in("08:00 to 12:00"), deliveries=(Delivery(time="11:30", size=1),)),),
    steps=(
        StepRow(name="scope", staff="doctor", mean_time=1, cv=0),
        StepRow(name="result", staff="doctor", mean_time=0.25, cv=0),
        StepRow(name="recovery", mean_time=2, cv=0),
    ),
    resources=(Resource(name="doctor", count=20),),
)


@pytest.mark.parametrize(
    ("finish", "late"), [(None, 2.75), (Finish(step="scope"), 0.5), (Finish(staff="doctor"), 0.75)]
)
def test_overtime_lasts_until_what_is_chosen(finish, late):
    """It runs over on just the days when anybody comes."""
    now, anybody = advice.answer(replace(LAST_MINUTE, finish=finish), BRIEF), 1 - np.exp(-1)
    assert now.result.p_overtime == approx(anybody, abs=0.01)
    assert now.result.overtime == approx(late * now.result.p_overtime)
    assert now.result.resources.equals(advice.answer(LAST_MINUTE, BRIEF).result.resources)
    assert "over on 63% of days" in [note for *_, note in tables.cards(now)]


def test_a_target_on_overtime_that_is_met_still_says_how_often_the_day_runs_over():
    said = words.verdict(advice.answer(replace(LAST_MINUTE, targets=(Target(measure=OVERTIME, within=3),)), BRIEF))
    assert "meets your target" in said and "The day runs over on about 63% of days." in said


def test_what_ends_the_day_goes_with_its_step_and_that_is_said():
    draft = draft_of(replace(LAST_MINUTE, finish=Finish(step="scope")))
    draft.remove_step(draft.steps[0])
    assert read(draft).finish is None and "until everybody has left" in draft.notes[0]
    with pytest.raises(Refused, match="finish names 'recovery', which is not a kind of staff"):
        replace(LAST_MINUTE, finish=Finish(staff="recovery"))


def test_overtime_that_comes_from_the_last_arrivals_is_put_down_to_them():
    strict = replace(MORNING, targets=(Target(measure=OVERTIME, within=0.01),))
    said = recommendation(advice.fix(strict, SMALL_SERVICE))
    assert said.headline == "First try taking the last patient earlier." and said.proposed is None
    app = App.showing(strict).go("set_up").type("Between which hours", "08:00 to 11:00").press("Show my clinic")
    assert app.scenario.usual.arrival_hours == hours_in("08:00 to 11:00")
    assert "taking the last" not in recommendation(advice.fix(app.scenario, SMALL_SERVICE)).text
